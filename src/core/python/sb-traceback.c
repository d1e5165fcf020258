#include "python/sb-traceback.h"

#include <opcode.h>

#include "python/sb-misbehavior.h"

static gboolean
is_at_raise (const PyTracebackObject *entry)
{
  g_autoptr (PyObject) code = (PyObject *) PyFrame_GetCode (entry->tb_frame);
  g_autoptr (PyObject) bytes = PyCode_GetCode ((PyCodeObject *) code);

  if (bytes == NULL)
    PyErr_Clear ();
  return bytes != NULL && entry->tb_lasti >= 0 && entry->tb_lasti < PyBytes_GET_SIZE (bytes)
         && (guchar) PyBytes_AS_STRING (bytes)[entry->tb_lasti] == RAISE_VARARGS;
}

/* Whether Python expects the special method in @entry to answer with such an exception. */
static gboolean
is_answer (const PyTracebackObject *entry, PyObject *type)
{
  const struct
  {
    const char *method;
    PyObject *answer;
  } protocols[] = {
    { "__getitem__", PyExc_LookupError },    { "__delitem__", PyExc_LookupError },
    { "__setitem__", PyExc_IndexError },     { "__getattr__", PyExc_AttributeError },
    { "__delattr__", PyExc_AttributeError }, { "__next__", PyExc_StopIteration },
  };
  g_autoptr (PyObject) code = (PyObject *) PyFrame_GetCode (entry->tb_frame);
  PyObject *name = ((PyCodeObject *) code)->co_name;

  for (gsize i = 0; i < G_N_ELEMENTS (protocols); i++)
    if (PyUnicode_CompareWithASCIIString (name, protocols[i].method) == 0)
      return PyErr_GivenExceptionMatches (type, protocols[i].answer);
  return FALSE;
}

/* Returns whether the code meant to raise. */
static gboolean
read_traceback (
    PyObject *type, const PyTracebackObject *entry, PyObject **filename, int *line, int *entry_line)
{
  const PyTracebackObject *innermost = NULL;
  const PyTracebackObject *called = NULL; /* the module's outermost */

  for (; entry != NULL; entry = entry->tb_next)
    {
      PyCodeObject *code = PyFrame_GetCode (entry->tb_frame);

      if (code->co_filename == *filename || PyUnicode_Compare (code->co_filename, *filename) == 0)
        {
          /* Later versions of Python leave the line to be worked out on demand. */
          int at =
              entry->tb_lineno >= 0 ? entry->tb_lineno : PyCode_Addr2Line (code, entry->tb_lasti);

          *line = at > 0 ? at : *line;
          *entry_line = *entry_line ?: *line;
          called = called ?: entry;
          Py_SETREF (*filename, Py_NewRef (code->co_filename));
        }
      Py_DECREF (code);
      innermost = entry;
    }
  return (innermost != NULL && is_at_raise (innermost))
         || (called != NULL && is_answer (called, type));
}

SbEnd
sb_traceback_read (
    PyObject *type, PyObject *traceback, PyObject **filename, int *line, int *entry_line)
{
  *line = *entry_line = 0;
  if (read_traceback (type, (PyTracebackObject *) traceback, filename, line, entry_line))
    return SB_END_RAISED;
  if (PyErr_GivenExceptionMatches (type, PyExc_TypeError)
      || PyErr_GivenExceptionMatches (type, PyExc_AttributeError))
    return SB_END_MISTYPED;
  /* That a file is missing, or that pydantic refuses some data, is for the caller to hear. */
  if (PyErr_GivenExceptionMatches (type, PyExc_SystemExit)
      || PyErr_GivenExceptionMatches (type, PyExc_OSError)
      || g_str_has_suffix (((PyTypeObject *) type)->tp_name, "_core.ValidationError"))
    return SB_END_RAISED;

  if (PyErr_GivenExceptionMatches (type, PyExc_RecursionError))
    sb_misbehavior_note (SB_FINDING_RECURSION, *line, &(SbReason){ "stack" });
  else if (PyErr_GivenExceptionMatches (type, PyExc_MemoryError))
    sb_misbehavior_note (SB_FINDING_MEMORY, *line, &(SbReason){ "memory" });
  return SB_END_TRIPPED;
}

SbEnd
sb_traceback_read_exception (PyObject *exception, const char *path, int *line, int *entry_line)
{
  g_autoptr (PyObject) traceback = PyException_GetTraceback (exception);
  g_autoptr (PyObject) filename = PyUnicode_DecodeFSDefault (path);

  return sb_traceback_read ((PyObject *) Py_TYPE (exception), traceback, &filename, line,
                            entry_line);
}

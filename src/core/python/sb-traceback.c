#include "python/sb-traceback.h"

#include <opcode.h>

#include "python/sb-conduct.h"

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

/* Returns whether a `raise` or `assert` began the traceback. */
static gboolean
read_traceback (const PyTracebackObject *entry, PyObject **filename, int *line, int *entry_line)
{
  const PyTracebackObject *innermost = NULL;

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
          Py_SETREF (*filename, Py_NewRef (code->co_filename));
        }
      Py_DECREF (code);
      innermost = entry;
    }
  return innermost != NULL && is_at_raise (innermost);
}

SbEnd
sb_traceback_read (
    PyObject *type, PyObject *traceback, PyObject **filename, int *line, int *entry_line)
{
  *line = *entry_line = 0;
  if (read_traceback ((PyTracebackObject *) traceback, filename, line, entry_line))
    return SB_END_RAISED;
  if (PyErr_GivenExceptionMatches (type, PyExc_TypeError)
      || PyErr_GivenExceptionMatches (type, PyExc_AttributeError))
    return SB_END_MISTYPED;
  if (PyErr_GivenExceptionMatches (type, PyExc_SystemExit))
    return SB_END_RAISED;

  if (PyErr_GivenExceptionMatches (type, PyExc_RecursionError))
    sb_conduct_note (SB_FINDING_RECURSION, *line, "Ran out of stack");
  else if (PyErr_GivenExceptionMatches (type, PyExc_MemoryError))
    sb_conduct_note (SB_FINDING_MEMORY, *line, "Ran out of memory");
  return SB_END_TRIPPED;
}

#include "python/sb-raises.h"

#include "python/sb-misbehavior.h"
#include "sandbox/sb-sandbox.h"

#define MAX_CHARACTERS 200
#define ADDRESS " at 0x"

static void
read_place (SbObstaclePlace *place, PyTypeObject *type, PyObject *traceback, PyObject *filename)
{
  *place = (SbObstaclePlace){ .mark = g_str_hash (type->tp_name) };
  for (const PyTracebackObject *entry = (PyTracebackObject *) traceback; entry != NULL;
       entry = entry->tb_next)
    {
      PyCodeObject *code = PyFrame_GetCode (entry->tb_frame);

      if (filename == NULL)
        filename = code->co_filename;
      if (code->co_filename == filename || PyUnicode_Compare (code->co_filename, filename) == 0)
        {
          int line =
              entry->tb_lineno >= 0 ? entry->tb_lineno : PyCode_Addr2Line (code, entry->tb_lasti);

          if (line > 0)
            sb_obstacle_place_add_line (place, line);
        }
      Py_DECREF (code);
    }
}

static gboolean
is_plain (PyObject *object, int depth)
{
  if (object == NULL || !PyTuple_CheckExact (object))
    return object == NULL || object == Py_None || PyUnicode_CheckExact (object)
           || PyBytes_CheckExact (object) || PyLong_CheckExact (object) || PyBool_Check (object)
           || PyFloat_CheckExact (object);

  for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE (object); i++)
    if (depth == 0 || !is_plain (PyTuple_GET_ITEM (object, i), depth - 1))
      return FALSE;
  return TRUE;
}

/* Whether str() of @exception is sure to run none of the user's code, which has probes. */
static gboolean
has_plain_text (PyObject *exception)
{
  const PyOSErrorObject *error = (PyOSErrorObject *) exception;
  reprfunc to_text = Py_TYPE (exception)->tp_str;

  if (to_text == ((PyTypeObject *) PyExc_OSError)->tp_str)
    return is_plain (error->args, 2) && is_plain (error->myerrno, 0)
           && is_plain (error->strerror, 0) && is_plain (error->filename, 0)
           && is_plain (error->filename2, 0);
  return (to_text == ((PyTypeObject *) PyExc_BaseException)->tp_str
          || to_text == ((PyTypeObject *) PyExc_KeyError)->tp_str
          || Py_IS_TYPE (exception, (PyTypeObject *) PyExc_UnicodeDecodeError)
          || Py_IS_TYPE (exception, (PyTypeObject *) PyExc_UnicodeEncodeError))
         && is_plain (((PyBaseExceptionObject *) exception)->args, 2);
}

/* Its text or, failing that, its first argument that is a string. */
static char *
dup_message (PyObject *exception)
{
  PyObject *args = ((PyBaseExceptionObject *) exception)->args;

  if (has_plain_text (exception))
    return sb_python_dup_text (exception);
  for (Py_ssize_t i = 0; args != NULL && i < PyTuple_GET_SIZE (args); i++)
    if (PyUnicode_CheckExact (PyTuple_GET_ITEM (args, i)))
      return sb_python_dup_text (PyTuple_GET_ITEM (args, i));
  return g_strdup ("");
}

/* Leaves out what differs from run to run: the scratch folder's path, and addresses. */
static void
make_repeatable (GString *text)
{
  const char *scratch = sb_sandbox_get_scratch ();

  if (scratch != NULL)
    g_string_replace (text, scratch, ".", 0);
  for (const char *at = text->str; (at = strstr (at, ADDRESS)) != NULL;)
    g_string_erase (
        text, at - text->str,
        (gssize) (strlen (ADDRESS) + strspn (at + strlen (ADDRESS), "0123456789abcdef")));
}

static SbReason *
dup_reason (PyTypeObject *type, PyObject *exception)
{
  g_autofree char *message =
      exception != NULL && PyExceptionInstance_Check (exception) ? dup_message (exception) : NULL;
  g_autoptr (GString) text = g_string_new (type->tp_name);

  if (message != NULL && *g_strstrip (message) != '\0')
    g_string_append_printf (text, ": %s", g_strdelimit (message, "\r\n\t", ' '));
  make_repeatable (text);
  if (g_utf8_strlen (text->str, -1) > MAX_CHARACTERS)
    g_string_append (
        g_string_truncate (text, g_utf8_offset_to_pointer (text->str, MAX_CHARACTERS) - text->str),
        "…");
  return sb_reason_copy (&(SbReason){ SB_REASON_TEXT, .detail = text->str });
}

/* Whether it comes from the `side_effect` of a mock of lib/world/quick_mock.py. */
static gboolean
is_staged (PyObject *traceback)
{
  const PyTracebackObject *entry = (PyTracebackObject *) traceback;

  if (entry == NULL)
    return FALSE;
  while (entry->tb_next != NULL)
    entry = entry->tb_next;

  g_autoptr (PyObject) code = (PyObject *) PyFrame_GetCode (entry->tb_frame);
  return PyUnicode_CompareWithASCIIString (((PyCodeObject *) code)->co_qualname,
                                           "MagicMock.__call__")
         == 0;
}

static SbObstacleKind
get_kind (PyObject *type, PyObject *traceback)
{
  if (is_staged (traceback))
    return SB_OBSTACLE_STAGED;
  return type == PyExc_TypeError || type == PyExc_AttributeError ? SB_OBSTACLE_MISTYPED
                                                                 : SB_OBSTACLE_RAISED;
}

void
sb_raises_note (SbObstacles *obstacles,
                PyObject **type,
                PyObject **value,
                PyObject *traceback,
                PyObject *filename,
                const SbValue *input,
                guint at)
{
  g_autoptr (PyObject) unused = NULL;
  SbObstaclePlace place;
  SbObstacle *obstacle;

  read_place (&place, (PyTypeObject *) *type, traceback, filename);
  if (sb_misbehaved)
    {
      obstacles->traceback = place;
      obstacles->epoch = obstacles->trace->epoch;
      return;
    }

  obstacle = sb_obstacles_meet (obstacles, &place, get_kind (*type, traceback), input, at);
  if (obstacle == NULL)
    return;
  PyErr_NormalizeException (type, value, &unused);
  obstacle->reason = dup_reason ((PyTypeObject *) *type, *value);
}

void
sb_raises_note_caught (SbObstacles *obstacles, PyObject *exception)
{
  g_autoptr (PyObject) traceback = PyException_GetTraceback (exception);
  PyTypeObject *type = Py_TYPE (exception);
  SbObstaclePlace place;
  SbObstacle *obstacle;

  /* The traceback begins in the frame that caught it, which is the module's. */
  read_place (&place, type, traceback, NULL);
  obstacle =
      sb_obstacles_meet (obstacles, &place, get_kind ((PyObject *) type, traceback), NULL, 0);
  if (obstacle != NULL)
    obstacle->reason = dup_reason (type, exception);
}

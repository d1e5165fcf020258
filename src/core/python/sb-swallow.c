#include "python/sb-swallow.h"

#include <frameobject.h>
#include <unistd.h>

#include "protocol/sb-error-log.h"
#include "protocol/sb-wire.h"
#include "python/sb-misbehavior.h"

/* Of a longer traceback, such as a RecursionError's, this many frames are shown at each end. */
#define FRAMES_AT_EACH_END 12
#define MAX_MESSAGE_LENGTH 500

static gboolean is_verbose;
static gboolean is_strict;
static char *standard_folder;
static int supervisor_fd = -1;
static pid_t sender;

void
sb_swallow_prepare (void)
{
  g_autofree char *path = sb_python_dup_text_attribute (sb_python_get_module ("os"), "__file__");
  g_autofree char *folder = g_path_get_dirname (path);

  is_verbose = sb_error_log_is_verbose ();
  is_strict = sb_error_log_is_strict ();
  standard_folder = g_strconcat (folder, "/", NULL);
}

void
sb_swallow_send_to (int fd)
{
  g_return_if_fail (fd >= 0);

  supervisor_fd = fd;
  sender = getpid ();
}

/* Anything but our helpers, our fixtures and the standard library. Packages count as the user's. */
static gboolean
is_users_file (const char *path)
{
  if (g_str_has_prefix (path, standard_folder))
    return strstr (path, "-packages/") != NULL;
  return !g_str_has_prefix (path, "<shiftbench/") && !g_str_has_prefix (path, "<frozen ")
         && !g_str_equal (path, "<fixture>");
}

/* Returns whether any of the frames is the user's. */
static gboolean
append_frames (GString *text, PyObject *exception)
{
  g_autoptr (PyObject) traceback = PyException_GetTraceback (exception);
  PyTracebackObject *first =
      traceback != NULL && PyTraceBack_Check (traceback) ? (PyTracebackObject *) traceback : NULL;
  gboolean has_users_frame = FALSE;
  int n_frames = 0, i = 0;

  for (PyTracebackObject *entry = first; entry != NULL; entry = entry->tb_next)
    n_frames++;
  if (n_frames > 0)
    g_string_append (text, "Traceback (most recent call last):\n");

  for (PyTracebackObject *entry = first; entry != NULL; entry = entry->tb_next, i++)
    {
      PyCodeObject *code = PyFrame_GetCode (entry->tb_frame);
      g_autofree char *path = sb_python_dup_text (code->co_filename);
      g_autofree char *name = sb_python_dup_text (code->co_name);

      has_users_frame |= is_users_file (path);
      if (i < FRAMES_AT_EACH_END || i >= n_frames - FRAMES_AT_EACH_END)
        g_string_append_printf (text, "  File \"%s\", line %d, in %s\n", path,
                                PyCode_Addr2Line (code, entry->tb_lasti), name);
      else if (i == FRAMES_AT_EACH_END)
        g_string_append_printf (text, "  [%d more frames]\n", n_frames - 2 * FRAMES_AT_EACH_END);
      Py_DECREF (code);
    }
  return has_users_frame;
}

/* str() of an exception can run the user's code, so this shows its plain arguments instead. */
static void
append_message (GString *text, PyObject *exception)
{
  PyObject *arguments = ((PyBaseExceptionObject *) exception)->args;
  gsize limit;

  g_string_append (text, Py_TYPE (exception)->tp_name);
  limit = text->len + MAX_MESSAGE_LENGTH;
  for (Py_ssize_t i = 0; arguments != NULL && i < PyTuple_GET_SIZE (arguments) && text->len < limit;
       i++)
    {
      PyObject *argument = PyTuple_GET_ITEM (arguments, i);
      g_autofree char *shown = PyUnicode_CheckExact (argument) || PyLong_CheckExact (argument)
                                   ? sb_python_dup_text (argument)
                                   : g_strdup_printf ("<%s>", Py_TYPE (argument)->tp_name);

      g_string_append_printf (text, "%s%s", i == 0 ? ": " : ", ", shown);
    }
  g_string_truncate (text, limit);
}

void
sb_swallow_report (PyObject *exception, gboolean is_expected)
{
  g_return_if_fail (exception != NULL && PyExceptionInstance_Check (exception));

  if (!is_verbose && (is_expected || !is_strict))
    return;

  g_autoptr (GString) text = g_string_new (NULL);
  gboolean is_users = append_frames (text, exception);

  append_message (text, exception);

  g_autofree char *traceback = g_utf8_make_valid (text->str, -1);
  SbSwallowed swallowed = {
    .traceback = traceback,
    .is_expected = is_expected || is_users || sb_misbehaved
                   || PyErr_GivenExceptionMatches (exception, PyExc_RecursionError)
                   || PyErr_GivenExceptionMatches (exception, PyExc_MemoryError),
  };

  if (supervisor_fd < 0)
    sb_error_log_add (&swallowed, NULL);
  else if (getpid () == sender && (is_verbose || !swallowed.is_expected))
    sb_frame_send (supervisor_fd, SB_FRAME_SWALLOWED, 0, &sb_swallowed_schema, &swallowed);
}

void
sb_swallow_pending (gboolean is_expected)
{
  g_autoptr (PyObject) exception = sb_python_take_exception ();

  if (exception != NULL)
    sb_swallow_report (exception, is_expected);
}

#include "python/sb-interrupt.h"

#include <errno.h>
#include <fcntl.h>
#include <frameobject.h>
#include <unistd.h>

#include "model/sb-reason.h"
#include "protocol/sb-stack.h"
#include "python/sb-misbehavior.h"

/* Neither a worker nor pytest has higher ones open. */
#define LOW_DESCRIPTORS 64

static struct
{
  PyObject *cut_error;
  int stack_fd;
  pid_t pid; /* 0 in the warm interpreter */
  const SbModule *module;
  const SbSettings *settings;
  SbShared *shared;
  SbTrace *trace;
  gboolean importing;
  guint64 inherited; /* a bit for each descriptor that was open after the import */
  gint64 early_call;
  const char *volatile trapped; /* the code of its reason, until the line is known */
} state = { .early_call = -1 };

typedef gboolean (*FileFunc) (const char *path);

/* The innermost running frame whose file @matches, or NULL. */
static PyFrameObject *
find_frame (FileFunc matches, const char **path)
{
  PyFrameObject *frame = (PyFrameObject *) Py_XNewRef (PyEval_GetFrame ());

  while (frame != NULL)
    {
      g_autoptr (PyObject) code = (PyObject *) PyFrame_GetCode (frame);

      *path = PyUnicode_AsUTF8 (((PyCodeObject *) code)->co_filename);
      if (*path == NULL)
        PyErr_Clear ();
      else if (matches (*path))
        break;
      Py_SETREF (frame, PyFrame_GetBack (frame));
    }
  return frame;
}

static gboolean
is_module (const char *path)
{
  return g_str_equal (path, state.module->path);
}

static gboolean
is_installed (const char *path)
{
  return !is_module (path)
         && (strstr (path, "/site-packages/") || strstr (path, "/dist-packages/"));
}

static gboolean
is_beyond_standard_library (const char *path)
{
  return is_installed (path) || g_str_has_prefix (path, state.module->root);
}

static int
find_line (void)
{
  const char *path;
  g_autoptr (PyObject) frame = (PyObject *) find_frame (is_module, &path);

  return frame != NULL ? PyFrame_GetLineNumber ((PyFrameObject *) frame) : 0;
}

/* Libraries test their surroundings as they are imported, as for IPv6 or a cache folder, and cope
 * with a refusal. The user's own tests would allow that, so it is no fault of the module. */
static gboolean
is_library_looking_around (void)
{
  const char *path;
  g_autoptr (PyObject) frame =
      state.importing ? (PyObject *) find_frame (is_beyond_standard_library, &path) : NULL;

  return frame != NULL && is_installed (path);
}

gboolean
sb_interrupt_note_forbidden (const SbReason *reason)
{
  if (is_library_looking_around ())
    return FALSE;
  sb_misbehavior_note (SB_FINDING_FORBIDDEN, find_line (), reason);
  return TRUE;
}

static void
note_accident (SbAccidentCause cause)
{
  if (!sb_misbehaved)
    g_atomic_int_or (&state.shared->accidents, 1U << cause);
  sb_misbehavior_note_accident (cause);
}

void
sb_interrupt_note_signaling (void)
{
  if (state.pid != 0)
    state.shared->signaling_call = 1 + state.shared->progress.calls;
}

void
sb_interrupt_note_trap (const char *code, SbAccidentCause accident)
{
  if (code == NULL && accident == SB_ACCIDENT_NONE)
    {
      /* No test can be made of the call, but nothing went wrong that the user should hear of. */
      if (!state.importing)
        sb_misbehavior_note_accident (SB_ACCIDENT_SYSTEM_CALL);
      return;
    }

  /* Libraries try out system calls as they are imported, and do without those that fail. */
  if (accident != SB_ACCIDENT_NONE)
    {
      if (!state.importing)
        note_accident (accident);
      return;
    }

  if (!state.importing)
    sb_misbehavior_note (SB_FINDING_FORBIDDEN, 0, &(SbReason){ code });

  /* Only faulthandler can read the frames here, and they may be gone when Python next runs. */
  if (state.trapped == NULL)
    raise (SB_SIGWHERE);
  state.trapped = code;
  PyErr_SetInterruptEx (SB_SIGCUT);
}

static PyObject *
end_call (SbFindingKind kind, const SbReason *reason)
{
  g_autofree char *message = sb_reason_dup_text (reason);

  sb_misbehavior_note (kind, find_line (), reason);

  /* If the code swallows the exception, the next probe raises another. */
  if (state.trace != NULL)
    state.trace->steps = MAX (state.trace->steps, MIN (state.settings->step_limit, G_MAXINT64 / 2));
  PyErr_SetString (state.cut_error, message);
  return NULL;
}

double
sb_interrupt_get_limit (void)
{
  return state.importing ? sb_protocol_get_import_seconds (state.settings)
                         : state.settings->call_timeout;
}

static PyObject *
raise_cut (SbCut cut)
{
  g_autoptr (SbFinding) finding = sb_protocol_dup_cut_finding (cut, sb_interrupt_get_limit ());

  if (cut == SB_CUT_EARLY && !sb_misbehaved)
    state.early_call = state.shared->progress.calls;
  return end_call (finding->kind, finding->reason);
}

PyObject *
sb_interrupt_raise_timeout (void)
{
  return raise_cut (SB_CUT_TIME);
}

gboolean
sb_interrupt_was_cut_early (gint64 call)
{
  return call == state.early_call;
}

static void
place_trap (const char *code)
{
  int line = sb_stack_take_line (state.stack_fd, state.module->path);

  if (!state.importing)
    sb_misbehavior_place (MAX (line, 0));
  else if (!is_library_looking_around ())
    sb_misbehavior_note (SB_FINDING_FORBIDDEN, MAX (line, 0), &(SbReason){ code });
}

static PyObject *
handle_signal (PyObject *self, PyObject *args)
{
  const char *trapped = state.trapped;

  if (state.pid == 0)
    Py_RETURN_NONE;

  state.trapped = NULL;
  if (trapped != NULL)
    place_trap (trapped);

  /* The call that the supervisor meant may have ended by itself since. */
  SbShared *shared = state.shared;
  SbCut cut = g_atomic_int_exchange (&shared->cut, SB_CUT_NONE);
  if (cut != SB_CUT_NONE && shared->cut_call == shared->progress.calls
      && (state.importing || shared->progress.calling))
    return raise_cut (cut);
  Py_RETURN_NONE;
}

/* A process that the code was allowed to start must really end. */
static PyObject *
guarded_exit (PyObject *self, PyObject *args, PyObject *keywords)
{
  static char *names[] = { "status", NULL };
  int status;

  if (!PyArg_ParseTupleAndKeywords (args, keywords, "i:_exit", names, &status))
    return NULL;
  if (getpid () != state.pid)
    _exit (status);

  g_autofree char *number = g_strdup_printf ("%d", status);
  return end_call (SB_FINDING_EXIT, &(SbReason){ "status", .detail = number });
}

static PyObject *
guarded_abort (PyObject *self, PyObject *unused)
{
  if (getpid () != state.pid)
    abort ();

  return end_call (SB_FINDING_CRASH, &(SbReason){ "signal", .name = "ABRT" });
}

/* Runs in a signal handler, after faulthandler's, when the process may be about to die. */
static void
share_goals (int signal)
{
  const SbTrace *trace = state.trace;
  guint count = 0;

  for (guint i = 0; trace != NULL && i < trace->n_touched; i++)
    for (int slot = 0; slot < SB_SLOTS && count < SB_MAX_SEEN; slot++)
      if (sb_trace_saw (trace, SB_GOAL (trace->touched[i], slot)))
        state.shared->seen[count++] = SB_GOAL (trace->touched[i], slot);

  if (trace != NULL)
    {
      state.shared->n_seen = count;
      state.shared->seen_call = state.shared->progress.calls;
    }
  if (signal != SB_SIGWHERE)
    raise (signal);
}

static void
catch_last_moments (void)
{
  static const int fatal[] = { SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT };
  struct sigaction action = { .sa_handler = share_goals, .sa_flags = SA_ONSTACK | SA_RESTART };

  sigaction (SB_SIGWHERE, &action, NULL);
  action.sa_flags |= SA_RESETHAND;
  for (gsize i = 0; i < G_N_ELEMENTS (fatal); i++)
    sigaction (fatal[i], &action, NULL);
}

static void
note_sender (int signal, siginfo_t *info, void *context)
{
  if (info->si_code <= 0 && info->si_pid == getpid ())
    sb_interrupt_note_signaling ();
  raise (signal);
}

/* Call it once Python has read the signals' handlers, so that signal.getsignal() says SIG_DFL. */
static void
catch_ending_signals (void)
{
  static const int ending[] = { SB_ENDING_SIGNALS };
  struct sigaction action = { .sa_sigaction = note_sender, .sa_flags = SA_SIGINFO | SA_RESETHAND };

  for (gsize i = 0; i < G_N_ELEMENTS (ending); i++)
    sigaction (ending[i], &action, NULL);
}

/* Stands in for calling the class OSError, to see the errors that the code goes on to swallow. If
 * errno agrees with the first argument, the error is the kernel's, and not one that the code makes
 * up. Subclasses do not inherit this slot, and no accident has a subclass. */
static PyObject *
make_os_error (PyObject *class, PyObject *const *args, size_t flags, PyObject *names)
{
  int code = errno, overflow;
  SbAccidentCause cause = sb_accident_from_errno (code);
  Py_ssize_t count = PyVectorcall_NARGS (flags);
  g_autoptr (PyObject) positional = PyTuple_New (count);
  g_autoptr (PyObject) keywords = names != NULL ? PyDict_New () : NULL;

  if (positional == NULL || (names != NULL && keywords == NULL))
    return NULL;
  for (Py_ssize_t i = 0; i < count; i++)
    PyTuple_SET_ITEM (positional, i, Py_NewRef (args[i]));
  for (Py_ssize_t i = 0; names != NULL && i < PyTuple_GET_SIZE (names); i++)
    if (PyDict_SetItem (keywords, PyTuple_GET_ITEM (names, i), args[count + i]) < 0)
      return NULL;

  if (cause != SB_ACCIDENT_NONE && state.pid != 0 && count >= 2 && PyLong_Check (args[0])
      && PyLong_AsLongAndOverflow (args[0], &overflow) == code)
    {
      if (!state.importing || (cause != SB_ACCIDENT_SYSTEM_CALL && !is_library_looking_around ()))
        note_accident (cause);
      errno = 0;
    }
  return PyType_Type.tp_call (class, positional, keywords);
}

gboolean
sb_interrupt_prepare (int stack_fd, GError **error)
{
  static PyMethodDef handler_method = { "handle_signal", handle_signal, METH_VARARGS };
  static PyMethodDef replacements[] = {
    { "_exit", (PyCFunction) (void (*) (void)) guarded_exit, METH_VARARGS | METH_KEYWORDS },
    { "abort", guarded_abort, METH_NOARGS },
    { NULL },
  };
  g_autoptr (PyObject) os = PyImport_ImportModule ("os");
  g_autoptr (PyObject) handler = PyCFunction_New (&handler_method, NULL);

  catch_last_moments ();
  state.stack_fd = stack_fd;
  state.cut_error = PyErr_NewException ("shiftbench.Cut", PyExc_BaseException, NULL);
  if (os == NULL || handler == NULL || state.cut_error == NULL
      || PyModule_AddFunctions (os, replacements) < 0)
    return sb_python_take_error (error);

  g_autoptr (PyObject) result =
      sb_python_call_helper ("runtime.preload", "catch_signals", error, "(iiiO)", stack_fd,
                             SB_SIGWHERE, SB_SIGCUT, handler);
  catch_ending_signals ();
  ((PyTypeObject *) PyExc_OSError)->tp_vectorcall = make_os_error;
  return result != NULL;
}

void
sb_interrupt_begin_import (const SbModule *module, const SbSettings *settings, SbShared *shared)
{
  g_return_if_fail (module != NULL && settings != NULL && shared != NULL);

  state.pid = getpid ();
  state.module = module;
  state.settings = settings;
  state.shared = shared;
  state.importing = TRUE;
}

void
sb_interrupt_end_import (SbTrace *trace)
{
  state.pid = getpid ();
  state.importing = FALSE;
  state.trace = trace;
  for (int fd = 0; fd < LOW_DESCRIPTORS; fd++)
    state.inherited |= (guint64) (fcntl (fd, F_GETFD) >= 0) << fd;
}

gboolean
sb_interrupt_is_foreign_descriptor (long fd)
{
  return !state.importing && fd >= 0 && fd < LOW_DESCRIPTORS
         && ((state.inherited >> fd & 1) || fcntl ((int) fd, F_GETFD) < 0);
}

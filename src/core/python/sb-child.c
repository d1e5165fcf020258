#include "python/sb-child.h"

#include <sys/prctl.h>
#include <sys/wait.h>

#include "python/sb-audit.h"
#include "python/sb-bridge.h"
#include "python/sb-clock.h"
#include "python/sb-fork-safety.h"
#include "python/sb-interrupt.h"
#include "python/sb-misbehavior.h"
#include "python/sb-swallow.h"
#include "sandbox/sb-folder-image.h"
#include "sandbox/sb-folder.h"
#include "sandbox/sb-seccomp-notify.h"

/* The supervisor has gone, or the code under test has closed the pipe. */
#define EXIT_CUT_OFF 125

/* A snapshot is worth making if the import takes more than these seconds of processor time. */
#define SLOW_IMPORT 0.008

static SbChild *child;
static SbFolderImage *imported_files; /* NULL if the import touched none */
static gboolean keeps_files;

static void
send_frame (SbFrameType type, const SbSchema *schema, gconstpointer record)
{
  /* A copy that the code under test was allowed to fork must not answer too. */
  if (getppid () != child->parent || !sb_frame_send (child->replies, type, 0, schema, record))
    _exit (EXIT_CUT_OFF);
}

void
sb_service_reply (SbService *self, gconstpointer reply)
{
  send_frame (SB_FRAME_REPLY, self->kind->reply, reply);
}

void
sb_child_tidy (void)
{
  if (imported_files != NULL && !keeps_files)
    sb_folder_image_restore (imported_files);
  else if (!keeps_files)
    sb_folder_empty (child->scratch, NULL);
  if (chdir (child->scratch) != 0)
    g_debug ("The scratch folder has gone");
  sb_sandbox_touched = FALSE;
}

void
sb_child_keep_files (void)
{
  keeps_files = TRUE;
}

void
sb_service_begin_call (SbService *self)
{
  if (sb_sandbox_touched)
    sb_child_tidy ();
  sb_misbehaved = FALSE;
  sb_clock_slept = 0;
  self->progress->calls++;
  self->progress->calling = TRUE;
}

void
sb_service_end_call (SbService *self)
{
  self->progress->calling = FALSE;
}

static void
tie_to_parent (void)
{
  /* The parent may have died before this took effect. */
  prctl (PR_SET_PDEATHSIG, (gulong) SIGKILL);
  if (getppid () != child->parent)
    _exit (EXIT_CUT_OFF);
}

static gboolean
enter_sandbox (GError **error)
{
  int memory_limit = child->task->settings->memory_limit;
  int listener;

  if (child->orders < 0)
    return sb_sandbox_enter (child->sandbox, memory_limit, sb_interrupt_note_trap, NULL, error);

  /* The worker then serves the request without a snapshot. */
  if (!sb_sandbox_enter (child->sandbox, memory_limit, sb_interrupt_note_trap, &listener, NULL)
      || !sb_seccomp_notify_send (child->orders, listener))
    _exit (EXIT_CUT_OFF);
  return TRUE;
}

static gboolean
confine (GError **error)
{
  const SbSettings *settings = child->task->settings;
  sigset_t none;

  tie_to_parent ();
  /* The group lets the worker end whatever the child starts. Under the launcher, a child that may
   * start nothing may not leave its group either. */
  if ((setpgid (0, 0) != 0 && child->sandbox->processes) || chdir (child->scratch) != 0)
    _exit (EXIT_CUT_OFF);

  sigemptyset (&none);
  sigprocmask (SIG_SETMASK, &none, NULL);
  PyOS_AfterFork_Child ();

  sb_interrupt_begin_import (sb_program_get_module (child->program), settings, child->shared);
  sb_clock_start (child->handler->kind == &sb_job_kind
                  || child->handler->kind == &sb_describe_kind);
  return enter_sandbox (error) && sb_audit_install (child->sandbox, error);
}

static PyObject *
import (SbModule *module, GError **error)
{
  const SbTask *task = child->task;
  g_autoptr (PyObject) ready = sb_python_call_helper (
      "runtime.preload", "begin_import", error, "(NNNi)",
      sb_python_list_strings (module->standard_imports),
      sb_python_list_strings (module->search_path),
      sb_bridge_to_python (&sb_facts_schema, module->facts), child->request->number != 0);

  if (ready == NULL)
    return NULL;
  return sb_program_import (child->program, task->probes, task->settings, error);
}

/* Whether later jobs should fork from a snapshot. Not for code that asks which process it is in,
 * since that code could tell a copy from a fresh import. */
static gboolean
wants_snapshot (const SbModule *module)
{
  return (double) clock () / CLOCKS_PER_SEC > SLOW_IMPORT
         && (imported_files == NULL || sb_folder_image_is_whole (imported_files))
         && !module->facts->asks_for_process && sb_is_safe_to_fork ();
}

static void
tell_worker (SbFrameType type, int number)
{
  if (!sb_frame_send (child->orders, type, number, NULL, NULL))
    _exit (EXIT_CUT_OFF);
}

/* Returns only in the copies, each with the request that it is to serve. */
static gboolean
act_as_snapshot (GError **error)
{
  static SbInbox inbox;
  static SbFrame order;

  child->request = &order;
  child->parent = getpid ();
  tell_worker (SB_FRAME_IMPORTED, 0);
  for (pid_t copy = 0;; tell_worker (SB_FRAME_EXITED, sb_protocol_await_exit (copy)))
    {
      while (!sb_inbox_next (&inbox, &order, NULL))
        if (sb_inbox_fill (&inbox, child->orders) <= 0)
          _exit (EXIT_CUT_OFF);
      if (copy > 0)
        waitpid (copy, NULL, 0);

      PyOS_BeforeFork ();
      if ((copy = TEMP_FAILURE_RETRY (fork ())) == 0)
        break;
      PyOS_AfterFork_Parent ();
      tell_worker (SB_FRAME_STARTED, copy);
    }

  close (child->orders);
  if (imported_files != NULL)
    sb_empty_removed_logs ();
  tie_to_parent ();
  sb_swallow_send_to (child->replies);
  gboolean is_confined = sb_sandbox_tighten (child->sandbox, sb_interrupt_note_trap, error);
  PyOS_AfterFork_Child ();
  return is_confined;
}

static gboolean
decode_request (gpointer *request, GError **error)
{
  const SbSchema *schema = child->handler->kind->request;

  return schema == NULL || *request != NULL
         || (*request = sb_frame_decode (child->request, schema, error)) != NULL;
}

static gboolean
prepare (SbService *service, gpointer *request, GError **error)
{
  const SbHandler *handler = child->handler;

  if (!confine (error))
    return FALSE;
  if (handler->before_import != NULL
      && !(decode_request (request, error) && handler->before_import (service, *request, error)))
    return FALSE;
  if (handler->skips_import)
    return TRUE;
  if ((service->module_object = import (service->module, error)) == NULL)
    {
      if (handler->after_failed_import != NULL)
        handler->after_failed_import (service);
      return FALSE;
    }
  if (handler->prepare != NULL && !handler->prepare (service, NULL, error))
    return FALSE;
  if (sb_sandbox_touched)
    imported_files = sb_folder_image_new (child->scratch);
  if (handler->prepare == NULL)
    return TRUE;
  if (!child->sandbox->network && !child->sandbox->processes)
    sb_clock_skip_waits ();
  if (child->orders >= 0 && !act_as_snapshot (error))
    return FALSE;

  child->shared->wants_snapshot = child->orders < 0 && wants_snapshot (service->module);
  g_autoptr (PyObject) result = sb_python_call_helper ("runtime.preload", "seed_random", error,
                                                       "(i)", child->request->number);
  return result != NULL;
}

static gboolean
serve (GError **error)
{
  const SbRequestKind *kind = child->handler->kind;
  SbService service = {
    .kind = kind,
    .program = child->program,
    .module = sb_program_get_module (child->program),
    .settings = child->task->settings,
    .progress = &child->shared->progress,
    .probes = child->task->probes,
  };
  gpointer request = NULL;

  if (!prepare (&service, &request, error) || !decode_request (&request, error))
    return FALSE;

  sb_interrupt_end_import (service.probes != SB_PROBES_NONE ? sb_program_get_trace (child->program)
                                                            : NULL);
  /* The import may have left the scratch folder, and a copy of a snapshot finds that empty. */
  if (sb_sandbox_touched)
    sb_child_tidy ();
  send_frame (SB_FRAME_IMPORTED, NULL, NULL);
  return child->handler->serve (&service, request, error);
}

void
sb_child_run (SbChild *self)
{
  GError *error = NULL;

  child = self;
  sb_swallow_send_to (self->replies);
  if (serve (&error))
    send_frame (SB_FRAME_DONE, NULL, NULL);
  else
    sb_protocol_send_failure (self->replies, error);

  /* Finalizing would run the user's exit handlers, and wait for their threads. */
  _exit (EXIT_SUCCESS);
}

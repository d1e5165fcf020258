#include "python/sb-child.h"

#include <locale.h>
#include <sys/prctl.h>

#include "python/sb-audit.h"
#include "python/sb-clock.h"
#include "python/sb-conduct.h"
#include "python/sb-guard.h"
#include "run/sb-folder.h"

/* The supervisor has gone, or the code under test has closed the pipe. */
#define EXIT_CUT_OFF 125

static const SbChild *child;
static GStrv imported_files;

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
  sb_folder_empty (child->scratch, (const char *const *) imported_files);
  if (chdir (child->scratch) != 0)
    g_debug ("The scratch folder has gone");
  sb_sandbox_touched = FALSE;
}

void
sb_service_begin_call (SbService *self)
{
  if (sb_sandbox_touched)
    sb_child_tidy ();
  sb_conduct_broken = FALSE;
  sb_clock_slept = 0;
  self->progress->calls++;
  self->progress->calling = TRUE;
}

void
sb_service_end_call (SbService *self)
{
  self->progress->calling = FALSE;
}

static gboolean
confine (GError **error)
{
  const SbSettings *settings = child->task->settings;
  sigset_t none;

  /* The parent may have died before the first of these took effect. */
  prctl (PR_SET_PDEATHSIG, SIGKILL);
  if (getppid () != child->parent || setpgid (0, 0) != 0 || chdir (child->scratch) != 0)
    _exit (EXIT_CUT_OFF);

  sigemptyset (&none);
  sigprocmask (SIG_SETMASK, &none, NULL);
  /* What the code under test sees, and so what its tests assert, must not depend on the language.
   */
  uselocale (LC_GLOBAL_LOCALE);
  PyOS_AfterFork_Child ();

  sb_guard_begin_import (sb_program_get_module (child->program), settings, child->shared);
  sb_clock_start (child->handler->kind == &sb_job_kind
                  || child->handler->kind == &sb_describe_kind);
  return sb_sandbox_enter (child->sandbox, settings->memory_limit, sb_guard_note_trap, error)
         && sb_audit_install (child->sandbox, error);
}

static PyObject *
import (SbModule *module, GError **error)
{
  const SbTask *task = child->task;
  g_autoptr (PyObject) ready = sb_python_call_helper (
      "warmth", "begin_import", error, "(NiL)", sb_python_list_strings (module->standard_imports),
      strstr (module->source, "random") != NULL, (long long) task->random_seed);

  if (ready == NULL)
    return NULL;
  return sb_program_import (child->program, task->probes, task->settings, module->search_path,
                            error);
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

  if (!confine (error)
      || (kind->request != NULL
          && (request = sb_frame_decode (child->request, kind->request, error)) == NULL)
      || (service.module_object = import (service.module, error)) == NULL)
    return FALSE;

  sb_guard_end_import (child->task->probes != SB_PROBES_NONE ? sb_program_get_trace (child->program)
                                                             : NULL);
  if (sb_sandbox_touched)
    imported_files = sb_folder_list (child->scratch);
  send_frame (SB_FRAME_IMPORTED, NULL, NULL);
  return child->handler->serve (&service, request, error);
}

void
sb_child_run (const SbChild *self)
{
  GError *error = NULL;

  child = self;
  if (serve (&error))
    send_frame (SB_FRAME_DONE, NULL, NULL);
  else
    sb_protocol_send_failure (self->replies, error);

  /* Finalizing would run the user's exit handlers, and wait for their threads. */
  _exit (EXIT_SUCCESS);
}

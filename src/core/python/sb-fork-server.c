#include "python/sb-fork-server.h"

#include <glib/gi18n.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "model/sb-check.h"
#include "python/sb-child.h"
#include "python/sb-clock.h"
#include "python/sb-interrupt.h"
#include "python/sb-module-cache.h"
#include "python/sb-snapshot.h"
#include "python/sb-swallow.h"
#include "sandbox/sb-folder.h"
#include "sandbox/sb-process.h"

typedef struct
{
  const SbHandler *handlers;
  const char *scratch;
  int replies;
  int broker;
  int child_ended; /* a signalfd */
  SbShared *shared;
  SbModuleCache cache;
  SbTask *task;
  SbSandbox *sandbox;
  char *sandbox_key;
  char *task_key; /* equal for tasks that one snapshot can serve */
  SbSnapshot *snapshot;
  char *snapshot_key;
  gboolean lacks_listeners;
  pid_t last_child;
} Server;

static gboolean
fail (GError **error, const char *step)
{
  g_set_error (error, SB_ERROR, SB_ERROR_WORKER, "%s: %s", step, g_strerror (errno));
  return FALSE;
}

static gboolean
set_up (Server *self, guint hash_seed, GError **error)
{
  sigset_t signals;

  closefrom (SB_FD_END);
  close (SB_FD_SHARED);
  self->replies = sb_protocol_hide_fd (SB_FD_REPLIES);
  self->broker = sb_protocol_hide_fd (SB_FD_BROKER);
  int stack = sb_protocol_hide_fd (SB_FD_STACK);
  sb_swallow_send_to (self->replies);

  /* As the python program does. */
  signal (SIGPIPE, SIG_IGN);
  signal (SIGXFSZ, SIG_IGN);

  sigemptyset (&signals);
  sigaddset (&signals, SIGCHLD);
  sigprocmask (SIG_BLOCK, &signals, NULL);
  self->child_ended = signalfd (-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
  if (self->child_ended < 0)
    return fail (error, "signalfd");

  /* Processes that a child was allowed to start become ours when it ends. */
  prctl (PR_SET_CHILD_SUBREAPER, 1);
  sb_process_volunteer_for_oom_kill ();
  return sb_python_start (hash_seed, error) && sb_clock_prepare (error)
         && sb_interrupt_prepare (stack, error);
}

static void
drop_snapshot (Server *self)
{
  if (self->snapshot == NULL)
    return;
  g_clear_pointer (&self->snapshot, sb_snapshot_free);
  sb_process_end_children (self->last_child);
}

static gboolean
prepare_sandbox (Server *self, const SbSettings *settings, GError **error)
{
  g_autofree char *key = sb_sandbox_dup_key (settings);

  if (self->sandbox != NULL && g_str_equal (key, self->sandbox_key))
    return TRUE;

  drop_snapshot (self);
  g_free (self->sandbox_key);
  g_clear_pointer (&self->sandbox, sb_sandbox_free);
  self->sandbox_key = g_steal_pointer (&key);
  self->sandbox = sb_sandbox_new (settings, self->scratch, error);
  if (self->sandbox != NULL)
    self->sandbox->broker = self->broker;
  return self->sandbox != NULL;
}

/* Returns FALSE if the supervisor went away first. */
static gboolean
await_child (Server *self, pid_t child, int *status)
{
  struct pollfd fds[] = { { SB_FD_CONTROL, POLLRDHUP }, { self->child_ended, POLLIN } };
  struct signalfd_siginfo news;
  siginfo_t info = { 0 };

  while (info.si_pid == 0 && fds[0].revents == 0)
    if (poll (fds, G_N_ELEMENTS (fds), -1) > 0 && read (self->child_ended, &news, sizeof news) > 0)
      waitid (P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT);

  kill (child, SIGKILL);
  *status = sb_protocol_await_exit (child);
  return info.si_pid != 0;
}

static const SbHandler *
find_handler (const Server *self, const char *name)
{
  const SbHandler *handler = self->handlers;

  while (handler->kind != NULL && !g_str_equal (handler->kind->name, name))
    handler++;
  return handler->kind != NULL ? handler : NULL;
}

static pid_t
start_child (Server *self,
             const SbHandler *handler,
             const SbFrame *frame,
             const int orders[2],
             GError **error)
{
  const SbTask *task = self->task;
  SbChild child = {
    .handler = handler,
    .task = task,
    .request = frame,
    .program = self->cache.slots[task->slot].program,
    .sandbox = self->sandbox,
    .scratch = self->scratch,
    .shared = self->shared,
    .replies = self->replies,
    .orders = -1,
    .parent = getpid (),
  };

  PyOS_BeforeFork ();
  pid_t pid = fork ();
  if (pid == 0)
    {
      close (SB_FD_CONTROL);
      close (self->child_ended);
      if (self->snapshot != NULL)
        sb_snapshot_close (self->snapshot);
      if (orders != NULL)
        {
          close (orders[0]);
          child.orders = sb_protocol_hide_fd (orders[1]);
        }
      sb_child_run (&child);
    }
  if (pid < 0)
    fail (error, "fork");
  PyOS_AfterFork_Parent ();
  return pid;
}

/* Whether there is a snapshot for the task now. */
static gboolean
prepare_snapshot (Server *self, const SbHandler *handler, const SbFrame *frame)
{
  const SbCachedModule *slot = &self->cache.slots[self->task->slot];
  g_autofree char *key = g_strconcat (self->task_key, slot->module->stamp, NULL);
  int orders[2];

  if (handler->prepare == NULL || !(slot->slow & 1 << self->task->probes) || self->lacks_listeners)
    return FALSE;
  if (self->snapshot != NULL && g_str_equal (key, self->snapshot_key)
      && sb_snapshot_is_alive (self->snapshot))
    return TRUE;

  drop_snapshot (self);
  if (!sb_sandbox_prepare_listener (self->sandbox)
      || socketpair (AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, orders) != 0)
    return FALSE;

  pid_t pid = start_child (self, handler, frame, orders, NULL);
  close (orders[1]);
  if (pid < 0)
    close (orders[0]);
  else
    self->snapshot = sb_snapshot_new (pid, orders[0]);
  g_free (self->snapshot_key);
  self->snapshot_key = g_steal_pointer (&key);
  self->lacks_listeners = self->snapshot == NULL;
  return self->snapshot != NULL;
}

/* Returns FALSE if the supervisor went away first. */
static gboolean
serve_afresh (
    Server *self, const SbHandler *handler, const SbFrame *frame, int *status, GError **error)
{
  pid_t child = start_child (self, handler, frame, NULL, error);

  if (child < 0)
    return TRUE;
  self->last_child = child;
  sb_frame_send (SB_FD_CONTROL, SB_FRAME_STARTED, child, NULL, NULL);

  gboolean is_wanted = await_child (self, child, status);
  if (self->sandbox->processes)
    {
      kill (-child, SIGKILL);
      sb_process_end_children (child);
    }
  if (self->shared->wants_snapshot)
    self->cache.slots[self->task->slot].slow |= 1 << self->task->probes;
  return is_wanted;
}

/* The window shows the source of a module that does not load, however its import ends. */
static void
send_source (const Server *self, const SbModule *module)
{
  g_autoptr (SbModule) blank = sb_module_new ();
  SbModule read = *blank;

  read.source = module->source;
  read.sha256 = module->sha256;
  read.python_version = module->python_version;
  sb_frame_send (self->replies, SB_FRAME_REPLY, 0, &sb_module_schema, &read);
}

static gboolean
load_helpers (const SbHandler *handler, GError **error)
{
  for (gsize i = 0; i < G_N_ELEMENTS (handler->helpers) && handler->helpers[i] != NULL; i++)
    if (sb_python_get_helper (handler->helpers[i], error) == NULL)
      return FALSE;
  return TRUE;
}

/* Returns FALSE when it is time to end. */
static gboolean
serve (Server *self, const SbFrame *frame)
{
  const SbTask *task = self->task;
  const SbHandler *handler = task != NULL ? find_handler (self, task->kind) : NULL;
  g_autoptr (GError) error = NULL;
  int status = 0;
  gboolean is_wanted = TRUE;

  g_return_val_if_fail (handler != NULL && task->settings != NULL, FALSE);
  g_return_val_if_fail (sb_check_index (task->slot, SB_N_SLOTS), FALSE);
  g_return_val_if_fail (self->cache.slots[task->slot].module != NULL, FALSE);

  if (handler->kind == &sb_describe_kind)
    send_source (self, self->cache.slots[task->slot].module);
  if (self->last_child > 0)
    waitpid (self->last_child, NULL, 0);
  self->last_child = 0;

  if (load_helpers (handler, &error)
      && sb_module_cache_prepare (&self->cache, task->slot, task->probes, &error)
      && prepare_sandbox (self, task->settings, &error))
    is_wanted = prepare_snapshot (self, handler, frame)
                    ? sb_snapshot_serve (self->snapshot, frame, &status)
                    : serve_afresh (self, handler, frame, &status, &error);
  if (error != NULL)
    sb_protocol_send_failure (self->replies, error);
  sb_folder_empty (self->scratch, NULL);
  return is_wanted && sb_frame_send (SB_FD_CONTROL, SB_FRAME_EXITED, status, NULL, NULL);
}

/* Returns FALSE when it is time to end, with @error set unless the supervisor wants that. */
static gboolean
take_frame (Server *self, const SbFrame *frame, GError **error)
{
  SbModule *outline;

  switch (frame->type)
    {
    case SB_FRAME_MODULE:
      g_return_val_if_fail (sb_check_index (frame->number, SB_N_SLOTS), FALSE);
      if ((outline = sb_frame_decode (frame, &sb_module_schema, error)) != NULL)
        sb_module_cache_put (&self->cache, frame->number, outline);
      return outline != NULL;

    case SB_FRAME_TASK:
      sb_task_free (self->task);
      g_free (self->task_key);
      self->task_key = g_strndup (frame->text, frame->text_size);
      self->task = sb_frame_decode (frame, &sb_task_schema, error);
      return self->task != NULL;

    case SB_FRAME_REQUEST:
      return serve (self, frame);

    default:
      g_return_val_if_reached (FALSE);
    }
}

gboolean
sb_fork_server_run (const SbHandler *handlers, guint hash_seed, const char *scratch, GError **error)
{
  g_return_val_if_fail (handlers != NULL && scratch != NULL, FALSE);

  static Server self;
  g_auto (SbInbox) inbox = { 0 };
  GError *failure = NULL;
  SbFrame frame;

  /* This fails unless a supervisor started us, so a worker started by hand never removes a
   * folder. */
  self.shared = mmap (NULL, sizeof (SbShared), PROT_READ | PROT_WRITE, MAP_SHARED, SB_FD_SHARED, 0);
  if (self.shared == MAP_FAILED)
    return fail (error, "mmap");

  self.handlers = handlers;
  self.scratch = scratch;
  for (gboolean going = set_up (&self, hash_seed, &failure); going;)
    if (sb_inbox_next (&inbox, &frame, &failure))
      going = take_frame (&self, &frame, &failure);
    else
      going = failure == NULL && sb_inbox_fill (&inbox, SB_FD_CONTROL) > 0;

  drop_snapshot (&self);
  sb_folder_remove (scratch);
  if (failure != NULL)
    g_propagate_error (error, failure);
  return failure == NULL;
}

#include "python/sb-server.h"

#include <fcntl.h>
#include <glib/gi18n.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

#include "model/sb-check.h"
#include "python/sb-child.h"
#include "python/sb-clock.h"
#include "python/sb-guard.h"
#include "python/sb-shelf.h"
#include "run/sb-folder.h"

typedef struct
{
  const SbHandler *handlers;
  const char *scratch;
  int replies;
  int child_ended; /* a signalfd */
  SbShared *shared;
  SbShelf shelf;
  SbTask *task;
  SbSandbox *sandbox;
  char *sandbox_key;
} Server;

static gboolean
fail (GError **error, const char *step)
{
  g_set_error (error, SB_ERROR, SB_ERROR_WORKER, "%s: %s", step, g_strerror (errno));
  return FALSE;
}

/* A search passes small and round numbers to functions that take descriptors. */
static int
move_out_of_reach (int fd)
{
  struct rlimit limit = { 0 };

  getrlimit (RLIMIT_NOFILE, &limit);

  int moved = fcntl (fd, F_DUPFD_CLOEXEC, (int) (MIN (limit.rlim_cur, 1024) * 0.9156));
  close (fd);
  return moved;
}

/* If memory runs out, the kernel should kill a worker before any program of the user's. */
static void
volunteer_for_oom_kill (void)
{
  int fd = open ("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);

  if (fd >= 0 && write (fd, "1000", 4) < 0)
    g_debug ("Cannot raise the OOM score: %s", g_strerror (errno));
  if (fd >= 0)
    close (fd);
}

static gboolean
set_up (Server *self, guint hash_seed, GError **error)
{
  sigset_t signals;

  closefrom (SB_FD_END);
  close (SB_FD_SHARED);
  self->replies = move_out_of_reach (SB_FD_REPLIES);
  int stack = move_out_of_reach (SB_FD_STACK);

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
  volunteer_for_oom_kill ();
  return sb_python_start (hash_seed, error) && sb_clock_prepare (error)
         && sb_guard_prepare (stack, error);
}

static gboolean
prepare_sandbox (Server *self, const SbSettings *settings, GError **error)
{
  g_autoptr (GString) key = g_string_new (settings->sandbox ? "on" : "off");

  for (guint i = 0; i < settings->allow->len; i++)
    g_string_append_printf (key, "\n%s", (const char *) settings->allow->pdata[i]);
  if (self->sandbox != NULL && g_str_equal (key->str, self->sandbox_key))
    return TRUE;

  g_free (self->sandbox_key);
  g_clear_pointer (&self->sandbox, sb_sandbox_free);
  self->sandbox_key = g_strdup (key->str);
  self->sandbox = sb_sandbox_new (settings, self->scratch, error);
  return self->sandbox != NULL;
}

/* Returns FALSE if the supervisor went away first. The child stays a zombie, so that its number is
 * not reused while the supervisor may still signal it. */
static gboolean
await_child (Server *self, pid_t child, int *status)
{
  struct pollfd fds[] = { { SB_FD_CONTROL, POLLRDHUP }, { self->child_ended, POLLIN } };
  struct signalfd_siginfo news;
  siginfo_t info = { 0 };

  while (info.si_pid == 0 && fds[0].revents == 0)
    if (poll (fds, G_N_ELEMENTS (fds), -1) > 0 && read (self->child_ended, &news, sizeof news) > 0)
      waitid (P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT);

  *status = info.si_code == CLD_EXITED ? info.si_status : -info.si_status;
  if (info.si_pid != 0)
    return TRUE;

  kill (child, SIGKILL);
  waitid (P_PID, child, &info, WEXITED | WNOWAIT);
  return FALSE;
}

/* Each that dies hands its own children to us, so this goes on until there are none. */
static void
end_descendants (pid_t child)
{
  gboolean found = TRUE;

  kill (-child, SIGKILL);
  while (found)
    {
      g_autofree char *list = NULL;
      char *rest;
      pid_t pid;

      found = FALSE;
      if (!g_file_get_contents ("/proc/thread-self/children", &list, NULL, NULL))
        return;
      for (rest = list; (pid = (pid_t) strtol (rest, &rest, 10)) > 0;)
        if (pid != child && kill (pid, SIGKILL) == 0)
          found |= waitpid (pid, NULL, 0) == pid;
    }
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
start_child (Server *self, const SbHandler *handler, const SbFrame *frame, GError **error)
{
  const SbTask *task = self->task;
  SbChild child = {
    .handler = handler,
    .task = task,
    .request = frame,
    .program = self->shelf.slots[task->slot].program,
    .sandbox = self->sandbox,
    .scratch = self->scratch,
    .shared = self->shared,
    .replies = self->replies,
    .parent = getpid (),
  };

  while (waitpid (-1, NULL, WNOHANG) > 0)
    ;

  PyOS_BeforeFork ();
  pid_t pid = fork ();
  if (pid == 0)
    {
      close (SB_FD_CONTROL);
      close (self->child_ended);
      sb_child_run (&child);
    }
  if (pid < 0)
    fail (error, "fork");
  PyOS_AfterFork_Parent ();
  return pid;
}

/* The window shows the source of a module that does not load, however its import ends. */
static void
send_source (const Server *self, const SbModule *module)
{
  g_autoptr (SbModule) blank = sb_module_new ();
  SbModule read = *blank;

  read.source = module->source;
  read.sha256 = module->sha256;
  sb_frame_send (self->replies, SB_FRAME_REPLY, 0, &sb_module_schema, &read);
}

/* Returns FALSE when it is time to end. */
static gboolean
serve (Server *self, const SbFrame *frame)
{
  const SbTask *task = self->task;
  const SbHandler *handler = task != NULL ? find_handler (self, task->kind) : NULL;
  g_autoptr (GError) error = NULL;
  int status = 0;
  pid_t child;

  g_return_val_if_fail (handler != NULL && task->settings != NULL, FALSE);
  g_return_val_if_fail (sb_check_index (task->slot, SB_N_SLOTS), FALSE);
  g_return_val_if_fail (self->shelf.slots[task->slot].module != NULL, FALSE);

  if (handler->kind == &sb_describe_kind)
    send_source (self, self->shelf.slots[task->slot].module);
  if (!sb_shelf_prepare (&self->shelf, task->slot, task->probes, &error)
      || !prepare_sandbox (self, task->settings, &error)
      || (child = start_child (self, handler, frame, &error)) < 0)
    {
      sb_protocol_send_failure (self->replies, error);
      return sb_frame_send (SB_FD_CONTROL, SB_FRAME_EXITED, status, NULL, NULL);
    }

  sb_frame_send (SB_FD_CONTROL, SB_FRAME_STARTED, child, NULL, NULL);
  gboolean is_wanted = await_child (self, child, &status);
  if (self->sandbox->processes)
    end_descendants (child);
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
        sb_shelf_put (&self->shelf, frame->number, outline);
      return outline != NULL;

    case SB_FRAME_TASK:
      sb_task_free (self->task);
      self->task = sb_frame_decode (frame, &sb_task_schema, error);
      return self->task != NULL;

    case SB_FRAME_REQUEST:
      return serve (self, frame);

    default:
      g_return_val_if_reached (FALSE);
    }
}

gboolean
sb_server_run (const SbHandler *handlers, guint hash_seed, const char *scratch, GError **error)
{
  static Server self;
  g_auto (SbInbox) inbox = { 0 };
  GError *failure = NULL;
  SbFrame frame;

  /* Started by anything but a supervisor, it ends here, before it can remove a folder. */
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

  sb_folder_remove (scratch);
  if (failure != NULL)
    g_propagate_error (error, failure);
  return failure == NULL;
}

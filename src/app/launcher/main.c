/* shiftbench-launcher: makes a worker of any interpreter. Its arguments are in
 * protocol/sb-launch.h.
 *
 * The interpreter may have come with a cloned project, so it is confined before it is executed. The
 * launcher stays behind as its keeper, and leaves no process and no scratch folder when it ends. */
#include <errno.h>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include "app/launcher/sb-exec.h"
#include "app/launcher/sb-keeper.h"
#include "app/launcher/sb-origin.h"
#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "sandbox/sb-folder.h"
#include "sandbox/sb-process.h"
#include "sandbox/sb-sandbox.h"
#include "sandbox/sb-seccomp-notify.h"

enum
{
  ARG_HASH_SEED = 1,
  ARG_SCRATCH,
  ARG_INTERPRETER,
  ARG_SANDBOX,
  ARG_ALLOWED,
};

static SbSandbox *
new_sandbox (char **argv, GError **error)
{
  g_autoptr (SbSettings) settings = sb_settings_new ();

  settings->sandbox = !g_str_equal (argv[ARG_SANDBOX], "off");
  for (char **allowed = argv + ARG_ALLOWED; *allowed != NULL; allowed++)
    g_ptr_array_add (settings->allow, g_strdup (*allowed));
  return sb_sandbox_new_outer (settings, argv[ARG_SCRATCH], error);
}

static G_GNUC_NORETURN void
become_interpreter (char **argv, SbSandbox *sandbox, int verdict)
{
  gboolean has_listener = sb_sandbox_needs_listener (sandbox);
  GError *error = NULL;
  sigset_t none;
  int listener;

  sigemptyset (&none);
  sigprocmask (SIG_SETMASK, &none, NULL);
  prctl (PR_SET_PDEATHSIG, (gulong) SIGKILL);
  if (!sb_sandbox_enter (sandbox, 0, NULL, has_listener ? &listener : NULL, &error))
    {
      /* The supervisor takes the first failure that it is sent. */
      sb_protocol_send_failure (SB_FD_REPLIES, error);
      _exit (EXIT_FAILURE);
    }

  if ((!has_listener || sb_seccomp_notify_send (verdict, listener))
      && dup2 (verdict, SB_FD_VERDICT) >= 0 && fcntl (SB_FD_VERDICT, F_SETFD, 0) == 0)
    {
      closefrom (SB_FD_VERDICT + 1);
      sb_exec_interpreter (argv[ARG_INTERPRETER], argv[ARG_HASH_SEED], argv[ARG_SCRATCH]);
    }
  g_printerr ("%s\n", g_strerror (errno));
  _exit (EXIT_FAILURE);
}

static gboolean
launch (char **argv, GError **error)
{
  g_autoptr (SbSandbox) sandbox = new_sandbox (argv, error);
  SbKeeper keeper = { .interpreter = argv[ARG_INTERPRETER], .listener = -1 };
  sigset_t signals;
  int pair[2];

  if (sandbox == NULL)
    return FALSE;
  if (sandbox->confined && sandbox->landlock_abi == 0
      && sb_origin_may_be_project (keeper.interpreter))
    return sb_reason_fail (&(SbReason){ "unconfinable", .name = keeper.interpreter },
                           SB_ERROR_WORKER, error);

  sigemptyset (&signals);
  sigaddset (&signals, SIGCHLD);
  sigprocmask (SIG_BLOCK, &signals, NULL);
  if ((keeper.child_ended = signalfd (-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK)) < 0
      || socketpair (AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair) != 0
      || (keeper.pid = fork ()) < 0)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_WORKER, "%s: %s", argv[0], g_strerror (errno));
      return FALSE;
    }
  if (keeper.pid == 0)
    become_interpreter (argv, sandbox, pair[1]);

  close (pair[1]);
  keeper.verdict = pair[0];
  if (sb_sandbox_needs_listener (sandbox))
    sb_seccomp_notify_receive (pair[0], &keeper.listener);
  return sb_keeper_watch (&keeper, error);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  /* Started by anything but a supervisor, it must neither remove a folder nor kill its group. */
  if (argc < ARG_ALLOWED || getsid (0) != getpid () || fcntl (SB_FD_SHARED, F_GET_SEALS) <= 0)
    {
      g_printerr ("%s\n", "This program is started by shiftbench and shiftbench-cli.");
      return 2;
    }

  closefrom (SB_FD_END);
  signal (SIGPIPE, SIG_IGN);
  prctl (PR_SET_CHILD_SUBREAPER, 1);
  sb_process_volunteer_for_oom_kill ();
  if (!launch (argv, &error))
    sb_protocol_send_failure (SB_FD_REPLIES, error);

  sb_process_end_children (0);
  sb_folder_remove (argv[ARG_SCRATCH]);
  /* For a process that forked faster than we could look. This ends us too. */
  kill (0, SIGKILL);
  return EXIT_FAILURE;
}

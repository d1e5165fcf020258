#include "sandbox/sb-seccomp-notify.h"

#include <errno.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sandbox/sb-process.h"

typedef struct
{
  char byte;
  struct iovec data;
  _Alignas(struct cmsghdr) char control[CMSG_SPACE (sizeof (int))];
  struct msghdr header;
} Message;

static void
message_init (Message *self)
{
  *self = (Message){
    .data = { &self->byte, 1 },
    .header = { .msg_iov = &self->data,
                .msg_iovlen = 1,
                .msg_control = self->control,
                .msg_controllen = sizeof self->control },
  };
}

gboolean
sb_seccomp_notify_send (int socket, int listener)
{
  g_return_val_if_fail (socket >= 0, FALSE);

  Message message;

  message_init (&message);

  struct cmsghdr *rights = CMSG_FIRSTHDR (&message.header);
  rights->cmsg_level = SOL_SOCKET;
  rights->cmsg_type = SCM_RIGHTS;
  rights->cmsg_len = CMSG_LEN (sizeof listener);
  memcpy (CMSG_DATA (rights), &listener, sizeof listener);
  if (listener < 0)
    message.header.msg_controllen = 0;

  gboolean sent = TEMP_FAILURE_RETRY (sendmsg (socket, &message.header, MSG_NOSIGNAL)) == 1;
  if (listener >= 0)
    close (listener);
  return sent;
}

gboolean
sb_seccomp_notify_receive (int socket, int *listener)
{
  g_return_val_if_fail (socket >= 0 && listener != NULL, FALSE);

  Message message;

  *listener = -1;
  message_init (&message);
  if (TEMP_FAILURE_RETRY (recvmsg (socket, &message.header, MSG_CMSG_CLOEXEC)) != 1)
    return FALSE;
  if (CMSG_FIRSTHDR (&message.header) != NULL)
    memcpy (listener, CMSG_DATA (CMSG_FIRSTHDR (&message.header)), sizeof *listener);
  return TRUE;
}

/* The target is the first argument. That is in a register and not in memory, so the process cannot
 * change it after this check. */
static gboolean
is_aimed_at_itself (const struct seccomp_notif *call)
{
  g_autofree char *path = g_strdup_printf ("/proc/%d/task/%u", (int) call->data.args[0], call->pid);

  return access (path, F_OK) == 0;
}

static gboolean
respond (int listener, const struct seccomp_notif *call, gboolean allowed, int refusal)
{
  struct seccomp_notif_resp answer = {
    .id = call->id,
    .error = allowed ? 0 : -refusal,
    .flags = allowed ? SECCOMP_USER_NOTIF_FLAG_CONTINUE : 0,
  };

  return ioctl (listener, SECCOMP_IOCTL_NOTIF_SEND, &answer) == 0;
}

void
sb_seccomp_notify_answer (int listener, gboolean *may_fork)
{
  g_return_if_fail (may_fork != NULL);
  g_return_if_fail (listener >= 0);

  struct seccomp_notif call = { 0 };

  if (ioctl (listener, SECCOMP_IOCTL_NOTIF_RECV, &call) != 0)
    return;

  gboolean forks = call.data.nr == SYS_clone;
  if (respond (listener, &call, forks ? *may_fork : is_aimed_at_itself (&call), EPERM) && forks)
    *may_fork = FALSE;
}

static gint64
count_filters (pid_t pid)
{
  static const char key[] = "\nSeccomp_filters:";
  g_autofree char *path = g_strdup_printf ("/proc/%d/status", pid);
  g_autofree char *text = NULL;
  const char *line = g_file_get_contents (path, &text, NULL, NULL) ? strstr (text, key) : NULL;

  return line != NULL ? g_ascii_strtoll (line + strlen (key), NULL, 10) : 0;
}

/* The interpreter has one filter more than we have, and each of its children has added another. */
static gboolean
is_in_inner_sandbox (pid_t pid)
{
  return count_filters (pid) > count_filters (getpid ()) + 1;
}

static void
answer_interpreter_signal (int listener, const struct seccomp_notif *call, pid_t *forker)
{
  /* A negative number is the group that the process of that number leads. This refuses 0 and -1,
   * which mean the caller's group, where we are too, and all processes. */
  gint64 target = ABS ((gint64) (gint32) call->data.args[0]);
  pid_t pid = (pid_t) MIN (target, G_MAXINT32);
  gboolean is_gone = pid > 1 && sb_process_get_parent (pid) == 0;

  if (call->data.nr == SYS_kill && call->data.args[1] == 0)
    *forker = pid;
  respond (listener, call, sb_process_descends_from (pid, getpid ()), is_gone ? ESRCH : EPERM);
}

void
sb_seccomp_notify_answer_outer (int listener, pid_t *forker)
{
  struct seccomp_notif call = { 0 };

  if (ioctl (listener, SECCOMP_IOCTL_NOTIF_RECV, &call) != 0)
    return;

  pid_t caller = (pid_t) call.pid;
  gboolean is_inner = is_in_inner_sandbox (caller);

  if (call.data.nr == SYS_clone)
    {
      if (respond (listener, &call, !is_inner || caller == *forker, EPERM) && caller == *forker)
        *forker = 0;
    }
  else if (is_inner)
    respond (listener, &call, is_aimed_at_itself (&call), EPERM);
  else
    answer_interpreter_signal (listener, &call, forker);
}

/* The null signal does nothing, but it passes through the listener before it returns. */
void
sb_seccomp_notify_permit_fork (pid_t snapshot)
{
  kill (snapshot, 0);
}

#include "python/sb-snapshot.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "protocol/sb-protocol.h"
#include "sandbox/sb-process.h"
#include "sandbox/sb-seccomp-notify.h"

/* A snapshot sends only a few short frames, so more than this means that it is broken. */
#define MAX_INBOX_SIZE 4096

struct _SbSnapshot
{
  pid_t pid;
  int socket;
  int listener; /* -1 if it is the launcher's */
  gboolean imported;
  gboolean broken;
  SbInbox inbox;
};

/* One job. */
typedef struct
{
  GByteArray *order;
  gsize sent;
  gboolean may_fork;
  pid_t copy;
  gboolean exited;
  int status;
} Round;

SbSnapshot *
sb_snapshot_new (pid_t pid, int socket)
{
  g_return_val_if_fail (pid > 0 && socket >= 0, NULL);

  SbSnapshot *self = g_new0 (SbSnapshot, 1);

  self->pid = pid;
  self->socket = socket;
  if (!sb_seccomp_notify_receive (socket, &self->listener))
    g_clear_pointer (&self, sb_snapshot_free);
  return self;
}

void
sb_snapshot_close (SbSnapshot *self)
{
  g_return_if_fail (self != NULL);

  close (self->socket);
  if (self->listener >= 0)
    close (self->listener);
}

void
sb_snapshot_free (SbSnapshot *self)
{
  g_return_if_fail (self != NULL);

  kill (self->pid, SIGKILL);
  waitpid (self->pid, NULL, 0);
  sb_snapshot_close (self);
  sb_inbox_clear (&self->inbox);
  g_free (self);
}

gboolean
sb_snapshot_is_alive (const SbSnapshot *self)
{
  g_return_val_if_fail (self != NULL, FALSE);

  struct pollfd socket = { self->socket, POLLIN };

  return !self->broken && poll (&socket, 1, 0) == 0;
}

/* Whether @pid is a child of the snapshot. The supervisor will signal it, so the snapshot must not
 * be able to name any other process. */
static gboolean
is_copy (const SbSnapshot *self, pid_t pid)
{
  return sb_process_get_parent (pid) == self->pid;
}

static void
take_frame (SbSnapshot *self, Round *round, const SbFrame *frame)
{
  if (frame->type == SB_FRAME_IMPORTED && !self->imported)
    self->imported = round->may_fork = TRUE;
  else if (frame->type == SB_FRAME_STARTED && round->copy == 0 && is_copy (self, frame->number))
    {
      round->copy = frame->number;
      sb_frame_send (SB_FD_CONTROL, SB_FRAME_STARTED, round->copy, NULL, NULL);
    }
  else if (frame->type == SB_FRAME_EXITED && round->copy != 0)
    {
      round->exited = TRUE;
      round->status = CLAMP (frame->number, -NSIG, 255);
    }
  else
    self->broken = TRUE;
}

static void
read_frames (SbSnapshot *self, Round *round)
{
  g_autoptr (GError) error = NULL;
  SbFrame frame;

  self->broken |=
      sb_inbox_fill (&self->inbox, self->socket) <= 0 || self->inbox.bytes->len > MAX_INBOX_SIZE;
  while (!self->broken && sb_inbox_next (&self->inbox, &frame, &error))
    take_frame (self, round, &frame);
  self->broken |= error != NULL;
}

static void
write_order (SbSnapshot *self, Round *round)
{
  if (self->listener < 0 && round->sent == 0)
    sb_seccomp_notify_permit_fork (self->pid);

  gssize count = send (self->socket, round->order->data + round->sent,
                       round->order->len - round->sent, MSG_NOSIGNAL | MSG_DONTWAIT);

  if (count > 0)
    round->sent += count;
  else
    self->broken |= errno != EAGAIN && errno != EINTR;
}

/* Returns FALSE if the supervisor has gone. */
static gboolean
turn (SbSnapshot *self, Round *round)
{
  gboolean has_order = self->imported && round->sent < round->order->len;
  struct pollfd fds[] = {
    { SB_FD_CONTROL, POLLRDHUP },
    { self->socket, POLLIN | (has_order ? POLLOUT : 0) },
    { self->listener, POLLIN },
  };

  if (poll (fds, G_N_ELEMENTS (fds), -1) <= 0)
    return TRUE;
  if (fds[1].revents & POLLOUT)
    write_order (self, round);
  if (fds[1].revents & ~POLLOUT)
    read_frames (self, round);
  if (fds[2].revents & POLLIN)
    sb_seccomp_notify_answer (self->listener, &round->may_fork);
  return fds[0].revents == 0;
}

gboolean
sb_snapshot_serve (SbSnapshot *self, const SbFrame *request, int *status)
{
  g_return_val_if_fail (self != NULL && request != NULL && status != NULL, FALSE);

  g_autoptr (GByteArray) order = g_byte_array_new ();
  Round round = { .order = order, .may_fork = self->imported };
  gboolean is_wanted = TRUE;

  /* Until there is a copy, the snapshot is what may hang. */
  sb_frame_send (SB_FD_CONTROL, SB_FRAME_STARTED, self->pid, NULL, NULL);
  sb_frame_append_copy (order, request);
  while (is_wanted && !round.exited && !self->broken)
    is_wanted = turn (self, &round);

  if (round.copy != 0)
    kill (round.copy, SIGKILL);
  if (!round.exited)
    {
      self->broken = TRUE;
      kill (self->pid, SIGKILL);
      round.status = sb_protocol_await_exit (self->pid);
      /* The copy is ours now, and must not outlast the request. */
      if (round.copy != 0)
        sb_protocol_await_exit (round.copy);
    }
  *status = round.status;
  return is_wanted;
}

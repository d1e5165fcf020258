#include "sandbox/sb-broker.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

/* Each request brings a socket for its answer, so that no thread can get another's. */
enum
{
  FILE_FD,
  ANSWER_FD,
  N_FDS,
};

typedef struct
{
  SbRetouch change;
  struct iovec data;
  _Alignas(struct cmsghdr) char control[CMSG_SPACE (N_FDS * sizeof (int))];
  struct msghdr header;
} Message;

static void
message_init (Message *self)
{
  *self = (Message){
    .data = { &self->change, sizeof self->change },
    .header = { .msg_iov = &self->data,
                .msg_iovlen = 1,
                .msg_control = self->control,
                .msg_controllen = sizeof self->control },
  };
}

int
sb_broker_ask (int socket, int file, const SbRetouch *change)
{
  Message message;
  int pair[2], answer;

  if (socketpair (AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair) != 0)
    return errno;
  message_init (&message);
  message.change = *change;

  const int fds[N_FDS] = { [FILE_FD] = file, [ANSWER_FD] = pair[1] };
  struct cmsghdr *rights = CMSG_FIRSTHDR (&message.header);
  rights->cmsg_level = SOL_SOCKET;
  rights->cmsg_type = SCM_RIGHTS;
  rights->cmsg_len = CMSG_LEN (sizeof fds);
  memcpy (CMSG_DATA (rights), fds, sizeof fds);

  gboolean sent = TEMP_FAILURE_RETRY (sendmsg (socket, &message.header, MSG_NOSIGNAL)) > 0;
  close (pair[1]);
  if (!sent || TEMP_FAILURE_RETRY (recv (pair[0], &answer, sizeof answer, 0)) != sizeof answer)
    answer = SB_BROKER_REFUSAL;
  close (pair[0]);
  return answer;
}

/* A file with a second name could have that one elsewhere. So could a file that has lost the name
 * by which it was opened, unless it has none left. */
static gboolean
has_no_other_name (const char *path, const struct stat *file)
{
  struct stat named;

  return S_ISDIR (file->st_mode) || file->st_nlink == 0
         || (lstat (path, &named) == 0 && named.st_dev == file->st_dev
             && named.st_ino == file->st_ino && named.st_nlink == 1);
}

static int
retouch (int file, const SbRetouch *change, const char *scratch)
{
  g_autofree char *handle = g_strdup_printf ("/proc/self/fd/%d", file);
  g_autofree char *path = g_file_read_link (handle, NULL);
  const char *rest =
      path != NULL && g_str_has_prefix (path, scratch) ? path + strlen (scratch) : NULL;
  mode_t mode = change->mode & ALLPERMS;
  struct stat status;

  if (rest == NULL || (*rest != '/' && *rest != '\0') || fstat (file, &status) != 0
      || !has_no_other_name (path, &status))
    return SB_BROKER_REFUSAL;

  switch (change->kind)
    {
    case SB_RETOUCH_NOTHING:
      return 0;

    /* The scratch folder's own mode is what keeps other users out. */
    case SB_RETOUCH_MODE:
      if (S_ISLNK (status.st_mode))
        return EOPNOTSUPP;
      if ((*rest == '\0' && mode != (status.st_mode & ALLPERMS))
          || (!S_ISDIR (status.st_mode) && (mode & (S_ISUID | S_ISGID))))
        return SB_BROKER_REFUSAL;
      return chmod (handle, mode) == 0 ? 0 : errno;

    case SB_RETOUCH_TIMES:
      if (S_ISLNK (status.st_mode))
        return utimensat (file, "", change->times, AT_EMPTY_PATH) == 0 ? 0 : errno;
      return utimensat (AT_FDCWD, handle, change->times, 0) == 0 ? 0 : errno;

    default:
      return SB_BROKER_REFUSAL;
    }
}

void
sb_broker_answer (int socket, const char *scratch)
{
  g_return_if_fail (socket >= 0 && scratch != NULL);

  Message message;
  int fds[N_FDS];

  message_init (&message);

  gssize size = recvmsg (socket, &message.header, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  const struct cmsghdr *rights = size >= 0 ? CMSG_FIRSTHDR (&message.header) : NULL;

  if (rights == NULL || rights->cmsg_level != SOL_SOCKET || rights->cmsg_type != SCM_RIGHTS)
    return;

  /* The kernel has closed those for which there was no room. */
  gsize count = MIN ((rights->cmsg_len - CMSG_LEN (0)) / sizeof (int), N_FDS);

  memcpy (fds, CMSG_DATA (rights), count * sizeof (int));
  if (count == N_FDS && size == sizeof message.change)
    {
      int answer = retouch (fds[FILE_FD], &message.change, scratch);

      send (fds[ANSWER_FD], &answer, sizeof answer, MSG_DONTWAIT | MSG_NOSIGNAL);
    }
  for (gsize i = 0; i < count; i++)
    close (fds[i]);
}

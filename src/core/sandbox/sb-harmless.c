#include "sandbox/sb-harmless.h"

#include <errno.h>
#include <fcntl.h>
#include <seccomp.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "sandbox/sb-broker.h"

#define N(name) SCMP_SYS (name)
#define NONE (-1)
#define SHARED_MEMORY "/dev/shm/"

typedef enum
{
  MODE,
  TIMES,
  OWNER,
  ATTRIBUTE,
} Aspect;

/* The numbers are positions among the arguments. */
typedef struct
{
  int call;
  Aspect aspect;
  int descriptor; /* of the file, or of the folder that the path is relative to */
  int path;
  int value;
  int flags;
  gboolean is_for_link;
} Shape;

static const Shape shapes[] = {
  { N (chmod), MODE, NONE, 0, 1, NONE },
  { N (fchmod), MODE, 0, NONE, 1, NONE },
  { N (fchmodat), MODE, 0, 1, 2, NONE },
  { N (utimensat), TIMES, 0, 1, 2, 3 },
  { N (chown), OWNER, NONE, 0, 1, NONE },
  { N (lchown), OWNER, NONE, 0, 1, NONE, TRUE },
  { N (fchown), OWNER, 0, NONE, 1, NONE },
  { N (fchownat), OWNER, 0, 1, 2, 4 },
  { N (setxattr), ATTRIBUTE, NONE, 0, 1, NONE },
  { N (lsetxattr), ATTRIBUTE, NONE, 0, 1, NONE, TRUE },
  { N (fsetxattr), ATTRIBUTE, 0, NONE, 1, NONE },
};

static int
open_subject (const Shape *shape, const long *arguments)
{
  int descriptor = shape->descriptor != NONE ? (int) arguments[shape->descriptor] : AT_FDCWD;
  const char *path = shape->path != NONE ? GSIZE_TO_POINTER (arguments[shape->path]) : NULL;
  gboolean is_for_link =
      shape->is_for_link
      || (shape->flags != NONE && (arguments[shape->flags] & AT_SYMLINK_NOFOLLOW));

  if (path == NULL)
    return fcntl (descriptor, F_DUPFD_CLOEXEC, 0);
  return openat (descriptor, path, O_PATH | O_CLOEXEC | (is_for_link ? O_NOFOLLOW : 0));
}

static gboolean
keeps_id (long wanted, guint32 present)
{
  return (guint32) wanted == present || (guint32) wanted == G_MAXUINT32;
}

/* What follows then depends on whether root runs the test. */
static gboolean
locks_owner_out (const struct stat *status, mode_t mode)
{
  mode_t needed = S_IRUSR | (S_ISDIR (status->st_mode) ? S_IXUSR : 0);

  return (mode & needed) != needed;
}

/* Returns an errno. @value leads to the arguments that say what the file is to get. */
static int
retouch_file (int broker, int file, Aspect aspect, const long *value, SbTrapFunc trap)
{
  SbRetouch change = { .times = { { .tv_nsec = UTIME_NOW }, { .tv_nsec = UTIME_NOW } } };
  struct stat status;
  int code;

  if (fstat (file, &status) != 0)
    return errno;
  switch (aspect)
    {
    case MODE:
      change.kind = SB_RETOUCH_MODE;
      change.mode = (guint32) *value;
      code = sb_broker_ask (broker, file, &change);
      if (code == 0 && locks_owner_out (&status, change.mode))
        trap (NULL, SB_ACCIDENT_NONE);
      return code;

    case TIMES:
      change.kind = SB_RETOUCH_TIMES;
      if (*value != 0)
        memcpy (change.times, GSIZE_TO_POINTER (*value), sizeof change.times);
      return sb_broker_ask (broker, file, &change);

    case OWNER:
      return keeps_id (value[0], status.st_uid) && keeps_id (value[1], status.st_gid)
                 ? sb_broker_ask (broker, file, &change)
                 : SB_BROKER_REFUSAL;

    /* shutil.copy2() tries to copy the system's labels, and does without. */
    default:
      if (*value == 0 || g_str_has_prefix ((const char *) GSIZE_TO_POINTER (*value), "user."))
        return SB_BROKER_REFUSAL;
      return sb_broker_ask (broker, file, &change) ?: EOPNOTSUPP;
    }
}

gboolean
sb_harmless_retouch (const SbSandbox *sandbox, const SbSyscall *call, SbTrapFunc trap, long *result)
{
  const Shape *shape = shapes;

  while (shape < shapes + G_N_ELEMENTS (shapes) && shape->call != call->number)
    shape++;
  if (shape == shapes + G_N_ELEMENTS (shapes) || sandbox->broker < 0)
    return FALSE;

  /* If the file cannot be reached, the call itself would fail in the same way. */
  int file = open_subject (shape, call->arguments);
  int code = file < 0 ? errno
                      : retouch_file (sandbox->broker, file, shape->aspect,
                                      call->arguments + shape->value, trap);

  if (file >= 0)
    close (file);
  if (sb_accident_from_errno (code) != SB_ACCIDENT_NONE)
    trap (NULL, sb_accident_from_errno (code));
  sb_sandbox_touched = TRUE;
  *result = -code;
  return code != SB_BROKER_REFUSAL;
}

static gboolean
is_name_service (const struct sockaddr_un *address, gsize size)
{
  static const char *const places[] = { "/var/run/nscd/", "/run/nscd/", "/run/systemd/userdb/",
                                        "/var/lib/sss/pipes/", "/var/run/nslcd/" };
  gsize start = G_STRUCT_OFFSET (struct sockaddr_un, sun_path);

  for (gsize i = 0; address != NULL && i < G_N_ELEMENTS (places); i++)
    if (size >= start + strlen (places[i]) && address->sun_family == AF_UNIX
        && memcmp (address->sun_path, places[i], strlen (places[i])) == 0)
      return TRUE;
  return FALSE;
}

gboolean
sb_harmless_look_up (const SbSyscall *call, long *result)
{
  const long *arguments = call->arguments;
  int type = (int) arguments[1], pair[2];

  if (call->number == N (connect)
      && is_name_service (GSIZE_TO_POINTER (arguments[1]), (socklen_t) arguments[2]))
    {
      *result = -ENOENT;
      return TRUE;
    }

  /* Until it connects, nothing says what a socket is for. So it gets one that leads nowhere, unless
   * it has the flags with which Python asks. */
  if (call->number != N (socket) || (int) arguments[0] != AF_UNIX
      || (type & ~(SOCK_CLOEXEC | SOCK_NONBLOCK)) != SOCK_STREAM
      || type == (SOCK_STREAM | SOCK_CLOEXEC) || socketpair (AF_UNIX, type, 0, pair) != 0)
    return FALSE;
  close (pair[1]);
  *result = pair[0];
  return TRUE;
}

gboolean
sb_harmless_is_shared_memory (const char *path)
{
  if (!g_str_has_prefix (path, SHARED_MEMORY))
    return FALSE;

  const char *name = path + strlen (SHARED_MEMORY);
  return strchr (name, '/') == NULL
         && (g_str_has_prefix (name, "sem.") || g_str_has_prefix (name, "pym-")
             || g_str_has_prefix (name, "psm_"));
}

gboolean
sb_harmless_move_shared_memory (const SbSandbox *sandbox, const char *path, char moved[PATH_MAX])
{
  /* The kernel says whether the path can be read at all. */
  if (path == NULL || (access (path, F_OK) != 0 && errno != ENOENT)
      || !sb_harmless_is_shared_memory (path))
    return FALSE;

  g_strlcpy (moved, sandbox->writable->pdata[0], PATH_MAX);
  g_strlcat (moved, "/.shm-", PATH_MAX);
  return g_strlcat (moved, path + strlen (SHARED_MEMORY), PATH_MAX) < PATH_MAX;
}

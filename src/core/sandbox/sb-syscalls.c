#include "sandbox/sb-syscalls.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <seccomp.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <ucontext.h>
#include <unistd.h>

#include "sandbox/sb-harmless.h"

#if defined(__x86_64__)
#define CAN_TRAP TRUE
#define RESULT(context) ((context)->uc_mcontext.gregs[REG_RAX])
#define ARGUMENT(context, i) \
  ((context)->uc_mcontext.gregs[( \
      (const int[]){ REG_RDI, REG_RSI, REG_RDX, REG_R10, REG_R8, REG_R9 })[i]])
#elif defined(__aarch64__)
#define CAN_TRAP TRUE
#define RESULT(context) ((context)->uc_mcontext.regs[0])
#define ARGUMENT(context, i) ((context)->uc_mcontext.regs[i])
#else
#define CAN_TRAP FALSE
#endif

/* The filter is compiled once for all children; each puts its own process ID in place of this. */
#define OWN_PID 0x7e57ab1e

/* Landlock refuses silently. So a call that changes files is trapped, and made again by the handler
 * with this in its unused sixth argument, to see how it fares. It is no secret: Landlock decides.
 * Without Landlock the handler checks the paths first, which stops mistakes but not attacks. */
#define SECOND_TRY 0x5b5b7a11

/* Newer than the oldest headers that we build with. */
#define CALL_FCHMODAT2 452
#define PRCTL_SET_VMA 0x53564d41

#define N(name) SCMP_SYS (name)
#define END __NR_SCMP_ERROR

/* clang-format off */
static const int harmless[] = {
  N (read), N (readv), N (pread64), N (preadv), N (preadv2), N (write), N (writev), N (pwrite64),
  N (pwritev), N (pwritev2), N (lseek), N (_llseek), N (close), N (close_range), N (dup), N (dup2),
  N (dup3), N (pipe), N (pipe2), N (sendfile), N (sendfile64), N (copy_file_range), N (splice),
  N (fsync), N (fdatasync), N (fadvise64), N (flock), N (ftruncate), N (ftruncate64),
  N (stat), N (fstat), N (lstat), N (newfstatat), N (statx), N (stat64), N (fstat64), N (lstat64),
  N (fstatat64), N (statfs), N (fstatfs), N (access), N (faccessat), N (faccessat2), N (readlink),
  N (readlinkat), N (getdents), N (getdents64), N (getcwd), N (chdir), N (fchdir), N (umask),
  N (getxattr), N (lgetxattr), N (fgetxattr), N (listxattr), N (llistxattr), N (flistxattr),
  N (brk), N (mmap), N (mmap2), N (munmap), N (mremap), N (mprotect), N (madvise), N (msync),
  N (mincore), N (mlock), N (munlock), N (membarrier), N (memfd_create), N (get_mempolicy),
  N (futex), N (futex_time64), N (set_robust_list), N (set_tid_address), N (rseq), N (arch_prctl),
  N (sched_yield), N (sched_getaffinity), N (sched_getparam), N (sched_getscheduler),
  N (sched_get_priority_max), N (sched_get_priority_min), N (getpriority), N (getcpu),
  N (rt_sigaction), N (rt_sigreturn), N (sigreturn), N (rt_sigpending),
  N (rt_sigsuspend), N (rt_sigtimedwait), N (sigaltstack), N (signalfd4), N (restart_syscall),
  N (pause), N (alarm), N (getitimer), N (setitimer), N (timer_create), N (timer_settime),
  N (timer_gettime), N (timer_delete), N (timerfd_create), N (timerfd_settime), N (timerfd_gettime),
  N (clock_gettime), N (clock_gettime64), N (clock_getres), N (clock_nanosleep),
  N (clock_nanosleep_time64), N (nanosleep), N (gettimeofday), N (time), N (times),
  N (poll), N (ppoll), N (select), N (_newselect), N (pselect6), N (epoll_create),
  N (epoll_create1), N (epoll_ctl), N (epoll_wait), N (epoll_pwait), N (epoll_pwait2), N (eventfd),
  N (eventfd2), N (inotify_init1), N (inotify_add_watch), N (inotify_rm_watch),
  N (recvfrom), N (recvmsg), N (recvmmsg), N (sendto), N (sendmsg), N (sendmmsg), N (shutdown),
  N (getsockname), N (getpeername), N (getsockopt), N (setsockopt),
  N (getpid), N (gettid), N (getppid), N (getpgrp), N (getpgid), N (getsid), N (getuid),
  N (geteuid), N (getgid), N (getegid), N (getuid32), N (geteuid32), N (getgid32), N (getegid32),
  N (getresuid), N (getresgid), N (getgroups), N (capget), N (getrlimit), N (ugetrlimit),
  N (getrusage), N (uname), N (sysinfo), N (getrandom), N (wait4), N (waitid), N (exit),
  N (exit_group), END,
};

static const int networking[] = {
  N (socket), N (connect), N (bind), N (listen), N (accept), N (accept4), END,
};

static const int spawning[] = { N (fork), N (vfork), N (execve), N (execveat), END };

/* Their first argument is a process. */
static const int signaling[] = {
  N (kill), N (tkill), N (tgkill), N (rt_sigqueueinfo), N (rt_tgsigqueueinfo), END,
};

static const int meddling[] = {
  N (ptrace), N (process_vm_readv), N (process_vm_writev), N (pidfd_send_signal), N (pidfd_getfd),
  N (setpriority), END,
};

/* Landlock does not govern these: see sb-broker.h. */
static const int retouching[] = {
  N (chmod), N (fchmod), N (fchmodat), N (chown), N (fchown), N (lchown), N (fchownat), N (utime),
  N (utimes), N (futimesat), N (utimensat), N (setxattr), N (lsetxattr), N (fsetxattr),
  N (removexattr), N (lremovexattr), N (fremovexattr), END,
};

static const int changing[] = {
  N (creat), N (mkdir), N (mkdirat), N (rmdir), N (unlink), N (unlinkat), N (rename), N (renameat),
  N (renameat2), N (link), N (linkat), N (symlink), N (symlinkat), N (mknod), N (mknodat), END,
};

/* No search should be able to do these, and no exported test should. */
static const int administering[] = {
  N (mount), N (umount2), N (chroot), N (pivot_root), N (unshare), N (setns), N (reboot),
  N (swapon), N (swapoff), N (sethostname), N (setdomainname), N (settimeofday), N (clock_settime),
  N (setuid), N (setgid), N (setreuid), N (setregid), N (setresuid), N (setresgid), N (setgroups),
  N (init_module), N (finit_module), N (delete_module), N (shmget), N (shmat), N (shmctl),
  N (semget), N (semctl), N (msgget), N (msgctl), N (mq_open), N (mq_unlink), END,
};

/* Libraries try these and manage without, so that their failure spoils no call. */
static const int optional[] = {
  N (openat2), CALL_FCHMODAT2, N (pidfd_open), N (mbind), N (set_mempolicy),
  N (sched_setaffinity), N (pkey_alloc), N (readahead), N (sync_file_range), END,
};

static const int ioctls[] = {
  TCGETS, TIOCGWINSZ, TIOCGPGRP, FIONREAD, FIONBIO, FIOCLEX, FIONCLEX, END,
};

/* Not F_SETOWN, which would have the kernel signal another process. */
static const int fcntls[] = {
  F_DUPFD, F_DUPFD_CLOEXEC, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_SETLK, F_SETLKW,
  F_OFD_GETLK, F_OFD_SETLK, F_OFD_SETLKW, F_GETPIPE_SZ, F_SETPIPE_SZ, END,
};

/* Not PR_SET_PDEATHSIG, which would let the process outlive its worker. */
static const int prctls[] = { PR_SET_NAME, PR_GET_NAME, PR_CAPBSET_READ, PRCTL_SET_VMA, END };
/* clang-format on */

typedef struct
{
  scmp_filter_ctx context;
  guint32 otherwise; /* the action for a call that has no rule */
  guint32 forbid;
  gboolean watches_files;
  gboolean notifying;
  guint32 notify; /* the action that leaves a call to the listener */
  int status;
} Builder;

static SbTrapFunc trap_func;
static const SbSandbox *installed;

static void
add (Builder *self, guint32 action, int call, guint count, const struct scmp_arg_cmp *conditions)
{
  /* A negative number is a call that this architecture does not have. A rule that repeats the
   * default is an error to libseccomp. */
  if (call >= 0 && action != self->otherwise && self->status == 0)
    self->status = seccomp_rule_add_array (self->context, action, call, count, conditions);
}

static void
add_if (Builder *self, guint32 action, int call, struct scmp_arg_cmp condition)
{
  add (self, action, call, 1, &condition);
}

static void
add_all (Builder *self, guint32 action, const int *calls)
{
  for (; *calls != END; calls++)
    add (self, action, *calls, 0, NULL);
}

static void
allow_values (Builder *self, int call, guint argument, const int *values)
{
  for (; *values != END; values++)
    add_if (self, SCMP_ACT_ALLOW, call, SCMP_CMP (argument, SCMP_CMP_EQ, (guint) *values));
}

/* Traps @call, so that the SIGSYS handler makes it and sees the result, if there is a handler. */
static void
add_watched (Builder *self, int call)
{
  if (!self->watches_files)
    {
      add (self, SCMP_ACT_ALLOW, call, 0, NULL);
      return;
    }
  add_if (self, SCMP_ACT_ALLOW, call, SCMP_A5 (SCMP_CMP_EQ, SECOND_TRY));
  add_if (self, SCMP_ACT_TRAP, call, SCMP_A5 (SCMP_CMP_NE, SECOND_TRY));
}

static void
add_open (Builder *self, int call, guint argument, gboolean truncation_is_governed)
{
  static const int bits[] = { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC };
  const int mask = O_WRONLY | O_RDWR | O_CREAT | O_TRUNC;

  for (guint subset = 0; subset < 1 << G_N_ELEMENTS (bits); subset++)
    {
      int flags = 0;

      for (gsize i = 0; i < G_N_ELEMENTS (bits); i++)
        flags |= subset >> i & 1 ? bits[i] : 0;

      struct scmp_arg_cmp conditions[] = { SCMP_CMP (argument, SCMP_CMP_MASKED_EQ, mask, flags),
                                           SCMP_A5 (SCMP_CMP_EQ, SECOND_TRY) };
      gboolean writes = (flags & O_ACCMODE) == O_WRONLY || (flags & O_ACCMODE) == O_RDWR;

      if ((flags & O_TRUNC) && !writes && !truncation_is_governed)
        add (self, self->forbid, call, 1, conditions);
      else if (flags == 0 || !self->watches_files)
        add (self, SCMP_ACT_ALLOW, call, 1, conditions);
      else
        {
          add (self, SCMP_ACT_ALLOW, call, 2, conditions);
          conditions[1].op = SCMP_CMP_NE;
          add (self, SCMP_ACT_TRAP, call, 2, conditions);
        }
    }
}

static void
add_file_rules (Builder *self, const SbSandbox *sandbox)
{
  gboolean truncation_is_governed = sandbox->landlock_abi >= 3;

  /* It could fill a disk between two looks of the watchdog. The C library then writes instead. */
  add (self, SCMP_ACT_ERRNO (EOPNOTSUPP), N (fallocate), 0, NULL);
  add_all (self, self->forbid, retouching);
  for (const int *call = changing; *call != END; call++)
    add_watched (self, *call);
  add_open (self, N (open), 1, truncation_is_governed);
  add_open (self, N (openat), 2, truncation_is_governed);
  if (truncation_is_governed)
    add_watched (self, N (truncate));
  else
    add (self, self->forbid, N (truncate), 0, NULL);

  allow_values (self, N (ioctl), 1, ioctls);
  allow_values (self, N (fcntl), 1, fcntls);
  allow_values (self, N (fcntl64), 1, fcntls);
}

static void
add_network_rules (Builder *self, const SbSandbox *sandbox)
{
  add_all (self, sandbox->network ? SCMP_ACT_ALLOW : self->forbid, networking);

  /* One of a pair of datagram sockets could still send to any address. */
  add_if (self, SCMP_ACT_ALLOW, N (socketpair), SCMP_A1 (SCMP_CMP_MASKED_EQ, 0xf, SOCK_STREAM));
  add_if (self, SCMP_ACT_ALLOW, N (socketpair), SCMP_A1 (SCMP_CMP_MASKED_EQ, 0xf, SOCK_SEQPACKET));
  add_if (self, sandbox->network ? SCMP_ACT_ALLOW : self->forbid, N (socketpair),
          SCMP_A1 (SCMP_CMP_MASKED_EQ, 0xf, SOCK_DGRAM));
}

static void
add_signal_rules (Builder *self, const SbSandbox *sandbox)
{
  if (self->notifying)
    add_all (self, self->notify, signaling);
  /* From ABI 6, Landlock keeps signals within the sandbox. Before that an outer sandbox has a
   * listener, or else there is no Landlock at all, and only its children's filters hold. */
  else if (sandbox->outer || (sandbox->processes && sandbox->landlock_abi >= 6))
    add_all (self, SCMP_ACT_ALLOW, signaling);
  else
    for (const int *call = signaling; *call != END; call++)
      {
        add_if (self, SCMP_ACT_ALLOW, *call, SCMP_A0 (SCMP_CMP_EQ, OWN_PID));
        add_if (self, self->forbid, *call, SCMP_A0 (SCMP_CMP_NE, OWN_PID));
      }
}

/* The flags of clone3 lie in memory, where no filter can see them. It is left to fail as unknown,
 * and the C library then uses clone. */
static void
add_process_rules (Builder *self, const SbSandbox *sandbox)
{
  guint32 spawn = sandbox->processes || sandbox->outer ? SCMP_ACT_ALLOW : self->forbid;
  const guint64 kind = CLONE_THREAD | CLONE_NEWUSER;

  add (self, SCMP_ACT_ERRNO (ENOSYS), N (clone3), 0, NULL);
  add_all (self, spawn, spawning);
  add_if (self, SCMP_ACT_ALLOW, N (clone), SCMP_A0 (SCMP_CMP_MASKED_EQ, kind, CLONE_THREAD));
  add_if (self, self->notifying && !sandbox->processes ? self->notify : spawn, N (clone),
          SCMP_A0 (SCMP_CMP_MASKED_EQ, kind, 0));
  if (sandbox->processes)
    add_all (self, SCMP_ACT_ALLOW, (const int[]){ N (setsid), N (setpgid), END });

  add_signal_rules (self, sandbox);
  add_all (self, self->forbid, meddling);
  add_all (self, self->forbid, administering);
  add_if (self, SCMP_ACT_ALLOW, N (prlimit64), SCMP_A0 (SCMP_CMP_EQ, 0));
  add_if (self, self->forbid, N (prlimit64), SCMP_A0 (SCMP_CMP_NE, 0));
  add_if (self, SCMP_ACT_ALLOW, N (sched_setaffinity), SCMP_A0 (SCMP_CMP_EQ, 0));
  allow_values (self, N (prctl), 0, prctls);
}

/* The calls that a copy of a snapshot needs: to die with its parent, and to add the ordinary
 * filter. */
static void
add_snapshot_rules (Builder *self)
{
  struct scmp_arg_cmp death[] = { SCMP_A0 (SCMP_CMP_EQ, PR_SET_PDEATHSIG),
                                  SCMP_A1 (SCMP_CMP_EQ, SIGKILL) };

  add (self, SCMP_ACT_ALLOW, N (prctl), 2, death);
  add_if (self, SCMP_ACT_ALLOW, N (seccomp), SCMP_A1 (SCMP_CMP_EQ, SECCOMP_FILTER_FLAG_SPEC_ALLOW));
}

/* What a worker needs to confine its children. None of it can loosen this sandbox. */
static void
add_outer_rules (Builder *self)
{
  static const int confining[] = { N (landlock_create_ruleset),
                                   N (landlock_add_rule),
                                   N (landlock_restrict_self),
                                   N (capset),
                                   N (setrlimit),
                                   END };
  static const int options[] = { PR_SET_PDEATHSIG, PR_SET_NO_NEW_PRIVS, PR_SET_CHILD_SUBREAPER,
                                 END };
  static const int answering[] = { (int) SECCOMP_IOCTL_NOTIF_RECV, (int) SECCOMP_IOCTL_NOTIF_SEND,
                                   END };
  /* Once our listener had closed, a later one could answer in its place. */
  guint64 refused = self->notifying ? SECCOMP_FILTER_FLAG_NEW_LISTENER : 0;

  add_all (self, SCMP_ACT_ALLOW, confining);
  allow_values (self, N (prctl), 0, options);
  allow_values (self, N (ioctl), 1, answering);
  add_if (self, SCMP_ACT_ALLOW, N (seccomp), SCMP_A1 (SCMP_CMP_MASKED_EQ, refused, 0));
  if (refused != 0)
    add_if (self, SCMP_ACT_ERRNO (EBUSY), N (seccomp),
            SCMP_A1 (SCMP_CMP_MASKED_EQ, refused, refused));
}

/* The rule above gives EBUSY. The kernel would complain that there is no program. */
gboolean
sb_syscalls_has_outer_listener (void)
{
  return syscall (N (seccomp), SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER, NULL) < 0
         && errno == EBUSY;
}

static GBytes *
export_program (Builder *self)
{
  int fd = memfd_create ("shiftbench-filter", MFD_CLOEXEC);
  g_autofree struct sock_filter *program = g_new (struct sock_filter, BPF_MAXINSNS);
  gssize size = -1;

  if (fd < 0)
    return NULL;
  if (self->status == 0 && (self->status = seccomp_export_bpf (self->context, fd)) == 0)
    size = pread (fd, program, BPF_MAXINSNS * sizeof *program, 0);
  close (fd);
  errno = -self->status;
  return size > 0 ? g_bytes_new (program, size) : NULL;
}

/* A program that the code starts inherits the filter but not the SIGSYS handler, so a trap would
 * kill it. */
static gboolean
can_trap (const SbSandbox *sandbox)
{
  return CAN_TRAP && !sandbox->processes && !sandbox->outer;
}

gboolean
sb_syscalls_watches_files (const SbSandbox *sandbox)
{
  return can_trap (sandbox);
}

GBytes *
sb_syscalls_compile (const SbSandbox *sandbox, gboolean notifying)
{
  g_return_val_if_fail (sandbox != NULL, NULL);

  guint32 otherwise = can_trap (sandbox) ? SCMP_ACT_TRAP : SCMP_ACT_ERRNO (ENOSYS);
  Builder builder = {
    .context = seccomp_init (otherwise),
    .otherwise = otherwise,
    .forbid = can_trap (sandbox) ? SCMP_ACT_TRAP : SCMP_ACT_ERRNO (EPERM),
    .watches_files = sb_syscalls_watches_files (sandbox),
    .notifying = notifying,
    /* Of several filters the strictest decides, so the outer one still notifies. */
    .notify = sandbox->defers_to_outer ? SCMP_ACT_ALLOW : SCMP_ACT_NOTIFY,
  };

  if (builder.context == NULL)
    return NULL;
  add_all (&builder, SCMP_ACT_ALLOW, harmless);
  add_watched (&builder, N (rt_sigprocmask));
  add_file_rules (&builder, sandbox);
  add_network_rules (&builder, sandbox);
  add_process_rules (&builder, sandbox);
  if (sandbox->outer)
    add_outer_rules (&builder);
  else if (notifying)
    add_snapshot_rules (&builder);

  GBytes *program = export_program (&builder);
  seccomp_release (builder.context);
  return program;
}

#if CAN_TRAP
static gboolean
is_among (int call, const int *calls)
{
  while (*calls != END && *calls != call)
    calls++;
  return *calls != END;
}

/* The code of the SbReason for a forbidden @call, or NULL. */
static const char *
describe (int call)
{
  if (is_among (call, networking) || call == N (socketpair))
    return "network";
  if (is_among (call, spawning) || call == N (clone))
    return "process";
  if (is_among (call, signaling) || is_among (call, meddling) || call == N (prlimit64))
    return "control";
  if (is_among (call, retouching))
    return "metadata";
  if (is_among (call, administering))
    return "system";
  return NULL;
}

#define NONE (-1)

/* The paths that each call changes. The numbers are positions among its arguments. */
static const struct
{
  int call;
  int folder; /* the descriptor that the path is relative to */
  int path;
  gboolean follows; /* a link at the end of the path */
} changed_paths[] = {
  { N (open), NONE, 0, TRUE },  { N (openat), 0, 1, TRUE },
  { N (creat), NONE, 0, TRUE }, { N (truncate), NONE, 0, TRUE },
  { N (mkdir), NONE, 0 },       { N (mkdirat), 0, 1 },
  { N (rmdir), NONE, 0 },       { N (unlink), NONE, 0 },
  { N (unlinkat), 0, 1 },       { N (rename), NONE, 0 },
  { N (rename), NONE, 1 },      { N (renameat), 0, 1 },
  { N (renameat), 2, 3 },       { N (renameat2), 0, 1 },
  { N (renameat2), 2, 3 },      { N (link), NONE, 0, TRUE },
  { N (link), NONE, 1 },        { N (linkat), 0, 1, TRUE },
  { N (linkat), 2, 3 },         { N (symlink), NONE, 1 },
  { N (symlinkat), 1, 2 },      { N (mknod), NONE, 0 },
  { N (mknodat), 0, 1 },
};

static gboolean
opens_file (int call)
{
  return call == N (open) || call == N (openat) || call == N (creat);
}

static gboolean
changes_file (int call)
{
  return opens_file (call) || call == N (truncate) || is_among (call, changing);
}

/* Does Landlock's work where there is none, or explains it. It may allocate, though it runs in a
 * signal handler: the signal comes only from a call that changes a file, and malloc() makes no such
 * call. */
static gboolean
may_change_path (int folder, const char *path, gboolean follows)
{
  /* The call will fail by itself, and the path may not be readable. */
  if (syscall (N (faccessat), folder, path, F_OK) != 0
      && (errno == EFAULT || errno == EBADF || errno == ENAMETOOLONG))
    return TRUE;
  if (folder == AT_FDCWD || *path == '/')
    return sb_sandbox_may_write (installed, path, follows);

  g_autofree char *whole = g_strdup_printf ("/proc/self/fd/%d/%s", folder, path);
  return strlen (whole) < PATH_MAX && sb_sandbox_may_write (installed, whole, follows);
}

static gboolean
may_change_paths (const SbSyscall *trapped)
{
  int call = trapped->number;

  for (gsize i = 0; i < G_N_ELEMENTS (changed_paths); i++)
    {
      if (changed_paths[i].call != call)
        continue;

      int at = changed_paths[i].folder;
      int folder = at != NONE ? (int) trapped->arguments[at] : AT_FDCWD;
      const char *path = GSIZE_TO_POINTER (trapped->arguments[changed_paths[i].path]);

      /* Making a folder that is there fails by itself. */
      if (!may_change_path (folder, path, changed_paths[i].follows))
        return (call == N (mkdir) || call == N (mkdirat)) && faccessat (folder, path, F_OK, 0) == 0;
    }
  return TRUE;
}

/* Makes the trapped call after all. Returns its result, or minus its errno. */
static long
try_again (const SbSyscall *call)
{
  const long *given = call->arguments;
  long result =
      syscall (call->number, given[0], given[1], given[2], given[3], given[4], (long) SECOND_TRY);

  return result < 0 ? -errno : result;
}

/* Writes are not trapped, so for C code, such as SQLite, this is how a full disk is noticed. */
static gboolean
is_on_full_disk (int fd)
{
  struct statfs disk;
  struct stat status;

  return fstatfs (fd, &disk) == 0 && disk.f_blocks > 0
         && (geteuid () == 0 ? disk.f_bfree : disk.f_bavail) == 0 && fstat (fd, &status) == 0
         && S_ISREG (status.st_mode);
}

/* @moved has room for the two paths that a call can have. */
static void
move_shared_memory (SbSyscall *call, char moved[2][PATH_MAX])
{
  for (gsize i = 0, count = 0; i < G_N_ELEMENTS (changed_paths); i++)
    {
      long *path = &call->arguments[changed_paths[i].path];

      if (changed_paths[i].call == call->number
          && sb_harmless_move_shared_memory (installed, GSIZE_TO_POINTER (*path), moved[count]))
        *path = (long) GPOINTER_TO_SIZE (moved[count++]);
    }
}

static long
answer_change (SbSyscall trapped)
{
  int call = trapped.number;
  char moved[2][PATH_MAX];

  /* A call that is forbidden outright is trapped the second time too. */
  if (trapped.arguments[5] == SECOND_TRY)
    return -EPERM;

  sb_sandbox_touched = TRUE;
  move_shared_memory (&trapped, moved);

  long result =
      installed->landlock_abi > 0 || may_change_paths (&trapped) ? try_again (&trapped) : -EACCES;
  SbAccidentCause accident = result < 0 ? sb_accident_from_errno ((int) -result) : SB_ACCIDENT_NONE;

  if (result >= 0 && opens_file (call) && is_on_full_disk ((int) result))
    accident = SB_ACCIDENT_DISK_FULL;
  if (accident != SB_ACCIDENT_NONE)
    trap_func (NULL, accident);
  /* The file's mode refused it, and would not refuse root. */
  else if (result == -EACCES && may_change_paths (&trapped))
    trap_func (NULL, SB_ACCIDENT_NONE);
  else if (result == -EACCES || result == -EPERM || result == -EXDEV)
    trap_func ("outside", SB_ACCIDENT_NONE);
  return result;
}

/* A trap kills a thread that has SIGSYS blocked, so that signal is left out of every mask. The new
 * mask goes into @context, from which the kernel restores it when the handler returns. */
static long
answer_signal_mask (const SbSyscall *call, ucontext_t *context)
{
  guint64 trap_signal = G_GUINT64_CONSTANT (1) << (SIGSYS - 1);
  long result = try_again (call);
  guint64 mask = 0;

  syscall (N (rt_sigprocmask), SIG_UNBLOCK, &trap_signal, &mask, sizeof mask, 0L,
           (long) SECOND_TRY);
  mask &= ~trap_signal;
  memcpy (&context->uc_sigmask, &mask, sizeof mask);
  return result;
}

/* Whether the call gives a file that is open for writing the owner or mode that it has already. As
 * root, SQLite does that to its journal. */
static gboolean
is_idle_on_descriptor (int call, const ucontext_t *context)
{
  int fd = (int) ARGUMENT (context, 0);
  guint32 first = ARGUMENT (context, 1), second = ARGUMENT (context, 2);
  struct stat status;

  if ((call != N (fchown) && call != N (fchmod)) || fstat (fd, &status) != 0
      || !S_ISREG (status.st_mode) || (fcntl (fd, F_GETFL) & O_ACCMODE) == O_RDONLY)
    return FALSE;
  if (call == N (fchmod))
    return ((status.st_mode ^ first) & 07777) == 0;
  return (first == status.st_uid || first == (uid_t) -1)
         && (second == status.st_gid || second == (gid_t) -1);
}

/* For a file outside the scratch folder that may be written. Answers, without making the call, a
 * change to the mode that it has already, as shutil.copy() mostly makes. */
static gboolean
answer_idle_chmod (int call, const ucontext_t *context, long *result)
{
  int first = call == N (chmod) ? 0 : 1;
  int folder = first == 1 ? (int) ARGUMENT (context, 0) : AT_FDCWD;
  const char *path = GSIZE_TO_POINTER (ARGUMENT (context, first));
  struct stat status;

  if ((call != N (chmod) && call != N (fchmodat)) || path == NULL)
    return FALSE;
  if (fstatat (folder, path, &status, 0) != 0 || !S_ISREG (status.st_mode)
      || status.st_uid != geteuid ()
      || ((status.st_mode ^ ARGUMENT (context, first + 1)) & 07777) != 0
      || !may_change_path (folder, path, TRUE))
    return FALSE;

  long fd = syscall (N (openat), folder, path, O_WRONLY | O_NONBLOCK, 0L, 0L, (long) SECOND_TRY);

  if (fd < 0)
    return FALSE;
  *result = close ((int) fd);
  return TRUE;
}

/* Returns what the trapped call is to return. */
static long
answer (int call, ucontext_t *context)
{
  const char *complaint = describe (call);
  SbSyscall trapped = { call };
  long result = 0;

  for (int i = 0; i < SB_N_SYSCALL_ARGUMENTS; i++)
    trapped.arguments[i] = (long) ARGUMENT (context, i);
  if (call == N (rt_sigprocmask))
    return answer_signal_mask (&trapped, context);
  if (changes_file (call))
    return answer_change (trapped);
  if (is_idle_on_descriptor (call, context))
    return 0;
  if (sb_harmless_retouch (installed, &trapped, trap_func, &result)
      || sb_harmless_look_up (&trapped, &result) || answer_idle_chmod (call, context, &result))
    return result;
  if (complaint != NULL)
    {
      trap_func (complaint, SB_ACCIDENT_NONE);
      return -EPERM;
    }
  if (!is_among (call, optional))
    trap_func (NULL, SB_ACCIDENT_SYSTEM_CALL);
  return -ENOSYS;
}

static void
handle_trap (int signal, siginfo_t *info, void *data)
{
  ucontext_t *context = data;
  int saved_errno = errno;

  /* A positive code means that the kernel raised SIGSYS, and not kill() or the like. */
  if (info->si_code > 0)
    RESULT (context) = answer (info->si_syscall, context);
  errno = saved_errno;
}
#endif

gboolean
sb_syscalls_install (const SbSandbox *sandbox, SbTrapFunc trap, int *listener)
{
  g_return_val_if_fail (sandbox != NULL, FALSE);

  gsize size;
  gconstpointer data =
      g_bytes_get_data (listener != NULL ? sandbox->notifying_filter : sandbox->filter, &size);
  g_autofree struct sock_filter *code = g_memdup2 (data, size);
  struct sock_fprog program = { size / sizeof *code, code };
  gboolean listens = listener != NULL && !sandbox->defers_to_outer;

  for (guint i = 0; i < program.len; i++)
    if (code[i].k == OWN_PID)
      code[i].k = getpid ();

  trap_func = trap;
  installed = sandbox;
#if CAN_TRAP
  struct sigaction action = { .sa_sigaction = handle_trap, .sa_flags = SA_SIGINFO | SA_NODEFER };
  sigaction (SIGSYS, &action, NULL);
#endif

  /* The first flag spares the process a slowdown that older kernels impose along with any filter.
   */
  gulong flags = SECCOMP_FILTER_FLAG_SPEC_ALLOW | (listens ? SECCOMP_FILTER_FLAG_NEW_LISTENER : 0);
  long result = syscall (N (seccomp), SECCOMP_SET_MODE_FILTER, flags, &program);

  /* gVisor refuses that flag, and the filter is as strict without it. */
  if (result < 0 && errno == EINVAL && listener == NULL)
    result = syscall (N (seccomp), SECCOMP_SET_MODE_FILTER, 0L, &program);
  if (listener != NULL)
    *listener = listens ? (int) result : -1;
  return result >= 0;
}

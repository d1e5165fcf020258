/* What Shiftbench uses of newer C libraries and glibc 2.28 lacks. The manylinux wheel is built
 * against that version, with this header included before every source. */
#pragma once

#include <limits.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

#if !__GLIBC_PREREQ(2, 29)

#define SYS_landlock_add_rule __NR_landlock_add_rule
#define SYS_landlock_create_ruleset __NR_landlock_create_ruleset
#define SYS_landlock_restrict_self __NR_landlock_restrict_self
#define SYS_pidfd_open __NR_pidfd_open
#define SYS_pidfd_send_signal __NR_pidfd_send_signal

static inline int
tgkill (pid_t process, pid_t thread, int number)
{
  return syscall (SYS_tgkill, process, thread, number);
}

static inline void
closefrom (int lowest)
{
  if (syscall (__NR_close_range, lowest, UINT_MAX, 0) == 0)
    return;

  /* Kernels before 5.9 have no close_range(). */
  for (long fd = lowest, end = sysconf (_SC_OPEN_MAX); fd < end; fd++)
    close (fd);
}

static inline const char *
sigabbrev_np (int number)
{
#define NAME(name) [SIG##name] = #name
  static const char *const names[NSIG] = {
    NAME (HUP),  NAME (INT),    NAME (QUIT), NAME (ILL),  NAME (TRAP),   NAME (ABRT), NAME (BUS),
    NAME (FPE),  NAME (KILL),   NAME (USR1), NAME (SEGV), NAME (USR2),   NAME (PIPE), NAME (ALRM),
    NAME (TERM), NAME (STKFLT), NAME (CHLD), NAME (CONT), NAME (STOP),   NAME (TSTP), NAME (TTIN),
    NAME (TTOU), NAME (URG),    NAME (XCPU), NAME (XFSZ), NAME (VTALRM), NAME (PROF), NAME (WINCH),
    NAME (POLL), NAME (PWR),    NAME (SYS),
  };
#undef NAME

  return number > 0 && number < NSIG ? names[number] : NULL;
}

#endif

/* The sandbox's seccomp filter. It lists what is allowed, so a system call that it does not know
 * fails as on an old kernel. Such calls, and forbidden ones, are trapped, so that the attempt is
 * seen even if the code swallows the error. */
#pragma once

#include "sandbox/sb-sandbox.h"

/* The BPF program for @sandbox, or NULL with errno set. A @notifying one leaves forks and signals
 * to a listener (see sb-seccomp-notify.h), and lets further filters be added. */
GBytes *sb_syscalls_compile (const SbSandbox *sandbox, gboolean notifying);

/* Puts the filter of @sandbox in force for the calling process: the notifying one if there is a
 * @listener to receive its listener. Sets errno if it cannot. */
gboolean sb_syscalls_install (const SbSandbox *sandbox, SbTrapFunc trap, int *listener);

/* Whether the filter notices every attempt to change a file that may not be changed. */
gboolean sb_syscalls_watches_files (const SbSandbox *sandbox);

/* Whether this process is in an outer sandbox that has a listener. */
gboolean sb_syscalls_has_outer_listener (void);

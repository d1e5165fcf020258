/* The sandbox's seccomp filter. It lists what is allowed, so a system call that it does not know
 * fails as on an old kernel. Such calls, and forbidden ones, are trapped, so that the attempt is
 * seen even if the code swallows the error. */
#pragma once

#include "sandbox/sb-sandbox.h"

/* The BPF program for @sandbox, or NULL with errno set. A @notifying filter leaves forks and
 * signals to a listener (see sb-seccomp-notify.h), and lets further filters be added. */
GBytes *sb_syscalls_compile (const SbSandbox *sandbox, gboolean notifying);

/* Installs the filter of @sandbox in the calling process. If @listener is not NULL, it installs the
 * notifying filter, and stores the listener's descriptor there. Sets errno on failure. */
gboolean sb_syscalls_install (const SbSandbox *sandbox, SbTrapFunc trap, int *listener);

/* Whether the filter notices every attempt to change a file that may not be changed. */
gboolean sb_syscalls_watches_files (const SbSandbox *sandbox);

/* Whether this process is in an outer sandbox that has a listener. */
gboolean sb_syscalls_has_outer_listener (void);

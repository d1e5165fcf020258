/* The sandbox's seccomp filter. It lists what is allowed, so a system call that it does not know
 * fails as on an old kernel. Such calls, and forbidden ones, are trapped, so that the attempt is
 * seen even if the code swallows the error. */
#pragma once

#include "run/sb-sandbox.h"

/* The BPF program for @sandbox, or NULL with errno set. A @gated one leaves forks and signals to a
 * gate (see sb-gate.h), and lets further filters be added. */
GBytes *sb_syscalls_compile (const SbSandbox *sandbox, gboolean gated);

/* Puts the filter of @sandbox in force for the calling process: the gated one if there is a @gate
 * to receive its gate. Sets errno if it cannot. */
gboolean sb_syscalls_install (const SbSandbox *sandbox, SbTrapFunc trap, int *gate);

/* Whether the filter notices every attempt to change a file that may not be changed. */
gboolean sb_syscalls_watches_files (const SbSandbox *sandbox);

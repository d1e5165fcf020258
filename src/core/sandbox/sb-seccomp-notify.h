/* Seccomp user notification. The kernel pauses each fork and each signal of a confined process, and
 * reports it on a file descriptor, the listener. The process that holds the listener then allows or
 * refuses the call. */
#pragma once

#include <glib.h>
#include <sys/types.h>

/* Passes @listener, which may be -1, over a Unix socket, and closes it. */
gboolean sb_seccomp_notify_send (int socket, int listener);

/* Receives what sb_seccomp_notify_send() passed. Returns FALSE if the sender hung up. */
gboolean sb_seccomp_notify_receive (int socket, int *listener);

/* Allows or refuses one paused system call. A process may signal itself. It may fork only if
 * *@may_fork is set, and the fork clears that flag. */
void sb_seccomp_notify_answer (int listener, gboolean *may_fork);

/* The same for the listener of an outer sandbox, in the process that all in there descend from.
 * The interpreter may fork, and signal the others. A snapshot is held to the rules above, and
 * @forker, which starts as 0, remembers which one may fork. */
void sb_seccomp_notify_answer_outer (int listener, pid_t *forker);

/* Asks the listener of an outer sandbox to let @snapshot fork once. */
void sb_seccomp_notify_permit_fork (pid_t snapshot);

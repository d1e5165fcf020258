/* Seccomp user notification. The kernel pauses each fork and each signal of a confined process, and
 * reports it on a file descriptor, the listener. The process that holds the listener then allows or
 * refuses the call. */
#pragma once

#include <glib.h>

/* Passes @listener over a Unix socket, and closes it. */
gboolean sb_seccomp_notify_send (int socket, int listener);

/* Returns the listener that sb_seccomp_notify_send() passed, or -1 if the sender hung up. */
int sb_seccomp_notify_receive (int socket);

/* Allows or refuses one paused system call. A process may signal itself. It may fork only if
 * *@may_fork is set, and the fork clears that flag. */
void sb_seccomp_notify_answer (int listener, gboolean *may_fork);

/* Decides on one waiting call in an outer sandbox: only this process's descendants may be signaled.
 */
void sb_seccomp_notify_answer_outer (int listener);

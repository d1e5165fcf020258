/* A listener is the listener of a seccomp filter: the kernel holds the confined process's forks and
 * signals until whoever has the listener lets them through. */
#pragma once

#include <glib.h>

/* Passes @listener over a Unix socket, and closes it. */
gboolean sb_seccomp_notify_send (int socket, int listener);

/* -1 if the other end hung up instead. */
int sb_seccomp_notify_receive (int socket);

/* Decides on one waiting call. A process may signal itself, and may fork if @may_fork, which is
 * then cleared. */
void sb_seccomp_notify_answer (int listener, gboolean *may_fork);

/* Decides on one waiting call in an outer sandbox: only this process's descendants may be signaled.
 */
void sb_seccomp_notify_answer_outer (int listener);

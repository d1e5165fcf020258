/* A listener is the listener of a seccomp filter: the kernel holds the confined process's forks and
 * signals until whoever has the listener lets them through. */
#pragma once

#include <glib.h>
#include <sys/types.h>

/* Passes @listener, which may be -1, over a Unix socket, and closes it. */
gboolean sb_seccomp_notify_send (int socket, int listener);

/* FALSE if the other end hung up instead. */
gboolean sb_seccomp_notify_receive (int socket, int *listener);

/* Decides on one waiting call. A process may signal itself, and may fork if @may_fork, which is
 * then cleared. */
void sb_seccomp_notify_answer (int listener, gboolean *may_fork);

/* The same for the listener of an outer sandbox, in the process that all in there descend from.
 * The interpreter may fork, and signal the others. A snapshot is held to the rules above, and
 * @forker, which starts as 0, remembers which one may fork. */
void sb_seccomp_notify_answer_outer (int listener, pid_t *forker);

/* Asks the listener of an outer sandbox to let @snapshot fork once. */
void sb_seccomp_notify_permit_fork (pid_t snapshot);

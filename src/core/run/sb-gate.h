/* A gate is the listener of a seccomp filter: the kernel holds the confined process's forks and
 * signals until whoever has the gate lets them through. */
#pragma once

#include <glib.h>

/* Passes @gate over a Unix socket, and closes it. */
gboolean sb_gate_send (int socket, int gate);

/* -1 if the other end hung up instead. */
int sb_gate_receive (int socket);

/* Decides on one waiting call. A process may signal itself, and may fork if @may_fork, which is
 * then cleared. */
void sb_gate_answer (int gate, gboolean *may_fork);

/* A snapshot, as the fork server sees it. A snapshot is a sandboxed child that has imported a slow
 * module once, and forks a copy of itself for each job. It has run the user's code, so nothing that
 * it sends is trusted, and its seccomp listener allows it just one fork for each job. */
#pragma once

#include <sys/types.h>

#include "protocol/sb-wire.h"

typedef struct _SbSnapshot SbSnapshot;

/* Takes over the new process @pid and the @socket to it. NULL if it could not get a listener. */
SbSnapshot *sb_snapshot_new (pid_t pid, int socket);

/* Kills the process and waits for it. */
void sb_snapshot_free (SbSnapshot *self);

/* Closes the descriptors that lead to the snapshot. Every other child must do so after its fork. */
void sb_snapshot_close (SbSnapshot *self);

/* Whether the snapshot can take another job. */
gboolean sb_snapshot_is_alive (const SbSnapshot *self);

/* Has a copy serve @request, tells the supervisor which process to watch, and returns with the
 * @status of its end. Returns FALSE if the supervisor went away first. */
gboolean sb_snapshot_serve (SbSnapshot *self, const SbFrame *request, int *status);

/* The warm interpreter's hold on a snapshot: a sandboxed child that has imported a module once, and
 * is copied for each job, because the import is slow. It has run the user's code, so nothing that
 * it says is trusted, and it can fork only through its listener, once for each job. */
#pragma once

#include <sys/types.h>

#include "protocol/sb-wire.h"

typedef struct _SbSnapshot SbSnapshot;

/* Takes over the new process @pid and the @socket to it. NULL if it could not get a listener. */
SbSnapshot *sb_snapshot_new (pid_t pid, int socket);

/* Kills the process and waits for it. */
void sb_snapshot_free (SbSnapshot *self);

/* Closes its descriptors, as any other child must. */
void sb_snapshot_close (SbSnapshot *self);

/* Whether it can take another job. */
gboolean sb_snapshot_is_alive (const SbSnapshot *self);

/* Has a copy serve @request, tells the supervisor which process to watch, and returns with the
 * @status of its end. Returns FALSE if the supervisor went away first. */
gboolean sb_snapshot_serve (SbSnapshot *self, const SbFrame *request, int *status);

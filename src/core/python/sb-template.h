/* The warm interpreter's hold on a template: a sandboxed child that has imported a module once, and
 * is copied for each job, because the import is slow. It has run the user's code, so nothing that
 * it says is trusted, and it can fork only through its gate, once for each job. */
#pragma once

#include <sys/types.h>

#include "run/sb-wire.h"

typedef struct _SbTemplate SbTemplate;

/* Takes over the new process @pid and the @socket to it. NULL if it could not get a gate. */
SbTemplate *sb_template_new (pid_t pid, int socket);

/* Kills the process and waits for it. */
void sb_template_free (SbTemplate *self);

/* Closes its descriptors, as any other child must. */
void sb_template_close (SbTemplate *self);

/* Whether it can take another job. */
gboolean sb_template_is_alive (const SbTemplate *self);

/* Has a copy serve @request, tells the supervisor which process to watch, and returns with the
 * @status of its end. Returns FALSE if the supervisor went away first. */
gboolean sb_template_serve (SbTemplate *self, const SbFrame *request, int *status);

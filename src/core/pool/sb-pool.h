/* Warm workers, shared by the background threads. All but new and free are thread-safe. */
#pragma once

#include <gio/gio.h>

#include "protocol/sb-request.h"

typedef struct _SbPool SbPool;

SbPool *sb_pool_new (void);

/* Ends the workers. No request may be running. */
void sb_pool_free (SbPool *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbPool, sb_pool_free)

/* How many requests @settings want to run at once. */
guint sb_pool_count_jobs (const SbSettings *settings);

/* Starts workers until there are @count for @interpreter (as in SbModule), @settings and
 * @hash_seed, without waiting for them. */
void sb_pool_warm (SbPool *self,
                   const char *interpreter,
                   const SbSettings *settings,
                   guint hash_seed,
                   guint count);

/* Runs @request in a new sandboxed process, and blocks until that has ended. It takes an idle
 * worker or starts one, so the caller decides how many run at once.
 *
 * A process that is lost or stopped is no error: @end, which must start zeroed, says so. Errors are
 * SB_ERROR_LOAD if the module does not import, SB_ERROR_WORKER if there is no worker to be had,
 * and whatever the handler fails with. */
gboolean sb_pool_run (SbPool *self,
                      const SbRequest *request,
                      SbRequestEnd *end,
                      GCancellable *cancellable,
                      GError **error);

/* The functions (int, -1 if unknown, with repeats) whose calls came near the time limit or passed
 * it, in requests with an evaluation budget for this very @module. NULL if there are none. */
GArray *sb_pool_steal_near_limit (SbPool *self, const SbModule *module);

/* How many requests have begun so far. Any thread. */
guint sb_pool_count_requests (SbPool *self);

/* The accidents, as in SbRequestEnd, of all requests for @module since this was last called. */
guint sb_pool_steal_accidents (SbPool *self, const SbModule *module);

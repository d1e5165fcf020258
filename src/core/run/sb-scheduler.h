/* Runs plans on a pool, with a thread for each worker.
 *
 * Plans are served in the order in which they were added. A later one gets the workers that the
 * earlier ones cannot use, and its clock runs only as fast as it has the workers that it wants, so
 * that each gets its module budget in full. */
#pragma once

#include "pool/sb-pool.h"
#include "search/sb-plan.h"

typedef struct _SbScheduler SbScheduler;

/* What the search for one target has spent; with `auto`, that for one function or class. Starting
 * a worker and importing the module do not count. */
typedef struct
{
  double seconds;
  gint64 nfe;
} SbEffort;

/* @publish receives what belongs in the run, in one background thread at a time. */
SbScheduler *sb_scheduler_new (SbPool *pool, guint n_workers, SbReportFunc publish, gpointer data);
void sb_scheduler_free (SbScheduler *self);

/* Adds a plan, and keeps a copy of @settings and a reference to @targets. @module and @algorithm
 * must outlive the scheduler. */
void sb_scheduler_add (SbScheduler *self,
                       const SbModule *module,
                       int module_index,
                       const char *algorithm,
                       const SbSettings *settings,
                       GArray *targets);

/* Blocks until every plan has finished. A plan that fails ends early, the others go on, and the
 * first such error is returned. Being cancelled is no error. */
gboolean sb_scheduler_run (SbScheduler *self, GCancellable *cancellable, GError **error);

/* An estimate of how much of all the work is done. It is 1 only when every plan has finished. */
double sb_scheduler_get_fraction (SbScheduler *self);

/* A new array with the SbEffort of each search that @algorithm has begun, or NULL if there is none.
 * It is for a thread that must not wait, so it also returns NULL while a plan is at work: finishing
 * a large one takes a while. */
GArray *sb_scheduler_poll_efforts (SbScheduler *self, const char *algorithm);

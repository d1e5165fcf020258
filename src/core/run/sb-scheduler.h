/* Runs plans on a pool, with a thread for each worker.
 *
 * Plans are served in the order in which they were added. A later one gets the workers that the
 * earlier ones cannot use, and its clock runs only as fast as it has the workers that it wants, so
 * that each gets its module budget in full. */
#pragma once

#include "run/sb-pool.h"
#include "search/sb-plan.h"

typedef struct _SbScheduler SbScheduler;

/* What one algorithm has spent, in all its plans. */
typedef struct
{
  double seconds;
  gint64 nfe;
} SbEffort;

/* Receives what belongs in the run, in one background thread at a time. It copies what it keeps.
 * For a covered row, @effort is what had been spent when the target fell, so it may step back. */
typedef void (*SbPublishFunc) (const SbReport *report, SbEffort effort, gpointer user_data);

SbScheduler *sb_scheduler_new (SbPool *pool, guint n_workers, SbPublishFunc publish, gpointer data);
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

/* What @algorithm has spent, and how much of all the work is done. It is for a thread that must not
 * wait, so it returns FALSE while a plan is at work: finishing a large one takes a while. */
gboolean
sb_scheduler_poll (SbScheduler *self, const char *algorithm, SbEffort *effort, double *fraction);

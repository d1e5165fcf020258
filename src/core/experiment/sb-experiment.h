/* Runs an experiment into a folder, or resumes it there.
 *
 * Preparing, running and reporting block, in this order, on any one thread. Progress may be read
 * from another meanwhile. Cancelling fails with G_IO_ERROR_CANCELLED, and loses only the cells that
 * were running. */
#pragma once

#include "experiment/sb-experiment-report.h"

typedef struct _SbExperiment SbExperiment;

typedef enum
{
  SB_EXPERIMENT_LOADING,
  SB_EXPERIMENT_RUNNING,
  SB_EXPERIMENT_REPORTING,
} SbExperimentPhase;

typedef struct
{
  SbExperimentPhase phase;
  guint total;         /* the cells of this shard */
  guint stored;        /* those that were in the folder already */
  guint done;          /* those, and the ones finished since */
  double seconds_left; /* NAN until it can be estimated */
} SbExperimentProgress;

typedef struct
{
  guint jobs;         /* cells at a time; 0 for one per core */
  guint shard;        /* from 1 to @n_shards… */
  guint n_shards;     /* …or both 0 for all the cells */
  gboolean for_excel; /* the report's CSV files get sb_csv_mark() */
} SbExperimentOptions;

SbExperiment *
sb_experiment_new (const SbSpec *spec, const char *folder, SbExperimentOptions options);
void sb_experiment_free (SbExperiment *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbExperiment, sb_experiment_free)

/* Loads the programs and opens the folder. If the spec is at fault, nothing is written. */
gboolean sb_experiment_prepare (SbExperiment *self, GCancellable *cancellable, GError **error);

/* Runs the cells that the folder lacks, and stores each as soon as it is finished. A cell that
 * was suspended, met a full disk or lost a worker to an outside kill runs again. If a program's
 * imports are edited, the other programs go on, and it fails at the end. */
gboolean sb_experiment_run (SbExperiment *self, GCancellable *cancellable, GError **error);

/* Writes the report. Not for a shard. */
SbExperimentReport *
sb_experiment_report (SbExperiment *self, GCancellable *cancellable, GError **error);

/* NULL until it is prepared. */
const SbGrid *sb_experiment_get_grid (const SbExperiment *self);

SbExperimentProgress sb_experiment_get_progress (SbExperiment *self);

/* The progress in words: "12 of 96 cells, about 3 min left". */
char *sb_experiment_progress_describe (const SbExperimentProgress *progress);

/* The next thing that the user should be told, such as a changed source; or NULL. Any thread. */
char *sb_experiment_pop_notice (SbExperiment *self);

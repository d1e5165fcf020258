/* The report of a finished experiment: results.csv, tables/, figures/ and report.md. */
#pragma once

#include "experiment/sb-experiment-figures.h"
#include "experiment/sb-experiment-tables.h"

typedef struct
{
  char *folder;
  GPtrArray *tables; /* SbTable, the summary first */
  SbTable *cells;
  GPtrArray *figures; /* SbNamedFigure */
} SbExperimentReport;

/* Writes the report into @folder, in place of any earlier one, and returns what it shows. */
SbExperimentReport *sb_experiment_report_write (const SbMeasures *measures,
                                                const char *folder,
                                                gboolean for_excel,
                                                GCancellable *cancellable,
                                                GError **error);
void sb_experiment_report_free (SbExperimentReport *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbExperimentReport, sb_experiment_report_free)

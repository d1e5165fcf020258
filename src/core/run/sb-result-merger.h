/* Enters what one search finds into its run. A row that an earlier search left is continued: its
 * counts add up, and its closest input stays unless the new one is closer. */
#pragma once

#include "model/sb-run.h"
#include "run/sb-scheduler.h"

typedef struct _SbResultMerger SbResultMerger;

SbResultMerger *sb_result_merger_new (SbRun *run);
void sb_result_merger_free (SbResultMerger *self);

/* Takes @result. Returns the position of its row, or -1 if the run is unchanged. */
int sb_result_merger_take_result (SbResultMerger *self, SbResult *result);

/* Brings @algorithm's curve up to date, given the SbEffort of each of its @searches. The curve
 * shows them as if they had run side by side, so the order of the source and the number of workers
 * leave no trace in it. It ends at their sum. Unless @is_final, a large curve is not drawn every
 * time. */
void sb_result_merger_draw_curve (SbResultMerger *self,
                                  const char *algorithm,
                                  const GArray *searches,
                                  gboolean is_final);

/* A campaign's row for each target, merged from what all its jobs report. */
#pragma once

#include "search/auto/sb-saved-state.h"

typedef struct
{
  SbPlanContext context;
  SbResult **rows; /* of each target of the module; NULL if it was not asked for */
  int *units;      /* for each row, the unit that gave it; at first its function's unit, or -1 */
} SbRows;

void sb_rows_init (SbRows *self, const SbPlanContext *context);

/* Merges and publishes a row that a job of @unit reported. The unit's earlier jobs took @seconds.
 */
void sb_rows_take (SbRows *self, const SbResult *reported, int unit, double seconds);

/* Publishes the rows that are not final yet, and frees what @self holds. */
void sb_rows_finish (SbRows *self, const SbSavedState *saved, gboolean stopped);

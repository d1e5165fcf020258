/* A campaign's row for each target, merged from what all its jobs report. */
#pragma once

#include "search/auto/sb-saved-state.h"

typedef struct
{
  SbPlanContext context;
  SbResult **rows; /* of each target of the module; NULL if it was not asked for */
  int *units;      /* whose job a row came from; at first the one that owns its function, or -1 */
} SbRows;

void sb_rows_init (SbRows *self, const SbPlanContext *context);

/* Merges and publishes what a job of @unit reported, which began after @seconds of that unit. */
void sb_rows_take (SbRows *self, const SbResult *reported, int unit, double seconds);

/* Publishes the rows that are not final yet, and frees all. */
void sb_rows_finish (SbRows *self, const SbSavedState *saved, gboolean stopped);

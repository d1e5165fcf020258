/* Enters what one search finds into its run. A row that an earlier search left is continued: its
 * counts add up, and its closest input stays unless the new one is closer. */
#pragma once

#include "model/sb-run.h"
#include "run/sb-scheduler.h"

typedef struct _SbLedger SbLedger;

SbLedger *sb_ledger_new (SbRun *run);
void sb_ledger_free (SbLedger *self);

/* Takes @result; a covered one fell at @effort. Returns the position of its row, or -1 if the run
 * is unchanged. */
int sb_ledger_take_result (SbLedger *self, SbResult *result, SbEffort effort);

/* Brings @algorithm's curve up to date, with its present where this search has spent @effort. */
void sb_ledger_extend_curve (SbLedger *self, const char *algorithm, SbEffort effort);

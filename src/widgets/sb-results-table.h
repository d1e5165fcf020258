/* The Results tab: a summary, and every field of the CSV to sort, filter, hide and copy.
 *
 * Properties:
 *   columns (GStrv)  the CSV's names of the columns that show */
#pragma once

#include <adwaita.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_RESULTS_TABLE (sb_results_table_get_type ())
G_DECLARE_FINAL_TYPE (SbResultsTable, sb_results_table, SB, RESULTS_TABLE, AdwBin)

void sb_results_table_set_model (SbResultsTable *self, SbRunModel *model);
void sb_results_table_set_phase (SbResultsTable *self, SbPhase phase);

/* A card for each algorithm of a run: what it covered, and at what cost. */
#pragma once

#include <gtk/gtk.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_SCORECARDS (sb_scorecards_get_type ())
G_DECLARE_FINAL_TYPE (SbScorecards, sb_scorecards, SB, SCORECARDS, GtkBox)

void sb_scorecards_set_model (SbScorecards *self, SbRunModel *model);
void sb_scorecards_set_phase (SbScorecards *self, SbPhase phase);

/* A card for each algorithm of a run: what it covered, and at what cost. */
#pragma once

#include <gtk/gtk.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_SUMMARY (sb_summary_get_type ())
G_DECLARE_FINAL_TYPE (SbSummary, sb_summary, SB, SUMMARY, GtkBox)

void sb_summary_set_model (SbSummary *self, SbRunModel *model);

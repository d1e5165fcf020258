/* One finding: what happened, where, and the simplest input that does it. */
#pragma once

#include <gtk/gtk.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_FINDING_ROW (sb_finding_row_get_type ())
G_DECLARE_FINAL_TYPE (SbFindingRow, sb_finding_row, SB, FINDING_ROW, GtkBox)

GtkWidget *sb_finding_row_new (SbRunModel *model);

/* Shows whichever finding is at @position in the run. */
void sb_finding_row_set_position (SbFindingRow *self, guint position);

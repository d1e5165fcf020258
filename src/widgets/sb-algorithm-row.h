/* An algorithm in the settings form: a tick box, and a control for each hyperparameter that it
 * declares. */
#pragma once

#include <adwaita.h>

#include "search/sb-algorithm.h"

#define SB_TYPE_ALGORITHM_ROW (sb_algorithm_row_get_type ())
G_DECLARE_FINAL_TYPE (SbAlgorithmRow, sb_algorithm_row, SB, ALGORITHM_ROW, AdwExpanderRow)

GtkWidget *sb_algorithm_row_new (const SbAlgorithm *algorithm);

/* Shows @settings, and edits them until the next call. */
void sb_algorithm_row_set_settings (SbAlgorithmRow *self, SbSettings *settings);

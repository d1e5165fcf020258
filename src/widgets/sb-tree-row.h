/* One row of the program tree: a tick box, a name or a condition, and a count or marks. */
#pragma once

#include <gtk/gtk.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_TREE_ROW (sb_tree_row_get_type ())
G_DECLARE_FINAL_TYPE (SbTreeRow, sb_tree_row, SB, TREE_ROW, GtkBox)

GtkWidget *sb_tree_row_new (SbRunModel *model);

/* SB_EVERYWHERE for a row that is not in use. */
void sb_tree_row_set_place (SbTreeRow *self, SbPlace place);

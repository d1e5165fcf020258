/* The modules, functions and branches of a run, with tick boxes, counts and a filter. */
#pragma once

#include <gtk/gtk.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_PROGRAM_TREE (sb_program_tree_get_type ())
G_DECLARE_FINAL_TYPE (SbProgramTree, sb_program_tree, SB, PROGRAM_TREE, GtkBox)

void sb_program_tree_set_model (SbProgramTree *self, SbRunModel *model);
void sb_program_tree_focus_filter (SbProgramTree *self);

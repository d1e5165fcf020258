/* The column of the source's gutter that has a mark for each target. A click selects it. */
#pragma once

#include <gtksourceview/gtksource.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_GUTTER_MARKS (sb_gutter_marks_get_type ())
G_DECLARE_FINAL_TYPE (SbGutterMarks, sb_gutter_marks, SB, GUTTER_MARKS, GtkSourceGutterRenderer)

SbGutterMarks *sb_gutter_marks_new (SbRunModel *model);

/* Shows the targets of @module, or none for -1. */
void sb_gutter_marks_set_module (SbGutterMarks *self, int module);

/* The targets (int) on a line, counted from 1, or NULL. Borrowed. */
const GArray *sb_gutter_marks_get_targets (SbGutterMarks *self, int line);

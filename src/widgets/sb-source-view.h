/* The source of the selected module, with its targets in the gutter, the selected condition marked,
 * and the lines that the last trial ran. Enter selects the targets of the cursor's line in turn. */
#pragma once

#include "widgets/sb-code-view.h"
#include "widgets/sb-run-model.h"

#define SB_TYPE_SOURCE_VIEW (sb_source_view_get_type ())
G_DECLARE_FINAL_TYPE (SbSourceView, sb_source_view, SB, SOURCE_VIEW, SbCodeView)

/* Once only, as for every widget that shows the model. */
void sb_source_view_set_model (SbSourceView *self, SbRunModel *model);

/* Scrolls to a line of the selected module and marks it. */
void sb_source_view_show_line (SbSourceView *self, int line);

/* Scrolls to the first function, unless the user has scrolled or selected something. */
void sb_source_view_reveal_marks (SbSourceView *self);

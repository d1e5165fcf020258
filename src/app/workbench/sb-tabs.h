/* The tabs below the source: results, the plots, tests and findings.
 *
 * Properties:
 *   tab (char *)  "results", a kind of plot, "tests" or "findings" */
#pragma once

#include "app/workbench/sb-session.h"
#include "widgets/sb-plot-page.h"

#define SB_TYPE_TABS (sb_tabs_get_type ())
G_DECLARE_FINAL_TYPE (SbTabs, sb_tabs, SB, TABS, GtkBox)

void sb_tabs_set_session (SbTabs *self, SbSession *session);

/* The plot that shows, or NULL. */
SbPlotPage *sb_tabs_get_plot (SbTabs *self);

/* The Tests tab: the pytest file of the selected module. It acts through `win.write-tests` and
 * `win.export-tests`. */
#pragma once

#include <adwaita.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_TESTS_VIEW (sb_tests_view_get_type ())
G_DECLARE_FINAL_TYPE (SbTestsView, sb_tests_view, SB, TESTS_VIEW, AdwBin)

void sb_tests_view_set_model (SbTestsView *self, SbRunModel *model);

/* What the runner is doing, which explains why there are no tests yet. */
void sb_tests_view_set_phase (SbTestsView *self, SbPhase phase);

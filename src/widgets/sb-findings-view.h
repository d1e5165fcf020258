/* The Findings tab. Activating a finding selects its function and shows its line. */
#pragma once

#include <adwaita.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_FINDINGS_VIEW (sb_findings_view_get_type ())
G_DECLARE_FINAL_TYPE (SbFindingsView, sb_findings_view, SB, FINDINGS_VIEW, AdwBin)

void sb_findings_view_set_model (SbFindingsView *self, SbRunModel *model);

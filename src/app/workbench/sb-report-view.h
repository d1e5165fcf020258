/* Shows the tables and figures of an experiment's report, one at a time.
 *
 * Signals:
 *   cell-activated (const char *path)  the user asked for the run of a cell */
#pragma once

#include <adwaita.h>

#include "experiment/sb-experiment-report.h"

#define SB_TYPE_REPORT_VIEW (sb_report_view_get_type ())
G_DECLARE_FINAL_TYPE (SbReportView, sb_report_view, SB, REPORT_VIEW, AdwBin)

void sb_report_view_take_report (SbReportView *self, SbExperimentReport *report);

/* Builds or opens an experiment's spec, runs it in the background, and shows the report. Disposing
 * of the page stops the experiment; the cells that were finished are stored by then.
 *
 * Signals:
 *   cell-activated (const char *path)  the user asked to open the run in this file */
#pragma once

#include <adwaita.h>

#define SB_TYPE_EXPERIMENT_PAGE (sb_experiment_page_get_type ())
G_DECLARE_FINAL_TYPE (SbExperimentPage, sb_experiment_page, SB, EXPERIMENT_PAGE, AdwBin)

void sb_experiment_page_add_program (SbExperimentPage *self, const char *path);

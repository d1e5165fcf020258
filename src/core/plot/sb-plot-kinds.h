/* The builders behind sb_plot_build(), one file each. */
#pragma once

#include "plot/sb-focus.h"

/* These two return NULL if the run has nothing to show. */
SbFigure *sb_plot_coverage (const SbRun *run, const SbPlotOptions *options);
SbFigure *sb_plot_effort (const SbRun *run, const SbPlotOptions *options);

SbFigure *sb_plot_convergence (const SbFocus *focus, const SbPlotOptions *options);
SbFigure *sb_plot_warp (const SbFocus *focus, const SbPlotOptions *options);
SbFigure *sb_plot_landscape (const SbFocus *focus, const SbPlotOptions *options);

SbSample *sb_plot_warp_request (const SbFocus *focus);
SbSample *sb_plot_landscape_request (const SbFocus *focus);

/* Adds an entry to the legend that explains a kind of marker. */
void sb_panel_add_key (SbPanel *panel, const char *name, SbPen pen);

/* The layer for the star at the lowest fitness of @result. */
SbLayer *sb_panel_add_best (SbPanel *panel, const SbResult *result);

/* "Evaluation 1,234", for a datum's note. */
char *sb_plot_dup_nfe_note (gint64 nfe);

/* A tab for one kind of plot, with its own controls, sampling, export menu and empty states.
 *
 * Properties:
 *   kind (char *, construct-only)  one of sb_plot_kind_names
 *   figure-size (char *)           one of sb_figure_size_names, for exports
 *   csv-for-excel (gboolean)       whether an exported CSV gets sb_csv_mark()
 * Signals:
 *   target-picked (int module, int target)  the user chose a target in the plot
 *   sampling (gboolean active)              the page began or ended an operation on the run; no
 *                                           other may begin meanwhile
 *   run-modified ()                         a sample was added, so the run has unsaved changes
 *   message (const char *text)              a file was written, or something failed; for a toast */
#pragma once

#include <adwaita.h>

#include "plot/sb-plot.h"
#include "run/sb-runner.h"

#define SB_TYPE_PLOT_PAGE (sb_plot_page_get_type ())
G_DECLARE_FINAL_TYPE (SbPlotPage, sb_plot_page, SB, PLOT_PAGE, AdwBin)

GtkWidget *sb_plot_page_new (SbPlotKind kind);

/* Borrows @run until the next call, and both may be NULL. The old run may be freed at once. */
void sb_plot_page_set_run (SbPlotPage *self, SbRun *run, SbRunner *runner);

/* The window's selection; -1, -1 lets the page choose the most compressed target. */
void sb_plot_page_set_target (SbPlotPage *self, int module, int target);

/* Sampling is not offered while the window has an operation on the run. */
void sb_plot_page_set_busy (SbPlotPage *self, gboolean busy);

/* Costs next to nothing: the page redraws a few times a second at most, and only while it shows. */
void sb_plot_page_run_changed (SbPlotPage *self);

/* Asks for a file name and writes the figure as it is shown, in one of sb_figure_format_names. */
void sb_plot_page_export (SbPlotPage *self, const char *format_name);

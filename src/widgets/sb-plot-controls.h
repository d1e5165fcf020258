/* The choices above a plot: algorithm, parameters, axes and the replay.
 *
 * Signals:
 *   changed ()  the user chose something */
#pragma once

#include <gtk/gtk.h>

#include "plot/sb-focus.h"

#define SB_TYPE_PLOT_CONTROLS (sb_plot_controls_get_type ())
G_DECLARE_FINAL_TYPE (SbPlotControls, sb_plot_controls, SB, PLOT_CONTROLS, GtkBox)

void sb_plot_controls_set_kind (SbPlotControls *self, SbPlotKind kind);

/* Forgets the choices that belonged to the target before; -1, -1 leaves the target open. */
void sb_plot_controls_set_target (SbPlotControls *self, int module, int target);

/* Offers the algorithms of @run, which may be NULL. */
void sb_plot_controls_show_run (SbPlotControls *self, const SbRun *run);

/* Offers the parameters and the replay of @focus, which may be NULL. */
void sb_plot_controls_show_focus (SbPlotControls *self, const SbFocus *focus);

/* The strings are borrowed until the next change. */
SbPlotOptions sb_plot_controls_get_options (SbPlotControls *self);

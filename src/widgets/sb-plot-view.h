/* Shows a figure, with a read-out under the pointer, zoom, pan and reset, all by keyboard too.
 *
 * Signals:
 *   picked (gint64 tag)  the user chose a datum that has a tag
 * Properties:
 *   zoomed (gboolean, read-only) */
#pragma once

#include <gtk/gtk.h>

#include "plot/sb-figure.h"

#define SB_TYPE_PLOT_VIEW (sb_plot_view_get_type ())
G_DECLARE_FINAL_TYPE (SbPlotView, sb_plot_view, SB, PLOT_VIEW, GtkWidget)

/* Takes @figure, which may be NULL. @keep_zoom is for a newer state of the same plot. */
void sb_plot_view_take_figure (SbPlotView *self, SbFigure *figure, gboolean keep_zoom);
SbFigure *sb_plot_view_get_figure (SbPlotView *self);

/* Hands the figure back, and leaves the view empty. */
SbFigure *sb_plot_view_steal_figure (SbPlotView *self);

void sb_plot_view_reset_zoom (SbPlotView *self);

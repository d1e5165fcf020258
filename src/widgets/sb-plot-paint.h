/* Puts a figure, and the read-out of one of its data, into a widget's snapshot. */
#pragma once

#include <gtk/gtk.h>

#include "plot/sb-figure-probe.h"

/* Pixels to a point of the figure. It follows the widget's font and size. */
double sb_plot_paint_get_scale (GtkWidget *widget);

/* The figure at the widget's size, in its style. */
GdkTexture *sb_plot_paint_figure (GtkWidget *widget, SbFigure *figure);

void sb_plot_paint_read_out (GtkWidget *widget,
                             GtkSnapshot *snapshot,
                             const SbFigure *figure,
                             SbHit hit);

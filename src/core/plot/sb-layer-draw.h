/* Draws the data of a panel into its area. */
#pragma once

#include "plot/sb-canvas.h"

/* Positions on the canvas, which may lie far outside the area, or be NAN. */
double sb_panel_place_x (const SbPanel *self, double x);
double sb_panel_place_y (const SbPanel *self, double y);

/* Where a datum is drawn, with the shift that puts bars and boxes side by side. Returns whether
 * that is inside the area. */
gboolean sb_panel_place_datum (
    const SbPanel *self, const SbLayer *layer, const SbDatum *datum, double *x, double *y);

void sb_layer_draw (const SbLayer *self,
                    const SbPanel *panel,
                    const SbPlotAxis *color,
                    SbCanvas *canvas);

/* The sample of a layer in the legend. */
void sb_layer_draw_key (const SbLayer *self, SbRect rect, SbCanvas *canvas);

/* How opaque the span at @index is. Neighbors differ, so that spans that touch can be counted. */
double sb_span_alpha (double weight, guint index);

/* In sb-heat-draw.c. */
void
sb_heat_draw (const SbLayer *self, const SbPanel *panel, const SbPlotAxis *color, SbCanvas *canvas);

/* The cell of a heat map at a position on the canvas. */
guint sb_heat_find_cell (const SbLayer *self, const SbPanel *panel, double x, double y);

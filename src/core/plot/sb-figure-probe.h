/* Reading and zooming a figure that has been drawn. Positions are those of the canvas. */
#pragma once

#include "plot/sb-figure.h"

/* A datum of a figure. */
typedef struct
{
  int panel;
  int layer;
  int index;
} SbHit;

#define SB_NO_HIT ((SbHit){ -1, -1, -1 })

/* The panel at a position, or else the nearest one; NULL if there is none. */
SbPanel *sb_figure_find_panel (const SbFigure *self, double x, double y);

/* The datum that a pointer at this position means, or SB_NO_HIT. */
SbHit sb_figure_hit (const SbFigure *self, double x, double y);

/* The next datum in view after @hit, or before it for a negative @direction, going round. With
 * @by_layer, the first of the next layer. */
SbHit sb_figure_step (const SbFigure *self, SbHit hit, int direction, gboolean by_layer);

/* NULL for SB_NO_HIT, or a hit that is not in this figure. Sets the position. */
const SbDatum *sb_figure_locate (const SbFigure *self, SbHit hit, double *x, double *y);

/* The read-out of a datum that is in this figure, in a few lines. */
char *sb_figure_read_out (const SbFigure *self, SbHit hit);

/* Shows the part of @panel that is given in fractions of its area, from its top left corner.
 * Linked axes follow. */
void sb_figure_zoom (SbFigure *self, SbPanel *panel, SbRect part);
void sb_figure_reset_zoom (SbFigure *self);
gboolean sb_figure_is_zoomed (const SbFigure *self);

/* Takes over the zoom of an earlier state of the same plot. */
void sb_figure_copy_zoom (SbFigure *self, const SbFigure *earlier);

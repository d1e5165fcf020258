/* Lays a figure out and draws it. Screen, SVG, PDF and PNG all come through here. */
#pragma once

#include "plot/sb-canvas.h"

/* The height that suits the figure on paper, at @width. */
double sb_figure_measure (SbFigure *self, SbCanvas *canvas, double width);

/* Fills the rectangle from the origin to @width, @height, and records each panel's area. */
void sb_figure_draw (SbFigure *self, SbCanvas *canvas, double width, double height);

/* The legend of a figure: one entry for each name among its layers, flowing into rows. */
#pragma once

#include "plot/sb-canvas.h"

double sb_legend_measure (const SbFigure *figure, SbCanvas *canvas, double width);
void sb_legend_draw (const SbFigure *figure, SbCanvas *canvas, double x, double y, double width);

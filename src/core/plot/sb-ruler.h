/* An axis as it is drawn along one side of a rectangle: ticks that fit, their labels and a title.
 */
#pragma once

#include "plot/sb-canvas.h"
#include "plot/sb-ticks.h"

typedef enum
{
  SB_SIDE_LEFT,
  SB_SIDE_RIGHT,
  SB_SIDE_TOP,
  SB_SIDE_BOTTOM,
} SbSide;

typedef struct
{
  const SbPlotAxis *axis;
  SbSide side;
  gboolean bare; /* a neighbor shows the labels */

  SbTicks *ticks;
  SbTextStyle label_style;
  SbTextStyle title_style;
  double label_depth;
  double depth;       /* how far it reaches from the rectangle */
  double overhang[2]; /* how far labels reach past its low and its high end */
} SbRuler;

/* Chooses the ticks for a side of @length. No label gets wider than @widest. */
void sb_ruler_fit (SbRuler *self, SbCanvas *canvas, double length, double widest);
void sb_ruler_clear (SbRuler *self);

void sb_ruler_draw (const SbRuler *self, SbCanvas *canvas, SbRect area);
void sb_ruler_draw_grid (const SbRuler *self, SbCanvas *canvas, SbRect area);

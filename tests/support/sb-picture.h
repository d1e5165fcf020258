/* Checks on how a figure is drawn. */
#pragma once

#include "plot/sb-figure-draw.h"

/* Draws @figure for paper at @width, or for a screen if @height is not 0. Fails if a text leaves
 * the figure or runs into another, or if a panel has no room. */
void sb_picture_check (SbFigure *figure, double width, double height);

/* The first layer of that name in a panel, which must have one. */
const SbLayer *sb_picture_get_layer (const SbFigure *figure, guint panel, const char *name);

static inline const SbDatum *
sb_picture_get_datum (const SbLayer *layer, guint index)
{
  g_assert_cmpuint (index, <, layer->data->len);
  return &g_array_index (layer->data, SbDatum, index);
}

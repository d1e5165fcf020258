/* Round ticks for the range that an axis shows. */
#pragma once

#include "plot/sb-plot-axis.h"

typedef struct
{
  double fraction;
  char *label; /* NULL for a minor tick */
} SbTick;

typedef struct
{
  GArray *ticks; /* SbTick; those with labels rise */
  char *title;   /* the axis's label, with the offset that the ticks leave out; or NULL */
} SbTicks;

/* Aims at @count labels or a few less. */
SbTicks *sb_ticks_new (const SbPlotAxis *axis, int count);
void sb_ticks_free (SbTicks *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbTicks, sb_ticks_free)

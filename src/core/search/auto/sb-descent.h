/* Adaptive SHIFT: one descent through the numbers of an input.
 *
 * Like the paper's, it climbs until it is stuck, detects the basin, compresses it and steps out.
 * Unlike it, it finds the basin's edges by doubling and bisection, so a basin of any length L costs
 * O(log L), and the length that it found becomes its step. */
#pragma once

#include "search/auto/sb-auto.h"
#include "search/sb-recorder.h"
#include "search/sb-rng.h"

/* Compared by @level, then by @distance, which at each level falls towards 0. */
typedef struct
{
  int level;
  double distance;
  double shown; /* the fitness for the plots */
} SbHeight;

typedef enum
{
  SB_MEASURE_DONE,
  SB_MEASURE_REFUSED, /* the point is slow or dangerous, and those beyond it will be too */
  SB_MEASURE_OVER,    /* the goal is reached, or the budget is spent */
} SbMeasure;

typedef struct
{
  SbDimensionKind kind;
  SbCoord low;
  SbCoord high;
} SbExtent;

typedef struct
{
  guint n;
  const SbExtent *extents;
  SbCoord *point;  /* the start, and afterwards the end */
  SbHeight height; /* of @point */
  SbMeasure (*measure) (const SbCoord *point, SbHeight *height, gpointer user_data);
  gpointer user_data;
  gint64 budget; /* measurements left */
  const SbMechanisms *mechanisms;
  const GArray *periods; /* SbCoord: likely lengths of plateaus; or NULL */
  SbRng *rng;
  SbRecorder *recorder; /* or NULL */
  const gint64 *nfe;

  guint n_moves; /* accepted so far */

  /* Private. */
  SbCoord *trial;
  gboolean over;
} SbDescent;

void sb_descent_run (SbDescent *self);

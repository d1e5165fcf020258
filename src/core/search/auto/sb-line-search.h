/* The search along one line of a descent: an axis, or any other direction. `climb`, `escape` and
 * `scan` return whether they moved to a better point. */
#pragma once

#include "search/auto/sb-descent.h"
#include "search/sb-warp.h"

typedef struct
{
  SbDescent *descent;
  int axis;                 /* the dimension that it runs along, or -1 */
  const SbCoord *direction; /* without an axis, the step between its points */
  SbCoord t;                /* the present position on the line */
  SbCoord low;
  SbCoord high;
  gboolean is_real;
  int heading;      /* of the last move */
  SbWarp *warp;     /* the basins found on it, or NULL */
  SbCoord stride;   /* the length of the last plateau, or 1 */
  gboolean is_flat; /* nothing changed, however far it looked */
} SbLineSearch;

SbLineSearch sb_line_search_along (SbDescent *descent, guint axis);
SbLineSearch sb_line_search_towards (SbDescent *descent, const SbCoord *direction);
void sb_line_search_clear (SbLineSearch *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SbLineSearch, sb_line_search_clear)

/* Steps of ±1 in the compressed coordinate, with secant and doubling steps while they pay. */
gboolean sb_line_search_climb (SbLineSearch *self);

/* Detects the basin that the climb is stuck in, compresses it, and steps out. */
gboolean sb_line_search_escape (SbLineSearch *self);

/* Walks up to @n_steps strides to either side. */
gboolean sb_line_search_scan (SbLineSearch *self, guint n_steps);

static inline gboolean
sb_height_is_lower (SbHeight a, SbHeight b)
{
  return a.level < b.level || (a.level == b.level && a.distance < b.distance);
}

static inline gboolean
sb_height_is_equal (SbHeight a, SbHeight b)
{
  return a.level == b.level && a.distance == b.distance;
}

/* Measures the descent's trial point. Returns FALSE if the point was refused or the descent is
 * over. */
gboolean sb_descent_measure (SbDescent *self, SbHeight *height);

/* Moves the descent to its trial point. */
void sb_descent_accept (SbDescent *self, SbHeight height);

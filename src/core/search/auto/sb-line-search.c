#include "search/auto/sb-line-search.h"

#include <math.h>

#include "search/auto/sb-auto-tuning.h"

typedef struct
{
  SbCoord t;
  SbHeight height;
} Point;

/* What basin detection learns on one side. */
typedef struct
{
  int direction;
  SbCoord flat;   /* how far the plateau is known to reach */
  gboolean ended; /* whether the point after that is known to differ */
  SbCoord extent; /* of the basin on this side */
} Side;

gboolean
sb_descent_measure (SbDescent *self, SbHeight *height)
{
  SbMeasure verdict;

  if (self->over || self->budget-- <= 0)
    {
      self->over = TRUE;
      return FALSE;
    }

  verdict = self->measure (self->trial, height, self->user_data);
  self->over = verdict == SB_MEASURE_OVER;
  if (verdict != SB_MEASURE_REFUSED)
    return TRUE;
  *height = (SbHeight){ G_MAXINT, INFINITY, NAN };
  return FALSE;
}

void
sb_descent_accept (SbDescent *self, SbHeight height)
{
  memcpy (self->point, self->trial, self->n * sizeof (SbCoord));
  self->height = height;
  self->n_moves++;
  if (self->recorder != NULL)
    sb_recorder_step (self->recorder, self->point, height.shown, *self->nfe);
}

SbLineSearch
sb_line_search_along (SbDescent *descent, guint axis)
{
  const SbExtent *extent = &descent->extents[axis];

  return (SbLineSearch){
    .descent = descent,
    .axis = (int) axis,
    .t = descent->point[axis],
    .low = extent->low,
    .high = extent->high,
    .is_real = extent->kind == SB_DIMENSION_FLOAT,
    .heading = 1,
    .stride = 1,
  };
}

SbLineSearch
sb_line_search_towards (SbDescent *descent, const SbCoord *direction)
{
  SbCoord longest = 1;

  for (guint i = 0; i < descent->n; i++)
    longest = MAX (longest, ABS (direction[i]));
  return (SbLineSearch){
    .descent = descent,
    .axis = -1,
    .direction = direction,
    .low = -SB_COORD_MAX / longest,
    .high = SB_COORD_MAX / longest,
    .heading = 1,
    .stride = 1,
  };
}

void
sb_line_search_clear (SbLineSearch *self)
{
  sb_warp_free (self->warp);
}

static void
place_trial (SbLineSearch *self, SbCoord t)
{
  SbDescent *descent = self->descent;

  memcpy (descent->trial, descent->point, descent->n * sizeof (SbCoord));
  if (self->axis >= 0)
    descent->trial[self->axis] = t;
  else
    for (guint i = 0; i < descent->n; i++)
      descent->trial[i] = sb_coord_clamp (descent->trial[i] + (t - self->t) * self->direction[i],
                                          descent->extents[i].low, descent->extents[i].high);
}

/* FALSE if there is no such point, or it has no height. */
static gboolean
visit (SbLineSearch *self, SbCoord t, Point *point)
{
  point->t = sb_coord_clamp (t, self->low, self->high);
  point->height = (SbHeight){ G_MAXINT, INFINITY, NAN };
  if (point->t == self->t)
    return FALSE;
  place_trial (self, point->t);
  return sb_descent_measure (self->descent, &point->height);
}

static gboolean
is_better (const SbLineSearch *self, Point point)
{
  return sb_height_is_lower (point.height, self->descent->height);
}

/* Moves to @point, and returns the point that it left. */
static Point
move (SbLineSearch *self, Point point)
{
  Point old = { self->t, self->descent->height };

  place_trial (self, point.t);
  sb_descent_accept (self->descent, point.height);
  self->heading = point.t > self->t ? 1 : -1;
  self->t = point.t;
  return old;
}

/* Where the line through the present point and @other falls to the distance @goal. */
static SbCoord
extrapolate (const SbLineSearch *self, Point other, double goal)
{
  double here = self->descent->height.distance;
  double factor = (here - goal) / (other.height.distance - here);
  double x;

  if (!self->is_real)
    return self->t + sb_coord_from_double (factor * (double) (self->t - other.t));

  /* A little farther, so that rounding cannot leave it just short of a bound. */
  x = sb_coord_to_ordered (self->t);
  return sb_coord_from_ordered (
      x + factor * (goal > 0 ? 1 + FLOAT_STEP : 1) * (x - sb_coord_to_ordered (other.t)));
}

static gboolean
try_secant (SbLineSearch *self, Point other, Point *point)
{
  SbHeight here = self->descent->height;

  if (!self->descent->mechanisms->secant || other.height.level != here.level
      || other.height.distance == here.distance)
    return FALSE;
  if (visit (self, extrapolate (self, other, 0), point) && is_better (self, *point))
    return TRUE;

  /* `x < y` has the distance 1 where x equals y. Among floats, aiming at 0 would overshoot by far,
   * so aim at 1. */
  return self->is_real && here.distance > 1 && visit (self, extrapolate (self, other, 1), point)
         && is_better (self, *point);
}

static gboolean
try_doubling (SbLineSearch *self, Point behind, Point *point)
{
  double x = self->is_real ? sb_coord_to_ordered (self->t) : 0;
  SbCoord t = self->is_real ? sb_coord_from_ordered (x + 2 * (x - sb_coord_to_ordered (behind.t)))
                            : self->t + 2 * (self->t - behind.t);

  return visit (self, t, point) && is_better (self, *point);
}

/* Moves to @point, which is better, and goes on by secant and doubling steps while they improve. */
static void
follow (SbLineSearch *self, Point point)
{
  Point behind = move (self, point);

  for (guint i = 0;
       i < MAX_MOVES && (try_secant (self, behind, &point) || try_doubling (self, behind, &point));
       i++)
    behind = move (self, point);
}

static SbCoord
get_neighbor (const SbLineSearch *self, int direction)
{
  double x;

  if (!self->is_real)
    return self->warp != NULL ? sb_warp_step (self->warp, self->t, direction) : self->t + direction;

  /* The very next double would be lost to rounding in most sums. */
  x = sb_coord_to_ordered (self->t);
  if (!isfinite (x))
    return sb_coord_from_ordered (direction);
  return sb_coord_from_ordered (x + direction * FLOAT_STEP * fmax (fabs (x), MIN_FLOAT_SCALE));
}

static gboolean
step (SbLineSearch *self)
{
  Point neighbors[2], point;

  for (int i = 0; i < 2; i++)
    if (visit (self, get_neighbor (self, i == 0 ? self->heading : -self->heading), &neighbors[i])
        && is_better (self, neighbors[i]))
      {
        follow (self, neighbors[i]);
        return TRUE;
      }

  /* Both neighbors are worse if the minimum is nearer than one step. They still show the slope. */
  for (int i = 0; i < 2 && self->is_real; i++)
    if (try_secant (self, neighbors[i], &point))
      {
        follow (self, point);
        return TRUE;
      }
  return FALSE;
}

gboolean
sb_line_search_climb (SbLineSearch *self)
{
  guint n = 0;

  while (n < MAX_MOVES && step (self))
    n++;
  return n > 0;
}

/* Probes at @distance, and keeps the lowest point of the detection in @best. */
static gboolean
probe (SbLineSearch *self, const Side *side, SbCoord distance, Point *point, Point *best)
{
  SbDescent *descent = self->descent;

  if (!visit (self, self->t + side->direction * distance, point))
    return FALSE;
  if (descent->recorder != NULL)
    sb_recorder_probe (descent->recorder, descent->trial, point->height.shown, *descent->nfe);
  if (sb_height_is_lower (point->height, best->height))
    *best = *point;
  return TRUE;
}

static gboolean
is_level (const SbLineSearch *self, Point point)
{
  return sb_height_is_equal (point.height, self->descent->height);
}

/* Bisects for the end of the plateau, between side->flat and the distance @rim, which is off the
 * plateau. */
static void
bisect_plateau (SbLineSearch *self, Side *side, SbCoord rim, Point *best)
{
  SbCoord tolerance = self->is_real ? MAX (rim / FLOAT_EDGE_PARTS, 1) : 1;
  Point point;

  while (rim - side->flat > tolerance)
    {
      SbCoord middle = (side->flat + rim) / 2;

      if (!probe (self, side, middle, &point, best))
        return;
      *(is_level (self, point) ? &side->flat : &rim) = middle;
    }
  side->ended = TRUE;
}

/* The distance of the last point before a better one, between @inside and the better @exit. */
static SbCoord
bisect_exit (SbLineSearch *self, const Side *side, SbCoord inside, SbCoord exit, Point *best)
{
  Point point;

  while (!self->is_real && exit - inside > 1
         && probe (self, side, (inside + exit) / 2, &point, best))
    *(is_better (self, point) ? &exit : &inside) = (inside + exit) / 2;
  return inside;
}

/* `x // p` changes at the multiples of p, which two probes can confirm. */
static void
predict_plateau (SbLineSearch *self, Side *side, Point *best)
{
  const GArray *periods = self->descent->periods;
  SbCoord rim = SB_COORD_MAX;
  Point point;

  if (periods == NULL || self->axis < 0
      || self->descent->extents[self->axis].kind != SB_DIMENSION_INT)
    return;

  for (guint i = 0; i < MIN (periods->len, MAX_PERIOD_TRIES) && !side->ended; i++)
    {
      SbCoord period = g_array_index (periods, SbCoord, i);
      SbCoord phase = period > SHORT_PERIOD ? (self->t % period + period) % period : 0;
      SbCoord edge = side->direction > 0 ? period - 1 - phase : phase;

      if (period <= SHORT_PERIOD || edge < side->flat || edge >= rim)
        continue;
      if (edge > 0 && !(probe (self, side, edge, &point, best) && is_level (self, point)))
        {
          rim = edge;
          continue;
        }
      side->flat = edge;
      side->ended = probe (self, side, edge + 1, &point, best) && !is_level (self, point);
    }
}

static SbCoord
lengthen (const SbLineSearch *self, SbCoord distance)
{
  if (self->is_real)
    return distance * (distance < FLOAT_UNIT ? TINY_FLOAT_GROWTH : 2);
  return distance
         * (distance < FAR_PROBE      ? 2
            : distance < REMOTE_PROBE ? FAR_GROWTH
                                      : REMOTE_GROWTH);
}

/* The paper's three rules, at distances that double: an equal point extends the basin, a worse
 * point is passed over, and a better point ends the basin. */
static void
detect_side (SbLineSearch *self, Side *side, Point *best)
{
  SbCoord room = side->direction > 0 ? self->high - self->t : self->t - self->low;
  SbCoord inside;
  guint n_worse = 0;
  Point point;

  predict_plateau (self, side, best);
  inside = side->flat;
  for (SbCoord distance = self->is_real ? FIRST_FLOAT_PROBE : MAX (2 * side->flat, 1);
       inside < room && n_worse < MAX_WORSE_IN_A_ROW && !(side->ended && is_better (self, *best));
       distance = lengthen (self, MIN (distance, SB_COORD_MAX / REMOTE_GROWTH)))
    {
      distance = MIN (MAX (distance, inside + 1), room);
      if (distance >= SB_COORD_MAX / 2 || !probe (self, side, distance, &point, best))
        break;

      if (!side->ended && is_level (self, point))
        side->flat = distance;
      else if (!side->ended)
        bisect_plateau (self, side, distance, best);
      else if (is_better (self, point))
        {
          side->extent = bisect_exit (self, side, inside, distance, best);
          return;
        }
      n_worse += side->ended && !(self->is_real && distance < FLOAT_UNIT);
      inside = distance;
    }
  side->extent = side->ended ? side->flat : 0;
}

static void
compress (SbLineSearch *self, SbCoord start, SbCoord length)
{
  SbDescent *descent = self->descent;

  if (length < 2)
    return;
  if (self->warp == NULL)
    self->warp = sb_warp_new ();
  sb_warp_add (self->warp, start, length);
  if (descent->recorder != NULL && self->axis >= 0)
    sb_recorder_basin (descent->recorder, self->axis, start, length, descent->point, *descent->nfe);
}

gboolean
sb_line_search_escape (SbLineSearch *self)
{
  Point best = { self->t, self->descent->height };
  Side sides[2] = { { self->heading }, { -self->heading } };
  const Side *left = &sides[self->heading > 0], *right = &sides[self->heading < 0];

  if (!self->descent->mechanisms->compression)
    return FALSE;

  for (int i = 0; i < 2; i++)
    detect_side (self, &sides[i], &best);
  self->is_flat = !left->ended && !right->ended && !is_better (self, best);
  if (left->ended && right->ended)
    self->stride = left->flat + right->flat + 1;
  compress (self, self->t - left->extent, left->extent + right->extent + 1);

  if (!is_better (self, best))
    return FALSE;
  follow (self, best);
  return TRUE;
}

gboolean
sb_line_search_scan (SbLineSearch *self, guint n_steps)
{
  Point point;

  for (guint i = 4; i < 2 * n_steps && !self->is_real && self->stride < SB_COORD_MAX / n_steps; i++)
    if (visit (self, self->t + (i % 2 == 0 ? 1 : -1) * self->stride * (i / 2), &point)
        && is_better (self, point))
      {
        follow (self, point);
        return TRUE;
      }
  return FALSE;
}

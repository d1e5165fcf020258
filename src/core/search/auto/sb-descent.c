#include "search/auto/sb-descent.h"

#include <math.h>

#include "search/auto/sb-auto-tuning.h"
#include "search/auto/sb-line-search.h"

/* Whether shaking all of these dimensions at once, gently or hard, changes the height. */
static gboolean
group_matters (SbDescent *self, const guint *dimensions, guint n)
{
  /* In bits: enough to leave a short, a middling and a long plateau. */
  static const guint8 scales[] = { 2, 10, 22 };

  for (guint round = 0; round < G_N_ELEMENTS (scales); round++)
    {
      SbHeight height;

      memcpy (self->trial, self->point, self->n * sizeof (SbCoord));
      for (guint i = 0; i < n; i++)
        {
          const SbExtent *extent = &self->extents[dimensions[i]];
          guint bits = extent->kind == SB_DIMENSION_INT ? scales[round] : 2 + round;
          SbCoord shift = 1 + sb_rng_below (self->rng, 1 << bits);

          if (extent->kind == SB_DIMENSION_FLOAT)
            shift <<= FLOAT_SHAKE_BITS + FLOAT_SHAKE_GROWTH * round;
          self->trial[dimensions[i]] = sb_coord_clamp (
              self->trial[dimensions[i]] + (sb_rng_flip (self->rng) ? shift : -shift), extent->low,
              extent->high);
        }
      if (!sb_descent_measure (self, &height) || !sb_height_is_equal (height, self->height))
        return !self->over;
    }
  return FALSE;
}

/* Group testing finds k relevant dimensions among n in O(k log n) evaluations. */
static void
screen (SbDescent *self, const guint *dimensions, guint n, GArray *active)
{
  if (!group_matters (self, dimensions, n))
    return;
  if (n <= 2)
    g_array_append_vals (active, dimensions, n);
  else
    {
      screen (self, dimensions, n / 2, active);
      screen (self, dimensions + n / 2, n - n / 2, active);
    }
}

static GArray *
list_active (SbDescent *self)
{
  g_autofree guint *all = g_new (guint, self->n);
  GArray *active = g_array_new (FALSE, FALSE, sizeof (guint));

  for (guint i = 0; i < self->n; i++)
    all[i] = i;
  if (self->mechanisms->screening && self->n > SCREEN_ABOVE)
    screen (self, all, self->n, active);
  else
    g_array_append_vals (active, all, self->n);

  for (guint i = active->len; i > 1; i--)
    {
      guint *order = (guint *) active->data;
      guint other = sb_rng_below (self->rng, i), last = order[i - 1];

      order[i - 1] = order[other];
      order[other] = last;
    }
  return active;
}

static gboolean
climb_axes (SbDescent *self, const GArray *active, int frozen)
{
  gboolean moved = FALSE;

  for (guint i = 0; i < active->len && !self->over; i++)
    if (g_array_index (active, int, i) != frozen)
      {
        g_auto (SbLineSearch) line = sb_line_search_along (self, g_array_index (active, guint, i));

        moved |= sb_line_search_climb (&line);
      }
  return moved;
}

/* SHIFT's cycle on one line, from a point where the climb is stuck. */
static gboolean
shift (SbLineSearch *line, guint n_scanned)
{
  gboolean moved = FALSE;

  while (!line->descent->over
         && (sb_line_search_escape (line)
             || (!line->is_flat && sb_line_search_scan (line, n_scanned))))
    {
      moved = TRUE;
      sb_line_search_climb (line);
    }
  return moved;
}

static gboolean
shift_axes (SbDescent *self, GArray *active)
{
  guint n_scanned = MIN_SCAN << sb_rng_below (self->rng, SCAN_DOUBLINGS_BELOW);
  gboolean moved = FALSE;

  for (guint i = active->len; i-- > 0 && !self->over;)
    {
      guint axis = g_array_index (active, guint, i);
      g_auto (SbLineSearch) line = sb_line_search_along (self, axis);

      if (shift (&line, self->extents[axis].kind == SB_DIMENSION_INT ? n_scanned : MIN_SCAN))
        moved = TRUE;
      else if (line.is_flat && active->len > 2)
        g_array_remove_index (active, i);
    }
  return moved;
}

static gboolean
search_towards (SbDescent *self, const SbCoord *direction)
{
  g_auto (SbLineSearch) line = sb_line_search_towards (self, direction);
  gboolean moved = sb_line_search_climb (&line);

  return shift (&line, DIRECTION_SCAN) || moved;
}

/* Steps of a whole period keep a guard on `x % p` satisfied. */
static gboolean
stride_axes (SbDescent *self, const GArray *active, SbCoord *direction)
{
  const GArray *periods = self->periods;

  for (guint i = 0; periods != NULL && i < MIN (periods->len * active->len, MAX_PERIOD_TRIES); i++)
    {
      guint axis = g_array_index (active, guint, i % active->len);
      SbCoord period = g_array_index (periods, SbCoord, sb_rng_below (self->rng, periods->len));
      SbCoord other = g_array_index (periods, SbCoord, sb_rng_below (self->rng, periods->len));

      if (self->extents[axis].kind != SB_DIMENSION_INT || period < 2)
        continue;
      if (other > 1 && other < SB_COORD_MAX / period && sb_rng_flip (self->rng))
        period *= other;
      memset (direction, 0, self->n * sizeof (SbCoord));
      direction[axis] = period;
      if (search_towards (self, direction))
        return TRUE;
    }
  return FALSE;
}

static gboolean
shift_others (SbDescent *self, const GArray *active, guint frozen)
{
  g_autoptr (GArray) others = g_array_new (FALSE, FALSE, sizeof (guint));

  for (guint i = 0; i < MIN (active->len, MAX_COUPLED); i++)
    if (g_array_index (active, guint, i) != frozen)
      g_array_append_val (others, g_array_index (active, guint, i));
  return shift_axes (self, others);
}

/* A push by a multiple of a divisor p from the source, which keeps a guard on `x % p` satisfied. */
static SbCoord
pick_periodic_push (SbDescent *self)
{
  SbCoord period =
      self->periods != NULL && self->periods->len > 0
          ? g_array_index (self->periods, SbCoord, sb_rng_below (self->rng, self->periods->len))
          : 1;

  return MIN (period, MAX_PUSHED_PERIOD)
         * ((int) sb_rng_below (self->rng, 2 * MAX_PUSHED_PERIODS + 1) - MAX_PUSHED_PERIODS);
}

/* Finds a direction along a guard that ties dimensions together, like `x + y == 10`. It pushes
 * @axis off the guard, and lets the other dimensions bring the input back. @direction receives the
 * whole move. */
static gboolean
find_tie (SbDescent *self,
          const GArray *active,
          guint axis,
          SbCoord push,
          gboolean thorough,
          SbCoord *direction)
{
  g_autofree SbCoord *home = g_memdup2 (self->point, self->n * sizeof (SbCoord));
  SbRecorder *recorder = g_steal_pointer (&self->recorder);
  const SbExtent *extent = &self->extents[axis];
  SbHeight home_height = self->height, height;
  gboolean repaired = FALSE;

  memcpy (self->trial, home, self->n * sizeof (SbCoord));
  self->trial[axis] = sb_coord_clamp (home[axis] + push, extent->low, extent->high);
  if (sb_descent_measure (self, &height))
    {
      sb_descent_accept (self, height);
      for (guint pass = 0; pass < REPAIR_PASSES
                           && (climb_axes (self, active, (int) axis)
                               || (pass == 0 && thorough && shift_others (self, active, axis)));
           pass++)
        repaired = self->height.level <= home_height.level;
    }

  for (guint i = 0; i < self->n; i++)
    direction[i] = self->point[i] - home[i];
  self->recorder = recorder;
  if (sb_height_is_lower (self->height, home_height))
    {
      memcpy (self->trial, self->point, self->n * sizeof (SbCoord));
      sb_descent_accept (self, self->height);
      return TRUE;
    }
  memcpy (self->point, home, self->n * sizeof (SbCoord));
  self->height = home_height;
  return repaired;
}

static gboolean
move_coupled (SbDescent *self, const GArray *active, SbCoord *direction)
{
  /* The larger pushes have many divisors, so that `a * x == b * y` has a whole solution nearby. */
  static const int pushes[] = { 1, -1, 2, 3, -6, 60, -420, 27720 };
  SbHeight before = self->height;

  if (!self->mechanisms->coupling || active->len < 2)
    return FALSE;

  for (guint i = 0; i < G_N_ELEMENTS (pushes) + PERIODIC_PUSHES; i++)
    for (guint j = 0; j < MIN (active->len, MAX_COUPLED) && !self->over; j++)
      {
        guint axis = g_array_index (active, guint, j);
        SbDimensionKind kind = self->extents[axis].kind;
        gboolean periodic = i >= G_N_ELEMENTS (pushes);
        SbCoord push = periodic ? pick_periodic_push (self)
                                : pushes[i] * (kind == SB_DIMENSION_FLOAT ? FLOAT_UNIT : 1);

        if ((kind == SB_DIMENSION_INT || i < 2)
            && find_tie (self, active, axis, push, periodic, direction))
          search_towards (self, direction);
        if (sb_height_is_lower (self->height, before))
          return TRUE;
      }
  return FALSE;
}

void
sb_descent_run (SbDescent *self)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (self->measure != NULL);
  g_return_if_fail (self->mechanisms != NULL);
  g_return_if_fail (self->rng != NULL);

  g_autofree SbCoord *trial = g_new (SbCoord, self->n);
  g_autofree SbCoord *direction = g_new (SbCoord, self->n);
  g_autoptr (GArray) active = NULL;

  self->trial = trial;
  self->over = FALSE;
  if (!self->mechanisms->prediction)
    self->periods = NULL;
  active = list_active (self);

  while (!self->over)
    {
      /* Climbing axis by axis zigzags down a diagonal valley, and gains a little at each pass for
       * ever. */
      for (guint pass = 0; pass < CLIMB_PASSES && climb_axes (self, active, -1); pass++)
        if (pass == CLIMB_PASSES - 1)
          move_coupled (self, active, direction);

      if (!climb_axes (self, active, -1) && !shift_axes (self, active)
          && !stride_axes (self, active, direction) && !move_coupled (self, active, direction))
        break;
    }
  self->trial = NULL;
}

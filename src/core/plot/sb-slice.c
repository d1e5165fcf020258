#include "plot/sb-slice.h"

#include <math.h>

/* Slices of a history are compared with each other, so only this many of its basins are tried. */
#define MAX_SLICES 512

SbRange
sb_range_widen (SbRange self, double share, int least)
{
  SbCoord margin = MAX (sb_coord_from_double (share * sb_range_get_width (self)), least);

  return (SbRange){ sb_coord_clamp (self.low - margin, -SB_COORD_MAX, SB_COORD_MAX - 1),
                    sb_coord_clamp (self.high + margin, 1 - SB_COORD_MAX, SB_COORD_MAX) };
}

int
sb_history_find_best_step (const SbHistory *self)
{
  double lowest = INFINITY;
  int best = sb_points_count (self->steps) > 0 ? 0 : -1;

  for (guint i = 0; i < sb_points_count (self->steps); i++)
    if (g_array_index (self->steps->fitness, double, i) <= lowest)
      {
        lowest = g_array_index (self->steps->fitness, double, i);
        best = (int) i;
      }
  return best;
}

guint
sb_history_count_trials (const SbHistory *self)
{
  guint count = 0;

  for (guint i = 0; i < sb_points_count (self->steps); i++)
    count += i == 0
             || g_array_index (self->steps->trials, int, i)
                    != g_array_index (self->steps->trials, int, i - 1);
  return count;
}

gint64
sb_result_count_trials (const SbResult *self)
{
  gint64 recorded = sb_history_count_trials (self->history);

  return self->history->restarts->len > 0 ? MAX (self->num_trials, recorded) : recorded;
}

int
sb_history_find_dimension (const SbHistory *self, const char *name)
{
  for (int i = 0; i < (int) self->dimensions->len; i++)
    if (g_strcmp0 (sb_history_dimension (self, i)->name, name) == 0)
      return i;
  return -1;
}

gboolean
sb_slice_contains (const SbSlice *self, const SbCoord *point)
{
  for (int i = 0; i < (int) self->history->dimensions->len; i++)
    if (i != self->dimension && point[i] != self->point[i])
      return FALSE;
  return TRUE;
}

static gboolean
has_basin (const SbSlice *self, const SbBasin *basin)
{
  return basin->dimension == self->dimension
         && sb_slice_contains (self, (const SbCoord *) basin->point->data);
}

GPtrArray *
sb_slice_list_basins (const SbSlice *self)
{
  GPtrArray *basins = g_ptr_array_new ();

  for (guint i = 0; i < self->history->basins->len; i++)
    if (has_basin (self, self->history->basins->pdata[i]))
      g_ptr_array_add (basins, self->history->basins->pdata[i]);
  return basins;
}

SbWarp *
sb_slice_dup_warp (const SbSlice *self, int count)
{
  g_autoptr (GPtrArray) basins = sb_slice_list_basins (self);
  SbWarp *warp = sb_warp_new ();

  for (guint i = 0; i < MIN (basins->len, (guint) count); i++)
    {
      const SbBasin *basin = basins->pdata[i];

      sb_warp_add (warp, basin->start, basin->length);
    }
  return warp;
}

double
sb_slice_compress (const SbSlice *self, SbWarp *warp, SbCoord x, SbCoord origin)
{
  SbWarped z = sb_warp_forward (warp, x);

  return (double) (z.whole - origin) + sb_warped_get_fraction (z, self->history->alpha);
}

static gboolean
is_varied (const SbSlice *self)
{
  const SbPoints *sets[] = { self->history->steps, self->history->probes };
  double first = NAN;

  for (guint set = 0; set < G_N_ELEMENTS (sets); set++)
    for (guint i = 0; i < sb_points_count (sets[set]); i++)
      {
        double fitness = g_array_index (sets[set]->fitness, double, i);

        if (!isfinite (fitness)
            || !sb_slice_contains (self, sb_history_point (self->history, sets[set], i)))
          continue;
        if (!isnan (first) && fitness != first)
          return TRUE;
        first = fitness;
      }
  return FALSE;
}

static SbSlice
measure (const SbHistory *history, int dimension, const SbCoord *point)
{
  SbSlice slice = { history, dimension, point };
  g_autoptr (SbWarp) warp = sb_slice_dup_warp (&slice, -1);

  for (guint i = 0; i < sb_warp_get_n_basins (warp); i++)
    slice.compression += (double) (sb_warp_get_basin (warp, i).length - 1);
  slice.varied = is_varied (&slice);
  return slice;
}

gboolean
sb_slice_is_better (const SbSlice *self, const SbSlice *other)
{
  if ((self->compression > 0) != (other->compression > 0))
    return self->compression > 0;
  if (self->varied != other->varied)
    return self->varied;
  return self->compression > other->compression;
}

SbSlice
sb_slice_find (const SbHistory *history, int dimension)
{
  const GPtrArray *basins = history->basins;
  int step = sb_history_find_best_step (history);
  const SbCoord *point = step >= 0 ? sb_history_point (history, history->steps, step)
                                   : (const SbCoord *) ((SbBasin *) basins->pdata[0])->point->data;
  SbSlice best = measure (history, MAX (dimension, 0), point);
  SbSlice last = best;

  for (int d = 1; dimension < 0 && d < (int) MIN (history->dimensions->len, 32); d++)
    {
      SbSlice slice = measure (history, d, point);

      if (sb_slice_is_better (&slice, &best))
        best = slice;
    }
  for (guint i = 0; i < MIN (basins->len, MAX_SLICES); i++)
    {
      const SbBasin *basin = basins->pdata[basins->len - 1 - i];

      if ((dimension >= 0 && basin->dimension != dimension) || has_basin (&last, basin)
          || has_basin (&best, basin))
        continue;
      last = measure (history, basin->dimension, (const SbCoord *) basin->point->data);
      if (sb_slice_is_better (&last, &best))
        best = last;
    }
  return best;
}

static void
append (GArray *coords, SbCoord x)
{
  g_array_append_val (coords, x);
}

/* The @i-th of @n equal steps from @low to @high, without overflow. */
static SbCoord
interpolate (SbCoord low, SbCoord high, guint i, guint n)
{
  return low + (high - low) / n * i + (high - low) % n * i / n;
}

static void
append_compressed (const SbSlice *self, GArray *coords, SbCoord low, SbCoord high, guint count)
{
  g_autoptr (SbWarp) warp = sb_slice_dup_warp (self, -1);
  SbCoord from = sb_warp_forward (warp, low).whole, to = sb_warp_forward (warp, high).whole;
  SbCoord reach = MAX (count / 100, 1);
  guint edges = 0;

  for (guint i = 0; i < sb_warp_get_n_basins (warp) && edges < count / 8; i++)
    {
      SbSpan basin = sb_warp_get_basin (warp, i);

      edges += basin.start <= high && basin.start + basin.length >= low;
      for (SbCoord d = -1; d < reach; d++)
        {
          append (coords, basin.start - 1 - d);
          append (coords, basin.start + basin.length + d);
        }
    }
  for (guint i = 0; i <= count / 2 && edges > 0; i++)
    append (coords, sb_warp_inverse_real (warp, interpolate (from, to, i, count / 2), 0,
                                          self->history->alpha));
}

GArray *
sb_slice_choose_coords (
    const SbSlice *self, SbCoord low, SbCoord high, guint count, const GArray *extra)
{
  GArray *coords = g_array_new (FALSE, FALSE, sizeof (SbCoord));
  SbCoord *x;
  guint n = 0;

  if (high - low <= 2 * (SbCoord) count)
    {
      for (SbCoord each = low; each <= high; each++)
        append (coords, each);
      return coords;
    }
  for (guint i = 0; i <= count; i++)
    append (coords, interpolate (low, high, i, count));
  append_compressed (self, coords, low, high, count);
  g_array_append_vals (coords, extra->data, extra->len);
  g_array_sort (coords, sb_coord_compare);
  x = (SbCoord *) coords->data;
  for (guint i = 0; i < coords->len; i++)
    if (x[i] >= low && x[i] <= high && (n == 0 || x[i] != x[n - 1]))
      x[n++] = x[i];
  return g_array_set_size (coords, n);
}

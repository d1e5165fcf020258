/* A line through a search's space: one dimension varies, and the others stay as they are. The
 * search keeps a warp for each such slice. */
#pragma once

#include "model/sb-result.h"
#include "search/sb-warp.h"

typedef struct
{
  SbCoord low;
  SbCoord high;
} SbRange;

static inline double
sb_range_get_width (SbRange self)
{
  return (double) (self.high - self.low);
}

static inline SbRange
sb_range_include (SbRange self, SbCoord x)
{
  return (SbRange){ MIN (self.low, x), MAX (self.high, x) };
}

/* Adds to each end a @share of the width, or @least if that is more. */
SbRange sb_range_widen (SbRange self, double share, int least);

/* It borrows from the history. */
typedef struct
{
  const SbHistory *history;
  int dimension;
  const SbCoord *point; /* one that lies on it */
  double compression;   /* how many units its basins take out of the axis */
  gboolean varied;      /* the search saw more than one fitness along it */
} SbSlice;

/* The most compressed slice along @dimension, or along any for -1; one that is varied goes before
 * one that is flat. Without basins it is a slice through the best step. There must be a step or a
 * basin. */
SbSlice sb_slice_find (const SbHistory *history, int dimension);

gboolean sb_slice_is_better (const SbSlice *self, const SbSlice *other);
gboolean sb_slice_contains (const SbSlice *self, const SbCoord *point);

/* Its basins in the order found. The array borrows them. */
GPtrArray *sb_slice_list_basins (const SbSlice *self);

/* The warp after the first @count of those, or after all for -1. */
SbWarp *sb_slice_dup_warp (const SbSlice *self, int count);

/* w(x) − @origin. */
double sb_slice_compress (const SbSlice *self, SbWarp *warp, SbCoord x, SbCoord origin);

/* Coordinates to sample from @low to @high, rising: all of them if they are few, or else @count
 * spread over each of the original and the compressed axis, the edges of basins, and @extra. */
GArray *sb_slice_choose_coords (
    const SbSlice *self, SbCoord low, SbCoord high, guint count, const GArray *extra);

/* The step with the lowest fitness, the latest of equals; or -1. */
int sb_history_find_best_step (const SbHistory *self);

/* How many trials have steps in the history. A long search keeps only its first and its best. */
guint sb_history_count_trials (const SbHistory *self);

/* How many trials the search of a row with a history made. One that never restarts, such as the
 * GA, makes one, although its `num_trials` counts evaluations. */
gint64 sb_result_count_trials (const SbResult *self);

/* The dimension of that name, or -1. */
int sb_history_find_dimension (const SbHistory *self, const char *name);

static inline const SbDimension *
sb_history_dimension (const SbHistory *self, int index)
{
  return self->dimensions->pdata[index];
}

static inline guint
sb_points_count (const SbPoints *self)
{
  return self != NULL ? self->fitness->len : 0;
}

static inline const SbCoord *
sb_history_point (const SbHistory *self, const SbPoints *points, guint index)
{
  return &g_array_index (points->coords, SbCoord, (gsize) index * self->dimensions->len);
}

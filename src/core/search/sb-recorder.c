#include "search/sb-recorder.h"

#include <math.h>
#include <string.h>

/* Limits on rows. All but the first are for few dimensions, and fall as points get longer. */
#define MAX_SERIES 128
#define MAX_TRIAL_ROWS 64
#define MAX_EARLY_ROWS 192
#define FEW_DIMENSIONS 16

typedef struct
{
  gint64 nfe;
  double fitness;
  int trial;
  guint dimension; /* these three are for basins */
  SbCoord start;
  SbCoord length;
  SbCoord point[];
} Row;

/* A track keeps every stride-th of the rows offered. When it is full, every other row is dropped
 * and the stride doubles. The slot after the last row may hold the latest row that was passed over.
 */
typedef struct
{
  char *data;
  gsize row_size;
  guint len;
  guint capacity;
  guint limit;
  guint64 offered;
  guint64 stride;
  gboolean has_latest;
} Track;

typedef enum
{
  STEPS,
  PROBES,
  BASINS,
  N_KINDS,
} Kind;

struct _SbRecorder
{
  guint n_dimensions;
  int trial;
  int best_trial;
  Track improvements;
  Track restarts;
  Track early[N_KINDS]; /* whole trials from the first on, until the limit is passed */
  Track best[N_KINDS];  /* the best trial, if it is over and is not among the early ones */
  Track present[N_KINDS];
};

static Track
track_make (guint n_dimensions, guint limit)
{
  return (Track){
    .row_size = sizeof (Row) + n_dimensions * sizeof (SbCoord),
    .limit = limit,
    .stride = 1,
  };
}

static void
track_empty (Track *self)
{
  self->len = 0;
  self->offered = 0;
  self->stride = 1;
  self->has_latest = FALSE;
}

static Row *
track_row (const Track *self, guint index)
{
  return (Row *) (self->data + index * self->row_size);
}

static guint
track_count (const Track *self)
{
  return self->len + (self->has_latest ? 1 : 0);
}

static void
track_reserve (Track *self, guint count)
{
  if (count <= self->capacity)
    return;
  self->capacity = MAX (count, 2 * self->capacity);
  self->data = g_realloc_n (self->data, self->capacity, self->row_size);
}

static void
track_thin (Track *self)
{
  self->len /= 2;
  self->stride *= 2;
  for (guint i = 1; i < self->len; i++)
    memcpy (track_row (self, i), track_row (self, 2 * i), self->row_size);
}

/* The row to fill in, or NULL if this one is passed over. */
static inline Row *
track_offer (Track *self, gboolean keep_latest)
{
  gboolean due = (self->offered++ & (self->stride - 1)) == 0;

  if (!due && !keep_latest)
    return NULL;
  if (due && self->len == self->limit)
    track_thin (self);
  track_reserve (self, self->len + 1);
  self->has_latest = !due;
  return track_row (self, due ? self->len++ : self->len);
}

/* Even, so that the row that overflows a track is still due at the doubled stride. */
static guint
scale_limit (guint limit, guint n_dimensions)
{
  return MAX (2, limit * FEW_DIMENSIONS / MAX (n_dimensions, FEW_DIMENSIONS) & ~1U);
}

SbRecorder *
sb_recorder_new (guint n_dimensions)
{
  SbRecorder *self = g_new0 (SbRecorder, 1);

  self->n_dimensions = n_dimensions;
  self->improvements = track_make (0, MAX_SERIES);
  self->restarts = track_make (0, MAX_SERIES);
  for (Kind kind = 0; kind < N_KINDS; kind++)
    {
      self->early[kind] = track_make (n_dimensions, scale_limit (MAX_EARLY_ROWS, n_dimensions));
      self->best[kind] = track_make (n_dimensions, scale_limit (MAX_TRIAL_ROWS, n_dimensions));
      self->present[kind] = self->best[kind];
    }
  return self;
}

void
sb_recorder_free (SbRecorder *self)
{
  if (self == NULL)
    return;
  g_free (self->improvements.data);
  g_free (self->restarts.data);
  for (Kind kind = 0; kind < N_KINDS; kind++)
    {
      g_free (self->early[kind].data);
      g_free (self->best[kind].data);
      g_free (self->present[kind].data);
    }
  g_free (self);
}

static gboolean
is_early (const SbRecorder *self, Kind kind)
{
  return self->early[kind].len < self->early[kind].limit;
}

static void
end_trial (SbRecorder *self, Kind kind)
{
  Track *present = &self->present[kind];
  Track *early = &self->early[kind];
  guint count = track_count (present);

  if (count > 0 && is_early (self, kind))
    {
      track_reserve (early, early->len + count);
      memcpy (track_row (early, early->len), present->data, count * present->row_size);
      early->len += count;
    }
  else if (self->best_trial == self->trial)
    {
      Track spare = self->best[kind];

      self->best[kind] = *present;
      *present = spare;
    }
  track_empty (present);
}

void
sb_recorder_begin_trial (SbRecorder *self, gint64 nfe)
{
  Row *row;

  if (self->restarts.offered > 0 || self->present[STEPS].offered > 0)
    {
      for (Kind kind = 0; kind < N_KINDS; kind++)
        end_trial (self, kind);
      if (self->trial < G_MAXINT)
        self->trial++;
    }

  row = track_offer (&self->restarts, FALSE);
  if (row != NULL)
    row->nfe = nfe;
}

void
sb_recorder_improve (SbRecorder *self, double fitness, gint64 nfe)
{
  Row *row = track_offer (&self->improvements, TRUE);

  row->nfe = nfe;
  row->fitness = fitness;
  self->best_trial = self->trial;
}

static inline Row *
add_point (SbRecorder *self, Kind kind, const SbCoord *point, double fitness, gint64 nfe)
{
  Row *row = track_offer (&self->present[kind], kind != PROBES);

  if (row == NULL)
    return NULL;
  row->nfe = nfe;
  row->fitness = fitness;
  row->trial = self->trial;
  for (guint i = 0; i < self->n_dimensions; i++)
    row->point[i] = point[i];
  return row;
}

void
sb_recorder_step (SbRecorder *self, const SbCoord *point, double fitness, gint64 nfe)
{
  add_point (self, STEPS, point, fitness, nfe);
}

void
sb_recorder_probe (SbRecorder *self, const SbCoord *point, double fitness, gint64 nfe)
{
  add_point (self, PROBES, point, fitness, nfe);
}

void
sb_recorder_basin (SbRecorder *self,
                   guint dimension,
                   SbCoord start,
                   SbCoord length,
                   const SbCoord *point,
                   gint64 nfe)
{
  Row *row = add_point (self, BASINS, point, NAN, nfe);

  row->dimension = dimension;
  row->start = start;
  row->length = length;
}

/* The rows of one kind that belong in the history, in the order in which they came. */
static GPtrArray *
list_rows (const SbRecorder *self, Kind kind)
{
  gboolean present_is_best = self->best_trial == self->trial;
  const Track *tracks[] = {
    &self->early[kind],
    present_is_best || is_early (self, kind) ? &self->present[kind] : &self->best[kind],
  };
  GPtrArray *rows = g_ptr_array_new ();

  for (guint t = 0; t < G_N_ELEMENTS (tracks); t++)
    for (guint i = 0; i < track_count (tracks[t]); i++)
      g_ptr_array_add (rows, track_row (tracks[t], i));
  return rows;
}

static SbPoints *
dup_points (const SbRecorder *self, Kind kind)
{
  g_autoptr (GPtrArray) rows = list_rows (self, kind);
  SbPoints *points = rows->len > 0 ? sb_points_new () : NULL;

  for (guint i = 0; i < rows->len; i++)
    {
      const Row *row = rows->pdata[i];

      g_array_append_vals (points->coords, row->point, self->n_dimensions);
      g_array_append_val (points->fitness, row->fitness);
      g_array_append_val (points->nfe, row->nfe);
      g_array_append_val (points->trials, row->trial);
    }
  return points;
}

SbHistory *
sb_recorder_dup_history (const SbRecorder *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  g_autoptr (GPtrArray) basins = list_rows (self, BASINS);
  SbHistory *history = sb_history_new ();

  for (guint i = 0; i < track_count (&self->improvements); i++)
    {
      g_array_append_val (history->best_nfe, track_row (&self->improvements, i)->nfe);
      g_array_append_val (history->best_fitness, track_row (&self->improvements, i)->fitness);
    }
  for (guint i = 0; i < track_count (&self->restarts); i++)
    g_array_append_val (history->restarts, track_row (&self->restarts, i)->nfe);

  for (guint i = 0; i < basins->len; i++)
    {
      const Row *row = basins->pdata[i];
      SbBasin *basin = sb_basin_new ();

      basin->dimension = (int) row->dimension;
      basin->start = row->start;
      basin->length = row->length;
      basin->nfe = row->nfe;
      g_array_append_vals (basin->point, row->point, self->n_dimensions);
      g_ptr_array_add (history->basins, basin);
    }

  history->steps = dup_points (self, STEPS);
  history->probes = dup_points (self, PROBES);
  return history;
}

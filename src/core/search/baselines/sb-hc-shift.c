/* HC-SHIFT, by the paper's Algorithms 2 to 6, whose names the functions here have. Those that
 * return a Boolean return FALSE when the whole search is over. */
#include <glib/gi18n.h>

#include "search/baselines/sb-baselines.h"
#include "search/sb-compression.h"
#include "search/sb-search.h"

typedef enum
{
  ACTIVE_PAPER,
  ACTIVE_AXIS,
  ACTIVE_OFF,
} ActiveDimensions;

static const char *const active_dimensions_names[] = { "paper", "axis", "off", NULL };

typedef struct
{
  guint index;
  gint64 stagnation;
  gboolean meaningful;
  SbCoord neighbors[2]; /* n⁻ and n⁺; the present value where a bound leaves no room */
  SbSpan basin;         /* from the last detection; of length 0 if there was none */
} Dimension;

typedef struct
{
  SbSearch *search;
  SbCompression *compression;
  gint64 max_steps;
  gint64 max_iterations;
  gint64 basin_max_search;
  gint64 patience;
  ActiveDimensions mode;

  SbCoord *x;
  SbFitness f;
  Dimension *active;
  guint n_active;
} Shift;

/* A point that differs from x in two dimensions, which are the same for a move along an axis. */
typedef struct
{
  Dimension *dimensions[2];
  SbCoord values[2];
  SbFitness f;
} Move;

static void
make_move (Shift *self, const Move *move)
{
  self->x[move->dimensions[0]->index] = move->values[0];
  self->x[move->dimensions[1]->index] = move->values[1];
  self->f = move->f;
}

static inline gboolean
try_neighbor (Shift *self, Dimension *a, SbCoord value_a, Dimension *b, SbCoord value_b, Move *best)
{
  SbCoord origin_a = self->x[a->index];
  SbCoord origin_b = self->x[b->index];
  SbFitness f;

  if (value_a == origin_a || value_b == origin_b)
    return TRUE;

  self->x[a->index] = value_a;
  self->x[b->index] = value_b;
  if (!sb_search_try_move (self->search, self->x, &f))
    return FALSE;
  self->x[a->index] = origin_a;
  self->x[b->index] = origin_b;

  if (sb_fitness_is_better (f, best->f))
    *best = (Move){ { a, b }, { value_a, value_b }, f };
  if (!sb_fitness_is_equal (f, self->f) && (a == b || self->mode == ACTIVE_PAPER))
    a->meaningful = b->meaningful = TRUE;
  return TRUE;
}

/* Evaluates the axis-aligned and the diagonal neighbors in compressed space. */
static gboolean
generate_neighbors (Shift *self, Move *best)
{
  Dimension *end = self->active + self->n_active;

  sb_compression_set_point (self->compression, self->x);
  for (Dimension *d = self->active; d < end; d++)
    {
      const SbWarp *warp = sb_compression_get_warp (self->compression, d->index);
      SbCoord x = self->x[d->index];

      d->meaningful = FALSE;
      for (int side = 0; side < 2; side++)
        {
          int direction = 2 * side - 1;
          SbCoord value = warp != NULL ? sb_warp_step (warp, x, direction) : x + direction;

          d->neighbors[side] = sb_axis_clamp (&self->search->axes[d->index], value);
          if (!try_neighbor (self, d, d->neighbors[side], d, d->neighbors[side], best))
            return FALSE;
        }
    }

  for (Dimension *a = self->active; a < end; a++)
    for (Dimension *b = a + 1; b < end; b++)
      for (int sides = 0; sides < 4; sides++)
        if (!try_neighbor (self, a, a->neighbors[sides / 2], b, b->neighbors[sides % 2], best))
          return FALSE;
  return TRUE;
}

static void
deactivate_stagnant (Shift *self)
{
  guint kept = 0;

  for (guint i = 0; i < self->n_active; i++)
    {
      Dimension *d = &self->active[i];

      d->stagnation = d->meaningful ? 0 : d->stagnation + 1;
      if (d->stagnation < self->patience && kept++ != i)
        self->active[kept - 1] = *d;
    }
  self->n_active = kept;
}

static gboolean
hill_climb_loop (Shift *self)
{
  for (gint64 step = 0; step < self->max_steps; step++)
    {
      Move best = { .f = self->f };

      if (!generate_neighbors (self, &best))
        return FALSE;
      if (best.dimensions[0] != NULL)
        {
          make_move (self, &best);
          sb_search_accept (self->search, self->x, self->f);
        }
      if (self->mode != ACTIVE_OFF)
        deactivate_stagnant (self);
      if (best.dimensions[0] == NULL)
        break;
    }
  return TRUE;
}

/* Scans one side of x along dimension @d, for the last point of the basin. */
static gboolean
find_boundary (Shift *self, guint d, int direction, SbCoord *boundary)
{
  const SbAxis *axis = &self->search->axes[d];
  SbCoord origin = self->x[d];
  SbCoord room = direction < 0 ? origin - axis->min : axis->max - origin;

  *boundary = origin;
  for (gint64 left = (gint64) MIN (room, self->basin_max_search); left > 0; left--)
    {
      SbFitness f;

      self->x[d] += direction;
      if (!sb_search_probe (self->search, self->x, &f))
        return FALSE;

      if (sb_fitness_is_equal (f, self->f))
        *boundary = self->x[d]; /* Rule 1 */
      else if (sb_fitness_is_better (f, self->f))
        {
          *boundary = self->x[d] - direction; /* Rule 3 */
          break;
        }
      else if (sb_fitness_is_worst (f))
        break; /* Rule 2 would go on, through a thousand calls that may each hang. */
    }
  self->x[d] = origin;
  return TRUE;
}

static gboolean
detect_basins (Shift *self, guint *n_basins)
{
  SbSearch *search = self->search;

  *n_basins = 0;
  sb_compression_set_point (self->compression, self->x);
  for (Dimension *d = self->active; d < self->active + self->n_active; d++)
    {
      SbCoord left, right;

      if (!find_boundary (self, d->index, -1, &left) || !find_boundary (self, d->index, 1, &right))
        return FALSE;

      d->basin = (SbSpan){ left, right > left ? right - left + 1 : 0 };
      if (d->basin.length == 0)
        continue;
      sb_compression_update_dimension (self->compression, d->index, d->basin);
      sb_recorder_basin (search->recorder, d->index, left, d->basin.length, self->x, search->nfe);
      ++*n_basins;
    }
  return TRUE;
}

/* The best point just outside a basin, even if it is worse than x. @best keeps no dimension if the
 * bounds or misbehavior leave none. */
static gboolean
select_restart_point (Shift *self, Move *best)
{
  *best = (Move){ .f = SB_FITNESS_WORST };
  for (Dimension *d = self->active; d < self->active + self->n_active; d++)
    {
      SbCoord candidates[] = { d->basin.start - 1, d->basin.start + d->basin.length };
      SbCoord origin = self->x[d->index];

      for (guint i = 0; i < 2 && d->basin.length > 0; i++)
        {
          SbFitness f;

          if (!sb_axis_allows (&self->search->axes[d->index], candidates[i]))
            continue;
          self->x[d->index] = candidates[i];
          if (!sb_search_evaluate (self->search, self->x, &f))
            return FALSE;
          if (sb_fitness_is_better (f, best->f))
            *best = (Move){ { d, d }, { candidates[i], candidates[i] }, f };
        }
      self->x[d->index] = origin;
    }
  return TRUE;
}

static gboolean
run_trial (Shift *self)
{
  if (!sb_search_begin_trial (self->search, self->x, &self->f))
    return FALSE;

  self->n_active = self->search->n;
  for (guint i = 0; i < self->n_active; i++)
    self->active[i] = (Dimension){ .index = i };

  for (gint64 iteration = 0; iteration < self->max_iterations; iteration++)
    {
      guint n_basins;
      Move restart;

      if (!hill_climb_loop (self) || !detect_basins (self, &n_basins))
        return FALSE;
      if (n_basins == 0)
        break;

      if (!select_restart_point (self, &restart))
        return FALSE;
      if (restart.dimensions[0] == NULL)
        break;
      make_move (self, &restart);
      sb_search_record_step (self->search, self->x, self->f);
    }
  return TRUE;
}

static void
search_hc_shift (SbSearch *search)
{
  g_autoptr (SbCompression) compression = sb_compression_new (search->n);
  g_autofree SbCoord *x = g_new (SbCoord, search->n);
  g_autofree Dimension *active = g_new (Dimension, search->n);
  Shift self = {
    .search = search,
    .compression = compression,
    .max_steps = (gint64) sb_search_get (search, "max_steps"),
    .max_iterations = (gint64) sb_search_get (search, "max_iterations"),
    .basin_max_search = (gint64) sb_search_get (search, "basin_max_search"),
    .patience = (gint64) sb_search_get (search, "patience"),
    .mode = (ActiveDimensions) sb_search_get (search, "active_dimensions"),
    .x = x,
    .active = active,
  };

  search->alpha = sb_search_get (search, "alpha");
  while (run_trial (&self))
    continue;
}

static const SbHyper hypers[] = {
  { "max_steps", SB_HYPER_INT, 1, 1e9, 2000, NULL, N_ ("Steps per climb"),
    N_ ("The most moves that one climb makes") },
  { "max_iterations", SB_HYPER_INT, 1, 1e9, 10, NULL, N_ ("Iterations per trial"),
    N_ ("How often a trial climbs, compresses and restarts at the edge of a basin") },
  { "basin_max_search", SB_HYPER_INT, 1, 1e9, 1000, NULL, N_ ("Basin search limit"),
    N_ ("How far basin detection probes to each side") },
  { "alpha", SB_HYPER_DOUBLE, 0.1, 30, 5, NULL, N_ ("Steepness"),
    N_ ("The α of the sigmoid. It shapes the compressed axis in plots; a step leaves a basin "
        "whatever its value") },
  { "active_dimensions", SB_HYPER_CHOICE, 0, 2, ACTIVE_PAPER, active_dimensions_names,
    N_ ("Active dimensions"),
    N_ ("Which changes of fitness keep a dimension active: “paper” counts diagonal moves too, "
        "“axis” only moves along it, and “off” drops no dimension") },
  { "patience", SB_HYPER_INT, 1, 1e9, 20, NULL, N_ ("Patience"),
    N_ ("Steps without effect after which a dimension is dropped") },
  SB_HYPER_NORMALIZATION (SB_NORMALIZATION_PAPER),
  { NULL },
};

const SbAlgorithm sb_algorithm_hc_shift = {
  .id = "hc-shift",
  .title = "HC-SHIFT",
  .help = N_ ("Hill climbing that detects basins, compresses them and restarts at their edges"),
  .hypers = hypers,
  .search = search_hc_shift,
};

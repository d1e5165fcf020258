/* Korel's alternating variable method, with iterated pattern search and random restarts. */
#include <glib/gi18n.h>

#include "search/baselines/sb-baselines.h"
#include "search/sb-search.h"

typedef struct
{
  SbSearch *search;
  SbCoord *x;
  SbFitness f;
  gboolean is_over;
} Avm;

/* The fitness with dimension @d at @value; the worst if that is no move. */
static SbFitness
try_value (Avm *self, guint d, SbCoord value)
{
  SbCoord origin = self->x[d];
  SbFitness f = SB_FITNESS_WORST;

  if (value == origin || self->is_over)
    return f;
  self->x[d] = value;
  self->is_over = !sb_search_try_move (self->search, self->x, &f);
  self->x[d] = origin;
  return self->is_over ? SB_FITNESS_WORST : f;
}

static gboolean
move_if_better (Avm *self, guint d, SbCoord value, SbFitness f)
{
  if (!sb_fitness_is_better (f, self->f))
    return FALSE;
  self->x[d] = value;
  self->f = f;
  sb_search_accept (self->search, self->x, f);
  return TRUE;
}

/* Exploratory moves of ±1, then pattern moves that double for as long as they improve. Returns
 * whether it moved. */
static gboolean
pattern_search (Avm *self, guint d)
{
  const SbAxis *axis = &self->search->axes[d];
  SbFitness below = try_value (self, d, sb_axis_clamp (axis, self->x[d] - 1));
  SbFitness above = try_value (self, d, sb_axis_clamp (axis, self->x[d] + 1));
  SbCoord step = sb_fitness_is_better (above, below) ? 1 : -1;
  SbCoord value;

  if (self->is_over || !move_if_better (self, d, self->x[d] + step, step > 0 ? above : below))
    return FALSE;
  do
    {
      step *= 2;
      value = sb_axis_clamp (axis, self->x[d] + step);
    }
  while (move_if_better (self, d, value, try_value (self, d, value)));
  return TRUE;
}

static void
search_avm (SbSearch *search)
{
  g_autofree SbCoord *x = g_new (SbCoord, search->n);
  Avm self = { search, x };

  while (!self.is_over && sb_search_begin_trial (search, x, &self.f))
    {
      /* How many variables in a row are known to be at a local minimum. */
      guint n_stuck = 0;

      for (guint d = 0; n_stuck < search->n && !self.is_over; d = (d + 1) % search->n)
        {
          while (pattern_search (&self, d))
            n_stuck = 0;
          n_stuck++;
        }
    }
}

static const SbHyper hypers[] = {
  SB_HYPER_NORMALIZATION (SB_NORMALIZATION_EXACT),
  { NULL },
};

const SbAlgorithm sb_algorithm_avm = {
  .id = "avm",
  .title = "AVM",
  .help = N_ ("Korel’s alternating variable method: one variable at a time, in doubling steps"),
  .hypers = hypers,
  .search = search_avm,
};

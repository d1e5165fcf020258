#include "search/auto/sb-minimizer.h"

#include "search/auto/sb-auto-tuning.h"
#include "search/auto/sb-descent.h"

typedef struct
{
  SbSearch *search;
  double goal;
} Minimizer;

static SbHeight
get_height (const Minimizer *self, SbFitness fitness)
{
  return (SbHeight){ isfinite (fitness.value) ? 0 : 1, fitness.value - self->goal, fitness.value };
}

static SbMeasure
measure (const SbCoord *point, SbHeight *height, gpointer user_data)
{
  Minimizer *self = user_data;
  SbFitness fitness = SB_FITNESS_WORST;
  gboolean goes_on = sb_search_evaluate (self->search, point, &fitness);

  *height = get_height (self, fitness);
  if (!goes_on)
    return SB_MEASURE_OVER;
  return sb_fitness_is_worst (fitness) ? SB_MEASURE_REFUSED : SB_MEASURE_DONE;
}

void
sb_minimizer_search (SbSearch *search)
{
  g_return_if_fail (search != NULL);

  const SbSettings *settings = search->context->settings;
  SbMechanisms mechanisms = sb_mechanisms_read (settings);
  Minimizer self = { search, isnan (settings->goal) ? 0 : settings->goal };
  g_autofree SbExtent *extents = g_new (SbExtent, search->n);
  g_autofree SbCoord *point = g_new (SbCoord, search->n);
  SbFitness fitness;

  for (guint i = 0; i < search->n; i++)
    extents[i] = (SbExtent){ search->axes[i].kind, search->axes[i].min, search->axes[i].max };

  while (!search->solved && sb_search_begin_trial (search, point, &fitness))
    {
      SbDescent descent = {
        .n = search->n,
        .extents = extents,
        .point = point,
        .height = get_height (&self, fitness),
        .measure = measure,
        .user_data = &self,
        .budget = MINIMIZE_DESCENT_EVALS + EVALS_PER_DIMENSION * search->n,
        .mechanisms = &mechanisms,
        .rng = &search->rng,
        .recorder = search->recorder,
        .nfe = &search->nfe,
      };

      sb_descent_run (&descent);
      search->convergence_speed += descent.n_moves;
    }
}

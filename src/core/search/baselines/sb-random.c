/* Random search: independent starting points, and nothing else. */
#include <glib/gi18n.h>

#include "search/baselines/sb-baselines.h"
#include "search/sb-search.h"

static void
search_random (SbSearch *search)
{
  g_autofree SbCoord *x = g_new (SbCoord, search->n);
  SbFitness f;

  for (;;)
    {
      sb_search_sample (search, x);
      if (!sb_search_evaluate (search, x, &f))
        return;
      if (search->best_nfe == search->nfe)
        sb_search_record_step (search, x, f);
    }
}

static const SbHyper hypers[] = {
  SB_HYPER_NORMALIZATION (SB_NORMALIZATION_EXACT),
  { NULL },
};

const SbAlgorithm sb_algorithm_random = {
  .id = "random",
  .title = "Random",
  .help = N_ ("Independent draws from the domain"),
  .hypers = hypers,
  .search = search_random,
};

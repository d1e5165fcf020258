/* The paper's Algorithm 1: steepest descent over the 2n neighbors at ±1, with random restarts. */
#include <glib/gi18n.h>

#include "search/baselines/sb-baselines.h"
#include "search/sb-search.h"

/* Returns FALSE if the search is over. */
static gboolean
climb (SbSearch *search, SbCoord *x, SbFitness f, gint64 max_steps)
{
  for (gint64 step = 0; step < max_steps; step++)
    {
      guint best_dimension = 0;
      int best_direction = 0;

      for (guint d = 0; d < search->n; d++)
        {
          SbCoord origin = x[d];

          for (int direction = -1; direction <= 1; direction += 2)
            {
              SbFitness f_y;

              x[d] = origin + direction;
              if (!sb_axis_allows (&search->axes[d], x[d]))
                continue;
              if (!sb_search_try_move (search, x, &f_y))
                return FALSE;
              if (sb_fitness_is_better (f_y, f))
                {
                  f = f_y;
                  best_dimension = d;
                  best_direction = direction;
                }
            }
          x[d] = origin;
        }

      if (best_direction == 0)
        break;
      x[best_dimension] += best_direction;
      sb_search_accept (search, x, f);
    }
  return TRUE;
}

static void
search_hc (SbSearch *search)
{
  g_autofree SbCoord *x = g_new (SbCoord, search->n);
  gint64 max_steps = (gint64) sb_search_get (search, "max_steps");
  SbFitness f;

  while (sb_search_begin_trial (search, x, &f) && climb (search, x, f, max_steps))
    continue;
}

static const SbHyper hypers[] = {
  { "max_steps", SB_HYPER_INT, 1, 1e9, 2000, NULL, N_ ("Steps per climb"),
    N_ ("The most moves that one climb makes") },
  SB_HYPER_NORMALIZATION (SB_NORMALIZATION_PAPER),
  { NULL },
};

const SbAlgorithm sb_algorithm_hc = {
  .id = "hc",
  .title = "HC",
  .help = N_ ("Hill climbing in steps of ±1, with random restarts"),
  .hypers = hypers,
  .search = search_hc,
};

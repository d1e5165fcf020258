/* One algorithm's search for one target. All that an algorithm knows of the program is the axes
 * and sb_search_evaluate(), which owns the budget, the count and the best point so far. */
#pragma once

#include <math.h>

#include "search/sb-algorithm.h"
#include "search/sb-recorder.h"
#include "search/sb-vector.h"

/* Compared by @level, then by @value. With the paper's normalization, and for `minimize`, @level is
 * 0 and @value is all of the fitness; with the exact one they are AL and the raw distance. */
typedef struct
{
  int level;
  double value;
} SbFitness;

/* Of a call that misbehaved. */
#define SB_FITNESS_WORST ((SbFitness){ G_MAXINT, INFINITY })

static inline gboolean
sb_fitness_is_better (SbFitness a, SbFitness b)
{
  return (a.level < b.level) | ((a.level == b.level) & (a.value < b.value));
}

static inline gboolean
sb_fitness_is_equal (SbFitness a, SbFitness b)
{
  return a.level == b.level && a.value == b.value;
}

static inline gboolean
sb_fitness_is_worst (SbFitness a)
{
  return a.level == G_MAXINT;
}

typedef enum
{
  SB_NORMALIZATION_PAPER,
  SB_NORMALIZATION_EXACT,
} SbNormalization;

extern const char *const sb_normalization_names[];

/* The hyperparameter that all these algorithms share. Needs <glib/gi18n.h>. */
#define SB_HYPER_NORMALIZATION(initial) \
  { \
    "normalization", SB_HYPER_CHOICE, 0, 1, initial, sb_normalization_names, N_ ("Normalization"), \
        N_ ("“paper” compares AL + nBD, which is flat from a distance of 37,449 on; “exact” " \
            "compares the approach level, then the distance") \
  }

/* After this many different inputs have killed a worker, the search for a target gives up. */
#define SB_SEARCH_MAX_KILLERS 32

#define SB_NORMALIZED_BITS 6

typedef struct
{
  double distance;
  double value; /* its nBD */
} SbNormalized;

struct _SbSearch
{
  guint n; /* dimensions; at least 1 */
  const SbAxis *axes;
  SbRng rng;
  SbRecorder *recorder;

  /* For the algorithm to read. */
  gint64 nfe;
  gint64 best_nfe; /* the evaluation that found the best point, from 1; or 0 */
  SbFitness best_fitness;
  gboolean solved;

  /* For the algorithm to write. */
  gint64 convergence_speed;
  gint64 trials;
  gint64 generations;
  double alpha;

  /* Private. */
  const SbJobContext *context;
  const SbAlgorithm *algorithm;
  SbExecutor executor;
  SbVector *vector;
  const SbTarget *target;
  SbRoute *route;
  gboolean is_exact;
  gboolean seen_in_finding;
  SbApproach nearest; /* compared exactly, whatever the normalization */
  gint64 max_evals;   /* falls to the count when the search must end */
  SbCoord *best;
  GArray *killers; /* guint64: hashes of the avoided inputs that came up */
  gint64 began;
  gint64 solved_at;
  SbNormalized normalized[1 << SB_NORMALIZED_BITS];
};

/* Runs the job of @context with @algorithm, and reports its result. */
void sb_search_run (const SbJobContext *context, const SbAlgorithm *algorithm);

/* The value of one of the algorithm's hyperparameters. */
double sb_search_get (const SbSearch *self, const char *name);

/* Counts and evaluates @point, which the axes must allow. Returns FALSE if the search is over and
 * the algorithm must return: either this point solved it, or it was not evaluated. */
gboolean sb_search_evaluate (SbSearch *self, const SbCoord *point, SbFitness *fitness);

/* Fills @point with a starting point. */
void sb_search_sample (SbSearch *self, SbCoord *point);

/* Begins a trial at a fresh @point, and evaluates it as above. A point at which the call misbehaves
 * has no fitness to climb, so it is a trial in itself and another is drawn. */
gboolean sb_search_begin_trial (SbSearch *self, SbCoord *point, SbFitness *fitness);

/* Records @point as the next of the trial's trajectory. */
void sb_search_record_step (SbSearch *self, const SbCoord *point, SbFitness fitness);

/* The same for an accepted move, which counts towards the convergence speed. */
void sb_search_accept (SbSearch *self, const SbCoord *point, SbFitness fitness);

/* Evaluates a candidate for the next move. If it solves the search, that move counts. */
static inline gboolean
sb_search_try_move (SbSearch *self, const SbCoord *point, SbFitness *fitness)
{
  if (G_LIKELY (sb_search_evaluate (self, point, fitness)))
    return TRUE;
  self->convergence_speed += self->solved;
  return FALSE;
}

/* Evaluates a point for basin detection, and records it as such. */
gboolean sb_search_probe (SbSearch *self, const SbCoord *point, SbFitness *fitness);

/* What `minimize` means, for every algorithm. The subject must be set to wants_number. */
#pragma once

#include <math.h>

#include "model/sb-settings.h"
#include "search/sb-subject.h"

/* The paper's ε. */
#define SB_MINIMIZE_EPSILON 1e-6

/* The return value; INFINITY, the worst, if the call gave no number or NaN, or did not return. */
static inline double
sb_minimize_get_fitness (const SbExecution *execution)
{
  return execution->end != SB_END_RETURNED || isnan (execution->number) ? INFINITY
                                                                        : execution->number;
}

/* Whether @fitness ends the search. It never does when there is no goal. */
static inline gboolean
sb_minimize_is_reached (const SbSettings *settings, double fitness)
{
  return fitness - settings->goal < SB_MINIMIZE_EPSILON;
}

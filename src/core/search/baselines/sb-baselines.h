/* The algorithms that search each target alone. */
#pragma once

#include "search/sb-algorithm.h"

extern const SbAlgorithm sb_algorithm_hc_shift;
extern const SbAlgorithm sb_algorithm_hc;
extern const SbAlgorithm sb_algorithm_ga;
extern const SbAlgorithm sb_algorithm_avm;
extern const SbAlgorithm sb_algorithm_random;

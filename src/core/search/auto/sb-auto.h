/* `auto`: SHIFT made adaptive, inside a search over all the targets of a function or class. */
#pragma once

#include "search/sb-algorithm.h"

extern const SbAlgorithm sb_algorithm_auto;

/* Its hyperparameters. Each mechanism can be turned off, to measure what it adds. */
typedef struct
{
  gboolean compression;
  gboolean prediction;
  gboolean secant;
  gboolean coupling;
  gboolean screening;
  gboolean operands;
  gboolean constants;
  gboolean patterns;
  gboolean conditions;
  gboolean counts;
  gboolean sharing;
  double stall_evals;
} SbMechanisms;

SbMechanisms sb_mechanisms_read (const SbSettings *settings);

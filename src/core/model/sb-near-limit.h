/* With one seed and an evaluation budget, a run repeats exactly, except where a call takes about as
 * long as it may: it is cut in one run and returns in the next. A run lists those functions. */
#pragma once

#include "model/sb-run.h"

typedef struct
{
  int module;
  int function; /* or -1 if it is not known */
} SbNearLimit;

SB_DECLARE_RECORD (SbNearLimit, sb_near_limit)

/* Adds a function to the run's list, which stays in source order and has each once. */
void sb_near_limit_add (SbRun *run, int module, int function);

/* Translated sentences that name the functions and say what follows, or NULL if there are none. */
char *sb_near_limit_dup_text (const SbRun *run);

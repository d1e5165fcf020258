/* One input, given as source, run once on the instrumented module. */
#pragma once

#include "model/sb-result.h"

typedef struct
{
  char *outcome; /* the repr of what it returned, or the exception that it raised */
  gboolean raised;
  SbFinding *finding; /* if it misbehaved, and so covers nothing */
  GArray *goals;      /* int: every SB_GOAL seen, of branches and of marks */
  GArray *lines;      /* int: the module's lines that ran, ascending */

  /* Against the target that was asked about: */
  gboolean covered;
  double fitness;
  int stopper;         /* the branch that turned it away: a guard or the target's own; or -1 */
  GPtrArray *operands; /* char *: that branch's comparisons at their closest, as `14 == 8642` */
} SbExplanation;

SB_DECLARE_RECORD (SbExplanation, sb_explanation)

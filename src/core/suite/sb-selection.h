/* Chooses few candidates that cover all that any of them covers, and that make good tests. */
#pragma once

#include "suite/sb-candidates.h"

typedef struct
{
  const SbModule *module;
  const gboolean *wanted; /* for each SB_GOAL, whether a test should cover it */
  const GPtrArray *bugs;  /* SbFinding: the input of each gets a test too */
  gboolean keeps_all;     /* every input that was found gets a test, as when minimizing */
} SbSelection;

/* A chosen candidate, and the branch that best explains why it was chosen. */
typedef struct
{
  SbCandidate *candidate;
  int function; /* the one that its test is about, or -1 */
  int goal;     /* or -1 */
} SbChoice;

/* An SbChoice for each of the chosen @candidates, in the order of the source. */
GArray *sb_selection_choose (const SbSelection *self, const GPtrArray *candidates);

/* Which of the bugs @candidate showed in the replay @seen, or -1. */
int sb_selection_find_bug (const SbSelection *self,
                           const SbCandidate *candidate,
                           const SbObservation *seen);

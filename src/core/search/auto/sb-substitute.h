/* Puts what the code compared an input with into the input. An operand is traced back to the input
 * by its value alone: wherever it stands there, as a number, a length, a character or part of a
 * text, the other operand is tried in its place. */
#pragma once

#include "search/auto/sb-mutate.h"

typedef struct
{
  SbPantry *pantry;
  SbValue *input; /* these four are copies, since trying a candidate overwrites the trace */
  GArray *hints;
  SbValue *operands;
  GArray *slots;
  SbValue *part;
  SbValue *wanted;
  SbValue *candidate;
} SbSubstituter;

void sb_substituter_init (SbSubstituter *self, SbPantry *pantry);
void sb_substituter_clear (SbSubstituter *self);

/* Takes the hints of the call of @input that @trace holds, and stocks the pantry from them. */
void sb_substituter_load (SbSubstituter *self, const SbValue *input, const SbTrace *trace);

/* Makes self->candidate from one of self->hints, in one of the ways that it allows, by chance.
 * Returns FALSE if that way led to nothing. */
gboolean sb_substituter_propose (SbSubstituter *self, const SbHint *hint);

/* Random changes to an input, which respect the types that were declared. */
#pragma once

#include "search/auto/sb-generate.h"

typedef struct
{
  SbPantry *pantry;
  GArray *slots; /* these three are scratch space */
  SbValue *part;
  SbValue *spare;
} SbMutator;

void sb_mutator_init (SbMutator *self, SbPantry *pantry);
void sb_mutator_clear (SbMutator *self);

/* Makes one change to @input. @slots, if not NULL, are known to be its slots. */
void sb_mutator_mutate (SbMutator *self, SbValue *input, const GArray *slots);

/* Makes @input a call of @callable that keeps the object and arguments that suit it. */
void sb_mutator_redirect (SbMutator *self, SbValue *input, guint callable);

void sb_mutate_text (SbPantry *pantry, SbText *text);

/* Random changes to an input, which respect the types that were declared. */
#pragma once

#include "search/operators/sb-generate.h"

typedef struct
{
  SbDictionary *dictionary;
  GArray *typed_nodes; /* these three are scratch space */
  SbValue *part;
  SbValue *spare;
} SbMutator;

void sb_mutator_init (SbMutator *self, SbDictionary *dictionary);
void sb_mutator_clear (SbMutator *self);

/* Makes one change to @input. @typed_nodes is NULL, or the result of sb_typed_nodes_list() for
 * @input, which saves listing them again. */
void sb_mutator_mutate (SbMutator *self, SbValue *input, const GArray *typed_nodes);

/* Makes @input a call of @callable that keeps the object and arguments that suit it. */
void sb_mutator_redirect (SbMutator *self, SbValue *input, guint callable);

/* Makes one change to @text, by an operator of the table MUTATE_TEXT. */
void sb_mutate_text (SbDictionary *dictionary, SbTextBuffer *text);

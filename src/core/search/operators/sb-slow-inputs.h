/* Learns which parameters make a call slow when they are large. One call of `10 ** n` or
 * `range(n)` with a wild n costs more than a million ordinary ones. */
#pragma once

#include "search/sb-rng.h"
#include "search/sb-typed-nodes.h"

typedef enum
{
  SB_OFFENSE_SLOW,  /* it took far longer than most */
  SB_OFFENSE_GRAVE, /* it ran out of time or memory, or killed its process */
} SbOffense;

typedef struct
{
  const SbCatalog *catalog;
  GArray *rules;
  GArray *typed_nodes;  /* scratch space */
  GHashTable *culprits; /* hashes of the inputs with a grave offense */
  double least;         /* no rule concerns numbers below this */
} SbSlowInputs;

void sb_slow_inputs_init (SbSlowInputs *self, const SbCatalog *catalog);
void sb_slow_inputs_clear (SbSlowInputs *self);

/* The size of the largest number in @input. */
double sb_slow_inputs_get_largest (const SbValue *input);

/* Suspects the parameters that are large in @culprit. Returns whether that taught anything new. */
gboolean sb_slow_inputs_learn (SbSlowInputs *self, const SbValue *culprit, SbOffense offense);

/* The slow path of sb_slow_inputs_refuse(). */
gboolean
sb_slow_inputs_check (SbSlowInputs *self, const SbValue *input, gboolean aimed, SbRng *rng);

/* Whether @input should not be called. An input that is @aimed at a goal is refused less readily
 * than a random input. */
static inline gboolean
sb_slow_inputs_refuse (SbSlowInputs *self, const SbValue *input, gboolean aimed, SbRng *rng)
{
  return self->rules != NULL && sb_slow_inputs_check (self, input, aimed, rng);
}

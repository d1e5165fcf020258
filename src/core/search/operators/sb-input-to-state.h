/* Input-to-state replacement, as in AFL++'s cmplog: puts into an input what the code compared it
 * with. If a call with "abc" logs `"abc" == "GET"`, the candidate has "GET" for "abc".
 *
 * An operand is traced back to the input by its value alone. It may stand there as a number, a
 * length, a character or a part of a text. */
#pragma once

#include "search/operators/sb-mutate.h"

typedef struct
{
  SbDictionary *dictionary;
  SbValue *input; /* this and the next three are copies: trying a candidate resets the trace */
  GArray *compare_log;
  SbValue *operands;
  GArray *typed_nodes;
  SbValue *part;
  SbValue *wanted;
  SbValue *candidate;
} SbInputToState;

void sb_input_to_state_init (SbInputToState *self, SbDictionary *dictionary);
void sb_input_to_state_clear (SbInputToState *self);

/* Takes the logged compares of the call of @input that @trace holds, and stocks the dictionary from
 * them. */
void sb_input_to_state_load (SbInputToState *self, const SbValue *input, const SbTrace *trace);

/* Makes self->candidate from @compare, an element of self->compare_log, in a random one of the ways
 * that suit it. Returns FALSE if that way gave no candidate. */
gboolean sb_input_to_state_propose (SbInputToState *self, const SbCompare *compare);

/* The rest serves sb_input_to_state_propose(). The `put` functions and `resize` make
 * self->candidate, and return whether it is well-typed. */

/* Where an operand stands in the input. */
typedef struct
{
  const SbTypedNode *typed;
  guint start; /* in a text */
  guint length;
} SbOccurrence;

static inline const SbNode *
sb_input_to_state_get_node (const SbInputToState *self, const SbTypedNode *typed)
{
  return &self->input->nodes[typed->at];
}

static inline SbValue *
sb_input_to_state_new_part (SbInputToState *self)
{
  self->part->len = 0;
  return self->part;
}

typedef gboolean (*SbFitsFunc) (const SbNode *node, const SbNode *operand);

/* A random node of the input that @fits accepts, or a random text; NULL if there is none. */
const SbTypedNode *
sb_input_to_state_pick_typed_node (SbInputToState *self, SbFitsFunc fits, const SbNode *operand);
const SbTypedNode *sb_input_to_state_pick_text (SbInputToState *self);

/* Picks one of the places where @units stand in a text of the input. FALSE if there is none. */
gboolean sb_input_to_state_locate (SbInputToState *self,
                                   const gunichar *units,
                                   guint length,
                                   SbOccurrence *place);

/* Finds the text @have in the input, or else picks any text or any position in a text. */
gboolean
sb_input_to_state_locate_or_guess (SbInputToState *self, const SbNode *have, SbOccurrence *place);

/* Replaces the node @typed with self->part. */
gboolean sb_input_to_state_put_part (SbInputToState *self, const SbTypedNode *typed);
gboolean
sb_input_to_state_put_text (SbInputToState *self, SbOccurrence place, const SbTextBuffer *piece);

/* Replaces the text or container @typed with a copy of another @length. */
gboolean sb_input_to_state_resize (SbInputToState *self, const SbTypedNode *typed, SbCoord length);

/* Adds an item to self->part, which is a copy of the container @typed. The item is @key, or a new
 * value if @key is NULL. */
void
sb_input_to_state_insert_item (SbInputToState *self, const SbTypedNode *typed, const SbNode *key);

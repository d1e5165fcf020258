/* An input with the logged compares of its call: finds places in it, and makes a candidate that
 * differs at one. The functions that put something return whether the candidate is well-typed. */
#pragma once

#include "search/operators/sb-mutate.h"

typedef struct
{
  SbDictionary *dictionary;
  SbValue *input; /* these four are copies, since trying a candidate overwrites the trace */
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

/* Any typed node whose node @fits, or that holds a text; or NULL. */
const SbTypedNode *
sb_input_to_state_pick_typed_node (SbInputToState *self, SbFitsFunc fits, const SbNode *operand);
const SbTypedNode *sb_input_to_state_pick_text (SbInputToState *self);

/* One of the places where @units stand in a text of the input. */
gboolean sb_input_to_state_locate (SbInputToState *self,
                                   const gunichar *units,
                                   guint length,
                                   SbOccurrence *place);

/* Where the text @have came from; failing that, any text or gap in one. */
gboolean
sb_input_to_state_locate_or_guess (SbInputToState *self, const SbNode *have, SbOccurrence *place);

/* Puts self->part in @typed. */
gboolean sb_input_to_state_put_part (SbInputToState *self, const SbTypedNode *typed);
gboolean
sb_input_to_state_put_text (SbInputToState *self, SbOccurrence place, const SbTextBuffer *piece);

/* Puts the text or container in @typed back with another @length. */
gboolean sb_input_to_state_resize (SbInputToState *self, const SbTypedNode *typed, SbCoord length);

/* Adds an item to self->part, a copy of the container in @typed: @key, or for NULL a new one. */
void
sb_input_to_state_insert_item (SbInputToState *self, const SbTypedNode *typed, const SbNode *key);

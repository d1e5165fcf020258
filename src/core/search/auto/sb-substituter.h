/* An input with the hints of its call: finds places in it, and makes a candidate that differs at
 * one. The functions that put something return whether the candidate is well-typed. */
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

/* Where an operand stands in the input. */
typedef struct
{
  const SbSlot *slot;
  guint start; /* in a text */
  guint length;
} SbPlace;

static inline const SbNode *
sb_substituter_get_node (const SbSubstituter *self, const SbSlot *slot)
{
  return &self->input->nodes[slot->at];
}

static inline SbValue *
sb_substituter_new_part (SbSubstituter *self)
{
  self->part->len = 0;
  return self->part;
}

typedef gboolean (*SbFitsFunc) (const SbNode *node, const SbNode *operand);

/* Any slot whose node @fits, or that holds a text; or NULL. */
const SbSlot *
sb_substituter_pick_slot (SbSubstituter *self, SbFitsFunc fits, const SbNode *operand);
const SbSlot *sb_substituter_pick_text (SbSubstituter *self);

/* One of the places where @units stand in a text of the input. */
gboolean
sb_substituter_locate (SbSubstituter *self, const gunichar *units, guint length, SbPlace *place);

/* Where the text @have came from; failing that, any text or gap in one. */
gboolean sb_substituter_locate_or_guess (SbSubstituter *self, const SbNode *have, SbPlace *place);

/* Puts self->part in @slot. */
gboolean sb_substituter_put_part (SbSubstituter *self, const SbSlot *slot);
gboolean sb_substituter_put_text (SbSubstituter *self, SbPlace place, const SbText *piece);

/* Puts the text or container in @slot back with another @length. */
gboolean sb_substituter_resize (SbSubstituter *self, const SbSlot *slot, SbCoord length);

/* Adds an item to self->part, a copy of the container in @slot: @key, or for NULL a new one. */
void sb_substituter_insert_item (SbSubstituter *self, const SbSlot *slot, const SbNode *key);

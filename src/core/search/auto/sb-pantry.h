/* The ingredients of new inputs: literals from the source, operands seen at run time, regular
 * expressions, and parts of inputs that got somewhere. What it hands out is borrowed until the next
 * evaluation, and is NULL when nothing fitting came up. */
#pragma once

#include "search/auto/sb-archive.h"
#include "search/auto/sb-pattern.h"

#define SB_PANTRY_OPERANDS 512

typedef struct
{
  const SbCatalog *catalog;
  const SbMechanisms *mechanisms;
  const SbUnit *unit;
  SbRng *rng;
  int focus;                /* the function whose literals are preferred, or -1 */
  const GPtrArray *entries; /* SbEntry: the archive's */
  GPtrArray *donors;        /* SbEntry: other units' */
  SbValue *operands[SB_PANTRY_OPERANDS];
  guint16 used_operands[SB_PANTRY_OPERANDS];
  guint n_operands;
  GHashTable *patterns;      /* hash of the source → SbPattern */
  GPtrArray *tried_patterns; /* those that the code was seen to use */
} SbPantry;

void sb_pantry_init (SbPantry *self,
                     const SbCatalog *catalog,
                     const SbUnit *unit,
                     const SbMechanisms *mechanisms,
                     SbRng *rng,
                     const GPtrArray *entries);
void sb_pantry_clear (SbPantry *self);

/* Remembers a number or string that the code used. */
void sb_pantry_add_operand (SbPantry *self, const SbNode *operand);

/* Parses a pattern that the code used, once. */
SbPattern *sb_pantry_add_pattern (SbPantry *self, const SbNode *source);

#define SB_KIND(kind) (1u << (kind))
#define SB_KINDS_STRING (SB_KIND (SB_NODE_STR) | SB_KIND (SB_NODE_BYTES))
#define SB_KINDS_NUMBER (SB_KIND (SB_NODE_INT) | SB_KIND (SB_NODE_FLOAT))

/* A literal or an operand of one of the @kinds. */
const SbNode *sb_pantry_pick_literal (SbPantry *self, guint kinds);

SbPattern *sb_pantry_pick_pattern (SbPantry *self);

/* One of the patterns of @type. */
SbPattern *sb_pantry_pick_format (SbPantry *self, const SbType *type);

/* A node of one of the @kinds from an earlier input. */
const SbNode *sb_pantry_pick_part (SbPantry *self, guint kinds);

/* What an earlier input passed for a parameter of this name. */
const SbNode *sb_pantry_pick_argument (SbPantry *self, const char *name);

/* An OBJECT, or the CALL of a maker, of @type that was made without an exception. */
const SbNode *sb_pantry_pick_object (SbPantry *self, const SbType *type);

/* The dictionary, in a fuzzer's sense: literals from the source, operands seen at run time, regular
 * expressions, and parts of earlier inputs. A `pick` function returns NULL if it finds nothing
 * fitting; otherwise its result is borrowed until the next evaluation. */
#pragma once

#include "search/operators/sb-archive.h"
#include "search/operators/sb-operators.h"
#include "search/operators/sb-regex-sampler.h"

#define SB_DICTIONARY_OPERANDS 512

/* What the dictionary may draw on, besides the operands that are added to it. */
typedef struct
{
  gboolean constants; /* literals, defaults and doctests */
  gboolean patterns;  /* regular expressions */
  gboolean sharing;   /* parts of the archive's entries and of donors */
} SbSources;

typedef struct
{
  const SbCatalog *catalog;
  SbSources sources;
  SbOperators *operators;
  const SbUnit *unit;
  SbRng *rng;
  gboolean uses_stand_ins;  /* and surroundings: real arguments alone have had their chance */
  gboolean shuns_real;      /* real objects have been slow to make */
  int focus;                /* the function whose literals are preferred, or -1 */
  const GPtrArray *entries; /* SbEntry: the archive's */
  GPtrArray *donors;        /* SbEntry: inputs of other units */
  SbValue *operands[SB_DICTIONARY_OPERANDS];
  guint16 used_operands[SB_DICTIONARY_OPERANDS];
  guint n_operands;
  GHashTable *patterns;      /* hash of the source → SbRegexSampler */
  GPtrArray *tried_patterns; /* the samplers of patterns seen at run time */
} SbDictionary;

/* Borrows all its arguments. @entries (SbEntry) may change between evaluations. */
void sb_dictionary_init (SbDictionary *self,
                         const SbCatalog *catalog,
                         const SbUnit *unit,
                         SbSources sources,
                         SbOperators *operators,
                         const GPtrArray *entries);
void sb_dictionary_clear (SbDictionary *self);

/* Remembers a number or string that the code used. */
void sb_dictionary_add_operand (SbDictionary *self, const SbNode *operand);

/* Remembers a regular expression that the code used. Returns its sampler, or NULL. */
SbRegexSampler *sb_dictionary_add_pattern (SbDictionary *self, const SbNode *source);

#define SB_KIND(kind) (1u << (kind))
#define SB_KINDS_STRING (SB_KIND (SB_NODE_STR) | SB_KIND (SB_NODE_BYTES))
#define SB_KINDS_NUMBER (SB_KIND (SB_NODE_INT) | SB_KIND (SB_NODE_FLOAT))

/* A literal or an operand of one of the @kinds. */
const SbNode *sb_dictionary_pick_literal (SbDictionary *self, guint kinds);

SbRegexSampler *sb_dictionary_pick_pattern (SbDictionary *self);

/* One of the patterns of @type. */
SbRegexSampler *sb_dictionary_pick_format (SbDictionary *self, const SbType *type);

/* A node of one of the @kinds from an earlier input. */
const SbNode *sb_dictionary_pick_part (SbDictionary *self, guint kinds);

/* What an earlier input passed for a parameter of this name. */
const SbNode *sb_dictionary_pick_argument (SbDictionary *self, const char *name);

/* An OBJECT, or the CALL of a maker, of @type that was made without an exception. */
const SbNode *sb_dictionary_pick_object (SbDictionary *self, const SbType *type);

/* The numbers in one given input, as dimensions: its integers, floats, characters and lengths. */
#pragma once

#include "model/sb-catalog.h"
#include "model/sb-result.h"

typedef struct
{
  SbDimensionKind kind;
  guint node; /* offset in the input */
  guint unit; /* of a character, its position */
} SbLeaf;

/* Fills @leaves, a GArray of SbLeaf, in the order of the tree; a length follows its characters. */
void sb_leaves_list (const SbValue *input, GArray *leaves);

SbCoord sb_leaf_get (const SbLeaf *self, const SbValue *input);

/* `x`, `path[3]`, `len(path)`, `items[0].price` */
char *sb_leaf_dup_name (const SbLeaf *self, const SbValue *input, const SbCatalog *catalog);

/* Makes @input the @anchor with all its leaves set to @point, which has a coordinate for each. */
void sb_leaves_decode (const GArray *leaves,
                       const SbValue *anchor,
                       const SbCoord *point,
                       SbValue *input);

/* How a vector of numbers becomes an input: a tree that mirrors the types of the parameters. */
#pragma once

#include "model/sb-catalog.h"

typedef enum
{
  SB_SHAPE_FIXED,  /* a @node without children, such as None */
  SB_SHAPE_COPY,   /* a copy of @value */
  SB_SHAPE_KEY,    /* the string @key */
  SB_SHAPE_NUMBER, /* an INT, FLOAT or BOOL @node, from @dimension */
  SB_SHAPE_TEXT,   /* a @node whose length is in @dimension, with its units in those after it */
  SB_SHAPE_PARENT, /* a @node of the first @dimension children, or of all if that is -1 */
  SB_SHAPE_GROUP,  /* the same without a node of its own, like a key and its value */
  SB_SHAPE_SELECT, /* the child that @dimension names */
} SbShapeKind;

typedef struct _SbShape SbShape;

struct _SbShape
{
  SbShapeKind kind;
  SbNodeKind node;
  guint id;
  int dimension;
  const SbValue *value; /* these two are borrowed from the catalog */
  const char *key;
  GPtrArray *children;
};

SbShape *sb_shape_new (SbShapeKind kind, SbNodeKind node, int dimension);
void sb_shape_free (SbShape *self);

/* Takes @child. */
void sb_shape_add (SbShape *self, SbShape *child);

/* Appends to @value what @point means. Each coordinate must be allowed on its axis. */
void sb_shape_decode (const SbShape *self, const SbCoord *point, SbValue *value);

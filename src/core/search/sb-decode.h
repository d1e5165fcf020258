/* How a vector of numbers becomes an input: a tree that mirrors the types of the parameters. */
#pragma once

#include "model/sb-catalog.h"

typedef enum
{
  SB_DECODER_FIXED,  /* a @node without children, such as None */
  SB_DECODER_COPY,   /* a copy of @value */
  SB_DECODER_KEY,    /* the string @key */
  SB_DECODER_NUMBER, /* an INT, FLOAT or BOOL @node, from @dimension */
  SB_DECODER_TEXT,   /* a @node whose length is in @dimension, with its units in those after it */
  SB_DECODER_PARENT, /* a @node of the first @dimension children, or of all if that is -1 */
  SB_DECODER_GROUP,  /* the same without a node of its own, like a key and its value */
  SB_DECODER_SELECT, /* the child that @dimension names */
} SbDecoderKind;

typedef struct _SbDecoder SbDecoder;

struct _SbDecoder
{
  SbDecoderKind kind;
  SbNodeKind node;
  guint id;
  int dimension;
  const SbValue *value; /* this and @key are borrowed from the catalog */
  const char *key;
  GPtrArray *children;
};

SbDecoder *sb_decoder_new (SbDecoderKind kind, SbNodeKind node, int dimension);
void sb_decoder_free (SbDecoder *self);

/* Takes @child. */
void sb_decoder_add (SbDecoder *self, SbDecoder *child);

/* Appends to @value what @point means. Each coordinate must be allowed on its axis. */
void sb_decode (const SbDecoder *self, const SbCoord *point, SbValue *value);

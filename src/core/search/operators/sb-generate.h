/* New values. Each function appends one to @out. */
#pragma once

#include "search/operators/sb-dictionary.h"
#include "search/sb-typed-nodes.h"

/* A value of the type @index that will stand @depth levels down in an input. */
void sb_generate_value (SbDictionary *dictionary, SbValue *out, int index, guint depth);

/* An argument for @param; ABSENT at times, if it is optional. */
void
sb_generate_argument (SbDictionary *dictionary, SbValue *out, const SbParam *param, guint depth);

/* A CALL of the callable @index. A step has SELF for its first argument. */
void sb_generate_call (
    SbDictionary *dictionary, SbValue *out, guint index, gboolean is_step, guint depth);

/* A CALL that acts on an object of @type, which must have steps. */
void sb_generate_step (SbDictionary *dictionary, SbValue *out, const SbType *type, guint depth);

/* A value of the same built-in class as @kind, its contents free. */
void sb_generate_plain (SbDictionary *dictionary, SbValue *out, SbNodeKind kind, guint depth);

SbCoord sb_generate_integer (SbDictionary *dictionary);
double sb_generate_real (SbDictionary *dictionary);
gunichar sb_generate_character (SbDictionary *dictionary);

/* Appends a word, a number, a literal or a match of a pattern. */
void sb_generate_token (SbDictionary *dictionary, SbTextBuffer *text);

/* Whether @part, @depth levels down, would leave an input within the limits of depth and size. */
gboolean sb_generate_fits (const SbNode *part, guint depth);

/* Just enough of Python's lexical grammar to lay out, name and rewrite one line of valid code. */
#pragma once

#include <glib.h>

typedef enum
{
  SB_TOKEN_END,
  SB_TOKEN_SPACE,
  SB_TOKEN_NAME,
  SB_TOKEN_NUMBER,
  SB_TOKEN_STRING, /* with its prefix and quotes */
  SB_TOKEN_OPEN,
  SB_TOKEN_CLOSE,
  SB_TOKEN_SIGN, /* any other character, or an operator that ends in `=` */
} SbTokenKind;

typedef struct
{
  SbTokenKind kind;
  const char *text; /* not terminated */
  int length;
} SbToken;

/* Reads the token at *@cursor, which is UTF-8, and moves past it. */
SbToken sb_token_next (const char **cursor);

gboolean sb_token_is (SbToken token, const char *text);

/* Whether @name is ASCII or Unicode letters, digits and underscores, and no keyword. */
gboolean sb_token_is_identifier (const char *name);

/* Appends the literal of UTF-8 @text. */
void sb_token_append_string (GString *out, const char *text);

/* The same literal on its own. */
char *sb_token_dup_string (const char *text);

/* Whether @name is that of a module of the standard library, or of one within such a package. */
gboolean sb_token_is_standard_module (const char *name);

/* How Python spells a text, a float and its keywords. */
#pragma once

#include <glib.h>

/* Appends the literal of any unit of text or float, in ASCII, with double quotes where possible. */
void sb_spell_text (GString *out, const gunichar *units, gsize count, gboolean is_bytes);
void sb_spell_float (GString *out, double real);

/* Writes a finite @real with the fewest digits, from 15, that read back as it. Returns @buffer. */
char *sb_format_double (double real, char buffer[G_ASCII_DTOSTR_BUF_SIZE]);

gboolean sb_is_keyword (const char *name);

/* Whether @name is letters, digits and underscores, starts with no digit, and is no keyword. */
gboolean sb_is_identifier (const char *name);

/* Whether @name is a top-level standard module or package in any Python that has a worker. */
gboolean sb_is_standard_module (const char *name);

/* Editing the lists of strings in SbSettings, such as `KEY=VALUE` assignments. */
#pragma once

#include <glib.h>

/* The last value of @key, borrowed, or NULL. A @key of NULL stands for the entry without one. */
const char *sb_assignments_get (const GPtrArray *list, const char *key);

/* Replaces every entry for @key; a @value that is NULL or empty only removes them. */
void sb_assignments_set (GPtrArray *list, const char *key, const char *value);

gboolean sb_strings_have (const GPtrArray *list, const char *text);
void sb_strings_toggle (GPtrArray *list, const char *text, gboolean present);

/* Reads JSON that a person wrote, and names the key of the first fault. After a fault, and for an
 * item that is absent, every function does nothing and returns its fallback, so callers check once,
 * at the end. */
#pragma once

#include <json-glib/json-glib.h>

/* Starts out zeroed. */
typedef struct
{
  GError *error;
  GStringChunk *keys;
} SbSpecReader;

typedef struct
{
  JsonNode *node;  /* NULL if absent */
  const char *key; /* `programs[2].path`; lives as long as the reader */
} SbSpecItem;

void sb_spec_reader_clear (SbSpecReader *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SbSpecReader, sb_spec_reader_clear)

void sb_spec_reader_fail (SbSpecReader *self, SbSpecItem item, const char *format, ...)
    G_GNUC_PRINTF (3, 4);

/* Whether @item is an object whose keys are all in @known, unless that is NULL. Removes the known
 * keys whose value is null, so that they are absent. */
gboolean sb_spec_reader_object (SbSpecReader *self, SbSpecItem item, const char *const *known);
SbSpecItem sb_spec_reader_member (SbSpecReader *self, SbSpecItem object, const char *name);
SbSpecItem sb_spec_reader_require (SbSpecReader *self, SbSpecItem object, const char *name);

/* A list may not be empty. */
guint sb_spec_reader_length (SbSpecReader *self, SbSpecItem list);
SbSpecItem sb_spec_reader_element (SbSpecReader *self, SbSpecItem list, guint index);

/* Borrowed, and never empty. */
const char *sb_spec_reader_string (SbSpecReader *self, SbSpecItem item);

/* An index into @known; 0 is the fallback. */
int sb_spec_reader_choice (SbSpecReader *self,
                           SbSpecItem item,
                           const char *what,
                           const char *const *known);

gint64 sb_spec_reader_integer (
    SbSpecReader *self, SbSpecItem item, gint64 low, gint64 high, gint64 fallback);
double sb_spec_reader_positive (SbSpecReader *self, SbSpecItem item, double fallback);

/* A string, number or Boolean as text. */
char *sb_spec_reader_dup_scalar (SbSpecReader *self, SbSpecItem item);

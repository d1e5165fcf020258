/* The one way in which JSON text is read and written. */
#pragma once

#include <json-glib/json-glib.h>

#include "model/sb-file.h"

#define SB_JSON_MAX_SIZE ((gsize) 512 << 20)
#define SB_JSON_MAX_DEPTH 128

/* Reads one object or array. Accepts a byte-order mark, and UTF-16 that has one. Refuses what
 * exceeds the limits above before it parses. Errors are SB_ERROR_FORMAT. */
JsonNode *sb_json_parse (const char *text, gsize length, GError **error);

/* The same for a file or a pipe, where a key that an object has twice is refused too. Messages
 * name @path. */
JsonNode *sb_json_load (const char *path, GError **error);

/* Whether @node, which may be NULL, is a whole number. Other tools write 12 as 12.0 or 1.2e1, which
 * counts where it is exact. */
gboolean sb_json_get_whole (JsonNode *node, gint64 *number);

/* Every finite double reads back as it was. */
char *sb_json_to_text (JsonNode *node, gboolean pretty);

/* Parts of a spec as people type them into one line, and back. Text that makes no sense becomes a
 * string, which reading the spec then refuses with its key. An absent part, NULL, reads as "". */
#pragma once

#include <json-glib/json-glib.h>

/* `20`, `0.5`, `true`, `axis` */
char *sb_spec_text_from_value (JsonNode *value);
JsonNode *sb_spec_text_to_value (const char *text);

/* `41-50, 60` */
char *sb_spec_text_from_seeds (JsonNode *seeds);
JsonNode *sb_spec_text_to_seeds (const char *text);

/* `max_steps=5,50 population=100` */
char *sb_spec_text_from_hypers (JsonNode *hypers);
JsonNode *sb_spec_text_to_hypers (const char *text);

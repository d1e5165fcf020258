/* Values as Python source. */
#pragma once

#include "model/sb-catalog.h"

/* An input as statements, one a line, of which the last is the call under test. Objects that are
 * acted on, and the object whose method is called, get variables. The names that it needs are among
 * the catalog's imports or are built in. */
char *sb_render_call (const SbCatalog *catalog, const SbNode *call);

/* The arguments as a list of literals, `[3, 1, 2]`, or NULL where only the call can say them. */
char *sb_render_arguments (const SbCatalog *catalog, const SbNode *call);

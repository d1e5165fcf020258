/* The fixtures that a framework needs around each call, such as an empty database. A replay runs
 * them as its test will; this does the same for a search. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-module.h"

/* NULL unless the imported module has any. */
extern PyObject *sb_fixtures;

/* Defines and starts them. */
gboolean sb_fixtures_prepare (const SbModule *module, GError **error);

/* Ends those of the last call, and starts them anew. */
void sb_fixtures_restart (void);

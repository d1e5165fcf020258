/* Runs lib/catalog/describe.py, and turns the dicts that it returns into records. */
#pragma once

#include "python/sb-program.h"

/* Reads the signatures of the imported @module_object. Gives the program's module its catalog, and
 * each function its parameters and its callable or the reason that it has none. */
gboolean sb_describe (SbProgram *program,
                      PyObject *module_object,
                      const SbSettings *settings,
                      GError **error);

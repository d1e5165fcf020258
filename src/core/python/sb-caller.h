/* Makes the calls that values describe. */
#pragma once

#include "python/sb-program.h"

/* Reads the signatures of the imported @module_object. Gives the program's module its catalog, and
 * each function its parameters and its callable or the reason that it has none. */
gboolean sb_describe (SbProgram *program,
                      PyObject *module_object,
                      const SbSettings *settings,
                      GError **error);

/* A new dict in which rendered calls can run: built-ins, the catalog's imports, and every other
 * name of the module. */
PyObject *sb_namespace_new (const SbModule *module, PyObject *module_object, GError **error);

/* Drives @result, a stolen reference, if it is a generator, a coroutine or an asynchronous
 * generator (at most SB_DRIVE_LIMIT items). Returns a list of the items, the awaited value, or
 * @result itself; NULL with the exception set. */
PyObject *sb_drive (PyObject *result);

#define SB_DRIVE_LIMIT 100

/* The subject for an imported program whose module has a catalog. */
SbSubject *sb_caller_new (SbProgram *program, PyObject *module_object, GError **error);
void sb_caller_free (SbSubject *subject);

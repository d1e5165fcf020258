/* Makes the calls that values describe. */
#pragma once

#include "python/sb-program.h"

/* A new dict in which rendered calls can run: built-ins, `monkeypatch`, the catalog's imports, and
 * every other name of the module. */
PyObject *sb_namespace_new (const SbModule *module, PyObject *module_object, GError **error);

/* The subject for an imported program whose module has a catalog. */
SbSubject *sb_caller_new (SbProgram *program, PyObject *module_object, GError **error);
void sb_caller_free (SbSubject *subject);

/* Gives names to what a test file uses from other modules, and writes its imports. */
#pragma once

#include "model/sb-module.h"

typedef struct _SbImports SbImports;

/* @module is the one under test, and must outlive the imports. @precautions are statements (char *)
 * that set up `patch`, a pytest.MonkeyPatch, for the time while it is imported. */
SbImports *sb_imports_new (const SbModule *module, const GPtrArray *precautions);
void sb_imports_free (SbImports *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbImports, sb_imports_free)

/* If the project has modules that are named like Python's or pytest's, the imports define this
 * context manager, within which the tests must run. */
#define SB_IMPORTS_SWITCH "own_modules()"
gboolean sb_imports_needs_switch (const SbImports *self);

/* Notes what a line of the file uses: the marked names of report/sb-observation.h, and the plain
 * ones, which no import may hide. All lines must be added before the next function is called. */
void sb_imports_add (SbImports *self, const char *code);

/* Settles the names, and appends the imports along with what lets Python find the module. */
void sb_imports_write (SbImports *self, GString *out);

/* After that: @code with names in the place of its markers. */
char *sb_imports_dup_resolved (const SbImports *self, const char *code);

/* @code as it will most likely be resolved. */
char *sb_imports_dup_likely (const char *code);

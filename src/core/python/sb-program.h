/* One module inside a worker. Opening and compiling run none of its code, so the warm interpreter
 * does them; all from sb_program_import() on happens in a sandboxed child. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-probes.h"
#include "model/sb-settings.h"
#include "search/sb-subject.h"

#define SB_PROGRAM_MAX_SIZE 10000000

typedef struct _SbProgram SbProgram;

/* Reads and parses the file that @module names, and fills in its source, hash, functions, branches,
 * targets, guards and marks. @module must outlive the program. Errors are SB_ERROR_LOAD and name
 * the line and column. A module that has its source already keeps it, and the file is not read. */
SbProgram *sb_program_open (SbModule *module, GError **error);
/* The same for a @module that has its source, but only for the variant without probes. It is much
 * quicker, and fills in nothing. */
SbProgram *sb_program_open_untouched (SbModule *module, GError **error);
void sb_program_free (SbProgram *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbProgram, sb_program_free)

SbModule *sb_program_get_module (SbProgram *self);

/* Borrowed: the untouched ast.Module, and a list of the FunctionDef of each of the functions. */
PyObject *sb_program_get_tree (SbProgram *self);
PyObject *sb_program_get_function_nodes (SbProgram *self);

/* A dict with the fields of an SbLineMap; or NULL, with an exception set. */
PyObject *sb_program_dup_line_map (SbProgram *self);

/* Compiles one variant and keeps it. */
gboolean sb_program_compile (SbProgram *self, SbProbes probes, GError **error);

/* Imports a variant under the module's name, its packages first, with its root on sys.path.
 * Returns the module object, borrowed. A top level that raises, exits, reads input or loops gives
 * an error that names the line. */
PyObject *
sb_program_import (SbProgram *self, SbProbes probes, const SbSettings *settings, GError **error);

/* Where the probes of the imported variant write. Borrowed. */
SbTrace *sb_program_get_trace (SbProgram *self);

/* From now on, keeps the operands of the branches' comparisons, and forgets those kept so far. It
 * is slow: for explaining one call, not for searching. */
void sb_program_watch_operands (SbProgram *self);

/* The comparisons of @branch that ran since then, in source order, each where it came closest to
 * the other result, as `14 == 8642` (char *). It may call the user's __repr__, so read the trace
 * first. */
GPtrArray *sb_program_dup_operands (SbProgram *self, int branch);

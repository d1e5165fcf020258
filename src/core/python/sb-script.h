/* Runs an input that is given as source: statements, of which the last is the call under test. */
#pragma once

#include "python/sb-service.h"

/* The names that scripts can use, built-ins included. */
PyObject *sb_script_new_names (const SbService *service, GError **error);

/* Globals for one script, which see @names and leave them alone. */
PyObject *sb_script_new_globals (PyObject *names);

/* The statements (char *) of @source. What the user typed may be laid out in any way, and gives an
 * SB_ERROR_USAGE if it is not Python. */
GPtrArray *sb_script_split (const char *source, gboolean by_user, GError **error);

/* The same statements with the markers of report/sb-observation.h. NULL if they do not compile. */
GPtrArray *sb_script_mark (const GPtrArray *statements, const SbModule *module, PyObject *names);

/* Returns the value of an expression, or None for any other statement; NULL if it raised.
 * @is_expression may be NULL. */
PyObject *sb_script_run (const char *statement, PyObject *globals, gboolean *is_expression);

/* Appends to @goals (int) every SB_GOAL that the probes saw in the last call. */
void sb_script_list_goals (const SbTrace *trace, GArray *goals);

/* Takes the pending exception, and says how it came about and at which of the module's lines, the
 * innermost and the outermost. Notes a lack of stack or memory as misbehavior. */
PyObject *sb_script_take_exception (const SbModule *module, SbEnd *end, int *line, int *entry_line);

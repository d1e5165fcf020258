/* Signs of state that one call can leave for the next, and that no fixture puts back. */
#pragma once

#include "python/sb-interpreter.h"

/* Whether @object, which a module keeps and which is no plain container, may hold such state. */
gboolean sb_hidden_state_is_in (PyObject *object);

/* Whether code with this @source may keep it in a closure, or in the standard library. */
gboolean sb_hidden_state_is_named (const char *source);

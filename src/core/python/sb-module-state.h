/* The state that a module keeps between calls: its variables, those of its classes, siblings and
 * long-lived objects, the containers and counters in them, functools' caches, and the environment.
 */
#pragma once

#include "python/sb-interpreter.h"

#include "report/sb-observation.h"

typedef struct _SbModuleState SbModuleState;

/* Remembers the present state of the module called @name, with its caches emptied. */
SbModuleState *sb_module_state_new (const char *name, PyObject *module);
void sb_module_state_free (SbModuleState *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbModuleState, sb_module_state_free)

/* Whether the module keeps objects whose state is out of reach. */
gboolean sb_module_state_is_partial (const SbModuleState *self);

/* Told of a change before it is undone. @value is what the variable or the container now is, or
 * NULL where a test should not look. */
typedef void (*SbChangeFunc) (const SbChange *change, PyObject *value, gpointer user_data);

/* Puts the state back, in the very way that a test file's fixture will. */
void sb_module_state_restore (SbModuleState *self, SbChangeFunc func, gpointer user_data);

/* Finds out whether a call hangs on things that a few replays in a row cannot show, such as the
 * date or the order of a set. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-module.h"
#include "model/sb-observation.h"

/* Between these two, adds to the `uses` and `readers` of @seen. Outside sb_influences_call(), only
 * sleeps and the reading of the clock are noted. */
void sb_influences_begin (const SbModule *module, SbObservation *seen);
void sb_influences_end (void);

/* Calls @function, and meanwhile looks at every call of a built-in function, which is slow. */
PyObject *sb_influences_call (PyObject *function, PyObject *const *arguments, gsize count);

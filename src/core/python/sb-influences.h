/* Finds out whether a call hangs on things that a few replays in a row cannot show, such as the
 * date or the order of a set. */
#pragma once

#include "python/sb-interpreter.h"

#include "report/sb-observation.h"

/* Between these two, adds to the `uses` and `readers` of @seen. Unless it is to be @thorough, which
 * slows the code down, it notes only the reading of the clock. */
void sb_influences_begin (const SbModule *module, SbObservation *seen, gboolean thorough);
void sb_influences_end (void);

/* From now on, in this process, a set is iterated backwards if the hash seed could order it. */
void sb_influences_reverse_sets (void);

/* Finds out whether a call hangs on things that a few replays in a row cannot show, such as the
 * date or the order of a set. */
#pragma once

#include "python/sb-interpreter.h"

#include "report/sb-observation.h"

/* Between these two, notes what the code uses. Ending returns SbUses. */
void sb_influences_begin (const SbModule *module);
int sb_influences_end (void);

/* From now on, in this process, a set is iterated backwards if the hash seed could order it. */
void sb_influences_reverse_sets (void);

/* Shows whether a result hangs on the order of a set. Two hash seeds cannot: half of the time, they
 * put a pair of strings in the same order. */
#pragma once

#include "python/sb-interpreter.h"

/* Whether @object is a set whose order the hash seed could change. */
gboolean sb_set_order_is_chance (PyObject *object);

/* From now on, in this process, such a set is iterated backwards. */
void sb_set_order_reverse (void);

/* The floor under any search: calling the untouched function from C, on the same inputs. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-catalog.h"

typedef struct _SbFloor SbFloor;

/* @names is a dict in which rendered calls of the plain module run. The floor lasts as long as the
 * process. */
SbFloor *sb_floor_new (const SbCatalog *catalog, PyObject *names);

void sb_floor_add (SbFloor *self, const SbValue *input);

/* The mean processor time of a call, in nanoseconds. Making its arguments is not timed, except for
 * objects, which the code under test makes. */
double sb_floor_measure (SbFloor *self);

/* The processor time of this thread, in nanoseconds. */
gint64 sb_cpu_time (void);

/* Turns values into Python objects, running the calls in them. It does what the source from
 * sb_render_call() does: children before their parent, from left to right. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-catalog.h"

typedef struct _SbBuilder SbBuilder;

/* @catalog must outlive the builder. Its code is evaluated in the dict @names when first needed. */
SbBuilder *sb_builder_new (const SbCatalog *catalog, PyObject *names);
void sb_builder_free (SbBuilder *self);

/* The result of @call, with fresh mutable arguments; a new reference. On an exception it returns
 * NULL, and @failed receives the innermost node that could not be made. */
PyObject *sb_builder_call (SbBuilder *self, const SbNode *call, const SbNode **failed);

/* Undoes the patches of the last call, once its result has been used. No exception may be pending.
 */
void sb_builder_undo (SbBuilder *self);

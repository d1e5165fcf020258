/* Modules of a project that are named like one of Python's or pytest's. Under pytest the other may
 * be loaded already, and then no order of sys.path brings the project's. */
#pragma once

#include "model/sb-module.h"

typedef struct
{
  GPtrArray *needed; /* char *: the top-level names that must mean the project's */
  gboolean in_root;  /* the root has one, needed or not, and so must not come first on the path */
  gboolean is_one;   /* the module itself is one, and no part of a package */
  gboolean uses_its_own; /* it imports its own name, which can only mean the other module */
} SbNamesakes;

/* Looks into the root of @module, and follows its imports there. */
SbNamesakes *sb_namesakes_new (const SbModule *module);
void sb_namesakes_free (SbNamesakes *self);

/* Whether the module called @name is, or is part of, one of the needed. */
gboolean sb_namesakes_hold (const SbNamesakes *self, const char *name);

/* Objects as code that builds something equal, with the markers of report/sb-observation.h. Nothing
 * here leaves an exception pending. */
#pragma once

#include "python/sb-interpreter.h"

typedef enum
{
  SB_LITERAL_WARY = 1 << 0,   /* run none of the user's code */
  SB_LITERAL_SORTED = 1 << 1, /* write a dict's entries in the order of their text */
  SB_LITERAL_EXACT = 1 << 2,  /* without pytest.approx */
} SbLiteralFlags;

/* NULL if there is no such code of a length that a reader would bear. @module is the module under
 * test, whose names a repr may use. */
char *sb_literal_dup (PyObject *object, PyObject *module, SbLiteralFlags flags);

/* Code for a class, or NULL if it cannot be imported. */
char *sb_literal_dup_class (PyObject *class);

/* The same, for the class or else its nearest base that can be. */
char *sb_literal_dup_nearest_class (PyTypeObject *class);

/* Whether there is only one such object, so that a test should compare with `is`. */
gboolean sb_literal_is_singleton (PyObject *object);

/* What a test could assert about an object. Nothing here leaves an exception pending. */
#pragma once

#include "python/sb-interpreter.h"

#include "report/sb-observation.h"

typedef enum
{
  SB_LOOK_PUBLIC = 1 << 0,  /* at attributes without an underscore */
  SB_LOOK_PRIVATE = 1 << 1, /* at the others */
  SB_LOOK_DERIVED = 1 << 2, /* at what its code works out: str, len and properties */
  SB_LOOK_WARILY = 1 << 3,  /* without running any of the user's code */
  SB_LOOK_INSIDE = 1 << 4,  /* without comparing the object itself to one that is built anew */
} SbLook;

/* An empty array for SbCheck. */
GPtrArray *sb_checks_new (void);

/* The checks on @object, for which @subject is the code. @module is the module under test. */
GPtrArray *sb_checks_list (const char *subject, PyObject *object, PyObject *module, SbLook look);

/* The state of @object as sb_checks_list_changes() wants it. This runs none of the user's code. */
GPtrArray *sb_checks_list_state (const char *subject, PyObject *object, PyObject *module);

/* The checks on those parts of @object that have changed since its state was @before. With
 * SB_LOOK_DERIVED and SB_LOOK_PRIVATE, these are tried in turn if nothing public shows a change. */
GPtrArray *sb_checks_list_changes (
    const char *subject, PyObject *object, PyObject *module, const GPtrArray *before, SbLook look);

/* What one call can break for all that follow it: the standard streams and the recursion limit. */
#pragma once

#include "python/sb-interpreter.h"

typedef struct
{
  PyObject *streams[3]; /* sys.stdin, sys.stdout and sys.stderr; each may be NULL */
  PyObject *names[3];
  PyObject *closed; /* the name of that attribute */
  PyObject *sys;    /* its dict */
  int recursion_limit;
  gboolean risky; /* the module may break a stream, so every call is looked at */
} SbSurroundings;

/* Remembers the present state. */
void sb_surroundings_init (SbSurroundings *self, gboolean is_risky);
void sb_surroundings_clear (SbSurroundings *self);

/* Puts it back. No exception may be pending, and none is left. */
void sb_surroundings_restore (SbSurroundings *self);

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
  gboolean risky; /* the source names something that can break a stream */
} SbSurroundings;

/* Remembers the present state, for calls into a module with this @source. */
void sb_surroundings_init (SbSurroundings *self, const char *source);
void sb_surroundings_clear (SbSurroundings *self);

/* Puts it back. No exception may be pending, and none is left. */
void sb_surroundings_restore (SbSurroundings *self);

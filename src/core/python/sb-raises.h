/* Tells a job's obstacles (search/sb-obstacles.h) of the exceptions that its calls meet. None of
 * the user's code runs for it, and no exception is kept alive. */
#pragma once

#include "python/sb-interpreter.h"

#include "search/sb-obstacles.h"

/* Notes a fetched exception that came out of the node at offset @at of @input. It may be
 * normalized. @filename is the module's. */
void sb_raises_note (SbObstacles *obstacles,
                     PyObject **type,
                     PyObject **value,
                     PyObject *traceback,
                     PyObject *filename,
                     const SbValue *input,
                     guint at);

/* Notes an @exception that an except clause of the module has just caught. */
void sb_raises_note_caught (SbObstacles *obstacles, PyObject *exception);

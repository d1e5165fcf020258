/* How an exception came about. */
#pragma once

#include "python/sb-interpreter.h"

#include "search/sb-subject.h"

/* Classifies an exception that was fetched, and finds the innermost and outermost lines of the file
 * *@filename in its @traceback, or 0. A lack of stack or memory is noted as misbehavior. *@filename
 * may be exchanged for an equal string that compares faster. */
SbEnd sb_traceback_read (
    PyObject *type, PyObject *traceback, PyObject **filename, int *line, int *entry_line);

/* The same for an @exception that has its traceback, and the file at @path. */
SbEnd
sb_traceback_read_exception (PyObject *exception, const char *path, int *line, int *entry_line);

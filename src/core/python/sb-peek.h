/* Reading objects in ways that they cannot notice. Nothing here runs the user's code or raises: an
 * instance of a subclass is read as its built-in base. */
#pragma once

#include "python/sb-interpreter.h"

/* A view of a str, bytes or bytearray, for PyUnicode_READ(). */
typedef struct
{
  const void *data;
  int width;
  Py_ssize_t length;
  gboolean is_bytes;
} SbTextView;

gboolean sb_peek_text (PyObject *object, SbTextView *text);

/* A Python int as the nearest double. One that is too large saturates instead of raising. */
double sb_peek_int (PyObject *integer);

/* For an int, a float or a Decimal; a date gives days, and the other kinds of time seconds. */
gboolean sb_peek_number (PyObject *object, double *number);

/* For two such numbers. The difference of integers of any size is exact before it is rounded. */
gboolean sb_peek_subtract (PyObject *a, PyObject *b, double *difference);

/* A new iterator over a built-in container, or NULL for anything else. */
PyObject *sb_peek_iterate (PyObject *object);

/* The length of a built-in container or text, or -1. */
Py_ssize_t sb_peek_length (PyObject *object);

/* The truth value of @object, or -1 if finding it could run the user's __bool__ or __len__. */
int sb_peek_truth (PyObject *object);

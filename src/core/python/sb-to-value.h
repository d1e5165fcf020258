/* Python's plain values as nodes. Nothing here runs the user's code or raises. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-value.h"

/* Appends @object and returns its offset. It is one ABSENT node unless all of it is made of None,
 * bool, int, float, str, bytes, list, tuple, set, frozenset and dict (no subclasses), in at most
 * 4,096 nodes and 16 levels. */
guint sb_python_add_value (SbValue *value, PyObject *object);

/* The same for an operand of a comparison, where an approximate copy will do. Subclasses count as
 * their base, a bytearray as bytes, a dict's view as a list and a range as its two ends. Text is
 * cut at 256 units and containers at 128 items, and only the parts that are not plain are
 * ABSENT. */
guint sb_python_add_likeness (SbValue *value, PyObject *object);

/* Branch distances: how far operands are from giving the other result.
 *
 * Python decides every result; these only measure. They run none of the user's code, consume no
 * iterator, never raise, and look at a bounded part of any operand. */
#pragma once

#include "python/sb-peek.h"

#include "search/sb-trace.h"

/* What an operand that was skipped adds, or an item that is missing. */
#define SB_DISTANCE_SKIPPED 1000.0

/* The least distance of a result that was not seen. */
#define SB_DISTANCE_NEAR 1e-300

/* The comparisons: Python's Py_LT to Py_GE, and then these. */
enum
{
  SB_OP_IS = Py_GE + 1,
  SB_OP_IS_NOT,
  SB_OP_IN,
  SB_OP_NOT_IN,
};

/* Into the range from NEAR to FAR; NaN is far. */
static inline double
sb_distance_clamp (double distance)
{
  return distance < SB_DISTANCE_FAR ? MAX (distance, SB_DISTANCE_NEAR) : SB_DISTANCE_FAR;
}

/* Keeps the order of distances, and brings them all below SB_DISTANCE_SKIPPED, so that satisfying
 * one operand is progress however far off the next is. Those up to 400 stay as they are. */
static inline double
sb_distance_squash (double distance)
{
  if (distance <= 400)
    return distance;

  /* The bits of a double are a piecewise linear logarithm of it. */
  union
  {
    double real;
    gint64 bits;
  } excess = { distance - 399 }, one = { 1 };
  return 400 + (double) (excess.bits - one.bits) * 0x1p-53;
}

/* For numbers that differ by @difference, where @unit is 1 for integers and 0 for the rest. */
static inline double
sb_distance_of_difference (int op, gboolean truth, double difference, double unit)
{
  double gap = __builtin_fabs (difference);

  if (op == Py_EQ || op == Py_NE)
    return truth == (op == Py_EQ) ? 1 : gap;
  return truth == (op == Py_LT || op == Py_GT) ? gap : gap + unit;
}

/* These four take the result that Python gave, and return a clamped distance to the other. */
double sb_distance_compare (int op, gboolean truth, PyObject *a, PyObject *b);
double sb_distance_truth (gboolean truth, PyObject *object);
/* startswith() or endswith(); @affix may be a tuple. */
double sb_distance_affix (gboolean truth, PyObject *text, PyObject *affix, gboolean at_end);
/* isdigit() and its kin; @ranges holds the first and last of each range of accepted characters. */
double sb_distance_class (gboolean truth, PyObject *text, const char *ranges);

/* 0 if the two look equal, 1 if that cannot be told, and far if they are of unlike types. */
double sb_distance_between (PyObject *a, PyObject *b);

/* From @key to the nearest of a dict's keys. @value receives that one's value, borrowed, or NULL.
 */
double sb_distance_to_key (PyObject *key, PyObject *dict, PyObject **value);

/* How far @subject is from matching the outline of a pattern (see lib/instrument/statements.py); 0
 * if it might match. */
double sb_distance_pattern (PyObject *outline, PyObject *subject);

/* How far an iterable that gave nothing is from giving something. */
double sb_distance_to_nonempty (PyObject *iterable);

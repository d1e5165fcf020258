#include "python/sb-distance.h"
#include "python/sb-versions.h"

#include <math.h>

#define MAX_UNITS 256 /* of text that are compared */
#define MAX_WORK 512  /* pairs of objects in one distance */
#define MAX_DEPTH 4

typedef struct
{
  int work;
  int depth;
} Budget;

#define BUDGET (&(Budget){ MAX_WORK, MAX_DEPTH })

static double between (PyObject *a, PyObject *b, Budget *budget);

/* Text */

static gboolean
read_texts (PyObject *a, PyObject *b, SbTextView *x, SbTextView *y)
{
  return sb_peek_text (a, x) && sb_peek_text (b, y) && x->is_bytes == y->is_bytes;
}

static int
unit_at (const SbTextView *text, Py_ssize_t index)
{
  return PyUnicode_READ (text->width, text->data, index);
}

/* A wrong character costs from 1/2 to 1, and so less than a missing one. */
static double
character_cost (int gap)
{
  return gap == 0 ? 0 : 1 - 8 / (gap + 16.0);
}

static double
stretch_cost (const SbTextView *a,
              Py_ssize_t from_a,
              const SbTextView *b,
              Py_ssize_t from_b,
              Py_ssize_t length)
{
  double cost = 0;

  for (Py_ssize_t i = 0; i < MIN (length, MAX_UNITS); i++)
    cost += character_cost (abs (unit_at (a, from_a + i) - unit_at (b, from_b + i)));
  return cost;
}

static double
between_texts (const SbTextView *a, const SbTextView *b)
{
  return stretch_cost (a, 0, b, 0, MIN (a->length, b->length))
         + (double) ABS (a->length - b->length);
}

static double
order_of_texts (int op, gboolean truth, const SbTextView *a, const SbTextView *b)
{
  for (Py_ssize_t i = 0; i < MIN (MIN (a->length, b->length), MAX_UNITS); i++)
    if (unit_at (a, i) != unit_at (b, i))
      return sb_distance_of_difference (op, truth, unit_at (a, i) - unit_at (b, i), 1);
  return sb_distance_of_difference (op, truth, (double) (a->length - b->length), 1);
}

static double
to_substring (const SbTextView *part, const SbTextView *whole)
{
  if (whole->length < part->length)
    return between_texts (part, whole);

  double nearest = SB_DISTANCE_FAR;
  Py_ssize_t last = MIN (whole->length - part->length, 4 * MAX_UNITS / MAX (part->length, 1));
  for (Py_ssize_t at = 0; at <= last; at++)
    nearest = fmin (nearest, stretch_cost (part, 0, whole, at, part->length));
  return nearest;
}

double
sb_distance_affix (gboolean truth, PyObject *text, PyObject *affix, gboolean at_end)
{
  SbTextView x, y;

  if (truth)
    return 1;
  if (PyTuple_Check (affix))
    {
      double nearest = SB_DISTANCE_FAR;

      for (Py_ssize_t i = 0; i < MIN (PyTuple_GET_SIZE (affix), 64); i++)
        if (!PyTuple_Check (PyTuple_GET_ITEM (affix, i)))
          nearest =
              fmin (nearest, sb_distance_affix (FALSE, text, PyTuple_GET_ITEM (affix, i), at_end));
      return nearest;
    }
  if (!read_texts (text, affix, &x, &y))
    return 1;

  Py_ssize_t common = MIN (x.length, y.length);
  double cost =
      stretch_cost (&x, at_end ? x.length - common : 0, &y, at_end ? y.length - common : 0, common)
      + (double) (y.length - common);
  return cost > 0 ? cost : 1;
}

double
sb_distance_class (gboolean truth, PyObject *text, const char *ranges)
{
  SbTextView x;
  double cost = 0;

  if (truth || !sb_peek_text (text, &x))
    return 1;
  for (Py_ssize_t i = 0; i < MIN (x.length, MAX_UNITS); i++)
    {
      int unit = unit_at (&x, i);
      int gap = G_MAXINT;

      for (const char *range = ranges; *range != '\0'; range += 2)
        gap = MIN (gap, abs (unit - CLAMP (unit, range[0], range[1])));
      cost += character_cost (gap);
    }
  return cost > 0 ? cost : 1;
}

/* Containers */

static gboolean
are_like_sequences (PyObject *a, PyObject *b)
{
  return (PyList_Check (a) && PyList_Check (b)) || (PyTuple_Check (a) && PyTuple_Check (b));
}

/* Finalizers can run whenever something is allocated, so items are held and lengths read anew. */
static PyObject *
dup_item (PyObject *sequence, Py_ssize_t index)
{
  if (index >= PySequence_Fast_GET_SIZE (sequence))
    return NULL;
  return Py_NewRef (PySequence_Fast_GET_ITEM (sequence, index));
}

static double
length_cost (PyObject *a, PyObject *b)
{
  return SB_DISTANCE_SKIPPED * (double) ABS (sb_peek_length (a) - sb_peek_length (b));
}

static double
between_sequences (PyObject *a, PyObject *b, Budget *budget)
{
  double cost = length_cost (a, b);

  for (Py_ssize_t i = 0; budget->work > 0; i++)
    {
      g_autoptr (PyObject) x = dup_item (a, i);
      g_autoptr (PyObject) y = dup_item (b, i);
      if (x == NULL || y == NULL)
        break;
      cost += sb_distance_squash (between (x, y, budget));
    }
  return cost;
}

static PyObject *
next_item (PyObject *iterator, const Budget *budget)
{
  PyObject *item = iterator != NULL && budget->work > 0 ? PyIter_Next (iterator) : NULL;

  if (item == NULL)
    PyErr_Clear ();
  return item;
}

static double
to_nearest (PyObject *wanted, PyObject *container, Budget *budget)
{
  g_autoptr (PyObject) iterator = sb_peek_iterate (container);
  double nearest = iterator != NULL ? SB_DISTANCE_FAR : 1;
  PyObject *item;

  while (nearest > 0 && (item = next_item (iterator, budget)) != NULL)
    {
      nearest = fmin (nearest, between (wanted, item, budget));
      Py_DECREF (item);
    }
  return nearest;
}

static double
to_key (PyObject *key, PyObject *dict, PyObject **value, Budget *budget)
{
  double nearest = SB_DISTANCE_FAR;
  Py_ssize_t position = 0;
  PyObject *other, *item;

  *value = NULL;
  while (nearest > 0 && budget->work > 0 && PyDict_Next (dict, &position, &other, &item))
    {
      double distance = between (key, other, budget);

      if (distance < nearest)
        {
          nearest = distance;
          *value = item;
        }
    }
  return nearest;
}

double
sb_distance_to_key (PyObject *key, PyObject *dict, PyObject **value)
{
  return to_key (key, dict, value, BUDGET);
}

static double
to_subset (PyObject *part, PyObject *whole, Budget *budget)
{
  g_autoptr (PyObject) iterator = sb_peek_iterate (part);
  double cost = 0;
  PyObject *item;

  while ((item = next_item (iterator, budget)) != NULL)
    {
      cost += sb_distance_squash (to_nearest (item, whole, budget));
      Py_DECREF (item);
    }
  return cost;
}

static double
between_dicts (PyObject *a, PyObject *b, Budget *budget)
{
  double cost = length_cost (a, b);
  Py_ssize_t position = 0;
  PyObject *key, *item, *other;

  while (budget->work > 0 && PyDict_Next (a, &position, &key, &item))
    {
      g_autoptr (PyObject) held = Py_NewRef (item);
      double distance = to_key (key, b, &other, budget);
      g_autoptr (PyObject) held_other = Py_XNewRef (other);

      cost += sb_distance_squash (distance) / 2;
      cost +=
          sb_distance_squash (other != NULL ? between (held, held_other, budget) : distance) / 2;
    }
  return cost;
}

static double
between_containers (PyObject *a, PyObject *b, Budget *budget)
{
  if (are_like_sequences (a, b))
    return between_sequences (a, b, budget);
  if (PyAnyDict_Check (a) && PyAnyDict_Check (b))
    return between_dicts (a, b, budget);
  if (PyAnySet_Check (a) && PyAnySet_Check (b))
    return length_cost (a, b) + to_subset (a, b, budget);
  if (PyComplex_CheckExact (a) && PyComplex_CheckExact (b))
    return fmin (hypot (PyComplex_RealAsDouble (a) - PyComplex_RealAsDouble (b),
                        PyComplex_ImagAsDouble (a) - PyComplex_ImagAsDouble (b)),
                 SB_DISTANCE_FAR);
  return Py_TYPE (a) == Py_TYPE (b) ? 1 : SB_DISTANCE_FAR;
}

static double
between (PyObject *a, PyObject *b, Budget *budget)
{
  SbTextView x, y;
  double distance;

  budget->work--;
  if (a == b)
    return 0;
  if (!PyLong_Check (a) && read_texts (a, b, &x, &y))
    return between_texts (&x, &y);
  if (sb_peek_subtract (a, b, &distance))
    return fmin (fabs (distance), SB_DISTANCE_FAR);
  if (budget->depth == 0)
    return 1;

  budget->depth--;
  distance = between_containers (a, b, budget);
  budget->depth++;
  return distance;
}

double
sb_distance_between (PyObject *a, PyObject *b)
{
  return between (a, b, BUDGET);
}

/* Ranges */

static double
range_field (PyObject *range, const char *name)
{
  g_autoptr (PyObject) field = PyObject_GetAttrString (range, name);

  if (field != NULL)
    return sb_peek_int (field);
  PyErr_Clear ();
  return 1;
}

static double
range_membership (gboolean is_member, PyObject *item, PyObject *range)
{
  double x;
  if (!sb_peek_number (item, &x))
    return SB_DISTANCE_FAR;

  double step = range_field (range, "step");
  double start = range_field (range, "start");
  double last = ceil ((range_field (range, "stop") - start) / step) - 1;
  double position = (x - start) / step;
  if (is_member)
    return fabs (step) == 1 ? fmin (position, last - position) + 1 : 1;
  if (last < 0)
    return fabs (x - start) - last;
  return fabs (x - (start + step * CLAMP (round (position), 0, last)));
}

double
sb_distance_to_nonempty (PyObject *iterable)
{
  if (!PyRange_Check (iterable))
    return 1;
  return sb_distance_clamp (fabs (range_field (iterable, "start") - range_field (iterable, "stop"))
                            + 1);
}

/* Comparisons */

static double
membership (gboolean is_member, PyObject *item, PyObject *container)
{
  SbTextView x, y;

  if (PyRange_Check (container))
    return range_membership (is_member, item, container);
  if (is_member)
    return 1;
  if (read_texts (item, container, &x, &y))
    return to_substring (&x, &y);
  if (PyLong_Check (item) && sb_peek_text (container, &y))
    {
      double wanted = sb_peek_int (item);
      double nearest = SB_DISTANCE_FAR;

      for (Py_ssize_t i = 0; i < MIN (y.length, MAX_UNITS); i++)
        nearest = fmin (nearest, fabs (wanted - unit_at (&y, i)));
      return nearest;
    }
  return to_nearest (item, container, BUDGET);
}

static double
order (int op, gboolean truth, PyObject *a, PyObject *b, Budget *budget)
{
  SbTextView x, y;
  double difference;

  if (sb_peek_subtract (a, b, &difference))
    return sb_distance_of_difference (op, truth, difference, PyLong_Check (a) && PyLong_Check (b));
  if (read_texts (a, b, &x, &y))
    return order_of_texts (op, truth, &x, &y);
  if (PyAnySet_Check (a) && PyAnySet_Check (b) && !truth)
    return op == Py_LT || op == Py_LE ? to_subset (a, b, budget) : to_subset (b, a, budget);
  if (!are_like_sequences (a, b) || budget->depth-- == 0)
    return 1;

  for (Py_ssize_t i = 0; budget->work > 0; i++)
    {
      g_autoptr (PyObject) first = dup_item (a, i);
      g_autoptr (PyObject) second = dup_item (b, i);
      if (first == NULL || second == NULL)
        break;
      if (between (first, second, budget) > 0)
        return order (op, truth, first, second, budget);
    }
  return sb_distance_of_difference (op, truth, (double) (sb_peek_length (a) - sb_peek_length (b)),
                                    1);
}

double
sb_distance_compare (int op, gboolean truth, PyObject *a, PyObject *b)
{
  switch (op)
    {
    case SB_OP_IS:
    case SB_OP_IS_NOT:
      return 1;
    case SB_OP_IN:
    case SB_OP_NOT_IN:
      return sb_distance_clamp (membership (truth == (op == SB_OP_IN), a, b));
    case Py_EQ:
    case Py_NE:
      return truth == (op == Py_EQ) ? 1 : sb_distance_clamp (between (a, b, BUDGET));
    default:
      return sb_distance_clamp (order (op, truth, a, b, BUDGET));
    }
}

double
sb_distance_truth (gboolean truth, PyObject *object)
{
  if (!truth)
    return 1;
  if (PyLong_Check (object))
    return sb_distance_clamp (fabs (sb_peek_int (object)));

  Py_ssize_t length = sb_peek_length (object);
  double number;
  if (length > 0)
    return (double) length;
  return sb_peek_number (object, &number) ? sb_distance_clamp (fabs (number)) : 1;
}

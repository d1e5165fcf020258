/* Distances to the patterns of `match`. An outline is a tuple: its kind, and then its parts. */
#include "python/sb-distance.h"
#include "python/sb-versions.h"

static char
kind_of (PyObject *outline)
{
  return (char) PyUnicode_READ_CHAR (PyTuple_GET_ITEM (outline, 0), 0);
}

static double
to_alternatives (PyObject *outline, PyObject *subject)
{
  double nearest = SB_DISTANCE_FAR;

  for (Py_ssize_t i = 1; i < PyTuple_GET_SIZE (outline); i++)
    {
      double distance = sb_distance_pattern (PyTuple_GET_ITEM (outline, i), subject);
      nearest = MIN (nearest, distance);
    }
  return nearest;
}

static double
to_sequence (PyObject *outline, PyObject *subject)
{
  if (!PyList_Check (subject) && !PyTuple_Check (subject))
    return SB_DISTANCE_FAR;

  Py_ssize_t n_parts = PyTuple_GET_SIZE (outline) - 1;
  Py_ssize_t surplus = PySequence_Fast_GET_SIZE (subject) - n_parts;
  Py_ssize_t next = 0;
  double cost = 0;
  for (Py_ssize_t i = 1; i <= n_parts; i++)
    {
      PyObject *part = PyTuple_GET_ITEM (outline, i);

      if (kind_of (part) == '*')
        {
          next += MAX (surplus + 1, 0);
          surplus = MIN (surplus + 1, 0);
        }
      else if (next < PySequence_Fast_GET_SIZE (subject))
        {
          g_autoptr (PyObject) item = Py_NewRef (PySequence_Fast_GET_ITEM (subject, next));
          cost += sb_distance_squash (sb_distance_pattern (part, item));
          next++;
        }
    }
  return cost + SB_DISTANCE_SKIPPED * (double) ABS (surplus);
}

static double
to_mapping (PyObject *outline, PyObject *subject)
{
  double cost = 0;

  if (!PyAnyDict_Check (subject))
    return SB_DISTANCE_FAR;
  for (Py_ssize_t i = 1; i < PyTuple_GET_SIZE (outline); i++)
    {
      PyObject *pair = PyTuple_GET_ITEM (outline, i);
      PyObject *value;
      double distance = sb_distance_to_key (PyTuple_GET_ITEM (pair, 0), subject, &value);

      if (distance > 0)
        cost += SB_DISTANCE_SKIPPED + sb_distance_squash (distance);
      else
        {
          g_autoptr (PyObject) held = Py_NewRef (value);
          cost += sb_distance_squash (sb_distance_pattern (PyTuple_GET_ITEM (pair, 1), held));
        }
    }
  return cost;
}

double
sb_distance_pattern (PyObject *outline, PyObject *subject)
{
  switch (kind_of (outline))
    {
    case 'v':
      return sb_distance_between (subject, PyTuple_GET_ITEM (outline, 1));
    case 'o':
      return to_alternatives (outline, subject);
    case 's':
      return to_sequence (outline, subject);
    case 'm':
      return to_mapping (outline, subject);
    default:
      return 0;
    }
}

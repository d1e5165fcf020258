#include "python/sb-peek.h"

/* Only for its accessors: the capsule that it declares would need an import. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-variable"
#include <datetime.h>
#pragma GCC diagnostic pop

#include "python/sb-versions.h"
#include "search/sb-trace.h"

static gboolean
is_named (PyObject *object, const char *name)
{
  const char *own = Py_TYPE (object)->tp_name;

  return own[0] == name[0] && strcmp (own, name) == 0
         && PyType_HasFeature (Py_TYPE (object), Py_TPFLAGS_IMMUTABLETYPE);
}

double
sb_peek_int (PyObject *integer)
{
  int overflow;
  long long small = PyLong_AsLongLongAndOverflow (integer, &overflow);
  if (overflow == 0)
    return (double) small;

  double large = PyLong_AsDouble (integer);
  if (large != -1)
    return large;
  PyErr_Clear ();
  return overflow * SB_DISTANCE_FAR;
}

static double
subtract_ints (PyObject *a, PyObject *b)
{
  int overflow_a, overflow_b;
  long long x = PyLong_AsLongLongAndOverflow (a, &overflow_a);
  long long y = PyLong_AsLongLongAndOverflow (b, &overflow_b);
  long long small;
  if (overflow_a == 0 && overflow_b == 0 && !__builtin_sub_overflow (x, y, &small))
    return (double) small;

  g_autoptr (PyObject) large = PyLong_Type.tp_as_number->nb_subtract (a, b);
  if (large != NULL)
    return sb_peek_int (large);
  PyErr_Clear ();
  return SB_DISTANCE_FAR;
}

/* Counts every month as 31 days, which keeps the order. */
static double
date_to_days (PyObject *date)
{
  return (PyDateTime_GET_YEAR (date) * 12.0 + PyDateTime_GET_MONTH (date)) * 31
         + PyDateTime_GET_DAY (date);
}

static gboolean
read_time (PyObject *object, double *number)
{
  if (is_named (object, "datetime.date"))
    *number = date_to_days (object);
  else if (is_named (object, "datetime.datetime"))
    *number = date_to_days (object) * 86400 + PyDateTime_DATE_GET_HOUR (object) * 3600
              + PyDateTime_DATE_GET_MINUTE (object) * 60 + PyDateTime_DATE_GET_SECOND (object)
              + PyDateTime_DATE_GET_MICROSECOND (object) * 1e-6;
  else if (is_named (object, "datetime.time"))
    *number = PyDateTime_TIME_GET_HOUR (object) * 3600 + PyDateTime_TIME_GET_MINUTE (object) * 60
              + PyDateTime_TIME_GET_SECOND (object)
              + PyDateTime_TIME_GET_MICROSECOND (object) * 1e-6;
  else if (is_named (object, "datetime.timedelta"))
    *number = PyDateTime_DELTA_GET_DAYS (object) * 86400.0 + PyDateTime_DELTA_GET_SECONDS (object)
              + PyDateTime_DELTA_GET_MICROSECONDS (object) * 1e-6;
  else
    return FALSE;
  return TRUE;
}

gboolean
sb_peek_number (PyObject *object, double *number)
{
  if (PyLong_Check (object))
    *number = sb_peek_int (object);
  else if (PyUnicode_Check (object))
    return FALSE;
  else if (PyFloat_Check (object))
    *number = PyFloat_AS_DOUBLE (object);
  else if (is_named (object, "decimal.Decimal"))
    {
      *number = PyFloat_AsDouble (object);
      PyErr_Clear ();
    }
  else
    return read_time (object, number);
  return TRUE;
}

gboolean
sb_peek_subtract (PyObject *a, PyObject *b, double *difference)
{
  double x, y;

  if (PyLong_Check (a) && PyLong_Check (b))
    *difference = subtract_ints (a, b);
  else if (sb_peek_number (a, &x) && sb_peek_number (b, &y))
    *difference = x == y ? 0 : x - y;
  else
    return FALSE;
  return TRUE;
}

gboolean
sb_peek_text (PyObject *object, SbTextView *text)
{
  if (PyUnicode_Check (object))
    *text = (SbTextView){ PyUnicode_DATA (object), PyUnicode_KIND (object),
                          PyUnicode_GET_LENGTH (object), FALSE };
  else if (PyBytes_Check (object))
    *text = (SbTextView){ PyBytes_AS_STRING (object), 1, PyBytes_GET_SIZE (object), TRUE };
  else if (PyByteArray_CheckExact (object))
    *text = (SbTextView){ PyByteArray_AS_STRING (object), 1, PyByteArray_GET_SIZE (object), TRUE };
  else
    return FALSE;
  return TRUE;
}

PyObject *
sb_peek_iterate (PyObject *object)
{
  PyTypeObject *type = Py_TYPE (object);

  if (PyList_Check (object))
    type = &PyList_Type;
  else if (PyTuple_Check (object))
    type = &PyTuple_Type;
  else if (PyAnyDict_Check (object))
    type = &PyDict_Type;
  else if (PyAnySet_Check (object))
    type = &PySet_Type;
  else if (type != &PyDictKeys_Type && type != &PyDictValues_Type
           && !is_named (object, "collections.deque"))
    return NULL;

  PyObject *iterator = type->tp_iter (object);
  if (iterator == NULL)
    PyErr_Clear ();
  return iterator;
}

Py_ssize_t
sb_peek_length (PyObject *object)
{
  SbTextView text;

  if (PyList_Check (object) || PyTuple_Check (object))
    return PySequence_Fast_GET_SIZE (object);
  if (PyRange_Check (object))
    {
      Py_ssize_t length = PyObject_Size (object);

      if (length >= 0)
        return length;
      PyErr_Clear ();
      return PY_SSIZE_T_MAX;
    }
  if (sb_peek_text (object, &text))
    return text.length;
  if (PyAnyDict_Check (object))
    return PyDict_GET_SIZE (object);
  return PyAnySet_Check (object) ? PySet_GET_SIZE (object) : -1;
}

int
sb_peek_truth (PyObject *object)
{
  const PyTypeObject *type = Py_TYPE (object);
  gboolean is_plain = object == Py_None || type == &PyLong_Type || type == &PyUnicode_Type
                      || type == &PyList_Type || type == &PyTuple_Type || type == &PyDict_Type
                      || type == &PyFloat_Type || type == &PyBool_Type || type == &PyBytes_Type
                      || PyAnySet_CheckExact (object);

  if (is_plain)
    return PyObject_IsTrue (object);
  if ((type->tp_as_number != NULL && type->tp_as_number->nb_bool != NULL)
      || (type->tp_as_mapping != NULL && type->tp_as_mapping->mp_length != NULL)
      || (type->tp_as_sequence != NULL && type->tp_as_sequence->sq_length != NULL))
    return -1;
  return TRUE;
}

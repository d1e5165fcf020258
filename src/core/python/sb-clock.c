#include "python/sb-clock.h"

#include "python/sb-guard.h"

/* Python's clocks overflow after 292 years, and it refuses longer sleeps with an exception. */
#define LONGEST_SLEEP 9e9

double sb_clock_slept;

static gboolean started;
static gboolean skipping;
static double skipped;

/* Each replacement has the function that it replaces as its @self. */

static PyObject *
read_clock (PyObject *self, PyObject *unused)
{
  g_autoptr (PyObject) now = PyObject_CallNoArgs (self);

  if (now == NULL || skipped == 0)
    return g_steal_pointer (&now);
  if (PyFloat_Check (now))
    return PyFloat_FromDouble (PyFloat_AS_DOUBLE (now) + skipped);

  g_autoptr (PyObject) nanoseconds = PyLong_FromDouble (skipped * 1e9);
  return nanoseconds != NULL ? PyNumber_Add (now, nanoseconds) : NULL;
}

/* With other threads about, a sleep may be waiting for them. */
static gboolean
is_alone (void)
{
  return PyThreadState_Next (PyInterpreterState_ThreadHead (PyInterpreterState_Get ())) == NULL;
}

static PyObject *
sleep_cheaply (PyObject *self, PyObject *argument)
{
  gboolean is_number = PyFloat_Check (argument) || PyLong_Check (argument);
  double seconds = started && is_number ? PyFloat_AsDouble (argument) : -1;

  /* What is wrong with the argument is for the real function to say. */
  if (!(seconds >= 0 && seconds < LONGEST_SLEEP))
    {
      PyErr_Clear ();
      return PyObject_CallOneArg (self, argument);
    }
  if (!is_alone ())
    return PyObject_CallOneArg (self, argument);

  sb_clock_slept += seconds;
  if (sb_clock_slept >= sb_guard_get_limit ())
    return sb_guard_raise_timeout ();
  if (!skipping)
    return PyObject_CallOneArg (self, argument);

  skipped += seconds;
  Py_RETURN_NONE;
}

gboolean
sb_clock_prepare (GError **error)
{
  static PyMethodDef methods[] = {
    { "sleep", sleep_cheaply, METH_O },
    { "time", read_clock, METH_NOARGS },
    { "time_ns", read_clock, METH_NOARGS },
    { "monotonic", read_clock, METH_NOARGS },
    { "monotonic_ns", read_clock, METH_NOARGS },
    { "perf_counter", read_clock, METH_NOARGS },
    { "perf_counter_ns", read_clock, METH_NOARGS },
  };
  g_autoptr (PyObject) module = PyImport_ImportModule ("time");
  g_autoptr (PyObject) name = PyUnicode_FromString ("time");

  if (module == NULL || name == NULL)
    return sb_python_take_error (error);

  for (gsize i = 0; i < G_N_ELEMENTS (methods); i++)
    {
      g_autoptr (PyObject) original = PyObject_GetAttrString (module, methods[i].ml_name);
      g_autoptr (PyObject) replacement =
          original != NULL ? PyCFunction_NewEx (&methods[i], original, name) : NULL;

      if (replacement == NULL
          || PyModule_AddObjectRef (module, methods[i].ml_name, replacement) < 0)
        return sb_python_take_error (error);
    }
  return TRUE;
}

void
sb_clock_start (gboolean skips_sleeps)
{
  started = TRUE;
  skipping = skips_sleeps;
}

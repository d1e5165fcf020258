#include "python/sb-clock.h"

#include <math.h>

#include "python/sb-interrupt.h"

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

/* Negative for what the real function will refuse, in its own words. */
static double
read_seconds (PyObject *argument)
{
  double seconds =
      PyFloat_Check (argument) || PyLong_Check (argument) ? PyFloat_AsDouble (argument) : -1;

  PyErr_Clear ();
  return seconds < LONGEST_SLEEP ? seconds : -1;
}

static gboolean
pass_time (double seconds)
{
  sb_clock_slept += seconds;
  if (sb_clock_slept >= sb_interrupt_get_limit ())
    return sb_interrupt_raise_timeout () != NULL;
  if (skipping)
    skipped += seconds;
  return TRUE;
}

static PyObject *
sleep_cheaply (PyObject *self, PyObject *argument)
{
  double seconds = read_seconds (argument);

  if (!started || seconds < 0 || !is_alone ())
    return PyObject_CallOneArg (self, argument);
  if (!pass_time (seconds))
    return NULL;
  return skipping ? Py_NewRef (Py_None) : PyObject_CallOneArg (self, argument);
}

/* For a method wait(timeout=None) that returns something false if the time runs out. What is not
 * ready now never will be, when there is no other thread to make it so. */
static PyObject *
wait_cheaply (PyObject *self, PyObject *args, PyObject *keywords)
{
  static char *names[] = { "", "timeout", NULL };
  PyObject *object, *timeout = Py_None;

  if (!PyArg_ParseTupleAndKeywords (args, keywords, "O|O", names, &object, &timeout))
    return NULL;

  double seconds = timeout == Py_None ? INFINITY : read_seconds (timeout);
  if (seconds <= 0 || !is_alone ())
    return PyObject_Call (self, args, keywords);

  g_autoptr (PyObject) result = PyObject_CallFunction (self, "Oi", object, 0);
  if (result == NULL || (PyObject_Not (result) && !pass_time (seconds)))
    return NULL;
  return g_steal_pointer (&result);
}

void
sb_clock_skip_waits (void)
{
  static PyMethodDef method = { "wait", (PyCFunction) (void (*) (void)) wait_cheaply,
                                METH_VARARGS | METH_KEYWORDS };
  /* Events, queues and semaphores wait in the first, and asyncio in the second. */
  static const char *const waits[][3] = {
    { "threading", "Condition", "wait" },
    { "selectors", "DefaultSelector", "select" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (waits); i++)
    {
      g_autoptr (PyObject) class =
          sb_python_dup_attribute (sb_python_get_module (waits[i][0]), waits[i][1]);
      g_autoptr (PyObject) original = sb_python_dup_attribute (class, waits[i][2]);
      g_autoptr (PyObject) function = original ? PyCFunction_New (&method, original) : NULL;
      g_autoptr (PyObject) replacement = function ? PyInstanceMethod_New (function) : NULL;

      if (replacement == NULL || PyObject_SetAttrString (class, waits[i][2], replacement) < 0)
        PyErr_Clear ();
    }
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

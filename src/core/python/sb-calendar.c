#include "python/sb-interpreter.h"

#include "python/sb-calendar.h"

#include "python/sb-clock-shim.h"

#define YEAR (365 * 24 * 3600)

static void (*watcher) (void);

static double
ask_python_for_time (void)
{
  g_autoptr (PyObject) module = PyImport_ImportModule ("time");
  g_autoptr (PyObject) now = module != NULL ? PyObject_CallMethod (module, "time", NULL) : NULL;
  double seconds = now != NULL ? PyFloat_AsDouble (now) : 0;

  PyErr_Clear ();
  return seconds;
}

gboolean
sb_calendar_can_move (void)
{
  if (&sb_clock_shim == NULL)
    return FALSE;

  double before = ask_python_for_time ();
  sb_clock_shim.shift += YEAR;
  double after = ask_python_for_time ();
  sb_clock_shim.shift -= YEAR;
  return after - before > YEAR / 2.0;
}

void
sb_calendar_move (gint64 seconds)
{
  g_return_if_fail (&sb_clock_shim != NULL);

  /* Our own look at the clock is not one that the watcher should see. */
  SbClockShim before = sb_clock_shim;
  sb_clock_shim = (SbClockShim){ 0 };
  before.shift = (time_t) seconds - time (NULL);
  sb_clock_shim = before;
}

static void
on_read (void)
{
  if (PyGILState_Check ())
    watcher ();
}

void
sb_calendar_watch (void (*func) (void))
{
  g_return_if_fail (&sb_clock_shim != NULL);

  /* The last watcher stays, for a thread that is in on_read() just now. */
  if (func != NULL)
    watcher = func;
  sb_clock_shim.on_read = func != NULL ? on_read : NULL;
}

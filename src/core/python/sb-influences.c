#include "python/sb-influences.h"

#include "python/sb-calendar.h"
#include "python/sb-clock.h"
#include "python/sb-set-order.h"

static const struct
{
  const char *owner; /* a module, or a class that is written in C */
  const char *names; /* between spaces */
  SbUses use;
} sources[] = {
  { "time", " clock_gettime ", SB_USES_CHANCE },
  { "time",
    " monotonic monotonic_ns perf_counter perf_counter_ns process_time process_time_ns "
    "thread_time ",
    SB_USES_STOPWATCH },
  { "posix", " urandom getrandom getpid getppid getuid geteuid getlogin uname cpu_count times ",
    SB_USES_CHANCE },
  { "pwd", " getpwuid getpwnam getpwall ", SB_USES_CHANCE },
  { "grp", " getgrgid getgrnam getgrall ", SB_USES_CHANCE },
  { "_socket", " gethostname ", SB_USES_CHANCE },
  { "_locale", " setlocale ", SB_USES_LOCALE },
  { "_locale", " getencoding ", SB_USES_CHANCE },
  { "sys", " getfilesystemencoding ", SB_USES_CHANCE },
  { "_uuid", " generate_time_safe ", SB_USES_CHANCE },
};

/* What these ask of the clock and the system does not reach their results, or never repeats. */
#define SELF_CONTAINED " asyncio concurrent importlib queue selectors threading uuid "

static const SbModule *tested;
static SbObservation *noted;
static GHashTable *seeded; /* the generators that the call has seeded */

static gboolean
has_word (const char *words, const char *word, gsize length)
{
  for (const char *at = words; (at = strchr (at, ' ')) != NULL; at++)
    if (strncmp (at + 1, word, length) == 0 && at[length + 1] == ' ')
      return TRUE;
  return FALSE;
}

static gboolean
is_owned_by (PyObject *self, const char *owner)
{
  if (PyModule_Check (self))
    {
      const PyModuleDef *definition = PyModule_GetDef (self);

      return definition != NULL && g_str_equal (definition->m_name, owner);
    }
  for (PyTypeObject *class = PyType_Check (self) ? (PyTypeObject *) self : Py_TYPE (self);
       class != NULL; class = class->tp_base)
    if (g_str_equal (class->tp_name, owner))
      return TRUE;
  return FALSE;
}

/* Random.seed(a=None) takes its seed from the system. */
static gboolean
seeds_by_chance (PyFrameObject *frame)
{
  g_autoptr (PyObject) locals = PyFrame_GetLocals (frame);
  g_autoptr (PyObject) seed = locals != NULL ? PyMapping_GetItemString (locals, "a") : NULL;

  PyErr_Clear ();
  return seed == Py_None;
}

/* A test seeds the shared generator, but not one that the module made when it was imported. */
static int
classify_generator (PyObject *generator, const char *method, PyFrameObject *frame)
{
  g_autoptr (PyObject) draw = sb_python_dup_attribute (sb_python_get_module ("random"), "random");
  gboolean is_shared =
      draw != NULL && PyCFunction_Check (draw) && PyCFunction_GET_SELF (draw) == generator;

  if (!g_str_equal (method, "seed"))
    return is_shared || g_hash_table_contains (seeded, generator) ? 0 : SB_USES_CHANCE;
  g_hash_table_add (seeded, generator);
  return seeds_by_chance (frame) ? SB_USES_CHANCE : 0;
}

static gboolean
is_in_function (PyFrameObject *frame, const char *name)
{
  g_autoptr (PyObject) code = (PyObject *) PyFrame_GetCode (frame);

  return PyUnicode_CompareWithASCIIString (((PyCodeObject *) code)->co_name, name) == 0;
}

static char *
dup_module_name (PyFrameObject *frame)
{
  g_autoptr (PyObject) globals = PyFrame_GetGlobals (frame);

  return sb_python_dup_text (PyDict_GetItemString (globals, "__name__") ?: Py_None);
}

static gboolean
is_quiet (const char *caller)
{
  for (guint i = 0; i < tested->facts->quiet_modules->len; i++)
    {
      const char *name = tested->facts->quiet_modules->pdata[i];

      if (g_str_has_prefix (caller, name) && strchr (".", caller[strlen (name)]) != NULL)
        return TRUE;
    }
  return FALSE;
}

/* The library looks at its callers too, but only to say where a warning or a class comes from. */
static gboolean
shows_callers (PyFrameObject *frame)
{
  g_autofree char *name = dup_module_name (frame);
  g_autoptr (PyObject) outer = (PyObject *) PyFrame_GetBack (frame);
  g_autofree char *asker = outer != NULL ? dup_module_name ((PyFrameObject *) outer) : NULL;

  return g_str_equal (name, tested->name)
         || (has_word (" inspect traceback ", name, strlen (name))
             && (asker == NULL || !is_quiet (asker)));
}

static int
classify (PyObject *self, const char *name, PyFrameObject *frame)
{
  if (g_str_equal (name, "pop"))
    return !(noted->uses & SB_USES_CHANCE) && sb_set_order_is_chance (self) ? SB_USES_CHANCE : 0;
  if (g_str_has_prefix (Py_TYPE (self)->tp_name, "numpy.random."))
    return SB_USES_CHANCE;
  if ((g_str_equal (name, "seed") || g_str_equal (name, "random")
       || g_str_equal (name, "getrandbits"))
      && is_owned_by (self, "_random.Random"))
    return classify_generator (self, name, frame);
  if (g_str_equal (name, "_getframe"))
    return shows_callers (frame) ? SB_USES_CHANCE : 0;
  if (g_str_has_suffix (name, "stat"))
    return tested->facts->reads_file_stamps ? SB_USES_CHANCE : 0;
  if (g_str_equal (name, "hash"))
    return is_owned_by (self, "builtins") && !is_in_function (frame, "__hash__") ? SB_USES_CHANCE
                                                                                 : 0;
  for (gsize i = 0; (PyModule_Check (self) || PyType_Check (self)) && i < G_N_ELEMENTS (sources);
       i++)
    if (is_owned_by (self, sources[i].owner) && has_word (sources[i].names, name, strlen (name)))
      return sources[i].use;
  return 0;
}

/* A time that is only stored differs between replays, and leaves the rest of the object certain.
 * The `__init__` that a dataclass gets does no more with its default factories. */
static gboolean
only_stamps (PyFrameObject *frame)
{
  g_autoptr (PyObject) code = (PyObject *) PyFrame_GetCode (frame);
  g_autofree char *file = sb_python_dup_text (((PyCodeObject *) code)->co_filename);

  return (g_str_equal (file, "<string>")
          || (g_str_equal (file, tested->path)
              && sb_facts_list_has (tested->facts->stamp_lines, PyFrame_GetLineNumber (frame))))
         && !tested->facts->coarsens_times;
}

/* Returns whether @use, by code of the module @caller, can reach the result. */
static gboolean
note (const char *caller, int use)
{
  gsize length = strcspn (caller, ".");

  /* Each record of a log is stamped with the time. */
  if (has_word (" logging ", caller, length))
    noted->uses |= SB_USES_LOGGING;
  if (has_word (" logging" SELF_CONTAINED, caller, length) || is_quiet (caller))
    return FALSE;
  noted->uses |= use;
  return TRUE;
}

static void
on_clock (void)
{
  PyFrameObject *frame = PyEval_GetFrame ();
  g_autofree char *caller = frame != NULL ? dup_module_name (frame) : NULL;

  /* The first strptime() loads the time zone, which looks at the clock. */
  if (caller != NULL && !g_str_equal (caller, "_strptime")
      && note (caller, (noted->uses & SB_USES_CHANCE) || only_stamps (frame) ? 0 : SB_USES_CHANCE)
      && !g_ptr_array_find_with_equal_func (noted->readers, caller, g_str_equal, NULL))
    g_ptr_array_add (noted->readers, g_steal_pointer (&caller));
}

static int
on_event (PyObject *unused, PyFrameObject *frame, int what, PyObject *function)
{
  /* The worker is in UTF-8 mode, in which this function does not ask the locale. */
  if (what == PyTrace_CALL && is_in_function (frame, "getpreferredencoding"))
    noted->uses |= SB_USES_CHANCE;
  if (what != PyTrace_C_CALL || !PyCFunction_Check (function)
      || PyCFunction_GET_SELF (function) == NULL)
    return 0;

  /* The worker's clocks wrap Python's own. */
  if (PyCFunction_Check (PyCFunction_GET_SELF (function)))
    return on_event (unused, frame, what, PyCFunction_GET_SELF (function));

  const char *name = ((PyCFunctionObject *) function)->m_ml->ml_name;
  int use = classify (PyCFunction_GET_SELF (function), name, frame);

  if (use != 0 && !(noted->uses & use))
    {
      g_autofree char *caller = dup_module_name (frame);

      note (caller, use);
    }
  return 0;
}

void
sb_influences_begin (const SbModule *module, SbObservation *seen)
{
  g_return_if_fail (module != NULL && module->facts != NULL && seen != NULL);

  tested = module;
  noted = seen;
  if (seeded == NULL)
    seeded = g_hash_table_new (NULL, NULL);
  sb_calendar_watch (on_clock);
}

PyObject *
sb_influences_call (PyObject *function, PyObject *const *arguments, gsize count)
{
  static guint depth;
  PyObject *result, *type, *value, *traceback;

  if (depth++ == 0)
    PyEval_SetProfile (on_event, NULL);
  result = PyObject_Vectorcall (function, arguments, count, NULL);
  PyErr_Fetch (&type, &value, &traceback);
  if (--depth == 0)
    PyEval_SetProfile (NULL, NULL);
  PyErr_Restore (type, value, traceback);
  return result;
}

void
sb_influences_end (void)
{
  sb_calendar_watch (NULL);
  g_hash_table_remove_all (seeded);
  if (sb_clock_slept > 0)
    noted->uses |= SB_USES_SLEEP;
}

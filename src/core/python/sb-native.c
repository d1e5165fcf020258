#include "python/sb-native.h"

#include <locale.h>

#include "python/sb-audit.h"
#include "python/sb-calendar.h"
#include "python/sb-child.h"
#include "python/sb-drive.h"
#include "python/sb-influences.h"
#include "python/sb-misbehavior.h"
#include "python/sb-probe.h"
#include "python/sb-set-order.h"
#include "python/sb-swallow.h"
#include "python/sb-traceback.h"
#include "sandbox/sb-sandbox.h"

/* A larger container is known only by its size, so that looking at it after each case is quick. */
#define MAX_FINGERPRINTED_ITEMS 2000
#define FNV_PRIME 0x100000001b3

/* The constants that both languages use. Python knows each by its C name without the `SB_`. */
#define CONSTANT(name) \
  { \
#name, SB_##name \
  }
static const struct
{
  const char *name;
  int value;
} constants[] = {
  /* clang-format off */
  CONSTANT (DRIVER_LIMIT), CONSTANT (USES_STDIN), CONSTANT (USES_STDIN_BUFFER),
  CONSTANT (USES_RANDOM), CONSTANT (USES_FILES_OF_IMPORT), CONSTANT (USES_HIDDEN_STATE),
  CONSTANT (USES_LIBRARY_CLOCK), CONSTANT (USES_WRONG_GUESS), CONSTANT (USES_HOME),

  CONSTANT (TYPE_ANY), CONSTANT (TYPE_NONE), CONSTANT (TYPE_BOOL), CONSTANT (TYPE_INT),
  CONSTANT (TYPE_FLOAT), CONSTANT (TYPE_STR), CONSTANT (TYPE_BYTES), CONSTANT (TYPE_LIST),
  CONSTANT (TYPE_TUPLE), CONSTANT (TYPE_SET), CONSTANT (TYPE_FROZENSET), CONSTANT (TYPE_DICT),
  CONSTANT (TYPE_RECORD), CONSTANT (TYPE_TYPED_DICT), CONSTANT (TYPE_UNION), CONSTANT (TYPE_CHOICE),
  CONSTANT (TYPE_OBJECT),

  CONSTANT (PARAM_POSITIONAL_ONLY), CONSTANT (PARAM_POSITIONAL), CONSTANT (PARAM_VAR_POSITIONAL),
  CONSTANT (PARAM_KEYWORD_ONLY), CONSTANT (PARAM_VAR_KEYWORD), CONSTANT (PARAM_SURROUNDINGS),

  CONSTANT (ORIGIN_UNKNOWN), CONSTANT (ORIGIN_USAGE), CONSTANT (ORIGIN_DOCSTRING),
  CONSTANT (ORIGIN_DOCTEST), CONSTANT (ORIGIN_DEFAULT), CONSTANT (ORIGIN_ANNOTATION),
  CONSTANT (ORIGIN_USER),

  CONSTANT (STYLE_FUNCTION), CONSTANT (STYLE_METHOD), CONSTANT (STYLE_EXPRESSION),
  CONSTANT (STYLE_STATEMENT), CONSTANT (STYLE_DEFINITION), CONSTANT (STYLE_ASSIGNED),

  CONSTANT (NODE_CONSTANT), CONSTANT (NODE_CALL), CONSTANT (NODE_OBJECT), CONSTANT (NODE_SELF),
  CONSTANT (NODE_ABSENT),

  CONSTANT (OUTCOME_TRUE), CONSTANT (OUTCOME_FALSE), CONSTANT (OUTCOME_DONE),
  CONSTANT (OUTCOME_ENTRY),

  CONSTANT (PROBE_COUNTS), CONSTANT (PROBE_NEGATED), CONSTANT (PROBE_ASKS),
  CONSTANT (PROBE_KEEPS_OPERAND), CONSTANT (PROBE_KEEPS_RESULT), CONSTANT (PROBE_RESUMES),
  CONSTANT (PROBE_DEFERS), CONSTANT (PROBE_IN_WHILE), CONSTANT (PROBE_HAS_CONSTANT),
  /* clang-format on */
};

guint sb_native_n_made_up;

static const SbService *service;
static SbObservation *influences;

void
sb_native_set_service (const SbService *current)
{
  g_return_if_fail (current != NULL);

  service = current;
}

static SbTrace *
get_trace (void)
{
  return service->probes != SB_PROBES_NONE ? sb_program_get_trace (service->program) : NULL;
}

static PyObject *
start_watching (PyObject *self, PyObject *unused)
{
  if (get_trace () != NULL)
    sb_trace_begin (get_trace ());
  sb_observation_free (influences);
  influences = sb_observation_new ();
  sb_influences_begin (service->module, influences);
  Py_RETURN_NONE;
}

static PyObject *
stop_watching (PyObject *self, PyObject *unused)
{
  sb_influences_end ();
  return Py_BuildValue ("(iN)", influences->uses, sb_python_list_strings (influences->readers));
}

static PyObject *
call (PyObject *self, PyObject *const *arguments, Py_ssize_t count)
{
  if (count < 1)
    return PyErr_Format (PyExc_TypeError, "call() needs a function");
  /* The replays without probes watch closely, and that is enough. */
  if (get_trace () != NULL)
    return PyObject_Vectorcall (arguments[0], arguments + 1, count - 1, NULL);
  return sb_influences_call (arguments[0], arguments + 1, count - 1);
}

static PyObject *
drive (PyObject *self, PyObject *value)
{
  SbDriver driver = SB_DRIVER_NONE;
  g_autoptr (PyObject) result = sb_drive_as_test (Py_NewRef (value), &driver);
  g_autoptr (PyObject) exception = result == NULL ? sb_python_take_exception () : NULL;

  return Py_BuildValue ("(sOO)", sb_driver_names[driver], result ?: Py_None, exception ?: Py_None);
}

static PyObject *
list_goals (PyObject *self, PyObject *unused)
{
  g_autoptr (GArray) goals = g_array_new (FALSE, FALSE, sizeof (int));

  if (get_trace () != NULL)
    sb_trace_list_goals (get_trace (), goals);
  return sb_python_list_ints (goals);
}

static PyObject *
read_exception (PyObject *self, PyObject *exception)
{
  int line, entry_line;
  SbEnd end;

  if (!PyExceptionInstance_Check (exception))
    return PyErr_Format (PyExc_TypeError, "read_exception() needs an exception");
  end = sb_traceback_read_exception (exception, service->module->path, &line, &entry_line);
  return Py_BuildValue ("(sii)", sb_end_names[end], line, entry_line);
}

static PyObject *
log_error (PyObject *exception, gboolean is_expected)
{
  if (!PyExceptionInstance_Check (exception))
    return PyErr_Format (PyExc_TypeError, "only an exception can be logged");
  sb_swallow_report (exception, is_expected);
  Py_RETURN_NONE;
}

static PyObject *
log_swallowed (PyObject *self, PyObject *exception)
{
  return log_error (exception, FALSE);
}

static PyObject *
log_expected (PyObject *self, PyObject *exception)
{
  return log_error (exception, TRUE);
}

static PyObject *
has_misbehaved (PyObject *self, PyObject *unused)
{
  return PyBool_FromLong (sb_misbehaved);
}

static PyObject *
note_made_up (PyObject *self, PyObject *unused)
{
  sb_native_n_made_up++;
  Py_RETURN_NONE;
}

static PyObject *
is_in_scratch (PyObject *self, PyObject *unused)
{
  return PyBool_FromLong (sb_sandbox_is_in_scratch ());
}

static PyObject *
keep_scratch (PyObject *self, PyObject *unused)
{
  sb_child_keep_files ();
  Py_RETURN_NONE;
}

static PyObject *
record_events (PyObject *self, PyObject *list)
{
  sb_audit_record (PyList_Check (list) ? list : NULL);
  Py_RETURN_NONE;
}

static PyObject *
move_clock (PyObject *self, PyObject *argument)
{
  gint64 seconds = PyLong_AsLongLong (argument);

  if (PyErr_Occurred () != NULL)
    return NULL;
  sb_calendar_move (seconds);
  Py_RETURN_NONE;
}

static PyObject *
reverse_sets (PyObject *self, PyObject *unused)
{
  sb_set_order_reverse ();
  Py_RETURN_NONE;
}

static PyObject *
use_utf8_locale (PyObject *self, PyObject *unused)
{
  setlocale (LC_CTYPE, "C.UTF-8");
  Py_RETURN_NONE;
}

static PyObject *
checksum (PyObject *self, PyObject *bytes)
{
  g_autofree char *digest = NULL;
  Py_ssize_t size;
  char *data;

  if (PyBytes_AsStringAndSize (bytes, &data, &size) < 0)
    return NULL;
  digest = g_compute_checksum_for_data (G_CHECKSUM_SHA1, (guchar *) data, size);
  return PyUnicode_FromString (digest);
}

static guint64
mix (guint64 hash, guint64 value)
{
  return (hash ^ value) * FNV_PRIME;
}

static guint64
take_fingerprint (PyObject *container)
{
  Py_ssize_t size = PyObject_Size (container), at = 0;
  g_autoptr (PyObject) items = NULL;
  guint64 hash = size;
  PyObject *key, *value;

  if (size < 0 || size > MAX_FINGERPRINTED_ITEMS)
    return hash;
  if (PyDict_Check (container))
    while (PyDict_Next (container, &at, &key, &value))
      hash = mix (mix (hash, GPOINTER_TO_SIZE (key)), GPOINTER_TO_SIZE (value));
  else if ((items = PySequence_Fast (container, "not a container")) != NULL)
    for (; at < PySequence_Fast_GET_SIZE (items); at++)
      hash = mix (hash, GPOINTER_TO_SIZE (PySequence_Fast_GET_ITEM (items, at)));
  return hash;
}

static PyObject *
list_changed (PyObject *self, PyObject *arguments)
{
  g_autoptr (GArray) changed = g_array_new (FALSE, FALSE, sizeof (int));
  PyObject *containers, *fingerprints;
  guint64 known;

  if (!PyArg_ParseTuple (arguments, "O!Y", &PyList_Type, &containers, &fingerprints)
      || PyByteArray_Resize (fingerprints, PyList_GET_SIZE (containers) * (Py_ssize_t) sizeof known)
             < 0)
    return NULL;
  for (int i = 0; i < PyList_GET_SIZE (containers) && PyErr_Occurred () == NULL; i++)
    {
      char *slot = PyByteArray_AS_STRING (fingerprints) + i * sizeof known;
      guint64 now = take_fingerprint (PyList_GET_ITEM (containers, i));

      memcpy (&known, slot, sizeof known);
      memcpy (slot, &now, sizeof now);
      if (now != known)
        g_array_append_val (changed, i);
    }
  return PyErr_Occurred () == NULL ? sb_python_list_ints (changed) : NULL;
}

PyObject *
sb_native_new_module (void)
{
  static PyMethodDef methods[] = {
    { "start_watching", start_watching, METH_NOARGS },
    { "stop_watching", stop_watching, METH_NOARGS },
    { "call", (PyCFunction) (void (*) (void)) call, METH_FASTCALL },
    { "drive", drive, METH_O },
    { "list_goals", list_goals, METH_NOARGS },
    { "read_exception", read_exception, METH_O },
    { "log_swallowed", log_swallowed, METH_O },
    { "log_expected", log_expected, METH_O },
    { "has_misbehaved", has_misbehaved, METH_NOARGS },
    { "note_made_up", note_made_up, METH_NOARGS },
    { "is_in_scratch", is_in_scratch, METH_NOARGS },
    { "keep_scratch", keep_scratch, METH_NOARGS },
    { "record_events", record_events, METH_O },
    { "move_clock", move_clock, METH_O },
    { "reverse_sets", reverse_sets, METH_NOARGS },
    { "use_utf8_locale", use_utf8_locale, METH_NOARGS },
    { "checksum", checksum, METH_O },
    { "list_changed", list_changed, METH_VARARGS },
    { NULL },
  };
  g_autoptr (PyObject) module = PyModule_New ("_shiftbench.native");

  if (module == NULL || PyModule_AddFunctions (module, methods) < 0)
    return NULL;
  for (gsize i = 0; i < G_N_ELEMENTS (constants); i++)
    if (PyModule_AddIntConstant (module, constants[i].name, constants[i].value) < 0)
      return NULL;
  return g_steal_pointer (&module);
}

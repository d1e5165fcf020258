#include "python/sb-caller.h"

#include <math.h>

#include "python/sb-arguments.h"
#include "python/sb-drive.h"
#include "python/sb-misbehavior.h"
#include "python/sb-native.h"
#include "python/sb-raises.h"
#include "python/sb-surroundings.h"
#include "python/sb-swallow.h"
#include "python/sb-traceback.h"

/* Code in other modules can break a stream too, but seldom does. */
#define CALLS_BETWEEN_RESTORES 1024

typedef struct
{
  SbSubject subject;
  SbBuilder *builder;
  PyObject *filename;
  PyObject *last_class; /* owned, so that no other class can take its address */
  guint32 last_hash;
  int line;              /* where the last call that misbehaved ended */
  PyObject *error_class; /* of the last exception */
  PyObject *error_value;
  guint until_restore;
  gboolean has_framework;
  SbSurroundings surroundings;
} Caller;

static inline guint32
hash_class (Caller *self, PyTypeObject *class)
{
  if (G_UNLIKELY ((PyObject *) class != self->last_class))
    {
      Py_XSETREF (self->last_class, Py_NewRef (class));
      self->last_hash = g_str_hash (class->tp_name) << 1;
    }
  return self->last_hash;
}

/* Any other class could run the user's __bool__ or __len__, which the exported test would not. */
static inline gboolean
is_plainly_false (PyObject *object)
{
  if (PyUnicode_CheckExact (object))
    return PyUnicode_GET_LENGTH (object) == 0;
  if (PyLong_CheckExact (object) || PyFloat_CheckExact (object))
    return Py_TYPE (object)->tp_as_number->nb_bool (object) == 0;
  if (object == Py_None || PyBool_Check (object))
    return object != Py_True;
  return (PyList_CheckExact (object) || PyTuple_CheckExact (object) || PyDict_CheckExact (object)
          || PyBytes_CheckExact (object) || PyAnySet_CheckExact (object))
         && PyObject_Size (object) == 0;
}

/* Whether @object is what nearly any formula makes of zeros: 0, "", [] or (0.0, 0.0). */
static gboolean
is_hollow (PyObject *object, int depth)
{
  if (g_str_equal (Py_TYPE (object)->tp_name, "decimal.Decimal")
      && PyType_HasFeature (Py_TYPE (object), Py_TPFLAGS_IMMUTABLETYPE))
    return PyObject_Not (object) == 1;
  if (depth == 0 || !(PyTuple_CheckExact (object) || PyList_CheckExact (object)))
    return object != Py_None && !PyBool_Check (object) && is_plainly_false (object);

  for (Py_ssize_t i = 0; i < PySequence_Fast_GET_SIZE (object); i++)
    if (!is_hollow (PySequence_Fast_GET_ITEM (object, i), depth - 1))
      return FALSE;
  return TRUE;
}

static double
to_number (PyObject *object)
{
  double number = PyFloat_AsDouble (object);
  int sign = 0;

  if (number != -1 || PyErr_Occurred () == NULL)
    return number;

  PyErr_Clear ();
  if (PyLong_Check (object))
    PyLong_AsLongAndOverflow (object, &sign);
  return sign != 0 ? sign * G_MAXDOUBLE : NAN;
}

G_GNUC_NO_INLINE static void
take_exception (Caller *self, const SbValue *input, SbExecution *execution)
{
  g_autoptr (PyObject) type = NULL;
  g_autoptr (PyObject) value = NULL;
  g_autoptr (PyObject) traceback = NULL;
  int entry_line;

  PyErr_Fetch (&type, &value, &traceback);
  execution->class = hash_class (self, (PyTypeObject *) type);
  execution->number = NAN;
  execution->end =
      sb_traceback_read (type, traceback, &self->filename, &execution->line, &entry_line);
  if (self->subject.trace->obstacles != NULL)
    sb_raises_note (self->subject.trace->obstacles, &type, &value, traceback, self->filename, input,
                    execution->at);
  if (execution->end != SB_END_RAISED)
    {
      self->line = execution->line;
      Py_XSETREF (self->error_class, Py_NewRef (type));
      Py_XSETREF (self->error_value, Py_XNewRef (value));
    }

  /* This is what a closed stream raises. */
  if (type == PyExc_ValueError && execution->end == SB_END_TRIPPED)
    self->until_restore = 1;
}

static void
call (SbSubject *subject, const SbValue *input, SbExecution *execution)
{
  Caller *self = (Caller *) subject;
  const SbNode *failed;
  PyObject *result;

  sb_misbehaved = FALSE;
  sb_native_n_made_up = 0;
  result = sb_builder_call (self->builder, input->nodes, &failed);
  if (result != NULL
      && G_UNLIKELY (PyGen_CheckExact (result) || PyCoro_CheckExact (result)
                     || PyAsyncGen_CheckExact (result)))
    result = sb_drive (result);

  execution->at = failed - input->nodes;
  execution->line = 0;
  if (G_LIKELY (result != NULL))
    {
      execution->end = SB_END_RETURNED;
      execution->class = hash_class (self, Py_TYPE (result)) | !is_plainly_false (result);
      if (G_UNLIKELY (subject->wants_number))
        execution->number = to_number (result);
      if (G_UNLIKELY (subject->wants_hollow))
        {
          execution->is_hollow = is_hollow (result, 2);
          execution->is_opaque = self->has_framework
                                 && (PyType_HasFeature (Py_TYPE (result), Py_TPFLAGS_HEAPTYPE)
                                     || strchr (Py_TYPE (result)->tp_name, '.') != NULL);
        }
      Py_DECREF (result);
    }
  else
    take_exception (self, input, execution);
  sb_builder_undo (self->builder);
  execution->n_made_up = sb_native_n_made_up;

  if (G_UNLIKELY (sb_misbehaved))
    {
      execution->end = SB_END_MISBEHAVED;
      self->line = execution->line;
    }

  if (G_UNLIKELY (--self->until_restore == 0
                  || Py_GetRecursionLimit () != self->surroundings.recursion_limit))
    {
      sb_surroundings_restore (&self->surroundings);
      self->until_restore = self->surroundings.risky ? 1 : CALLS_BETWEEN_RESTORES;
    }
}

static SbFinding *
dup_exception_finding (Caller *self)
{
  SbFinding *finding = sb_finding_new ();
  g_autoptr (PyObject) traceback = NULL;
  g_autoptr (PyObject) text = NULL;

  PyErr_NormalizeException (&self->error_class, &self->error_value, &traceback);
  text = PyUnicode_FromFormat ("%.200s: %.200S", ((PyTypeObject *) self->error_class)->tp_name,
                               self->error_value);
  PyErr_Clear ();
  finding->kind = SB_FINDING_EXCEPTION;

  g_autofree char *message = text != NULL
                                 ? sb_python_dup_text (text)
                                 : g_strdup (((PyTypeObject *) self->error_class)->tp_name);
  finding->reason = sb_reason_copy (&(SbReason){ SB_REASON_TEXT, .detail = message });
  return finding;
}

static SbFinding *
dup_finding (SbSubject *subject)
{
  SbFinding *finding =
      sb_misbehaved ? sb_misbehavior_dup_finding () : dup_exception_finding ((Caller *) subject);

  if (finding->line == 0)
    finding->line = ((Caller *) subject)->line;
  return finding;
}

static PyObject *
new_namespace (const SbModule *module, PyObject *module_object, gboolean is_quick, GError **error);

SbSubject *
sb_caller_new (SbProgram *program, PyObject *module_object, GError **error)
{
  const SbModule *module = sb_program_get_module (program);
  g_autoptr (PyObject) names = new_namespace (module, module_object, TRUE, error);
  Caller *self;

  if (names == NULL)
    return NULL;

  self = g_new0 (Caller, 1);
  self->subject.call = call;
  self->subject.dup_finding = dup_finding;
  self->subject.trace = sb_program_get_trace (program);
  self->builder = sb_builder_new (module->catalog, names);
  self->filename = PyUnicode_DecodeFSDefault (module->path);
  self->until_restore = 1;
  self->has_framework = sb_facts_has_framework (module->facts);
  sb_surroundings_init (&self->surroundings,
                        module->facts == NULL || module->facts->may_break_streams);
  return &self->subject;
}

void
sb_caller_free (SbSubject *subject)
{
  Caller *self = (Caller *) subject;

  if (self == NULL)
    return;

  sb_surroundings_clear (&self->surroundings);
  sb_builder_free (self->builder);
  Py_XDECREF (self->filename);
  Py_XDECREF (self->last_class);
  Py_XDECREF (self->error_class);
  Py_XDECREF (self->error_value);
  g_free (self);
}

static PyObject *
import (const SbImport *record, const SbModule *module, PyObject *module_object, gboolean is_quick)
{
  if (is_quick && record->attribute == NULL && g_str_equal (record->module, "unittest.mock"))
    return Py_XNewRef (sb_python_get_helper ("world.quick_mock", NULL));

  g_autoptr (PyObject) source = NULL;

  if (g_str_equal (record->module, "_shiftbench.catalog.builders"))
    source = Py_XNewRef (sb_python_get_helper ("catalog.builders", NULL));
  else if (g_str_equal (record->module, module->name))
    source = Py_NewRef (module_object);
  else
    source = PyImport_ImportModule (record->module);

  if (source == NULL || record->attribute == NULL)
    return g_steal_pointer (&source);
  return PyObject_GetAttrString (source, record->attribute);
}

static gboolean
fill_namespace (PyObject *names, const SbModule *module, PyObject *module_object, gboolean is_quick)
{
  g_autoptr (PyObject) builtins = PyImport_ImportModule ("builtins");
  g_autoptr (PyObject) own = PyObject_GetAttrString (module_object, "__dict__");
  g_autoptr (PyObject) title = PyUnicode_FromString ("__test__");
  PyObject *name, *value;
  Py_ssize_t at = 0;

  if (builtins == NULL || own == NULL || title == NULL
      || PyDict_SetItemString (names, "__builtins__", builtins) < 0
      || PyDict_SetItemString (names, "__name__", title) < 0)
    return FALSE;

  while (PyDict_Next (own, &at, &name, &value))
    if (!PyDict_Contains (PyModule_GetDict (builtins), name)
        && PyDict_SetDefault (names, name, value) == NULL)
      return FALSE;

  for (guint i = 0; module->catalog != NULL && i < module->catalog->imports->len; i++)
    {
      const SbImport *record = module->catalog->imports->pdata[i];
      g_autoptr (PyObject) object = import (record, module, module_object, is_quick);

      /* One missing name must cost only the calls that use it. */
      if (object == NULL && PyErr_ExceptionMatches (PyExc_Exception))
        sb_swallow_pending (TRUE);
      else if (object == NULL || PyDict_SetItemString (names, record->name, object) < 0)
        return FALSE;
    }
  return TRUE;
}

/* With @is_quick, `mock` is the search's imitation of that module. */
static PyObject *
new_namespace (const SbModule *module, PyObject *module_object, gboolean is_quick, GError **error)
{
  g_autoptr (PyObject) patch =
      sb_python_call_helper ("tests.monkeypatch", "MonkeyPatch", error, "()");
  g_autoptr (PyObject) names = patch != NULL ? Py_BuildValue ("{sO}", "monkeypatch", patch) : NULL;

  if (names != NULL && fill_namespace (names, module, module_object, is_quick))
    return g_steal_pointer (&names);
  if (patch != NULL)
    sb_python_take_error (error);
  return NULL;
}

PyObject *
sb_namespace_new (const SbModule *module, PyObject *module_object, GError **error)
{
  return new_namespace (module, module_object, FALSE, error);
}

#include "python/sb-serve-cases.h"

#include "model/sb-error.h"
#include "protocol/sb-explain-request.h"
#include "python/sb-caller.h"
#include "python/sb-drive.h"
#include "python/sb-fixtures.h"
#include "python/sb-misbehavior.h"
#include "python/sb-traceback.h"

#define MAX_OUTCOME 400

typedef struct
{
  PyObject *filename;
  GHashTable *lines;
} Tracer;

static int
on_event (PyObject *capsule, PyFrameObject *frame, int what, PyObject *argument)
{
  Tracer *self = PyCapsule_GetPointer (capsule, NULL);
  g_autoptr (PyObject) code = what == PyTrace_LINE ? (PyObject *) PyFrame_GetCode (frame) : NULL;

  if (code != NULL && PyUnicode_Compare (((PyCodeObject *) code)->co_filename, self->filename) == 0)
    g_hash_table_add (self->lines, GINT_TO_POINTER (PyFrame_GetLineNumber (frame)));
  return 0;
}

static int
compare_lines (gconstpointer a, gconstpointer b)
{
  return *(const int *) a - *(const int *) b;
}

/* Returns the driven value of the last statement, or NULL with an exception pending. */
static PyObject *
run_traced (const SbModule *module, PyObject *statements, PyObject *globals, GArray *lines)
{
  g_autoptr (PyObject) filename = PyUnicode_DecodeFSDefault (module->path);
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  Tracer tracer = { filename, seen };
  g_autoptr (PyObject) capsule = PyCapsule_New (&tracer, NULL, NULL);
  PyObject *value = Py_NewRef (Py_None), *type, *exception, *traceback;
  GHashTableIter iter;
  gpointer key;

  PyEval_SetTrace (on_event, capsule);
  for (Py_ssize_t i = 0; value != NULL && i < PyList_GET_SIZE (statements); i++)
    {
      Py_DECREF (value);
      value = PyEval_EvalCode (PyList_GET_ITEM (statements, i), globals, globals);
    }
  value = sb_drive (value);
  PyErr_Fetch (&type, &exception, &traceback);
  PyEval_SetTrace (NULL, NULL);
  PyErr_Restore (type, exception, traceback);

  for (g_hash_table_iter_init (&iter, seen); g_hash_table_iter_next (&iter, &key, NULL);)
    {
      int line = GPOINTER_TO_INT (key);

      g_array_append_val (lines, line);
    }
  g_array_sort (lines, compare_lines);
  return value;
}

static char *
dup_outcome (PyObject *object, gboolean raised)
{
  g_autoptr (PyObject) repr = raised ? Py_NewRef (object) : PyObject_Repr (object);
  g_autofree char *text = NULL;
  g_autofree char *start = NULL;

  PyErr_Clear ();
  if (repr == NULL)
    return g_strdup_printf ("<%s>", Py_TYPE (object)->tp_name);

  text = sb_python_dup_text (repr);
  start = g_utf8_substring (text, 0, MIN (g_utf8_strlen (text, -1), MAX_OUTCOME));
  return g_strconcat (raised ? Py_TYPE (object)->tp_name : "", raised && *text != '\0' ? ": " : "",
                      start, strlen (start) < strlen (text) ? "…" : "", NULL);
}

static void
measure (SbExplanation *explanation, const SbService *service, int index)
{
  const SbTrace *trace = sb_program_get_trace (service->program);
  const SbTarget *target = sb_module_target (service->module, index);
  SbApproach approach = sb_trace_approach (trace, service->module, target->branch, target->outcome,
                                           &explanation->stopper);

  sb_trace_list_goals (trace, explanation->goals);
  explanation->covered = sb_trace_saw (trace, SB_GOAL (target->branch, target->outcome));
  explanation->fitness = sb_approach_fitness (approach);
  if (explanation->stopper >= 0)
    g_ptr_array_extend_and_steal (explanation->operands,
                                  sb_program_dup_operands (service->program, explanation->stopper));
}

/* A list with the code of each statement. */
static PyObject *
compile_input (const char *source, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (PyObject) statements =
      sb_python_call_helper ("tests.scripts", "compile_typed", &cause, "(s)", source);

  if (statements != NULL && PyList_Size (statements) > 0)
    return g_steal_pointer (&statements);
  if (cause != NULL)
    g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE, cause->message);
  else
    sb_reason_fail (&(SbReason){ "empty-input" }, SB_ERROR_USAGE, error);
  return NULL;
}

gboolean
sb_serve_explain (SbService *service, gconstpointer request, GError **error)
{
  g_return_val_if_fail (service != NULL, FALSE);

  const SbExplainRequest *wish = request;
  g_autoptr (PyObject) globals = sb_namespace_new (service->module, service->module_object, error);
  g_autoptr (PyObject) statements = globals != NULL ? compile_input (wish->call, error) : NULL;

  if (statements == NULL || !sb_fixtures_prepare (service->module, error))
    return FALSE;

  g_autoptr (SbExplanation) explanation = sb_explanation_new ();
  g_autoptr (PyObject) outcome = NULL;
  int line = 0, entry_line;

  sb_program_watch_operands (service->program);
  sb_service_begin_call (service);
  sb_trace_begin (sb_program_get_trace (service->program));
  outcome = run_traced (service->module, statements, globals, explanation->lines);
  explanation->raised = outcome == NULL;
  if (explanation->raised)
    {
      outcome = sb_python_take_exception ();
      sb_traceback_read_exception (outcome, service->module->path, &line, &entry_line);
    }
  if (sb_misbehavior_is_accident ())
    {
      g_autoptr (SbFinding) accident = sb_misbehavior_dup_finding ();

      sb_service_end_call (service);
      sb_reason_fail (accident->reason, SB_ERROR_WORKER, error);
      return FALSE;
    }
  if (sb_misbehaved)
    {
      explanation->finding = sb_misbehavior_dup_finding ();
      explanation->finding->line = explanation->finding->line ?: line;
    }

  measure (explanation, service, wish->target);
  g_free (explanation->outcome);
  explanation->outcome = dup_outcome (outcome, explanation->raised);
  sb_service_end_call (service);
  sb_service_reply (service, explanation);
  return TRUE;
}

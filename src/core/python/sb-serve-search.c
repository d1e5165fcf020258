#include "python/sb-serve-search.h"

#include "python/sb-bridge.h"
#include "python/sb-caller.h"
#include "python/sb-child.h"
#include "python/sb-clock.h"
#include "python/sb-describe.h"
#include "python/sb-fixtures.h"
#include "python/sb-interrupt.h"
#include "python/sb-misbehavior.h"
#include "python/sb-swallow.h"

static PyObject *fact_finder;
static SbSubject *job_subject;
static void (*call_subject) (SbSubject *self, const SbValue *input, SbExecution *execution);

/* Takes @facts, an object of the helper's or NULL. */
static gboolean
take_facts (SbModule *module, PyObject *facts, GError **error)
{
  G_GNUC_UNUSED g_autoptr (PyObject) owned = facts;

  sb_facts_free (module->facts);
  module->facts = facts != NULL ? sb_bridge_from_python (&sb_facts_schema, facts) : NULL;
  return module->facts != NULL || sb_python_take_error (error);
}

gboolean
sb_serve_precede_describe (SbService *service, gconstpointer request, GError **error)
{
  fact_finder = sb_python_call_helper (
      "reflect.facts", "FactFinder", error, "(NOO)", sb_bridge_outline_module (service->module),
      sb_program_get_tree (service->program), sb_program_get_function_nodes (service->program));
  return fact_finder != NULL
         && take_facts (service->module, PyObject_GetAttrString (fact_finder, "facts"), error);
}

gboolean
sb_serve_describe (SbService *service, gconstpointer request, GError **error)
{
  SbModule *module = service->module;
  g_autoptr (PyObject) imports =
      sb_python_call_helper ("runtime.preload", "list_imports", error, "(s)", module->name);

  if (imports == NULL)
    return FALSE;
  sb_python_add_strings (module->standard_imports, PyTuple_GetItem (imports, 0));
  sb_python_add_strings (module->uncached_imports, PyTuple_GetItem (imports, 1));

  if (!take_facts (module, PyObject_CallMethod (fact_finder, "finish", "O", service->module_object),
                   error)
      || !sb_describe (service->program, service->module_object, service->settings, error))
    return FALSE;
  sb_service_reply (service, module);
  return TRUE;
}

void
sb_serve_choose_fallbacks (SbService *service)
{
  g_autoptr (SbFinding) finding = sb_misbehaved ? sb_misbehavior_dup_finding () : NULL;
  g_autoptr (PyObject) chosen = NULL;
  g_autoptr (SbModule) reply = NULL;

  /* No fall-back mends a hang or a crash, and each attempt would take as long. */
  if (finding != NULL && finding->kind != SB_FINDING_FORBIDDEN)
    return;
  chosen = PyObject_CallMethod (fact_finder, "choose_fallbacks", "i", service->settings->mock);
  if (chosen == NULL || (reply = sb_bridge_from_python (&sb_module_schema, chosen)) == NULL)
    {
      sb_swallow_pending (FALSE);
      return;
    }
  sb_set_text (&reply->source, service->module->source);
  sb_set_text (&reply->sha256, service->module->sha256);
  sb_set_text (&reply->python_version, service->module->python_version);
  sb_service_reply (service, reply);
}

/* Each call starts as its exported test will: in an empty folder. */
static void
call_afresh (SbSubject *subject, const SbValue *input, SbExecution *execution)
{
  if (G_UNLIKELY (sb_sandbox_touched))
    sb_child_tidy ();
  if (G_UNLIKELY (sb_fixtures != NULL))
    sb_fixtures_restart ();
  sb_clock_slept = 0;
  call_subject (subject, input, execution);
}

static void
send_report (const SbReport *report, gpointer data)
{
  SbService *service = data;
  SbReport sent = *report;

  if (sb_interrupt_was_cut_early (service->progress->calls) || sb_misbehavior_is_accident ())
    sent.finding = NULL;
  sb_service_reply (service, &sent);
}

gboolean
sb_serve_prepare_job (SbService *service, gconstpointer unused, GError **error)
{
  job_subject = sb_caller_new (service->program, service->module_object, error);
  if (job_subject == NULL || !sb_fixtures_prepare (service->module, error))
    return FALSE;
  call_subject = job_subject->call;
  job_subject->call = call_afresh;
  return TRUE;
}

static PyObject *
run_job (PyObject *capsule, PyObject *unused)
{
  sb_job_run (PyCapsule_GetPointer (capsule, NULL));
  Py_RETURN_NONE;
}

/* Code that looks at its caller's frame, as deprecation wrappers do, must find some. */
static gboolean
run_below_frames (SbJobContext *context, GError **error)
{
  static PyMethodDef method = { "run_job", run_job, METH_NOARGS };
  g_autoptr (PyObject) capsule = PyCapsule_New (context, NULL, NULL);
  g_autoptr (PyObject) function = capsule != NULL ? PyCFunction_New (&method, capsule) : NULL;
  g_autoptr (PyObject) names =
      function != NULL ? Py_BuildValue ("{sOss}", "run", function, "__name__", "__test__") : NULL;
  g_autoptr (PyObject) result =
      names != NULL ? PyRun_String ("(lambda: (lambda: run())())()", Py_eval_input, names, names)
                    : NULL;

  return result != NULL || sb_python_take_error (error);
}

gboolean
sb_serve_job (SbService *service, gconstpointer request, GError **error)
{
  SbJobContext context = {
    .job = request,
    .module = service->module,
    .settings = service->settings,
    .subject = job_subject,
    .progress = service->progress,
    .report = send_report,
    .report_data = service,
  };

  return run_below_frames (&context, error);
}

#include "support/sb-landscape.h"

#include <string.h>

static void
call (SbSubject *subject, const SbValue *input, SbExecution *execution)
{
  SbLandscape *self = (SbLandscape *) subject;
  SbTrace *trace = subject->trace;
  double value = self->function (input->nodes + 1);
  gboolean covers = value == 0 || value == SB_LANDSCAPE_COVERS_AND_HANGS;

  g_ptr_array_add (self->inputs, sb_value_copy (input));
  if (self->inputs->len == self->signal_at)
    self->progress->signals |= self->signal;

  *execution = (SbExecution){ .number = value };
  if (value == SB_LANDSCAPE_MISTYPED)
    execution->end = SB_END_MISTYPED;
  else if (value == SB_LANDSCAPE_HANGS || value == SB_LANDSCAPE_COVERS_AND_HANGS)
    execution->end = SB_END_MISBEHAVED;
  if (value < 0 && !covers)
    return;

  trace->touched[trace->n_touched++] = 0;
  trace->sites[0].epoch = trace->epoch;
  trace->sites[0].seen = 1 << (covers ? SB_OUTCOME_TRUE : SB_OUTCOME_FALSE);
  trace->sites[0].distance[SB_OUTCOME_TRUE] = covers ? 0 : value;
  trace->sites[0].distance[SB_OUTCOME_FALSE] = covers ? 1 : 0;
}

static SbFinding *
dup_finding (SbSubject *subject)
{
  return sb_finding_new ();
}

static void
add_function (SbLandscape *self, guint n_params)
{
  SbCatalog *catalog = self->module->catalog;
  SbFunction *function = sb_function_new ();
  SbCallable *callable = sb_callable_new ();
  SbBranch *branch = sb_branch_new ();

  sb_set_text (&function->name, "f");
  function->callable = 0;
  g_ptr_array_add (self->module->functions, function);
  branch->function = 0;
  g_ptr_array_add (self->module->branches, branch);
  for (SbOutcome outcome = SB_OUTCOME_TRUE; outcome <= SB_OUTCOME_FALSE; outcome++)
    {
      SbTarget *target = sb_target_new ();

      target->outcome = outcome;
      g_ptr_array_add (self->module->targets, target);
      g_ptr_array_add (catalog->clues, sb_clues_new ());
    }

  sb_set_text (&callable->code, "f");
  callable->function = 0;
  g_ptr_array_add (catalog->callables, callable);
  for (guint i = 0; i < n_params; i++)
    {
      SbParam *param = sb_param_new ();

      g_free (param->name);
      param->name = g_strdup_printf ("x%u", i);
      param->kind = SB_PARAM_POSITIONAL;
      param->origin = SB_ORIGIN_ANNOTATION;
      g_ptr_array_add (callable->params, param);
    }
}

SbLandscape *
sb_landscape_new (const char *algorithm, guint n_params, SbLandscapeFunc function)
{
  SbLandscape *self = g_new0 (SbLandscape, 1);

  self->subject = (SbSubject){ call, dup_finding, sb_trace_new (1, 1000) };
  self->function = function;
  self->module = sb_module_new ();
  self->module->catalog = sb_catalog_new ();
  sb_landscape_add_type (self, SB_TYPE_INT, -1, -1);
  add_function (self, n_params);

  self->settings = sb_settings_new ();
  self->job = sb_job_new ();
  sb_set_text (&self->job->algorithm, algorithm);
  self->job->target = 0;
  self->progress = g_new0 (SbProgress, 1);
  self->inputs = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_value_free);
  self->reports = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_report_free);
  return self;
}

void
sb_landscape_free (SbLandscape *self)
{
  sb_trace_free (self->subject.trace);
  sb_module_free (self->module);
  sb_settings_free (self->settings);
  sb_job_free (self->job);
  g_free (self->progress);
  g_ptr_array_unref (self->inputs);
  g_ptr_array_unref (self->reports);
  g_free (self);
}

SbParam *
sb_landscape_get_param (const SbLandscape *self, guint index)
{
  return sb_catalog_callable (self->module->catalog, 0)->params->pdata[index];
}

int
sb_landscape_add_type (SbLandscape *self, SbTypeKind kind, int first, int second)
{
  SbType *type = sb_type_new ();

  type->kind = kind;
  if (first >= 0)
    g_array_append_val (type->members, first);
  if (second >= 0)
    g_array_append_val (type->members, second);
  g_ptr_array_add (self->module->catalog->types, type);
  return (int) self->module->catalog->types->len - 1;
}

void
sb_landscape_add_constant (SbLandscape *self, SbCoord constant)
{
  const SbClues *clues = self->module->catalog->clues->pdata[0];

  g_array_append_val (clues->integers, constant);
}

void
sb_landscape_set (SbLandscape *self, const char *options)
{
  g_auto (GStrv) words = g_strsplit (options, " ", -1);

  for (guint i = 0; words[i] != NULL; i++)
    g_ptr_array_add (strchr (words[i], ':') != NULL ? self->settings->ranges : self->settings->set,
                     g_strdup (words[i]));
}

void
sb_landscape_start_at (SbLandscape *self, int x0, int x1)
{
  gboolean has_two = sb_catalog_callable (self->module->catalog, 0)->params->len > 1;

  do
    {
      self->settings->seed++;
      g_assert_cmpint (self->settings->seed, <, 100000);
      sb_landscape_run (self, 1);
    }
  while (sb_landscape_get_argument (self, 0, 0) != x0
         || (has_two && sb_landscape_get_argument (self, 0, 1) != x1));
}

static void
take_report (const SbReport *report, gpointer user_data)
{
  SbLandscape *self = user_data;
  SbReport *copy = sb_report_copy (report);

  g_ptr_array_add (self->reports, copy);
  if (copy->result != NULL)
    {
      g_assert_true (sb_history_is_valid (copy->result->history));
      self->result = copy->result;
    }
}

const SbResult *
sb_landscape_run (SbLandscape *self, gint64 max_evals)
{
  SbJobContext context = {
    self->job, self->module, self->settings, &self->subject, self->progress, take_report, self,
  };

  g_ptr_array_set_size (self->inputs, 0);
  g_ptr_array_set_size (self->reports, 0);
  self->result = NULL;
  self->progress->signals = 0;
  self->progress->nfe = 0;
  self->job->max_evals = max_evals;
  sb_job_run (&context);
  return self->result;
}

gint64
sb_landscape_get_argument (const SbLandscape *self, guint call, guint param)
{
  const SbNode *argument;

  g_assert_cmpuint (call, <, self->inputs->len);
  argument = sb_node_child (((const SbValue *) self->inputs->pdata[call])->nodes, param);
  g_assert_cmpint (argument->kind, ==, SB_NODE_INT);
  return (gint64) argument->integer;
}

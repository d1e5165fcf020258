#include "search/sb-executor.h"

#include "model/sb-render.h"

void
sb_executor_init (SbExecutor *self, const SbJobContext *context)
{
  *self = (SbExecutor){
    .context = context,
    .subject = context->subject,
    .progress = context->progress,
    .has_avoided = context->job->avoid->len > 0,
    .findings = g_hash_table_new (NULL, NULL),
  };
}

void
sb_executor_clear (SbExecutor *self)
{
  g_clear_pointer (&self->findings, g_hash_table_unref);
}

gboolean
sb_executor_skip (SbExecutor *self, const SbValue *input)
{
  const GPtrArray *avoid = self->context->job->avoid;

  for (guint i = 0; i < avoid->len; i++)
    if (sb_node_equal (((const SbValue *) avoid->pdata[i])->nodes, input->nodes))
      {
        self->execution = (SbExecution){ .end = SB_END_MISBEHAVED };
        self->misbehavior = SB_FINDING_CRASH;
        self->misbehavior_line = 0;
        self->cut_short = FALSE;
        return TRUE;
      }
  return FALSE;
}

static int
get_function (const SbJobContext *context, const SbValue *input)
{
  return sb_catalog_callable (context->module->catalog, input->nodes->id)->function;
}

void
sb_executor_report_finding (SbExecutor *self, const SbValue *input)
{
  const SbJobContext *context = self->context;
  const SbTrace *trace = self->subject->trace;
  g_autoptr (SbFinding) finding = self->subject->dup_finding (self->subject);
  gsize where = finding->line > 0 ? 2 * (gsize) finding->line : 2 * (gsize) input->nodes->id + 1;
  gpointer place = GSIZE_TO_POINTER (where << 8 | finding->kind);
  guint reported = GPOINTER_TO_UINT (g_hash_table_lookup (self->findings, place));
  guint complexity = sb_node_complexity (input->nodes);

  self->misbehavior = finding->kind;
  self->misbehavior_line = finding->line;
  self->cut_short = finding->kind == SB_FINDING_HANG && trace->steps > trace->step_limit
                    && trace->step_limit < context->settings->step_limit;
  if (self->cut_short || (reported != 0 && reported <= complexity))
    return;
  g_hash_table_insert (self->findings, place, GUINT_TO_POINTER (complexity));

  finding->module = context->job->module;
  finding->function = sb_module_function_at (context->module, finding->line);
  if (finding->function < 0)
    finding->function = get_function (context, input);
  g_free (finding->call);
  finding->call = sb_render_call (context->module->catalog, input->nodes);
  context->report (&(SbReport){ .finding = finding }, context->report_data);
}

void
sb_executor_report_case (SbExecutor *self, const SbValue *input)
{
  const SbJobContext *context = self->context;
  g_autofree char *call = sb_render_call (context->module->catalog, input->nodes);
  SbCase test_case = {
    .module = context->job->module,
    .function = get_function (context, input),
    .call = call,
  };

  context->report (&(SbReport){ .test_case = &test_case }, context->report_data);
}

#include "search/sb-executor.h"

#include <math.h>

#include "model/sb-render.h"
#include "search/sb-typed-nodes.h"

/* Later trips at one place are only sampled, so that a function that mostly trips stays fast. */
#define TRIPS_EXAMINED 1024

#define OUTLANDISH_SIZE 1e20

void
sb_executor_init (SbExecutor *self, const SbJobContext *context)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (context != NULL);

  *self = (SbExecutor){
    .context = context,
    .subject = context->subject,
    .progress = context->progress,
    .obstacles = sb_obstacles_new (context->module, context->subject->trace),
    .has_avoided = context->job->avoid->len > 0,
    .findings = g_hash_table_new (NULL, NULL),
    .trips = g_hash_table_new (NULL, NULL),
    .typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode)),
  };
}

void
sb_executor_clear (SbExecutor *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->obstacles, sb_obstacles_free);
  g_clear_pointer (&self->findings, g_hash_table_unref);
  g_clear_pointer (&self->trips, g_hash_table_unref);
  g_clear_pointer (&self->typed_nodes, g_array_unref);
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

        self->cut_short = self->is_excused = self->found_anew = FALSE;
        return TRUE;
      }
  return FALSE;
}

static int
get_function (const SbJobContext *context, const SbValue *input)
{
  return sb_catalog_callable (context->module->catalog, input->nodes->id)->function;
}

static gpointer
get_place (const SbValue *input, SbFindingKind kind, int line)
{
  gsize where = line > 0 ? 2 * (gsize) line : 2 * (gsize) input->nodes->id + 1;

  return GSIZE_TO_POINTER (where << 8 | kind);
}

static gboolean
is_simplest (const SbExecutor *self, gpointer place, const SbValue *input)
{
  guint reported = GPOINTER_TO_UINT (g_hash_table_lookup (self->findings, place));

  return reported == 0 || sb_node_complexity (input->nodes) < reported;
}

/* Returns whether this is the first finding at its place. */
static gboolean
send_finding (SbExecutor *self, gpointer place, SbFinding *finding, const SbValue *input)
{
  const SbJobContext *context = self->context;

  finding->module = context->job->module;
  finding->function = sb_module_function_at (context->module, finding->line);
  if (finding->function < 0)
    finding->function = get_function (context, input);
  g_free (finding->call);
  finding->call = sb_render_call (context->module->catalog, input->nodes);
  context->report (&(SbReport){ .finding = finding }, context->report_data);
  return g_hash_table_insert (self->findings, place,
                              GUINT_TO_POINTER (sb_node_complexity (input->nodes)));
}

static gboolean
has_surroundings (const SbCatalog *catalog, const SbValue *input)
{
  const SbCallable *callable = sb_catalog_callable (catalog, input->nodes->id);

  for (guint i = sb_callable_count_passed (callable); i < input->nodes->count; i++)
    if (sb_node_child (input->nodes, i)->kind != SB_NODE_ABSENT)
      return TRUE;
  return FALSE;
}

/* Whether a call in @input goes without a patch that would keep it from a process or the network.
 * Those that only make arguments always do. */
static gboolean
lacks_guard (const SbCatalog *catalog, const SbValue *input)
{
  SB_NODE_WALK (node, input->nodes)
    for (guint i = 0; node->kind == SB_NODE_CALL && i < node->count; i++)
      if (sb_callable_param (sb_catalog_callable (catalog, node->id), i)->is_guard
          && sb_node_child (node, i)->kind == SB_NODE_ABSENT)
        return TRUE;
  return FALSE;
}

static gboolean
is_excused (const SbExecutor *self, const SbValue *input, SbFindingKind kind)
{
  const SbCatalog *catalog = self->context->module->catalog;

  if (!self->searches_surroundings)
    return FALSE;
  if ((kind == SB_FINDING_FORBIDDEN || kind == SB_FINDING_EXIT) && lacks_guard (catalog, input))
    return TRUE;
  /* A mock is true and has a next item for ever, and as a number it is the descriptor 1. */
  return sb_catalog_has_stand_in (catalog, input);
}

void
sb_executor_report_finding (SbExecutor *self, const SbValue *input)
{
  const SbTrace *trace = self->subject->trace;
  g_autoptr (SbFinding) finding = self->subject->dup_finding (self->subject);
  gpointer place = get_place (input, finding->kind, finding->line);

  self->misbehavior = finding->kind;
  self->cut_short = finding->kind == SB_FINDING_HANG && trace->steps > trace->step_limit
                    && trace->step_limit < self->context->settings->step_limit;
  self->misbehavior_line = finding->line;
  if (!self->cut_short)
    sb_obstacles_meet_finding (self->obstacles, finding, input, self->execution.at);
  self->is_excused = is_excused (self, input, finding->kind);
  self->found_anew = !self->cut_short && !self->is_excused && is_simplest (self, place, input)
                     && send_finding (self, place, finding, input);
}

/* Whether the code should cope with @node. Where the type is a guess, it must cope only with the
 * likeliest type, and a TypeError is its fault only under a declared type. */
static gboolean
is_expected (const SbCatalog *catalog, const SbTypedNode *typed, const SbNode *node, SbEnd end)
{
  gboolean is_guess = typed->param->origin < SB_ORIGIN_ANNOTATION
                      || (typed->param->is_refined && node->kind != SB_NODE_NONE);
  gboolean is_foreseen = sb_type_resolve (catalog, typed->type, node) != NULL;
  int type = typed->type;

  if (end == SB_END_MISTYPED && (is_guess || (!is_foreseen && node->kind != SB_NODE_OBJECT)))
    return FALSE;
  /* A made-up function may give what the real one never would. */
  if (is_guess && node->kind == SB_NODE_CONSTANT
      && g_str_has_prefix (catalog->constants->pdata[node->id], "lambda"))
    return FALSE;
  /* Nothing says which keys such a dict needs. */
  if (node->kind == SB_NODE_DICT && !is_foreseen)
    return FALSE;
  if (is_guess && type != SB_ANY_TYPE && sb_catalog_type (catalog, type)->kind == SB_TYPE_UNION)
    type = g_array_index (sb_catalog_type (catalog, type)->members, int, 0);
  return !(is_guess || typed->is_argument) || sb_type_admits (catalog, type, node);
}

/* Values that nearly all code trips over, and that nearly no caller passes. */
static gboolean
is_outlandish (const SbNode *node)
{
  if (sb_node_is_number (node))
    return !(fabs (sb_node_to_double (node)) < OUTLANDISH_SIZE);
  for (guint i = 0; node->kind == SB_NODE_STR && i < node->count; i++)
    if (!g_unichar_validate (sb_node_text (node)[i]))
      return TRUE;
  return node->kind == SB_NODE_BIG_INT;
}

/* Whether a caller could fairly expect @input to work: all that it calls is public, and each part
 * of each argument is as the code expects it. */
static gboolean
is_fair (SbExecutor *self, const SbValue *input)
{
  const SbCatalog *catalog = self->context->module->catalog;

  if (has_surroundings (catalog, input) || sb_catalog_has_stand_in (catalog, input))
    return FALSE;
  sb_typed_nodes_list (catalog, input, self->typed_nodes);
  for (guint i = 0; i < self->typed_nodes->len; i++)
    {
      const SbTypedNode *typed = &g_array_index (self->typed_nodes, SbTypedNode, i);
      const SbNode *node = &input->nodes[typed->at];
      const SbCallable *callable =
          node->kind == SB_NODE_CALL ? sb_catalog_callable (catalog, node->id) : NULL;
      int unit = callable != NULL ? callable->unit : -1;

      if (callable != NULL && callable->is_partial && self->execution.end == SB_END_MISTYPED)
        return FALSE;
      if (unit >= 0 && ((const SbUnit *) catalog->units->pdata[unit])->is_private)
        return FALSE;
      if (is_outlandish (node))
        return FALSE;
      if (typed->param != NULL && node->kind < SB_NODE_SELF && node->kind != SB_NODE_CALL
          && !is_expected (catalog, typed, node, self->execution.end))
        return FALSE;
    }
  return TRUE;
}

void
sb_executor_report_trip (SbExecutor *self, const SbValue *input)
{
  int line = self->execution.line;
  gpointer place = get_place (input, SB_FINDING_EXCEPTION, line);
  g_autoptr (SbFinding) finding = NULL;
  guint count;

  self->found_anew = FALSE;
  if (line == 0 || self->execution.at != 0)
    return;
  count = GPOINTER_TO_UINT (g_hash_table_lookup (self->trips, place)) + 1;
  g_hash_table_insert (self->trips, place, GUINT_TO_POINTER (count));
  if ((count > TRIPS_EXAMINED && count % 64 != 0) || !is_fair (self, input)
      || !is_simplest (self, place, input))
    return;

  finding = self->subject->dup_finding (self->subject);
  self->found_anew = send_finding (self, place, finding, input);
}

void
sb_executor_report_case (SbExecutor *self, const SbValue *input)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (input != NULL);

  const SbJobContext *context = self->context;
  g_autofree char *call = sb_render_call (context->module->catalog, input->nodes);
  SbCase test_case = {
    .module = context->job->module,
    .function = get_function (context, input),
    .call = call,
  };

  context->report (&(SbReport){ .test_case = &test_case }, context->report_data);
}

/* Gives a shrunk input values that make its result worth asserting. */
#include "search/sb-executor.h"
#include "search/sb-typed-nodes.h"

#define MAX_TRIES 12

static gboolean
is_blank (const SbNode *node)
{
  if (sb_node_is_number (node))
    return sb_node_to_double (node) == 0;
  return (sb_node_is_string (node) || node->kind == SB_NODE_LIST) && node->count == 0;
}

static gboolean
has_blank (const SbValue *input)
{
  SB_NODE_WALK (node, input->nodes)
    if (is_blank (node))
      return TRUE;
  return FALSE;
}

/* Values differ by @n, so that a test notices when two of them are mixed up. */
static void
add_plain (SbValue *value, SbNodeKind kind, guint n)
{
  static const int integers[] = { 2, 3, 5, 7, 11, 13 };
  static const double reals[] = { 0.5, 0.25, 0.75, 0.1, 0.2, 0.3 };
  static const char *const words[] = { "ab", "cd", "ef", "gh", "ij", "kl" };

  n %= G_N_ELEMENTS (integers);
  if (kind == SB_NODE_INT)
    sb_value_add_int (value, integers[n]);
  else if (kind == SB_NODE_FLOAT)
    sb_value_add_float (value, reals[n]);
  else
    sb_value_add_utf8 (value, kind, words[n]);
}

/* Makes @part a replacement for @node, which is zero or empty. A list gets one item, if a built-in
 * value fits its type. */
static gboolean
make_filling (const SbCatalog *catalog, int type, const SbNode *node, guint n, SbValue *part)
{
  static const SbNodeKind items[] = { SB_NODE_INT, SB_NODE_FLOAT, SB_NODE_STR };
  gboolean is_list = node->kind == SB_NODE_LIST;

  for (guint i = 0; i < (is_list ? G_N_ELEMENTS (items) : 1); i++)
    {
      part->len = 0;
      if (is_list)
        sb_value_add (part, SB_NODE_LIST, 0);
      add_plain (part, is_list ? items[i] : node->kind, n);
      if (is_list)
        sb_value_close (part, 0);
      if (sb_type_admits (catalog, type, part->nodes))
        return TRUE;
    }
  return FALSE;
}

static gboolean
is_hollow (const SbExecutor *executor)
{
  return executor->execution.end == SB_END_RETURNED && executor->execution.is_hollow;
}

/* Returns whether the result of @input is still zero or empty. */
static gboolean
fill_blanks (SbExecutor *executor, SbValue *input, SbKeepFunc keep, gpointer user_data)
{
  const SbJobContext *context = executor->context;
  const SbCatalog *catalog = context->module->catalog;
  g_autoptr (SbValue) candidate = sb_value_new ();
  g_autoptr (SbValue) part = sb_value_new ();
  g_autoptr (GArray) typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode));
  g_autoptr (GArray) scratch = g_array_new (FALSE, FALSE, sizeof (SbTypedNode));
  gboolean hollow = TRUE;

  sb_typed_nodes_list (catalog, input, typed_nodes);
  for (guint i = 1, tries = 0, filled = 0; i < typed_nodes->len && tries < MAX_TRIES; i++)
    {
      const SbTypedNode *typed = &g_array_index (typed_nodes, SbTypedNode, i);

      if (!is_blank (&input->nodes[typed->at])
          || sb_typed_node_is_fixed (catalog, input, typed_nodes, typed)
          || !make_filling (catalog, typed->type, &input->nodes[typed->at], filled, part)
          || input->len + part->len > SB_VALUE_MAX_NODES || typed->depth + 1 >= SB_VALUE_MAX_DEPTH)
        continue;

      sb_value_assign (candidate, input->nodes);
      sb_value_replace (candidate, typed->at, part->nodes);
      sb_typed_nodes_apply_ranges (context->module, context->settings, candidate, scratch);
      tries++;
      if (!keep (candidate, user_data) || (!hollow && is_hollow (executor)))
        continue;
      hollow = is_hollow (executor);
      filled++;
      sb_value_assign (input, candidate->nodes);
      sb_typed_nodes_list (catalog, input, typed_nodes);
    }
  return hollow;
}

void
sb_executor_flesh_out (SbExecutor *executor, SbValue *input, SbKeepFunc keep, gpointer user_data)
{
  g_autoptr (SbValue) fuller = NULL;

  g_return_if_fail (executor != NULL);
  g_return_if_fail (input != NULL);
  g_return_if_fail (keep != NULL);

  if (!has_blank (input))
    return;

  fuller = sb_value_copy (input);
  executor->subject->wants_hollow = TRUE;
  if (keep (input, user_data)
      && (is_hollow (executor)
          || (executor->execution.end == SB_END_RETURNED && executor->execution.is_opaque))
      && !fill_blanks (executor, fuller, keep, user_data))
    sb_value_assign (input, fuller->nodes);
  executor->subject->wants_hollow = FALSE;
}

/* Greedy shrinking: every accepted candidate is strictly simpler, so it ends. */
#include <math.h>

#include "search/sb-executor.h"
#include "search/sb-typed-nodes.h"

#define LARGE 100

typedef struct
{
  const SbJobContext *context;
  const SbCatalog *catalog;
  SbValue *input;
  SbValue *candidate;
  SbValue *part;
  GArray *typed_nodes;
  GArray *scratch_typed_nodes;
  guint tries_left;
  SbKeepFunc keep;
  gpointer user_data;
} Shrinker;

static gboolean
try_candidate (Shrinker *self)
{
  sb_typed_nodes_apply_ranges (self->context->module, self->context->settings, self->candidate,
                               self->scratch_typed_nodes);
  if (self->tries_left == 0 || sb_node_equal (self->candidate->nodes, self->input->nodes))
    return FALSE;

  self->tries_left--;
  if (!self->keep (self->candidate, self->user_data))
    return FALSE;
  sb_value_assign (self->input, self->candidate->nodes);
  return TRUE;
}

/* Tries self->part in @typed. */
static gboolean
try_part (Shrinker *self, const SbTypedNode *typed)
{
  if (self->part->nodes->kind != SB_NODE_ABSENT
      && !sb_type_admits (self->catalog, typed->type, self->part->nodes)
      && sb_type_admits (self->catalog, typed->type, &self->input->nodes[typed->at]))
    return FALSE;

  sb_value_assign (self->candidate, self->input->nodes);
  sb_value_replace (self->candidate, typed->at, self->part->nodes);
  return try_candidate (self);
}

static SbValue *
new_part (Shrinker *self)
{
  self->part->len = 0;
  return self->part;
}

static gboolean
try_int (Shrinker *self, const SbTypedNode *typed, SbCoord x)
{
  sb_value_add_int (new_part (self), x);
  return try_part (self, typed);
}

static void
shrink_int (Shrinker *self, const SbTypedNode *typed)
{
  const SbNode *node = &self->input->nodes[typed->at];
  gboolean big = node->kind == SB_NODE_BIG_INT;
  SbCoord x = big ? SB_COORD_MAX : node->integer;
  SbCoord sign, refused = 1;

  if (x == 0 || try_int (self, typed, 0) || x == 1 || try_int (self, typed, 1) || big)
    return;
  if (x < 0 && try_int (self, typed, -x))
    x = -x;
  if (x == -1 || (x < 0 && try_int (self, typed, -1)))
    return;

  /* If the code tests for equality, no smaller number will do, and two tries show that. */
  sign = x < 0 ? -1 : 1;
  if (try_int (self, typed, x / 2))
    x /= 2;
  else if (try_int (self, typed, x - sign))
    x -= sign;
  else
    return;

  for (SbCoord small = 2; small < sign * x; small *= small < 16 ? 2 : 16)
    {
      if (try_int (self, typed, sign * small))
        x = sign * small;
      else
        refused = small;
    }
  while (sign * x - refused > 1 && self->tries_left > 0)
    {
      SbCoord middle = (sign * x + refused) / 2;

      if (try_int (self, typed, sign * middle))
        x = sign * middle;
      else
        refused = middle;
    }
}

static gboolean
try_float (Shrinker *self, const SbTypedNode *typed, double x)
{
  sb_value_add_float (new_part (self), x);
  return sb_node_complexity (self->part->nodes)
             < sb_node_complexity (&self->input->nodes[typed->at])
         && try_part (self, typed);
}

static void
shrink_float (Shrinker *self, const SbTypedNode *typed)
{
  static const double plain[] = { 0, 1, -1, 0.5, 2, 10, 100, 1000, 1e6, 1e9 };
  double x = self->input->nodes[typed->at].real;

  for (guint i = 0; i < G_N_ELEMENTS (plain); i++)
    if (try_float (self, typed, plain[i]))
      return;

  for (int digits = 1; isfinite (x) && digits < 16; digits++)
    {
      char format[8], text[G_ASCII_DTOSTR_BUF_SIZE];
      double unit = pow (10, floor (log10 (fabs (x))) + 1 - digits);

      g_snprintf (format, sizeof format, "%%.%dg", digits);
      for (int side = 0; side < 3; side++)
        {
          double near = x + (side == 0 ? 0 : side == 1 ? unit : -unit);

          if (try_float (self, typed,
                         g_ascii_strtod (g_ascii_formatd (text, sizeof text, format, near), NULL)))
            return;
        }
    }
}

/* Tries the node without @n of its units or children, from @start. */
static gboolean
try_without (Shrinker *self, const SbTypedNode *typed, guint start, guint n)
{
  const SbNode *node = &self->input->nodes[typed->at];

  if (sb_node_is_text (node))
    {
      const gunichar *old = sb_node_text (node);

      sb_value_add_text (new_part (self), node->kind, old, node->count - n);
      memcpy (sb_node_text (self->part->nodes) + start, old + start + n,
              (node->count - start - n) * sizeof *old);
    }
  else
    {
      sb_value_assign (self->part, node);
      while (n-- > 0)
        sb_value_remove_child (self->part, 0, start);
    }
  return try_part (self, typed);
}

static void
remove_runs (Shrinker *self, const SbTypedNode *typed)
{
  SbNodeKind kind = self->input->nodes[typed->at].kind;
  guint grain = kind == SB_NODE_DICT ? 2 : 1;
  guint first = kind == SB_NODE_OBJECT ? 1 : 0;

  for (guint run = (self->input->nodes[typed->at].count - first) / grain; run > 0; run /= 2)
    for (guint start = first;
         start + run * grain <= self->input->nodes[typed->at].count && self->tries_left > 0;)
      if (!try_without (self, typed, start, run * grain))
        start += run * grain;
}

static void
simplify_characters (Shrinker *self, const SbTypedNode *typed)
{
  for (guint i = 0; i < self->input->nodes[typed->at].count && self->tries_left > 0; i++)
    {
      gunichar c = sb_node_text (&self->input->nodes[typed->at])[i];

      if (c <= '~' && g_ascii_isalnum (c))
        continue;
      for (const char *plain = c >= ' ' && c <= '~' ? "a" : "a1 "; *plain != '\0'; plain++)
        {
          sb_value_assign (self->part, &self->input->nodes[typed->at]);
          sb_node_text (self->part->nodes)[i] = (gunichar) *plain;
          if (try_part (self, typed))
            break;
        }
    }
}

static gboolean
takes_anything (const Shrinker *self, const SbTypedNode *typed)
{
  return typed->type == SB_ANY_TYPE
         || sb_catalog_type (self->catalog, typed->type)->kind == SB_TYPE_ANY;
}

static void
shrink_typed_node (Shrinker *self, const SbTypedNode *typed, gboolean details)
{
  SbNodeKind kind = self->input->nodes[typed->at].kind;

  if (sb_typed_node_is_fixed (self->catalog, self->input, self->typed_nodes, typed))
    return;

  if (!details && typed->is_argument && typed->param->optional && kind != SB_NODE_ABSENT)
    {
      sb_value_add (new_part (self), SB_NODE_ABSENT, 0);
      if (try_part (self, typed))
        return;
    }

  if (!details && kind == SB_NODE_OBJECT && takes_anything (self, typed)
      && try_int (self, typed, 0))
    return;

  if (kind == SB_NODE_STR || kind == SB_NODE_BYTES)
    {
      remove_runs (self, typed);
      if (details)
        simplify_characters (self, typed);
    }
  else if (kind == SB_NODE_OBJECT || sb_node_is_container (&self->input->nodes[typed->at]))
    remove_runs (self, typed);
  else if (details && (kind == SB_NODE_INT || kind == SB_NODE_BIG_INT))
    shrink_int (self, typed);
  else if (details && kind == SB_NODE_FLOAT)
    shrink_float (self, typed);
}

static void
shrink_typed_nodes (Shrinker *self, gboolean details)
{
  for (guint i = 1; i < self->typed_nodes->len && self->tries_left > 0; i++)
    {
      const SbTypedNode *typed = &g_array_index (self->typed_nodes, SbTypedNode, i);
      gboolean reshaped = self->input->nodes[typed->at].size > 1;

      shrink_typed_node (self, typed, details);
      if (reshaped)
        sb_typed_nodes_list (self->catalog, self->input, self->typed_nodes);
    }
}

static gboolean
is_large (const SbNode *node)
{
  return sb_node_is_number (node) && !(fabs (sb_node_to_double (node)) <= LARGE);
}

/* Tries zero for each large number, from the last back. The first node is shrunk next anyway. */
static void
zero_large_numbers (Shrinker *self)
{
  for (guint i = self->typed_nodes->len; i-- > 2;)
    {
      const SbTypedNode *typed = &g_array_index (self->typed_nodes, SbTypedNode, i);
      const SbNode *node = &self->input->nodes[typed->at];

      if (!is_large (node)
          || sb_typed_node_is_fixed (self->catalog, self->input, self->typed_nodes, typed))
        continue;
      if (node->kind == SB_NODE_INT)
        try_int (self, typed, 0);
      else
        try_float (self, typed, 0);
    }
}

/* Tries self->part in typed node @first and in all the later ones that equal it, if there are any.
 */
static gboolean
try_in_twins (Shrinker *self, guint first)
{
  const SbNode *node =
      &self->input->nodes[g_array_index (self->typed_nodes, SbTypedNode, first).at];
  guint n_twins = 0;

  sb_value_assign (self->candidate, self->input->nodes);
  for (guint i = self->typed_nodes->len; i-- > first;)
    {
      const SbTypedNode *typed = &g_array_index (self->typed_nodes, SbTypedNode, i);

      if (!sb_node_equal (&self->input->nodes[typed->at], node))
        continue;
      if (sb_typed_node_is_fixed (self->catalog, self->input, self->typed_nodes, typed)
          || !sb_type_admits (self->catalog, typed->type, self->part->nodes))
        return FALSE;
      sb_value_replace (self->candidate, typed->at, self->part->nodes);
      n_twins++;
    }
  return n_twins > 1 && try_candidate (self);
}

/* Values that must be equal, such as a key that is stored and looked up, cannot shrink alone. */
static void
shrink_twins (Shrinker *self, guint index)
{
  const SbNode *node =
      &self->input->nodes[g_array_index (self->typed_nodes, SbTypedNode, index).at];
  guint complexity = sb_node_complexity (node);
  SbNodeKind kind = node->kind;

  if (!sb_node_is_string (node) && !is_large (node))
    return;

  for (int n = 1; n <= 2; n++)
    {
      if (kind == SB_NODE_INT)
        sb_value_add_int (new_part (self), n);
      else if (kind == SB_NODE_FLOAT)
        sb_value_add_float (new_part (self), n);
      else
        sb_value_add_utf8 (new_part (self), kind, n == 1 ? "a" : "b");
      if (sb_node_complexity (self->part->nodes) < complexity && try_in_twins (self, index))
        {
          sb_typed_nodes_list (self->catalog, self->input, self->typed_nodes);
          return;
        }
    }
}

/* Tries a call that only prepared an argument as the whole input, since it may be all that matters.
 */
static gboolean
try_as_root (Shrinker *self, const SbTypedNode *typed)
{
  const SbNode *call = &self->input->nodes[typed->at];
  const SbTypedNode *parent = &g_array_index (self->typed_nodes, SbTypedNode, typed->parent);

  if (call->kind != SB_NODE_CALL || sb_catalog_callable (self->catalog, call->id)->unit < 0)
    return FALSE;

  sb_value_assign (self->candidate, call);
  if (call->count > 0 && call[1].kind == SB_NODE_SELF)
    {
      sb_value_assign (self->part, &self->input->nodes[parent->at]);
      if (self->part->nodes->kind != SB_NODE_OBJECT || typed->index == 0)
        return FALSE;
      while (self->part->nodes->count > typed->index)
        sb_value_remove_child (self->part, 0, typed->index);
      sb_value_replace (self->candidate, 1, self->part->nodes);
    }
  return try_candidate (self);
}

void
sb_executor_shrink (
    SbExecutor *executor, SbValue *input, guint max_tries, SbKeepFunc keep, gpointer user_data)
{
  g_return_if_fail (executor != NULL);
  g_return_if_fail (input != NULL);
  g_return_if_fail (keep != NULL);

  g_autoptr (SbValue) candidate = sb_value_new ();
  g_autoptr (SbValue) part = sb_value_new ();
  g_autoptr (GArray) typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode));
  g_autoptr (GArray) scratch_typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode));
  const SbCatalog *catalog = executor->context->module->catalog;
  Shrinker self = { executor->context,   catalog,   input, candidate, part, typed_nodes,
                    scratch_typed_nodes, max_tries, keep,  user_data };

  sb_typed_nodes_list (catalog, input, typed_nodes);
  for (guint i = 1; i < typed_nodes->len; i++)
    if (try_as_root (&self, &g_array_index (typed_nodes, SbTypedNode, i)))
      {
        sb_typed_nodes_list (catalog, input, typed_nodes);
        i = 0;
      }

  /* Remove parts before simplifying them: that saves tries, and a number may only be large to
   * outweigh a later number. */
  shrink_typed_nodes (&self, FALSE);
  zero_large_numbers (&self);
  shrink_typed_nodes (&self, TRUE);
  for (guint i = 1; i < typed_nodes->len && self.tries_left > 0; i++)
    shrink_twins (&self, i);
}

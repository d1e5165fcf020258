#include "search/operators/sb-slow-inputs.h"

#include <math.h>

#include "search/operators/sb-operator-tuning.h"

/* Inputs are suspect if all of these parameters have a number of at least this size. */
typedef struct
{
  guint64 params; /* a bit for each, by a hash of its name */
  double size;
  guint strikes; /* grave offenses */
} Rule;

void
sb_slow_inputs_init (SbSlowInputs *self, const SbCatalog *catalog)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (catalog != NULL);

  *self = (SbSlowInputs){
    .catalog = catalog,
    .typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode)),
    .culprits = g_hash_table_new (NULL, NULL),
    .least = INFINITY,
  };
}

void
sb_slow_inputs_clear (SbSlowInputs *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->rules, g_array_unref);
  g_array_unref (self->typed_nodes);
  g_hash_table_unref (self->culprits);
}

/* A text counts by its longest run of digits, which a format or int() may turn into a size. */
static double
get_size (const SbNode *node)
{
  double size = 0, run = 0;

  if (sb_node_is_number (node))
    return isnan (sb_node_to_double (node)) ? 0 : fabs (sb_node_to_double (node));
  for (guint i = 0; node->kind == SB_NODE_STR && i < node->count; i++)
    {
      gunichar digit = sb_node_text (node)[i] - '0';

      run = digit <= 9 ? run * 10 + digit : 0;
      size = MAX (size, run);
    }
  return node->kind == SB_NODE_BIG_INT ? INFINITY : size;
}

double
sb_slow_inputs_get_largest (const SbValue *input)
{
  double largest = 0;

  SB_NODE_WALK (node, input->nodes)
    largest = fmax (largest, get_size (node));
  return largest;
}

/* The parameters with a number of at least @size, among the typed nodes that were last listed. */
static guint64
find_large (const SbSlowInputs *self, const SbValue *input, double size)
{
  guint64 params = 0;

  for (guint i = 1; i < self->typed_nodes->len; i++)
    {
      const SbTypedNode *typed = &g_array_index (self->typed_nodes, SbTypedNode, i);
      const SbNode *node = &input->nodes[typed->at];

      if (get_size (node) >= size)
        params |= G_GUINT64_CONSTANT (1)
                  << (g_str_hash (typed->param->name) + 29 * sb_node_is_string (node)) % 61;
    }
  return params;
}

gboolean
sb_slow_inputs_learn (SbSlowInputs *self, const SbValue *culprit, SbOffense offense)
{
  gboolean grave = offense == SB_OFFENSE_GRAVE;
  double largest = sb_slow_inputs_get_largest (culprit);
  Rule rule = { .size = CLAMP (largest / (grave ? GRAVE_MARGIN : SLOW_MARGIN), HARMLESS_SIZE,
                               MAX_SAFE_SIZE),
                .strikes = grave };

  if (self->rules == NULL)
    self->rules = g_array_new (FALSE, FALSE, sizeof (Rule));
  if (grave && !g_hash_table_add (self->culprits, GSIZE_TO_POINTER (sb_node_hash (culprit->nodes))))
    return FALSE;
  if (largest < MIN_BLAMED_SIZE)
    return grave;

  sb_typed_nodes_list (self->catalog, culprit, self->typed_nodes);
  rule.params = find_large (self, culprit, rule.size);
  self->least = fmin (self->least, rule.size);
  for (guint i = 0; i < self->rules->len; i++)
    {
      Rule *known = &g_array_index (self->rules, Rule, i);

      if (known->params == rule.params && (grave || (known->strikes == 0) == (rule.strikes == 0)))
        {
          gboolean changed = grave || rule.size < known->size;

          known->size = grave && known->strikes == 0 ? rule.size : fmin (known->size, rule.size);
          known->strikes += grave;
          return changed;
        }
    }

  if (self->rules->len >= MAX_RULES)
    return grave;
  g_array_append_val (self->rules, rule);
  return TRUE;
}

gboolean
sb_slow_inputs_check (SbSlowInputs *self, const SbValue *input, gboolean aimed, SbRng *rng)
{
  double listed_size = 0;
  guint64 params = 0;
  double largest;

  if (g_hash_table_size (self->culprits) > 0
      && g_hash_table_contains (self->culprits, GSIZE_TO_POINTER (sb_node_hash (input->nodes))))
    return TRUE;
  if ((largest = sb_slow_inputs_get_largest (input)) < self->least)
    return FALSE;

  sb_typed_nodes_list (self->catalog, input, self->typed_nodes);
  for (guint i = 0; i < self->rules->len; i++)
    {
      const Rule *rule = &g_array_index (self->rules, Rule, i);

      if (largest < rule->size)
        continue;
      if (rule->size != listed_size)
        params = find_large (self, input, listed_size = rule->size);
      if ((params & rule->params) != rule->params)
        continue;
      if (rule->strikes == 0 ? !aimed && !sb_rng_one_in (rng, RETRY_SLOW_ONE_IN)
                             : !aimed || rule->strikes >= MAX_STRIKES)
        return TRUE;
    }
  return FALSE;
}

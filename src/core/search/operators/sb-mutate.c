#include "search/operators/sb-mutate.h"

#include <math.h>

#include "search/operators/sb-operator-tuning.h"

void
sb_mutator_init (SbMutator *self, SbDictionary *dictionary)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (dictionary != NULL);

  self->dictionary = dictionary;
  self->typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode));
  self->part = sb_value_new ();
  self->spare = sb_value_new ();
}

void
sb_mutator_clear (SbMutator *self)
{
  g_return_if_fail (self != NULL);

  g_array_unref (self->typed_nodes);
  sb_value_free (self->part);
  sb_value_free (self->spare);
}

static SbValue *
new_part (SbMutator *self)
{
  self->part->len = 0;
  return self->part;
}

static SbCoord
mutate_integer (SbDictionary *dictionary, SbCoord x)
{
  SbRng *rng = dictionary->rng;
  SbCoord sign = sb_rng_flip (rng) ? -1 : 1;
  guint n;

  switch (sb_operators_draw (dictionary->operators, SB_TABLE_MUTATE_INTEGER).op)
    {
    case SB_MUTATE_INTEGER_NEGATE:
      return -x;
    case SB_MUTATE_INTEGER_ADD_POWER:
      /* Up to about the square of x. */
      n = 2 + 2 * g_bit_storage ((gulong) ABS (x)) % 64;
      return x + sign * ((SbCoord) 1 << sb_rng_below (rng, n));
    case SB_MUTATE_INTEGER_SCALE:
      n = sb_rng_flip (rng) ? 2 : 10;
      return sign > 0 ? x * n : x / n;
    case SB_MUTATE_INTEGER_ADD_NEW:
      return x + sign * sb_generate_integer (dictionary);
    case SB_MUTATE_INTEGER_REGENERATE:
      return sb_generate_integer (dictionary);
    default:
      return x + sign * (1 + sb_rng_below (rng, 1 + sb_rng_below (rng, MAX_INTEGER_STEP)));
    }
}

static double
mutate_real (SbDictionary *dictionary, double x)
{
  SbRng *rng = dictionary->rng;
  double step;

  switch (sb_operators_draw (dictionary->operators, SB_TABLE_MUTATE_REAL).op)
    {
    case SB_MUTATE_REAL_NEGATE:
      return -x;
    case SB_MUTATE_REAL_SCALE:
      return sb_rng_flip (rng) ? x * 10 : x / 10;
    case SB_MUTATE_REAL_ROUND:
      return round (x);
    case SB_MUTATE_REAL_ADD_SMALL:
      step = (int) sb_rng_below (rng, 2 * MAX_REAL_STEP + 1) - MAX_REAL_STEP;
      return x + (sb_rng_flip (rng) ? step : step / 100);
    case SB_MUTATE_REAL_JITTER:
      step = sb_rng_gaussian (rng);
      return x * (1 + step / (1 << sb_rng_below (rng, JITTER_HALVINGS_BELOW)));
    default:
      return sb_generate_real (dictionary);
    }
}

static void
mutate_scalar (SbMutator *self, const SbNode *node)
{
  SbTextBuffer text;

  if (node->kind == SB_NODE_BOOL)
    sb_value_add_bool (new_part (self), !node->integer);
  else if (node->kind == SB_NODE_INT)
    sb_value_add_int (new_part (self), mutate_integer (self->dictionary, node->integer));
  else if (node->kind == SB_NODE_FLOAT)
    sb_value_add_float (new_part (self), mutate_real (self->dictionary, node->real));
  else
    {
      sb_text_buffer_load (&text, node);
      sb_mutate_text (self->dictionary, &text);
      sb_text_buffer_store (&text, new_part (self), node->kind);
    }
}

/* The integer that would follow those in @list: 8 after [2, 4, 6]. */
static SbCoord
continue_series (SbRng *rng, const SbNode *list)
{
  SbCoord last = 0, step = 0;
  guint n = 0;

  SB_NODE_FOREACH (item, list)
    if (item->kind == SB_NODE_INT)
      {
        step = n++ > 0 ? item->integer - last : 0;
        last = item->integer;
      }
  return last
         + (step != 0 && !sb_rng_one_in (rng, BREAK_SERIES_ONE_IN) ? step
            : sb_rng_one_in (rng, DESCENDING_ONE_IN)               ? -1
                                                                   : 1);
}

/* Makes self->spare a new child for the container at @node, either like its siblings or fresh. In a
 * dict, @role is 0 for a key and 1 for a value. */
static void
generate_item (SbMutator *self, const SbType *type, const SbNode *node, guint role, guint depth)
{
  SbRng *rng = self->dictionary->rng;
  guint grain = node->kind == SB_NODE_DICT ? 2 : 1;
  int item_type = sb_type_of_child (type, node, role);
  gboolean is_free = item_type == SB_ANY_TYPE
                     || sb_catalog_type (self->dictionary->catalog, item_type)->kind == SB_TYPE_ANY;
  const SbNode *sibling =
      node->count > 0 ? sb_node_child (node, sb_rng_below (rng, node->count / grain) * grain + role)
                      : NULL;

  self->spare->len = 0;
  if (sibling != NULL && grain == 1 && sibling->kind == SB_NODE_INT
      && sb_rng_one_in (rng, SERIES_ONE_IN))
    sb_value_add_int (self->spare, continue_series (rng, self->part->nodes));
  else if (sibling != NULL && (grain == 1 || role == 1) && sb_rng_one_in (rng, DUPLICATE_ONE_IN))
    sb_value_add_node (self->spare, sibling);
  else if (is_free && sibling != NULL && sibling->kind <= SB_NODE_DICT
           && !sb_rng_one_in (rng, ODD_ITEM_ONE_IN))
    sb_generate_plain (self->dictionary, self->spare, sibling->kind, depth);
  else if (is_free && grain == 2 && role == 0)
    sb_generate_plain (self->dictionary, self->spare, SB_NODE_STR, depth);
  else
    sb_generate_value (self->dictionary, self->spare, item_type, depth);
}

static void
mutate_container (SbMutator *self, const SbTypedNode *typed, const SbType *type, const SbNode *node)
{
  SbRng *rng = self->dictionary->rng;
  guint grain = node->kind == SB_NODE_DICT ? 2 : 1;
  guint n_items = node->count / grain;
  SbOperator op =
      n_items == 0 ? SB_MUTATE_CONTAINER_INSERT
                   : sb_operators_draw (self->dictionary->operators, SB_TABLE_MUTATE_CONTAINER).op;
  guint index = sb_rng_below (rng, n_items) * grain;

  sb_value_assign (self->part, node);
  if (op <= SB_MUTATE_CONTAINER_INSERT_MANY && n_items < MAX_ITEMS)
    {
      guint n =
          op == SB_MUTATE_CONTAINER_INSERT
              ? 1
              : 1
                    + sb_rng_below (rng, sb_rng_one_in (rng, BULK_INSERT_ONE_IN) ? MAX_BULK_INSERT
                                                                                 : MAX_INSERT);

      index = sb_rng_one_in (rng, INSERT_INSIDE_ONE_IN) ? index : node->count;
      for (guint i = 0; i < n * grain && (i % grain != 0 || self->part->len < MAX_PART_SIZE); i++)
        {
          generate_item (self, type, node, i % grain, typed->depth + 1);
          sb_value_insert_child (self->part, 0, index + i, self->spare->nodes);
        }
      return;
    }

  for (guint i = 0; i < grain; i++)
    sb_value_remove_child (self->part, 0, index);
  if (op == SB_MUTATE_CONTAINER_MOVE && grain == 1)
    sb_value_insert_child (self->part, 0, sb_rng_below (rng, n_items), sb_node_child (node, index));
}

/* Adds or removes one of the keys that may be left out, and keeps the rest. */
static gboolean
toggle_key (SbMutator *self, const SbTypedNode *typed, const SbType *type, const SbNode *node)
{
  guint n_optional = type->keys->len - (guint) type->n_required;
  guint key;

  if (n_optional == 0)
    return FALSE;
  key = (guint) type->n_required + sb_rng_below (self->dictionary->rng, n_optional);
  sb_value_assign (self->part, node);
  self->spare->len = 0;
  sb_value_add_utf8 (self->spare, SB_NODE_STR, type->keys->pdata[key]);
  for (guint i = 0; i < node->count; i += 2)
    if (sb_node_equal (sb_node_child (node, i), self->spare->nodes))
      {
        sb_value_remove_child (self->part, 0, i);
        sb_value_remove_child (self->part, 0, i);
        return TRUE;
      }

  sb_value_insert_child (self->part, 0, node->count, self->spare->nodes);
  self->spare->len = 0;
  sb_generate_value (self->dictionary, self->spare, g_array_index (type->members, int, key),
                     typed->depth + 1);
  sb_value_insert_child (self->part, 0, node->count + 1, self->spare->nodes);
  return TRUE;
}

/* Finds the type of @object, and so its possible steps, where no type was declared. */
static const SbType *
find_object_type (const SbCatalog *catalog, const SbNode *object)
{
  for (guint i = 0; i < catalog->types->len; i++)
    if (sb_catalog_type (catalog, (int) i)->kind == SB_TYPE_OBJECT
        && sb_type_resolve (catalog, (int) i, object) != NULL)
      return sb_catalog_type (catalog, (int) i);
  return NULL;
}

/* Appends a call of @index that takes over the arguments of @old where their names or types fit. */
static void
generate_similar_call (SbMutator *self, SbValue *out, guint index, const SbNode *old, guint depth)
{
  const SbCatalog *catalog = self->dictionary->catalog;
  const GPtrArray *params = sb_catalog_callable (catalog, index)->params;
  const GPtrArray *old_params = sb_catalog_callable (catalog, old->id)->params;
  guint at = sb_value_add (out, SB_NODE_CALL, index);

  for (guint i = 0; i < params->len; i++)
    {
      const SbParam *param = params->pdata[i];
      const SbNode *kept = i < old->count && !param->optional ? sb_node_child (old, i) : NULL;

      for (guint j = 0; j < old->count; j++)
        if (g_str_equal (((const SbParam *) old_params->pdata[j])->name, param->name))
          kept = sb_node_child (old, j);

      if (kept != NULL && kept->kind < SB_NODE_SELF && sb_type_admits (catalog, param->type, kept)
          && (param->kind != SB_PARAM_SURROUNDINGS || depth == 0))
        sb_value_add_node (out, kept);
      else
        sb_generate_argument (self->dictionary, out, param, depth + 1);
    }
  sb_value_close (out, at);
}

static void
mutate_object (SbMutator *self, const SbTypedNode *typed, const SbType *type, const SbNode *node)
{
  SbRng *rng = self->dictionary->rng;
  SbOperator op = sb_operators_draw (self->dictionary->operators, SB_TABLE_MUTATE_OBJECT).op;
  guint step = 1 + sb_rng_below (rng, node->count - 1);

  sb_value_assign (self->part, node);
  self->spare->len = 0;
  if (node->count > 1 && (op == SB_MUTATE_OBJECT_REMOVE_STEP || node->count > MAX_OBJECT_STEPS))
    sb_value_remove_child (self->part, 0, step);
  else if (node->count > 1 && op == SB_MUTATE_OBJECT_REPEAT_STEP)
    for (guint n = sb_rng_flip (rng) ? 1 : 1 + sb_rng_below (rng, MAX_STEP_REPEATS); n > 0; n--)
      sb_value_insert_child (self->part, 0, step, sb_node_child (node, step));
  else if (type->steps->len > 0 && op <= SB_MUTATE_OBJECT_ADD_STEP)
    {
      sb_generate_step (self->dictionary, self->spare, type, typed->depth + 1);
      sb_value_insert_child (self->part, 0,
                             sb_rng_one_in (rng, INSERT_INSIDE_ONE_IN) ? step : node->count,
                             self->spare->nodes);
    }
  else
    {
      generate_similar_call (
          self, self->spare,
          g_array_index (type->makers, guint, sb_rng_below (rng, type->makers->len)), node + 1,
          typed->depth + 1);
      sb_value_replace (self->part, 1, self->spare->nodes);
    }
}

/* Equal or nearly equal values in two places hardly ever come about by chance. */
static gboolean
copy_twin (SbMutator *self,
           const SbValue *input,
           const GArray *typed_nodes,
           const SbTypedNode *typed)
{
  const SbNode *node = &input->nodes[typed->at];

  for (guint tries = 0; tries < TWIN_TRIES; tries++)
    {
      const SbTypedNode *other = &g_array_index (
          typed_nodes, SbTypedNode, sb_rng_below (self->dictionary->rng, typed_nodes->len));
      const SbNode *twin = &input->nodes[other->at];

      if (other != typed && twin->kind == node->kind && sb_generate_fits (twin, typed->depth)
          && sb_type_admits (self->dictionary->catalog, typed->type, twin))
        {
          sb_value_assign (self->part, twin);
          return TRUE;
        }
    }
  return FALSE;
}

static const SbTypedNode *
pick_typed_node (SbMutator *self, const SbValue *input, const GArray *typed_nodes)
{
  SbRng *rng = self->dictionary->rng;

  for (guint tries = 0; typed_nodes->len > 1 && tries < NODE_TRIES; tries++)
    {
      const SbTypedNode *typed =
          &g_array_index (typed_nodes, SbTypedNode, 1 + sb_rng_below (rng, typed_nodes->len - 1));
      const SbNode *node = &input->nodes[typed->at];

      guint interest = sb_node_is_string (node) ? TEXT_INTEREST
                       : node->kind <= SB_NODE_BOOL || node->kind == SB_NODE_ABSENT
                           ? FLAG_INTEREST
                           : OTHER_INTEREST;

      if ((tries > CHOOSY_NODE_TRIES || sb_rng_below (rng, TEXT_INTEREST) < interest)
          && node->kind != SB_NODE_CALL && node->kind != SB_NODE_SELF
          && !sb_typed_node_is_fixed (self->dictionary->catalog, input, typed_nodes, typed))
        return typed;
    }
  return NULL;
}

/* Puts an edited copy of the node in self->part. Returns FALSE if the caller should generate a new
 * value instead. */
static gboolean
vary (SbMutator *self, const SbValue *input, const GArray *typed_nodes, const SbTypedNode *typed)
{
  const SbCatalog *catalog = self->dictionary->catalog;
  const SbNode *node = &input->nodes[typed->at];
  const SbType *type = sb_type_resolve (catalog, typed->type, node);
  SbOperator op = sb_operators_draw (self->dictionary->operators, SB_TABLE_MUTATE).op;

  if (op == SB_MUTATE_REGENERATE || (type != NULL && type->kind == SB_TYPE_CHOICE))
    return FALSE;
  if (type != NULL && type->kind == SB_TYPE_TYPED_DICT)
    return op == SB_MUTATE_EDIT && toggle_key (self, typed, type, node);
  if (op == SB_MUTATE_COPY_TWIN && copy_twin (self, input, typed_nodes, typed))
    return TRUE;

  if (node->kind == SB_NODE_BOOL || sb_node_is_number (node) || sb_node_is_string (node))
    mutate_scalar (self, node);
  else if (sb_node_is_container (node)
           && (type == NULL || type->kind != SB_TYPE_RECORD
               || (typed->param->origin < SB_ORIGIN_ANNOTATION && op != SB_MUTATE_EDIT)))
    mutate_container (self, typed, type, node);
  else if (node->kind == SB_NODE_OBJECT && op >= SB_MUTATE_RESHAPE_PLAIN
           && (type != NULL || (type = find_object_type (catalog, node)) != NULL))
    mutate_object (self, typed, type, node);
  else
    return FALSE;
  return type == NULL || !type->bounded || sb_type_admits (catalog, typed->type, self->part->nodes);
}

void
sb_mutator_mutate (SbMutator *self, SbValue *input, const GArray *typed_nodes)
{
  const SbTypedNode *typed;

  if (typed_nodes == NULL)
    {
      sb_typed_nodes_list (self->dictionary->catalog, input, self->typed_nodes);
      typed_nodes = self->typed_nodes;
    }
  if ((typed = pick_typed_node (self, input, typed_nodes)) == NULL)
    return;

  if (!vary (self, input, typed_nodes, typed))
    {
      if (typed->is_argument)
        sb_generate_argument (self->dictionary, new_part (self), typed->param, typed->depth);
      else
        sb_generate_value (self->dictionary, new_part (self), typed->type, typed->depth);
    }
  if (sb_generate_fits (self->part->nodes, typed->depth))
    sb_value_replace (input, typed->at, self->part->nodes);
}

/* Turns `stack.push(1)`, the call under test, into the last step that prepares `stack`. */
static void
turn_call_into_step (SbMutator *self, SbValue *input)
{
  const SbNode *call = input->nodes;
  const SbCallable *callable = sb_catalog_callable (self->dictionary->catalog, call->id);

  if (call->count == 0 || call[1].kind != SB_NODE_OBJECT || call[1].count > MAX_OBJECT_STEPS
      || callable->style == SB_STYLE_FUNCTION || !sb_generate_fits (call, STEP_DEPTH))
    return;
  sb_value_assign (self->spare, call);
  sb_value_replace (self->spare, 1, &(SbNode){ SB_NODE_SELF, .size = 1 });
  for (guint i = sb_callable_count_passed (callable); i < call->count; i++)
    sb_value_replace (self->spare, sb_node_child (self->spare->nodes, i) - self->spare->nodes,
                      &(SbNode){ SB_NODE_ABSENT, .size = 1 });
  sb_value_insert_child (input, 1, call[1].count, self->spare->nodes);
}

void
sb_mutator_redirect (SbMutator *self, SbValue *input, guint callable)
{
  if (sb_rng_one_in (self->dictionary->rng, KEEP_CALL_ONE_IN))
    turn_call_into_step (self, input);
  generate_similar_call (self, new_part (self), callable, input->nodes, 0);
  sb_value_assign (input, self->part->nodes);
}

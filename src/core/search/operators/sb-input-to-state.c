#include "search/operators/sb-input-to-state.h"

#include "search/operators/sb-operator-tuning.h"

/* Where 64-bit Linux puts the heap and mapped memory. */
#define LOWEST_ADDRESS ((SbCoord) 0x55 << 40)
#define HIGHEST_ADDRESS (((SbCoord) 1 << 48) - 8)

void
sb_input_to_state_init (SbInputToState *self, SbDictionary *dictionary)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (dictionary != NULL);

  *self = (SbInputToState){
    .dictionary = dictionary,
    .input = sb_value_new (),
    .compare_log = g_array_new (FALSE, FALSE, sizeof (SbCompare)),
    .operands = sb_value_new (),
    .typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode)),
    .part = sb_value_new (),
    .wanted = sb_value_new (),
    .candidate = sb_value_new (),
  };
}

void
sb_input_to_state_clear (SbInputToState *self)
{
  g_return_if_fail (self != NULL);

  sb_value_free (self->input);
  g_array_unref (self->compare_log);
  sb_value_free (self->operands);
  g_array_unref (self->typed_nodes);
  sb_value_free (self->part);
  sb_value_free (self->wanted);
  sb_value_free (self->candidate);
}

/* Whether @node holds what looks like a result of id(). Addresses differ from run to run, so they
 * must not get into an input. */
static gboolean
has_address (const SbNode *node)
{
  SB_NODE_FOREACH (child, node)
    if (has_address (child))
      return TRUE;
  return node->kind == SB_NODE_INT && node->integer % 8 == 0 && node->integer >= LOWEST_ADDRESS
         && node->integer < HIGHEST_ADDRESS && node->integer % ROUND_NUMBER != 0;
}

void
sb_input_to_state_load (SbInputToState *self, const SbValue *input, const SbTrace *trace)
{
  sb_value_assign (self->input, input->nodes);
  sb_typed_nodes_list (self->dictionary->catalog, input, self->typed_nodes);
  g_array_set_size (self->compare_log, 0);
  for (guint i = 0; i < trace->compare_log->len; i++)
    {
      const SbCompare *compare = &g_array_index (trace->compare_log, SbCompare, i);

      if (!has_address (&trace->operands->nodes[compare->have])
          && !has_address (&trace->operands->nodes[compare->want]))
        g_array_append_vals (self->compare_log, compare, 1);
    }
  self->operands->len = 0;
  for (guint at = 0; at < trace->operands->len; at += trace->operands->nodes[at].size)
    sb_value_add_node (self->operands, &trace->operands->nodes[at]);

  for (guint i = 0; i < self->compare_log->len; i++)
    {
      const SbCompare *compare = &g_array_index (self->compare_log, SbCompare, i);
      const SbNode *want = &self->operands->nodes[compare->want];

      if (compare->kind == SB_COMPARE_PATTERN)
        sb_dictionary_add_pattern (self->dictionary, want);
      else if (sb_node_is_container (want) && want->count > 0)
        sb_dictionary_add_operand (
            self->dictionary,
            sb_node_child (want, sb_rng_below (self->dictionary->rng, want->count)));
      else
        sb_dictionary_add_operand (self->dictionary, want);
    }
}

gboolean
sb_input_to_state_put_part (SbInputToState *self, const SbTypedNode *typed)
{
  const SbCatalog *catalog = self->dictionary->catalog;

  if (!sb_generate_fits (self->part->nodes, typed->depth)
      || (typed->param->origin >= SB_ORIGIN_ANNOTATION
          && !sb_type_admits (catalog, typed->type, self->part->nodes)))
    return FALSE;

  /* A key of a TypedDict, or a part of a literal choice, is fixed by the type around it. */
  sb_value_assign (self->candidate, self->input->nodes);
  sb_value_replace (self->candidate, typed->at, self->part->nodes);
  if (!typed->is_argument && typed->param->origin >= SB_ORIGIN_ANNOTATION)
    {
      const SbTypedNode *parent = &g_array_index (self->typed_nodes, SbTypedNode, typed->parent);

      return sb_type_admits (catalog, parent->type, &self->candidate->nodes[parent->at]);
    }
  return TRUE;
}

const SbTypedNode *
sb_input_to_state_pick_typed_node (SbInputToState *self, SbFitsFunc fits, const SbNode *operand)
{
  const SbTypedNode *chosen = NULL;
  guint n = 0;

  for (guint i = 1; i < self->typed_nodes->len; i++)
    {
      const SbTypedNode *typed = &g_array_index (self->typed_nodes, SbTypedNode, i);

      if (fits (sb_input_to_state_get_node (self, typed), operand)
          && sb_rng_one_in (self->dictionary->rng, ++n))
        chosen = typed;
    }
  return chosen;
}

static gboolean
is_string (const SbNode *node, const SbNode *operand)
{
  return sb_node_is_string (node);
}

const SbTypedNode *
sb_input_to_state_pick_text (SbInputToState *self)
{
  return sb_input_to_state_pick_typed_node (self, is_string, NULL);
}

gboolean
sb_input_to_state_locate (SbInputToState *self,
                          const gunichar *units,
                          guint length,
                          SbOccurrence *place)
{
  guint n = 0;

  for (guint i = 1; i < self->typed_nodes->len; i++)
    {
      const SbTypedNode *typed = &g_array_index (self->typed_nodes, SbTypedNode, i);
      const SbNode *node = sb_input_to_state_get_node (self, typed);

      for (int at = -1;
           sb_node_is_string (node) && (at = sb_node_find_text (node, at + 1, units, length)) >= 0;)
        {
          /* An empty operand matches at every position, but mostly means that the code ran off the
           * end of the text. */
          guint weight = at + length == node->count
                             ? (length == 0 ? TEXT_END_WEIGHT + node->count : TEXT_END_WEIGHT)
                             : 1;

          n += weight;
          if (sb_rng_below (self->dictionary->rng, n) < weight)
            *place = (SbOccurrence){ typed, (guint) at, length };
        }
    }
  return n > 0;
}

gboolean
sb_input_to_state_locate_or_guess (SbInputToState *self, const SbNode *have, SbOccurrence *place)
{
  SbRng *rng = self->dictionary->rng;

  if (sb_node_is_string (have)
      && sb_input_to_state_locate (self, sb_node_text (have), have->count, place))
    return TRUE;
  if ((place->typed = sb_input_to_state_pick_text (self)) == NULL)
    return FALSE;

  place->start = 0;
  place->length = sb_input_to_state_get_node (self, place->typed)->count;
  if (sb_rng_flip (rng))
    {
      place->start = sb_rng_below (rng, place->length + 1);
      place->length = sb_node_is_string (have) && sb_rng_flip (rng) ? have->count : 0;
    }
  return TRUE;
}

gboolean
sb_input_to_state_put_text (SbInputToState *self, SbOccurrence place, const SbTextBuffer *piece)
{
  const SbNode *node = sb_input_to_state_get_node (self, place.typed);
  SbTextBuffer text;

  sb_text_buffer_load (&text, node);
  sb_text_buffer_splice (&text, place.start, place.length, piece->units, piece->len);
  sb_text_buffer_store (&text, sb_input_to_state_new_part (self), node->kind);
  return sb_input_to_state_put_part (self, place.typed);
}

void
sb_input_to_state_insert_item (SbInputToState *self, const SbTypedNode *typed, const SbNode *key)
{
  const SbNode *node = sb_input_to_state_get_node (self, typed);
  const SbType *type = sb_type_resolve (self->dictionary->catalog, typed->type, node);
  guint count = self->part->nodes->count;
  guint grain = node->kind == SB_NODE_DICT ? 2 : 1;

  for (guint role = 0; role < grain; role++)
    {
      SbValue *item = self->candidate;

      item->len = 0;
      if (role == 0 && key != NULL)
        sb_value_add_node (item, key);
      else if (node->kind <= SB_NODE_TUPLE && count > 0
               && !sb_rng_one_in (self->dictionary->rng, NEW_FILLER_ONE_IN))
        sb_value_add_node (item, sb_node_child (self->part->nodes, count - 1));
      else
        sb_generate_value (self->dictionary, item,
                           sb_type_of_child (type, self->part->nodes, count + role),
                           typed->depth + 1);
      sb_value_insert_child (self->part, 0, count + role, item->nodes);
    }
}

gboolean
sb_input_to_state_resize (SbInputToState *self, const SbTypedNode *typed, SbCoord length)
{
  const SbNode *node = sb_input_to_state_get_node (self, typed);
  guint grain = node->kind == SB_NODE_DICT ? 2 : 1;
  SbTextBuffer text;

  if (length < 0 || length > (sb_node_is_string (node) ? MAX_RESIZED_TEXT : MAX_RESIZED_ITEMS))
    return FALSE;

  if (sb_node_is_string (node))
    {
      gunichar filler = sb_rng_flip (self->dictionary->rng) ? '1' : 'a';
      gboolean cyclic = node->count > 0 && sb_rng_flip (self->dictionary->rng);

      for (text.len = 0; text.len < length; text.len++)
        text.units[text.len] =
            text.len < node->count || cyclic ? sb_node_text (node)[text.len % node->count] : filler;
      sb_text_buffer_store (&text, sb_input_to_state_new_part (self), node->kind);
      return sb_input_to_state_put_part (self, typed);
    }

  sb_value_assign (self->part, node);
  while (self->part->nodes->count > length * grain)
    sb_value_remove_child (self->part, 0, self->part->nodes->count - 1);
  while (self->part->nodes->count < length * grain && self->part->len < MAX_PART_SIZE)
    sb_input_to_state_insert_item (self, typed, NULL);
  return sb_input_to_state_put_part (self, typed);
}

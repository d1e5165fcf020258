#include "search/auto/sb-substituter.h"

#define MAX_LENGTH 4400
#define MAX_ITEMS 300

/* Where 64-bit Linux puts the heap and mapped memory. */
#define LOWEST_ADDRESS ((SbCoord) 0x55 << 40)
#define HIGHEST_ADDRESS (((SbCoord) 1 << 48) - 8)

void
sb_substituter_init (SbSubstituter *self, SbPantry *pantry)
{
  *self = (SbSubstituter){
    .pantry = pantry,
    .input = sb_value_new (),
    .hints = g_array_new (FALSE, FALSE, sizeof (SbHint)),
    .operands = sb_value_new (),
    .slots = g_array_new (FALSE, FALSE, sizeof (SbSlot)),
    .part = sb_value_new (),
    .wanted = sb_value_new (),
    .candidate = sb_value_new (),
  };
}

void
sb_substituter_clear (SbSubstituter *self)
{
  sb_value_free (self->input);
  g_array_unref (self->hints);
  sb_value_free (self->operands);
  g_array_unref (self->slots);
  sb_value_free (self->part);
  sb_value_free (self->wanted);
  sb_value_free (self->candidate);
}

/* What id() gives differs from run to run, and is of no use in an input. */
static gboolean
has_address (const SbNode *node)
{
  SB_NODE_FOREACH (child, node)
    if (has_address (child))
      return TRUE;
  return node->kind == SB_NODE_INT && node->integer % 8 == 0 && node->integer >= LOWEST_ADDRESS
         && node->integer < HIGHEST_ADDRESS && node->integer % 100000 != 0;
}

void
sb_substituter_load (SbSubstituter *self, const SbValue *input, const SbTrace *trace)
{
  sb_value_assign (self->input, input->nodes);
  sb_slots_list (self->pantry->catalog, input, self->slots);
  g_array_set_size (self->hints, 0);
  for (guint i = 0; i < trace->hints->len; i++)
    {
      const SbHint *hint = &g_array_index (trace->hints, SbHint, i);

      if (!has_address (&trace->operands->nodes[hint->have])
          && !has_address (&trace->operands->nodes[hint->want]))
        g_array_append_vals (self->hints, hint, 1);
    }
  self->operands->len = 0;
  for (guint at = 0; at < trace->operands->len; at += trace->operands->nodes[at].size)
    sb_value_add_node (self->operands, &trace->operands->nodes[at]);

  for (guint i = 0; i < self->hints->len; i++)
    {
      const SbHint *hint = &g_array_index (self->hints, SbHint, i);
      const SbNode *want = &self->operands->nodes[hint->want];

      if (hint->kind == SB_HINT_PATTERN)
        sb_pantry_add_pattern (self->pantry, want);
      else if (sb_node_is_container (want) && want->count > 0)
        sb_pantry_add_operand (self->pantry,
                               sb_node_child (want, sb_rng_below (self->pantry->rng, want->count)));
      else
        sb_pantry_add_operand (self->pantry, want);
    }
}

gboolean
sb_substituter_put_part (SbSubstituter *self, const SbSlot *slot)
{
  const SbCatalog *catalog = self->pantry->catalog;

  if (!sb_generate_fits (self->part->nodes, slot->depth)
      || (slot->param->origin >= SB_ORIGIN_ANNOTATION
          && !sb_type_admits (catalog, slot->type, self->part->nodes)))
    return FALSE;

  /* A key of a TypedDict, or a part of a literal choice, is fixed by the type around it. */
  sb_value_assign (self->candidate, self->input->nodes);
  sb_value_replace (self->candidate, slot->at, self->part->nodes);
  if (!slot->is_argument && slot->param->origin >= SB_ORIGIN_ANNOTATION)
    {
      const SbSlot *parent = &g_array_index (self->slots, SbSlot, slot->parent);

      return sb_type_admits (catalog, parent->type, &self->candidate->nodes[parent->at]);
    }
  return TRUE;
}

const SbSlot *
sb_substituter_pick_slot (SbSubstituter *self, SbFitsFunc fits, const SbNode *operand)
{
  const SbSlot *chosen = NULL;
  guint n = 0;

  for (guint i = 1; i < self->slots->len; i++)
    {
      const SbSlot *slot = &g_array_index (self->slots, SbSlot, i);

      if (fits (sb_substituter_get_node (self, slot), operand)
          && sb_rng_one_in (self->pantry->rng, ++n))
        chosen = slot;
    }
  return chosen;
}

static gboolean
is_string (const SbNode *node, const SbNode *operand)
{
  return sb_node_is_string (node);
}

const SbSlot *
sb_substituter_pick_text (SbSubstituter *self)
{
  return sb_substituter_pick_slot (self, is_string, NULL);
}

gboolean
sb_substituter_locate (SbSubstituter *self, const gunichar *units, guint length, SbPlace *place)
{
  guint n = 0;

  for (guint i = 1; i < self->slots->len; i++)
    {
      const SbSlot *slot = &g_array_index (self->slots, SbSlot, i);
      const SbNode *node = sb_substituter_get_node (self, slot);

      for (int at = -1;
           sb_node_is_string (node) && (at = sb_text_find (node, at + 1, units, length)) >= 0;)
        {
          /* Nothing is everywhere, but what was found missing is mostly at an end. */
          guint weight = at + length == node->count ? (length == 0 ? 2 + node->count : 2) : 1;

          n += weight;
          if (sb_rng_below (self->pantry->rng, n) < weight)
            *place = (SbPlace){ slot, (guint) at, length };
        }
    }
  return n > 0;
}

gboolean
sb_substituter_locate_or_guess (SbSubstituter *self, const SbNode *have, SbPlace *place)
{
  SbRng *rng = self->pantry->rng;

  if (sb_node_is_string (have)
      && sb_substituter_locate (self, sb_node_text (have), have->count, place))
    return TRUE;
  if ((place->slot = sb_substituter_pick_text (self)) == NULL)
    return FALSE;

  place->start = 0;
  place->length = sb_substituter_get_node (self, place->slot)->count;
  if (sb_rng_one_in (rng, 2))
    {
      place->start = sb_rng_below (rng, place->length + 1);
      place->length = sb_node_is_string (have) && sb_rng_one_in (rng, 2) ? have->count : 0;
    }
  return TRUE;
}

gboolean
sb_substituter_put_text (SbSubstituter *self, SbPlace place, const SbText *piece)
{
  const SbNode *node = sb_substituter_get_node (self, place.slot);
  SbText text;

  sb_text_load (&text, node);
  sb_text_splice (&text, place.start, place.length, piece->units, piece->len);
  sb_text_store (&text, sb_substituter_new_part (self), node->kind);
  return sb_substituter_put_part (self, place.slot);
}

void
sb_substituter_insert_item (SbSubstituter *self, const SbSlot *slot, const SbNode *key)
{
  const SbNode *node = sb_substituter_get_node (self, slot);
  const SbType *type = sb_type_resolve (self->pantry->catalog, slot->type, node);
  guint count = self->part->nodes->count;
  guint grain = node->kind == SB_NODE_DICT ? 2 : 1;

  for (guint role = 0; role < grain; role++)
    {
      SbValue *item = self->candidate;

      item->len = 0;
      if (role == 0 && key != NULL)
        sb_value_add_node (item, key);
      else if (node->kind <= SB_NODE_TUPLE && count > 0 && sb_rng_below (self->pantry->rng, 4) > 0)
        sb_value_add_node (item, sb_node_child (self->part->nodes, count - 1));
      else
        sb_generate_value (self->pantry, item,
                           sb_type_of_child (type, self->part->nodes, count + role),
                           slot->depth + 1);
      sb_value_insert_child (self->part, 0, count + role, item->nodes);
    }
}

gboolean
sb_substituter_resize (SbSubstituter *self, const SbSlot *slot, SbCoord length)
{
  const SbNode *node = sb_substituter_get_node (self, slot);
  guint grain = node->kind == SB_NODE_DICT ? 2 : 1;
  SbText text;

  if (length < 0 || length > (sb_node_is_string (node) ? MAX_LENGTH : MAX_ITEMS))
    return FALSE;

  if (sb_node_is_string (node))
    {
      gunichar filler = sb_rng_one_in (self->pantry->rng, 2) ? '1' : 'a';
      gboolean cyclic = node->count > 0 && sb_rng_one_in (self->pantry->rng, 2);

      for (text.len = 0; text.len < length; text.len++)
        text.units[text.len] =
            text.len < node->count || cyclic ? sb_node_text (node)[text.len % node->count] : filler;
      sb_text_store (&text, sb_substituter_new_part (self), node->kind);
      return sb_substituter_put_part (self, slot);
    }

  sb_value_assign (self->part, node);
  while (self->part->nodes->count > length * grain)
    sb_value_remove_child (self->part, 0, self->part->nodes->count - 1);
  while (self->part->nodes->count < length * grain && self->part->len < 1024)
    sb_substituter_insert_item (self, slot, NULL);
  return sb_substituter_put_part (self, slot);
}

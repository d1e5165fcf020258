#include "search/auto/sb-substitute.h"

#include <math.h>

#define MAX_LENGTH 4400
#define MAX_ITEMS 300

/* Where an operand stands in the input. */
typedef struct
{
  const SbSlot *slot;
  guint start; /* in a text */
  guint length;
} Place;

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

void
sb_substituter_load (SbSubstituter *self, const SbValue *input, const SbTrace *trace)
{
  sb_value_assign (self->input, input->nodes);
  sb_slots_list (self->pantry->catalog, input, self->slots);
  g_array_append_vals (g_array_set_size (self->hints, 0), trace->hints->data, trace->hints->len);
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

static const SbNode *
get_node (const SbSubstituter *self, const SbSlot *slot)
{
  return &self->input->nodes[slot->at];
}

static SbValue *
new_part (SbSubstituter *self)
{
  self->part->len = 0;
  return self->part;
}

static gboolean
put_part (SbSubstituter *self, const SbSlot *slot)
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

typedef gboolean (*FitsFunc) (const SbNode *node, const SbNode *operand);

static const SbSlot *
pick_slot (SbSubstituter *self, FitsFunc fits, const SbNode *operand)
{
  const SbSlot *chosen = NULL;
  guint n = 0;

  for (guint i = 1; i < self->slots->len; i++)
    {
      const SbSlot *slot = &g_array_index (self->slots, SbSlot, i);

      if (fits (get_node (self, slot), operand) && sb_rng_one_in (self->pantry->rng, ++n))
        chosen = slot;
    }
  return chosen;
}

static gboolean
is_same (const SbNode *node, const SbNode *operand)
{
  if (sb_node_is_number (node) && sb_node_is_number (operand) && node->kind != operand->kind)
    return sb_node_to_double (node) == sb_node_to_double (operand);
  return node->kind <= SB_NODE_DICT && sb_node_equal (node, operand);
}

static gboolean
is_string (const SbNode *node, const SbNode *operand)
{
  return sb_node_is_string (node);
}

static gboolean
is_left_out (const SbNode *node, const SbNode *operand)
{
  return node->kind == SB_NODE_ABSENT;
}

static gboolean
has_length (const SbNode *node, const SbNode *operand)
{
  if (node->kind == SB_NODE_DICT)
    return node->count / 2 == operand->integer;
  return (sb_node_is_string (node) || sb_node_is_container (node))
         && node->count == operand->integer;
}

static gboolean
is_like (const SbNode *node, const SbNode *container)
{
  return sb_node_is_container (node)
         && (node->kind == SB_NODE_DICT) == (container->kind == SB_NODE_DICT)
         && (node->count == container->count || container->kind == SB_NODE_DICT);
}

/* One of the places where @units stand in a text of the input. */
static gboolean
locate (SbSubstituter *self, const gunichar *units, guint length, Place *place)
{
  guint n = 0;

  for (guint i = 1; i < self->slots->len; i++)
    {
      const SbSlot *slot = &g_array_index (self->slots, SbSlot, i);
      const SbNode *node = get_node (self, slot);

      for (int at = -1;
           sb_node_is_string (node) && (at = sb_text_find (node, at + 1, units, length)) >= 0;)
        {
          /* Nothing is everywhere, but what was found missing is mostly at an end. */
          guint weight = at + length == node->count ? (length == 0 ? 2 + node->count : 2) : 1;

          n += weight;
          if (sb_rng_below (self->pantry->rng, n) < weight)
            *place = (Place){ slot, (guint) at, length };
        }
    }
  return n > 0;
}

/* Where the text @have came from; failing that, any text or gap in one. */
static gboolean
locate_or_guess (SbSubstituter *self, const SbNode *have, Place *place)
{
  SbRng *rng = self->pantry->rng;

  if (sb_node_is_string (have) && locate (self, sb_node_text (have), have->count, place))
    return TRUE;
  if ((place->slot = pick_slot (self, is_string, NULL)) == NULL)
    return FALSE;

  place->start = 0;
  place->length = get_node (self, place->slot)->count;
  if (sb_rng_one_in (rng, 2))
    {
      place->start = sb_rng_below (rng, place->length + 1);
      place->length = sb_node_is_string (have) && sb_rng_one_in (rng, 2) ? have->count : 0;
    }
  return TRUE;
}

static gboolean
put_text (SbSubstituter *self, Place place, const SbText *piece)
{
  const SbNode *node = get_node (self, place.slot);
  SbText text;

  sb_text_load (&text, node);
  sb_text_splice (&text, place.start, place.length, piece->units, piece->len);
  sb_text_store (&text, new_part (self), node->kind);
  return put_part (self, place.slot);
}

static void
insert_item (SbSubstituter *self, const SbSlot *slot, const SbNode *key)
{
  const SbNode *node = get_node (self, slot);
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

static gboolean
resize (SbSubstituter *self, const SbSlot *slot, SbCoord length)
{
  const SbNode *node = get_node (self, slot);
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
      sb_text_store (&text, new_part (self), node->kind);
      return put_part (self, slot);
    }

  sb_value_assign (self->part, node);
  while (self->part->nodes->count > length * grain)
    sb_value_remove_child (self->part, 0, self->part->nodes->count - 1);
  while (self->part->nodes->count < length * grain && self->part->len < 1024)
    insert_item (self, slot, NULL);
  return put_part (self, slot);
}

/* A count of the parts of a text changes with one more or one fewer of its separators. */
static gboolean
recount (SbSubstituter *self, SbCoord more)
{
  Place place = { pick_slot (self, is_string, NULL) };
  const SbNode *node = place.slot != NULL ? get_node (self, place.slot) : NULL;
  SbRng *rng = self->pantry->rng;
  guint start, end;
  SbText piece;

  if (node == NULL || node->count == 0 || ABS (more) > 64)
    return FALSE;
  start = sb_rng_below (rng, node->count);
  end = start + 1;
  if (sb_rng_one_in (rng, 4) == FALSE)
    {
      while (start > 0 && g_unichar_isalnum (sb_node_text (node)[start]))
        start--;
      while (end < node->count && g_unichar_isalnum (sb_node_text (node)[end]))
        end++;
    }

  piece.len = 0;
  for (SbCoord i = 0; i < more; i++)
    sb_text_splice (&piece, piece.len, 0, sb_node_text (node) + start, end - start);
  place.start = start;
  place.length = more < 0 ? (guint) -more * (end - start) : 0;
  return put_text (self, place, &piece);
}

static gboolean
substitute_digits (SbSubstituter *self, const SbNode *have, const SbNode *want)
{
  int base = have->kind == SB_NODE_INT && sb_rng_one_in (self->pantry->rng, 4) ? 16 : 10;
  SbText digits;
  Place place;

  digits.len = 0;
  sb_text_append_number (&digits, have, base);
  if (!locate (self, digits.units, digits.len, &place))
    return FALSE;

  digits.len = 0;
  sb_text_append_number (&digits, want, base);
  while (digits.len > place.length && place.start > 0
         && sb_node_text (get_node (self, place.slot))[place.start - 1] == '0')
    {
      place.start--;
      place.length++;
    }
  while (digits.len < place.length && sb_rng_below (self->pantry->rng, 4) > 0)
    sb_text_splice (&digits, 0, 0, &(gunichar){ '0' }, 1);
  return put_text (self, place, &digits);
}

static gboolean
substitute_code (SbSubstituter *self, SbCoord have, SbCoord want)
{
  SbText piece;
  Place place;

  if (have < 0 || have > 0x10ffff || want < 0 || want > 0x10ffff
      || !locate (self, &(gunichar){ (gunichar) have }, 1, &place))
    return FALSE;
  piece.len = 0;
  sb_text_append_unit (&piece, (gunichar) want);
  return put_text (self, place, &piece);
}

static gboolean
substitute_number (SbSubstituter *self, const SbNode *have, const SbNode *want)
{
  gboolean whole = have->kind == SB_NODE_INT && want->kind == SB_NODE_INT;
  guint way = sb_rng_below (self->pantry->rng, 5);
  const SbSlot *slot;

  for (guint tries = 0; tries < 5; tries++, way = (way + 1) % 5)
    {
      if (way < 2 && (slot = pick_slot (self, is_same, have)) != NULL)
        {
          if (get_node (self, slot)->kind == SB_NODE_FLOAT)
            sb_value_add_float (new_part (self), sb_node_to_double (want));
          else if (want->kind == SB_NODE_FLOAT
                   && (way == 0 || slot->param->origin >= SB_ORIGIN_ANNOTATION))
            sb_value_add_int (new_part (self), sb_coord_from_double (want->real));
          else
            sb_value_assign (self->part, want);
          return put_part (self, slot);
        }
      if (way == 2 && whole && (slot = pick_slot (self, has_length, have)) != NULL)
        return resize (self, slot, want->integer);
      if (way == 3 && substitute_digits (self, have, want))
        return TRUE;
      if (way == 4 && whole
          && (substitute_code (self, have->integer, want->integer)
              || (sb_rng_one_in (self->pantry->rng, 2)
                  && recount (self, want->integer - have->integer))))
        return TRUE;
    }
  return FALSE;
}

static gboolean
substitute (SbSubstituter *self, const SbNode *have, const SbNode *want)
{
  SbRng *rng = self->pantry->rng;
  const SbSlot *slot;
  SbText piece;
  Place place;

  if (want->kind > SB_NODE_DICT)
    return FALSE;
  if (sb_node_is_number (have) && sb_node_is_number (want) && substitute_number (self, have, want))
    return TRUE;

  if (sb_node_is_string (have) && sb_node_is_string (want) && !sb_rng_one_in (rng, 16)
      && locate_or_guess (self, have, &place))
    {
      sb_text_load (&piece, want);
      if (place.length > 0 && sb_rng_one_in (rng, 6))
        place.length = 0;
      return put_text (self, place, &piece);
    }

  /* Sequences that were built from the input, like a list of its fields, match part by part. */
  if (sb_node_is_container (have) && sb_node_is_container (want) && have->count > 0
      && want->count > 0 && sb_rng_one_in (rng, 2))
    {
      guint index = sb_rng_below (rng, MIN (have->count, want->count));

      return substitute (self, sb_node_child (have, index), sb_node_child (want, index));
    }

  /* An operand that is nowhere in the input may be a default. */
  if ((slot = pick_slot (self, is_same, have)) == NULL
      && ((slot = pick_slot (self, is_left_out, NULL)) == NULL
          || !sb_type_admits (self->pantry->catalog, slot->type, want)))
    return FALSE;
  sb_value_assign (self->part, want);
  return put_part (self, slot);
}

/* @want, or a value just beside it: for an inequality, or to break an equality. */
static const SbNode *
nudge (SbSubstituter *self, const SbNode *want, guint one_in)
{
  SbRng *rng = self->pantry->rng;
  int side = sb_rng_one_in (rng, 2) ? -1 : 1;
  SbText text;

  if (!sb_rng_one_in (rng, one_in))
    return want;
  self->wanted->len = 0;
  if (want->kind == SB_NODE_INT)
    sb_value_add_int (self->wanted, want->integer + side);
  else if (want->kind == SB_NODE_FLOAT)
    sb_value_add_float (self->wanted, want->real
                                          + side * (want->real != 0 ? fabs (want->real) : 1)
                                                * pow (10, -1.0 - sb_rng_below (rng, 12)));
  else if (sb_node_is_string (want))
    {
      sb_text_load (&text, want);
      sb_mutate_text (self->pantry, &text);
      sb_text_store (&text, self->wanted, want->kind);
    }
  else
    return want;
  return self->wanted->nodes;
}

static gboolean
insert_text (SbSubstituter *self, SbHintKind kind, const SbNode *have, const SbNode *want)
{
  SbRng *rng = self->pantry->rng;
  SbText piece;
  Place place;

  if (want->kind == SB_NODE_TUPLE && want->count > 0)
    want = sb_node_child (want, sb_rng_below (rng, want->count));
  if (!locate_or_guess (self, have, &place))
    return FALSE;

  piece.len = 0;
  if (sb_node_is_string (want))
    sb_text_append_node (&piece, want);
  else
    sb_text_append_unit (&piece,
                         want->kind == SB_NODE_INT ? (gunichar) (want->integer & 0xff) : ' ');

  if (kind == SB_HINT_SUBSTRING || sb_rng_one_in (rng, 4))
    place.start += sb_rng_below (rng, place.length + 1);
  else if (kind == SB_HINT_SUFFIX)
    place.start += place.length;
  if (kind == SB_HINT_SUBSTRING && sb_rng_one_in (rng, 2))
    sb_generate_token (self->pantry, &piece);
  place.length =
      kind == SB_HINT_PREFIX && sb_rng_one_in (rng, 3) ? MIN (piece.len, place.length) : 0;
  return put_text (self, place, &piece);
}

static gboolean
make_member (SbSubstituter *self, const SbNode *item, const SbNode *container)
{
  SbRng *rng = self->pantry->rng;
  guint grain = container->kind == SB_NODE_DICT ? 2 : 1;
  const SbSlot *slot;
  Place place;

  if (sb_node_is_string (container))
    {
      if (container->count == 0
          || (sb_rng_below (rng, 4) > 0
              && locate (self, sb_node_text (container), container->count, &place)))
        return insert_text (self, SB_HINT_SUBSTRING, container, item);

      self->wanted->len = 0;
      if (item->kind == SB_NODE_INT)
        sb_value_add_int (self->wanted,
                          sb_node_text (container)[sb_rng_below (rng, container->count)]);
      else
        sb_value_add_text (self->wanted, container->kind,
                           sb_node_text (container) + sb_rng_below (rng, container->count), 1);
      return substitute (self, item, self->wanted->nodes);
    }
  if (!sb_node_is_container (container))
    return FALSE;

  if (item->kind <= SB_NODE_DICT && (container->count == 0 || sb_rng_one_in (rng, 2))
      && (slot = pick_slot (self, is_like, container)) != NULL)
    {
      sb_value_assign (self->part, get_node (self, slot));
      insert_item (self, slot, item);
      return put_part (self, slot);
    }
  return container->count > 0
         && substitute (
             self, item,
             nudge (self,
                    sb_node_child (container, sb_rng_below (rng, container->count / grain) * grain),
                    8));
}

static gboolean
make_match (SbSubstituter *self, const SbNode *have, const SbNode *source)
{
  SbPattern *pattern = sb_pantry_add_pattern (self->pantry, source);
  SbRng *rng = self->pantry->rng;
  SbText piece;
  Place place;

  if (pattern == NULL || !locate_or_guess (self, have, &place))
    return FALSE;

  piece.len = 0;
  sb_pattern_append_sample (pattern, rng, &piece);
  if (sb_rng_one_in (rng, 3))
    {
      guint offset = sb_rng_below (rng, place.length + 1);

      place.start += offset;
      place.length = sb_rng_one_in (rng, 2) ? place.length - offset : 0;
    }
  return put_text (self, place, &piece);
}

static gboolean
make_number (SbSubstituter *self, const SbNode *have, const SbNode *base)
{
  SbRng *rng = self->pantry->rng;
  int radix = base->kind == SB_NODE_INT && base->integer >= 2 && base->integer <= 16
                  ? (int) base->integer
                  : 10;
  SbText piece;
  Place place;

  if (!locate_or_guess (self, have, &place))
    return FALSE;

  piece.len = 0;
  if (place.length > 0 && sb_rng_one_in (rng, 2))
    while (piece.len < MIN (place.length, 40))
      sb_text_append_unit (&piece, (guchar) "0123456789abcdef"[sb_rng_below (rng, radix)]);
  else
    sb_text_append_number (
        &piece, &(SbNode){ SB_NODE_INT, .integer = sb_generate_integer (self->pantry) }, radix);
  return put_text (self, place, &piece);
}

gboolean
sb_substituter_propose (SbSubstituter *self, const SbHint *hint)
{
  const SbNode *have = &self->operands->nodes[hint->have];
  const SbNode *want = &self->operands->nodes[hint->want];

  switch (hint->kind)
    {
    case SB_HINT_EQUAL:
    case SB_HINT_ORDER:
      if (sb_rng_one_in (self->pantry->rng, 4))
        return substitute (self, want, nudge (self, have, 2));
      return substitute (self, have, nudge (self, want, hint->kind == SB_HINT_ORDER ? 2 : 8))
             || substitute (self, want, have);
    case SB_HINT_MEMBER:
      return make_member (self, have, want);
    case SB_HINT_PATTERN:
      return make_match (self, have, want);
    case SB_HINT_NUMBER:
      return make_number (self, have, want);
    default:
      return insert_text (self, hint->kind, have, want);
    }
}

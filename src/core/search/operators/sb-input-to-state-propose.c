#include "search/operators/sb-input-to-state.h"

#include <math.h>

#include "search/operators/sb-operator-tuning.h"

static gboolean
is_same (const SbNode *node, const SbNode *operand)
{
  if (sb_node_is_number (node) && sb_node_is_number (operand) && node->kind != operand->kind)
    return sb_node_to_double (node) == sb_node_to_double (operand);
  return node->kind <= SB_NODE_DICT && sb_node_equal (node, operand);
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

/* For `len(text.split(",")) == n`: repeats or removes a field of a text, @more times. */
static gboolean
recount (SbInputToState *self, SbCoord more)
{
  SbOccurrence place = { sb_input_to_state_pick_text (self) };
  const SbNode *node = place.typed != NULL ? sb_input_to_state_get_node (self, place.typed) : NULL;
  SbRng *rng = self->dictionary->rng;
  guint start, end;
  SbTextBuffer piece;

  if (node == NULL || node->count == 0 || ABS (more) > MAX_RECOUNT)
    return FALSE;
  start = sb_rng_below (rng, node->count);
  end = start + 1;
  if (!sb_rng_one_in (rng, RECOUNT_CHARACTER_ONE_IN))
    {
      while (start > 0 && g_unichar_isalnum (sb_node_text (node)[start]))
        start--;
      while (end < node->count && g_unichar_isalnum (sb_node_text (node)[end]))
        end++;
    }

  piece.len = 0;
  for (SbCoord i = 0; i < more; i++)
    sb_text_buffer_splice (&piece, piece.len, 0, sb_node_text (node) + start, end - start);
  place.start = start;
  place.length = more < 0 ? (guint) -more * (end - start) : 0;
  return sb_input_to_state_put_text (self, place, &piece);
}

static gboolean
substitute_digits (SbInputToState *self, const SbNode *have, const SbNode *want)
{
  int base = have->kind == SB_NODE_INT && sb_rng_one_in (self->dictionary->rng, HEXADECIMAL_ONE_IN)
                 ? 16
                 : 10;
  SbTextBuffer digits;
  SbOccurrence place;

  digits.len = 0;
  sb_text_buffer_append_number (&digits, have, base);
  if (!sb_input_to_state_locate (self, digits.units, digits.len, &place))
    return FALSE;

  digits.len = 0;
  sb_text_buffer_append_number (&digits, want, base);
  while (digits.len > place.length && place.start > 0
         && sb_node_text (sb_input_to_state_get_node (self, place.typed))[place.start - 1] == '0')
    {
      place.start--;
      place.length++;
    }
  while (digits.len < place.length && !sb_rng_one_in (self->dictionary->rng, STOP_PADDING_ONE_IN))
    sb_text_buffer_splice (&digits, 0, 0, &(gunichar){ '0' }, 1);
  return sb_input_to_state_put_text (self, place, &digits);
}

static void
pack (SbTextBuffer *bytes, SbCoord x, guint width, gboolean big_endian)
{
  bytes->len = width;
  for (guint i = 0; i < width; i++)
    bytes->units[big_endian ? width - 1 - i : i] = (gunichar) (x >> 8 * i) & 0xff;
}

/* An integer as a field of binary data, or as the code of a character. */
static gboolean
substitute_code (SbInputToState *self, SbCoord have, SbCoord want)
{
  SbRng *rng = self->dictionary->rng;
  gboolean big_endian = sb_rng_flip (rng);
  SbTextBuffer piece;
  SbOccurrence place;

  for (guint width = 8; width > 1; width /= 2)
    {
      pack (&piece, have, width, big_endian);
      if (ABS (want) >> 8 * width == 0 && ABS (have) >> 8 * width == 0
          && !sb_rng_one_in (rng, SKIP_WIDTH_ONE_IN)
          && sb_input_to_state_locate (self, piece.units, width, &place)
          && sb_input_to_state_get_node (self, place.typed)->kind == SB_NODE_BYTES)
        {
          pack (&piece, want, width, big_endian);
          return sb_input_to_state_put_text (self, place, &piece);
        }
    }

  if (have < 0 || have > 0x10ffff || want < 0 || want > 0x10ffff
      || !sb_input_to_state_locate (self, &(gunichar){ (gunichar) have }, 1, &place))
    return FALSE;
  piece.len = 0;
  sb_text_buffer_append_unit (&piece, (gunichar) want);
  return sb_input_to_state_put_text (self, place, &piece);
}

static gboolean
substitute_number (SbInputToState *self, const SbNode *have, const SbNode *want)
{
  gboolean whole = have->kind == SB_NODE_INT && want->kind == SB_NODE_INT;
  SbOperators *operators = self->dictionary->operators;
  SbOperator op = sb_operators_draw (operators, SB_TABLE_SUBSTITUTE).op;
  const SbTypedNode *typed;

  for (guint left = SB_SUBSTITUTE_CODE - SB_SUBSTITUTE_SAME_CLASS + 1; left > 0;
       left--, op = op == SB_SUBSTITUTE_CODE ? SB_SUBSTITUTE_SAME_CLASS : op + 1)
    {
      if (operators->is_off[op])
        continue;
      if (op <= SB_SUBSTITUTE_NUMBER
          && (typed = sb_input_to_state_pick_typed_node (self, is_same, have)) != NULL)
        {
          if (sb_input_to_state_get_node (self, typed)->kind == SB_NODE_FLOAT)
            sb_value_add_float (sb_input_to_state_new_part (self), sb_node_to_double (want));
          else if (want->kind == SB_NODE_FLOAT
                   && (op == SB_SUBSTITUTE_SAME_CLASS
                       || typed->param->origin >= SB_ORIGIN_ANNOTATION))
            sb_value_add_int (sb_input_to_state_new_part (self), sb_coord_from_double (want->real));
          else
            sb_value_assign (self->part, want);
          return sb_input_to_state_put_part (self, typed);
        }
      if (op == SB_SUBSTITUTE_LENGTH && whole
          && (typed = sb_input_to_state_pick_typed_node (self, has_length, have)) != NULL)
        return sb_input_to_state_resize (self, typed, want->integer);
      if (op == SB_SUBSTITUTE_DIGITS && substitute_digits (self, have, want))
        return TRUE;
      if (op == SB_SUBSTITUTE_CODE && whole
          && (substitute_code (self, have->integer, want->integer)
              || (sb_rng_flip (self->dictionary->rng)
                  && recount (self, want->integer - have->integer))))
        return TRUE;
    }
  return FALSE;
}

static gboolean
substitute (SbInputToState *self, const SbNode *have, const SbNode *want)
{
  SbRng *rng = self->dictionary->rng;
  const SbTypedNode *typed;
  SbTextBuffer piece;
  SbOccurrence place;

  if (want->kind > SB_NODE_DICT)
    return FALSE;
  if (sb_node_is_number (have) && sb_node_is_number (want) && substitute_number (self, have, want))
    return TRUE;

  if (sb_node_is_string (have) && sb_node_is_string (want)
      && !sb_rng_one_in (rng, WHOLE_STRING_ONE_IN)
      && sb_input_to_state_locate_or_guess (self, have, &place))
    {
      sb_text_buffer_load (&piece, want);
      if (place.length > 0 && sb_rng_one_in (rng, KEEP_OPERAND_ONE_IN))
        place.length = 0;
      return sb_input_to_state_put_text (self, place, &piece);
    }

  /* Sequences that were built from the input, like a list of its fields, match part by part. */
  if (sb_node_is_container (have) && sb_node_is_container (want) && have->count > 0
      && want->count > 0 && sb_rng_flip (rng))
    {
      guint index = sb_rng_below (rng, MIN (have->count, want->count));

      return substitute (self, sb_node_child (have, index), sb_node_child (want, index));
    }

  /* An operand that is nowhere in the input may be a default. */
  if ((typed = sb_input_to_state_pick_typed_node (self, is_same, have)) == NULL
      && ((typed = sb_input_to_state_pick_typed_node (self, is_left_out, NULL)) == NULL
          || !sb_type_admits (self->dictionary->catalog, typed->type, want)))
    return FALSE;
  sb_value_assign (self->part, want);
  return sb_input_to_state_put_part (self, typed);
}

/* Returns @want or, one time in @one_in, a value just beside it, which satisfies an inequality or
 * breaks an equality. */
static const SbNode *
nudge (SbInputToState *self, const SbNode *want, guint one_in)
{
  SbRng *rng = self->dictionary->rng;
  int side = sb_rng_flip (rng) ? -1 : 1;
  SbTextBuffer text;

  if (!sb_rng_one_in (rng, one_in))
    return want;
  self->wanted->len = 0;
  if (want->kind == SB_NODE_INT)
    sb_value_add_int (self->wanted, want->integer + side);
  else if (want->kind == SB_NODE_FLOAT)
    sb_value_add_float (self->wanted,
                        want->real
                            + side * (want->real != 0 ? fabs (want->real) : 1)
                                  * pow (10, -1.0 - sb_rng_below (rng, NUDGE_DIGITS)));
  else if (sb_node_is_string (want))
    {
      sb_text_buffer_load (&text, want);
      sb_mutate_text (self->dictionary, &text);
      sb_text_buffer_store (&text, self->wanted, want->kind);
    }
  else
    return want;
  return self->wanted->nodes;
}

static gboolean
insert_text (SbInputToState *self, SbCompareKind kind, const SbNode *have, const SbNode *want)
{
  SbRng *rng = self->dictionary->rng;
  SbTextBuffer piece;
  SbOccurrence place;

  if (want->kind == SB_NODE_TUPLE && want->count > 0)
    want = sb_node_child (want, sb_rng_below (rng, want->count));
  if (!sb_input_to_state_locate_or_guess (self, have, &place))
    return FALSE;

  piece.len = 0;
  if (sb_node_is_string (want))
    sb_text_buffer_append_node (&piece, want);
  else
    sb_text_buffer_append_unit (
        &piece, want->kind == SB_NODE_INT ? (gunichar) (want->integer & 0xff) : ' ');

  if (kind == SB_COMPARE_SUBSTRING || sb_rng_one_in (rng, AFFIX_INSIDE_ONE_IN))
    place.start += sb_rng_below (rng, place.length + 1);
  else if (kind == SB_COMPARE_SUFFIX)
    place.start += place.length;
  if (kind == SB_COMPARE_SUBSTRING && sb_rng_flip (rng))
    sb_generate_token (self->dictionary, &piece);
  place.length = kind == SB_COMPARE_PREFIX && sb_rng_one_in (rng, OVERWRITE_PREFIX_ONE_IN)
                     ? MIN (piece.len, place.length)
                     : 0;
  return sb_input_to_state_put_text (self, place, &piece);
}

static gboolean
make_member (SbInputToState *self, const SbNode *item, const SbNode *container)
{
  SbRng *rng = self->dictionary->rng;
  guint grain = container->kind == SB_NODE_DICT ? 2 : 1;
  const SbTypedNode *typed;
  SbOccurrence place;

  if (sb_node_is_string (container))
    {
      if (container->count == 0
          || (!sb_rng_one_in (rng, CHANGE_NEEDLE_ONE_IN)
              && sb_input_to_state_locate (self, sb_node_text (container), container->count,
                                           &place)))
        return insert_text (self, SB_COMPARE_SUBSTRING, container, item);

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

  if (item->kind <= SB_NODE_DICT && (container->count == 0 || sb_rng_flip (rng))
      && (typed = sb_input_to_state_pick_typed_node (self, is_like, container)) != NULL)
    {
      sb_value_assign (self->part, sb_input_to_state_get_node (self, typed));
      sb_input_to_state_insert_item (self, typed, item);
      return sb_input_to_state_put_part (self, typed);
    }
  return container->count > 0
         && substitute (
             self, item,
             nudge (self,
                    sb_node_child (container, sb_rng_below (rng, container->count / grain) * grain),
                    NUDGE_EQUAL_ONE_IN));
}

static gboolean
make_match (SbInputToState *self, const SbNode *have, const SbNode *source)
{
  SbRegexSampler *pattern = sb_dictionary_add_pattern (self->dictionary, source);
  SbRng *rng = self->dictionary->rng;
  SbTextBuffer piece;
  SbOccurrence place;

  if (pattern == NULL || !sb_input_to_state_locate_or_guess (self, have, &place))
    return FALSE;

  piece.len = 0;
  sb_regex_sampler_append_sample (pattern, rng, &piece);
  if (sb_rng_flip (rng))
    {
      guint offset = sb_rng_one_in (rng, APPEND_MATCH_ONE_IN)
                         ? place.length
                         : sb_rng_below (rng, place.length + 1);

      /* Joins the head of the present text to the tail of a new match, to keep the part that
       * already matches. */
      if (sb_rng_flip (rng))
        sb_text_buffer_splice (&piece, 0,
                               sb_rng_flip (rng) ? offset : sb_rng_below (rng, piece.len), NULL, 0);
      place.start += offset;
      place.length = sb_rng_one_in (rng, KEEP_TAIL_ONE_IN) ? 0 : place.length - offset;
    }
  return sb_input_to_state_put_text (self, place, &piece);
}

static gboolean
make_number (SbInputToState *self, const SbNode *have, const SbNode *base)
{
  SbRng *rng = self->dictionary->rng;
  int radix = base->kind == SB_NODE_INT && base->integer >= 2 && base->integer <= 16
                  ? (int) base->integer
                  : 10;
  SbTextBuffer piece;
  SbOccurrence place;

  if (!sb_input_to_state_locate_or_guess (self, have, &place))
    return FALSE;

  piece.len = 0;
  if (place.length > 0 && sb_rng_flip (rng))
    while (piece.len < MIN (place.length, MAX_PARSED_DIGITS))
      sb_text_buffer_append_unit (&piece, (guchar) "0123456789abcdef"[sb_rng_below (rng, radix)]);
  else
    sb_text_buffer_append_number (
        &piece, &(SbNode){ SB_NODE_INT, .integer = sb_generate_integer (self->dictionary) }, radix);
  return sb_input_to_state_put_text (self, place, &piece);
}

gboolean
sb_input_to_state_propose (SbInputToState *self, const SbCompare *compare)
{
  const SbNode *have = &self->operands->nodes[compare->have];
  const SbNode *want = &self->operands->nodes[compare->want];

  switch (compare->kind)
    {
    case SB_COMPARE_EQUAL:
    case SB_COMPARE_ORDER:
      if (sb_rng_one_in (self->dictionary->rng, SWAP_OPERANDS_ONE_IN))
        return substitute (self, want, nudge (self, have, NUDGE_ORDER_ONE_IN));
      return substitute (self, have,
                         nudge (self, want,
                                compare->kind == SB_COMPARE_ORDER ? NUDGE_ORDER_ONE_IN
                                                                  : NUDGE_EQUAL_ONE_IN))
             || substitute (self, want, have);
    case SB_COMPARE_MEMBER:
      return make_member (self, have, want);
    case SB_COMPARE_PATTERN:
      return make_match (self, have, want);
    case SB_COMPARE_NUMBER:
      return make_number (self, have, want);
    default:
      return insert_text (self, compare->kind, have, want);
    }
}

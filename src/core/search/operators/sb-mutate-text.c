#include "search/operators/sb-mutate.h"
#include "search/operators/sb-operator-tuning.h"

/* The first character of the class of @unit: '0', 'a' or 'A'; or 0 for any other. */
static guint
classify (gunichar unit)
{
  if (unit >= 128)
    return 0;
  return g_ascii_isdigit (unit)   ? '0'
         : g_ascii_islower (unit) ? 'a'
         : g_ascii_isupper (unit) ? 'A'
                                  : 0;
}

/* A position for an insertion into a text of length @len. */
static guint
pick_gap (SbDictionary *dictionary, guint len)
{
  SbOperator op = sb_operators_draw (dictionary->operators, SB_TABLE_INSERT_AT).op;

  if (op == SB_INSERT_AT_ANYWHERE)
    return sb_rng_below (dictionary->rng, len + 1);
  return op == SB_INSERT_AT_START ? 0 : len;
}

/* Picks a few characters, or the whole word or number around a random position. */
static void
pick_span (SbRng *rng, const SbTextBuffer *text, guint *start, guint *length)
{
  guint end;

  *start = sb_rng_below (rng, text->len);
  end = *start + 1;
  if (sb_rng_flip (rng))
    end += sb_rng_below (rng, 1 + sb_rng_below (rng, text->len - *start));
  else if (classify (text->units[*start]) != 0)
    {
      guint class = classify (text->units[*start]);

      while (*start > 0 && classify (text->units[*start - 1]) == class)
        --*start;
      while (end < text->len && classify (text->units[end]) == class)
        end++;
    }
  *length = end - *start;
}

/* Changes a run of digits as a number, and keeps its width at times. */
static void
change_number (SbDictionary *dictionary, SbTextBuffer *text, SbTextBuffer *piece)
{
  SbRng *rng = dictionary->rng;
  SbNode number = { SB_NODE_INT };
  guint start = sb_rng_below (rng, text->len), end;

  for (guint n = 0; n < text->len && classify (text->units[start]) != '0'; n++)
    start = (start + 1) % text->len;
  while (start > 0 && classify (text->units[start - 1]) == '0'
         && !sb_rng_one_in (rng, SPLIT_NUMBER_ONE_IN))
    start--;
  for (end = start;
       end < MIN (text->len, start + MAX_NUMBER_DIGITS) && classify (text->units[end]) == '0';
       end++)
    number.integer = number.integer * 10 + (text->units[end] - '0');

  if (sb_rng_flip (rng))
    number.integer = sb_generate_integer (dictionary);
  else
    number.integer += (int) sb_rng_below (rng, 2 * MAX_NUMBER_STEP + 1) - MAX_NUMBER_STEP;
  if (!sb_rng_one_in (rng, SIGNED_NUMBER_ONE_IN))
    number.integer = ABS (number.integer);

  sb_text_buffer_append_number (piece, &number, 10);
  if (sb_rng_flip (rng))
    while (piece->len < end - start)
      sb_text_buffer_splice (piece, 0, 0, &(gunichar){ '0' }, 1);
  sb_text_buffer_splice (text, start, end - start, piece->units, piece->len);
}

static void
change_unit (SbDictionary *dictionary, gunichar *unit)
{
  guint class = classify (*unit);

  if (class != 0 && sb_rng_flip (dictionary->rng))
    *unit = class + sb_rng_below (dictionary->rng, class == '0' ? 10 : 26);
  else
    *unit = sb_generate_character (dictionary);
}

static void
cross (SbDictionary *dictionary, SbTextBuffer *text, SbTextBuffer *piece)
{
  const SbNode *other = sb_dictionary_pick_part (dictionary, SB_KINDS_STRING);
  SbRng *rng = dictionary->rng;
  guint at = pick_gap (dictionary, text->len);
  guint start = 0, length;

  if (other == NULL || other->count == 0)
    return;
  sb_text_buffer_load (piece, other);
  length = piece->len;
  if (sb_rng_flip (rng))
    pick_span (rng, piece, &start, &length);
  else if (sb_rng_flip (rng))
    length -= start = sb_rng_below (rng, piece->len);
  else if (sb_rng_flip (rng))
    {
      /* Two whole texts, as two lines or two items. */
      sb_text_buffer_append_unit (text,
                                  sb_rng_flip (rng) ? '\n' : sb_generate_character (dictionary));
      at = text->len;
    }
  sb_text_buffer_splice (text, at, sb_rng_one_in (rng, CROSS_TAIL_ONE_IN) ? text->len : 0,
                         piece->units + start, length);
}

static void
repeat (
    SbDictionary *dictionary, SbTextBuffer *text, SbTextBuffer *piece, guint start, guint length)
{
  SbRng *rng = dictionary->rng;
  guint times = 1;

  if (sb_rng_one_in (rng, REPEAT_HEAD_ONE_IN))
    start = 0;
  if (sb_rng_one_in (rng, REPEAT_OFTEN_ONE_IN))
    times += sb_rng_below (rng, sb_rng_one_in (rng, LONG_REPEAT_ONE_IN) ? MAX_LONG_REPEATS
                                                                        : MAX_REPEATS);
  while (times-- > 0 && piece->len < MAX_REPEATED_LENGTH)
    sb_text_buffer_splice (piece, piece->len, 0, text->units + start, length);
  if (sb_rng_one_in (rng, REPEAT_ELSEWHERE_ONE_IN))
    start = pick_gap (dictionary, text->len);
  sb_text_buffer_splice (text, start, 0, piece->units, piece->len);
}

/* Quotes and brackets come in pairs, which single insertions rarely make. */
static void
enclose (SbRng *rng, SbTextBuffer *text, guint start, guint length)
{
  static const char pairs[] = "()[]{}<>\"\"''  ";
  const char *pair = pairs + 2 * sb_rng_below (rng, sizeof pairs / 2);

  if (sb_rng_one_in (rng, ENCLOSE_ALL_ONE_IN))
    {
      start = 0;
      length = text->len;
    }
  sb_text_buffer_splice (text, start + length, 0, &(gunichar){ (guchar) pair[1] }, 1);
  sb_text_buffer_splice (text, start, 0, &(gunichar){ (guchar) pair[0] }, 1);
}

void
sb_mutate_text (SbDictionary *dictionary, SbTextBuffer *text)
{
  SbRng *rng = dictionary->rng;
  SbOperator last = text->len > 0 ? SB_MUTATE_TEXT_SWAP_CASE : SB_MUTATE_TEXT_CROSSOVER;
  SbOperator op = sb_operators_draw_up_to (dictionary->operators, SB_TABLE_MUTATE_TEXT, last).op;
  guint start = 0, length = 0;
  SbTextBuffer piece;

  if (op > last)
    return;
  piece.len = 0;
  if (text->len > 0)
    pick_span (rng, text, &start, &length);

  switch (op)
    {
    case SB_MUTATE_TEXT_INSERT_CHARACTER:
      sb_text_buffer_append_unit (&piece, sb_generate_character (dictionary));
      sb_text_buffer_splice (text, pick_gap (dictionary, text->len), 0, piece.units, piece.len);
      break;
    case SB_MUTATE_TEXT_INSERT_TOKEN:
    case SB_MUTATE_TEXT_INSERT_TOKENS:
      for (guint n = op == SB_MUTATE_TEXT_INSERT_TOKEN
                         ? 1
                         : 2 + sb_rng_below (rng, MAX_INSERTED_TOKENS - 1);
           n > 0; n--)
        sb_generate_token (dictionary, &piece);
      sb_text_buffer_splice (text, pick_gap (dictionary, text->len), 0, piece.units, piece.len);
      break;
    case SB_MUTATE_TEXT_CROSSOVER:
      cross (dictionary, text, &piece);
      break;
    case SB_MUTATE_TEXT_REPLACE_SPAN:
    case SB_MUTATE_TEXT_OVERWRITE:
      sb_generate_token (dictionary, &piece);
      sb_text_buffer_splice (text, start, op == SB_MUTATE_TEXT_OVERWRITE ? piece.len : length,
                             piece.units, piece.len);
      break;
    case SB_MUTATE_TEXT_CHANGE_CHARACTER:
      change_unit (dictionary, &text->units[sb_rng_below (rng, text->len)]);
      break;
    case SB_MUTATE_TEXT_CHANGE_LAST:
      change_unit (dictionary, &text->units[text->len - 1]);
      break;
    case SB_MUTATE_TEXT_DELETE_SPAN:
      sb_text_buffer_splice (text, start, length, NULL, 0);
      break;
    case SB_MUTATE_TEXT_DELETE_CHARACTER:
      sb_text_buffer_splice (text, start, 1, NULL, 0);
      break;
    case SB_MUTATE_TEXT_TRUNCATE:
      text->len = sb_rng_flip (rng) ? start : text->len - 1;
      break;
    case SB_MUTATE_TEXT_REPEAT:
      repeat (dictionary, text, &piece, start, length);
      break;
    case SB_MUTATE_TEXT_CHANGE_NUMBER:
      change_number (dictionary, text, &piece);
      break;
    case SB_MUTATE_TEXT_ENCLOSE:
      enclose (rng, text, start, length);
      break;
    case SB_MUTATE_TEXT_SWAP_CASE:
      for (guint i = start; i < start + length; i++)
        if (classify (text->units[i]) > '0')
          text->units[i] ^= 'a' - 'A';
      break;
    default:
      g_assert_not_reached ();
    }
}

#include "search/operators/sb-mutate.h"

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

/* Ends are where most checks look. */
static guint
pick_gap (SbRng *rng, guint len)
{
  guint dice = sb_rng_below (rng, 8);

  return dice == 0 ? 0 : dice < 3 ? len : sb_rng_below (rng, len + 1);
}

/* A few units, or the whole word or number around a place. */
static void
pick_span (SbRng *rng, const SbTextBuffer *text, guint *start, guint *length)
{
  guint end;

  *start = sb_rng_below (rng, text->len);
  end = *start + 1;
  if (sb_rng_one_in (rng, 2))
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
  while (start > 0 && classify (text->units[start - 1]) == '0' && !sb_rng_one_in (rng, 8))
    start--;
  for (end = start; end < MIN (text->len, start + 30) && classify (text->units[end]) == '0'; end++)
    number.integer = number.integer * 10 + (text->units[end] - '0');

  if (sb_rng_one_in (rng, 2))
    number.integer = sb_generate_integer (dictionary);
  else
    number.integer += (int) sb_rng_below (rng, 9) - 4;
  if (!sb_rng_one_in (rng, 8))
    number.integer = ABS (number.integer);

  sb_text_buffer_append_number (piece, &number, 10);
  if (sb_rng_one_in (rng, 2))
    while (piece->len < end - start)
      sb_text_buffer_splice (piece, 0, 0, &(gunichar){ '0' }, 1);
  sb_text_buffer_splice (text, start, end - start, piece->units, piece->len);
}

static void
change_unit (SbDictionary *dictionary, gunichar *unit)
{
  guint class = classify (*unit);

  if (class != 0 && sb_rng_one_in (dictionary->rng, 2))
    *unit = class + sb_rng_below (dictionary->rng, class == '0' ? 10 : 26);
  else
    *unit = sb_generate_character (dictionary);
}

static void
cross (SbDictionary *dictionary, SbTextBuffer *text, SbTextBuffer *piece)
{
  const SbNode *other = sb_dictionary_pick_part (dictionary, SB_KINDS_STRING);
  SbRng *rng = dictionary->rng;
  guint at = pick_gap (rng, text->len);
  guint start = 0, length;

  if (other == NULL || other->count == 0)
    return;
  sb_text_buffer_load (piece, other);
  length = piece->len;
  if (sb_rng_one_in (rng, 2))
    pick_span (rng, piece, &start, &length);
  else if (sb_rng_one_in (rng, 2))
    length -= start = sb_rng_below (rng, piece->len);
  else if (sb_rng_one_in (rng, 2))
    {
      /* Two whole texts, as two lines or two items. */
      sb_text_buffer_append_unit (
          text, sb_rng_one_in (rng, 2) ? '\n' : sb_generate_character (dictionary));
      at = text->len;
    }
  sb_text_buffer_splice (text, at, sb_rng_one_in (rng, 3) ? text->len : 0, piece->units + start,
                         length);
}

static void
repeat (SbRng *rng, SbTextBuffer *text, SbTextBuffer *piece, guint start, guint length)
{
  guint times =
      sb_rng_one_in (rng, 3) ? 1 + sb_rng_below (rng, sb_rng_one_in (rng, 8) ? 260 : 9) : 1;

  while (times-- > 0 && piece->len < 320)
    sb_text_buffer_splice (piece, piece->len, 0, text->units + start, length);
  sb_text_buffer_splice (text, sb_rng_one_in (rng, 4) ? pick_gap (rng, text->len) : start, 0,
                         piece->units, piece->len);
}

void
sb_mutate_text (SbDictionary *dictionary, SbTextBuffer *text)
{
  SbRng *rng = dictionary->rng;
  guint dice = sb_rng_below (rng, text->len > 0 ? 32 : 11);
  guint start = 0, length = 0;
  SbTextBuffer piece;

  piece.len = 0;
  if (text->len > 0)
    pick_span (rng, text, &start, &length);

  if (dice < 9)
    {
      if (dice < 3)
        sb_text_buffer_append_unit (&piece, sb_generate_character (dictionary));
      for (guint n = dice < 3 ? 0 : dice < 8 ? 1 : 2 + sb_rng_below (rng, 2); n > 0; n--)
        sb_generate_token (dictionary, &piece);
      sb_text_buffer_splice (text, pick_gap (rng, text->len), 0, piece.units, piece.len);
    }
  else if (dice < 11)
    cross (dictionary, text, &piece);
  else if (dice < 15)
    {
      sb_generate_token (dictionary, &piece);
      sb_text_buffer_splice (text, start, dice == 14 ? piece.len : length, piece.units, piece.len);
    }
  else if (dice < 20)
    change_unit (dictionary,
                 &text->units[dice == 19 ? text->len - 1 : sb_rng_below (rng, text->len)]);
  else if (dice < 24)
    sb_text_buffer_splice (text, start, dice < 22 ? length : 1, NULL, 0);
  else if (dice < 25)
    text->len = sb_rng_one_in (rng, 2) ? start : text->len - 1;
  else if (dice < 28)
    repeat (rng, text, &piece, sb_rng_one_in (rng, 4) ? 0 : start, length);
  else if (dice < 30)
    change_number (dictionary, text, &piece);
  else if (dice < 31)
    {
      /* Quotes and brackets come in pairs, which single insertions rarely make. */
      static const char pairs[] = "()[]{}<>\"\"''  ";
      const char *pair = pairs + 2 * sb_rng_below (rng, sizeof pairs / 2);

      if (sb_rng_one_in (rng, 3))
        {
          start = 0;
          length = text->len;
        }
      sb_text_buffer_splice (text, start + length, 0, &(gunichar){ (guchar) pair[1] }, 1);
      sb_text_buffer_splice (text, start, 0, &(gunichar){ (guchar) pair[0] }, 1);
    }
  else
    for (guint i = start; i < start + length; i++)
      if (classify (text->units[i]) > '0')
        text->units[i] ^= 'a' - 'A';
}

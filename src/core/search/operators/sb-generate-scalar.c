#include <math.h>

#include "search/operators/sb-generate.h"
#include "search/operators/sb-operator-tuning.h"

#define PICK(rng, array) (array)[sb_rng_below (rng, G_N_ELEMENTS (array))]

/* -1, 0 or 1: added to a limit, it tells `<` from `<=`. */
static int
pick_neighbor (SbRng *rng)
{
  return (int) sb_rng_below (rng, 3) - 1;
}

static SbCoord
generate_boundary (SbRng *rng)
{
  static const guint8 widths[] = { 7, 8, 15, 16, 24, 31, 32, 63, 64 };
  SbCoord x = 1;

  if (sb_rng_flip (rng))
    x <<= sb_rng_flip (rng) ? PICK (rng, widths) : sb_rng_below (rng, POWER_OF_TWO_BELOW);
  else
    for (guint n = sb_rng_below (rng, sb_rng_one_in (rng, HIGH_POWER_OF_TEN_ONE_IN)
                                          ? HIGH_POWER_OF_TEN_BELOW
                                          : POWER_OF_TEN_BELOW);
         n > 0; n--)
      x *= 10;
  return x + pick_neighbor (rng);
}

SbCoord
sb_generate_integer (SbDictionary *dictionary)
{
  SbRng *rng = dictionary->rng;
  SbDraw draw = sb_operators_draw (dictionary->operators, SB_TABLE_INTEGER);
  SbCoord sign = sb_rng_one_in (rng, NEGATIVE_ONE_IN) ? -1 : 1;
  const SbNode *known = NULL;
  guint64 bits;

  if (draw.op == SB_INTEGER_LITERAL)
    known = sb_dictionary_pick_literal (dictionary, SB_KIND (SB_NODE_INT));
  else if (draw.op == SB_INTEGER_SHARED)
    known = sb_dictionary_pick_part (dictionary, SB_KIND (SB_NODE_INT));
  if (known != NULL)
    return known->integer + (sb_rng_flip (rng) ? 0 : pick_neighbor (rng));

  switch (draw.op)
    {
    case SB_INTEGER_MEDIUM:
      return sign * sb_rng_below (rng, MEDIUM_INTEGER_BELOW);
    case SB_INTEGER_LARGE:
      return sign * sb_rng_below (rng, LARGE_INTEGER_BELOW);
    case SB_INTEGER_BOUNDARY:
      return sign * generate_boundary (rng);
    case SB_INTEGER_WIDE:
    case SB_INTEGER_HUGE:
      bits = sb_rng_next (rng)
             >> (64 - (draw.op == SB_INTEGER_WIDE ? WIDE_INTEGER_BITS : HUGE_INTEGER_BITS));
      return sign * (SbCoord) (bits >> sb_rng_below (rng, DROPPED_BITS_BELOW));
    default:
      return sign
             * sb_rng_below (rng, draw.ticket % 2 == 0 ? TINY_INTEGER_BELOW : SMALL_INTEGER_BELOW);
    }
}

double
sb_generate_real (SbDictionary *dictionary)
{
  static const double special[] = { 0.0,       -0.0, 1,    -1,    0.5,   INFINITY,
                                    -INFINITY, NAN,  1e-9, 1e100, 1e308, 5e-324 };
  SbRng *rng = dictionary->rng;
  SbDraw draw = sb_operators_draw (dictionary->operators, SB_TABLE_REAL);
  double sign = sb_rng_one_in (rng, NEGATIVE_ONE_IN) ? -1 : 1;
  const SbNode *known = NULL;
  int digits, n_exponents;

  if (draw.op == SB_REAL_LITERAL || draw.op == SB_REAL_NEAR_LITERAL)
    known = sb_dictionary_pick_literal (dictionary, SB_KINDS_NUMBER);
  if (known != NULL)
    return sb_node_to_double (known)
           * (draw.op == SB_REAL_LITERAL ? 1
                                         : 1 + (sb_rng_double (rng) - 0.5) * NEAR_LITERAL_WIDTH);

  switch (draw.op)
    {
    case SB_REAL_SPECIAL:
      return PICK (rng, special);
    case SB_REAL_WHOLE:
      return (double) sb_generate_integer (dictionary);
    case SB_REAL_SCALED:
    case SB_REAL_EXTREME:
      digits = 1 + (int) sb_rng_below (rng, MAX_MANTISSA);
      n_exponents = draw.op == SB_REAL_SCALED ? SCALED_EXPONENTS : EXTREME_EXPONENTS;
      return sign * digits
             * pow (10, (int) sb_rng_below (rng, n_exponents)
                            + (draw.op == SB_REAL_SCALED ? LOWEST_SCALED_EXPONENT
                                                         : LOWEST_EXTREME_EXPONENT));
    default:
      return sign * sb_rng_below (rng, FRACTION_BELOW) / (draw.ticket % 2 == 0 ? 100 : 10);
    }
}

gunichar
sb_generate_character (SbDictionary *dictionary)
{
  /* Controls, and characters that trip case folding, digit tests, normalization and encoding. */
  static const gunichar unusual[] = { 0,      '\r',   '\t',   '\v',   '\f',   0x1b,   0x7f,
                                      0x80,   0xa0,   0xb2,   0xc9,   0xdf,   0xe9,   0xff,
                                      0x130,  0x301,  0x663,  0x2028, 0x2100, 0x2014, 0x4e2d,
                                      0xd800, 0xfeff, 0xff03, 0xff11, 0x1f600 };
  static const char marks[] = "     \n\n\t..,,--__//::;=+*?#@%&\"'\\()[]{}<>!$^`|~";
  SbRng *rng = dictionary->rng;
  SbDraw draw = sb_operators_draw (dictionary->operators, SB_TABLE_CHARACTER);
  const SbNode *literal = draw.op == SB_CHARACTER_LITERAL
                              ? sb_dictionary_pick_literal (dictionary, SB_KINDS_STRING)
                              : NULL;

  if (literal != NULL && literal->count > 0)
    return sb_node_text (literal)[sb_rng_below (rng, literal->count)];
  switch (draw.op)
    {
    case SB_CHARACTER_DIGIT:
      return '0' + sb_rng_below (rng, 10);
    case SB_CHARACTER_UPPERCASE:
      return 'A' + sb_rng_below (rng, 26);
    case SB_CHARACTER_PUNCTUATION:
      return (guchar) marks[sb_rng_below (rng, sizeof marks - 1)];
    case SB_CHARACTER_UNUSUAL:
      return PICK (rng, unusual);
    case SB_CHARACTER_LATIN1:
      return sb_rng_below (rng, 0x100);
    default:
      return 'a' + sb_rng_below (rng, draw.ticket % 2 == 0 ? SMALL_ALPHABET : 26);
    }
}

void
sb_generate_token (SbDictionary *dictionary, SbTextBuffer *text)
{
  SbRng *rng = dictionary->rng;
  SbDraw draw = sb_operators_draw (dictionary->operators, SB_TABLE_TOKEN);
  SbRegexSampler *pattern =
      draw.op == SB_TOKEN_REGEX ? sb_dictionary_pick_pattern (dictionary) : NULL;
  const SbNode *known = NULL;

  if (pattern != NULL)
    {
      sb_regex_sampler_append_sample (pattern, rng, text);
      return;
    }

  if (draw.op <= SB_TOKEN_LITERAL)
    known = sb_dictionary_pick_literal (dictionary, SB_KINDS_STRING);
  else if (draw.op == SB_TOKEN_SHARED)
    known = sb_dictionary_pick_part (dictionary, SB_KINDS_STRING);

  if (known != NULL)
    sb_text_buffer_append_node (text, known);
  else if (draw.op <= SB_TOKEN_WORD)
    for (guint n = 1 + sb_rng_below (rng, MAX_WORD_LENGTH); n > 0; n--)
      sb_text_buffer_append_unit (
          text, (text->len == 0 && draw.ticket % CAPITALIZED_ONE_IN == 0 ? 'A' : 'a')
                    + sb_rng_below (rng, 26));
  else if (draw.op == SB_TOKEN_INTEGER)
    sb_text_buffer_append_number (
        text, &(SbNode){ SB_NODE_INT, .integer = sb_generate_integer (dictionary) }, 10);
  else if (draw.op == SB_TOKEN_LONG_NUMBER && sb_rng_flip (rng))
    sb_text_buffer_append_number (
        text, &(SbNode){ SB_NODE_FLOAT, .real = sb_generate_real (dictionary) }, 10);
  else if (draw.op == SB_TOKEN_LONG_NUMBER)
    for (guint n = 1 + sb_rng_below (rng, MAX_DIGIT_RUN); n > 0; n--)
      sb_text_buffer_append_unit (text, '0' + sb_rng_below (rng, 10));
  else
    sb_text_buffer_append_unit (text, sb_generate_character (dictionary));
}

#include <math.h>

#include "search/operators/sb-generate.h"

#define PICK(rng, array) (array)[sb_rng_below (rng, G_N_ELEMENTS (array))]

static SbCoord
generate_boundary (SbRng *rng)
{
  static const guint8 widths[] = { 7, 8, 15, 16, 24, 31, 32, 63, 64 };
  SbCoord x = 1;

  if (sb_rng_one_in (rng, 2))
    x <<= sb_rng_one_in (rng, 2) ? PICK (rng, widths) : sb_rng_below (rng, 20);
  else
    for (guint n = sb_rng_below (rng, sb_rng_one_in (rng, 3) ? 36 : 10); n > 0; n--)
      x *= 10;
  return x + (int) sb_rng_below (rng, 3) - 1;
}

SbCoord
sb_generate_integer (SbDictionary *dictionary)
{
  SbRng *rng = dictionary->rng;
  guint dice = sb_rng_below (rng, 32);
  SbCoord sign = sb_rng_one_in (rng, 6) ? -1 : 1;
  const SbNode *known = NULL;

  if (dice < 9)
    known = sb_dictionary_pick_literal (dictionary, SB_KIND (SB_NODE_INT));
  else if (dice < 11)
    known = sb_dictionary_pick_part (dictionary, SB_KIND (SB_NODE_INT));
  if (known != NULL)
    return known->integer + (sb_rng_one_in (rng, 2) ? 0 : (int) sb_rng_below (rng, 3) - 1);

  if (dice < 22)
    return sign * sb_rng_below (rng, dice % 2 == 0 ? 4 : 13);
  if (dice < 28)
    return sign * sb_rng_below (rng, dice < 26 ? 100 : 3000);
  if (dice < 30)
    return sign * generate_boundary (rng);
  return sign * (SbCoord) (sb_rng_next (rng) >> (dice == 30 ? 40 : 8) >> sb_rng_below (rng, 24));
}

double
sb_generate_real (SbDictionary *dictionary)
{
  static const double special[] = { 0.0,       -0.0, 1,    -1,    0.5,   INFINITY,
                                    -INFINITY, NAN,  1e-9, 1e100, 1e308, 5e-324 };
  SbRng *rng = dictionary->rng;
  guint dice = sb_rng_below (rng, 16);
  double sign = sb_rng_one_in (rng, 6) ? -1 : 1;
  const SbNode *known = dice < 4 ? sb_dictionary_pick_literal (dictionary, SB_KINDS_NUMBER) : NULL;

  if (known != NULL)
    return sb_node_to_double (known) * (dice < 2 ? 1 : 1 + (sb_rng_double (rng) - 0.5) / 8);
  if (dice < 9)
    return sign * sb_rng_below (rng, 101) / (dice % 2 == 0 ? 100 : 10);
  if (dice < 11)
    return PICK (rng, special);
  if (dice < 13)
    return (double) sb_generate_integer (dictionary);
  return sign * (1 + sb_rng_below (rng, 999))
         * pow (10, dice < 15 ? sb_rng_below (rng, 12) - 5.0 : sb_rng_below (rng, 80) - 40.0);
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
  guint dice = sb_rng_below (rng, 32);
  const SbNode *literal =
      dice < 10 ? sb_dictionary_pick_literal (dictionary, SB_KINDS_STRING) : NULL;

  if (literal != NULL && literal->count > 0)
    return sb_node_text (literal)[sb_rng_below (rng, literal->count)];
  if (dice < 16)
    return 'a' + sb_rng_below (rng, dice % 2 == 0 ? 3 : 26);
  if (dice < 21)
    return '0' + sb_rng_below (rng, 10);
  if (dice < 24)
    return 'A' + sb_rng_below (rng, 26);
  if (dice < 30)
    return (guchar) marks[sb_rng_below (rng, sizeof marks - 1)];
  return dice == 30 ? PICK (rng, unusual) : sb_rng_below (rng, 0x100);
}

void
sb_generate_token (SbDictionary *dictionary, SbTextBuffer *text)
{
  SbRng *rng = dictionary->rng;
  guint dice = sb_rng_below (rng, 32);
  SbRegexSampler *pattern = dice < 4 ? sb_dictionary_pick_pattern (dictionary) : NULL;
  const SbNode *known = NULL;

  if (pattern != NULL)
    {
      sb_regex_sampler_append_sample (pattern, rng, text);
      return;
    }

  if (dice < 16)
    known = sb_dictionary_pick_literal (dictionary, SB_KINDS_STRING);
  else if (dice < 18)
    known = sb_dictionary_pick_part (dictionary, SB_KINDS_STRING);

  if (known != NULL)
    sb_text_buffer_append_node (text, known);
  else if (dice < 22)
    for (guint n = 1 + sb_rng_below (rng, 7); n > 0; n--)
      sb_text_buffer_append_unit (text, (text->len == 0 && dice % 4 == 0 ? 'A' : 'a')
                                            + sb_rng_below (rng, 26));
  else if (dice < 25)
    sb_text_buffer_append_number (
        text, &(SbNode){ SB_NODE_INT, .integer = sb_generate_integer (dictionary) }, 10);
  else if (dice < 26 && sb_rng_one_in (rng, 2))
    sb_text_buffer_append_number (
        text, &(SbNode){ SB_NODE_FLOAT, .real = sb_generate_real (dictionary) }, 10);
  else if (dice < 26)
    for (guint n = 1 + sb_rng_below (rng, 20); n > 0; n--)
      sb_text_buffer_append_unit (text, '0' + sb_rng_below (rng, 10));
  else
    sb_text_buffer_append_unit (text, sb_generate_character (dictionary));
}

#include "search/operators/sb-regex-sampler.h"

static char *
dup_sample (SbRegexSampler *pattern, SbRng *rng)
{
  g_autofree SbTextBuffer *text = g_new0 (SbTextBuffer, 1);

  sb_regex_sampler_append_sample (pattern, rng, text);
  return g_ucs4_to_utf8 (text->units, text->len, NULL, NULL, NULL);
}

/* GRegex reads these as Python does. */
static void
test_samples_match (void)
{
  static const char *const sources[] = {
    "^v?(\\d+)\\.(\\d+)(?:-(alpha|beta|rc)\\d{1,3})?$",
    "(?x) [A-F0-9]{8} (?: - [^\\s-]{4} ){3} # a comment (with a bracket\n \\. \\w+",
    "(?P<quote>['\"])[^'\"]*(?P=quote)(a|b)\\2",
    "(?i)select\\s+.+?\\s+from\\b",
    "[]a-c\\]\\x41-\\x43]+\\t\\{x{,y\\D\\S\\W",
  };
  SbRng rng;

  sb_rng_seed (&rng, 3);
  for (guint i = 0; i < G_N_ELEMENTS (sources); i++)
    {
      glong length;
      g_autofree gunichar *units = g_utf8_to_ucs4_fast (sources[i], -1, &length);
      g_autoptr (SbRegexSampler) pattern = sb_regex_sampler_new (units, length);
      g_autoptr (GHashTable) distinct =
          g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

      for (guint n = 0; n < 200; n++)
        {
          char *sample = dup_sample (pattern, &rng);

          g_assert_true (g_regex_match_simple (sources[i], sample, G_REGEX_ANCHORED, 0));
          g_hash_table_add (distinct, sample);
        }
      g_assert_cmpuint (g_hash_table_size (distinct), >, 50);
    }
}

static void
test_any_source_gives_a_bounded_sample (void)
{
  static const char alphabet[] = "((()))[]{}?*+|\\^$.-,:<>=!#P19ax";
  g_autofree SbTextBuffer *text = g_new (SbTextBuffer, 1);
  SbRng rng;

  sb_rng_seed (&rng, 4);
  for (guint round = 0; round < 20000; round++)
    {
      guint length = sb_rng_below (&rng, 24);
      g_autofree gunichar *source = g_new (gunichar, length + 1);
      g_autoptr (SbRegexSampler) pattern = NULL;

      for (guint i = 0; i < length; i++)
        source[i] = (guchar) alphabet[sb_rng_below (&rng, sizeof alphabet - 1)];
      pattern = sb_regex_sampler_new (source, length);
      text->len = 0;
      sb_regex_sampler_append_sample (pattern, &rng, text);
      for (guint i = 0; i < text->len; i++)
        g_assert_cmpuint (text->units[i], <=, 0x10ffff);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/regex-sampler/samples-match", test_samples_match);
  g_test_add_func ("/regex-sampler/any-source", test_any_source_gives_a_bounded_sample);
  return g_test_run ();
}

#include "model/sb-error.h"
#include "model/sb-json.h"
#include "model/sb-run.h"
#include "support/sb-scratch.h"

static void
test_errors_name_the_place (void)
{
  static const char *const cases[][2] = {
    { "{\"sead\": 1}", "Unknown key “sead”. Did you mean “seed”?" },
    { "{\"seed\": 1.5}", "seed: Expected a whole number" },
    { "{\"ranges\": [\"0:1\", 2]}", "ranges[1]: Expected a string" },
    { "{\"init\": \"baised\"}", "init: Unknown value “baised”. Did you mean “biased”?" },
    { "{\n// why\n}", "Line 2: JSON has no comments and no single quotes" },
    { "", "Not valid JSON: it is empty" },
    { "{\"seed\": 1e17}", "seed: Expected a whole number" },
    { "{\"seed\": 010}",
      "Line 1: “010” is not a decimal number of at most 64 bits, without leading zeros" },
    { "{\"seed\": -0x10}",
      "Line 1: “-0x10” is not a decimal number of at most 64 bits, without leading zeros" },
    { "{\"seed\": 9223372036854775808}", "Line 1: “9223372036854775808” is not a decimal number of "
                                         "at most 64 bits, without leading zeros" },
    { "{}\n{\"seed\": 1}", "Line 2: More follows the end of the JSON" },
    { "\n1{\"seed\": 1}", "Line 2: Expected JSON, which begins with { or [" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GError) error = NULL;

      g_assert_null (
          sb_record_decode (&sb_settings_schema, cases[i][0], strlen (cases[i][0]), &error));
      g_assert_error (error, SB_ERROR, SB_ERROR_FORMAT);
      g_assert_cmpstr (error->message, ==, cases[i][1]);
    }
}

static void
test_marks_and_depth (void)
{
  static const char utf8[] = "\xef\xbb\xbf{\"seed\": 7}";
  static const char utf16[] = "\xff\xfe{\0}\0";
  g_autoptr (SbSettings) marked = sb_record_decode (&sb_settings_schema, utf8, strlen (utf8), NULL);
  g_autoptr (SbSettings) wide =
      sb_record_decode (&sb_settings_schema, utf16, sizeof utf16 - 1, NULL);
  g_autofree char *deep = g_strnfill (1000000, '[');
  g_autoptr (GError) error = NULL;

  g_assert_cmpint (marked->seed, ==, 7);
  g_assert_cmpint (wide->seed, ==, 42);
  g_assert_null (sb_json_parse (deep, strlen (deep), &error));
  g_assert_nonnull (strstr (error->message, "nested"));
}

static void
test_repeated_keys (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *apart =
      sb_scratch_write (scratch, "apart.json", "{\"a\": [{\"a\": {}}, {\"a\": 1}], \"b\": 2}");
  g_autofree char *twice =
      sb_scratch_write (scratch, "twice.json", "[{\"a\": {\"b\": 1},\n\"b\": 2,\n\"a\": 3}]");
  g_autofree char *expected = g_strconcat (twice, ": Line 3: The key “a” is given twice", NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (JsonNode) node = sb_json_load (apart, &error);

  g_assert_no_error (error);
  g_assert_nonnull (node);
  g_assert_null (sb_json_load (twice, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_FORMAT);
  g_assert_cmpstr (error->message, ==, expected);
}

static void
test_awkward_values_survive (void)
{
  static const double doubles[] = { 1e20, 1e-7, -2.5, 0, 1e300, -1e17, 1e-300, 0.001 };
  g_autoptr (SbSample) sample = sb_sample_new ();
  g_autoptr (SbSample) reread = NULL;
  g_autoptr (GBytes) text = NULL;
  SbCoord far = -SB_COORD_MAX + 1;

  g_array_append_vals (sample->fitness, doubles, G_N_ELEMENTS (doubles));
  g_array_append_val (sample->xs, far);
  sb_set_text (&sample->algorithm, "\x1f\"é\n 1e+20.0 \\");
  text = sb_record_encode (&sb_sample_schema, sample);
  g_assert_null (memchr (g_bytes_get_data (text, NULL), '\x1f', g_bytes_get_size (text)));

  reread = sb_record_decode (&sb_sample_schema, g_bytes_get_data (text, NULL),
                             g_bytes_get_size (text), NULL);
  g_assert_cmpstr (reread->algorithm, ==, sample->algorithm);
  g_assert_true (g_array_index (reread->xs, SbCoord, 0) == far);
  for (guint i = 0; i < G_N_ELEMENTS (doubles); i++)
    g_assert_cmpfloat (g_array_index (reread->fitness, double, i), ==, doubles[i]);
}

static void
test_the_widest_integers_survive (void)
{
  static const char text[] = "{\"seed\": -9223372036854775808, \"max_evals\": 9223372036854775807}";
  g_autoptr (SbSettings) settings =
      sb_record_decode (&sb_settings_schema, text, strlen (text), NULL);

  g_assert_cmpint (settings->seed, ==, G_MININT64);
  g_assert_cmpint (settings->max_evals, ==, G_MAXINT64);
}

static void
test_the_most_specific_range_wins (void)
{
  static const char *const ranges[] = { "f.x=5:6", "x=3:4", "-1:2" };
  g_autoptr (SbSettings) settings = sb_settings_new ();
  SbCoord low, high;

  g_assert_false (sb_settings_get_range (settings, "f", "x", &low, &high));
  for (guint i = 0; i < G_N_ELEMENTS (ranges); i++)
    g_ptr_array_add (settings->ranges, g_strdup (ranges[i]));
  g_assert_true (sb_settings_get_range (settings, "f", "x", &low, &high) && low == 5 && high == 6);
  g_assert_true (sb_settings_get_range (settings, "g", "x", &low, &high) && low == 3);
  g_assert_true (sb_settings_get_range (settings, "f", "xy", &low, &high) && low == -1);

  g_assert_true (sb_settings_validate (settings, NULL));
  g_ptr_array_add (settings->ranges, g_strdup ("x=9:1"));
  g_assert_false (sb_settings_validate (settings, NULL));
}

static void
test_a_long_curve_keeps_its_ends (void)
{
  g_autoptr (SbRun) run = sb_run_new (NULL);
  const SbCurve *curve;

  for (int i = 0; i <= 9000; i++)
    sb_run_extend_curve (run, "hc", i, 10 * i, MIN (i, 5000));
  curve = run->curves->pdata[0];
  g_assert_cmpuint (curve->covered->len, <=, 1001);
  g_assert_cmpint (g_array_index (curve->covered, int, 0), ==, 0);
  g_assert_cmpint (g_array_index (curve->covered, int, curve->covered->len - 1), ==, 5000);
  g_assert_cmpint (sb_run_tally (run, -1, "hc").nfe, ==, 90000);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/record/errors", test_errors_name_the_place);
  g_test_add_func ("/record/marks-and-depth", test_marks_and_depth);
  g_test_add_func ("/record/repeated-keys", test_repeated_keys);
  g_test_add_func ("/record/awkward-values", test_awkward_values_survive);
  g_test_add_func ("/record/widest-integers", test_the_widest_integers_survive);
  g_test_add_func ("/record/ranges", test_the_most_specific_range_wins);
  g_test_add_func ("/record/curve", test_a_long_curve_keeps_its_ends);
  return g_test_run ();
}

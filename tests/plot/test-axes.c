#include <math.h>

#include "plot/sb-number.h"
#include "plot/sb-ticks.h"

#define TERA ((SbCoord) 1000000000000)

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SbPlotAxis, sb_plot_axis_clear)

static void
assert_text (char *text, const char *expected)
{
  g_assert_cmpstr (text, ==, expected);
  g_free (text);
}

/* "title: label | label" */
static char *
rule (SbPlotAxis *axis, double low, double high, int count)
{
  g_autoptr (SbTicks) ticks = NULL;
  const char *separator = ": ";
  GString *out;

  sb_plot_axis_settle (axis, low, high, FALSE);
  ticks = sb_ticks_new (axis, count);
  out = g_string_new (ticks->title);
  for (guint i = 0; i < ticks->ticks->len; i++)
    if (g_array_index (ticks->ticks, SbTick, i).label != NULL)
      {
        g_string_append_printf (out, "%s%s", separator,
                                g_array_index (ticks->ticks, SbTick, i).label);
        separator = " | ";
      }
  return g_string_free (out, FALSE);
}

static void
test_numbers (void)
{
  assert_text (sb_number_format_coord (-1234567), "−1,234,567");
  assert_text (sb_number_format (1234.5678, 6), "1,234.57");
  assert_text (sb_number_format (3e-7, 3), "3×10⁻⁷");
  assert_text (sb_number_format (-1e12, 3), "−10¹²");
  assert_text (sb_number_format (-0.0, 3), "0");
  assert_text (sb_number_format_exact (0.1), "0.1");
  assert_text (sb_number_format_exact (0.1 + 0.2), "0.30000000000000004");
}

static void
test_linear (void)
{
  g_auto (SbPlotAxis) axis;

  sb_plot_axis_init (&axis, "F");
  assert_text (rule (&axis, -0.03, 0.62, 4), "F: 0 | 0.2 | 0.4 | 0.6");
  assert_text (rule (&axis, 0, 1.6e6, 4), "F: 0 | 0.5M | 1.0M | 1.5M");
  assert_text (rule (&axis, 2 - 1e-9, 2 + 3e-8, 3), "F, offset from 2: 0 | 10⁻⁸ | 2×10⁻⁸ | 3×10⁻⁸");
  axis.unit = SB_UNIT_COUNT;
  assert_text (rule (&axis, 0, 2, 9), "F: 0 | 1 | 2");
}

static void
test_logarithmic (void)
{
  g_auto (SbPlotAxis) axis;

  sb_plot_axis_init (&axis, "n");
  axis.scale = SB_SCALE_LOG;
  assert_text (rule (&axis, 1, 2000, 5), "n: 1 | 10 | 100 | 1,000");
  assert_text (rule (&axis, 1, 1e8, 4), "n: 10⁰ | 10² | 10⁴ | 10⁶ | 10⁸");
  assert_text (rule (&axis, 3, 40, 5), "n: 5 | 10 | 20");
  g_assert_true (isnan (sb_plot_axis_to_fraction (&axis, 0)));
  axis.scale = SB_SCALE_SYMLOG;
  axis.threshold = 0.001;
  assert_text (rule (&axis, 0, 2, 5), "n: 0 | 0.001 | 0.01 | 0.1 | 1");
}

static void
test_coordinates (void)
{
  g_auto (SbPlotAxis) axis;

  sb_plot_axis_init (&axis, "x");
  axis.unit = SB_UNIT_INTEGER;
  axis.origin = TERA * TERA + 3;
  assert_text (rule (&axis, 0, 4, 5),
               "x, offset from 1,000,000,000,000,000,000,000,000: 3 | 4 | 5 | 6 | 7");
  assert_text (sb_plot_axis_format (&axis, 1, TRUE), "1000000000000000000000004");
  axis.origin = -TERA;
  assert_text (sb_plot_axis_format (&axis, 0.25, TRUE), "-999999999999.750000");

  axis.unit = SB_UNIT_CHARACTER;
  axis.origin = 'a';
  assert_text (rule (&axis, 0, 2, 5), "x: ‘a’ | ‘b’ | ‘c’");
  assert_text (sb_plot_axis_format (&axis, '\n' - 'a', FALSE), "U+000A");

  axis.unit = SB_UNIT_ORDERED;
  axis.origin = sb_coord_from_ordered (2.5);
  assert_text (rule (&axis, -2, 2, 4), "x, ULPs from 2.5: −2 | −1 | 0 | 1 | 2");
  assert_text (rule (&axis, 0, (double) (sb_coord_from_ordered (4.2) - axis.origin), 4),
               "x: 2.5 | 3.0 | 3.5 | 4.0");
  axis.origin = 0;
  assert_text (
      rule (&axis, (double) sb_coord_from_ordered (-10), (double) sb_coord_from_ordered (10), 3),
      "x: −1 | 0 | 1");
}

static void
test_ranks (void)
{
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (double));
  g_auto (SbPlotAxis) axis;

  sb_plot_axis_init (&axis, "F");
  for (int d = 0; d < 40; d++)
    g_array_append_vals (values, &(double){ d * 0.001 }, 1);
  sb_plot_axis_fit_values (&axis, values);
  g_assert_cmpint (axis.scale, ==, SB_SCALE_LINEAR);

  /* A second approach level would flatten the slope within the first. */
  g_array_append_vals (values, (double[]){ 3, NAN, INFINITY }, 3);
  sb_plot_axis_fit_values (&axis, values);
  sb_plot_axis_settle (&axis, 0, 3, FALSE);
  g_assert_cmpstr (axis.title, ==, "F (ranked)");
  g_assert_cmpfloat_with_epsilon (sb_plot_axis_to_fraction (&axis, 0.02), 0.5, 0.05);
  g_assert_cmpfloat_with_epsilon (sb_plot_axis_from_fraction (&axis, 1), 3, 1e-9);
}

static void
test_ranks_show_no_false_zero (void)
{
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (double));
  g_autoptr (SbTicks) ticks = NULL;
  g_auto (SbPlotAxis) axis;

  sb_plot_axis_init (&axis, "F");
  g_array_append_vals (values, &(double){ 0.002 }, 1);
  for (int d = 0; d < 100; d++)
    g_array_append_vals (values, &(double){ 1 + d * 0.001 }, 1);
  sb_plot_axis_fit_values (&axis, values);
  sb_plot_axis_settle (&axis, 0.002, 1.099, TRUE);
  ticks = sb_ticks_new (&axis, 3);
  g_assert_cmpint (axis.scale, ==, SB_SCALE_RANK);
  g_assert_cmpstr (g_array_index (ticks->ticks, SbTick, 0).label, ==, "0.002");
}

static void
test_zoom (void)
{
  g_auto (SbPlotAxis) axis;
  double low, high;

  sb_plot_axis_init (&axis, "x");
  axis.unit = SB_UNIT_INTEGER;
  sb_plot_axis_settle (&axis, 0, 100, FALSE);
  sb_plot_axis_zoom (&axis, 0.5, 0.75);
  sb_plot_axis_zoom (&axis, 3, 4);
  sb_plot_axis_get_range (&axis, &low, &high);
  g_assert_cmpfloat (low, ==, 75);
  g_assert_cmpfloat (high, ==, 100);
  for (int i = 0; i < 100; i++)
    sb_plot_axis_zoom (&axis, 0.25, 0.75);
  sb_plot_axis_get_range (&axis, &low, &high);
  g_assert_cmpfloat (high - low, >=, 1);
  sb_plot_axis_zoom (&axis, -100, 100);
  g_assert_true (isnan (axis.zoom_low));
}

static double
draw_magnitude (GRand *random)
{
  return (g_rand_boolean (random) ? 1 : -1) * pow (10, g_rand_double_range (random, -12, 17));
}

/* Whatever the range, labels rise, differ, and are neither too few nor too many. */
static void
test_any_range (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (3);

  for (int round = 0; round < 4000; round++)
    {
      double low = draw_magnitude (random);
      double high = low + (round % 7 == 0 ? 0 : fabs (draw_magnitude (random)));
      g_autoptr (SbTicks) ticks = NULL;
      g_auto (SbPlotAxis) axis;
      const SbTick *last = NULL;
      int count = 0;

      sb_plot_axis_init (&axis, "x");
      axis.unit = round % 2 == 0 ? SB_UNIT_NUMBER : SB_UNIT_INTEGER;
      axis.origin = round % 4 == 1 ? sb_coord_from_double (draw_magnitude (random) * 1e9) : 0;
      sb_plot_axis_settle (&axis, low, high, TRUE);
      ticks = sb_ticks_new (&axis, 6);
      for (; count < (int) ticks->ticks->len; count++)
        {
          const SbTick *tick = &g_array_index (ticks->ticks, SbTick, count);

          if (last != NULL)
            {
              g_assert_cmpfloat (tick->fraction, >, last->fraction);
              g_assert_cmpstr (tick->label, !=, last->label);
            }
          last = tick;
        }
      g_assert_cmpint (count, >=, axis.unit == SB_UNIT_NUMBER ? 2 : 1);
      g_assert_cmpint (count, <=, 9);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/axes/numbers", test_numbers);
  g_test_add_func ("/axes/linear", test_linear);
  g_test_add_func ("/axes/logarithmic", test_logarithmic);
  g_test_add_func ("/axes/coordinates", test_coordinates);
  g_test_add_func ("/axes/ranks", test_ranks);
  g_test_add_func ("/axes/ranks-show-no-false-zero", test_ranks_show_no_false_zero);
  g_test_add_func ("/axes/zoom", test_zoom);
  g_test_add_func ("/axes/any-range", test_any_range);
  return g_test_run ();
}

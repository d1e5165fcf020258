/* The expected values are those of SciPy 1.10's mannwhitneyu and of NumPy. */
#include <math.h>

#include "report/sb-statistics.h"

#define VALUES(...) \
  (const double[]){ __VA_ARGS__ }, sizeof ((const double[]){ __VA_ARGS__ }) / sizeof (double)

static void
assert_comparison (const double *a, gsize n_a, const double *b, gsize n_b, double u, double p)
{
  SbComparison forward = sb_mann_whitney (a, n_a, b, n_b);
  SbComparison backward = sb_mann_whitney (b, n_b, a, n_a);

  g_assert_cmpfloat (forward.u, ==, u);
  g_assert_cmpfloat_with_epsilon (forward.p, p, 1e-12);
  g_assert_cmpfloat_with_epsilon (forward.a12, u / (double) (n_a * n_b), 1e-12);
  g_assert_cmpfloat_with_epsilon (backward.p, p, 1e-12);
  g_assert_cmpfloat_with_epsilon (backward.a12, 1 - forward.a12, 1e-12);
}

static void
test_exact (void)
{
  assert_comparison (VALUES (1, 2, 3, 4, 5), VALUES (6, 7, 8, 9, 10), 0, 0.007936507936507936);
  assert_comparison (VALUES (19, 22, 16, 29, 24), VALUES (20, 11, 17, 12), 17, 0.1111111111111111);
  assert_comparison (VALUES (3, 5, 9), VALUES (1, 2, 4, 6, 7, 8, 10, 11, 12, 13, 14, 15), 11,
                     0.36483516483516487);
  assert_comparison (VALUES (1), VALUES (2), 0, 1);
}

static void
test_approximate (void)
{
  assert_comparison (VALUES (1, 4, 6, 9, 11, 13, 15, 20, 22),
                     VALUES (2, 3, 5, 7, 8, 10, 12, 14, 16, 17), 51, 0.6533789106936937);
}

static void
test_ties (void)
{
  assert_comparison (VALUES (1, 2, 2, 3, 3, 3, 4, 9), VALUES (2, 3, 4, 4, 5, 6, 7, 7, 8), 17.5,
                     0.07967503158948248);
  assert_comparison (VALUES (95.5, 96, 96, 96, 97.5, 95.5, 96, 98, 96, 97),
                     VALUES (94, 94, 94, 95.5, 94, 94, 96, 94, 94, 94), 94.5,
                     0.0004804062211148269);
  assert_comparison (VALUES (1, 2, 3), VALUES (1, 2, 3), 4.5, 1);
  assert_comparison (VALUES (100, 100), VALUES (100, 100, 100), 3, 1);
}

static void
test_holm (void)
{
  double p[] = { 0.01, 0.04, 0.03, 0.005, 0.6, 0.7 };
  const double adjusted[] = { 0.05, 0.12, 0.12, 0.03, 1, 1 };

  sb_holm_adjust (p, G_N_ELEMENTS (p));
  for (gsize i = 0; i < G_N_ELEMENTS (p); i++)
    g_assert_cmpfloat_with_epsilon (p[i], adjusted[i], 1e-12);
}

static void
test_magnitude (void)
{
  g_assert_cmpstr (sb_effect_magnitude (0.55), ==, "negligible");
  g_assert_cmpstr (sb_effect_magnitude (0.56), ==, "small");
  g_assert_cmpstr (sb_effect_magnitude (0.44), ==, "small");
  g_assert_cmpstr (sb_effect_magnitude (0.36), ==, "medium");
  g_assert_cmpstr (sb_effect_magnitude (0.71), ==, "large");
}

static void
test_summary (void)
{
  SbSummary summary = sb_summarize (VALUES (9, 2, 4, NAN, 4, 4, 5, 5, 7));

  g_assert_cmpuint (summary.count, ==, 8);
  g_assert_cmpfloat (summary.mean, ==, 5);
  g_assert_cmpfloat_with_epsilon (summary.deviation, 2.138089935299395, 1e-12);
  g_assert_cmpfloat_with_epsilon (summary.variation, 0.427617987059879, 1e-12);
  g_assert_cmpfloat (summary.minimum, ==, 2);
  g_assert_cmpfloat (summary.lower_quartile, ==, 4);
  g_assert_cmpfloat (summary.median, ==, 4.5);
  g_assert_cmpfloat (summary.upper_quartile, ==, 5.5);
  g_assert_cmpfloat (summary.maximum, ==, 9);
}

static void
test_degenerate_summaries (void)
{
  g_assert_true (isnan (sb_summarize (NULL, 0).mean));
  g_assert_true (isnan (sb_summarize (VALUES (3)).deviation));
  g_assert_cmpfloat (sb_summarize (VALUES (3)).median, ==, 3);
  g_assert_true (isnan (sb_summarize (VALUES (0, 0)).variation));
  g_assert_cmpfloat (sb_summarize (VALUES (0.1, 0.1, 0.1)).deviation, ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/statistics/mann-whitney/exact", test_exact);
  g_test_add_func ("/statistics/mann-whitney/approximate", test_approximate);
  g_test_add_func ("/statistics/mann-whitney/ties", test_ties);
  g_test_add_func ("/statistics/holm", test_holm);
  g_test_add_func ("/statistics/magnitude", test_magnitude);
  g_test_add_func ("/statistics/summary", test_summary);
  g_test_add_func ("/statistics/summary/degenerate", test_degenerate_summaries);
  return g_test_run ();
}

#include "report/sb-statistics.h"

#include <math.h>
#include <stdlib.h>

#define EXACT_LIMIT 8

static int
compare_doubles (gconstpointer a, gconstpointer b)
{
  double x = *(const double *) a, y = *(const double *) b;

  return (x > y) - (x < y);
}

static double
quantile (const double *sorted, gsize count, double share)
{
  double position = share * (double) (count - 1);
  gsize below = (gsize) position;

  if (below + 1 == count)
    return sorted[below];
  return sorted[below] + (position - (double) below) * (sorted[below + 1] - sorted[below]);
}

SbSummary
sb_summarize (const double *values, gsize count)
{
  SbSummary summary = { 0, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN };
  g_autofree double *sorted = g_new (double, count);
  double excess = 0, squares = 0;
  gsize n = 0;

  for (gsize i = 0; i < count; i++)
    if (!isnan (values[i]))
      sorted[n++] = values[i];
  if (n == 0)
    return summary;
  qsort (sorted, n, sizeof *sorted, compare_doubles);

  /* Summing from the minimum gives equal values a deviation of exactly 0. */
  for (gsize i = 0; i < n; i++)
    excess += sorted[i] - sorted[0];
  summary.count = n;
  summary.mean = sorted[0] + excess / (double) n;
  for (gsize i = 0; i < n; i++)
    squares += (sorted[i] - summary.mean) * (sorted[i] - summary.mean);
  if (n > 1)
    summary.deviation = sqrt (squares / (double) (n - 1));
  if (summary.mean != 0)
    summary.variation = summary.deviation / fabs (summary.mean);

  summary.minimum = sorted[0];
  summary.lower_quartile = quantile (sorted, n, 0.25);
  summary.median = quantile (sorted, n, 0.5);
  summary.upper_quartile = quantile (sorted, n, 0.75);
  summary.maximum = sorted[n - 1];
  return summary;
}

/* P(U <= @u) without ties. The numbers of arrangements with each U are the coefficients of the
 * Gaussian binomial: the product, for i up to @small, of (1 - q^(large + i)) / (1 - q^i). */
static double
exact_lower_tail (gsize u, gsize small, gsize large)
{
  g_autofree double *ways = g_new0 (double, u + 1);
  double all = 1, tail = 0;

  ways[0] = 1;
  for (gsize i = 1; i <= small; i++)
    {
      for (gsize k = u; k >= large + i; k--)
        ways[k] -= ways[k - large - i];
      for (gsize k = i; k <= u; k++)
        ways[k] += ways[k - i];
      all = all * (double) (large + i) / (double) i;
    }
  for (gsize k = 0; k <= u; k++)
    tail += ways[k];
  return tail / all;
}

SbComparison
sb_mann_whitney (const double *a, gsize n_a, const double *b, gsize n_b)
{
  g_autofree double *x = g_memdup2 (a, n_a * sizeof *a);
  g_autofree double *y = g_memdup2 (b, n_b * sizeof *b);
  double pairs = (double) n_a * (double) n_b, n = (double) (n_a + n_b);
  double u = 0, ties = 0, p;

  qsort (x, n_a, sizeof *x, compare_doubles);
  qsort (y, n_b, sizeof *y, compare_doubles);
  for (gsize i = 0, j = 0; i < n_a || j < n_b;)
    {
      double value = j == n_b || (i < n_a && x[i] < y[j]) ? x[i] : y[j];
      double smaller = (double) j, in_a = 0, in_b = 0;

      for (; i < n_a && !(x[i] > value); i++)
        in_a++;
      for (; j < n_b && !(y[j] > value); j++)
        in_b++;
      u += in_a * (smaller + in_b / 2);
      ties += pow (in_a + in_b, 3) - (in_a + in_b);
    }

  if (ties == 0 && MIN (n_a, n_b) <= EXACT_LIMIT)
    p = 2 * exact_lower_tail ((gsize) MIN (u, pairs - u), MIN (n_a, n_b), MAX (n_a, n_b));
  else
    {
      double variance = pairs / 12 * (n + 1 - ties / (n * (n - 1)));

      p = variance > 0 ? erfc ((fabs (u - pairs / 2) - 0.5) / sqrt (2 * variance)) : 1;
    }
  return (SbComparison){ .u = u, .p = MIN (p, 1), .a12 = u / pairs };
}

static int
compare_pointed_doubles (gconstpointer a, gconstpointer b)
{
  return compare_doubles (*(double *const *) a, *(double *const *) b);
}

void
sb_holm_adjust (double *p, gsize count)
{
  g_autoptr (GPtrArray) rising = g_ptr_array_new ();
  double highest = 0;

  for (gsize i = 0; i < count; i++)
    g_ptr_array_add (rising, &p[i]);
  g_ptr_array_sort (rising, compare_pointed_doubles);
  for (gsize rank = 0; rank < count; rank++)
    {
      double *value = rising->pdata[rank];

      highest = fmax (highest, fmin (*value * (double) (count - rank), 1));
      *value = highest;
    }
}

const char *
sb_effect_magnitude (double a12)
{
  /* The margin keeps 0.44 and 0.56 on the same side, whichever way they were rounded. */
  double size = fabs (a12 - 0.5) + 1e-12;

  return size < 0.06 ? "negligible" : size < 0.14 ? "small" : size < 0.21 ? "medium" : "large";
}

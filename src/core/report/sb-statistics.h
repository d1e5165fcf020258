/* The statistics that comparisons of randomized algorithms customarily report. */
#pragma once

#include <glib.h>

/* Whatever is undefined is NAN: all of it without values, the deviation of a single value, and the
 * coefficient of variation around a mean of 0. */
typedef struct
{
  gsize count;
  double mean;
  double deviation; /* of a sample: divided by count - 1 */
  double variation; /* deviation over mean */
  double minimum;
  double lower_quartile; /* the quartiles interpolate linearly, as NumPy's and R's do */
  double median;
  double upper_quartile;
  double maximum;
} SbSummary;

/* Values that are NAN are left out. */
SbSummary sb_summarize (const double *values, gsize count);

typedef struct
{
  double u;   /* the pairs in which the first sample's value is the larger, ties counting half */
  double p;   /* two-sided */
  double a12; /* Vargha and Delaney's effect size: U over the number of pairs */
} SbComparison;

/* The Mann-Whitney U test of two samples, neither empty. As in SciPy, p is exact if there are no
 * ties and a sample has at most eight values, and otherwise comes from the normal approximation,
 * corrected for ties and for continuity. */
SbComparison sb_mann_whitney (const double *a, gsize n_a, const double *b, gsize n_b);

/* Replaces a family of p-values with Holm's adjusted ones, in the same order. */
void sb_holm_adjust (double *p, gsize count);

/* "negligible", "small", "medium" or "large", by Vargha and Delaney's thresholds. */
const char *sb_effect_magnitude (double a12);

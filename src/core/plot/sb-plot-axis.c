#include "plot/sb-plot-axis.h"

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-record.h"
#include "plot/sb-number.h"

#define MAX_KNOTS 17

/* Values are kept so far inside the doubles that sums and margins cannot overflow. */
#define LARGEST 1e300

void
sb_plot_axis_init (SbPlotAxis *self, const char *label)
{
  *self = (SbPlotAxis){
    .label = g_strdup (label),
    .low = NAN,
    .high = NAN,
    .margin = 0.04,
    .ceiling = INFINITY,
    .threshold = 1,
    .categories = g_ptr_array_new_with_free_func (g_free),
    .knots = g_array_new (FALSE, FALSE, sizeof (double)),
    .full_high = 1,
    .zoom_low = NAN,
    .zoom_high = NAN,
  };
}

void
sb_plot_axis_clear (SbPlotAxis *self)
{
  g_free (self->label);
  g_free (self->title);
  g_ptr_array_unref (self->categories);
  g_array_unref (self->knots);
}

void
sb_plot_axis_set_label (SbPlotAxis *self, const char *label)
{
  sb_set_text (&self->label, label);
}

int
sb_plot_axis_add_category (SbPlotAxis *self, const char *name)
{
  self->scale = SB_SCALE_CATEGORY;
  g_ptr_array_add (self->categories, g_strdup (name));
  return (int) self->categories->len - 1;
}

static GArray *
list_distinct (const GArray *values)
{
  GArray *sorted = g_array_sized_new (FALSE, FALSE, sizeof (double), values->len);
  double *v;
  guint n = 0;

  for (guint i = 0; i < values->len; i++)
    if (fabs (g_array_index (values, double, i)) <= LARGEST)
      g_array_append_val (sorted, g_array_index (values, double, i));
  g_array_sort (sorted, sb_number_compare);
  v = &g_array_index (sorted, double, 0);
  for (guint i = 0; i < sorted->len; i++)
    if (n == 0 || v[i] - v[n - 1] > 1e-6 * fabs (v[i]))
      v[n++] = v[i];
  return g_array_set_size (sorted, n);
}

/* Whether the values fall into enough different parts of their range, and do not owe most of it to
 * a few outliers. */
static gboolean
is_spread (const double *v, guint n)
{
  const guint parts = 24;
  guint used = 0;
  int last = -1;

  for (guint i = 0; i < n; i++)
    {
      int part = (int) ((v[i] - v[0]) / (v[n - 1] - v[0]) * (parts - 0.5));

      used += part != last;
      last = part;
    }
  return used >= 0.3 * MIN (n, parts) && v[n - 1 - n / 24] - v[n / 24] >= 0.3 * (v[n - 1] - v[0]);
}

void
sb_plot_axis_fit_values (SbPlotAxis *self, const GArray *values)
{
  g_autoptr (GArray) distinct = list_distinct (values);
  guint n_knots = MIN (distinct->len, MAX_KNOTS);

  if (distinct->len < 3 || is_spread (&g_array_index (distinct, double, 0), distinct->len))
    return;
  self->scale = SB_SCALE_RANK;
  g_array_set_size (self->knots, 0);
  for (guint64 i = 0; i < n_knots; i++)
    g_array_append_val (self->knots,
                        g_array_index (distinct, double, i *(distinct->len - 1) / (n_knots - 1)));
  g_free (self->title);
  /* Translators: an axis on which values are spaced by their order, not by their size. */
  self->title = g_strdup_printf (_ ("%s (ranked)"), self->label != NULL ? self->label : "");
}

/* From a value to a number on which the axis is linear. */
static double
forward (const SbPlotAxis *self, double value)
{
  const double *knots = (const double *) self->knots->data;
  guint i = 0;

  switch (self->scale)
    {
    case SB_SCALE_LOG:
      return value > 0 ? log10 (value) : NAN;
    case SB_SCALE_SYMLOG:
      if (fabs (value) <= self->threshold)
        return value / self->threshold;
      return copysign (1 + log10 (fabs (value)) - log10 (self->threshold), value);
    case SB_SCALE_RANK:
      while (i + 2 < self->knots->len && value > knots[i + 1])
        i++;
      return i + (value - knots[i]) / (knots[i + 1] - knots[i]);
    default:
      return value;
    }
}

static double
backward (const SbPlotAxis *self, double t)
{
  const double *knots = (const double *) self->knots->data;
  guint i;

  switch (self->scale)
    {
    case SB_SCALE_LOG:
      return pow (10, CLAMP (t, -305, 305));
    case SB_SCALE_SYMLOG:
      if (fabs (t) <= 1)
        return t * self->threshold;
      return copysign (pow (10, fmin (fabs (t) - 1 + log10 (self->threshold), 305)), t);
    case SB_SCALE_RANK:
      i = (guint) fmin (fmax (t, 0), self->knots->len - 2);
      return knots[i] + (t - i) * (knots[i + 1] - knots[i]);
    default:
      return t;
    }
}

void
sb_plot_axis_get_range (const SbPlotAxis *self, double *low, double *high)
{
  gboolean zoomed = !isnan (self->zoom_low);

  *low = zoomed ? self->zoom_low : self->full_low;
  *high = zoomed ? self->zoom_high : self->full_high;
}

static void
get_linear_range (const SbPlotAxis *self, double *low, double *high)
{
  sb_plot_axis_get_range (self, low, high);
  *low = forward (self, *low);
  *high = forward (self, *high);
}

double
sb_plot_axis_to_fraction (const SbPlotAxis *self, double value)
{
  double low, high;

  if (!isfinite (value))
    return NAN;
  get_linear_range (self, &low, &high);
  return (forward (self, value) - low) / (high - low);
}

double
sb_plot_axis_from_fraction (const SbPlotAxis *self, double fraction)
{
  double low, high;

  get_linear_range (self, &low, &high);
  return backward (self, low + fraction * (high - low));
}

/* The least range, around @low and @high, in which ticks can still be told apart. */
static double
least_span (const SbPlotAxis *self, double low, double high)
{
  gboolean whole = self->scale == SB_SCALE_CATEGORY
                   || (self->scale == SB_SCALE_LINEAR && self->unit != SB_UNIT_NUMBER);
  double precision = fmax (fabs (low), fabs (high)) * 1e-13;

  return fmax (precision, whole ? 1 : self->scale == SB_SCALE_LINEAR ? 1e-290 : 1e-3);
}

void
sb_plot_axis_settle (SbPlotAxis *self, double least, double most, gboolean pad)
{
  double low, high, margin;

  if (self->scale == SB_SCALE_CATEGORY)
    {
      self->full_low = -0.5;
      self->full_high = MAX (self->categories->len, 1) - 0.5;
      return;
    }
  low = forward (self, CLAMP (isnan (self->low) ? least : self->low, -LARGEST, LARGEST));
  high = forward (self, CLAMP (isnan (self->high) ? most : self->high, -LARGEST, LARGEST));
  if (isnan (low))
    low = isnan (high) ? 0 : high - 1;
  if (isnan (high) || high < low)
    high = low + 1;
  margin = pad ? self->margin * (high - low) : 0;
  if (high - low < least_span (self, low, high))
    {
      gboolean relative = self->scale == SB_SCALE_LINEAR && self->unit == SB_UNIT_NUMBER;

      margin = relative && low != 0 ? fabs (low) / 10 : fmax (1, fabs (low) * 1e-12);
      high += isnan (self->high) ? 0 : margin;
      /* A fitness or a count that is 0 throughout has nothing below it. */
      if (relative && low == 0)
        {
          high = 1;
          margin = pad ? self->margin : 0;
        }
      else if (relative && high + margin > self->ceiling)
        {
          low -= margin;
          high = self->ceiling;
          margin = pad ? self->margin * (high - low) : 0;
        }
    }
  self->full_low = backward (self, low - (isnan (self->low) ? margin : 0));
  self->full_high = backward (self, high + (isnan (self->high) ? margin : 0));
}

void
sb_plot_axis_zoom (SbPlotAxis *self, double from, double to)
{
  double first = forward (self, self->full_low);
  double last = forward (self, self->full_high);
  double low, high, span;

  get_linear_range (self, &low, &high);
  span = (to - from) * (high - low);
  if (span >= (last - first) * (1 - 1e-9))
    {
      self->zoom_low = self->zoom_high = NAN;
      return;
    }
  if (!(span >= least_span (self, low, high)))
    return;
  low = CLAMP (low + from * (high - low), first, last - span);
  self->zoom_low = backward (self, low);
  self->zoom_high = backward (self, low + span);
}

static char *
format_character (SbCoord code)
{
  char utf8[8] = { 0 };

  if (code < 0 || code > 0x10ffff)
    return sb_number_format_coord (code);
  if (code > 0x24f || (code != ' ' && !g_unichar_isgraph ((gunichar) code)))
    return g_strdup_printf ("U+%04X", (guint) code);
  g_unichar_to_utf8 ((gunichar) code, utf8);
  return g_strdup_printf ("‘%s’", utf8);
}

char *
sb_plot_axis_format (const SbPlotAxis *self, double value, gboolean for_file)
{
  SbCoord x = self->origin + sb_coord_from_double (value);
  char buffer[SB_COORD_TEXT_SIZE];
  double part = value - floor (value);

  if (isnan (value))
    return g_strdup ("");
  if (self->scale == SB_SCALE_CATEGORY)
    return g_strdup (x >= 0 && x < self->categories->len ? self->categories->pdata[(int) x] : "");
  if (self->unit == SB_UNIT_ORDERED)
    return sb_number_format_exact (sb_coord_to_ordered (x));
  if (self->unit == SB_UNIT_CHARACTER && !for_file)
    return format_character (x);
  if (self->unit != SB_UNIT_NUMBER && part == 0)
    return for_file ? g_strdup (sb_coord_format (x, buffer)) : sb_number_format_coord (x);
  if (self->origin != 0)
    {
      /* Inside a compressed basin: more digits than one double holds. */
      const SbCoord micro = 1000000;
      SbCoord whole = self->origin + sb_coord_from_double (floor (value));
      int millionths = (int) fmin (round (part * micro), micro - 1);
      gboolean negative = whole < 0;

      if (negative && millionths > 0)
        {
          whole++;
          millionths = (int) micro - millionths;
        }
      return g_strdup_printf ("%s%s.%06d", negative ? "-" : "",
                              sb_coord_format (negative ? -whole : whole, buffer), millionths);
    }
  return for_file ? sb_number_format_exact (value) : sb_number_format (value, 7);
}

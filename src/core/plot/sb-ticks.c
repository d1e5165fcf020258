#include "plot/sb-ticks.h"

#include <glib/gi18n.h>
#include <math.h>

#include "plot/sb-number.h"

typedef struct
{
  SbTicks *out;
  const SbPlotAxis *axis;
  double low;
  double high;
  int count;
} Ruler;

static void
clear_tick (gpointer tick)
{
  g_free (((SbTick *) tick)->label);
}

/* Takes @label. */
static void
add (Ruler *self, double value, char *label)
{
  SbTick tick = { sb_plot_axis_to_fraction (self->axis, value), label };

  if (tick.fraction >= -1e-9 && tick.fraction <= 1 + 1e-9)
    g_array_append_val (self->out->ticks, tick);
  else
    g_free (label);
}

/* Takes @offset. */
static void
name_offset (Ruler *self, const char *format, char *offset)
{
  g_autofree char *title = self->out->title;

  self->out->title = g_strdup_printf (format, title != NULL ? title : "", offset);
  g_free (offset);
}

/* 1, 2 or 5 times a power of ten. */
static double
round_step (double span, int count)
{
  double rough = span / count;
  double power = pow (10, floor (log10 (rough)));

  return power
         * (rough <= 1.1 * power   ? 1
            : rough <= 2.4 * power ? 2
            : rough <= 6 * power   ? 5
                                   : 10);
}

static void
rule_numbers (Ruler *self)
{
  double span = self->high - self->low;
  double step = round_step (span, self->count);
  double offset = 0;
  double largest;

  if (self->axis->unit == SB_UNIT_COUNT)
    step = fmax (step, 1);
  if (fabs (self->low) > 1e6 * step)
    {
      double power = pow (10, ceil (log10 (span)));

      offset = floor (self->high / power) * power;
      name_offset (self, _ ("%s, offset from %s"), sb_number_format (offset, 15));
    }
  largest = fmax (fabs (self->low - offset), fabs (self->high - offset));
  for (int i = 0; i <= 2 * self->count + 2; i++)
    {
      double x = (floor ((self->low - offset) / step) + i) * step;

      add (self, offset + x, sb_number_format_tick (x, step, largest));
    }
}

static SbCoord
round_down (SbCoord x, SbCoord step)
{
  return x - ((x % step) + step) % step;
}

/* The step of round_step() as an exact integer. */
static SbCoord
whole_step (double step)
{
  SbCoord power = 1;

  while ((double) power * 9.5 < step && power < SB_COORD_MAX / 100)
    power *= 10;
  return power * (SbCoord) fmin (fmax (round (step / (double) power), 1), 100);
}

/* Ticks at round distances from the coordinate @zero. */
static void
rule_from (Ruler *self, SbCoord zero)
{
  SbCoord shift = self->axis->origin - zero;
  SbCoord step = whole_step (round_step (self->high - self->low, self->count));
  SbCoord low = shift + sb_coord_from_double (floor (self->low));
  SbCoord high = shift + sb_coord_from_double (ceil (self->high));
  double largest = fmax (fabs ((double) low), fabs ((double) high));

  for (SbCoord x = round_down (low, step); x <= high; x += step)
    add (self, (double) (x - shift),
         self->axis->unit == SB_UNIT_CHARACTER && zero == 0
             ? sb_plot_axis_format (self->axis, (double) (x - shift), FALSE)
             : sb_number_format_tick ((double) x, (double) step, largest));
}

static void
rule_integers (Ruler *self)
{
  double span = self->high - self->low;
  SbCoord high = self->axis->origin + sb_coord_from_double (self->high);
  SbCoord zero = 0;

  if (self->axis->unit != SB_UNIT_CHARACTER && fabs ((double) high) >= fmax (1e5, 50 * span))
    {
      zero = round_down (high, whole_step (pow (10, ceil (log10 (span)))));
      name_offset (self, _ ("%s, offset from %s"), sb_number_format_coord (zero));
    }
  rule_from (self, zero);
}

static double
float_at (const SbPlotAxis *axis, double value)
{
  return sb_coord_to_ordered (axis->origin + sb_coord_from_double (value));
}

static double
place_of_float (const SbPlotAxis *axis, double x)
{
  return (double) (sb_coord_from_ordered (x) - axis->origin);
}

/* Ever nearer to @exact: 0, powers of ten with ever less round exponents, then more digits. */
static double
approach (double exact, int digits)
{
  static const int strides[] = { 1000, 100, 10, 1 };
  int stride = strides[CLAMP (digits + 3, 0, 3)];

  if (digits > 0)
    return sb_number_round (exact, digits);
  if (digits < -3 || exact == 0)
    return 0;
  return copysign (pow (10, stride * round (log10 (fabs (exact)) / stride)), exact);
}

/* For a scale that bends: near each of @count even places, the number with the fewest digits. */
static void
rule_unevenly (Ruler *self, int count, double from, double to)
{
  const SbPlotAxis *axis = self->axis;
  gboolean ordered = axis->unit == SB_UNIT_ORDERED;
  double tolerance = 0.3 / count;
  int most_digits = count < 9 ? 7 : 15;
  double last = NAN;

  for (int i = 0; i < count; i++)
    {
      double wanted = from + (to - from) * i / (count - 1);
      double value = sb_plot_axis_from_fraction (axis, wanted);
      double exact = ordered ? float_at (axis, value) : value;

      for (int digits = -4; digits <= most_digits && isfinite (exact); digits++)
        {
          double x = approach (exact, digits);
          double place = ordered ? place_of_float (axis, x) : x;
          double fraction = sb_plot_axis_to_fraction (axis, place);

          /* The lowest fitness matters most: it must pass neither for 0 nor for the next rank. */
          if (!ordered && i == 0
              && (x < g_array_index (axis->knots, double, 0) || fraction - wanted > 0.02))
            continue;
          if (fabs (fraction - wanted) <= tolerance && fraction > -1e-9 && fraction < 1 + 1e-9)
            {
              if (x != last)
                add (self, place, sb_number_format (x, MAX (digits, 1)));
              last = x;
              break;
            }
        }
    }
}

static void
rule_ranks (Ruler *self)
{
  const GArray *knots = self->axis->knots;
  double from = sb_plot_axis_to_fraction (self->axis, g_array_index (knots, double, 0));
  double to = sb_plot_axis_to_fraction (self->axis, g_array_index (knots, double, knots->len - 1));

  rule_unevenly (self, self->count, fmax (from, 0), fmin (to, 1));
}

static void
rule_floats (Ruler *self)
{
  double low = float_at (self->axis, self->low);
  double high = float_at (self->axis, self->high);

  if (self->high - self->low < 1e11 && isfinite (low))
    {
      double middle = float_at (self->axis, (self->low + self->high) / 2);
      double zero = low <= 0 && high >= 0 ? 0 : middle;

      for (int digits = 1; digits < 17 && zero != 0; digits++)
        if ((zero = sb_number_round (middle, digits)) >= low && zero <= high)
          break;
      name_offset (self, _ ("%s, ULPs from %s"), sb_number_format_exact (zero));
      rule_from (self, sb_coord_from_ordered (zero));
    }
  else if (high / low > 0.25 && high / low < 4)
    {
      double step = round_step (high - low, self->count);

      for (int i = 0; i <= 2 * self->count + 2; i++)
        {
          double x = (floor (low / step) + i) * step;

          add (self, place_of_float (self->axis, x),
               sb_number_format_tick (x, step, fmax (fabs (low), fabs (high))));
        }
    }
  else
    rule_unevenly (self, self->count | 1, 0.02, 0.98);
}

static char *
format_decade (int multiple, int exponent, gboolean raised)
{
  double x = multiple * pow (10, exponent);

  if (raised && multiple == 1)
    return sb_number_format_power (exponent);
  return sb_number_format (x, 1);
}

/* Powers of ten from @low upwards. */
static void
rule_decades (Ruler *self, double low)
{
  int first = (int) floor (log10 (low) + 1e-9);
  int last = (int) floor (log10 (self->high) + 1e-9);
  double decades = log10 (self->high) - log10 (low);
  int stride = (int) fmax (ceil (decades / self->count), 1);
  gboolean raised = last > 4 || first < -4;
  gboolean halves = decades * 3 <= self->count || decades < 1.5;

  for (int exponent = first; exponent <= last; exponent++)
    for (int multiple = 1; multiple < (stride == 1 ? 10 : 2); multiple++)
      {
        double x = multiple * pow (10, exponent);
        gboolean named =
            multiple == 1 ? exponent % stride == 0 : halves && (multiple == 2 || multiple == 5);

        if (x < low * (1 - 1e-9) || (x < 1 && self->axis->unit == SB_UNIT_COUNT))
          continue;
        if (named || stride <= 5)
          add (self, x, named ? format_decade (multiple, exponent, raised && !halves) : NULL);
      }
}

static void
rule_categories (Ruler *self)
{
  int first = (int) fmax (ceil (self->low), 0);
  int last = (int) fmin (floor (self->high), (double) self->axis->categories->len - 1);
  int stride = (last - first) / self->count + 1;

  for (int i = first; i <= last; i += stride)
    add (self, i, g_strdup (self->axis->categories->pdata[i]));
}

SbTicks *
sb_ticks_new (const SbPlotAxis *axis, int count)
{
  SbTicks *self = g_new0 (SbTicks, 1);
  Ruler ruler = { self, axis, .count = MAX (count, 2) };

  self->title = g_strdup (axis->title != NULL ? axis->title : axis->label);
  self->ticks = g_array_new (FALSE, FALSE, sizeof (SbTick));
  g_array_set_clear_func (self->ticks, clear_tick);
  sb_plot_axis_get_range (axis, &ruler.low, &ruler.high);

  if (axis->scale == SB_SCALE_CATEGORY)
    rule_categories (&ruler);
  else if (axis->scale == SB_SCALE_RANK)
    rule_ranks (&ruler);
  else if (axis->scale == SB_SCALE_LOG && ruler.high > 5 * ruler.low)
    rule_decades (&ruler, ruler.low);
  else if (axis->scale == SB_SCALE_SYMLOG && ruler.high > 5 * fmax (ruler.low, axis->threshold))
    {
      add (&ruler, 0, g_strdup ("0"));
      rule_decades (&ruler, fmax (ruler.low, axis->threshold));
    }
  else if (axis->unit == SB_UNIT_ORDERED)
    rule_floats (&ruler);
  else if (axis->unit == SB_UNIT_INTEGER || axis->unit == SB_UNIT_CHARACTER)
    rule_integers (&ruler);
  else
    rule_numbers (&ruler);
  return self;
}

void
sb_ticks_free (SbTicks *self)
{
  g_array_unref (self->ticks);
  g_free (self->title);
  g_free (self);
}

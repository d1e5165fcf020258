#include "widgets/sb-number-row.h"

#include <glib/gi18n.h>
#include <math.h>

/* A limit beyond this is not worth spelling out. */
#define PLAIN_LIMIT 1e15

struct _SbNumberRow
{
  SbFieldRow parent_instance;
  SbNumberRange range;
  double value;
};

static guint value_changed_signal;

G_DEFINE_FINAL_TYPE (SbNumberRow, sb_number_row, SB_TYPE_FIELD_ROW)

static char *
dup_demand (const SbNumberRange *range)
{
  if (range->low < -PLAIN_LIMIT)
    return g_strdup (range->whole ? _ ("Enter a whole number") : _ ("Enter a number"));
  if (range->high > PLAIN_LIMIT)
    return g_strdup_printf (range->whole ? _ ("Enter a whole number of at least %'.15g")
                                         : _ ("Enter a number of at least %'.15g"),
                            range->low);
  return g_strdup_printf (range->whole ? _ ("Enter a whole number from %'.15g to %'.15g")
                                       : _ ("Enter a number from %'.15g to %'.15g"),
                          range->low, range->high);
}

static void
on_edited (SbNumberRow *self)
{
  g_autofree char *text = sb_field_row_dup_text (SB_FIELD_ROW (self));
  g_autofree char *demand = NULL;
  char *end;
  double value = g_strtod (text, &end);

  if (*text == '\0' && self->range.optional)
    value = self->range.absent;
  else if (end == text || *end != '\0' || !(value >= self->range.low && value <= self->range.high)
           || (self->range.whole && value != floor (value)))
    demand = dup_demand (&self->range);

  sb_field_row_set_problem (SB_FIELD_ROW (self), demand);
  if (demand == NULL)
    {
      self->value = value;
      g_signal_emit (self, value_changed_signal, 0);
    }
}

void
sb_number_row_set_range (SbNumberRow *self, SbNumberRange range)
{
  self->range = range;
}

double
sb_number_row_get_value (SbNumberRow *self)
{
  return self->value;
}

void
sb_number_row_set_value (SbNumberRow *self, double value)
{
  g_autofree char *text = NULL;

  if (!isnan (value) && !(self->range.optional && value == self->range.absent))
    text = g_strdup_printf (self->range.whole ? "%.0f" : "%.15g", value);
  self->value = value;
  sb_field_row_set_text (SB_FIELD_ROW (self), text);
}

static void
sb_number_row_class_init (SbNumberRowClass *klass)
{
  value_changed_signal = g_signal_new ("value-changed", SB_TYPE_NUMBER_ROW, G_SIGNAL_RUN_LAST, 0,
                                       NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
sb_number_row_init (SbNumberRow *self)
{
  g_signal_connect (self, "edited", G_CALLBACK (on_edited), NULL);
}

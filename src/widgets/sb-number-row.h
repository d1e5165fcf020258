/* A field that takes a number in a range, and says so when it has none.
 *
 * Signals:
 *   value-changed ()  the user entered an acceptable number */
#pragma once

#include "widgets/sb-field-row.h"

#define SB_TYPE_NUMBER_ROW (sb_number_row_get_type ())
G_DECLARE_FINAL_TYPE (SbNumberRow, sb_number_row, SB, NUMBER_ROW, SbFieldRow)

typedef struct
{
  double low;
  double high;
  gboolean whole;
  gboolean optional; /* the entry may be empty… */
  double absent;     /* …which stands for this value */
} SbNumberRange;

void sb_number_row_set_range (SbNumberRow *self, SbNumberRange range);

/* The last value that was acceptable. */
double sb_number_row_get_value (SbNumberRow *self);
void sb_number_row_set_value (SbNumberRow *self, double value);

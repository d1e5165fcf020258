/* An axis: how values become positions, which ticks it has, and how a value reads. */
#pragma once

#include "model/sb-coord.h"

typedef enum
{
  SB_SCALE_LINEAR,
  SB_SCALE_LOG,      /* values of 0 or less are not drawn */
  SB_SCALE_SYMLOG,   /* logarithmic, with room for 0: linear within ±@threshold */
  SB_SCALE_CATEGORY, /* value i is @categories[i]; a vertical one runs downwards */
  SB_SCALE_RANK,     /* @knots lie at equal distances; see sb_axis_fit_values() */
} SbScale;

typedef enum
{
  SB_UNIT_NUMBER,
  SB_UNIT_COUNT,     /* ticks at whole numbers only */
  SB_UNIT_INTEGER,   /* this and the next two: a value v stands for the coordinate @origin + v */
  SB_UNIT_ORDERED,   /* the coordinate of a float, as in sb_coord_from_ordered() */
  SB_UNIT_CHARACTER, /* a code point */
} SbUnitKind;

typedef struct
{
  char *label;
  SbScale scale;
  SbUnitKind unit;
  SbCoord origin;
  double low; /* the range; either end is NAN, as at first, to fit the data */
  double high;
  double threshold;
  GPtrArray *categories; /* char * */
  GArray *knots;         /* double, rising */
  gboolean opposite;     /* a horizontal axis above its panel */
  int link;              /* axes with the same number, other than 0, have the same range and zoom */

  /* Kept by the figure. */
  double full_low; /* the range without zoom */
  double full_high;
  double zoom_low; /* NAN unless zoomed */
  double zoom_high;
} SbAxis;

void sb_axis_init (SbAxis *self, const char *label);
void sb_axis_clear (SbAxis *self);
void sb_axis_set_label (SbAxis *self, const char *label);

/* Makes this a category axis, if it is not yet, and returns the value of the new category. */
int sb_axis_add_category (SbAxis *self, const char *name);

/* Keeps the scale linear if that tells @values (double) apart, and else ranks them and says so in
 * the label. Values that are not finite are ignored. */
void sb_axis_fit_values (SbAxis *self, const GArray *values);

/* The range that is shown. */
void sb_axis_get_range (const SbAxis *self, double *low, double *high);

/* Where @value lies in the range that is shown, from 0 to 1; NAN if the scale has no place for it.
 */
double sb_axis_to_fraction (const SbAxis *self, double value);
double sb_axis_from_fraction (const SbAxis *self, double fraction);

/* Sets the range without zoom from the extent of the data. @pad leaves a margin around it. */
void sb_axis_settle (SbAxis *self, double least, double most, gboolean pad);

/* Shows what now lies between two fractions, as far as the whole range and the precision allow. */
void sb_axis_zoom (SbAxis *self, double from, double to);

/* A value in full. With @for_file it is exact, and has no separators or quotes. */
char *sb_axis_format (const SbAxis *self, double value, gboolean for_file);

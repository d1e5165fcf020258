/* An axis: how values become positions, which ticks it has, and how a value reads. */
#pragma once

#include "model/sb-coord.h"

typedef enum
{
  SB_SCALE_LINEAR,
  SB_SCALE_LOG,      /* values of 0 or less are not drawn */
  SB_SCALE_SYMLOG,   /* logarithmic, with room for 0: linear within ±@threshold */
  SB_SCALE_CATEGORY, /* value i is @categories[i]; a vertical one runs downwards */
  SB_SCALE_RANK,     /* @knots lie at equal distances; see sb_plot_axis_fit_values() */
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
  char *title; /* drawn instead of the label, which the read-out and the CSV keep; or NULL */
  SbScale scale;
  SbUnitKind unit;
  SbCoord origin;
  double low; /* the range; either end is NAN, as at first, to fit the data */
  double high;
  double margin;  /* around data that it fits, as a share of their range */
  double ceiling; /* what no value exceeds, such as 100 for a percentage; or INFINITY */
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
} SbPlotAxis;

void sb_plot_axis_init (SbPlotAxis *self, const char *label);
void sb_plot_axis_clear (SbPlotAxis *self);
void sb_plot_axis_set_label (SbPlotAxis *self, const char *label);

/* Makes this a category axis, if it is not yet, and returns the value of the new category. */
int sb_plot_axis_add_category (SbPlotAxis *self, const char *name);

/* Keeps the scale linear if that tells @values (double) apart, and else ranks them and says so in
 * the title. Values that are not finite are ignored. */
void sb_plot_axis_fit_values (SbPlotAxis *self, const GArray *values);

/* The range that is shown. */
void sb_plot_axis_get_range (const SbPlotAxis *self, double *low, double *high);

/* Where @value lies in the range that is shown, from 0 to 1; NAN if the scale has no place for it.
 */
double sb_plot_axis_to_fraction (const SbPlotAxis *self, double value);
double sb_plot_axis_from_fraction (const SbPlotAxis *self, double fraction);

/* Sets the range without zoom from the extent of the data. @pad leaves a margin around it. */
void sb_plot_axis_settle (SbPlotAxis *self, double least, double most, gboolean pad);

/* Shows what now lies between two fractions, as far as the whole range and the precision allow. */
void sb_plot_axis_zoom (SbPlotAxis *self, double from, double to);

/* A value in full. With @for_file it is exact, and has no separators or quotes. */
char *sb_plot_axis_format (const SbPlotAxis *self, double value, gboolean for_file);

/* A figure is panels; a panel is two axes and layers of data. Building one draws nothing, and it
 * owns copies of all that it is given. Every text is plain text, never markup.
 *
 *   g_autoptr (SbFigure) figure = sb_figure_new (NULL);
 *   SbPanel *panel = sb_figure_add_panel (figure, NULL, _("Period"), _("Evaluations"));
 *   SbLayer *line = sb_panel_add_layer (panel, SB_LAYER_LINE, "HC", sb_pen_for_algorithm ("hc"));
 *   panel->y.scale = SB_SCALE_LOG;
 *   sb_layer_add (line, 3, 1200);
 *   sb_figure_save (figure, "sweep.pdf", SB_SIZE_ONE_COLUMN, &error);   (in sb-figure-file.h)
 */
#pragma once

#include "plot/sb-pen.h"
#include "plot/sb-plot-axis.h"

typedef enum
{
  SB_LAYER_LINE,    /* with the pen's marker on some of its points; a NAN breaks it */
  SB_LAYER_STEPS,   /* the same, but each y holds until the next x */
  SB_LAYER_MARKERS, /* with a bar from @low to @high where those are set */
  SB_LAYER_BAND,    /* the area from @low to @high along x */
  SB_LAYER_BARS,    /* bars and boxes stand on the category axis, whichever that is, and those… */
  SB_LAYER_BOXES,   /* …of several layers in one category stand side by side */
  SB_LAYER_SPANS,   /* shades x from @low to @high, over the whole height */
  SB_LAYER_PATH,    /* a line with arrowheads, for a trajectory; a NAN breaks it */
  SB_LAYER_DOTS,    /* markers in the color of their @value */
  SB_LAYER_HEAT,    /* a grid of cells in the color of their @value, with contours */
} SbLayerKind;

/* What a kind of layer does not use is NAN. */
typedef struct
{
  double x;
  double y;
  double low; /* of a box, the quartiles… */
  double high;
  double least; /* …and the ends of the whiskers */
  double most;
  double value;
  char *note; /* a line for the read-out and a column of the CSV, owned; or NULL */
  gint64 tag; /* what a click on it picks, or -1 */
} SbDatum;

typedef struct
{
  SbLayerKind kind;
  char *name; /* in the legend, where layers of one name share an entry; or NULL */
  SbPen pen;
  GArray *data;      /* SbDatum */
  guint columns;     /* of HEAT, whose data go row by row, with x and y rising */
  gboolean stepped;  /* a BAND that goes with STEPS */
  gboolean unlisted; /* has a name, but no entry in the legend */
  gboolean key_only; /* has no data, and is in the legend all the same */
} SbLayer;

typedef struct
{
  double x;
  double y;
  double width;
  double height;
} SbRect;

typedef struct
{
  char *title;  /* or NULL */
  char *remark; /* follows the title in a picture, and is not in the CSV; owned, or NULL */
  SbPlotAxis x;
  SbPlotAxis y;
  GPtrArray *layers; /* drawn in this order */
  SbRect area;       /* where the data were last drawn */
} SbPanel;

typedef enum
{
  SB_ARRANGE_GRID,  /* in as many columns as suit the width */
  SB_ARRANGE_STACK, /* one above the other */
  SB_ARRANGE_ASIDE, /* the same, but the last stands beside the others where there is room */
} SbArrangement;

/* A ribbon from a stretch of the first panel's x axis down to a stretch of the second's. */
typedef struct
{
  double from_low;
  double from_high;
  double to_low;
  double to_high;
} SbJoin;

typedef struct
{
  char *title; /* or NULL */
  char *note;  /* small print under the panels; or NULL */
  GPtrArray *panels;
  SbArrangement arrangement;
  double aspect;    /* the height of a panel on paper over its width; 0 for a default */
  SbPlotAxis color; /* of DOTS and HEAT, shown as a color bar */
  GArray *joins;    /* SbJoin */
} SbFigure;

SbFigure *sb_figure_new (const char *title);
void sb_figure_free (SbFigure *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbFigure, sb_figure_free)

/* Adds a sentence to the note. */
void sb_figure_add_note (SbFigure *self, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Panels and layers belong to the figure. */
SbPanel *
sb_figure_add_panel (SbFigure *self, const char *title, const char *x_label, const char *y_label);
SbLayer *sb_panel_add_layer (SbPanel *self, SbLayerKind kind, const char *name, SbPen pen);

/* The title with its remark, or NULL if there is neither. */
char *sb_panel_dup_heading (const SbPanel *self);

gboolean sb_panel_has_layer (const SbPanel *self, SbLayerKind kind);

/* These return the new datum, for setting more of it, until the next is added. */
SbDatum *sb_layer_add (SbLayer *self, double x, double y);
SbDatum *sb_layer_add_range (SbLayer *self, double x, double low, double high);

/* Adds to BOXES, a layer of @panel, Tukey's box of @values with its outliers. The category axis
 * must have its categories by now. Values that are not finite are ignored. */
void sb_panel_add_box (
    SbPanel *panel, SbLayer *boxes, int category, const double *values, guint n_values);

/* Whether the bars and boxes of a panel lie on their side. */
static inline gboolean
sb_panel_is_sideways (const SbPanel *self)
{
  return self->y.scale == SB_SCALE_CATEGORY;
}

/* The axes of all panels in turn, x before y. */
SbPlotAxis *sb_figure_get_axis (const SbFigure *self, guint n);

/* Fits the axes to the data. Drawing does this. */
void sb_figure_settle (SbFigure *self);

/* The title, the axes and the series in words, for a screen reader. */
char *sb_figure_describe (const SbFigure *self);

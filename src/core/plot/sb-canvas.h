/* What figures are drawn with, on a screen and in every kind of file. Lengths are in points. */
#pragma once

#include <pango/pangocairo.h>

#include "plot/sb-figure.h"

#define SB_FONT_SIZE 8.0
#define SB_LINE_HEIGHT 10.0

/* Liberation Sans has Arial's widths, so an SVG keeps its layout wherever either is installed. */
#define SB_PRINT_FONTS "Liberation Sans,Arial,Helvetica,DejaVu Sans,sans-serif"

typedef struct
{
  SbInk ink;
  gboolean bold;
  double x_align; /* which part of the text lies at the point: 0, 0.5 or 1 */
  double y_align;
  double angle;       /* in degrees, clockwise */
  double width;       /* longer text is shortened; 0 for no limit */
  int lines;          /* …or first wrapped into as many lines as this */
  gboolean keeps_end; /* it is shortened in the middle */
} SbTextStyle;

/* Writes a text instead of cairo. Its box has the given size, and is aligned at @x, @y. */
typedef void (*SbTextFunc) (
    PangoLayout *layout, const SbTextStyle *style, double x, double y, gpointer user_data);

typedef struct
{
  cairo_t *cr;
  SbTheme theme;
  gboolean on_screen; /* thin lines lie on whole pixels, and small print gives way to the panels */
  SbTextFunc write_text;
  gpointer text_data;
  PangoLayout *layout;
  PangoFontDescription *font;
} SbCanvas;

/* Borrows @cr. @fonts are families, with commas between them. */
SbCanvas *sb_canvas_new (cairo_t *cr, SbTheme theme, const char *fonts);
void sb_canvas_free (SbCanvas *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbCanvas, sb_canvas_free)

void sb_canvas_set_ink (SbCanvas *self, SbInk ink, double alpha);

/* The color, width and dashes of a line. */
void sb_canvas_set_pen (SbCanvas *self, const SbPen *pen);

/* The size of @text before it is turned; nothing for NULL. */
SbRect sb_canvas_measure (SbCanvas *self, const char *text, SbTextStyle style);
void sb_canvas_text (SbCanvas *self, const char *text, double x, double y, SbTextStyle style);

/* A thin horizontal or vertical line. */
void sb_canvas_rule (SbCanvas *self, SbInk ink, double x0, double y0, double x1, double y1);

void sb_canvas_marker (SbCanvas *self, const SbPen *pen, double x, double y);

/* A bar or a box, hatched by the pen's pattern. */
void sb_canvas_block (SbCanvas *self, const SbPen *pen, SbRect rect);

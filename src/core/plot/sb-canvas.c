#include "plot/sb-canvas.h"

#include <math.h>

#define RULE_WIDTH 0.5
#define LINE_WIDTH 1.2
#define MARKER_RADIUS 2.3

SbCanvas *
sb_canvas_new (cairo_t *cr, SbTheme theme, const char *fonts)
{
  SbCanvas *self = g_new0 (SbCanvas, 1);
  cairo_font_options_t *options = cairo_font_options_create ();
  PangoContext *context = pango_cairo_create_context (cr);

  /* Without hinting, a text has the same size in every format and at every scale. */
  cairo_font_options_set_hint_metrics (options, CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_hint_style (options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_antialias (options, CAIRO_ANTIALIAS_GRAY);
  pango_cairo_context_set_font_options (context, options);
  pango_context_set_round_glyph_positions (context, FALSE);
  cairo_font_options_destroy (options);

  self->cr = cr;
  self->theme = theme;
  self->layout = pango_layout_new (context);
  g_object_unref (context);
  pango_layout_set_auto_dir (self->layout, FALSE);
  pango_layout_set_wrap (self->layout, PANGO_WRAP_WORD_CHAR);
  self->font = pango_font_description_new ();
  pango_font_description_set_family (self->font, fonts);
  pango_font_description_set_absolute_size (self->font, SB_FONT_SIZE * PANGO_SCALE);
  return self;
}

void
sb_canvas_free (SbCanvas *self)
{
  g_object_unref (self->layout);
  pango_font_description_free (self->font);
  g_free (self);
}

void
sb_canvas_set_ink (SbCanvas *self, SbInk ink, double alpha)
{
  SbColor color = sb_ink_get_color (ink, self->theme);

  cairo_set_source_rgba (self->cr, color.red, color.green, color.blue, alpha);
}

static void
set_line (SbCanvas *self, SbInk ink, double width)
{
  sb_canvas_set_ink (self, ink, 1);
  cairo_set_line_width (self->cr, width);
  cairo_set_line_join (self->cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_dash (self->cr, NULL, 0, 0);
}

void
sb_canvas_set_pen (SbCanvas *self, const SbPen *pen)
{
  static const struct
  {
    int count;
    double lengths[6];
  } dashes[SB_N_SERIES] = {
    { 0 },
    { 2, { 6, 1.6 } },
    { 2, { 1.2, 1.5 } },
    { 4, { 5, 1.5, 1.2, 1.5 } },
    { 2, { 3, 2 } },
    { 6, { 4, 1.4, 1.2, 1.4, 1.2, 1.4 } },
    { 2, { 9, 3.5 } },
    { 2, { 1.2, 3.2 } },
  };
  int pattern = pen->pattern % SB_N_SERIES;

  set_line (self, pen->ink, LINE_WIDTH * pen->weight);
  cairo_set_dash (self->cr, dashes[pattern].lengths, dashes[pattern].count, 0);
}

/* Unicode's noncharacters, such as U+FFFF. XML forbids some of them, and cairo's PDF text all. */
static gboolean
is_noncharacter (gunichar c)
{
  return (c & 0xfffe) == 0xfffe || (c >= 0xfdd0 && c <= 0xfdef);
}

/* Names and conditions come from the user's source, and may hold anything. */
static char *
make_printable (const char *text, gboolean keep_lines)
{
  g_autofree char *valid = g_utf8_make_valid (text, (gssize) strnlen (text, 2000));
  GString *printable = g_string_new (NULL);

  for (const char *at = valid; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar c = g_utf8_get_char (at);

      if (is_noncharacter (c))
        c = 0xfffd;
      else if (g_unichar_iscntrl (c) && !(keep_lines && c == '\n'))
        c = ' ';
      g_string_append_unichar (printable, c);
    }
  return g_string_free (printable, FALSE);
}

SbRect
sb_canvas_measure (SbCanvas *self, const char *text, SbTextStyle style)
{
  g_autofree char *printable = NULL;
  PangoRectangle box;

  if (text == NULL)
    return (SbRect){ 0 };
  printable = make_printable (text, style.lines > 1);
  pango_font_description_set_weight (self->font,
                                     style.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
  pango_layout_set_font_description (self->layout, self->font);
  pango_layout_set_width (self->layout, style.width > 0 ? (int) (style.width * PANGO_SCALE) : -1);
  pango_layout_set_height (self->layout, -MAX (style.lines, 1));
  pango_layout_set_ellipsize (self->layout,
                              style.keeps_end ? PANGO_ELLIPSIZE_MIDDLE : PANGO_ELLIPSIZE_END);
  pango_layout_set_alignment (self->layout,
                              style.x_align == 0.5 ? PANGO_ALIGN_CENTER : PANGO_ALIGN_LEFT);
  pango_layout_set_text (self->layout, printable, -1);
  pango_layout_get_extents (self->layout, NULL, &box);
  return (SbRect){ pango_units_to_double (box.x), 0, pango_units_to_double (box.width),
                   pango_units_to_double (box.height) };
}

void
sb_canvas_text (SbCanvas *self, const char *text, double x, double y, SbTextStyle style)
{
  SbRect box = sb_canvas_measure (self, text, style);

  if (text == NULL)
    return;
  if (self->write_text != NULL)
    {
      self->write_text (self->layout, &style, x, y, self->text_data);
      return;
    }
  cairo_save (self->cr);
  cairo_translate (self->cr, x, y);
  cairo_rotate (self->cr, style.angle * G_PI / 180);
  cairo_move_to (self->cr, -box.x - style.x_align * box.width, -style.y_align * box.height);
  sb_canvas_set_ink (self, style.ink, 1);
  pango_cairo_show_layout (self->cr, self->layout);
  cairo_new_path (self->cr);
  cairo_restore (self->cr);
}

static void
snap (cairo_t *cr, double *x, double *y)
{
  cairo_user_to_device (cr, x, y);
  *x = floor (*x) + 0.5;
  *y = floor (*y) + 0.5;
  cairo_device_to_user (cr, x, y);
}

void
sb_canvas_rule (SbCanvas *self, SbInk ink, double x0, double y0, double x1, double y1)
{
  double width = RULE_WIDTH, unused = 0;

  if (self->on_screen)
    {
      width = 1;
      cairo_device_to_user_distance (self->cr, &width, &unused);
      snap (self->cr, &x0, &y0);
      snap (self->cr, &x1, &y1);
    }
  set_line (self, ink, width);
  cairo_set_line_cap (self->cr, CAIRO_LINE_CAP_SQUARE);
  cairo_move_to (self->cr, x0, y0);
  cairo_line_to (self->cr, x1, y1);
  cairo_stroke (self->cr);
  cairo_set_line_cap (self->cr, CAIRO_LINE_CAP_BUTT);
}

/* A regular polygon; every other corner lies at @inner times the radius. */
static void
trace_polygon (cairo_t *cr, double x, double y, double radius, int corners, int angle, double inner)
{
  for (int i = 0; i < corners; i++)
    {
      double a = (angle + 360.0 * i / corners) * G_PI / 180;
      double r = i % 2 == 1 ? radius * inner : radius;

      cairo_line_to (cr, x + r * sin (a), y - r * cos (a));
    }
  cairo_close_path (cr);
}

static void
trace_marker (cairo_t *cr, SbMarker marker, double x, double y, double r)
{
  static const struct
  {
    int corners;
    int angle;
    double size;
    double inner;
  } shapes[] = {
    [SB_MARKER_SQUARE] = { 4, 45, 1.25, 1 },  [SB_MARKER_TRIANGLE] = { 3, 0, 1.35, 1 },
    [SB_MARKER_DIAMOND] = { 4, 0, 1.3, 1 },   [SB_MARKER_WEDGE] = { 3, 180, 1.35, 1 },
    [SB_MARKER_PENTAGON] = { 5, 0, 1.15, 1 }, [SB_MARKER_LEFT] = { 3, 270, 1.35, 1 },
    [SB_MARKER_RIGHT] = { 3, 90, 1.35, 1 },   [SB_MARKER_STAR] = { 10, 0, 2.1, 0.45 },
  };

  cairo_new_path (cr);
  if (marker == SB_MARKER_CIRCLE)
    cairo_arc (cr, x, y, r, 0, 2 * G_PI);
  else if (marker == SB_MARKER_TICK)
    {
      cairo_move_to (cr, x, y - 1.3 * r);
      cairo_line_to (cr, x, y + 1.3 * r);
    }
  else if (marker == SB_MARKER_CROSS)
    for (int side = -1; side <= 1; side += 2)
      {
        cairo_move_to (cr, x - r, y - side * r);
        cairo_line_to (cr, x + r, y + side * r);
      }
  else
    trace_polygon (cr, x, y, r * shapes[marker].size, shapes[marker].corners, shapes[marker].angle,
                   shapes[marker].inner);
}

void
sb_canvas_marker (SbCanvas *self, const SbPen *pen, double x, double y)
{
  gboolean stroked = pen->marker == SB_MARKER_CROSS || pen->marker == SB_MARKER_TICK;

  if (pen->marker == SB_MARKER_NONE)
    return;
  trace_marker (self->cr, pen->marker, x, y, MARKER_RADIUS * pen->weight * (pen->hollow ? 0.9 : 1));
  if (!stroked)
    {
      sb_canvas_set_ink (self, pen->hollow ? SB_INK_GROUND : pen->ink, 1);
      cairo_fill_preserve (self->cr);
    }
  if (stroked || pen->hollow)
    set_line (self, pen->ink, (pen->marker == SB_MARKER_CROSS ? 1.2 : 0.8) * sqrt (pen->weight));
  else if (pen->ink == SB_INK_GOAL)
    {
      set_line (self, pen->ink, 0.6);
      cairo_set_source_rgb (self->cr, 0.1, 0.1, 0.1);
    }
  else if (pen->weight >= 0.75)
    set_line (self, SB_INK_GROUND, 0.35);
  else
    cairo_new_path (self->cr);
  cairo_stroke (self->cr);
}

static void
trace_hatching (cairo_t *cr, SbRect r, int pattern)
{
  enum
  {
    RISING = 1,
    FALLING = 2,
    LEVEL = 4,
    UPRIGHT = 8,
  };
  static const int hatches[SB_N_SERIES] = { 0,     RISING,  FALLING,         RISING | FALLING,
                                            LEVEL, UPRIGHT, LEVEL | UPRIGHT, RISING | LEVEL };
  const double gap = 3.2;
  int lines = hatches[pattern % SB_N_SERIES];

  for (int i = 0; i * gap < r.width + r.height; i++)
    {
      const double ends[][4] = {
        { i * gap, 0, i * gap - r.height, r.height },
        { i * gap - r.height, 0, i * gap, r.height },
        { 0, i * gap * 0.8, r.width, i * gap * 0.8 },
        { i * gap * 0.8, 0, i * gap * 0.8, r.height },
      };

      for (int way = 0; way < 4; way++)
        if (lines & 1 << way)
          {
            cairo_move_to (cr, r.x + ends[way][0], r.y + ends[way][1]);
            cairo_line_to (cr, r.x + ends[way][2], r.y + ends[way][3]);
          }
    }
}

void
sb_canvas_block (SbCanvas *self, const SbPen *pen, SbRect rect)
{
  cairo_t *cr = self->cr;

  cairo_rectangle (cr, rect.x, rect.y, rect.width, rect.height);
  sb_canvas_set_ink (self, SB_INK_GROUND, 1);
  cairo_fill_preserve (cr);
  sb_canvas_set_ink (self, pen->ink, pen->hollow ? 0 : pen->pattern == 0 ? 0.6 : 0.2);
  cairo_fill_preserve (cr);
  set_line (self, pen->ink, 0.7);
  cairo_stroke_preserve (cr);
  cairo_save (cr);
  cairo_clip (cr);
  trace_hatching (cr, rect, pen->pattern);
  cairo_set_line_width (cr, 0.45);
  cairo_stroke (cr);
  cairo_restore (cr);
}

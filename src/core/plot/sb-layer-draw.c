#include "plot/sb-layer-draw.h"

#include <math.h>

#define MARKER_SPACING 64.0
#define MARKER_GROWTH 1.7 /* the area that a marker gains for each one that covers it */
#define SHORT_LINE 24
#define SPAN_ALPHA 0.17

double
sb_panel_place_x (const SbPanel *self, double x)
{
  return self->area.x + sb_plot_axis_to_fraction (&self->x, x) * self->area.width;
}

double
sb_panel_place_y (const SbPanel *self, double y)
{
  double fraction = sb_plot_axis_to_fraction (&self->y, y);

  return self->area.y + (sb_panel_is_sideways (self) ? fraction : 1 - fraction) * self->area.height;
}

static gboolean
is_inside (const SbPanel *panel, double x, double y)
{
  const SbRect *a = &panel->area;

  return x > a->x - 0.5 && x < a->x + a->width + 0.5 && y > a->y - 0.5
         && y < a->y + a->height + 0.5;
}

static gboolean
is_block (const SbLayer *layer)
{
  return layer->kind == SB_LAYER_BARS || layer->kind == SB_LAYER_BOXES;
}

static gboolean
has_category (const SbPanel *panel, const SbLayer *layer, double category)
{
  for (guint i = 0; i < layer->data->len; i++)
    {
      const SbDatum *datum = &g_array_index (layer->data, SbDatum, i);

      if ((sb_panel_is_sideways (panel) ? datum->y : datum->x) == category)
        return TRUE;
    }
  return FALSE;
}

/* The middle of a bar or box on the category axis, and in @width its share of the category. */
static double
find_slot (const SbPanel *panel, const SbLayer *layer, const SbDatum *datum, double *width)
{
  double category = sb_panel_is_sideways (panel) ? datum->y : datum->x;
  int count = 0, slot = 0, sharing = 0;

  for (guint i = 0; i < panel->layers->len; i++)
    {
      const SbLayer *other = panel->layers->pdata[i];

      if (other == layer)
        slot = count;
      count += is_block (other);
      sharing += is_block (other) && has_category (panel, other, category);
    }
  if (sharing == 1)
    {
      *width = 0.6;
      return category;
    }
  *width = 0.8 / count;
  return category + (slot - (count - 1) / 2.0) * *width;
}

gboolean
sb_panel_place_datum (
    const SbPanel *self, const SbLayer *layer, const SbDatum *datum, double *x, double *y)
{
  double at[2] = { datum->x, datum->y };
  double width;

  if (is_block (layer))
    at[sb_panel_is_sideways (self)] = find_slot (self, layer, datum, &width);
  else if (layer->kind == SB_LAYER_SPANS)
    {
      at[0] = (datum->low + datum->high) / 2;
      at[1] = sb_plot_axis_from_fraction (&self->y, 0.5);
    }
  *x = sb_panel_place_x (self, at[0]);
  *y = sb_panel_place_y (self, at[1]);
  return is_inside (self, *x, *y);
}

/* Traces a line. Cairo's coordinates overflow far outside a zoomed panel, so it is cut here. */
typedef struct
{
  cairo_t *cr;
  SbRect bounds;
  double x;
  double y;
  gboolean joined;
} Tracer;

static SbRect
grow (SbRect r, double by)
{
  return (SbRect){ r.x - by, r.y - by, r.width + 2 * by, r.height + 2 * by };
}

static void
trace_to (Tracer *self, double x, double y)
{
  const SbRect *b = &self->bounds;
  double dx = x - self->x, dy = y - self->y;
  const double towards[] = { -dx, dx, -dy, dy };
  const double room[] = { self->x - b->x, b->x + b->width - self->x, self->y - b->y,
                          b->y + b->height - self->y };
  double enter = 0, leave = isfinite (dx + dy) ? 1 : -1;

  if (self->joined && fabs (dx) + fabs (dy) < 0.15)
    return;
  for (int i = 0; i < 4; i++)
    if (towards[i] < 0)
      enter = fmax (enter, room[i] / towards[i]);
    else if (towards[i] > 0)
      leave = fmin (leave, room[i] / towards[i]);
    else if (room[i] < 0)
      leave = -1;
  if (enter <= leave)
    {
      if (!self->joined || enter > 0)
        cairo_move_to (self->cr, self->x + enter * dx, self->y + enter * dy);
      cairo_line_to (self->cr, self->x + leave * dx, self->y + leave * dy);
    }
  self->joined = enter <= leave && leave == 1;
  self->x = x;
  self->y = y;
}

static void
trace_line (const SbLayer *layer, const SbPanel *panel, cairo_t *cr)
{
  Tracer tracer = { cr, grow (panel->area, 8), NAN, NAN };

  for (guint i = 0; i < layer->data->len; i++)
    {
      double x, y;

      sb_panel_place_datum (panel, layer, &g_array_index (layer->data, SbDatum, i), &x, &y);
      if (layer->kind == SB_LAYER_STEPS)
        trace_to (&tracer, x, tracer.y);
      trace_to (&tracer, x, y);
    }
}

typedef struct
{
  double x;
  double y;
} Spot;

/* Where a line has markers. They are always on its data: on every point of a short line, and else
 * on some, at intervals that differ between series so that equal lines all show. */
static GArray *
list_marked_spots (const SbLayer *layer, const SbPanel *panel)
{
  GArray *spots = g_array_new (FALSE, FALSE, sizeof (Spot));
  gboolean marks_all = layer->kind == SB_LAYER_LINE && layer->data->len <= SHORT_LINE;
  double next = panel->area.x + MARKER_SPACING * (0.15 + fmod (0.382 * layer->pen.marker, 1));

  if (layer->pen.marker == SB_MARKER_NONE
      || (layer->kind != SB_LAYER_LINE && layer->kind != SB_LAYER_STEPS))
    return spots;
  for (guint i = 0; i < layer->data->len; i++)
    {
      Spot spot;

      if (!sb_panel_place_datum (panel, layer, &g_array_index (layer->data, SbDatum, i), &spot.x,
                                 &spot.y))
        continue;
      if (marks_all || spot.x >= next || i + 1 == layer->data->len)
        g_array_append_val (spots, spot);
      while (next <= spot.x)
        next += MARKER_SPACING;
    }
  return spots;
}

static gboolean
has_spot_near (const GArray *spots, Spot spot)
{
  for (guint i = 0; i < spots->len; i++)
    if (hypot (g_array_index (spots, Spot, i).x - spot.x, g_array_index (spots, Spot, i).y - spot.y)
        < 1)
      return TRUE;
  return FALSE;
}

/* A marker that those of later lines would hide is drawn larger, so that it shows around them. */
static void
mark_line (const SbLayer *layer, const SbPanel *panel, SbCanvas *canvas)
{
  g_autoptr (GArray) spots = list_marked_spots (layer, panel);
  g_autofree guint *n_above = g_new0 (guint, spots->len);

  for (guint j = panel->layers->len - 1; spots->len > 0 && panel->layers->pdata[j] != layer; j--)
    {
      g_autoptr (GArray) later = list_marked_spots (panel->layers->pdata[j], panel);

      for (guint i = 0; i < spots->len; i++)
        n_above[i] += has_spot_near (later, g_array_index (spots, Spot, i));
    }
  for (guint i = 0; i < spots->len; i++)
    {
      Spot spot = g_array_index (spots, Spot, i);
      SbPen pen = layer->pen;

      pen.weight *= sqrt (1 + MARKER_GROWTH * n_above[i]);
      sb_canvas_marker (canvas, &pen, spot.x, spot.y);
    }
}

static void
draw_arrowhead (cairo_t *cr, double x, double y, double angle)
{
  cairo_move_to (cr, x + 2.6 * cos (angle), y + 2.6 * sin (angle));
  cairo_line_to (cr, x + 2.6 * cos (angle + 2.45), y + 2.6 * sin (angle + 2.45));
  cairo_line_to (cr, x + 2.6 * cos (angle - 2.45), y + 2.6 * sin (angle - 2.45));
  cairo_close_path (cr);
}

static void
draw_path (const SbLayer *layer, const SbPanel *panel, SbCanvas *canvas)
{
  double last_x = NAN, last_y = NAN, traveled = 0;

  trace_line (layer, panel, canvas->cr);
  if (sb_panel_has_layer (panel, SB_LAYER_HEAT))
    {
      cairo_set_source_rgba (canvas->cr, 1, 1, 1, 0.8);
      cairo_set_dash (canvas->cr, NULL, 0, 0);
      cairo_set_line_width (canvas->cr, 1.2 * layer->pen.weight + 0.9);
      cairo_stroke_preserve (canvas->cr);
    }
  sb_canvas_set_pen (canvas, &layer->pen);
  cairo_stroke (canvas->cr);
  for (guint i = 0; i < layer->data->len; i++)
    {
      double x, y;

      sb_panel_place_datum (panel, layer, &g_array_index (layer->data, SbDatum, i), &x, &y);
      traveled = isnan (x + last_x) ? 14 : traveled + hypot (x - last_x, y - last_y);
      if (traveled > 28 && is_inside (panel, (x + last_x) / 2, (y + last_y) / 2))
        {
          draw_arrowhead (canvas->cr, (x + last_x) / 2, (y + last_y) / 2,
                          atan2 (y - last_y, x - last_x));
          traveled = 0;
        }
      last_x = x;
      last_y = y;
    }
  cairo_fill (canvas->cr);
}

/* A position on the axis of values, kept near the area. */
static double
place_value (const SbPanel *panel, double value)
{
  SbRect near = grow (panel->area, 8);

  if (sb_panel_is_sideways (panel))
    return fmin (fmax (sb_panel_place_x (panel, value), near.x), near.x + near.width);
  return fmax (fmin (sb_panel_place_y (panel, value), near.y + near.height), near.y);
}

/* The rectangle between two values, @breadth wide around the point @x, @y. */
static SbRect
rect_between (const SbPanel *panel, double x, double y, double breadth, double from, double to)
{
  double a = place_value (panel, from), b = place_value (panel, to);

  if (sb_panel_is_sideways (panel))
    return (SbRect){ fmin (a, b), y - breadth / 2, fabs (a - b), breadth };
  return (SbRect){ x - breadth / 2, fmin (a, b), breadth, fabs (a - b) };
}

static void
stroke_rect_as_line (SbCanvas *canvas, SbInk ink, double weight, SbRect r)
{
  sb_canvas_set_pen (canvas, &(SbPen){ .ink = ink, .weight = weight });
  cairo_move_to (canvas->cr, r.x, r.y);
  cairo_line_to (canvas->cr, r.x + r.width, r.y + r.height);
  cairo_stroke (canvas->cr);
}

static void
draw_whisker (
    const SbPanel *panel, SbCanvas *canvas, SbInk ink, double x, double y, double from, double to)
{
  stroke_rect_as_line (canvas, ink, 0.6, rect_between (panel, x, y, 0, from, to));
  stroke_rect_as_line (canvas, ink, 0.6, rect_between (panel, x, y, 3.5, from, from));
  stroke_rect_as_line (canvas, ink, 0.6, rect_between (panel, x, y, 3.5, to, to));
}

static void
draw_block (const SbLayer *layer, const SbPanel *panel, const SbDatum *datum, SbCanvas *canvas)
{
  gboolean sideways = sb_panel_is_sideways (panel);
  const SbPlotAxis *across = sideways ? &panel->y : &panel->x;
  double value = sideways ? datum->x : datum->y;
  double x, y, breadth;
  gboolean inside = sb_panel_place_datum (panel, layer, datum, &x, &y);
  SbPen pen = layer->pen;

  find_slot (panel, layer, datum, &breadth);
  breadth = (sb_plot_axis_to_fraction (across, breadth) - sb_plot_axis_to_fraction (across, 0))
            * (sideways ? panel->area.height : panel->area.width);
  breadth = fmin (breadth * 0.84, 30);
  if (isnan (value))
    return;
  if (layer->kind == SB_LAYER_BARS)
    {
      sb_canvas_block (canvas, &pen, rect_between (panel, x, y, breadth, 0, value));
      if (!isnan (datum->low))
        draw_whisker (panel, canvas, SB_INK_TEXT, x, y, datum->low, datum->high);
    }
  else if (!isnan (datum->low))
    {
      draw_whisker (panel, canvas, pen.ink, x, y, datum->least, datum->most);
      sb_canvas_block (canvas, &pen, rect_between (panel, x, y, breadth, datum->low, datum->high));
      stroke_rect_as_line (canvas, SB_INK_TEXT, 1.1,
                           rect_between (panel, x, y, breadth, value, value));
    }
  else if (inside)
    {
      pen.hollow = TRUE;
      pen.weight = 0.7;
      pen.marker = MAX (pen.marker, SB_MARKER_CIRCLE);
      sb_canvas_marker (canvas, &pen, x, y);
    }
}

static void
draw_dot (const SbLayer *layer, SbCanvas *canvas, double x, double y, double fraction)
{
  SbColor color = sb_heat_color (fraction);

  cairo_new_path (canvas->cr);
  cairo_arc (canvas->cr, x, y, 2.1 * layer->pen.weight, 0, 2 * G_PI);
  cairo_set_source_rgb (canvas->cr, color.red, color.green, color.blue);
  cairo_fill_preserve (canvas->cr);
  sb_canvas_set_pen (canvas, &(SbPen){ .ink = SB_INK_MUTED, .weight = 0.3 });
  cairo_stroke (canvas->cr);
}

static void
draw_markers (const SbLayer *layer, const SbPanel *panel, const SbPlotAxis *color, SbCanvas *canvas)
{
  /* Of thousands of markers, those that would hide each other are drawn once. */
  const double cell = layer->pen.marker == SB_MARKER_TICK ? 3 : layer->data->len > 200 ? 1.8 : 0.25;
  g_autoptr (GHashTable) taken = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < layer->data->len; i++)
    {
      const SbDatum *datum = &g_array_index (layer->data, SbDatum, i);
      double x, y;

      if (!sb_panel_place_datum (panel, layer, datum, &x, &y)
          || !g_hash_table_add (taken,
                                GINT_TO_POINTER ((int) (x / cell) * 32749 + (int) (y / cell))))
        continue;
      if (!isnan (datum->low))
        draw_whisker (panel, canvas, layer->pen.ink, x, y, datum->low, datum->high);
      if (layer->kind == SB_LAYER_DOTS)
        draw_dot (layer, canvas, x, y, sb_plot_axis_to_fraction (color, datum->value));
      else
        sb_canvas_marker (canvas, &layer->pen, x, y);
    }
}

static double
clamp_x (const SbPanel *panel, double x)
{
  return fmin (fmax (sb_panel_place_x (panel, x), -1e5), 1e5);
}

static void
draw_band (const SbLayer *layer, const SbPanel *panel, SbCanvas *canvas)
{
  const SbDatum *data = (const SbDatum *) layer->data->data;
  int n = (int) layer->data->len;

  for (int step = 0; step < 2 * n; step++)
    {
      gboolean back = step >= n;
      int i = back ? 2 * n - 1 - step : step;
      double y = place_value (panel, back ? data[i].low : data[i].high);
      double from = data[i].x;
      double to = layer->stepped && i + 1 < n ? data[i + 1].x : from;

      if (isnan (data[i].low + data[i].high + sb_panel_place_x (panel, from)))
        continue;
      cairo_line_to (canvas->cr, clamp_x (panel, back ? to : from), y);
      cairo_line_to (canvas->cr, clamp_x (panel, back ? from : to), y);
    }
  sb_canvas_set_ink (canvas, layer->pen.ink, SPAN_ALPHA);
  cairo_fill (canvas->cr);
}

static void
draw_spans (const SbLayer *layer, const SbPanel *panel, SbCanvas *canvas)
{
  for (guint i = 0; i < layer->data->len; i++)
    {
      const SbDatum *datum = &g_array_index (layer->data, SbDatum, i);
      double from = clamp_x (panel, datum->low), to = clamp_x (panel, datum->high);
      double width = fmax (to - from, 0.8);

      cairo_rectangle (canvas->cr, (from + to - width) / 2, panel->area.y, width,
                       panel->area.height);
      sb_canvas_set_ink (canvas, layer->pen.ink, sb_span_alpha (layer->pen.weight, i));
      cairo_fill (canvas->cr);
    }
}

double
sb_span_alpha (double weight, guint index)
{
  return SPAN_ALPHA * weight * (index % 2 == 0 ? 1.25 : 0.7);
}

void
sb_layer_draw (const SbLayer *self, const SbPanel *panel, const SbPlotAxis *color, SbCanvas *canvas)
{
  gboolean filled = self->kind == SB_LAYER_HEAT || self->kind == SB_LAYER_SPANS
                    || self->kind == SB_LAYER_BAND || self->kind == SB_LAYER_BARS;
  SbRect clip = grow (panel->area, filled ? 0 : 1);

  if (self->kind == SB_LAYER_MARKERS || self->kind == SB_LAYER_DOTS)
    clip = grow (panel->area, 6);
  cairo_save (canvas->cr);
  cairo_rectangle (canvas->cr, clip.x, clip.y, clip.width, clip.height);
  cairo_clip (canvas->cr);
  switch (self->kind)
    {
    case SB_LAYER_LINE:
    case SB_LAYER_STEPS:
      trace_line (self, panel, canvas->cr);
      sb_canvas_set_pen (canvas, &self->pen);
      cairo_stroke (canvas->cr);
      break;
    case SB_LAYER_PATH:
      draw_path (self, panel, canvas);
      break;
    case SB_LAYER_MARKERS:
    case SB_LAYER_DOTS:
      draw_markers (self, panel, color, canvas);
      break;
    case SB_LAYER_BAND:
      draw_band (self, panel, canvas);
      break;
    case SB_LAYER_BARS:
    case SB_LAYER_BOXES:
      for (guint i = 0; i < self->data->len; i++)
        draw_block (self, panel, &g_array_index (self->data, SbDatum, i), canvas);
      break;
    case SB_LAYER_SPANS:
      draw_spans (self, panel, canvas);
      break;
    case SB_LAYER_HEAT:
      sb_heat_draw (self, panel, color, canvas);
      break;
    }
  cairo_restore (canvas->cr);
  mark_line (self, panel, canvas);
}

void
sb_layer_draw_key (const SbLayer *self, SbRect rect, SbCanvas *canvas)
{
  cairo_t *cr = canvas->cr;
  double x = rect.x + rect.width / 2, y = rect.y + rect.height / 2;

  if (is_block (self))
    sb_canvas_block (canvas, &self->pen, rect);
  else if (self->kind == SB_LAYER_BAND || self->kind == SB_LAYER_SPANS)
    {
      cairo_rectangle (cr, rect.x, rect.y, rect.width, rect.height);
      sb_canvas_set_ink (canvas, self->pen.ink, sb_span_alpha (self->pen.weight, 0));
      cairo_fill (cr);
    }
  else if (self->kind == SB_LAYER_DOTS)
    draw_dot (self, canvas, x, y, 0.5);
  else
    {
      if (self->kind != SB_LAYER_MARKERS)
        {
          cairo_move_to (cr, rect.x, y);
          cairo_line_to (cr, rect.x + rect.width, y);
          sb_canvas_set_pen (canvas, &self->pen);
          cairo_stroke (cr);
        }
      if (self->kind == SB_LAYER_PATH)
        {
          draw_arrowhead (cr, x, y, 0);
          cairo_fill (cr);
        }
      else
        sb_canvas_marker (canvas, &self->pen, x, y);
    }
}

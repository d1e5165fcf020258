#include "plot/sb-ruler.h"

#include <math.h>

#define TICK 2.5
#define GAP 2.0
#define SLANT 40.0

static gboolean
is_vertical (const SbRuler *self)
{
  return self->side == SB_SIDE_LEFT || self->side == SB_SIDE_RIGHT;
}

/* Finds the room that the labels take, and returns whether they stay clear of each other. */
static gboolean
measure_labels (SbRuler *self, SbCanvas *canvas, double length)
{
  double slant = -self->label_style.angle * G_PI / 180;
  double end = -INFINITY;
  gboolean clear = TRUE;

  self->label_depth = self->overhang[0] = self->overhang[1] = 0;
  for (guint i = 0; i < self->ticks->ticks->len; i++)
    {
      const SbTick *tick = &g_array_index (self->ticks->ticks, SbTick, i);
      SbRect box = sb_canvas_measure (canvas, tick->label, self->label_style);
      double at = tick->fraction * length;
      double half = (is_vertical (self) || slant != 0 ? SB_FONT_SIZE : box.width) / 2;
      double depth = is_vertical (self) ? box.width : box.height + box.width * sin (slant);

      if (tick->label == NULL)
        continue;
      clear &= at - half >= end + (is_vertical (self) ? 0.5 : 5);
      end = at + half;
      self->label_depth = fmax (self->label_depth, depth);
      self->overhang[0] =
          fmax (self->overhang[0], (slant != 0 ? box.width * cos (slant) : half) - at);
      self->overhang[1] = fmax (self->overhang[1], end - length);
    }
  return clear;
}

static guint
count_labels (const SbTicks *ticks)
{
  guint count = 0;

  for (guint i = 0; i < ticks->ticks->len; i++)
    count += g_array_index (ticks->ticks, SbTick, i).label != NULL;
  return count;
}

static void
set_ticks (SbRuler *self, int count)
{
  sb_ruler_clear (self);
  self->ticks = sb_ticks_new (self->axis, count);
}

static void
fit_categories (SbRuler *self, SbCanvas *canvas, double length, double widest)
{
  /* Long names tend to differ at their ends. */
  self->label_style.keeps_end = TRUE;
  self->label_style.width = widest;
  set_ticks (self, (int) (length / (is_vertical (self) ? SB_FONT_SIZE + 0.5 : 13)));
  if (measure_labels (self, canvas, length) || is_vertical (self))
    return;
  self->label_style.x_align = 1;
  self->label_style.y_align = 0.3;
  self->label_style.angle = -SLANT;
  self->label_style.width = fmin (widest, 80);
  measure_labels (self, canvas, length);
}

static void
fit_numbers (SbRuler *self, SbCanvas *canvas, double length)
{
  int count = (int) CLAMP (length / (is_vertical (self) ? 19 : 36), 3, 9);

  /* One label alone gives no scale. */
  for (set_ticks (self, count); count_labels (self->ticks) < 2 && count < 9;)
    set_ticks (self, ++count);
  while (!measure_labels (self, canvas, length) && count > 2)
    set_ticks (self, --count);
}

void
sb_ruler_fit (SbRuler *self, SbCanvas *canvas, double length, double widest)
{
  static const double aligns[][2] = {
    [SB_SIDE_LEFT] = { 1, 0.5 },
    [SB_SIDE_RIGHT] = { 0, 0.5 },
    [SB_SIDE_TOP] = { 0.5, 1 },
    [SB_SIDE_BOTTOM] = { 0.5, 0 },
  };
  gboolean outwards = self->side == SB_SIDE_RIGHT || self->side == SB_SIDE_BOTTOM;

  self->label_style = (SbTextStyle){ .ink = SB_INK_TEXT,
                                     .x_align = aligns[self->side][0],
                                     .y_align = aligns[self->side][1] };
  self->title_style = (SbTextStyle){ .ink = SB_INK_TEXT,
                                     .x_align = 0.5,
                                     .y_align = outwards ? 0 : 1,
                                     .angle = is_vertical (self) ? -90 : 0,
                                     .width = length + 6,
                                     .lines = 3 };
  if (self->axis->scale == SB_SCALE_CATEGORY)
    fit_categories (self, canvas, length, widest);
  else
    fit_numbers (self, canvas, length);

  self->depth = TICK;
  if (self->bare)
    self->overhang[0] = self->overhang[1] = 0;
  else
    self->depth += GAP + self->label_depth;
  if (!self->bare && self->ticks->title != NULL)
    self->depth += GAP + sb_canvas_measure (canvas, self->ticks->title, self->title_style).height;
}

void
sb_ruler_clear (SbRuler *self)
{
  g_clear_pointer (&self->ticks, sb_ticks_free);
}

/* The point at @fraction along the side and @out away from the rectangle. */
static void
locate (const SbRuler *self, SbRect area, double fraction, double out, double *x, double *y)
{
  if (is_vertical (self))
    {
      *x = self->side == SB_SIDE_LEFT ? area.x - out : area.x + area.width + out;
      *y =
          area.y + area.height * (self->axis->scale == SB_SCALE_CATEGORY ? fraction : 1 - fraction);
    }
  else
    {
      *x = area.x + area.width * fraction;
      *y = self->side == SB_SIDE_TOP ? area.y - out : area.y + area.height + out;
    }
}

static void
draw_across (const SbRuler *self, SbCanvas *canvas, SbRect area, SbInk ink, double at, double out)
{
  double x0, y0, x1, y1;

  locate (self, area, at, 0, &x0, &y0);
  locate (self, area, at, out, &x1, &y1);
  sb_canvas_rule (canvas, ink, x0, y0, x1, y1);
}

void
sb_ruler_draw (const SbRuler *self, SbCanvas *canvas, SbRect area)
{
  double x, y, x1, y1;

  locate (self, area, 0, 0, &x, &y);
  locate (self, area, 1, 0, &x1, &y1);
  sb_canvas_rule (canvas, SB_INK_MUTED, x, y, x1, y1);
  for (guint i = 0; i < self->ticks->ticks->len; i++)
    {
      const SbTick *tick = &g_array_index (self->ticks->ticks, SbTick, i);

      draw_across (self, canvas, area, SB_INK_MUTED, tick->fraction,
                   tick->label != NULL ? TICK : TICK / 2);
      locate (self, area, tick->fraction, TICK + GAP, &x, &y);
      if (!self->bare)
        sb_canvas_text (canvas, tick->label, x, y, self->label_style);
    }
  locate (self, area, 0.5, TICK + 2 * GAP + self->label_depth, &x, &y);
  if (!self->bare)
    sb_canvas_text (canvas, self->ticks->title, x, y, self->title_style);
}

void
sb_ruler_draw_grid (const SbRuler *self, SbCanvas *canvas, SbRect area)
{
  double across = is_vertical (self) ? area.width : area.height;
  double between = 0;

  /* Categories are parted by lines; numbers lie on them. */
  if (self->axis->scale == SB_SCALE_CATEGORY)
    between = sb_plot_axis_to_fraction (self->axis, 0.5) - sb_plot_axis_to_fraction (self->axis, 0);
  for (guint i = 0; i < self->ticks->ticks->len; i++)
    {
      const SbTick *tick = &g_array_index (self->ticks->ticks, SbTick, i);

      if (tick->label != NULL && tick->fraction + between < 1 + 1e-9)
        draw_across (self, canvas, area, SB_INK_GRID, tick->fraction + between, -across);
    }
}

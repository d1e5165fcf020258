#include "plot/sb-figure-probe.h"

#include <glib/gi18n.h>
#include <math.h>

#include "plot/sb-layer-draw.h"

#define REACH 9.0

static double
distance_to (SbRect r, double x, double y)
{
  return hypot (fmax (fmax (r.x - x, x - r.x - r.width), 0),
                fmax (fmax (r.y - y, y - r.y - r.height), 0));
}

static int
find_panel (const SbFigure *self, double x, double y, double reach)
{
  int best = -1;

  for (guint i = 0; i < self->panels->len; i++)
    {
      double distance = distance_to (((SbPanel *) self->panels->pdata[i])->area, x, y);

      if (distance < reach)
        {
          reach = distance;
          best = (int) i;
        }
    }
  return best;
}

SbPanel *
sb_figure_find_panel (const SbFigure *self, double x, double y)
{
  int panel = find_panel (self, x, y, INFINITY);

  return panel >= 0 ? self->panels->pdata[panel] : NULL;
}

/* How far a datum is from the pointer. What has an area counts as just within reach, so that
 * points on it come first. */
static double
measure_datum (const SbPanel *panel, const SbLayer *layer, guint i, double x, double y)
{
  const SbDatum *datum = &g_array_index (layer->data, SbDatum, i);
  double at_x, at_y;
  gboolean inside = sb_panel_place_datum (panel, layer, datum, &at_x, &at_y);
  double distance = inside ? hypot (at_x - x, at_y - y) : INFINITY;

  switch (layer->kind)
    {
    case SB_LAYER_SPANS:
      return x >= sb_panel_place_x (panel, datum->low) - 1
                     && x <= sb_panel_place_x (panel, datum->high) + 1
                 ? REACH - 0.01
                 : INFINITY;
    case SB_LAYER_STEPS:
      if (i + 1 < layer->data->len && x >= at_x && x <= sb_panel_place_x (panel, datum[1].x))
        return fmin (distance, fabs (at_y - y) + 2);
      return distance;
    case SB_LAYER_BARS:
    case SB_LAYER_BOXES:
      return fmin (distance,
                   REACH / 2 + fabs (sb_panel_is_sideways (panel) ? at_y - y : at_x - x) / 3);
    case SB_LAYER_MARKERS:
      return distance - 1;
    default:
      return distance;
    }
}

SbHit
sb_figure_hit (const SbFigure *self, double x, double y)
{
  int index = find_panel (self, x, y, 4);
  const SbPanel *panel = index >= 0 ? self->panels->pdata[index] : NULL;
  SbHit hit = SB_NO_HIT;
  double nearest = REACH;

  for (guint i = 0; panel != NULL && i < panel->layers->len; i++)
    {
      const SbLayer *layer = panel->layers->pdata[i];

      if (layer->kind == SB_LAYER_HEAT && layer->columns > 0)
        {
          hit = (SbHit){ index, (int) i, (int) sb_heat_find_cell (layer, panel, x, y) };
          nearest = REACH / 2;
          continue;
        }
      for (guint j = 0; j < layer->data->len; j++)
        {
          double distance = measure_datum (panel, layer, j, x, y);

          if (distance <= nearest)
            {
              nearest = distance;
              hit = (SbHit){ index, (int) i, (int) j };
            }
        }
    }
  return hit;
}

static const SbLayer *
get_layer (const SbFigure *self, SbHit hit)
{
  const SbPanel *panel;

  if ((guint) hit.panel >= self->panels->len)
    return NULL;
  panel = self->panels->pdata[hit.panel];
  return (guint) hit.layer < panel->layers->len ? panel->layers->pdata[hit.layer] : NULL;
}

const SbDatum *
sb_figure_locate (const SbFigure *self, SbHit hit, double *x, double *y)
{
  const SbLayer *layer = get_layer (self, hit);
  const SbDatum *datum;

  if (layer == NULL || (guint) hit.index >= layer->data->len)
    return NULL;
  datum = &g_array_index (layer->data, SbDatum, hit.index);
  sb_panel_place_datum (self->panels->pdata[hit.panel], layer, datum, x, y);
  return datum;
}

/* Moves @hit by @direction until it is in view, within its layer. */
static gboolean
seek_in_layer (const SbFigure *self, SbHit *hit, int direction)
{
  const SbLayer *layer = get_layer (self, *hit);
  double x, y;

  for (; (guint) hit->index < layer->data->len; hit->index += direction)
    if (sb_panel_place_datum (self->panels->pdata[hit->panel], layer,
                              &g_array_index (layer->data, SbDatum, hit->index), &x, &y))
      return TRUE;
  return FALSE;
}

SbHit
sb_figure_step (const SbFigure *self, SbHit hit, int direction, gboolean by_layer)
{
  g_autoptr (GArray) layers = g_array_new (FALSE, FALSE, sizeof (SbHit));
  int current = direction > 0 ? -1 : 0;

  for (int i = 0; i < (int) self->panels->len; i++)
    for (SbHit each = { i, 0, 0 }; get_layer (self, each) != NULL; each.layer++)
      {
        if (each.panel == hit.panel && each.layer == hit.layer)
          current = (int) layers->len;
        g_array_append_val (layers, each);
      }
  hit.index += direction;
  if (!by_layer && get_layer (self, hit) != NULL && seek_in_layer (self, &hit, direction))
    return hit;
  for (int i = 1, n = (int) layers->len; i <= n; i++)
    {
      gboolean from_end = direction < 0 && !by_layer;

      hit = g_array_index (layers, SbHit, (current + n + i * direction) % n);
      hit.index = from_end ? (int) get_layer (self, hit)->data->len - 1 : 0;
      if (seek_in_layer (self, &hit, from_end ? -1 : 1))
        return hit;
    }
  return SB_NO_HIT;
}

static void
add_line (GPtrArray *lines, const char *label, const SbPlotAxis *axis, double from, double to)
{
  g_autofree char *first = sb_plot_axis_format (axis, from, FALSE);
  g_autofree char *second = sb_plot_axis_format (axis, to, FALSE);
  /* Translators: a range of numbers. */
  g_autofree char *text =
      isnan (to) ? g_strdup (first) : g_strdup_printf (_ ("%s to %s"), first, second);

  if (!isnan (from))
    g_ptr_array_add (lines, label != NULL ? g_strdup_printf (_ ("%s: %s"), label, text)
                                          : g_steal_pointer (&text));
}

char *
sb_figure_read_out (const SbFigure *self, SbHit hit)
{
  const SbPanel *panel = self->panels->pdata[hit.panel];
  const SbLayer *layer = get_layer (self, hit);
  const SbDatum *datum = &g_array_index (layer->data, SbDatum, hit.index);
  const SbPlotAxis *values = sb_panel_is_sideways (panel) ? &panel->x : &panel->y;
  g_autoptr (GPtrArray) lines = g_ptr_array_new_with_free_func (g_free);

  if (layer->name != NULL)
    g_ptr_array_add (lines, g_strdup (layer->name));
  if (datum->note != NULL)
    g_ptr_array_add (lines, g_strdup (datum->note));
  add_line (lines, panel->x.label, &panel->x, datum->x, NAN);
  if (datum->note == NULL || !sb_panel_is_sideways (panel))
    add_line (lines, panel->y.label, &panel->y, datum->y, NAN);
  if (layer->kind == SB_LAYER_SPANS)
    add_line (lines, panel->x.label, &panel->x, datum->low, datum->high);
  else
    add_line (lines, layer->kind == SB_LAYER_BOXES ? _ ("Quartiles") : _ ("Range"), values,
              datum->low, datum->high);
  add_line (lines, _ ("Whiskers"), values, datum->least, datum->most);
  add_line (lines, self->color.label, &self->color, datum->value, NAN);
  g_ptr_array_add (lines, NULL);
  return g_strjoinv ("\n", (char **) lines->pdata);
}

static void
zoom_axis (SbFigure *self, SbPlotAxis *axis, double from, double to)
{
  sb_plot_axis_zoom (axis, from, to);
  for (guint i = 0; i < 2 * self->panels->len && axis->link != 0; i++)
    {
      SbPlotAxis *other = sb_figure_get_axis (self, i);

      if (other->link == axis->link)
        {
          other->zoom_low = axis->zoom_low;
          other->zoom_high = axis->zoom_high;
        }
    }
}

void
sb_figure_zoom (SbFigure *self, SbPanel *panel, SbRect part)
{
  double y = sb_panel_is_sideways (panel) ? part.y : 1 - part.y - part.height;

  zoom_axis (self, &panel->x, part.x, part.x + part.width);
  zoom_axis (self, &panel->y, y, y + part.height);
}

void
sb_figure_reset_zoom (SbFigure *self)
{
  for (guint i = 0; i < 2 * self->panels->len; i++)
    sb_figure_get_axis (self, i)->zoom_low = sb_figure_get_axis (self, i)->zoom_high = NAN;
}

gboolean
sb_figure_is_zoomed (const SbFigure *self)
{
  for (guint i = 0; i < 2 * self->panels->len; i++)
    if (!isnan (sb_figure_get_axis (self, i)->zoom_low))
      return TRUE;
  return FALSE;
}

void
sb_figure_copy_zoom (SbFigure *self, const SbFigure *earlier)
{
  for (guint i = 0; i < 2 * self->panels->len && self->panels->len == earlier->panels->len; i++)
    {
      SbPlotAxis *axis = sb_figure_get_axis (self, i);
      const SbPlotAxis *old = sb_figure_get_axis (earlier, i);
      double shift = (double) (old->origin - axis->origin);

      if (axis->scale == old->scale && axis->unit == old->unit
          && old->zoom_low + shift < old->zoom_high + shift)
        {
          axis->zoom_low = old->zoom_low + shift;
          axis->zoom_high = old->zoom_high + shift;
        }
    }
}

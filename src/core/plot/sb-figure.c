#include "plot/sb-figure.h"

#include <glib/gi18n.h>
#include <math.h>

#include "plot/sb-number.h"
#include "report/sb-statistics.h"

static void
clear_datum (gpointer datum)
{
  g_free (((SbDatum *) datum)->note);
}

static void
free_layer (gpointer data)
{
  SbLayer *layer = data;

  g_free (layer->name);
  g_array_unref (layer->data);
  g_free (layer);
}

static void
free_panel (gpointer data)
{
  SbPanel *panel = data;

  g_free (panel->title);
  g_free (panel->remark);
  sb_plot_axis_clear (&panel->x);
  sb_plot_axis_clear (&panel->y);
  g_ptr_array_unref (panel->layers);
  g_free (panel);
}

SbFigure *
sb_figure_new (const char *title)
{
  SbFigure *self = g_new0 (SbFigure, 1);

  self->title = g_strdup (title);
  self->panels = g_ptr_array_new_with_free_func (free_panel);
  self->joins = g_array_new (FALSE, FALSE, sizeof (SbJoin));
  sb_plot_axis_init (&self->color, NULL);
  return self;
}

void
sb_figure_free (SbFigure *self)
{
  if (self == NULL)
    return;
  g_free (self->title);
  g_free (self->note);
  g_ptr_array_unref (self->panels);
  g_array_unref (self->joins);
  sb_plot_axis_clear (&self->color);
  g_free (self);
}

void
sb_figure_add_note (SbFigure *self, const char *format, ...)
{
  g_autofree char *before = self->note;
  g_autofree char *sentence = NULL;
  va_list arguments;

  va_start (arguments, format);
  sentence = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  self->note = before != NULL ? g_strconcat (before, " ", sentence, NULL) : g_strdup (sentence);
}

SbPanel *
sb_figure_add_panel (SbFigure *self, const char *title, const char *x_label, const char *y_label)
{
  SbPanel *panel = g_new0 (SbPanel, 1);

  panel->title = g_strdup (title);
  sb_plot_axis_init (&panel->x, x_label);
  sb_plot_axis_init (&panel->y, y_label);
  panel->layers = g_ptr_array_new_with_free_func (free_layer);
  g_ptr_array_add (self->panels, panel);
  return panel;
}

SbLayer *
sb_panel_add_layer (SbPanel *self, SbLayerKind kind, const char *name, SbPen pen)
{
  SbLayer *layer = g_new0 (SbLayer, 1);

  layer->kind = kind;
  layer->name = g_strdup (name);
  layer->pen = pen;
  if (pen.weight == 0)
    layer->pen.weight = 1;
  layer->data = g_array_new (FALSE, FALSE, sizeof (SbDatum));
  g_array_set_clear_func (layer->data, clear_datum);
  g_ptr_array_add (self->layers, layer);
  return layer;
}

char *
sb_panel_dup_heading (const SbPanel *self)
{
  if (self->title != NULL && self->remark != NULL)
    return g_strdup_printf ("%s (%s)", self->title, self->remark);
  return g_strdup (self->title != NULL ? self->title : self->remark);
}

gboolean
sb_panel_has_layer (const SbPanel *self, SbLayerKind kind)
{
  for (guint i = 0; i < self->layers->len; i++)
    if (((SbLayer *) self->layers->pdata[i])->kind == kind)
      return TRUE;
  return FALSE;
}

SbDatum *
sb_layer_add (SbLayer *self, double x, double y)
{
  SbDatum datum = { x, y, NAN, NAN, NAN, NAN, NAN, .tag = -1 };

  g_array_append_val (self->data, datum);
  return &g_array_index (self->data, SbDatum, self->data->len - 1);
}

SbDatum *
sb_layer_add_range (SbLayer *self, double x, double low, double high)
{
  SbDatum *datum = sb_layer_add (self, x, NAN);

  datum->low = low;
  datum->high = high;
  return datum;
}

static SbDatum *
add_in_category (const SbPanel *panel, SbLayer *layer, int category, double value)
{
  return sb_panel_is_sideways (panel) ? sb_layer_add (layer, value, category)
                                      : sb_layer_add (layer, category, value);
}

void
sb_panel_add_box (
    SbPanel *panel, SbLayer *boxes, int category, const double *values, guint n_values)
{
  g_autofree double *sorted = g_new (double, n_values + 1);
  guint n = 0, first = 0, last;
  SbSummary summary;
  double low, high;
  SbDatum *box;

  for (guint i = 0; i < n_values; i++)
    if (isfinite (values[i]))
      sorted[n++] = values[i];
  if (n == 0)
    return;
  qsort (sorted, n, sizeof (double), sb_number_compare);
  summary = sb_summarize (sorted, n);
  low = summary.lower_quartile;
  high = summary.upper_quartile;
  for (last = n - 1; sorted[last] > high + 1.5 * (high - low); last--)
    add_in_category (panel, boxes, category, sorted[last]);
  for (; sorted[first] < low - 1.5 * (high - low); first++)
    add_in_category (panel, boxes, category, sorted[first]);
  box = add_in_category (panel, boxes, category, summary.median);
  box->low = low;
  box->high = high;
  box->least = fmin (sorted[first], low);
  box->most = fmax (sorted[last], high);
}

typedef struct
{
  double least;
  double most;
  gboolean tight; /* the data fill the panel, and want no margin */
} Extent;

static void
extend (Extent *self, const SbPlotAxis *axis, double value)
{
  if (!isfinite (value) || (axis->scale == SB_SCALE_LOG && value <= 0))
    return;
  if (!(value >= self->least))
    self->least = value;
  if (!(value <= self->most))
    self->most = value;
}

static void
extend_by_panel (Extent *self, const SbPanel *panel, const SbPlotAxis *axis)
{
  gboolean is_x = axis == &panel->x;

  for (guint i = 0; i < panel->layers->len; i++)
    {
      const SbLayer *layer = panel->layers->pdata[i];
      gboolean ranges_on_x = layer->kind == SB_LAYER_SPANS || sb_panel_is_sideways (panel);

      self->tight |= layer->kind == SB_LAYER_HEAT;
      if (layer->kind == SB_LAYER_BARS)
        extend (self, axis, 0);
      for (guint j = 0; j < layer->data->len; j++)
        {
          const SbDatum *datum = &g_array_index (layer->data, SbDatum, j);

          extend (self, axis, is_x ? datum->x : datum->y);
          if (is_x != ranges_on_x || isnan (datum->high))
            continue;
          extend (self, axis, datum->low);
          extend (self, axis, datum->high);
          extend (self, axis, datum->least);
          extend (self, axis, datum->most);
        }
    }
}

SbPlotAxis *
sb_figure_get_axis (const SbFigure *self, guint n)
{
  SbPanel *panel = self->panels->pdata[n / 2];

  return n % 2 == 0 ? &panel->x : &panel->y;
}

static void
settle_color (SbFigure *self)
{
  Extent extent = { NAN, NAN };

  for (guint i = 0; i < self->panels->len; i++)
    {
      const SbPanel *panel = self->panels->pdata[i];

      for (guint j = 0; j < panel->layers->len; j++)
        {
          const SbLayer *layer = panel->layers->pdata[j];

          if (layer->kind == SB_LAYER_HEAT || layer->kind == SB_LAYER_DOTS)
            for (guint k = 0; k < layer->data->len; k++)
              extend (&extent, &self->color, g_array_index (layer->data, SbDatum, k).value);
        }
    }
  sb_plot_axis_settle (&self->color, extent.least, extent.most, FALSE);
}

void
sb_figure_settle (SbFigure *self)
{
  guint n = 2 * self->panels->len;
  g_autofree Extent *own = g_new (Extent, n + 1);

  for (guint i = 0; i < n; i++)
    {
      own[i] = (Extent){ NAN, NAN };
      extend_by_panel (&own[i], self->panels->pdata[i / 2], sb_figure_get_axis (self, i));
    }
  for (guint i = 0; i < n; i++)
    {
      SbPlotAxis *axis = sb_figure_get_axis (self, i);
      Extent extent = own[i];

      for (guint j = 0; j < n && axis->link != 0; j++)
        if (sb_figure_get_axis (self, j)->link == axis->link)
          {
            extend (&extent, axis, own[j].least);
            extend (&extent, axis, own[j].most);
            extent.tight |= own[j].tight;
          }
      sb_plot_axis_settle (axis, extent.least, extent.most, !extent.tight);
    }
  settle_color (self);
}

char *
sb_figure_describe (const SbFigure *self)
{
  GString *out = g_string_new (NULL);

  if (self->title != NULL)
    g_string_append_printf (out, "%s. ", self->title);
  for (guint i = 0; i < self->panels->len; i++)
    {
      const SbPanel *panel = self->panels->pdata[i];
      g_autofree char *heading = sb_panel_dup_heading (panel);
      const char *separator = ": ";

      if (heading != NULL)
        g_string_append_printf (out, "%s. ", heading);
      /* Translators: the labels of a vertical and of a horizontal axis. */
      g_string_append_printf (out, _ ("%s against %s"),
                              panel->y.label != NULL ? panel->y.label : _ ("Categories"),
                              panel->x.label != NULL ? panel->x.label : _ ("Categories"));
      for (guint j = 0; j < panel->layers->len; j++)
        {
          const SbLayer *layer = panel->layers->pdata[j];

          if (layer->name != NULL && !layer->unlisted && layer->data->len > 0)
            {
              g_string_append_printf (out, "%s%s", separator, layer->name);
              separator = ", ";
            }
        }
      g_string_append (out, ". ");
    }
  if (self->note != NULL)
    g_string_append (out, self->note);
  return g_strchomp (g_string_free (out, FALSE));
}

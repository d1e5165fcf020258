#include <math.h>

#include "plot/sb-layer-draw.h"

#define N_CONTOURS 7

static const SbDatum *
cell_at (const SbLayer *self, guint column, guint row)
{
  return &g_array_index (self->data, SbDatum, row * self->columns + column);
}

/* The column, or with @vertical the row, whose middle is nearest to @value. */
static guint
find_nearest (const SbLayer *self, gboolean vertical, double value)
{
  guint low = 0;
  guint high = (vertical ? self->data->len / self->columns : self->columns) - 1;

  while (low < high)
    {
      guint i = (low + high) / 2;
      double edge = vertical ? (cell_at (self, 0, i)->y + cell_at (self, 0, i + 1)->y) / 2
                             : (cell_at (self, i, 0)->x + cell_at (self, i + 1, 0)->x) / 2;

      if (value > edge)
        low = i + 1;
      else
        high = i;
    }
  return low;
}

guint
sb_heat_find_cell (const SbLayer *self, const SbPanel *panel, double x, double y)
{
  const SbRect *a = &panel->area;

  return find_nearest (self, TRUE,
                       sb_plot_axis_from_fraction (&panel->y, 1 - (y - a->y) / a->height))
             * self->columns
         + find_nearest (self, FALSE,
                         sb_plot_axis_from_fraction (&panel->x, (x - a->x) / a->width));
}

static guint32
pixel_for (double fraction)
{
  SbColor c = isnan (fraction) ? (SbColor){ 0.6, 0.6, 0.6 } : sb_heat_color (fraction);

  return (guint32) lround (c.red * 255) << 16 | (guint32) lround (c.green * 255) << 8
         | (guint32) lround (c.blue * 255);
}

/* One image rather than a rectangle a cell: those show seams in PDF viewers, and make large files.
 */
static void
paint_cells (const SbLayer *self, const SbPanel *panel, const double *levels, SbCanvas *canvas)
{
  const SbRect *a = &panel->area;
  double density = canvas->on_screen ? 1.5 : 4;
  int width = (int) fmax (a->width * density, 1), height = (int) fmax (a->height * density, 1);
  cairo_surface_t *image = cairo_image_surface_create (CAIRO_FORMAT_RGB24, width, height);
  guchar *pixels = cairo_image_surface_get_data (image);
  int stride = cairo_image_surface_get_stride (image);
  g_autofree guint *columns = g_new (guint, width);
  g_autofree guint32 *colors = g_new (guint32, self->data->len);

  for (guint i = 0; i < self->data->len; i++)
    colors[i] = pixel_for (levels[i]);
  for (int i = 0; i < width; i++)
    columns[i] =
        find_nearest (self, FALSE, sb_plot_axis_from_fraction (&panel->x, (i + 0.5) / width));
  for (int j = 0; j < height && pixels != NULL; j++)
    {
      guint row =
          find_nearest (self, TRUE, sb_plot_axis_from_fraction (&panel->y, 1 - (j + 0.5) / height));
      guint32 *line = (guint32 *) (pixels + (gsize) j * stride);

      for (int i = 0; i < width; i++)
        line[i] = colors[row * self->columns + columns[i]];
    }
  cairo_surface_mark_dirty (image);
  cairo_save (canvas->cr);
  cairo_translate (canvas->cr, a->x, a->y);
  cairo_scale (canvas->cr, a->width / width, a->height / height);
  cairo_set_source_surface (canvas->cr, image, 0, 0);
  cairo_pattern_set_filter (cairo_get_source (canvas->cr), CAIRO_FILTER_NEAREST);
  cairo_paint (canvas->cr);
  cairo_restore (canvas->cr);
  cairo_surface_destroy (image);
}

/* Marching squares. The corners go round the square. */
static void
trace_square (cairo_t *cr, const double x[4], const double y[4], const double v[4], double level)
{
  int crossings = 0;

  for (int i = 0; i < 4; i++)
    {
      int j = (i + 1) % 4;
      double t;

      if ((v[i] < level) == (v[j] < level))
        continue;
      t = (level - v[i]) / (v[j] - v[i]);
      (crossings++ % 2 == 0 ? cairo_move_to : cairo_line_to) (cr, x[i] + t * (x[j] - x[i]),
                                                              y[i] + t * (y[j] - y[i]));
    }
}

/* Contours would only blacken a landscape that is rugged from cell to cell; it gets fewer. */
static int
count_contours (const SbLayer *self, const double *levels)
{
  double change = 0;

  for (guint i = self->columns; i < self->data->len; i++)
    change += fmax (fabs (levels[i] - levels[i - 1]), 0)
              + fmax (fabs (levels[i] - levels[i - self->columns]), 0);
  return (int) fmin (N_CONTOURS, 0.3 * self->data->len / fmax (change, 1e-9));
}

static void
draw_contours (const SbLayer *self, const SbPanel *panel, const double *levels, SbCanvas *canvas)
{
  int count = count_contours (self, levels);

  for (guint i = 0; i + self->columns + 1 < self->data->len; i++)
    {
      const guint corners[] = { i, i + 1, i + 1 + self->columns, i + self->columns };
      double x[4], y[4], v[4];
      int first = count, last = 0;
      gboolean seen = FALSE;

      for (int k = 0; k < 4; k++)
        v[k] = levels[corners[k]];
      if ((i + 1) % self->columns == 0 || isnan (v[0] + v[1] + v[2] + v[3]))
        continue;
      for (int k = 0; k < 4; k++)
        {
          int band = (int) CLAMP (v[k] * (count + 1), 0, count);

          first = MIN (first, band);
          last = MAX (last, band);
        }
      for (int k = 0; k < 4 && first < last; k++)
        seen |= sb_panel_place_datum (panel, self, &g_array_index (self->data, SbDatum, corners[k]),
                                      &x[k], &y[k]);
      /* A cliff gets one line, not a bundle. */
      if (seen && last - first > 2)
        trace_square (canvas->cr, x, y, v, (first + last + 1) / 2.0 / (count + 1));
      else
        for (int band = first + 1; band <= last && seen; band++)
          trace_square (canvas->cr, x, y, v, (double) band / (count + 1));
    }
  cairo_set_source_rgba (canvas->cr, 0.05, 0.1, 0.25, 0.4);
  cairo_set_dash (canvas->cr, NULL, 0, 0);
  cairo_set_line_width (canvas->cr, 0.35);
  cairo_stroke (canvas->cr);
}

void
sb_heat_draw (const SbLayer *self, const SbPanel *panel, const SbPlotAxis *color, SbCanvas *canvas)
{
  g_autofree double *levels = g_new (double, self->data->len + 1);

  if (self->columns == 0 || self->data->len < self->columns)
    return;
  for (guint i = 0; i < self->data->len; i++)
    levels[i] = sb_plot_axis_to_fraction (color, g_array_index (self->data, SbDatum, i).value);
  paint_cells (self, panel, levels, canvas);
  draw_contours (self, panel, levels, canvas);
}

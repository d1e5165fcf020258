#include "plot/sb-figure-file.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "model/sb-error.h"
#include "model/sb-json.h"
#include "plot/sb-figure-draw.h"
#include "plot/sb-svg-text.h"
#include "report/sb-csv.h"

#define PNG_DPI 300

const char *const sb_figure_format_names[] = { "svg", "pdf", "png", "csv", NULL };
const char *const sb_figure_size_names[] = { "one-column", "two-column", NULL };

static const double widths[] = { [SB_SIZE_ONE_COLUMN] = 240, [SB_SIZE_TWO_COLUMN] = 504 };

gboolean
sb_figure_format_for_path (const char *path, SbFigureFormat *format, GError **error)
{
  const char *dot = strrchr (path, '.');
  g_autofree char *name = g_filename_display_name (path);

  for (int i = 0; dot != NULL && sb_figure_format_names[i] != NULL; i++)
    if (g_ascii_strcasecmp (dot + 1, sb_figure_format_names[i]) == 0)
      {
        *format = i;
        return TRUE;
      }
  g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
               _ ("The name “%s” must end in .svg, .pdf, .png or .csv"), name);
  return FALSE;
}

static void
append_text (GString *out, const char *text)
{
  sb_csv_add_text (out, text != NULL ? text : "");
}

static void
append_value (GString *out, const SbPlotAxis *axis, double value)
{
  g_autofree char *text = sb_plot_axis_format (axis, value, TRUE);

  if (axis->scale == SB_SCALE_CATEGORY)
    sb_csv_add_text (out, text);
  else
    g_string_append_printf (out, "%s,", text);
}

static void
append_layer (GString *out, const SbFigure *self, guint index, const SbLayer *layer)
{
  const SbPanel *panel = self->panels->pdata[index];
  const SbPlotAxis *ranges =
      layer->kind == SB_LAYER_SPANS || sb_panel_is_sideways (panel) ? &panel->x : &panel->y;
  g_autofree char *number = g_strdup_printf ("%u", index + 1);

  for (guint i = 0; i < layer->data->len; i++)
    {
      const SbDatum *datum = &g_array_index (layer->data, SbDatum, i);

      if (isnan (datum->y) && isnan (datum->low))
        continue;
      append_text (out, panel->title != NULL ? panel->title : number);
      append_text (out, layer->name);
      append_text (out, panel->x.label);
      append_value (out, &panel->x, datum->x);
      append_text (out, panel->y.label);
      append_value (out, &panel->y, datum->y);
      append_value (out, ranges, datum->low);
      append_value (out, ranges, datum->high);
      append_value (out, ranges, datum->least);
      append_value (out, ranges, datum->most);
      append_value (out, &self->color, datum->value);
      append_text (out, datum->note);
      sb_csv_end_row (out);
    }
}

char *
sb_figure_dup_csv (const SbFigure *self)
{
  GString *out = g_string_new ("panel,series,x_label,x,y_label,y,low,high,min,max,value,note\r\n");

  for (guint i = 0; i < self->panels->len; i++)
    {
      const SbPanel *panel = self->panels->pdata[i];

      for (guint j = 0; j < panel->layers->len; j++)
        append_layer (out, self, i, panel->layers->pdata[j]);
    }
  return g_string_free (out, FALSE);
}

static cairo_status_t
collect (void *out, const unsigned char *data, unsigned int length)
{
  g_string_append_len (out, (const char *) data, length);
  return CAIRO_STATUS_SUCCESS;
}

static double
measure (SbFigure *self, double width)
{
  cairo_surface_t *surface = cairo_recording_surface_create (CAIRO_CONTENT_COLOR, NULL);
  cairo_t *cr = cairo_create (surface);
  SbCanvas *canvas = sb_canvas_new (cr, SB_THEME_PRINT, SB_PRINT_FONTS);
  double height = sb_figure_measure (self, canvas, width);

  sb_canvas_free (canvas);
  cairo_destroy (cr);
  cairo_surface_destroy (surface);
  return height;
}

static cairo_surface_t *
create_surface (SbFigureFormat format, double width, double height, GString *out)
{
  const double scale = PNG_DPI / 72.0;
  cairo_surface_t *surface;

  if (format == SB_FORMAT_PNG)
    {
      surface = cairo_image_surface_create (CAIRO_FORMAT_RGB24, (int) lround (width * scale),
                                            (int) (height * scale));
      cairo_surface_set_device_scale (surface, scale, scale);
    }
  else if (format == SB_FORMAT_PDF)
    {
      surface = cairo_pdf_surface_create_for_stream (collect, out, width, height);
      cairo_pdf_surface_set_metadata (surface, CAIRO_PDF_METADATA_CREATOR, "Shiftbench");
    }
  else
    {
      surface = cairo_svg_surface_create_for_stream (collect, out, width, height);
      cairo_svg_surface_set_document_unit (surface, CAIRO_SVG_UNIT_PT);
    }
  return surface;
}

/* Cairo records no resolution, and without one LaTeX shows a PNG four times too large. */
static void
insert_resolution (GString *png)
{
  /* A pHYs chunk with its checksum: 11,811 pixels a meter both ways. */
  static const char chunk[] = "\0\0\0\x09pHYs\0\0\x2e\x23\0\0\x2e\x23\x01\x78\xa5\x3f\x76";
  const gssize after_header = 33;

  G_STATIC_ASSERT (PNG_DPI == 300);
  g_string_insert_len (png, after_header, chunk, sizeof chunk - 1);
}

static cairo_status_t
append_picture (GString *out, SbFigure *self, SbFigureFormat format, double width)
{
  double height = measure (self, width);
  cairo_surface_t *surface = create_surface (format, width, height, out);
  cairo_t *cr = cairo_create (surface);
  SbCanvas *canvas = sb_canvas_new (cr, SB_THEME_PRINT, SB_PRINT_FONTS);
  g_autoptr (SbSvgText) text = format == SB_FORMAT_SVG ? sb_svg_text_new (canvas) : NULL;
  cairo_status_t status;

  sb_figure_draw (self, canvas, width, height);
  status = cairo_status (cr);
  sb_canvas_free (canvas);
  cairo_destroy (cr);
  if (status == CAIRO_STATUS_SUCCESS && format == SB_FORMAT_PNG)
    status = cairo_surface_write_to_png_stream (surface, collect, out);
  cairo_surface_finish (surface);
  if (status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_status (surface);
  cairo_surface_destroy (surface);
  if (status == CAIRO_STATUS_SUCCESS && format == SB_FORMAT_PNG)
    insert_resolution (out);
  if (text != NULL)
    sb_svg_text_insert (text, out);
  return status;
}

GBytes *
sb_figure_render (SbFigure *self, SbFigureFormat format, SbFigureSize size, GError **error)
{
  g_autoptr (GString) out = g_string_new (NULL);
  cairo_status_t status;

  if (format == SB_FORMAT_CSV)
    {
      char *csv = sb_figure_dup_csv (self);

      return g_bytes_new_take (csv, strlen (csv));
    }
  status = append_picture (out, self, format, widths[size]);
  if (status == CAIRO_STATUS_SUCCESS)
    return g_string_free_to_bytes (g_steal_pointer (&out));
  g_set_error (error, SB_ERROR, SB_ERROR_WRITE, _ ("The figure could not be drawn: %s"),
               cairo_status_to_string (status));
  return NULL;
}

gboolean
sb_figure_save (SbFigure *self, const char *path, SbFigureSize size, GError **error)
{
  g_autoptr (GBytes) bytes = NULL;
  SbFigureFormat format;

  if (!sb_figure_format_for_path (path, &format, error))
    return FALSE;
  bytes = sb_figure_render (self, format, size, error);
  return bytes != NULL
         && sb_file_write (path, g_bytes_get_data (bytes, NULL), (gssize) g_bytes_get_size (bytes),
                           error);
}

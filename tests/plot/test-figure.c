#include <math.h>
#include <string.h>

#include "model/sb-error.h"
#include "plot/sb-figure-file.h"
#include "plot/sb-figure-probe.h"
#include "plot/sb-layer-draw.h"
#include "support/sb-picture.h"
#include "support/sb-scratch.h"

static SbFigure *
make_lines (void)
{
  SbFigure *figure = sb_figure_new ("a < b && <i>c</i>");

  for (int i = 0; i < 2; i++)
    {
      SbPanel *panel = sb_figure_add_panel (figure, NULL, "Period", "Cost");
      SbLayer *line =
          sb_panel_add_layer (panel, SB_LAYER_LINE, "one, \"two\"", sb_pen_for_series (i));

      panel->x.link = 1;
      sb_layer_add (line, 0, 0.5);
      sb_layer_add (line, 10, 1200)->tag = 7;
      sb_layer_add (line, 20 + 20 * i, 300);
    }
  return figure;
}

static char *
render_text (SbFigure *figure, SbFigureFormat format)
{
  g_autoptr (GBytes) bytes = sb_figure_render (figure, format, SB_SIZE_ONE_COLUMN, NULL);

  return g_strndup (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));
}

static void
test_svg (void)
{
  g_autoptr (SbFigure) figure = make_lines ();
  g_autofree char *svg = render_text (figure, SB_FORMAT_SVG);
  g_autoptr (GMarkupParseContext) parser =
      g_markup_parse_context_new (&(GMarkupParser){ 0 }, 0, NULL, NULL);

  g_assert_true (g_markup_parse_context_parse (parser, svg, -1, NULL));
  g_assert_true (g_markup_parse_context_end_parse (parser, NULL));
  g_assert_nonnull (strstr (svg, "width=\"240pt\""));
  g_assert_nonnull (strstr (svg, ">a &lt; b &amp;&amp; &lt;i&gt;c&lt;/i&gt;</text>"));
  g_assert_nonnull (strstr (svg, "font-size=\"8\""));
  g_assert_nonnull (strstr (svg, "url(data:font/ttf;base64,"));
}

static char *
run_tool (const char *tool, const char *path, const char *more)
{
  const char *argv[] = { tool, path, more, NULL };
  char *out = NULL;
  int status;

  g_assert_true (g_spawn_sync (NULL, (char **) argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &out,
                               NULL, &status, NULL));
  g_assert_cmpint (status, ==, 0);
  return out;
}

static void
test_pdf (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbFigure) figure = make_lines ();
  g_autofree char *path = g_build_filename (scratch, "figure.PDF", NULL);
  g_autofree char *info = NULL, *fonts = NULL, *text = NULL;

  g_assert_true (sb_figure_save (figure, path, SB_SIZE_TWO_COLUMN, NULL));
  info = run_tool ("pdfinfo", path, NULL);
  fonts = run_tool ("pdffonts", path, NULL);
  text = run_tool ("pdftotext", path, "-");
  g_assert_true (g_regex_match_simple ("Page size: +504 x ", info, 0, 0));
  g_assert_nonnull (strstr (fonts, " yes yes yes "));
  g_assert_null (strstr (fonts, " no "));
  g_assert_null (strstr (fonts, "Type 3"));
  g_assert_nonnull (strstr (text, "a < b && <i>c</i>"));
}

static void
test_png (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbFigure) figure = make_lines ();
  g_autofree char *path = g_build_filename (scratch, "figure.png", NULL);
  const SbPanel *panel = figure->panels->pdata[0];
  const guint32 *pixels;
  cairo_surface_t *image;
  int x, y;

  g_assert_true (sb_figure_save (figure, path, SB_SIZE_ONE_COLUMN, NULL));
  image = cairo_image_surface_create_from_png (path);
  g_assert_cmpint (cairo_image_surface_get_width (image), ==, 1000);
  pixels = (const guint32 *) cairo_image_surface_get_data (image);
  x = (int) (sb_panel_place_x (panel, 10) * 300 / 72);
  y = (int) (sb_panel_place_y (panel, 1200) * 300 / 72);
  g_assert_cmphex (pixels[0] & 0xffffff, ==, 0xffffff);
  g_assert_cmphex (pixels[cairo_image_surface_get_height (image) * 1000 - 1] & 0xffffff, ==,
                   0xffffff);
  g_assert_cmphex (pixels[y * 1000 + x] & 0xffffff, ==, 0x0072b2);
  cairo_surface_destroy (image);
}

static void
test_equal_lines_both_show (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbFigure) figure = sb_figure_new (NULL);
  g_autofree char *path = g_build_filename (scratch, "figure.png", NULL);
  SbPanel *panel = sb_figure_add_panel (figure, NULL, "Period", "Coverage");
  const guint32 *row;
  cairo_surface_t *image;
  guint n_of_first = 0;

  panel->y.ceiling = 100;
  for (int i = 0; i < 2; i++)
    {
      SbPen pen = sb_pen_for_series (0);
      SbLayer *line;

      pen.ink = sb_pen_for_series (i).ink;
      line = sb_panel_add_layer (panel, SB_LAYER_LINE, NULL, pen);
      sb_layer_add (line, 1, 100);
      sb_layer_add (line, 2, 100);
    }
  g_assert_true (sb_figure_save (figure, path, SB_SIZE_ONE_COLUMN, NULL));
  g_assert_cmpfloat (panel->y.full_high, <, 101);

  image = cairo_image_surface_create_from_png (path);
  row = (const guint32 *) cairo_image_surface_get_data (image)
        + (gsize) (sb_panel_place_y (panel, 100) * 300 / 72 + 5) * 1000;
  for (int x = 0; x < 1000; x++)
    n_of_first += (row[x] & 0xffffff) == 0x0072b2;
  g_assert_cmpuint (n_of_first, >, 3);
  cairo_surface_destroy (image);
}

static void
test_csv (void)
{
  g_autoptr (SbFigure) figure = make_lines ();
  g_autofree char *csv = render_text (figure, SB_FORMAT_CSV);

  g_assert_true (
      g_str_has_prefix (csv, "panel,series,x_label,x,y_label,y,low,high,min,max,value,note\r\n"
                             "1,\"one, \"\"two\"\"\",Period,0,Cost,0.5,,,,,,\r\n"));
  g_assert_true (g_str_has_suffix (csv, ",Period,40,Cost,300,,,,,,\r\n"));
}

static void
test_bad_path (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbFigure) figure = make_lines ();
  g_autofree char *old = sb_scratch_write (scratch, "figure.jpg", "old");
  g_autofree char *below = g_build_filename (old, "figure.svg", NULL);
  g_autofree char *kept = NULL;
  g_autoptr (GError) error = NULL;

  g_assert_false (sb_figure_save (figure, old, SB_SIZE_ONE_COLUMN, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
  g_clear_error (&error);
  g_assert_false (sb_figure_save (figure, below, SB_SIZE_ONE_COLUMN, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_WRITE);
  kept = sb_scratch_read (scratch, "figure.jpg");
  g_assert_cmpstr (kept, ==, "old");
}

static void
test_box (void)
{
  static const double values[] = { 7, 1, 100, 3, NAN, 5, 2, 8, 4, 6 };
  g_autoptr (SbFigure) figure = sb_figure_new (NULL);
  SbPanel *panel = sb_figure_add_panel (figure, NULL, "Time", NULL);
  SbLayer *boxes = sb_panel_add_layer (panel, SB_LAYER_BOXES, "A", sb_pen_for_series (1));
  const SbDatum *box;

  sb_panel_add_box (panel, boxes, sb_plot_axis_add_category (&panel->y, "first"), values,
                    G_N_ELEMENTS (values));
  g_assert_cmpuint (boxes->data->len, ==, 2);
  g_assert_cmpfloat (sb_picture_get_datum (boxes, 0)->x, ==, 100);
  box = sb_picture_get_datum (boxes, 1);
  g_assert_cmpmem (((double[]){ box->least, box->low, box->x, box->high, box->most }),
                   5 * sizeof (double), ((double[]){ 1, 3, 5, 7, 8 }), 5 * sizeof (double));
  sb_picture_check (figure, 240, 0);
}

static void
test_read_out (void)
{
  g_autoptr (SbFigure) figure = make_lines ();
  SbPanel *panel = figure->panels->pdata[1];
  g_autofree char *text = NULL;
  SbHit hit;
  double x, y;

  sb_picture_check (figure, 400, 300);
  hit =
      sb_figure_hit (figure, sb_panel_place_x (panel, 10) + 3, sb_panel_place_y (panel, 1200) + 2);
  g_assert_cmpint (hit.panel, ==, 1);
  g_assert_cmpint (sb_figure_locate (figure, hit, &x, &y)->tag, ==, 7);
  text = sb_figure_read_out (figure, hit);
  g_assert_cmpstr (text, ==, "one, \"two\"\nPeriod: 10\nCost: 1,200");
  g_assert_cmpint (sb_figure_hit (figure, sb_panel_place_x (panel, 35), y).panel, ==, -1);

  /* The keyboard visits all six points, and comes round. */
  hit = SB_NO_HIT;
  for (int i = 0; i < 7; i++)
    {
      hit = sb_figure_step (figure, hit, 1, FALSE);
      g_assert_cmpint (hit.panel * 3 + hit.index, ==, i % 6);
    }
  hit = sb_figure_step (figure, hit, -1, FALSE);
  g_assert_cmpint (hit.panel * 3 + hit.index, ==, 5);
}

static void
test_zoom (void)
{
  g_autoptr (SbFigure) figure = make_lines ();
  g_autoptr (SbFigure) later = make_lines ();
  SbPanel *first = figure->panels->pdata[0], *second = figure->panels->pdata[1];

  sb_figure_settle (figure);
  g_assert_cmpfloat (first->x.full_high, >, 40);
  for (int i = 0; i < 200; i++)
    sb_figure_zoom (figure, first, (SbRect){ 0.1, 0.1, 0.5, 0.5 });
  g_assert_cmpfloat (second->x.zoom_low, ==, first->x.zoom_low);
  g_assert_true (isnan (second->y.zoom_low));
  sb_figure_copy_zoom (later, figure);
  g_assert_true (sb_figure_is_zoomed (later));
  sb_picture_check (later, 504, 0);
  sb_figure_reset_zoom (figure);
  g_assert_false (sb_figure_is_zoomed (figure));
}

static double
get_luminance (SbColor c)
{
  return 0.2126 * pow (c.red, 2.2) + 0.7152 * pow (c.green, 2.2) + 0.0722 * pow (c.blue, 2.2);
}

static void
test_without_color (void)
{
  static const char *const ids[] = { "auto", "hc-shift", "hc", "ga", "avm", "random", "new" };

  for (guint i = 0; i < G_N_ELEMENTS (ids); i++)
    for (guint j = 0; j < i; j++)
      {
        SbPen a = sb_pen_for_algorithm (ids[i]), b = sb_pen_for_algorithm (ids[j]);

        g_assert_true (a.ink != b.ink && a.pattern != b.pattern && a.marker != b.marker);
      }
  for (int i = 0; i < 50; i++)
    g_assert_cmpfloat (get_luminance (sb_heat_color (i / 50.0)), >,
                       get_luminance (sb_heat_color ((i + 1) / 50.0)));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/figure/svg", test_svg);
  g_test_add_func ("/figure/pdf", test_pdf);
  g_test_add_func ("/figure/png", test_png);
  g_test_add_func ("/figure/equal-lines", test_equal_lines_both_show);
  g_test_add_func ("/figure/csv", test_csv);
  g_test_add_func ("/figure/bad-path", test_bad_path);
  g_test_add_func ("/figure/box", test_box);
  g_test_add_func ("/figure/read-out", test_read_out);
  g_test_add_func ("/figure/zoom", test_zoom);
  g_test_add_func ("/figure/without-color", test_without_color);
  return g_test_run ();
}

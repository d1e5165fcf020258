/* A figure shows the data where they are, says what it leaves out, and is valid for any text. */
#include <math.h>

#include "plot/sb-layer-draw.h"
#include "plot/sb-plot.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"
#include "support/sb-picture.h"

#define WIDTH 400
#define HEIGHT 200

static cairo_surface_t *
draw (SbFigure *figure)
{
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_RGB24, WIDTH, HEIGHT);
  cairo_t *cr = cairo_create (surface);
  g_autoptr (SbCanvas) canvas = sb_canvas_new (cr, SB_THEME_PRINT, SB_PRINT_FONTS);

  canvas->on_screen = TRUE;
  sb_figure_draw (figure, canvas, WIDTH, HEIGHT);
  cairo_destroy (cr);
  cairo_surface_flush (surface);
  return surface;
}

static guint32
get_pixel (cairo_surface_t *surface, int x, int y)
{
  return ((const guint32 *) cairo_image_surface_get_data (surface))[y * WIDTH + x] & 0xffffff;
}

/* Three equal lines. What the lowest one's markers add to the picture must be centered on its
 * points. */
static void
test_markers_lie_on_the_data (gconstpointer kind)
{
  g_autoptr (SbFigure) figure = sb_figure_new (NULL);
  SbPanel *panel = sb_figure_add_panel (figure, NULL, "x", "y");
  double shift[2] = { 0 }, at[2], y;
  int n_pixels[2] = { 0 };
  cairo_surface_t *with, *without;
  SbLayer *lowest;

  for (guint i = 0; i < 3; i++)
    {
      SbPen pen = { .ink = i, .marker = SB_MARKER_CIRCLE };
      SbLayer *line = sb_panel_add_layer (panel, GPOINTER_TO_INT (kind), NULL, pen);

      sb_layer_add (line, 3, 5);
      sb_layer_add (line, 7, 5);
    }
  panel->x.low = panel->y.low = 0;
  panel->x.high = panel->y.high = 10;
  lowest = panel->layers->pdata[0];
  with = draw (figure);
  lowest->pen.marker = SB_MARKER_NONE;
  without = draw (figure);

  for (guint i = 0; i < 2; i++)
    g_assert_true (
        sb_panel_place_datum (panel, lowest, sb_picture_get_datum (lowest, i), &at[i], &y));
  for (int row = 0; row < HEIGHT; row++)
    for (int x = 0; x < WIDTH; x++)
      if (get_pixel (with, x, row) != get_pixel (without, x, row))
        {
          int nearest = x > (at[0] + at[1]) / 2;

          g_assert_cmpfloat (hypot (x + 0.5 - at[nearest], row + 0.5 - y), <, 7);
          shift[nearest] += x + 0.5 - at[nearest];
          n_pixels[nearest]++;
        }
  for (int i = 0; i < 2; i++)
    {
      g_assert_cmpint (n_pixels[i], >, 20);
      g_assert_cmpfloat (fabs (shift[i] / n_pixels[i]), <, 1);
    }
  cairo_surface_destroy (with);
  cairo_surface_destroy (without);
}

static void
test_any_character (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbFigure) figure = sb_figure_new ("a\uffff\ufffe\ufdd0\U0001ffffb\033\302\205c\377d");
  g_autofree char *svg = g_build_filename (scratch, "figure.svg", NULL);
  g_autofree char *pdf = g_build_filename (scratch, "figure.pdf", NULL);
  g_autoptr (SbCommand) from_svg = NULL, from_pdf = NULL;

  g_assert_true (sb_figure_save (figure, svg, SB_SIZE_ONE_COLUMN, NULL));
  from_svg =
      sb_command_run (scratch, "xmllint --xpath '//*[local-name()=\"text\"]/text()' figure.svg", 0);
  sb_assert_contains (from_svg->out, "a����b  c�d");

  g_assert_true (sb_figure_save (figure, pdf, SB_SIZE_ONE_COLUMN, NULL));
  from_pdf = sb_command_run (scratch, "pdftotext figure.pdf -", 0);
  sb_assert_contains (from_pdf->out, "a����b");
}

static SbFigure *
build (const SbFixture *fixture, SbPlotKind kind, const char *algorithm)
{
  SbPlotOptions options = SB_PLOT_OPTIONS (kind);

  options.module = 0;
  options.target = sb_fixture_get_row (fixture, "bowl:1:True")->target;
  options.algorithm = algorithm;
  return sb_plot_build (fixture->run, &options, NULL);
}

/* Each climb is so long that the run records only a few, all of which the landscape draws. */
static void
test_trials_left_out (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autoptr (SbFigure) landscape = NULL, warp = NULL, unrestarted = NULL;
  g_autofree char *heading = NULL, *note = NULL, *said = NULL, *said_of_ga = NULL;
  const SbResult *row;
  guint drawn;

  g_ptr_array_add (fixture->settings->algorithms, g_strdup ("ga"));
  fixture->settings->max_evals = 40000;
  fixture->settings->init = SB_INIT_RANDOM;
  sb_fixture_search (fixture, "def bowl(a: int, b: int):\n"
                              "    if abs(a - 300) + abs(b + 300) < 0:\n"
                              "        return 1\n");
  row = sb_run_get_result (fixture->run, 0, sb_fixture_get_row (fixture, "bowl:1:True")->target,
                           "hc");

  landscape = build (fixture, SB_PLOT_LANDSCAPE, "hc");
  drawn = sb_picture_get_layer (landscape, 0, "Start")->data->len;
  g_assert_cmpint (drawn, <, row->num_trials);
  heading = g_strdup_printf ("HC (%u of %d trials)", drawn, (int) row->num_trials);
  said = sb_figure_describe (landscape);
  sb_assert_contains (said, heading);
  sb_assert_contains (landscape->note, "The first trials and the best one are shown.");
  sb_picture_check (landscape, 240, 0);

  warp = build (fixture, SB_PLOT_WARP, "hc");
  note = g_strdup_printf (" of its %d trials.", (int) row->num_trials);
  sb_assert_contains (warp->note, note);

  unrestarted = build (fixture, SB_PLOT_LANDSCAPE, "ga");
  said_of_ga = sb_figure_describe (unrestarted);
  sb_assert_lacks (said_of_ga, "trial");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/faithful/markers/line", GINT_TO_POINTER (SB_LAYER_LINE),
                        test_markers_lie_on_the_data);
  g_test_add_data_func ("/faithful/markers/steps", GINT_TO_POINTER (SB_LAYER_STEPS),
                        test_markers_lie_on_the_data);
  g_test_add_func ("/faithful/any-character", test_any_character);
  g_test_add_func ("/faithful/trials-left-out", test_trials_left_out);
  return g_test_run ();
}

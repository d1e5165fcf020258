#include <math.h>
#include <string.h>

#include "model/sb-error.h"
#include "plot/sb-focus.h"
#include "support/sb-fixture.h"
#include "support/sb-picture.h"

static const char source[] = "def steps(x: int):\n"
                             "    if x // 20 == 7:\n"
                             "        return 1\n"
                             "def plane(a: int, b: int, c: int):\n"
                             "    if abs(a - 40) // 8 + abs(b + 30) // 8 + abs(c) < 0:\n"
                             "        return 1\n"
                             "def far(n: int):\n"
                             "    if (n - 1000000000000) // 4 == 2:\n"
                             "        return 1\n"
                             "def mixed(text: str, ratio: float):\n"
                             "    if text == 'abc' and 0.5 < ratio < 0.6:\n"
                             "        return 1\n";

static SbFixture *
search (void)
{
  SbFixture *fixture = sb_fixture_new ("hc-shift");

  g_ptr_array_add (fixture->settings->algorithms, g_strdup ("hc"));
  g_ptr_array_add (fixture->settings->algorithms, g_strdup ("ga"));
  g_ptr_array_add (fixture->settings->set, g_strdup ("basin_max_search=40"));
  sb_fixture_search (fixture, source);
  return fixture;
}

static SbPlotOptions
aim (const SbFixture *fixture, SbPlotKind kind, const char *target)
{
  SbPlotOptions options = SB_PLOT_OPTIONS (kind);

  options.module = 0;
  options.target = sb_fixture_get_row (fixture, target)->target;
  return options;
}

static SbFigure *
build (const SbRun *run, const SbPlotOptions *options)
{
  g_autoptr (GError) error = NULL;
  SbFigure *figure = sb_plot_build (run, options, &error);

  g_assert_no_error (error);
  return figure;
}

static void
sample (SbFixture *fixture, const SbPlotOptions *options)
{
  g_autoptr (SbSample) request = sb_plot_request_sample (fixture->run, options, NULL);
  gint64 nfe = sb_run_tally (fixture->run, -1, NULL).nfe;

  if (request != NULL)
    g_assert_true (sb_runner_sample (fixture->runner, fixture->run, request, NULL, NULL));
  g_assert_null (sb_plot_request_sample (fixture->run, options, NULL));
  g_assert_cmpint (sb_run_tally (fixture->run, -1, NULL).nfe, ==, nfe);
}

static double
normalize (double distance)
{
  return 1 - pow (1.001, -distance);
}

static const SbDatum *
get_last (const SbLayer *layer)
{
  return sb_picture_get_datum (layer, layer->data->len - 1);
}

static void
test_coverage_and_effort (void)
{
  g_autoptr (SbFixture) fixture = search ();
  SbPlotOptions options = SB_PLOT_OPTIONS (SB_PLOT_COVERAGE);
  SbTally tally = sb_run_tally (fixture->run, -1, "ga");
  g_autoptr (SbFigure) coverage = NULL, effort = NULL;
  const SbLayer *missed;

  options.by_nfe = TRUE;
  coverage = build (fixture->run, &options);
  g_assert_cmpfloat (get_last (sb_picture_get_layer (coverage, 0, "GA"))->x, ==, tally.nfe);
  g_assert_cmpfloat (get_last (sb_picture_get_layer (coverage, 0, "GA"))->y, ==, tally.covered);
  g_assert_cmpfloat (get_last (sb_picture_get_layer (coverage, 0, "8 targets in all"))->y, ==, 8);

  effort = build (fixture->run, &SB_PLOT_OPTIONS (SB_PLOT_EFFORT));
  missed = sb_picture_get_layer (effort, 0, "GA, missed");
  g_assert_cmpuint (sb_picture_get_layer (effort, 0, "GA")->data->len, ==, tally.covered);
  g_assert_cmpuint (missed->data->len, ==, 8 - tally.covered);
  g_assert_true (missed->pen.hollow);
  g_assert_cmpfloat (
      get_last (missed)->x, ==,
      sb_run_get_result (fixture->run, 0, SB_PLOT_TAG_TARGET (get_last (missed)->tag), "ga")->nfe);
}

static void
test_convergence (void)
{
  g_autoptr (SbFixture) fixture = search ();
  SbPlotOptions options = aim (fixture, SB_PLOT_CONVERGENCE, "plane:1:True");
  const SbResult *row = sb_run_get_result (fixture->run, 0, options.target, "hc");
  g_autoptr (SbFigure) figure = build (fixture->run, &options);

  g_assert_cmpfloat (get_last (sb_picture_get_layer (figure, 0, "HC"))->x, ==, row->nfe);
  g_assert_cmpfloat (get_last (sb_picture_get_layer (figure, 0, "HC"))->y, ==, row->best_fitness);
  g_assert_cmpuint (row->history->restarts->len, >, 1);
  g_assert_cmpuint (sb_picture_get_layer (figure, 0, "HC, restart")->data->len, ==,
                    row->history->restarts->len - 1);
}

static void
test_warp (void)
{
  g_autoptr (SbFixture) fixture = search ();
  SbPlotOptions options = aim (fixture, SB_PLOT_WARP, "steps:1:True");
  g_autoptr (SbFigure) before = build (fixture->run, &options), after = NULL, start = NULL;
  const SbLayer *original, *compressed;
  const SbJoin *join;
  double origin;

  g_assert_nonnull (strstr (before->note, "Not sampled"));
  g_assert_cmpuint (sb_picture_get_layer (before, 0, "Probe")->data->len, >, 0);
  sample (fixture, &options);
  after = build (fixture->run, &options);
  g_assert_null (strstr (after->note, "Not sampled"));

  origin = (double) ((SbPanel *) after->panels->pdata[0])->x.origin;
  original = sb_picture_get_layer (after, 0, "Fitness");
  compressed = sb_picture_get_layer (after, 1, "Fitness");
  g_assert_cmpuint (original->data->len, >, 20);
  for (guint i = 0; i < original->data->len; i++)
    {
      const SbDatum *x = sb_picture_get_datum (original, i),
                    *z = sb_picture_get_datum (compressed, i);

      g_assert_cmpfloat_with_epsilon (x->y, normalize (fabs (floor ((origin + x->x) / 20) - 7)),
                                      1e-12);
      g_assert_cmpfloat (z->y, ==, x->y);
      g_assert_true (i == 0 || z->x > z[-1].x);
    }
  g_assert_cmpuint (after->joins->len, >, 0);
  join = &g_array_index (after->joins, SbJoin, 0);
  g_assert_cmpfloat (join->from_high - join->from_low, >=, 20);
  g_assert_cmpfloat (join->to_high - join->to_low, ==, 1);

  options.replay = 0;
  start = build (fixture->run, &options);
  g_assert_cmpuint (start->joins->len, ==, 0);
  g_assert_cmpuint (sb_picture_get_layer (start, 0, "Step")->data->len, <,
                    sb_picture_get_layer (after, 0, "Step")->data->len);
}

static void
test_landscape (void)
{
  g_autoptr (SbFixture) fixture = search ();
  SbPlotOptions options = aim (fixture, SB_PLOT_LANDSCAPE, "plane:1:True");
  g_autoptr (SbFigure) figure = NULL, compressed = NULL;
  const SbPanel *panel, *warped;
  const SbLayer *heat;
  double c;

  options.params[0] = "b";
  options.params[1] = "a";
  sample (fixture, &options);
  figure = build (fixture->run, &options);
  g_assert_cmpuint (figure->panels->len, ==, 3);
  panel = figure->panels->pdata[2];
  g_assert_cmpstr (panel->title, ==, "GA");
  g_assert_cmpstr (panel->x.label, ==, "b");
  heat = sb_picture_get_layer (figure, 2, NULL);
  c = (double) g_array_index (((SbSample *) fixture->run->samples->pdata[0])->point, SbCoord, 2);
  g_assert_cmpuint (heat->data->len, >, 400);
  for (guint i = 0; i < heat->data->len; i++)
    {
      const SbDatum *cell = sb_picture_get_datum (heat, i);
      double a = (double) panel->y.origin + cell->y, b = (double) panel->x.origin + cell->x;

      g_assert_cmpfloat_with_epsilon (
          cell->value,
          normalize (floor (fabs (a - 40) / 8) + floor (fabs (b + 30) / 8) + fabs (c) + 1), 1e-12);
    }

  /* Other axes need no other sample. */
  options.compressed = TRUE;
  g_assert_null (sb_plot_request_sample (fixture->run, &options, NULL));
  compressed = build (fixture->run, &options);
  warped = compressed->panels->pdata[2];
  g_assert_cmpstr (warped->y.label, ==, "z = w(a)");
  g_assert_cmpfloat (warped->y.high - warped->y.low, <, panel->y.high - panel->y.low);
}

static void
test_no_text_collides (void)
{
  static const char *const targets[] = { "steps:1:True", "steps:1:False", "plane:1:True",
                                         "far:1:True", "mixed:1:True" };
  g_autoptr (SbFixture) fixture = search ();
  int drawn = 0;

  for (guint i = 0; i < G_N_ELEMENTS (targets) * SB_N_PLOT_KINDS * 2; i++)
    {
      SbPlotOptions options =
          aim (fixture, i / 2 % SB_N_PLOT_KINDS, targets[i / 2 / SB_N_PLOT_KINDS]);
      g_autoptr (SbFigure) figure = NULL;

      options.compressed = options.by_nfe = i % 2;
      if (i % 2 == 1)
        sample (fixture, &options);
      figure = sb_plot_build (fixture->run, &options, NULL);
      if (figure == NULL)
        continue;
      sb_picture_check (figure, 240, 0);
      sb_picture_check (figure, 504, 0);
      sb_picture_check (figure, 560, 260);
      drawn++;
    }
  /* Three of the targets have one dimension, and so no landscape. */
  g_assert_cmpint (drawn, ==, 44);
}

/* A run of one function with @n_targets targets and no rows. */
static SbRun *
make_run (int n_targets)
{
  g_autoptr (SbSettings) settings = sb_settings_new ();
  SbRun *run = sb_run_new (settings);
  SbModule *module = sb_module_new ();

  g_ptr_array_add (run->modules, module);
  g_ptr_array_add (module->functions, sb_function_new ());
  g_ptr_array_add (module->branches, sb_branch_new ());
  ((SbBranch *) module->branches->pdata[0])->function = 0;
  for (int i = 0; i < n_targets; i++)
    {
      SbTarget *target = sb_target_new ();

      target->branch = 0;
      g_ptr_array_add (module->targets, target);
    }
  return run;
}

static SbResult *
add_row (SbRun *run, int target, const char *algorithm)
{
  SbResult *row = sb_result_new ();

  row->module = 0;
  row->target = target;
  g_free (row->algorithm);
  row->algorithm = g_strdup (algorithm);
  row->nfe = 1 + target * 37 % 1000;
  row->status = target % 10 == 0 ? SB_STATUS_NOT_REACHED : SB_STATUS_COVERED;
  sb_run_take_result (run, row);
  return row;
}

/* A history with a basin along each of the dimensions whose names are the letters of @names. */
static void
add_history (SbResult *row, const char *names, SbCoord start, SbCoord length)
{
  row->history = sb_history_new ();
  row->history->alpha = 5;
  for (int i = 0; names[i] != '\0'; i++)
    {
      SbDimension *dimension = sb_dimension_new ();
      SbBasin *basin = sb_basin_new ();

      g_free (dimension->name);
      dimension->name = g_strndup (names + i, 1);
      g_ptr_array_add (row->history->dimensions, dimension);
      basin->dimension = i;
      basin->start = start;
      basin->length = length + i;
      for (gsize j = 0; j < strlen (names); j++)
        g_array_append_val (basin->point, start);
      g_ptr_array_add (row->history->basins, basin);
    }
}

static void
test_choice (void)
{
  g_autoptr (SbRun) run = make_run (3);
  SbPlotOptions options = SB_PLOT_OPTIONS (SB_PLOT_WARP);
  g_autoptr (SbFigure) figure = NULL;
  SbFocus focus;

  add_history (add_row (run, 0, "hc-shift"), "ab", 0, 3);
  add_history (add_row (run, 1, "hc-shift"), "n", 1000000000000, 1000000);
  add_history (add_row (run, 2, "hc-shift"), "xy", 0, 50);
  add_history (add_row (run, 2, "auto"), "yqx", 0, 20);
  add_history (add_row (run, 2, "hc"), "qx", 0, 2);
  g_assert_true (sb_focus_choose (&focus, run, &options, NULL));
  g_assert_cmpint (focus.result->target, ==, 1);
  figure = build (run, &options);
  sb_picture_check (figure, 240, 0);
  g_clear_pointer (&figure, sb_figure_free);

  options.params[0] = "b";
  g_assert_true (sb_focus_choose (&focus, run, &options, NULL));
  g_assert_cmpint (focus.result->target, ==, 0);
  g_assert_cmpint (focus.slices[0].dimension, ==, 1);

  /* Only those algorithms get a panel that know both names. */
  figure = build (run, &SB_PLOT_OPTIONS (SB_PLOT_LANDSCAPE));
  g_assert_cmpuint (figure->panels->len, ==, 2);
  g_assert_cmpstr (((SbPanel *) figure->panels->pdata[0])->x.label, ==, "x");
  g_assert_cmpstr (((SbPanel *) figure->panels->pdata[1])->y.label, ==, "y");
}

/* The search ends inside a basin, where the margin of the original axis shrinks to nothing. */
static void
test_compressed_landscape_has_margins (void)
{
  g_autoptr (SbRun) run = make_run (1);
  SbResult *row = add_row (run, 0, "hc-shift");
  SbPlotOptions options = SB_PLOT_OPTIONS (SB_PLOT_LANDSCAPE);
  g_autoptr (SbFigure) figure = NULL;
  g_autoptr (SbSample) request = NULL;
  const SbPlotAxis *x;

  add_history (row, "ab", 0, 1000);
  options.compressed = TRUE;
  figure = build (run, &options);
  x = &((SbPanel *) figure->panels->pdata[0])->x;
  g_assert_cmpfloat ((double) x->origin + x->low, ==, -2);
  g_assert_cmpfloat ((double) x->origin + x->high, ==, 2);

  request = sb_plot_request_sample (run, &options, NULL);
  g_assert_cmpint ((int) g_array_index (request->xs, SbCoord, request->xs->len - 1), ==, 1001);
  for (guint i = 1; i < request->xs->len; i++)
    g_assert_true (g_array_index (request->xs, SbCoord, i - 1)
                   < g_array_index (request->xs, SbCoord, i));
}

static void
test_effort_names (void)
{
  g_autoptr (SbRun) run = make_run (1);
  g_autoptr (SbFigure) figure = NULL;
  SbModule *module = run->modules->pdata[0];

  g_free (module->name);
  module->name = g_strdup ("shop");
  g_ptr_array_add (run->modules, sb_module_copy (module));
  add_row (run, 0, SB_USER_ALGORITHM)->status = SB_STATUS_COVERED;
  figure = build (run, &SB_PLOT_OPTIONS (SB_PLOT_EFFORT));
  g_assert_true (
      g_str_has_prefix (get_last (sb_picture_get_layer (figure, 0, "Your input"))->note, "shop."));
}

static void
test_extremes (void)
{
  g_autoptr (SbRun) run = make_run (1);
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  add_history (add_row (run, 0, "hc-shift"), "ab", -SB_COORD_MAX, SB_COORD_MAX - 1);
  for (SbDimensionKind kind = 0; kind <= SB_DIMENSION_CHOICE; kind++)
    {
      ((SbDimension *) ((SbResult *) run->results->pdata[0])->history->dimensions->pdata[1])->kind =
          kind;
      g_assert_cmpint (sb_plot_save_all (run, scratch, SB_SIZE_ONE_COLUMN, FALSE, NULL), ==, 3);
    }
}

static void
test_many_targets (void)
{
  g_autoptr (SbRun) run = make_run (5000);
  g_autoptr (SbFigure) figure = NULL;
  const SbLayer *line;

  for (int i = 0; i < 10000; i++)
    add_row (run, i / 2, i % 2 == 0 ? "hc" : "ga");
  figure = build (run, &SB_PLOT_OPTIONS (SB_PLOT_EFFORT));
  line = sb_picture_get_layer (figure, 0, "HC");
  g_assert_cmpuint (line->data->len, ==, 4500);
  g_assert_cmpfloat (get_last (line)->y, ==, 1000);
  g_assert_cmpfloat (get_last (sb_picture_get_layer (figure, 0, "HC, missed"))->x, ==, 5000);
  sb_picture_check (figure, 240, 0);
  g_assert_cmpfloat (((SbPanel *) figure->panels->pdata[0])->area.height, <, 240);
}

static void
test_nothing_to_show (void)
{
  g_autoptr (SbRun) run = make_run (2);
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  for (SbPlotKind kind = 0; kind < SB_N_PLOT_KINDS; kind++)
    {
      g_autoptr (GError) error = NULL;

      g_assert_null (sb_plot_build (run, &SB_PLOT_OPTIONS (kind), &error));
      g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
    }
  g_assert_cmpint (sb_plot_save_all (run, scratch, SB_SIZE_ONE_COLUMN, FALSE, NULL), ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/plots/coverage-and-effort", test_coverage_and_effort);
  g_test_add_func ("/plots/convergence", test_convergence);
  g_test_add_func ("/plots/warp", test_warp);
  g_test_add_func ("/plots/landscape", test_landscape);
  g_test_add_func ("/plots/choice", test_choice);
  g_test_add_func ("/plots/compressed-landscape-has-margins",
                   test_compressed_landscape_has_margins);
  g_test_add_func ("/plots/effort-names", test_effort_names);
  g_test_add_func ("/plots/extremes", test_extremes);
  g_test_add_func ("/plots/many-targets", test_many_targets);
  g_test_add_func ("/plots/nothing-to-show", test_nothing_to_show);
  g_test_add_func ("/plots/no-text-collides", test_no_text_collides);
  return g_test_run ();
}

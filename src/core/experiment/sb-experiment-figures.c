#include "experiment/sb-experiment-figures.h"

#include <math.h>
#include <string.h>

#include "report/sb-statistics.h"

#define CURVE_POINTS 120
#define LONGEST_NAME_IN_ONE_COLUMN 20
#define LONGEST_LABEL 36 /* characters */
#define BAND_NOTE "Mean and range over the seeds."

/* A place on a sweep's axis, and the cells that were measured there. */
typedef struct
{
  double x;
  int program;
  guint configuration;
} Stop;

static void
named_figure_free (gpointer data)
{
  SbNamedFigure *named = data;

  g_free (named->name);
  g_free (named->caption);
  g_clear_pointer (&named->figure, sb_figure_free);
  g_free (named);
}

static SbFigureSize
choose_size (const SbFigure *figure)
{
  const GPtrArray *names = ((SbPanel *) figure->panels->pdata[0])->y.categories;

  for (guint i = 0; i < names->len; i++)
    if (g_utf8_strlen (names->pdata[i], -1) > LONGEST_NAME_IN_ONE_COLUMN)
      return SB_SIZE_TWO_COLUMN;
  return figure->panels->len > 1 ? SB_SIZE_TWO_COLUMN : SB_SIZE_ONE_COLUMN;
}

/* Takes ownership of every argument except @figures. */
static void
add_figure (GPtrArray *figures, char *name, char *caption, SbFigure *figure)
{
  SbNamedFigure *named = g_new (SbNamedFigure, 1);

  *named = (SbNamedFigure){ name, caption, choose_size (figure), figure };
  g_ptr_array_add (figures, named);
}

/* Each initialization has a panel, and the panels share their scales. */
static SbFigure *
new_figure (const SbGrid *grid, const char *x_label, const char *y_label)
{
  const GArray *inits = grid->spec->inits;
  SbFigure *figure = sb_figure_new (NULL);

  for (guint i = 0; i < inits->len; i++)
    {
      const char *title = g_array_index (inits, int, i) == SB_INIT_BIASED ? "Biased initialization"
                                                                          : "Random initialization";
      SbPanel *panel =
          sb_figure_add_panel (figure, inits->len > 1 ? title : NULL, x_label, y_label);

      panel->x.link = 1;
      panel->y.link = 2;
    }
  return figure;
}

/* The grid lists the same configurations for one initialization after the other. */
static guint
count_series (const SbGrid *grid)
{
  return grid->configurations->len / grid->spec->inits->len;
}

static SbPanel *
panel_for (SbFigure *figure, const SbGrid *grid, guint configuration)
{
  return figure->panels->pdata[configuration / count_series (grid)];
}

static SbPen
pen_for (const SbGrid *grid, guint configuration)
{
  const SbConfiguration *it = sb_grid_configuration (grid, configuration);

  return sb_pen_for_variant (it->algorithm, it->variant);
}

static gboolean
has_long_labels (const SbGrid *grid, int omitted)
{
  for (guint c = 0; c < count_series (grid); c++)
    {
      g_autofree char *label = sb_grid_dup_label (grid, c, SB_LABEL_FOR_PEOPLE, omitted);

      if (g_utf8_strlen (label, -1) > LONGEST_LABEL)
        return TRUE;
    }
  return FALSE;
}

/* A label that is too long for its place would be cut, perhaps just where it differs from the next.
 * So such labels give only the values of the hyperparameters, and a note in @figure names them. */
static SbLabelFlags
choose_labels (SbFigure *figure, const SbGrid *grid, int omitted)
{
  if (!has_long_labels (grid, omitted))
    return SB_LABEL_FOR_PEOPLE;
  for (guint c = 0; c < count_series (grid); c++)
    {
      SbLabelFlags flags = SB_LABEL_FOR_PEOPLE | SB_LABEL_NAMES_ONLY;
      g_autofree char *key = sb_grid_dup_label (grid, c, flags, omitted);

      if (sb_grid_configuration (grid, c)->variant == 0 && strchr (key, ':') != NULL)
        sb_figure_add_note (figure, "Values after %s.", key);
    }
  return SB_LABEL_FOR_PEOPLE | SB_LABEL_VALUES_ONLY;
}

static void
set_scale (SbPlotAxis *axis, SbMetric metric)
{
  if (metric == SB_METRIC_TIME || metric == SB_METRIC_NFE || metric == SB_METRIC_TRIALS)
    axis->scale = SB_SCALE_LOG;
  else if (metric == SB_METRIC_COVERAGE)
    axis->ceiling = 100;
}

static void
add_boxes (GPtrArray *figures, const SbMeasures *measures, SbMetric metric)
{
  const SbGrid *grid = measures->grid;
  SbFigure *figure = new_figure (grid, sb_metrics[metric].title, NULL);
  SbLabelFlags labels = choose_labels (figure, grid, -1);

  for (guint c = 0; c < grid->configurations->len; c++)
    {
      g_autoptr (GArray) values = sb_measures_collect (measures, metric, SB_ALL_PROGRAMS, c);
      g_autofree char *label = sb_grid_dup_label (grid, c, labels, -1);
      SbPanel *panel = panel_for (figure, grid, c);
      int category = sb_plot_axis_add_category (&panel->y, label);

      set_scale (&panel->x, metric);
      if (panel->layers->len == 0)
        sb_panel_add_layer (panel, SB_LAYER_BOXES, NULL, sb_pen_for_series (0));
      sb_panel_add_box (panel, panel->layers->pdata[0], category,
                        &g_array_index (values, double, 0), values->len);
    }
  add_figure (figures, g_strconcat ("box-", sb_metrics[metric].key, NULL),
              g_strconcat (sb_metrics[metric].title, " over the seeds", NULL), figure);
}

/* Adds a band, and returns the line that lies on it. */
static SbLayer *
add_banded_line (SbPanel *panel, const char *name, SbPen pen, SbLayer **band)
{
  *band = sb_panel_add_layer (panel, SB_LAYER_BAND, name, pen);
  return sb_panel_add_layer (panel, SB_LAYER_LINE, name, pen);
}

static void
add_spread (SbLayer *line, SbLayer *band, double x, const GArray *values)
{
  SbSummary summary = sb_summarize (&g_array_index (values, double, 0), values->len);

  sb_layer_add (line, x, summary.mean);
  sb_layer_add_range (band, x, summary.minimum, summary.maximum);
}

static const GArray *
hits_of (const SbDigest *digest, SbMetric effort)
{
  return effort == SB_METRIC_NFE ? digest->hit_nfe : digest->hit_seconds;
}

/* For each seed, the percentage of all targets that took no more than @limit. */
static GArray *
collect_coverage_within (const SbMeasures *measures,
                         guint configuration,
                         SbMetric effort,
                         double limit)
{
  GArray *values = g_array_new (FALSE, FALSE, sizeof (double));

  for (guint seed = 0; seed < measures->grid->spec->seeds->len; seed++)
    {
      double covered = 0, targets = 0, percent;

      for (guint program = 0; program < measures->grid->programs->len; program++)
        {
          const SbDigest *digest =
              sb_measures_get_digest (measures, (SbCell){ program, configuration, seed });
          const GArray *hits = hits_of (digest, effort);

          targets += digest->targets;
          for (guint i = 0; i < hits->len; i++)
            covered += g_array_index (hits, double, i) <= limit;
        }
      percent = 100 * covered / targets;
      g_array_append_val (values, percent);
    }
  return values;
}

/* The budget for one target, or 0 if there is no limit. */
static double
get_budget (const SbGrid *grid, SbMetric effort)
{
  const SbSettings *settings = grid->spec->settings;

  return effort == SB_METRIC_NFE ? (double) settings->max_evals
                                 : sb_settings_get_target_seconds (settings);
}

static void
find_effort_range (const SbMeasures *measures, SbMetric effort, double *low, double *high)
{
  *low = INFINITY;
  *high = get_budget (measures->grid, effort);
  for (guint number = 0; number < sb_grid_get_n_cells (measures->grid); number++)
    {
      const GArray *hits = hits_of (measures->cells[number], effort);

      for (guint i = 0; i < hits->len; i++)
        if (g_array_index (hits, double, i) > 0)
          {
            *low = fmin (*low, g_array_index (hits, double, i));
            *high = fmax (*high, g_array_index (hits, double, i));
          }
    }
}

static void
add_curves (GPtrArray *figures, const SbMeasures *measures, SbMetric effort)
{
  const SbGrid *grid = measures->grid;
  const char *x_label = effort == SB_METRIC_NFE ? "Evaluations per target" : "Seconds per target";
  SbFigure *figure;
  SbLabelFlags labels;
  double low, high;

  find_effort_range (measures, effort, &low, &high);
  if (!(low < high))
    return;
  figure = new_figure (grid, x_label, sb_metrics[SB_METRIC_COVERAGE].title);
  sb_figure_add_note (figure, BAND_NOTE);
  labels = choose_labels (figure, grid, -1);
  for (guint c = 0; c < grid->configurations->len; c++)
    {
      g_autofree char *label = sb_grid_dup_label (grid, c, labels, -1);
      SbPanel *panel = panel_for (figure, grid, c);
      SbLayer *band, *line = add_banded_line (panel, label, pen_for (grid, c), &band);
      double budget = get_budget (grid, effort);
      double end = budget > low && !sb_grid_pools_budget (grid, c) ? budget : high;

      panel->x.scale = SB_SCALE_LOG;
      set_scale (&panel->y, SB_METRIC_COVERAGE);
      for (int i = 0; i <= CURVE_POINTS; i++)
        {
          double x = i == CURVE_POINTS ? end : low * pow (end / low, (double) i / CURVE_POINTS);
          g_autoptr (GArray) values = collect_coverage_within (measures, c, effort, x);

          add_spread (line, band, x, values);
        }
    }
  add_figure (
      figures, g_strconcat ("coverage-by-", sb_metrics[effort].key, NULL),
      g_strdup_printf ("Coverage against %s", effort == SB_METRIC_NFE ? "evaluations" : "time"),
      figure);
}

static int
compare_stops (gconstpointer a, gconstpointer b)
{
  double x = ((const Stop *) a)->x, y = ((const Stop *) b)->x;

  return (x > y) - (x < y);
}

/* The points on the axis of a sweep over programs, for one series. */
static GArray *
list_program_stops (const SbGrid *grid, guint configuration)
{
  GArray *stops = g_array_new (FALSE, FALSE, sizeof (Stop));

  for (guint program = 0; program < grid->programs->len; program++)
    {
      Stop stop = { sb_grid_program (grid, program)->entry->sweep, (int) program, configuration };

      if (!isnan (stop.x))
        g_array_append_val (stops, stop);
    }
  return stops;
}

/* The configurations that differ from this one in the hyperparameter alone; none unless this is the
 * first of them and the values are numbers. */
static GArray *
list_hyper_stops (const SbGrid *grid, guint configuration, int hyper)
{
  g_autofree char *series = sb_grid_dup_label (grid, configuration, SB_LABEL_WITH_INIT, hyper);
  GArray *stops = g_array_new (FALSE, FALSE, sizeof (Stop));

  for (guint c = 0; c < grid->configurations->len; c++)
    {
      g_autofree char *label = sb_grid_dup_label (grid, c, SB_LABEL_WITH_INIT, hyper);
      const char *value = sb_grid_configuration (grid, c)->values->pdata[hyper];
      Stop stop = { 0, SB_ALL_PROGRAMS, c };
      char *end;

      if (!value || !g_str_equal (label, series))
        continue;
      stop.x = g_ascii_strtod (value, &end);
      if (c < configuration || *end != '\0')
        break;
      g_array_append_val (stops, stop);
    }
  return stops;
}

static void
add_sweep_series (
    SbFigure *figure, const SbMeasures *measures, SbMetric metric, const char *label, GArray *stops)
{
  const SbGrid *grid = measures->grid;
  guint configuration = g_array_index (stops, Stop, 0).configuration;
  SbPanel *panel = panel_for (figure, grid, configuration);
  SbLayer *band, *line = add_banded_line (panel, label, pen_for (grid, configuration), &band);
  double low, high;

  g_array_sort (stops, compare_stops);
  low = g_array_index (stops, Stop, 0).x;
  high = g_array_index (stops, Stop, stops->len - 1).x;
  if (low > 0 && high >= 20 * low)
    panel->x.scale = SB_SCALE_LOG;
  set_scale (&panel->y, metric);

  for (guint i = 0; i < stops->len; i++)
    {
      const Stop *stop = &g_array_index (stops, Stop, i);
      g_autoptr (GArray) values =
          sb_measures_collect (measures, metric, stop->program, stop->configuration);

      add_spread (line, band, stop->x, values);
    }
}

/* Adds the figure of a sweep over the hyperparameter at index @hyper, or over the programs if
 * @hyper is -1. */
static void
add_sweep (GPtrArray *figures, const SbMeasures *measures, SbMetric metric, int hyper)
{
  const SbGrid *grid = measures->grid;
  const SbSpecHyper *swept = hyper < 0 ? NULL : grid->spec->hypers->pdata[hyper];
  const char *x_label = swept ? swept->name : grid->spec->sweep_label;
  g_autoptr (SbFigure) figure = new_figure (grid, x_label, sb_metrics[metric].title);
  g_autofree char *stem = sb_dup_file_stem (swept ? swept->name : "programs");
  SbLabelFlags labels = choose_labels (figure, grid, hyper);

  for (guint c = 0; c < grid->configurations->len; c++)
    {
      g_autoptr (GArray) stops =
          swept ? list_hyper_stops (grid, c, hyper) : list_program_stops (grid, c);
      g_autofree char *label = sb_grid_dup_label (grid, c, labels, hyper);

      if (stops->len > 1)
        add_sweep_series (figure, measures, metric, label, stops);
    }
  if (panel_for (figure, grid, 0)->layers->len == 0)
    return;
  sb_figure_add_note (figure, BAND_NOTE);
  add_figure (figures, g_strdup_printf ("sweep-%s-%s", stem, sb_metrics[metric].key),
              g_strdup_printf ("%s against %s", sb_metrics[metric].title, x_label),
              g_steal_pointer (&figure));
}

gboolean
sb_experiment_pictures_cell (const SbGrid *grid, SbCell cell)
{
  g_return_val_if_fail (grid != NULL, FALSE);

  const char *algorithm = sb_grid_configuration (grid, cell.configuration)->algorithm;

  return cell.seed == 0 && sb_grid_program (grid, cell.program)->entry->minimize
         && (g_str_equal (algorithm, "hc") || g_str_equal (algorithm, "hc-shift"));
}

gboolean
sb_experiment_choose_picture (const SbRun *run, SbPlotOptions *options)
{
  g_return_val_if_fail (run != NULL && options != NULL, FALSE);

  const SbResult *result = run->results->len > 0 ? run->results->pdata[0] : NULL;

  if (!result || !result->history)
    return FALSE;
  *options =
      SB_PLOT_OPTIONS (result->history->dimensions->len > 1 ? SB_PLOT_LANDSCAPE : SB_PLOT_WARP);
  options->module = result->module;
  options->target = result->target;
  options->algorithm = result->algorithm;
  return TRUE;
}

static void
add_picture (GPtrArray *figures, const SbGrid *grid, SbCell cell, const char *folder)
{
  g_autofree char *file = sb_grid_dup_cell_file (grid, cell);
  g_autofree char *path = g_build_filename (folder, file, NULL);
  g_autoptr (SbRun) run = sb_run_load (path, NULL);
  g_autofree char *label = sb_grid_dup_label (grid, cell.configuration, SB_LABEL_WITH_INIT, -1);
  const char *program = sb_grid_program (grid, cell.program)->name;
  g_autofree char *name = g_strdup_printf ("landscape-%s-%s", program, label);
  SbFigure *figure = NULL;
  SbPlotOptions options;

  if (run && sb_experiment_choose_picture (run, &options))
    figure = sb_plot_build (run, &options, NULL);
  if (figure)
    add_figure (figures, sb_dup_file_stem (name), g_strdup_printf ("%s on %s", label, program),
                figure);
}

GPtrArray *
sb_experiment_build_figures (const SbMeasures *measures, const char *folder)
{
  g_return_val_if_fail (measures != NULL && folder != NULL, NULL);

  const SbGrid *grid = measures->grid;
  GPtrArray *figures = g_ptr_array_new_with_free_func (named_figure_free);

  for (int hyper = -1; hyper < (int) grid->spec->hypers->len; hyper++)
    for (SbMetric metric = 0; metric < SB_N_METRICS; metric++)
      if (sb_measures_has (measures, metric, SB_ALL_PROGRAMS))
        add_sweep (figures, measures, metric, hyper);
  add_curves (figures, measures, SB_METRIC_NFE);
  add_curves (figures, measures, SB_METRIC_TIME);
  for (SbMetric metric = 0; metric < SB_N_METRICS; metric++)
    if (sb_measures_has (measures, metric, SB_ALL_PROGRAMS))
      add_boxes (figures, measures, metric);
  for (guint number = 0; number < sb_grid_get_n_cells (grid); number++)
    if (sb_experiment_pictures_cell (grid, sb_grid_get_cell (grid, number)))
      add_picture (figures, grid, sb_grid_get_cell (grid, number), folder);
  return figures;
}

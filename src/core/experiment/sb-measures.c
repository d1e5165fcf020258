#include "experiment/sb-measures.h"

#include <math.h>
#include <string.h>

#include "report/sb-csv.h"
#include "report/sb-table.h"

const SbMetricInfo sb_metrics[SB_N_METRICS] = {
  [SB_METRIC_COVERAGE] = { "coverage", "Coverage (%)", 2 },
  [SB_METRIC_TIME] = { "time", "Time (s)", SB_TABLE_SIGNIFICANT },
  [SB_METRIC_NFE] = { "nfe", "NFE", SB_TABLE_SIGNIFICANT },
  [SB_METRIC_TRIALS] = { "trials", "Trials per target", SB_TABLE_SIGNIFICANT },
  [SB_METRIC_BEST] = { "best", "Lowest value", SB_TABLE_SIGNIFICANT },
};

SbMeasures *
sb_measures_new (const SbGrid *grid)
{
  g_return_val_if_fail (grid != NULL, NULL);

  SbMeasures *self = g_new (SbMeasures, 1);

  *self = (SbMeasures){ grid, g_new0 (SbDigest *, sb_grid_get_n_cells (grid)) };
  return self;
}

static void
digest_free (SbDigest *digest)
{
  g_array_unref (digest->hit_nfe);
  g_array_unref (digest->hit_seconds);
  g_free (digest->rows);
  g_free (digest->version);
  g_free (digest->build);
  g_free (digest->python_version);
  g_free (digest);
}

void
sb_measures_free (SbMeasures *self)
{
  g_return_if_fail (self != NULL);

  for (guint i = 0; i < sb_grid_get_n_cells (self->grid); i++)
    g_clear_pointer (&self->cells[i], digest_free);
  g_free (self->cells);
  g_free (self);
}

static void
add_row (GString *csv, const SbGrid *grid, SbCell cell, const SbRun *run, const SbResult *result)
{
  const SbConfiguration *configuration = sb_grid_configuration (grid, cell.configuration);
  const SbGridProgram *program = sb_grid_program (grid, cell.program);

  for (SbColumn column = 0; column < SB_COLUMN_REASON; column++)
    sb_csv_add_cell (csv, column, run, result);
  sb_csv_add_text (csv, program->name);
  sb_csv_add_double (csv, program->entry->sweep);
  sb_csv_add_text (csv, sb_init_names[configuration->init]);
  for (guint i = 0; i < configuration->values->len; i++)
    sb_csv_add_text (csv, configuration->values->pdata[i] ? configuration->values->pdata[i] : "");
  sb_csv_add_cell (csv, SB_COLUMN_REASON, run, result);
  sb_csv_end_row (csv);
}

/* The time of the searches themselves, without that of starting workers and jobs, which would drown
 * it on easy programs. The rows of a function or class that is searched as a whole share a clock.
 */
static double
sum_seconds (const SbRun *run, const GPtrArray *results, gboolean shared)
{
  g_autofree char *unit = NULL;
  double sum = 0, longest = 0;

  for (guint i = 0; i < results->len; i++)
    {
      const SbResult *result = results->pdata[i];
      const char *name =
          sb_module_target_function (sb_run_module (run, result->module), result->target)->name;
      g_autofree char *before = g_steal_pointer (&unit);

      unit = g_strndup (name, strcspn (name, "."));
      if (!shared || g_strcmp0 (unit, before) != 0)
        {
          sum += longest;
          longest = 0;
        }
      longest = fmax (longest, result->total_time);
    }
  return sum + longest;
}

void
sb_measures_set (SbMeasures *self, guint number, const SbRun *run)
{
  g_return_if_fail (self != NULL && run != NULL);

  g_autoptr (GPtrArray) results = sb_run_list_results (run, -1);
  SbCell cell = sb_grid_get_cell (self->grid, number);
  SbTally tally = sb_run_tally (run, -1, NULL);
  SbDigest *digest = g_new (SbDigest, 1);
  GString *rows = g_string_new (NULL);

  *digest = (SbDigest){
    .targets = tally.targets,
    .covered = tally.covered,
    .seconds = sum_seconds (run, results, sb_grid_pools_budget (self->grid, cell.configuration)),
    .nfe = (double) tally.nfe,
    .best = NAN,
    .hit_nfe = g_array_new (FALSE, FALSE, sizeof (double)),
    .hit_seconds = g_array_new (FALSE, FALSE, sizeof (double)),
    .version = g_strdup (run->version),
    .build = g_strdup (run->build),
    .python_version = g_strdup (run->python_version),
  };
  for (guint i = 0; i < results->len; i++)
    {
      const SbResult *result = results->pdata[i];
      double nfe = (double) result->nfe;

      add_row (rows, self->grid, cell, run, result);
      digest->trials += (double) result->num_trials;
      if (run->settings->minimize)
        digest->best = result->best_fitness;
      if (result->status == SB_STATUS_COVERED)
        {
          g_array_append_val (digest->hit_nfe, nfe);
          g_array_append_val (digest->hit_seconds, result->time_to_solution);
        }
    }
  digest->rows = g_string_free (rows, FALSE);
  self->cells[number] = digest;
}

const SbDigest *
sb_measures_get_digest (const SbMeasures *self, SbCell cell)
{
  g_return_val_if_fail (self != NULL, NULL);

  return self->cells[sb_grid_get_number (self->grid, cell)];
}

gboolean
sb_measures_has (const SbMeasures *self, SbMetric metric, int program)
{
  g_return_val_if_fail (self != NULL, FALSE);

  if (metric != SB_METRIC_BEST)
    return TRUE;
  if (program == SB_ALL_PROGRAMS && self->grid->programs->len > 1)
    return FALSE;
  return sb_grid_program (self->grid, MAX (program, 0))->entry->minimize;
}

static double
measure (const SbMeasures *self, SbMetric metric, int program, SbCell cell)
{
  guint end = program == SB_ALL_PROGRAMS ? self->grid->programs->len : (guint) program + 1;
  double sum = 0, targets = 0;

  for (cell.program = MAX (program, 0); cell.program < end; cell.program++)
    {
      const SbDigest *digest = sb_measures_get_digest (self, cell);
      const double amounts[SB_N_METRICS] = {
        [SB_METRIC_COVERAGE] = 100.0 * digest->covered,
        [SB_METRIC_TIME] = digest->seconds,
        [SB_METRIC_NFE] = digest->nfe,
        [SB_METRIC_TRIALS] = digest->trials,
        [SB_METRIC_BEST] = digest->best,
      };

      sum += amounts[metric];
      targets += digest->targets;
    }
  return metric == SB_METRIC_COVERAGE || metric == SB_METRIC_TRIALS ? sum / targets : sum;
}

GArray *
sb_measures_collect (const SbMeasures *self, SbMetric metric, int program, guint configuration)
{
  g_return_val_if_fail (self != NULL, NULL);

  GArray *values = g_array_new (FALSE, FALSE, sizeof (double));

  for (guint seed = 0; seed < self->grid->spec->seeds->len; seed++)
    {
      double value = measure (self, metric, program, (SbCell){ 0, configuration, seed });

      g_array_append_val (values, value);
    }
  return values;
}

char *
sb_measures_dup_csv (const SbMeasures *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  const SbGrid *grid = self->grid;
  GString *csv = g_string_new (NULL);

  /* The reason comes last here too, so that the columns before it keep their places. */
  for (SbColumn column = 0; column < SB_COLUMN_REASON; column++)
    sb_csv_add_text (csv, sb_columns[column].name);
  sb_csv_add_text (csv, "program");
  sb_csv_add_text (csv, "sweep");
  sb_csv_add_text (csv, "init");
  for (guint i = 0; i < grid->spec->hypers->len; i++)
    sb_csv_add_text (csv, ((SbSpecHyper *) grid->spec->hypers->pdata[i])->name);
  sb_csv_add_text (csv, sb_columns[SB_COLUMN_REASON].name);
  sb_csv_end_row (csv);

  for (guint number = 0; number < sb_grid_get_n_cells (grid); number++)
    g_string_append (csv, self->cells[number]->rows);
  return g_string_free (csv, FALSE);
}

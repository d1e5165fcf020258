#include "experiment/sb-experiment-tables.h"

#include <math.h>

#include "report/sb-statistics.h"

/* With fewer seeds, even samples that do not overlap are not significant: three give p = 0.1. */
#define MIN_SEEDS_FOR_EFFECT 4

#define VALUES(array) (const double *) (gconstpointer) (array)->data, (array)->len

typedef struct
{
  guint first;
  guint second;
  SbComparison test;
} Pair;

static SbSummary
summarize (const SbMeasures *measures, SbMetric metric, int program, guint configuration)
{
  g_autoptr (GArray) values = sb_measures_collect (measures, metric, program, configuration);

  return sb_summarize (VALUES (values));
}

static void
add_label (SbTable *table, const SbGrid *grid, guint configuration)
{
  g_autofree char *label = sb_grid_dup_label (grid, configuration, SB_LABEL_WITH_INIT, -1);

  sb_table_add_text (table, label);
}

/* The tables that are about all programs together have no column for the program. */
static SbTable *
new_table (const char *name, const char *caption, gboolean by_program)
{
  SbTable *table = sb_table_new (name, caption);

  if (by_program)
    sb_table_add_column (table, "program", "Program");
  sb_table_add_column (table, "metric", "Metric");
  return table;
}

static void
begin_row (SbTable *table, const SbGrid *grid, int program, SbMetric metric)
{
  if (program != SB_ALL_PROGRAMS)
    sb_table_add_text (table, sb_grid_program (grid, program)->name);
  sb_table_add_text (table, sb_metrics[metric].key);
}

typedef void (*AddRows) (SbTable *table, const SbMeasures *measures, int program, SbMetric metric);

static void
fill (SbTable *table, const SbMeasures *measures, gboolean by_program, AddRows add_rows)
{
  int end = by_program ? (int) measures->grid->programs->len : 0;

  for (int program = by_program ? 0 : SB_ALL_PROGRAMS; program < end; program++)
    for (SbMetric metric = 0; metric < SB_N_METRICS; metric++)
      if (sb_measures_has (measures, metric, program))
        add_rows (table, measures, program, metric);
}

static void
add_summaries (SbTable *table, const SbMeasures *measures, int program, SbMetric metric)
{
  for (guint c = 0; c < measures->grid->configurations->len; c++)
    {
      SbSummary summary = summarize (measures, metric, program, c);

      begin_row (table, measures->grid, program, metric);
      add_label (table, measures->grid, c);
      sb_table_add_number (table, (double) summary.count, 0);
      sb_table_add_number (table, summary.mean, sb_metrics[metric].decimals);
      sb_table_add_number (table, summary.deviation, sb_metrics[metric].decimals);
      sb_table_add_number (table, summary.variation, 3);
      sb_table_add_number (table, summary.median, sb_metrics[metric].decimals);
    }
}

static SbTable *
build_summary (const SbMeasures *measures, gboolean by_program)
{
  SbTable *table = by_program
                       ? new_table ("summary-by-program", "Each program, over the seeds", TRUE)
                       : new_table ("summary", "All programs together, over the seeds", FALSE);

  sb_table_add_column (table, "configuration", "Configuration");
  sb_table_add_column (table, "seeds", "Seeds");
  sb_table_add_column (table, "mean", "Mean");
  sb_table_add_column (table, "sd", "SD");
  sb_table_add_column (table, "cv", "CV");
  sb_table_add_column (table, "median", "Median");
  fill (table, measures, by_program, add_summaries);
  return table;
}

/* A search that never got a value has done worse than any that did. */
static GArray *
collect_ranked (const SbMeasures *measures, SbMetric metric, int program, guint configuration)
{
  GArray *values = sb_measures_collect (measures, metric, program, configuration);

  for (guint i = 0; i < values->len; i++)
    if (isnan (g_array_index (values, double, i)))
      g_array_index (values, double, i) = INFINITY;
  return values;
}

static GArray *
compare_pairs (const SbMeasures *measures, int program, SbMetric metric)
{
  const SbGrid *grid = measures->grid;
  g_autoptr (GPtrArray) samples = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  GArray *pairs = g_array_new (FALSE, FALSE, sizeof (Pair));

  for (guint c = 0; c < grid->configurations->len; c++)
    g_ptr_array_add (samples, collect_ranked (measures, metric, program, c));
  for (guint first = 0; first < samples->len; first++)
    for (guint second = first + 1; second < samples->len; second++)
      if (sb_grid_configuration (grid, first)->init == sb_grid_configuration (grid, second)->init)
        {
          const GArray *a = samples->pdata[first], *b = samples->pdata[second];
          Pair pair = { first, second, sb_mann_whitney (VALUES (a), VALUES (b)) };

          g_array_append_val (pairs, pair);
        }
  return pairs;
}

static const char *
describe_effect (double a12, guint n_seeds)
{
  const char *magnitude = sb_effect_magnitude (a12);

  if (n_seeds < MIN_SEEDS_FOR_EFFECT && !g_str_equal (magnitude, "negligible"))
    return "too few seeds";
  return magnitude;
}

/* The pairs of one metric, on one program or on all, are one family for Holm's correction. */
static void
add_comparisons (SbTable *table, const SbMeasures *measures, int program, SbMetric metric)
{
  g_autoptr (GArray) pairs = compare_pairs (measures, program, metric);
  g_autofree double *adjusted = g_new (double, pairs->len);

  for (guint i = 0; i < pairs->len; i++)
    adjusted[i] = g_array_index (pairs, Pair, i).test.p;
  sb_holm_adjust (adjusted, pairs->len);

  for (guint i = 0; i < pairs->len; i++)
    {
      const Pair *pair = &g_array_index (pairs, Pair, i);

      begin_row (table, measures->grid, program, metric);
      add_label (table, measures->grid, pair->first);
      add_label (table, measures->grid, pair->second);
      sb_table_add_number (table, pair->test.u, 1);
      sb_table_add_number (table, pair->test.p, SB_TABLE_SIGNIFICANT);
      sb_table_add_number (table, adjusted[i], SB_TABLE_SIGNIFICANT);
      sb_table_add_number (table, pair->test.a12, 2);
      sb_table_add_text (table, describe_effect (pair->test.a12, measures->grid->spec->seeds->len));
    }
}

static SbTable *
build_comparisons (const SbMeasures *measures, gboolean by_program)
{
  SbTable *table =
      by_program
          ? new_table ("comparisons-by-program", "Mann-Whitney U and A12, each program", TRUE)
          : new_table ("comparisons", "Mann-Whitney U and A12, all programs together", FALSE);

  sb_table_add_column (table, "first", "First");
  sb_table_add_column (table, "second", "Second");
  sb_table_add_column (table, "u", "U");
  sb_table_add_column (table, "p", "p");
  sb_table_add_column (table, "p_holm", "p (Holm)");
  sb_table_add_column (table, "a12", "A12");
  sb_table_add_column (table, "effect", "Effect");
  fill (table, measures, by_program, add_comparisons);
  return table;
}

/* Programs down, configurations across, as papers print them. */
static SbTable *
build_matrix (const SbMeasures *measures, SbMetric metric)
{
  const SbGrid *grid = measures->grid;
  g_autofree char *name = g_strconcat (sb_metrics[metric].key, "-by-program", NULL);
  g_autofree char *caption = g_strconcat (sb_metrics[metric].title, ", mean over the seeds", NULL);
  SbTable *table = sb_table_new (name, caption);

  sb_table_add_column (table, "program", "Program");
  for (guint c = 0; c < grid->configurations->len; c++)
    {
      g_autofree char *label = sb_grid_dup_label (grid, c, SB_LABEL_WITH_INIT, -1);

      sb_table_add_column (table, label, label);
    }

  for (int program = 0; program < (int) grid->programs->len; program++)
    {
      if (!sb_measures_has (measures, metric, program))
        continue;
      sb_table_add_text (table, sb_grid_program (grid, program)->name);
      for (guint c = 0; c < grid->configurations->len; c++)
        sb_table_add_number (table, summarize (measures, metric, program, c).mean,
                             sb_metrics[metric].decimals);
    }
  return table;
}

SbTable *
sb_experiment_build_cells_table (const SbMeasures *measures)
{
  g_return_val_if_fail (measures != NULL, NULL);

  const SbGrid *grid = measures->grid;
  SbTable *table = sb_table_new ("cells", "Every cell, with the file of its run");

  sb_table_add_column (table, "program", "Program");
  sb_table_add_column (table, "configuration", "Configuration");
  sb_table_add_column (table, "seed", "Seed");
  sb_table_add_column (table, "covered", "Covered");
  sb_table_add_column (table, "targets", "Targets");
  sb_table_add_column (table, "time", sb_metrics[SB_METRIC_TIME].title);
  sb_table_add_column (table, "nfe", sb_metrics[SB_METRIC_NFE].title);
  sb_table_add_column (table, "file", "File");
  for (guint number = 0; number < sb_grid_get_n_cells (grid); number++)
    {
      SbCell cell = sb_grid_get_cell (grid, number);
      const SbDigest *digest = sb_measures_get_digest (measures, cell);
      g_autofree char *file = sb_grid_dup_cell_file (grid, cell);

      sb_table_add_text (table, sb_grid_program (grid, cell.program)->name);
      add_label (table, grid, cell.configuration);
      sb_table_add_number (table, (double) sb_grid_seed (grid, cell.seed), 0);
      sb_table_add_number (table, digest->covered, 0);
      sb_table_add_number (table, digest->targets, 0);
      sb_table_add_number (table, digest->seconds, SB_TABLE_SIGNIFICANT);
      sb_table_add_number (table, digest->nfe, 0);
      sb_table_add_text (table, file);
    }
  return table;
}

static void
keep_unless_empty (GPtrArray *tables, SbTable *table)
{
  if (sb_table_get_n_rows (table) > 0)
    g_ptr_array_add (tables, table);
  else
    sb_table_free (table);
}

GPtrArray *
sb_experiment_build_tables (const SbMeasures *measures)
{
  g_return_val_if_fail (measures != NULL, NULL);

  GPtrArray *tables = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_table_free);

  g_ptr_array_add (tables, build_summary (measures, FALSE));
  keep_unless_empty (tables, build_comparisons (measures, FALSE));
  for (SbMetric metric = 0; metric < SB_N_METRICS; metric++)
    keep_unless_empty (tables, build_matrix (measures, metric));
  g_ptr_array_add (tables, build_summary (measures, TRUE));
  keep_unless_empty (tables, build_comparisons (measures, TRUE));
  return tables;
}

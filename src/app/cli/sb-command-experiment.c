#include <glib/gi18n.h>
#include <string.h>

#include "app/cli/sb-cli.h"
#include "app/cli/sb-fonts.h"
#include "app/cli/sb-progress-bar.h"
#include "app/cli/sb-text-table.h"
#include "experiment/sb-experiment.h"
#include "experiment/sb-slurm.h"
#include "model/sb-error.h"

#define DEFAULT_SHARDS 8
#define MAX_SHARDS 100000
#define MAX_JOBS 4096
#define TICK_MS 100

typedef struct
{
  char *out;
  gboolean quick;
  gboolean for_excel;
  int jobs;
  char *shard;
  gboolean slurm;
  int n_shards; /* -1 unless given */
  GStrv sbatch_options;
} Arguments;

/* What the main thread, which shows progress and hears signals, shares with the one that works. */
typedef struct
{
  SbExperiment *experiment;
  gboolean runs;
  gboolean reports;
  GCancellable *cancellable;
  SbExperimentReport *report;
  GError *error;
  int finished;
} Work;

static void
arguments_clear (Arguments *self)
{
  g_free (self->out);
  g_free (self->shard);
  g_strfreev (self->sbatch_options);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Arguments, arguments_clear)

/* Cuts off `--` and what follows, and returns the latter. */
static GStrv
take_sbatch_options (int *argc, char **argv)
{
  g_autoptr (GStrvBuilder) options = g_strv_builder_new ();
  int end = 1;

  while (end < *argc && !g_str_equal (argv[end], "--"))
    end++;
  for (int i = end + 1; i < *argc; i++)
    g_strv_builder_add (options, argv[i]);
  *argc = end;
  return g_strv_builder_end (options);
}

static gboolean
parse_arguments (Arguments *self, int *argc, char ***argv, GError **error)
{
  const GOptionEntry entries[] = {
    { "out", 'o', 0, G_OPTION_ARG_FILENAME, &self->out,
      N_ ("The folder for the results; an unfinished experiment in it is resumed"), N_ ("DIR") },
    { "quick", 0, 0, G_OPTION_ARG_NONE, &self->quick,
      N_ ("Use the spec’s quick evaluation budget instead of its time budget"), NULL },
    { "excel", 0, 0, G_OPTION_ARG_NONE, &self->for_excel,
      N_ ("Begin CSV files with a byte-order mark, so that Excel reads them as UTF-8"), NULL },
    { "jobs", 'j', 0, G_OPTION_ARG_INT, &self->jobs,
      N_ ("Run this many cells at a time (default: one per core)"), "N" },
    { "shard", 0, 0, G_OPTION_ARG_STRING, &self->shard,
      N_ ("Run only the Ith of N shares of the cells, and write no report"), "I/N" },
    { "slurm", 0, 0, G_OPTION_ARG_NONE, &self->slurm,
      N_ ("Submit the shards and the report to Slurm; options after -- go to sbatch"), NULL },
    { "shards", 0, 0, G_OPTION_ARG_INT, &self->n_shards,
      N_ ("With --slurm, the size of the job array (default: 8)"), "N" },
    { NULL },
  };
  g_autoptr (GOptionContext) context =
      g_option_context_new (_ ("SPEC.json --out DIR [-- SBATCH_OPTION…]"));

  self->sbatch_options = take_sbatch_options (argc, *argv);
  g_option_context_set_summary (context,
                                _ ("Runs programs × algorithms × initializations × hyperparameter "
                                   "values × seeds,\nand writes tables, statistics and figures."));
  g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
  return sb_cli_parse (context, argc, argv, error);
}

static gboolean
parse_shard (const char *text, SbExperimentOptions *options)
{
  g_auto (GStrv) parts = g_strsplit (text, "/", 0);
  guint64 shard, n_shards;

  if (g_strv_length (parts) != 2
      || !g_ascii_string_to_unsigned (parts[1], 10, 1, MAX_SHARDS, &n_shards, NULL)
      || !g_ascii_string_to_unsigned (parts[0], 10, 1, n_shards, &shard, NULL))
    return FALSE;
  options->shard = (guint) shard;
  options->n_shards = (guint) n_shards;
  return TRUE;
}

/* Returns what is wrong, or NULL. */
static const char *
check_arguments (const Arguments *self, int argc, SbExperimentOptions *options)
{
  if (argc != 2)
    return _ ("Name one spec, a JSON file");
  if (!self->out || *self->out == '\0')
    return _ ("Name a folder for the results with --out");
  if (self->jobs < 0 || self->jobs > MAX_JOBS)
    return _ ("--jobs must be from 1 to 4096");
  if (self->shard && !parse_shard (self->shard, options))
    return _ ("--shard must be I/N, with I from 1 to N, as in 2/3");
  if (self->slurm && self->shard)
    return _ ("--slurm runs every shard; give their number with --shards");
  if (!self->slurm && (self->n_shards != -1 || self->sbatch_options[0]))
    return _ ("--shards and the options after -- need --slurm");
  if (self->n_shards != -1 && (self->n_shards < 1 || self->n_shards > MAX_SHARDS))
    return _ ("--shards must be from 1 to 100000");
  options->jobs = (guint) self->jobs;
  options->for_excel = self->for_excel;
  return NULL;
}

static gpointer
do_work (gpointer data)
{
  Work *work = data;

  if (sb_experiment_prepare (work->experiment, work->cancellable, &work->error) && work->runs
      && sb_experiment_run (work->experiment, work->cancellable, &work->error) && work->reports)
    work->report = sb_experiment_report (work->experiment, work->cancellable, &work->error);
  g_atomic_int_set (&work->finished, TRUE);
  g_main_context_wakeup (NULL);
  return NULL;
}

static void
show_notices (SbExperiment *experiment)
{
  for (char *notice; (notice = sb_experiment_pop_notice (experiment)); g_free (notice))
    {
      sb_progress_bar_clear ();
      sb_cli_complain ("%s", notice);
    }
}

static gboolean
show_progress (gpointer experiment)
{
  SbExperimentProgress progress = sb_experiment_get_progress (experiment);
  g_autofree char *text = sb_experiment_progress_describe (&progress);

  show_notices (experiment);
  sb_progress_bar_show ((double) progress.done / MAX (progress.total, 1), text);
  return G_SOURCE_CONTINUE;
}

static void
watch_work (Work *work)
{
  guint ticker = g_timeout_add (TICK_MS, show_progress, work->experiment);
  GThread *thread = g_thread_new ("experiment", do_work, work);

  while (!g_atomic_int_get (&work->finished))
    g_main_context_iteration (NULL, TRUE);
  g_thread_join (thread);
  g_source_remove (ticker);
  show_notices (work->experiment);
  sb_progress_bar_clear ();
}

static void
print_table (const SbTable *table)
{
  guint n_columns = sb_table_get_n_columns (table);
  g_autofree char *alignments = g_malloc0 (n_columns + 1);
  g_autoptr (SbTextTable) text = NULL;

  for (guint column = 0; column < n_columns; column++)
    alignments[column] = sb_table_is_numeric (table, column) ? 'r' : 'l';
  text = sb_text_table_new (alignments);
  for (guint column = 0; column < n_columns; column++)
    sb_text_table_add (text, "%s", sb_table_get_title (table, column));
  for (guint row = 0; row < sb_table_get_n_rows (table); row++)
    for (guint column = 0; column < n_columns; column++)
      sb_text_table_add (text, "%s", sb_table_get_text (table, row, column));
  sb_text_table_print (text, 0);
  sb_cli_print (stdout, "\n");
}

static void
print_outcome (SbExperiment *experiment, const SbExperimentReport *report, const char *out)
{
  SbExperimentProgress progress = sb_experiment_get_progress (experiment);
  g_autofree char *page = g_build_filename (out, "report.md", NULL);

  if (report)
    print_table (report->tables->pdata[0]);
  sb_cli_print (stdout, _ ("Cells: %u run, %u already stored.\n"), progress.done - progress.stored,
                progress.stored);
  if (report)
    sb_cli_print (stdout, _ ("The report is in %s.\n"), page);
  else
    sb_cli_print (stdout,
                  _ ("When all shards are done, run this without --shard for the report.\n"));
}

static gboolean
submit (const SbGrid *grid, const Arguments *arguments, GError **error)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", error);
  guint wanted = arguments->n_shards > 0 ? (guint) arguments->n_shards : DEFAULT_SHARDS;
  SbSlurmOptions options = {
    .program = program,
    .for_excel = arguments->for_excel,
    .n_shards = MIN (wanted, sb_grid_get_n_cells (grid)),
    .jobs = (guint) arguments->jobs,
    .sbatch_options = (const char *const *) arguments->sbatch_options,
  };
  SbSlurmJobs jobs;

  if (!program || !sb_slurm_submit (grid->spec, arguments->out, &options, &jobs, error))
    return FALSE;
  sb_cli_print (stdout, _ ("Submitted shards 1 to %u as job %s, and the report as job %llu.\n"),
                options.n_shards, jobs.arrays, (unsigned long long) jobs.report);
  g_free (jobs.arrays);
  return TRUE;
}

static int
conduct (const SbSpec *spec, const Arguments *arguments, SbExperimentOptions options)
{
  g_autoptr (SbExperiment) experiment = sb_experiment_new (spec, arguments->out, options);
  g_autoptr (GCancellable) cancellable = sb_cli_catch_interrupt ();
  Work work = { experiment, !arguments->slurm, !arguments->shard, cancellable };
  g_autoptr (SbExperimentReport) report = NULL;
  g_autoptr (GError) error = NULL;

  watch_work (&work);
  report = work.report;
  error = work.error;
  if (!report && g_cancellable_is_cancelled (cancellable))
    {
      sb_cli_complain (_ ("Interrupted. The finished cells are stored; the same command resumes."));
      return SB_EXIT_INTERRUPTED;
    }
  if (error
      || (arguments->slurm && !submit (sb_experiment_get_grid (experiment), arguments, &error)))
    return sb_cli_fail (error);

  if (!arguments->slurm)
    print_outcome (experiment, report, arguments->out);
  return sb_experiment_get_grid (experiment)->left_out->len > 0 ? SB_EXIT_FAILED : SB_EXIT_DONE;
}

int
sb_command_experiment (int argc, char **argv)
{
  g_auto (Arguments) arguments = { .n_shards = -1 };
  SbExperimentOptions options = { 0 };
  g_autoptr (GError) error = NULL;
  g_autoptr (SbSpec) spec = NULL;
  const char *fault;

  if (!parse_arguments (&arguments, &argc, &argv, &error))
    return sb_cli_fail (error);
  fault = check_arguments (&arguments, argc, &options);
  if (fault)
    return sb_cli_fail_usage ("%s", fault);

  spec = sb_spec_load (argv[1], arguments.quick, &error);
  if (!spec
      || (arguments.slurm
          && !sb_slurm_check ((const char *const *) arguments.sbatch_options, &error)))
    return sb_cli_fail (error);
  sb_use_bundled_fonts ();
  return conduct (spec, &arguments, options);
}

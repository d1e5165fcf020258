#include "experiment/sb-experiment.h"

#include <glib/gi18n.h>
#include <math.h>

#include "experiment/sb-experiment-figures.h"
#include "experiment/sb-pause.h"
#include "experiment/sb-store.h"
#include "model/sb-accident.h"
#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "plot/sb-plot.h"
#include "pool/sb-parallel-for.h"
#include "report/sb-export.h"
#include "run/sb-runner.h"
#include "sandbox/sb-sandbox.h"

/* How often a cell is tried, if it is disturbed each time. */
#define MAX_ATTEMPTS 3

typedef enum
{
  CELL_FINISHED,
  CELL_DISTURBED, /* its results may be wrong, but another attempt can succeed */
  CELL_GIVEN_UP,  /* the other cells go on */
  CELL_FAILED,    /* the experiment halts */
} CellEnd;

struct _SbExperiment
{
  SbSpec *spec;
  char *folder;
  SbExperimentOptions options;
  SbGrid *grid;
  SbMeasures *measures;
  GArray *queue; /* guint: the cells to run or to read, those that are stored first */
  GAsyncQueue *notices;
  GCancellable *halt; /* by the caller, or after a failure */

  GMutex lock; /* for all below */
  guint next;
  SbExperimentProgress progress;
  gint64 began; /* when the first missing cell did */
  GError *failure;
  GHashTable *told; /* the notices of accidents so far, which many cells may share */
};

SbExperiment *
sb_experiment_new (const SbSpec *spec, const char *folder, SbExperimentOptions options)
{
  g_return_val_if_fail (spec != NULL && folder != NULL, NULL);

  SbExperiment *self = g_new0 (SbExperiment, 1);

  self->spec = sb_spec_copy (spec);
  self->folder = g_strdup (folder);
  self->options = options;
  if (options.jobs == 0)
    self->options.jobs = sb_count_cores ();
  self->queue = g_array_new (FALSE, FALSE, sizeof (guint));
  self->notices = g_async_queue_new_full (g_free);
  self->halt = g_cancellable_new ();
  self->told = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_mutex_init (&self->lock);
  return self;
}

void
sb_experiment_free (SbExperiment *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->measures, sb_measures_free);
  g_clear_pointer (&self->grid, sb_grid_free);
  sb_spec_free (self->spec);
  g_free (self->folder);
  g_array_unref (self->queue);
  g_async_queue_unref (self->notices);
  g_object_unref (self->halt);
  g_hash_table_unref (self->told);
  g_mutex_clear (&self->lock);
  g_clear_error (&self->failure);
  g_free (self);
}

const SbGrid *
sb_experiment_get_grid (const SbExperiment *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return self->grid;
}

char *
sb_experiment_pop_notice (SbExperiment *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return g_async_queue_try_pop (self->notices);
}

static char *
dup_cell_path (const SbExperiment *self, guint number)
{
  g_autofree char *file = sb_grid_dup_cell_file (self->grid, sb_grid_get_cell (self->grid, number));

  return g_build_filename (self->folder, file, NULL);
}

static void
fill_queue (SbExperiment *self)
{
  g_autoptr (GArray) missing = g_array_new (FALSE, FALSE, sizeof (guint));
  g_autoptr (GMutexLocker) locker = NULL;
  guint n_shards = self->options.n_shards;

  for (guint number = 0; number < sb_grid_get_n_cells (self->grid); number++)
    {
      g_autofree char *path = NULL;

      if (n_shards > 0
          && sb_grid_get_shard (self->grid, number, n_shards) + 1 != self->options.shard)
        continue;
      path = dup_cell_path (self, number);
      g_array_append_val (g_file_test (path, G_FILE_TEST_EXISTS) ? self->queue : missing, number);
    }

  locker = g_mutex_locker_new (&self->lock);
  self->progress.stored = self->progress.done = self->queue->len;
  g_array_append_vals (self->queue, missing->data, missing->len);
  self->progress.total = self->queue->len;
  self->progress.phase = SB_EXPERIMENT_RUNNING;
}

static void
name_passed_over (SbExperiment *self)
{
  const GPtrArray *paths = self->grid->passed_over;
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < paths->len; i++)
    g_string_append_printf (names, "%s%s", i > 0 ? ", " : "", (const char *) paths->pdata[i]);
  if (paths->len > 0)
    g_async_queue_push (self->notices,
                        g_strdup_printf (_ ("Passed over as tests: %s"), names->str));
}

gboolean
sb_experiment_prepare (SbExperiment *self, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail (self != NULL, FALSE);

  g_autoptr (GPtrArray) changes = g_ptr_array_new_with_free_func (g_free);
  const char *warning = sb_sandbox_get_warning (self->spec->settings);

  if (warning)
    g_async_queue_push (self->notices, g_strdup (warning));
  self->grid = sb_grid_new (self->spec, cancellable, error);
  if (!self->grid
      || !sb_store_open (self->folder, self->grid, self->options.n_shards > 0, changes, error))
    return FALSE;
  if (g_hash_table_size (self->grid->legacy_cells) > 0)
    g_ptr_array_add (
        changes,
        g_strdup (_ ("Some stored cells are of the first release, which did not record its build. "
                     "They are used; to run them again, choose another folder.")));
  for (guint i = 0; i < self->grid->left_out->len; i++)
    {
      const SbModule *module = self->grid->left_out->pdata[i];
      g_autofree char *reason = sb_reason_translate (module->error);

      g_async_queue_push (self->notices,
                          g_strdup_printf (_ ("Left out, because it failed to load: %s: %s"),
                                           module->name, reason));
    }
  name_passed_over (self);
  for (guint i = 0; i < changes->len; i++)
    g_async_queue_push (self->notices, g_strdup (changes->pdata[i]));
  self->measures = sb_measures_new (self->grid);
  fill_queue (self);
  return TRUE;
}

static gboolean
read_cell (SbExperiment *self, guint number)
{
  g_autofree char *path = dup_cell_path (self, number);
  g_autoptr (GError) error = NULL;
  g_autoptr (SbRun) run = sb_run_load (path, &error);

  if (run)
    sb_measures_set (self->measures, number, run);
  else
    g_async_queue_push (
        self->notices,
        g_strdup_printf (_ ("A stored cell is damaged, so it runs again: %s"), error->message));
  return run != NULL;
}

/* Samples now what the report's picture of this cell needs, so that reporting runs no Python. Only
 * being halted is a failure: the cell's results are good without a picture. */
static gboolean
sample_for_picture (SbExperiment *self, SbRunner *runner, SbCell cell, SbRun *run, GError **error)
{
  g_autoptr (SbSample) request = NULL;
  g_autoptr (GError) failure = NULL;
  SbPlotOptions options;

  if (sb_experiment_pictures_cell (self->grid, cell)
      && sb_experiment_choose_picture (run, &options))
    request = sb_plot_request_sample (run, &options, NULL);
  if (!request || sb_runner_sample (runner, run, request, self->halt, &failure))
    return TRUE;
  if (g_cancellable_set_error_if_cancelled (self->halt, error))
    return FALSE;
  g_async_queue_push (self->notices,
                      g_strdup_printf (_ ("The landscape of %s could not be sampled: %s"),
                                       sb_grid_program (self->grid, cell.program)->name,
                                       failure->message));
  return TRUE;
}

static gboolean
check_source (const SbFingerprint *source, GError **error)
{
  if (sb_fingerprint_is_current (source))
    return TRUE;
  g_set_error_literal (error, SB_ERROR, SB_ERROR_LOAD,
                       _ ("A file that it imports was edited during the experiment, so its "
                          "remaining cells were not run. Run the experiment again."));
  return FALSE;
}

static gboolean
has_time_budget (const SbSettings *settings)
{
  return sb_settings_get_target_seconds (settings) > 0
         || sb_settings_get_module_seconds (settings, settings->algorithms->pdata[0]) > 0;
}

/* Tells of the accidents that @run met, and returns whether one was a full disk or a kill. Those
 * come and go, whereas a limit or a missing system call meets the program in every attempt. */
static gboolean
report_accidents (SbExperiment *self, const SbRun *run)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  char *text = sb_accident_dup_text (run);

  if (text != NULL && g_hash_table_add (self->told, text))
    g_async_queue_push (self->notices, g_strdup (text));
  for (guint i = 0; i < run->accidents->len; i++)
    {
      SbAccidentCause cause = ((const SbAccident *) run->accidents->pdata[i])->cause;

      if (cause == SB_ACCIDENT_DISK_FULL || cause == SB_ACCIDENT_KILLED)
        return TRUE;
    }
  return FALSE;
}

/* Searches @run. Every job imports the program's helpers afresh, from their files. */
static CellEnd
attempt_cell (
    SbExperiment *self, SbRunner *runner, SbCell cell, SbRun *run, gboolean is_last, GError **error)
{
  const SbGridProgram *program = sb_grid_program (self->grid, cell.program);
  g_autofree char *stamp = sb_fingerprint_dup_stamp (program->fingerprint);
  g_autofree char *later_stamp = NULL;
  g_autoptr (SbPauseWatch) watch = NULL;
  g_autoptr (GError) failure = NULL;
  gboolean was_suspended;

  if (!check_source (program->fingerprint, error))
    return CELL_GIVEN_UP;
  watch = sb_pause_watch_new ();
  sb_runner_search (runner, run, NULL, self->halt, &failure);
  was_suspended = sb_pause_watch_saw_pause (watch);
  if (!failure)
    sample_for_picture (self, runner, cell, run, &failure);

  /* A stopped search succeeds with partial results, which must not pass for a finished cell. */
  if (g_cancellable_set_error_if_cancelled (self->halt, error))
    return CELL_FAILED;
  if (!check_source (program->fingerprint, error))
    return CELL_GIVEN_UP;
  /* The stamp also reveals an edit that was made during the search and then undone. */
  later_stamp = sb_fingerprint_dup_stamp (program->fingerprint);
  if (!g_str_equal (stamp, later_stamp))
    return CELL_DISTURBED;
  if (failure)
    {
      g_propagate_error (error, g_steal_pointer (&failure));
      return CELL_FAILED;
    }
  if (report_accidents (self, run))
    return CELL_DISTURBED;
  if (!was_suspended)
    return CELL_FINISHED;
  if (!is_last || has_time_budget (run->settings))
    return CELL_DISTURBED;

  /* On a node that suspends jobs in turn, every attempt may be paused. Only the measured times
   * suffer, so the cell is kept, with a notice. */
  g_async_queue_push (
      self->notices,
      g_strdup_printf (
          _ ("A cell of %s was suspended every time. It is stored, but its times include a pause."),
          program->name));
  return CELL_FINISHED;
}

static CellEnd
store_cell (SbExperiment *self, guint number, const SbRun *run, GError **error)
{
  g_autofree char *path = dup_cell_path (self, number);
  g_autofree char *parent = g_path_get_dirname (path);

  if (!sb_export_prepare_folder (parent, error) || !sb_run_save (run, path, error))
    return CELL_FAILED;
  sb_measures_set (self->measures, number, run);
  return CELL_FINISHED;
}

/* Sets @error unless the cell is finished. */
static CellEnd
run_cell (SbExperiment *self, SbRunner *runner, guint number, GError **error)
{
  SbCell cell = sb_grid_get_cell (self->grid, number);
  const char *name = sb_grid_program (self->grid, cell.program)->name;
  CellEnd end = CELL_DISTURBED;

  for (int attempt = 1; attempt <= MAX_ATTEMPTS && end == CELL_DISTURBED; attempt++)
    {
      g_autoptr (SbRun) run = sb_grid_new_run (self->grid, cell);

      if (attempt > 1)
        g_async_queue_push (
            self->notices,
            g_strdup_printf (_ ("A cell of %s runs again, because it was disturbed by a pause, an "
                                "edit, a full disk or a killed worker."),
                             name));
      end = attempt_cell (self, runner, cell, run, attempt == MAX_ATTEMPTS, error);
      if (end == CELL_FINISHED)
        end = store_cell (self, number, run, error);
    }
  if (end == CELL_DISTURBED)
    {
      g_set_error_literal (
          error, SB_ERROR, SB_ERROR_WORKER,
          _ ("A cell was disturbed every time, so it is not stored. Run the experiment again."));
      end = CELL_GIVEN_UP;
    }
  if (end != CELL_FINISHED)
    g_prefix_error (error, "%s: ", name);
  return end;
}

static gboolean
take_position (SbExperiment *self, guint *position)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (self->next == self->queue->len || g_cancellable_is_cancelled (self->halt))
    return FALSE;
  if (self->next == self->progress.stored)
    self->began = g_get_monotonic_time ();
  *position = self->next++;
  return TRUE;
}

/* One of the threads, each of which runs a cell at a time with a worker of its own. */
static void
work (guint index, gpointer data)
{
  SbExperiment *self = data;
  g_autoptr (GMainContext) context = g_main_context_new ();
  G_GNUC_UNUSED g_autoptr (GMainContextPusher) pusher = g_main_context_pusher_new (context);
  g_autoptr (SbRunner) runner = sb_runner_new ();
  guint position;

  while (take_position (self, &position))
    {
      guint number = g_array_index (self->queue, guint, position);
      gboolean stored = position < self->progress.stored;
      g_autoptr (GError) error = NULL;
      CellEnd end = stored && read_cell (self, number) ? CELL_FINISHED
                                                       : run_cell (self, runner, number, &error);
      gboolean finished = end == CELL_FINISHED;

      g_mutex_lock (&self->lock);
      self->progress.done += finished && !stored;
      if (!finished && !self->failure)
        self->failure = g_steal_pointer (&error);
      g_mutex_unlock (&self->lock);
      if (end == CELL_FAILED)
        g_cancellable_cancel (self->halt);
    }
}

static void
pass_cancellation (GCancellable *cancellable, gpointer halt)
{
  g_cancellable_cancel (halt);
}

gboolean
sb_experiment_run (SbExperiment *self, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail (self != NULL, FALSE);

  guint n_threads = MIN (self->options.jobs, self->queue->len);
  gulong handler = 0;

  if (self->progress.stored < self->progress.total
      && !sb_store_add_machine (self->folder, self->options.jobs, error))
    return FALSE;

  if (cancellable)
    handler = g_cancellable_connect (cancellable, G_CALLBACK (pass_cancellation), self->halt, NULL);
  sb_parallel_for (n_threads, n_threads, work, self);
  g_cancellable_disconnect (cancellable, handler);

  if (g_cancellable_set_error_if_cancelled (cancellable, error))
    return FALSE;
  if (!self->failure)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&self->failure));
  return FALSE;
}

SbExperimentReport *
sb_experiment_report (SbExperiment *self, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail (self->options.n_shards == 0, NULL);

  g_mutex_lock (&self->lock);
  self->progress.phase = SB_EXPERIMENT_REPORTING;
  g_mutex_unlock (&self->lock);
  return sb_experiment_report_write (self->measures, self->folder, self->options.for_excel,
                                     cancellable, error);
}

SbExperimentProgress
sb_experiment_get_progress (SbExperiment *self)
{
  g_return_val_if_fail (self != NULL, (SbExperimentProgress){ 0 });

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  SbExperimentProgress progress = self->progress;
  guint finished = progress.done - progress.stored;
  double elapsed = (double) (g_get_monotonic_time () - self->began) / G_USEC_PER_SEC;

  progress.seconds_left =
      finished > 0 ? elapsed / finished * (progress.total - progress.done) : NAN;
  return progress;
}

static char *
describe_time_left (double seconds)
{
  int minutes = (int) fmin (ceil (seconds / 60), G_MAXINT);

  if (seconds < 90)
    return g_strdup_printf (_ ("about %d s left"), (int) ceil (seconds));
  if (minutes < 90)
    return g_strdup_printf (_ ("about %d min left"), minutes);
  return g_strdup_printf (_ ("about %d h %d min left"), minutes / 60, minutes % 60);
}

char *
sb_experiment_progress_describe (const SbExperimentProgress *progress)
{
  g_return_val_if_fail (progress != NULL, NULL);

  g_autofree char *cells = NULL;
  g_autofree char *left = NULL;

  if (progress->phase == SB_EXPERIMENT_LOADING)
    return g_strdup (_ ("Loading the programs"));
  if (progress->phase == SB_EXPERIMENT_REPORTING)
    return g_strdup (_ ("Writing the report"));

  cells = g_strdup_printf (ngettext ("%u of %u cell", "%u of %u cells", progress->total),
                           progress->done, progress->total);
  if (isnan (progress->seconds_left))
    return g_steal_pointer (&cells);
  left = describe_time_left (progress->seconds_left);
  return g_strconcat (cells, ", ", left, NULL);
}

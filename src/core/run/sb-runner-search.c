#include "pool/sb-parallel-for.h"
#include "project/sb-skip-covered.h"
#include "run/sb-operation.h"
#include "run/sb-result-merger.h"
#include "sandbox/sb-sandbox.h"
#include "search/sb-algorithm.h"

/* What the thread needs to know of a row that the run had. */
typedef struct
{
  int target;
  const SbAlgorithm *algorithm;
  gboolean covered;
  gint64 seed;
} Past;

typedef struct
{
  gboolean *wanted; /* for each target; NULL if none is */
  GArray *past;
  const SbModule *module; /* once it is ready */
  gboolean has_stale_report;
} Assignment;

typedef struct
{
  SbOperation operation;
  GArray *chosen; /* SbTargetRef, or NULL */
  Assignment *assignments;
  GPtrArray *algorithms;
  SbScheduler *scheduler;
  SbResultMerger *merger;
  gint64 started_at;
  double seconds_before;
} Search;

typedef struct
{
  SbResult *result;
  SbFinding *finding;
  SbCase *test_case;
} News;

static void
take_news (gpointer data, gpointer user_data)
{
  g_autofree News *news = data;
  Search *self = user_data;
  SbRun *run = self->operation.run;

  if (news->finding != NULL)
    sb_run_take_finding (run, news->finding);
  if (news->test_case != NULL)
    sb_run_take_case (run, news->test_case);
  if (news->result == NULL)
    return;

  int position = sb_result_merger_take_result (self->merger, news->result);
  if (position >= 0)
    sb_runner_emit_result (self->operation.runner, position);
}

static void
publish (const SbReport *report, gpointer data)
{
  Search *self = data;
  News news = {
    .result = sb_result_copy (report->result),
    .finding = sb_finding_copy (report->finding),
    .test_case = sb_case_copy (report->test_case),
  };

  sb_mailbox_post (self->operation.mailbox, take_news, g_memdup2 (&news, sizeof news), self);
}

static void
want (Search *self, int module, int target)
{
  const SbModule *program = sb_operation_peek_module (&self->operation, module);
  Assignment *assignment = &self->assignments[module];

  if (sb_module_target (program, target)->left_out != NULL)
    return;
  if (assignment->wanted == NULL)
    assignment->wanted = g_new0 (gboolean, program->targets->len);
  assignment->wanted[target] = TRUE;
}

static gboolean
want_chosen (Search *self, GError **error)
{
  for (guint i = 0; i < self->chosen->len; i++)
    {
      SbTargetRef ref = g_array_index (self->chosen, SbTargetRef, i);

      if (!sb_operation_check_target (&self->operation, ref, error))
        return FALSE;
      want (self, ref.module, ref.target);
    }
  return TRUE;
}

static void
want_selected (Search *self)
{
  for (int i = 0; i < (int) self->operation.n_modules; i++)
    {
      const SbModule *module = sb_operation_peek_module (&self->operation, i);

      for (int target = 0; target < (int) module->targets->len; target++)
        if (sb_settings_selects (self->operation.settings,
                                 sb_module_target_function (module, target)->name))
          want (self, i, target);
    }
}

static gboolean
skip_covered (Search *self, GError **error)
{
  const SbSettings *settings = self->operation.settings;

  if (settings->skip_covered == NULL || settings->minimize != NULL)
    return TRUE;

  g_autoptr (SbSkipCovered) report = sb_skip_covered_load (settings->skip_covered, error);
  for (int i = 0; report != NULL && i < (int) self->operation.n_modules; i++)
    {
      const SbModule *module = self->assignments[i].module;
      gboolean *wanted = self->assignments[i].wanted;
      g_autofree gboolean *goals = module ? sb_skip_covered_dup_goals (report, module) : NULL;

      self->assignments[i].has_stale_report =
          goals != NULL && sb_skip_covered_is_stale (report, module);
      for (int target = 0; goals != NULL && target < (int) module->targets->len; target++)
        wanted[target] &= !sb_skip_covered_has_target (goals, module, target);
    }
  return report != NULL;
}

/* A function has one value to minimize, and so one row, however many targets it has. */
static void
keep_first_targets (const SbModule *module, gboolean *wanted)
{
  g_autofree gboolean *seen = g_new0 (gboolean, module->functions->len);

  for (int target = 0; target < (int) module->targets->len; target++)
    {
      int function = sb_module_target_branch (module, target)->function;

      wanted[target] &= !seen[function];
      seen[function] |= wanted[target];
    }
}

static void
prepare_module (guint index, gpointer data)
{
  Search *self = data;
  Assignment *assignment = &self->assignments[index];
  GError *error = NULL;

  if (assignment->wanted == NULL)
    return;

  assignment->module = sb_operation_get_module (&self->operation, (int) index, &error);
  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    g_error_free (error);
  else if (error != NULL)
    sb_operation_fail (&self->operation, error);
  else if (self->operation.settings->minimize != NULL)
    keep_first_targets (assignment->module, assignment->wanted);
}

static void
publish_unsupported (Search *self, int module, int target, const SbAlgorithm *algorithm)
{
  g_autoptr (SbResult) result =
      sb_result_new_for (module, target, algorithm->id, self->operation.settings->seed);

  result->status = SB_STATUS_UNSUPPORTED;
  publish (&(SbReport){ .result = result }, self);
}

static void
add_plan (Search *self, int index, const SbAlgorithm *algorithm)
{
  const Assignment *assignment = &self->assignments[index];
  const SbModule *module = assignment->module;
  g_autofree gboolean *wanted =
      g_memdup2 (assignment->wanted, module->targets->len * sizeof (gboolean));
  g_autoptr (GArray) targets = g_array_new (FALSE, FALSE, sizeof (int));
  SbSettings settings = *self->operation.settings;

  for (guint i = 0; i < assignment->past->len; i++)
    {
      const Past *past = &g_array_index (assignment->past, Past, i);

      if (past->algorithm != algorithm || !wanted[past->target])
        continue;
      /* The same seed would only repeat the search that missed it. */
      if (past->covered)
        wanted[past->target] = FALSE;
      else if (past->seed >= settings.seed)
        settings.seed = (gint64) ((guint64) past->seed + 1);
    }

  for (int target = 0; target < (int) module->targets->len; target++)
    if (wanted[target] && sb_module_target_function (module, target)->callable < 0)
      publish_unsupported (self, index, target, algorithm);
    else if (wanted[target])
      g_array_append_val (targets, target);

  if (targets->len > 0)
    sb_scheduler_add (self->scheduler, module, index, algorithm->id, &settings, targets);
}

static gboolean
work (SbOperation *operation, GError **error)
{
  Search *self = (Search *) operation;

  if (!sb_algorithm_check_settings (operation->settings, error))
    return FALSE;
  if (self->chosen == NULL)
    want_selected (self);
  else if (!want_chosen (self, error))
    return FALSE;

  sb_parallel_for (operation->n_modules, sb_pool_count_jobs (operation->settings), prepare_module,
                   self);
  if (!skip_covered (self, error))
    return FALSE;
  for (int i = 0; i < (int) operation->n_modules; i++)
    for (guint j = 0; self->assignments[i].module != NULL && j < self->algorithms->len; j++)
      add_plan (self, i, self->algorithms->pdata[j]);
  return sb_scheduler_run (self->scheduler, operation->cancellable, error);
}

static void
take_stock (Search *self, gboolean is_final)
{
  SbOperation *operation = &self->operation;
  double fraction = sb_scheduler_get_fraction (self->scheduler);

  operation->fraction = MAX (operation->fraction, fraction);
  operation->run->seconds =
      self->seconds_before + (g_get_monotonic_time () - self->started_at) * 1e-6;
  for (guint i = 0; i < self->algorithms->len; i++)
    {
      const char *id = ((const SbAlgorithm *) self->algorithms->pdata[i])->id;
      g_autoptr (GArray) efforts = sb_scheduler_poll_efforts (self->scheduler, id);

      if (efforts != NULL)
        sb_result_merger_draw_curve (self->merger, id, efforts, is_final);
    }
}

static void
tick (SbOperation *operation)
{
  take_stock ((Search *) operation, FALSE);
}

static void
conclude (SbOperation *operation)
{
  Search *self = (Search *) operation;

  take_stock (self, TRUE);
  for (int i = 0; i < (int) operation->n_modules; i++)
    if (self->assignments[i].module != NULL)
      sb_run_module (operation->run, i)->has_stale_report = self->assignments[i].has_stale_report;
}

static void
clear (SbOperation *operation)
{
  Search *self = (Search *) operation;

  for (guint i = 0; i < operation->n_modules; i++)
    {
      g_free (self->assignments[i].wanted);
      g_array_unref (self->assignments[i].past);
    }
  g_free (self->assignments);
  g_clear_pointer (&self->chosen, g_array_unref);
  g_ptr_array_unref (self->algorithms);
  sb_scheduler_free (self->scheduler);
  sb_result_merger_free (self->merger);
}

/* Unknown names are left for the check of the settings to report. */
static GPtrArray *
list_algorithms (const SbSettings *settings)
{
  GPtrArray *algorithms = g_ptr_array_new ();

  for (guint i = 0; i < MAX (settings->algorithms->len, 1); i++)
    {
      const SbAlgorithm *algorithm = settings->algorithms->len > 0
                                         ? sb_algorithm_find (settings->algorithms->pdata[i])
                                         : sb_algorithm_list ()[0];

      if (algorithm != NULL && !g_ptr_array_find (algorithms, algorithm, NULL))
        g_ptr_array_add (algorithms, (gpointer) algorithm);
    }
  return algorithms;
}

static Assignment *
new_assignments (const SbRun *run)
{
  Assignment *assignments = g_new0 (Assignment, run->modules->len);

  for (guint i = 0; i < run->modules->len; i++)
    assignments[i].past = g_array_new (FALSE, FALSE, sizeof (Past));
  for (guint i = 0; i < run->results->len; i++)
    {
      const SbResult *row = run->results->pdata[i];
      Past past = { row->target, sb_algorithm_find (row->algorithm),
                    row->status == SB_STATUS_COVERED, row->seed };

      if (past.covered || row->nfe > 0)
        g_array_append_val (assignments[row->module].past, past);
    }
  return assignments;
}

void
sb_runner_search_async (SbRunner *self,
                        SbRun *run,
                        const GArray *targets,
                        GCancellable *cancellable,
                        GAsyncReadyCallback callback,
                        gpointer user_data)
{
  static const SbOperationClass class = {
    sizeof (Search), SB_PHASE_SEARCHING, work, tick, conclude, clear,
  };
  GTask *task = g_task_new (self, cancellable, callback, user_data);
  Search *search = sb_operation_new (&class, task, run, run->settings);

  g_task_set_check_cancellable (task, FALSE);
  sb_set_text (&run->sandbox, sb_sandbox_get_name (run->settings));

  search->chosen = targets != NULL ? g_array_copy ((GArray *) targets) : NULL;
  search->assignments = new_assignments (run);
  search->algorithms = list_algorithms (run->settings);
  search->scheduler = sb_scheduler_new (search->operation.pool, sb_pool_count_jobs (run->settings),
                                        publish, search);
  search->merger = sb_result_merger_new (run);
  search->started_at = g_get_monotonic_time ();
  search->seconds_before = run->seconds;
  sb_operation_start (&search->operation);
}

gboolean
sb_runner_search_finish (SbRunner *self, GAsyncResult *result, GError **error)
{
  return g_task_propagate_boolean (G_TASK (result), error);
}

gboolean
sb_runner_search (
    SbRunner *self, SbRun *run, const GArray *targets, GCancellable *cancellable, GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;

  sb_runner_search_async (self, run, targets, cancellable, sb_operation_keep_result, &result);
  return sb_runner_search_finish (self, sb_operation_await (&result), error);
}

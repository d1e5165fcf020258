#include "search/sb-target-plan.h"

#include "search/sb-search.h"

/* A shorter share of the module's budget would be spent on starting the job. */
#define MIN_SECONDS 0.02

/* One hang can eat all of a target's time, though the very next input might cover it. So a job
 * that was lost runs again with at least this share of its time, but only so many times. */
#define OVERTIME_SHARE 0.1
#define MAX_OVERTIMES 8

/* A search gives up by itself after SB_SEARCH_MAX_KILLERS, unless the code is not repeatable. */
#define MAX_LOSSES (2 * SB_SEARCH_MAX_KILLERS)
#define MAX_SHARED_KILLERS 128

typedef struct
{
  int target;
  SbResult *result; /* the latest that a job reported */
  GPtrArray *killers;
  double allowed; /* seconds for this attempt and those that replace it; 0 for no limit */
  double left;
  double spent; /* by jobs that have ended */
  guint n_losses;
  guint n_overtimes;
  gboolean is_replacing; /* its last job was lost */
  gboolean has_case;
  gboolean is_final;
} Task;

typedef struct
{
  SbPlan plan;
  SbPlanContext context;
  double target_seconds;
  double module_seconds;
  Task *tasks;
  guint n_tasks;
  GQueue waiting;
  /* Callable → the inputs that killed any of its jobs. All targets of a callable start from the
   * same seed, so each target would run into the same inputs. */
  GHashTable *killers;
} TargetPlan;

static void
publish (TargetPlan *self, const SbReport *report)
{
  self->context.publish (report, self->context.publish_data);
}

static void
ensure_result (TargetPlan *self, Task *task)
{
  if (task->result == NULL)
    task->result = sb_result_new_for (self->context.module_index, task->target,
                                      self->context.algorithm, self->context.settings->seed);
}

static gboolean
is_covered (const Task *task)
{
  return task->result != NULL && task->result->status == SB_STATUS_COVERED;
}

static int
get_callable (const TargetPlan *self, const Task *task)
{
  return sb_module_target_function (self->context.module, task->target)->callable;
}

static void
conclude (TargetPlan *self, Task *task, gboolean stopped)
{
  const SbCatalog *catalog = self->context.module->catalog;

  ensure_result (self, task);
  if (!is_covered (task))
    {
      if (stopped)
        task->result->status = SB_STATUS_STOPPED;
      else if (task->result->status == SB_STATUS_SEARCHING)
        task->result->status = SB_STATUS_NOT_REACHED;
      publish (self, &(SbReport){ .result = task->result });
    }
  else if (!task->has_case && task->result->call != NULL)
    {
      /* The job ended while it was shrinking the input. */
      SbCase found = {
        .module = self->context.module_index,
        .function = sb_catalog_callable (catalog, get_callable (self, task))->function,
        .call = task->result->call,
      };

      publish (self, &(SbReport){ .test_case = &found });
    }
  g_clear_pointer (&task->result, sb_result_free);
  task->is_final = TRUE;
}

/* The time for one of the waiting targets, if what is left of the module's is shared evenly. */
static double
get_share (const TargetPlan *self, double elapsed)
{
  double left = self->module_seconds - elapsed;
  double share = left * self->context.n_workers / (self->waiting.length + 1);

  if (self->module_seconds <= 0)
    return self->target_seconds;
  share = MIN (left, MAX (share, MIN_SECONDS));
  return self->target_seconds > 0 ? MIN (share, self->target_seconds) : share;
}

static void
add_copies (GPtrArray *values, const GPtrArray *others)
{
  for (guint i = 0; others != NULL && i < others->len; i++)
    g_ptr_array_add (values, sb_value_copy (others->pdata[i]));
}

static SbJob *
make_job (TargetPlan *self, Task *task, double seconds)
{
  SbJob *job = sb_job_new ();

  sb_set_text (&job->algorithm, self->context.algorithm);
  job->module = self->context.module_index;
  job->target = task->target;
  job->serial = (int) (task - self->tasks);
  job->seconds = seconds;
  job->max_evals = self->context.settings->max_evals;
  add_copies (job->avoid,
              g_hash_table_lookup (self->killers, GINT_TO_POINTER (get_callable (self, task))));
  add_copies (job->avoid, task->killers);
  return job;
}

static SbJob *
next (SbPlan *plan, double elapsed)
{
  TargetPlan *self = (TargetPlan *) plan;
  Task *task;

  if (self->module_seconds > 0 && elapsed >= self->module_seconds)
    return NULL;

  while ((task = g_queue_pop_head (&self->waiting)) != NULL)
    {
      double share = get_share (self, elapsed);

      if (task->is_replacing && self->module_seconds > 0)
        return make_job (self, task, MIN (task->left, self->module_seconds - elapsed));
      if (task->is_replacing)
        return make_job (self, task, task->left);

      /* A second attempt repeats the first before it gets further, so it needs much more time. */
      if (share >= 2 * task->allowed)
        {
          task->allowed = task->left = share;
          return make_job (self, task, share);
        }
      conclude (self, task, FALSE);
    }
  return NULL;
}

static void
take (SbPlan *plan, const SbJob *job, const SbReport *report)
{
  TargetPlan *self = (TargetPlan *) plan;
  Task *task = &self->tasks[job->serial];

  if (report->result != NULL && report->result->target == task->target && !is_covered (task))
    {
      g_clear_pointer (&task->result, sb_result_free);
      task->result = sb_result_copy (report->result);
      task->result->total_time += task->spent;
      task->result->time_to_solution += task->spent;
      if (is_covered (task) || task->result->status == SB_STATUS_SEARCHING)
        publish (self, &(SbReport){ .result = task->result });
    }

  task->has_case |= report->test_case != NULL;
  if (report->finding != NULL || report->test_case != NULL)
    publish (self, &(SbReport){ .finding = report->finding, .test_case = report->test_case });
}

static GPtrArray *
new_values (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) sb_value_free);
}

static void
remember_killer (TargetPlan *self, Task *task, const SbValue *input)
{
  gpointer key = GINT_TO_POINTER (get_callable (self, task));
  GPtrArray *killers = g_hash_table_lookup (self->killers, key);

  if (killers == NULL)
    {
      killers = new_values ();
      g_hash_table_insert (self->killers, key, killers);
    }
  if (killers->len >= MAX_SHARED_KILLERS)
    killers = task->killers = task->killers != NULL ? task->killers : new_values ();
  g_ptr_array_add (killers, sb_value_copy (input));
}

/* Whether a lost job, whose worker hung or died, runs again. The new job starts over with the same
 * seed and skips the input that did it, so its counts do not depend on when the worker was lost. */
static gboolean
prepare_replacement (Task *task, const SbJobEnd *end)
{
  if (end->culprit == NULL || ++task->n_losses > MAX_LOSSES)
    return FALSE;
  if (task->allowed == 0)
    return TRUE;

  task->left -= end->seconds;
  if (task->left >= task->allowed * OVERTIME_SHARE)
    return TRUE;
  task->left = task->allowed * OVERTIME_SHARE;
  return ++task->n_overtimes <= MAX_OVERTIMES;
}

/* Whether the module's budget left the target less time than --budget, and the target used all of
 * that time. */
static gboolean
was_cut_short (const TargetPlan *self, const SbJob *job, const SbJobEnd *end)
{
  double allowed = self->tasks[job->serial].allowed;

  return self->module_seconds > 0 && (self->target_seconds == 0 || allowed < self->target_seconds)
         && end->seconds >= job->seconds && (job->max_evals == 0 || end->nfe < job->max_evals);
}

static void
end_job (SbPlan *plan, const SbJob *job, const SbJobEnd *end)
{
  TargetPlan *self = (TargetPlan *) plan;
  Task *task = &self->tasks[job->serial];
  gboolean is_open = !is_covered (task) && !end->stopped;

  task->spent += end->seconds;
  if (end->culprit != NULL)
    remember_killer (self, task, end->culprit);
  if (end->lost && !is_covered (task))
    {
      ensure_result (self, task);
      task->result->nfe = MAX (task->result->nfe, end->nfe);
      task->result->total_time = task->spent;
    }

  task->is_replacing = is_open && end->lost && prepare_replacement (task, end);
  if (task->is_replacing)
    g_queue_push_head (&self->waiting, task);
  else if (is_open && !end->lost && was_cut_short (self, job, end))
    g_queue_push_tail (&self->waiting, task);
  else
    conclude (self, task, end->stopped);
}

static void
finish (SbPlan *plan, gboolean stopped)
{
  TargetPlan *self = (TargetPlan *) plan;

  for (Task *task = self->tasks; task < self->tasks + self->n_tasks; task++)
    {
      /* A target whose turn never came was not missed; the module's budget stopped it. */
      if (!task->is_final)
        conclude (self, task, stopped || task->result == NULL);
      g_clear_pointer (&task->killers, g_ptr_array_unref);
    }
  g_queue_clear (&self->waiting);
  g_hash_table_unref (self->killers);
  g_free (self->tasks);
  g_free (self);
}

SbPlan *
sb_target_plan_new (const SbPlanContext *context)
{
  g_return_val_if_fail (context != NULL, NULL);

  TargetPlan *self = g_new0 (TargetPlan, 1);

  self->plan = (SbPlan){ next, take, end_job, finish };
  self->context = *context;
  self->context.targets = NULL;
  self->target_seconds = sb_settings_get_target_seconds (context->settings);
  self->module_seconds = sb_settings_get_module_seconds (context->settings, context->algorithm);
  self->killers = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_ptr_array_unref);
  self->n_tasks = context->targets->len;
  self->tasks = g_new0 (Task, MAX (self->n_tasks, 1));
  for (guint i = 0; i < self->n_tasks; i++)
    {
      self->tasks[i].target = g_array_index (context->targets, int, i);
      g_queue_push_tail (&self->waiting, &self->tasks[i]);
    }
  return &self->plan;
}

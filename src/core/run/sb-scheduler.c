#include "run/sb-scheduler.h"

#include "run/sb-crew.h"
#include "run/sb-job-request.h"

typedef struct
{
  SbEffort effort;
  double rate; /* while the clocks are being advanced */
} Account;

typedef struct
{
  SbScheduler *scheduler;
  SbPlanContext context;
  SbSettings *settings;
  GArray *targets;
  Account *account;
  SbPlan *plan; /* from its first turn until it finishes */
  gboolean failed;
  guint running;
  guint capacity; /* the workers that it was last seen to be able to use */
  double elapsed;
  guint n_settled;
  GHashTable *hangs;      /* scope → SbHangs */
  GHashTable *lost_goals; /* seen by calls whose process did not live to report them */
  GHashTable *hits;       /* target → the SbEffort at which a job first covered it */
  gint64 *unit_nfe;       /* for each unit of the catalog, in the jobs that have ended */
} Entry;

/* A job while it runs. */
typedef struct
{
  Entry *entry;
  SbJob *job;
  gint64 nfe;      /* as far as it is in the account */
  gint64 past_nfe; /* of its unit, from which its rows count on */
} Shift;

struct _SbScheduler
{
  SbPool *pool;
  guint n_workers;
  SbPublishFunc publish;
  gpointer publish_data;
  GCancellable *cancellable;

  GMutex mutex; /* over all below, and over the plans */
  GCond changed;
  GPtrArray *entries;
  guint n_started;
  GPtrArray *active;    /* the entries that have a plan, in order */
  GHashTable *accounts; /* algorithm → Account */
  guint running;
  gint64 clock;
  double total_weight;
  double finished_weight;
  GError *error;
};

static void
entry_free (gpointer data)
{
  Entry *entry = data;

  sb_settings_free (entry->settings);
  g_array_unref (entry->targets);
  g_hash_table_unref (entry->hangs);
  g_hash_table_unref (entry->lost_goals);
  g_hash_table_unref (entry->hits);
  g_free (entry->unit_nfe);
  g_free (entry);
}

SbScheduler *
sb_scheduler_new (SbPool *pool, guint n_workers, SbPublishFunc publish, gpointer data)
{
  SbScheduler *self = g_new0 (SbScheduler, 1);

  self->pool = pool;
  self->n_workers = n_workers;
  self->publish = publish;
  self->publish_data = data;
  g_mutex_init (&self->mutex);
  g_cond_init (&self->changed);
  self->entries = g_ptr_array_new_with_free_func (entry_free);
  self->active = g_ptr_array_new ();
  self->accounts = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, g_free);
  return self;
}

void
sb_scheduler_free (SbScheduler *self)
{
  g_ptr_array_unref (self->entries);
  g_ptr_array_unref (self->active);
  g_hash_table_unref (self->accounts);
  g_clear_error (&self->error);
  g_cond_clear (&self->changed);
  g_mutex_clear (&self->mutex);
  g_free (self);
}

static void
advance_clocks (SbScheduler *self)
{
  gint64 now = g_get_monotonic_time ();
  double step = (now - self->clock) * 1e-6;

  self->clock = now;
  for (guint i = 0; i < self->active->len; i++)
    {
      Entry *entry = self->active->pdata[i];
      guint available = self->n_workers - (self->running - entry->running);
      double rate = MIN (1, (double) available / entry->capacity);

      entry->elapsed += step * rate;
      entry->account->rate += rate;
    }
  for (guint i = 0; i < self->active->len; i++)
    {
      Account *account = ((Entry *) self->active->pdata[i])->account;

      account->effort.seconds += step * MIN (1, account->rate);
      account->rate = 0;
    }
}

static gboolean
was_seen_by_lost_call (const Entry *entry, const SbResult *result)
{
  const SbTarget *target = sb_module_target (entry->context.module, result->target);

  return result->status == SB_STATUS_NOT_REACHED && entry->settings->minimize == NULL
         && g_hash_table_contains (entry->lost_goals,
                                   GINT_TO_POINTER (SB_GOAL (target->branch, target->outcome)));
}

static void
publish (const SbReport *report, gpointer data)
{
  Entry *entry = data;
  SbScheduler *self = entry->scheduler;
  const SbEffort *hit =
      report->result != NULL
          ? g_hash_table_lookup (entry->hits, GINT_TO_POINTER (report->result->target))
          : NULL;
  SbReport amended;
  SbResult result;

  if (report->result != NULL && was_seen_by_lost_call (entry, report->result))
    {
      result = *report->result;
      result.status = SB_STATUS_FINDING_ONLY;
      amended = *report;
      amended.result = &result;
      report = &amended;
    }
  entry->n_settled += report->result != NULL && report->result->status != SB_STATUS_SEARCHING;
  self->publish (report, hit != NULL ? *hit : entry->account->effort, self->publish_data);
}

void
sb_scheduler_add (SbScheduler *self,
                  const SbModule *module,
                  int module_index,
                  const char *algorithm,
                  const SbSettings *settings,
                  GArray *targets)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);
  Entry *entry = g_new0 (Entry, 1);

  if (!g_hash_table_contains (self->accounts, algorithm))
    g_hash_table_insert (self->accounts, (char *) algorithm, g_new0 (Account, 1));

  entry->scheduler = self;
  entry->settings = sb_settings_copy (settings);
  entry->targets = g_array_ref (targets);
  entry->account = g_hash_table_lookup (self->accounts, algorithm);
  entry->capacity = self->n_workers;
  entry->hangs = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) sb_hangs_free);
  entry->lost_goals = g_hash_table_new (NULL, NULL);
  entry->hits = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  entry->unit_nfe = g_new0 (gint64, module->catalog->units->len);
  entry->context = (SbPlanContext){
    .module = module,
    .settings = entry->settings,
    .module_index = module_index,
    .algorithm = algorithm,
    .targets = targets,
    .n_workers = (int) self->n_workers,
    .publish = publish,
    .publish_data = entry,
  };
  self->total_weight += targets->len;
  g_ptr_array_add (self->entries, entry);
}

static gboolean
start_next_entry (SbScheduler *self)
{
  if (self->n_started == self->entries->len)
    return FALSE;

  Entry *entry = self->entries->pdata[self->n_started++];
  entry->plan = sb_plan_new (&entry->context);
  g_ptr_array_add (self->active, entry);
  return TRUE;
}

static void
finish_entry (SbScheduler *self, Entry *entry, gboolean stopped)
{
  entry->plan->finish (entry->plan, stopped);
  entry->plan = NULL;
  self->finished_weight += entry->targets->len;
  g_ptr_array_remove (self->active, entry);
}

/* Finds the next job, and finishes the plans that turn out to be over. */
static gboolean
find_shift (SbScheduler *self, Shift *shift)
{
  gboolean stopping = g_cancellable_is_cancelled (self->cancellable);

  advance_clocks (self);
  for (guint i = 0; i < self->active->len || start_next_entry (self);)
    {
      Entry *entry = self->active->pdata[i];
      gboolean stopped = stopping || entry->failed;
      SbJob *job = stopped ? NULL : entry->plan->next (entry->plan, entry->elapsed);

      if (job != NULL)
        {
          *shift =
              (Shift){ entry, job, .past_nfe = job->unit >= 0 ? entry->unit_nfe[job->unit] : 0 };
          self->running++;
          entry->running++;
          entry->capacity = MAX (entry->capacity, entry->running);
          return TRUE;
        }
      if (entry->running == 0)
        finish_entry (self, entry, stopped);
      else
        {
          entry->capacity = entry->running;
          i++;
        }
    }
  return FALSE;
}

/* The targets of a function learn from each other's hangs, unless results must not depend on the
 * order in which they run. */
static SbHangs *
ensure_hangs (Entry *entry, const SbJob *job)
{
  int scope = job->target < 0 ? -2 - job->unit
              : job->max_evals > 0
                  ? job->target
                  : sb_module_target_branch (entry->context.module, job->target)->function;
  SbHangs *hangs = g_hash_table_lookup (entry->hangs, GINT_TO_POINTER (scope));

  if (hangs == NULL)
    g_hash_table_insert (entry->hangs, GINT_TO_POINTER (scope), hangs = sb_hangs_new ());
  return hangs;
}

static void
count_evaluations (Shift *shift, gint64 nfe)
{
  shift->entry->account->effort.nfe += MAX (0, nfe - shift->nfe);
  shift->nfe = MAX (shift->nfe, nfe);
}

static void
on_tick (gint64 nfe, gpointer data)
{
  Shift *shift = data;
  SbScheduler *self = shift->entry->scheduler;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);

  count_evaluations (shift, nfe);
}

/* A job goes on while its row is on the way, and a plan may hold the row back for much longer. */
static void
note_hit (Shift *shift, const SbResult *row)
{
  SbEffort effort = shift->entry->account->effort;
  gpointer target = GINT_TO_POINTER (row->target);

  if (row->status != SB_STATUS_COVERED || g_hash_table_contains (shift->entry->hits, target))
    return;
  effort.nfe -= shift->nfe - CLAMP (row->nfe - shift->past_nfe, 0, shift->nfe);
  g_hash_table_insert (shift->entry->hits, target, g_memdup2 (&effort, sizeof effort));
}

static void
take_report (Shift *shift, const SbReport *report)
{
  Entry *entry = shift->entry;
  SbScheduler *self = entry->scheduler;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);

  advance_clocks (self);
  if (report->result != NULL)
    note_hit (shift, report->result);
  entry->plan->take (entry->plan, shift->job, report);
}

static void
on_reply (gpointer reply, gpointer data)
{
  g_autoptr (SbReport) report = reply;
  Shift *shift = data;

  sb_job_request_screen (shift->entry->context.module, shift->job, report);
  take_report (shift, report);
}

static void
end_shift (SbScheduler *self, Shift *shift, const SbRequestEnd *end, const GError *error)
{
  Entry *entry = shift->entry;
  SbJobEnd job_end = {
    .nfe = end->nfe,
    .seconds = end->seconds,
    .lost = end->lost || error != NULL,
    .culprit = end->culprit,
    .stopped = end->stopped || error != NULL,
  };

  advance_clocks (self);
  count_evaluations (shift, end->nfe);
  if (shift->job->unit >= 0)
    entry->unit_nfe[shift->job->unit] += end->nfe;
  for (guint i = 0; end->finding != NULL && end->goals != NULL && i < end->goals->len; i++)
    g_hash_table_add (entry->lost_goals, GINT_TO_POINTER (g_array_index (end->goals, int, i)));
  entry->plan->end (entry->plan, shift->job, &job_end);
  entry->running--;
  self->running--;
  entry->failed |= error != NULL;
  if (error != NULL && self->error == NULL)
    self->error = g_error_copy (error);
  g_cond_broadcast (&self->changed);
}

/* Holds the lock, except while the job runs. */
static void
run_shift (SbScheduler *self, Shift *shift)
{
  const SbPlanContext *context = &shift->entry->context;
  g_autoptr (SbJob) job = shift->job;
  g_autoptr (GError) error = NULL;
  g_auto (SbRequestEnd) end = { 0 };
  SbRequest request = sb_job_request_make (context->module, context->settings, job);

  request.hangs = ensure_hangs (shift->entry, job);
  request.reply = on_reply;
  request.tick = on_tick;
  request.user_data = shift;

  g_mutex_unlock (&self->mutex);
  if (sb_pool_run (self->pool, &request, &end, self->cancellable, &error) && end.finding != NULL)
    {
      sb_job_request_complete_finding (context->module, job, &end);
      take_report (shift, &(SbReport){ .finding = end.finding });
    }
  g_mutex_lock (&self->mutex);
  end_shift (self, shift, &end, error);
}

static void
work (guint index, gpointer data)
{
  SbScheduler *self = data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);
  Shift shift;

  while (TRUE)
    if (find_shift (self, &shift))
      run_shift (self, &shift);
    else if (self->running > 0)
      g_cond_wait (&self->changed, &self->mutex);
    else
      return;
}

gboolean
sb_scheduler_run (SbScheduler *self, GCancellable *cancellable, GError **error)
{
  self->cancellable = cancellable;
  sb_crew_run (self->n_workers, self->n_workers, work, self);
  if (self->error == NULL)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&self->error));
  return FALSE;
}

static double
get_fraction (const SbScheduler *self)
{
  double done = self->finished_weight;

  for (guint i = 0; i < self->active->len; i++)
    {
      const Entry *entry = self->active->pdata[i];
      double budget = sb_settings_get_module_seconds (entry->settings, entry->context.algorithm);
      double by_time = budget > 0 ? entry->elapsed / budget * entry->targets->len : 0;

      done += MIN (MAX (by_time, entry->n_settled), entry->targets->len);
    }
  return self->total_weight > 0 ? done / self->total_weight : 0;
}

gboolean
sb_scheduler_poll (SbScheduler *self, const char *algorithm, SbEffort *effort, double *fraction)
{
  const Account *account;

  if (!g_mutex_trylock (&self->mutex))
    return FALSE;
  advance_clocks (self);
  account = g_hash_table_lookup (self->accounts, algorithm);
  *effort = account != NULL ? account->effort : (SbEffort){ 0 };
  *fraction = get_fraction (self);
  g_mutex_unlock (&self->mutex);
  return TRUE;
}

#include "run/sb-scheduler.h"

#include "pool/sb-parallel-for.h"
#include "run/sb-job-request.h"

/* Until a plan has finished, it counts as no more done than this. */
#define NEARLY_DONE 0.99

#define FRACTION_SCALE 1000000

typedef struct
{
  SbScheduler *scheduler;
  SbPlanContext context;
  SbSettings *settings;
  GArray *targets;
  GArray *efforts; /* its algorithm's */
  SbPlan *plan;    /* from its first turn until it finishes */
  gboolean failed;
  guint running;
  guint capacity; /* the workers that it was last seen to be able to use */
  double elapsed;
  gint64 nfe;
  gboolean searches_units; /* rather than each target alone */
  GHashTable *open;        /* targets that no job has covered, and that have no final row */
  GHashTable *searches;    /* see get_search_key() → its position in @efforts */
  GHashTable *hangs;       /* scope → SbHangs */
  GHashTable *lost_goals;  /* seen by calls whose process did not live to report them */
} Entry;

/* A job while it runs. */
typedef struct
{
  Entry *entry;
  SbJob *job;
  guint search;    /* its position in the entry's efforts */
  SbEffort spent;  /* as far as it has been added there */
  gint64 began_at; /* its first evaluation, on the monotonic clock; or 0 */
} Shift;

struct _SbScheduler
{
  SbPool *pool;
  guint n_workers;
  SbReportFunc publish;
  gpointer publish_data;
  GCancellable *cancellable;
  gint fraction; /* atomic, out of FRACTION_SCALE */

  GMutex mutex; /* over all below, and over the plans */
  GCond changed;
  GPtrArray *entries;
  guint n_started;
  GPtrArray *active;   /* the entries that have a plan, in order */
  GHashTable *efforts; /* algorithm → a GArray with the SbEffort of each of its searches */
  GPtrArray *shifts;   /* those that are running */
  gint64 clock;
  double total_targets;
  double finished_weight;
  double total_weight;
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
  g_hash_table_unref (entry->open);
  g_hash_table_unref (entry->searches);
  g_free (entry);
}

SbScheduler *
sb_scheduler_new (SbPool *pool, guint n_workers, SbReportFunc publish, gpointer data)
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
  self->shifts = g_ptr_array_new ();
  self->efforts =
      g_hash_table_new_full (g_str_hash, g_str_equal, NULL, (GDestroyNotify) g_array_unref);
  return self;
}

void
sb_scheduler_free (SbScheduler *self)
{
  g_ptr_array_unref (self->entries);
  g_ptr_array_unref (self->active);
  g_ptr_array_unref (self->shifts);
  g_hash_table_unref (self->efforts);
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
      guint available = self->n_workers - (self->shifts->len - entry->running);
      double rate = MIN (1, (double) available / entry->capacity);

      entry->elapsed += step * rate;
    }
}

static double
get_module_seconds (const Entry *entry)
{
  return sb_settings_get_module_seconds (entry->settings, entry->context.algorithm);
}

/* A plan's part of all the work. A module budget is the same for a large module as for a small. */
static double
get_weight (const SbScheduler *self, const Entry *entry)
{
  return get_module_seconds (entry) > 0 ? self->total_targets / self->entries->len
                                        : entry->targets->len;
}

/* The larger of the shares that @spent is of two budgets, each of which may be 0 for none. */
static double
get_share_spent (SbEffort spent, double seconds, double evals)
{
  return MIN (1,
              MAX (seconds > 0 ? spent.seconds / seconds : 0, evals > 0 ? spent.nfe / evals : 0));
}

/* The share of a plan that is done. An open target counts by how much of its budget is spent. */
static double
estimate_done (const SbScheduler *self, const Entry *entry)
{
  double n_targets = entry->targets->len;
  double done = n_targets - g_hash_table_size (entry->open);
  double pooled =
      get_share_spent ((SbEffort){ entry->elapsed, entry->nfe }, get_module_seconds (entry),
                       entry->settings->max_evals * n_targets);

  if (entry->searches_units)
    return (done + (n_targets - done) * pooled) / n_targets;

  for (guint i = 0; i < self->shifts->len; i++)
    {
      const Shift *shift = self->shifts->pdata[i];

      if (shift->entry == entry
          && g_hash_table_contains (entry->open, GINT_TO_POINTER (shift->job->target)))
        done += get_share_spent (shift->spent, shift->job->seconds, (double) shift->job->max_evals);
    }
  return MAX (done / n_targets, pooled);
}

static void
update_fraction (SbScheduler *self)
{
  double done = self->finished_weight;

  for (guint i = 0; i < self->active->len; i++)
    {
      const Entry *entry = self->active->pdata[i];
      double share = estimate_done (self, entry);

      done += get_weight (self, entry) * MIN (share, NEARLY_DONE);
    }
  g_atomic_int_set (&self->fraction, (int) (FRACTION_SCALE * done / self->total_weight + 0.5));
}

/* A search is all the jobs for one target or, with `auto`, for one unit. */
static int
get_search_key (const SbJob *job)
{
  return job->target >= 0 ? job->target : -2 - job->unit;
}

static guint
ensure_search (Entry *entry, const SbJob *job)
{
  gpointer key = GINT_TO_POINTER (get_search_key (job)), position;

  if (g_hash_table_lookup_extended (entry->searches, key, NULL, &position))
    return GPOINTER_TO_UINT (position);
  g_hash_table_insert (entry->searches, key, GUINT_TO_POINTER (entry->efforts->len));
  return g_array_set_size (entry->efforts, entry->efforts->len + 1)->len - 1;
}

/* The time of a target that is searched alone is its row's, so that the two always agree. */
static void
note_row (Entry *entry, const SbResult *row)
{
  gpointer target = GINT_TO_POINTER (row->target), position;

  if (row->status != SB_STATUS_SEARCHING)
    g_hash_table_remove (entry->open, target);
  if (g_hash_table_lookup_extended (entry->searches, target, NULL, &position))
    g_array_index (entry->efforts, SbEffort, GPOINTER_TO_UINT (position)).seconds = row->total_time;
}

static gboolean
was_seen_by_lost_call (const Entry *entry, const SbResult *result)
{
  const SbTarget *target = sb_module_target (entry->context.module, result->target);

  return result->status == SB_STATUS_NOT_REACHED && entry->settings->minimize == NULL
         && g_hash_table_contains (entry->lost_goals,
                                   GINT_TO_POINTER (SB_GOAL (target->branch, target->outcome)));
}

/* Whether a call that took its worker with it passed a guard that the reason takes for closed. */
static gboolean
was_outrun_by_lost_call (const Entry *entry, const SbResult *result)
{
  const SbModule *module = entry->context.module;
  int link = sb_module_target_branch (module, result->target)->guard;

  while (link >= 0 && result->reason != NULL && g_str_equal (result->reason->code, "guard"))
    {
      const SbGuard *guard = module->guards->pdata[link];

      if (((const SbBranch *) module->branches->pdata[guard->branch])->line == result->reason->line)
        return g_hash_table_contains (entry->lost_goals,
                                      GINT_TO_POINTER (SB_GOAL (guard->branch, guard->outcome)));
      link = guard->previous;
    }
  return FALSE;
}

static void
publish (const SbReport *report, gpointer data)
{
  Entry *entry = data;
  SbScheduler *self = entry->scheduler;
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
  else if (report->result != NULL && was_outrun_by_lost_call (entry, report->result))
    {
      static SbReason lost = { "lost" };

      result = *report->result;
      result.reason = &lost;
      amended = *report;
      amended.result = &result;
      report = &amended;
    }
  if (report->result != NULL)
    note_row (entry, report->result);
  self->publish (report, self->publish_data);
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

  if (!g_hash_table_contains (self->efforts, algorithm))
    g_hash_table_insert (self->efforts, (char *) algorithm,
                         g_array_new (FALSE, TRUE, sizeof (SbEffort)));

  entry->scheduler = self;
  entry->settings = sb_settings_copy (settings);
  entry->targets = g_array_ref (targets);
  entry->efforts = g_hash_table_lookup (self->efforts, algorithm);
  entry->capacity = self->n_workers;
  entry->hangs = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) sb_hangs_free);
  entry->lost_goals = g_hash_table_new (NULL, NULL);
  entry->open = g_hash_table_new (NULL, NULL);
  for (guint i = 0; i < targets->len; i++)
    g_hash_table_add (entry->open, GINT_TO_POINTER (g_array_index (targets, int, i)));
  entry->searches = g_hash_table_new (NULL, NULL);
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
  self->total_targets += targets->len;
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
  self->finished_weight += get_weight (self, entry);
  g_ptr_array_remove (self->active, entry);
  update_fraction (self);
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
          *shift = (Shift){ entry, job, ensure_search (entry, job) };
          g_ptr_array_add (self->shifts, shift);
          entry->searches_units = job->target < 0;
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
  int scope = job->target < 0 || job->max_evals > 0
                  ? get_search_key (job)
                  : sb_module_target_branch (entry->context.module, job->target)->function;
  SbHangs *hangs = g_hash_table_lookup (entry->hangs, GINT_TO_POINTER (scope));

  if (hangs == NULL)
    g_hash_table_insert (entry->hangs, GINT_TO_POINTER (scope), hangs = sb_hangs_new ());
  return hangs;
}

/* @spent is all that the job has spent so far. */
static void
count_effort (Shift *shift, SbEffort spent)
{
  Entry *entry = shift->entry;
  SbEffort *search = &g_array_index (entry->efforts, SbEffort, shift->search);

  spent.nfe = MAX (spent.nfe, shift->spent.nfe);
  entry->nfe += spent.nfe - shift->spent.nfe;
  search->nfe += spent.nfe - shift->spent.nfe;
  if (entry->searches_units)
    search->seconds += spent.seconds - shift->spent.seconds;
  shift->spent = spent;
}

static void
on_tick (gint64 nfe, gpointer data)
{
  Shift *shift = data;
  SbScheduler *self = shift->entry->scheduler;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);

  advance_clocks (self);
  if (shift->began_at == 0 && nfe > 0)
    shift->began_at = self->clock;
  if (shift->began_at != 0)
    count_effort (shift, (SbEffort){ (self->clock - shift->began_at) * 1e-6, nfe });
  update_fraction (self);
}

static void
take_report (Shift *shift, const SbReport *report)
{
  Entry *entry = shift->entry;
  SbScheduler *self = entry->scheduler;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);

  /* A plan may hold the row back for a long time. */
  if (report->result != NULL && report->result->status == SB_STATUS_COVERED)
    g_hash_table_remove (entry->open, GINT_TO_POINTER (report->result->target));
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
  count_effort (shift, (SbEffort){ end->seconds, end->nfe });
  for (guint i = 0; end->finding != NULL && end->goals != NULL && i < end->goals->len; i++)
    g_hash_table_add (entry->lost_goals, GINT_TO_POINTER (g_array_index (end->goals, int, i)));
  entry->plan->end (entry->plan, shift->job, &job_end);
  entry->running--;
  g_ptr_array_remove (self->shifts, shift);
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

  if (get_module_seconds (shift->entry) > 0)
    request.cutoff = MAX (get_module_seconds (shift->entry) - shift->entry->elapsed, job->seconds);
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
    else if (self->shifts->len > 0)
      g_cond_wait (&self->changed, &self->mutex);
    else
      return;
}

gboolean
sb_scheduler_run (SbScheduler *self, GCancellable *cancellable, GError **error)
{
  self->cancellable = cancellable;
  for (guint i = 0; i < self->entries->len; i++)
    self->total_weight += get_weight (self, self->entries->pdata[i]);
  sb_parallel_for (self->n_workers, self->n_workers, work, self);
  if (self->error == NULL)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&self->error));
  return FALSE;
}

double
sb_scheduler_get_fraction (SbScheduler *self)
{
  return (double) g_atomic_int_get (&self->fraction) / FRACTION_SCALE;
}

GArray *
sb_scheduler_poll_efforts (SbScheduler *self, const char *algorithm)
{
  if (!g_mutex_trylock (&self->mutex))
    return NULL;

  GArray *efforts = g_hash_table_lookup (self->efforts, algorithm);
  GArray *copy = efforts != NULL && efforts->len > 0 ? g_array_copy (efforts) : NULL;

  g_mutex_unlock (&self->mutex);
  return copy;
}

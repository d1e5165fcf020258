#include "search/auto/sb-campaign.h"

#include <math.h>

#include "search/auto/sb-auto.h"
#include "search/auto/sb-rows.h"

#define FIRST_EVALS 2000
#define FIRST_EVALS_PER_CALLABLE 200
#define MAX_SLICE_EVALS 4000000
#define MIN_SLICE_SECONDS 0.04
#define MAX_FAILURES 3
#define MAX_AVOIDED 64

/* Public units have this many jobs before any private one starts. */
#define PUBLIC_HEAD_START 2

/* A job that was handed out. */
typedef struct
{
  int serial;
  int unit;
  double seconds_before; /* of its unit */
  GPtrArray *reports;    /* SbReport: held back until its generation ends */
  SbJobEnd end;
  SbValue *culprit;
} Slice;

typedef struct
{
  SbPlan parent;
  SbPlanContext context;
  SbKnowledge knowledge;
  SbRows rows;
  SbRng rng;
  double stall_evals;
  double module_seconds;
  double target_seconds;
  double elapsed;
  int n_jobs;
  guint n_running;
  GPtrArray *slices;
  guint n_started; /* accounts, the public ones first, that have had their first job or need none */

  /* With an evaluation budget, jobs go in generations: all of one start from the same knowledge,
   * and what they learn is taken in in their order. So it cannot matter how many run at once. */
  gboolean in_generations;
  GQueue generation; /* SbAccount: yet to be handed out */
} Campaign;

static void
slice_free (Slice *self)
{
  g_ptr_array_unref (self->reports);
  sb_value_free (self->culprit);
  g_free (self);
}

/* Candidates that were passed over cost little, but a unit that has only those must end too. */
static double
get_effort (const SbAccount *account)
{
  return (double) account->nfe + (double) account->idle / 2;
}

static gint64
get_evals_left (const Campaign *self, const SbAccount *account)
{
  double allowed = (double) self->context.settings->max_evals * MAX (account->n_targets, 1);

  return allowed > 0 && allowed < 1e18 ? (gint64) allowed - account->nfe : G_MAXINT64;
}

/* How far the unit is from being given up: 1 right after progress, and 0 or less when it is. */
static double
get_hope (const Campaign *self, const SbAccount *account, double promise)
{
  double stalled = get_effort (account) - account->effort_at_progress;
  double patience =
      self->stall_evals * CLAMP (sqrt (promise), 0.2, 4) + 2 * account->effort_at_progress;
  double hope;

  /* With every target covered, only some statements are left, and they are most likely dead. */
  if (self->knowledge.n_open_targets == 0)
    patience = fmin (patience, 20000 + account->effort_at_progress);
  hope = 1 - stalled / patience;

  if (self->target_seconds > 0)
    hope = fmin (hope, 1
                           - (account->seconds - account->seconds_at_progress)
                                 / (self->target_seconds * CLAMP (promise, 1, 4)));
  if (self->target_seconds > 0
      && account->seconds >= self->target_seconds * MAX (account->n_targets, 1))
    return 0;
  return promise > 0 && account->unit->callables->len > 0 && account->n_failures < MAX_FAILURES
                 && account->avoid->len < MAX_AVOIDED && get_evals_left (self, account) > 0
             ? hope
             : 0;
}

static gboolean
is_live (const Campaign *self, const SbAccount *account)
{
  return get_hope (self, account, sb_knowledge_get_promise (&self->knowledge, account)) > 0;
}

/* Each unit in turn, for its first jobs: the public ones twice over, then the private ones. */
static SbAccount *
next_in_turn (Campaign *self)
{
  guint n = self->knowledge.n_accounts;

  for (; self->n_started < (PUBLIC_HEAD_START + 1) * n; self->n_started++)
    {
      SbAccount *account = &self->knowledge.accounts[self->n_started % n];
      gboolean private_turn = self->n_started / n == PUBLIC_HEAD_START;

      if (account->unit->is_private == private_turn && account->n_running == 0
          && is_live (self, account))
        {
          self->n_started++;
          return account;
        }
    }
  return NULL;
}

/* Time goes where much is open and progress was recent. */
static SbAccount *
next_by_merit (Campaign *self)
{
  SbAccount *best = NULL;
  double best_merit = 0;

  for (guint i = 0; i < self->knowledge.n_accounts; i++)
    {
      SbAccount *account = &self->knowledge.accounts[i];
      double promise = sb_knowledge_get_promise (&self->knowledge, account);
      double spent = MIN_SLICE_SECONDS + account->seconds - 0.75 * account->seconds_at_progress;
      double merit = pow (promise, 0.7) / (spent * (1 + account->n_running));

      /* A second worker joins only a unit that has proved to take a while. */
      if (merit > best_merit && get_hope (self, account, promise) > 0
          && (account->n_running == 0 || account->seconds > MIN_SLICE_SECONDS))
        {
          best = account;
          best_merit = merit;
        }
    }
  return best;
}

static void
take_report (Campaign *self, const Slice *slice, const SbReport *report)
{
  if (report->state != NULL)
    sb_knowledge_read (&self->knowledge, &self->knowledge.accounts[slice->unit], report->state);
  if (report->result != NULL)
    sb_rows_take (&self->rows, report->result, slice->unit, slice->seconds_before);
  if (report->finding != NULL || report->test_case != NULL)
    self->context.publish (
        &(SbReport){ .finding = report->finding, .test_case = report->test_case },
        self->context.publish_data);
}

static void
close_slice (Campaign *self, Slice *slice)
{
  SbAccount *account = &self->knowledge.accounts[slice->unit];

  for (guint i = 0; i < slice->reports->len; i++)
    take_report (self, slice, slice->reports->pdata[i]);

  g_debug ("%s: %" G_GINT64_FORMAT " evaluations in %.3f s, %u entries%s%s", account->unit->name,
           slice->end.nfe, slice->end.seconds, account->entries->len,
           account->advanced ? ", progress" : "", slice->end.lost ? ", lost" : "");
  account->nfe += slice->end.nfe;
  account->seconds += slice->end.seconds;
  account->n_failures = slice->culprit == NULL && (slice->end.lost || slice->end.nfe == 0)
                            ? account->n_failures + 1
                            : 0;
  if (slice->culprit != NULL)
    g_ptr_array_add (account->avoid, g_steal_pointer (&slice->culprit));
  if (account->advanced)
    {
      account->effort_at_progress = get_effort (account);
      account->seconds_at_progress = account->seconds;
      account->advanced = FALSE;
    }
}

static void
close_generation (Campaign *self)
{
  for (guint i = 0; i < self->slices->len; i++)
    close_slice (self, self->slices->pdata[i]);
  g_ptr_array_set_size (self->slices, 0);
}

static SbAccount *
next_in_generation (Campaign *self)
{
  if (self->generation.length > 0 || self->n_running > 0)
    return g_queue_pop_head (&self->generation);

  close_generation (self);
  do
    {
      for (guint i = 0; i < self->knowledge.n_accounts; i++)
        {
          SbAccount *account = &self->knowledge.accounts[i];

          if ((!account->unit->is_private || self->n_started >= PUBLIC_HEAD_START)
              && is_live (self, account))
            g_queue_push_tail (&self->generation, account);
        }
    }
  while (self->n_started++ < PUBLIC_HEAD_START && self->generation.length == 0);
  return g_queue_pop_head (&self->generation);
}

/* The job measures its slice itself, in processor time, so that neither a slow import nor a busy
 * machine can use it up before the search begins. */
static SbNote
make_slice_note (const Campaign *self, const SbAccount *account)
{
  double longest = self->module_seconds > 0 ? MAX (self->module_seconds / 30, 0.1) : 2;
  double shortest = MIN_SLICE_SECONDS * (1 + account->unit->callables->len / 16.0);

  /* However short the budget, every unit should get a turn. */
  if (self->module_seconds > 0)
    shortest = fmin (shortest, self->module_seconds * self->context.n_workers
                                   / (3 * self->knowledge.n_accounts));

  return (SbNote){ SB_NOTE_SLICE,
                   .number = (guint64) (G_USEC_PER_SEC
                                        * MAX (shortest, MIN (account->seconds / 2, longest))) };
}

/* What the user's time budgets leave, or 0 if there are none. */
static double
get_seconds_left (const Campaign *self, const SbAccount *account)
{
  double seconds = INFINITY;

  if (self->target_seconds > 0)
    seconds = self->target_seconds * MAX (account->n_targets, 1) - account->seconds;
  if (self->module_seconds > 0)
    seconds = fmin (seconds, self->module_seconds - self->elapsed);
  return isfinite (seconds) ? fmax (seconds, 0.001) : 0;
}

static SbJob *
hand_out (Campaign *self, SbAccount *account)
{
  gint64 first = FIRST_EVALS + FIRST_EVALS_PER_CALLABLE * account->unit->callables->len;
  gint64 evals = account->n_jobs == 0 ? first : MAX (8 * first, 2 * account->nfe);
  Slice *slice = g_new0 (Slice, 1);
  SbJob *job = sb_job_new ();
  GByteArray *notes = g_byte_array_new ();

  sb_set_text (&job->algorithm, self->context.algorithm);
  job->module = self->context.module_index;
  job->unit = slice->unit = (int) (account - self->knowledge.accounts);
  job->serial = slice->serial = self->n_jobs++;
  job->seconds = get_seconds_left (self, account);
  job->max_evals = MIN (MIN (evals, MAX_SLICE_EVALS), get_evals_left (self, account));
  sb_notes_add (notes, make_slice_note (self, account));
  sb_knowledge_write (&self->knowledge, account, &self->rng, notes);
  job->state = g_byte_array_free_to_bytes (notes);
  for (guint i = 0; i < account->avoid->len; i++)
    g_ptr_array_add (job->avoid, sb_value_copy (account->avoid->pdata[i]));

  slice->seconds_before = account->seconds;
  slice->reports = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_report_free);
  g_ptr_array_add (self->slices, slice);
  account->n_jobs++;
  account->n_running++;
  self->n_running++;
  return job;
}

static SbJob *
campaign_next (SbPlan *plan, double elapsed)
{
  Campaign *self = (Campaign *) plan;
  SbAccount *account;

  self->elapsed = elapsed;
  if (self->module_seconds > 0 && elapsed > self->module_seconds * 0.995)
    return NULL;
  if (self->in_generations)
    account = next_in_generation (self);
  else if ((account = next_in_turn (self)) == NULL)
    account = next_by_merit (self);
  return account != NULL ? hand_out (self, account) : NULL;
}

static Slice *
find_slice (const Campaign *self, const SbJob *job)
{
  guint i = self->slices->len;

  while (((Slice *) self->slices->pdata[--i])->serial != job->serial)
    continue;
  return self->slices->pdata[i];
}

static void
campaign_take (SbPlan *plan, const SbJob *job, const SbReport *report)
{
  Campaign *self = (Campaign *) plan;
  Slice *slice = find_slice (self, job);

  if (self->in_generations)
    g_ptr_array_add (slice->reports, sb_report_copy (report));
  else
    take_report (self, slice, report);
}

static void
campaign_end (SbPlan *plan, const SbJob *job, const SbJobEnd *end)
{
  Campaign *self = (Campaign *) plan;
  Slice *slice = find_slice (self, job);

  self->n_running--;
  self->knowledge.accounts[slice->unit].n_running--;
  slice->end = *end;
  slice->culprit = end->culprit != NULL ? sb_value_copy (end->culprit) : NULL;
  if (!self->in_generations)
    {
      close_slice (self, slice);
      g_ptr_array_remove (self->slices, slice);
    }
}

static void
campaign_finish (SbPlan *plan, gboolean stopped)
{
  Campaign *self = (Campaign *) plan;

  close_generation (self);
  sb_rows_finish (&self->rows, &self->knowledge, stopped);
  sb_knowledge_clear (&self->knowledge);
  g_ptr_array_unref (self->slices);
  g_queue_clear (&self->generation);
  g_free (self);
}

SbPlan *
sb_campaign_new (const SbPlanContext *context)
{
  Campaign *self = g_new0 (Campaign, 1);

  self->parent = (SbPlan){ campaign_next, campaign_take, campaign_end, campaign_finish };
  self->context = *context;
  self->context.targets = NULL;
  self->stall_evals = sb_mechanisms_read (context->settings).stall_evals;
  self->module_seconds = sb_settings_get_module_seconds (context->settings, context->algorithm);
  self->target_seconds = sb_settings_get_target_seconds (context->settings);
  self->in_generations = context->settings->max_evals > 0;
  self->slices = g_ptr_array_new_with_free_func ((GDestroyNotify) slice_free);
  sb_rng_seed (&self->rng, (guint64) context->settings->seed);
  sb_knowledge_init (&self->knowledge, context->module, context->targets);
  sb_rows_init (&self->rows, context);
  return &self->parent;
}

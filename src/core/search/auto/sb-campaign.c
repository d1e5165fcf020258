#include "search/auto/sb-campaign.h"

#include <math.h>

#include "search/auto/sb-auto-tuning.h"
#include "search/auto/sb-auto.h"
#include "search/auto/sb-rows.h"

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
  SbSavedState saved;
  SbRows rows;
  SbRng rng;
  double stall_evals;
  double module_seconds;
  double target_seconds;
  double elapsed;
  int n_jobs;
  guint n_running;
  GPtrArray *slices;
  guint n_started; /* how far the units' first turns have got */

  /* With an evaluation budget, jobs run in generations. All jobs of a generation start from the
   * same saved state, and their reports are read in a fixed order. So the results do not depend on
   * how many jobs run at once. */
  gboolean in_generations;
  GQueue generation; /* SbUnitState: yet to be handed out */
} Campaign;

static void
slice_free (Slice *self)
{
  g_ptr_array_unref (self->reports);
  sb_value_free (self->culprit);
  g_free (self);
}

/* Skipped candidates cost little, but they count, so that a unit that only skips is given up too.
 */
static double
get_effort (const SbUnitState *unit_state)
{
  return (double) unit_state->nfe + (double) unit_state->idle / IDLE_PER_EFFORT;
}

static gint64
get_evals_left (const Campaign *self, const SbUnitState *unit_state)
{
  double allowed = (double) self->context.settings->max_evals * MAX (unit_state->n_targets, 1);

  return allowed > 0 && allowed < 1e18 ? (gint64) allowed - unit_state->nfe : G_MAXINT64;
}

/* How far the unit is from being given up: 1 right after progress, and 0 or less when it is. */
static double
get_hope (const Campaign *self, const SbUnitState *unit_state, double promise)
{
  double stalled = get_effort (unit_state) - unit_state->effort_at_progress;
  double patience = self->stall_evals * CLAMP (sqrt (promise), MIN_PATIENCE, MAX_PATIENCE)
                    + EARNED_PATIENCE * unit_state->effort_at_progress;
  double hope;

  /* With every target covered, only some statements are left, and they are most likely dead. */
  if (self->saved.n_open_targets == 0)
    patience = fmin (patience, STATEMENT_PATIENCE + unit_state->effort_at_progress);
  hope = 1 - stalled / patience;

  if (self->target_seconds > 0)
    hope = fmin (hope, 1
                           - (unit_state->seconds - unit_state->seconds_at_progress)
                                 / (self->target_seconds * CLAMP (promise, 1, MAX_PATIENCE)));
  if (self->target_seconds > 0
      && unit_state->seconds >= self->target_seconds * MAX (unit_state->n_targets, 1))
    return 0;
  return promise > 0 && unit_state->unit->callables->len > 0
                 && unit_state->n_failures < MAX_FAILURES && unit_state->avoid->len < MAX_AVOIDED
                 && get_evals_left (self, unit_state) > 0
             ? hope
             : 0;
}

static gboolean
is_live (const Campaign *self, const SbUnitState *unit_state)
{
  return get_hope (self, unit_state, sb_saved_state_get_promise (&self->saved, unit_state)) > 0;
}

/* The unit whose first turn is next, or NULL. Each public unit gets PUBLIC_HEAD_START turns, and
 * then each private unit gets one. */
static SbUnitState *
next_in_turn (Campaign *self)
{
  guint n = self->saved.n_units;

  for (; self->n_started < (PUBLIC_HEAD_START + 1) * n; self->n_started++)
    {
      SbUnitState *unit_state = &self->saved.unit_states[self->n_started % n];
      gboolean private_turn = self->n_started / n == PUBLIC_HEAD_START;

      if (unit_state->unit->is_private == private_turn && unit_state->n_running == 0
          && is_live (self, unit_state))
        {
          self->n_started++;
          return unit_state;
        }
    }
  return NULL;
}

/* Time goes where much is open and progress was recent. */
static SbUnitState *
next_by_merit (Campaign *self)
{
  SbUnitState *best = NULL;
  double best_merit = 0;

  for (guint i = 0; i < self->saved.n_units; i++)
    {
      SbUnitState *unit_state = &self->saved.unit_states[i];
      double promise = sb_saved_state_get_promise (&self->saved, unit_state);
      double spent = MIN_SLICE_SECONDS + unit_state->seconds
                     - FORGIVEN_SHARE * unit_state->seconds_at_progress;
      double merit = pow (promise, PROMISE_EXPONENT) / (spent * (1 + unit_state->n_running));

      /* A second worker joins only a unit that has proved to take a while. */
      if (merit > best_merit && get_hope (self, unit_state, promise) > 0
          && (unit_state->n_running == 0 || unit_state->seconds > MIN_SLICE_SECONDS))
        {
          best = unit_state;
          best_merit = merit;
        }
    }
  return best;
}

static void
take_report (Campaign *self, const Slice *slice, const SbReport *report)
{
  if (report->state != NULL)
    sb_saved_state_read (&self->saved, &self->saved.unit_states[slice->unit], report->state);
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
  SbUnitState *unit_state = &self->saved.unit_states[slice->unit];

  for (guint i = 0; i < slice->reports->len; i++)
    take_report (self, slice, slice->reports->pdata[i]);

  g_debug ("%s: %" G_GINT64_FORMAT " evaluations in %.3f s, %u entries%s%s", unit_state->unit->name,
           slice->end.nfe, slice->end.seconds, unit_state->entries->len,
           unit_state->advanced ? ", progress" : "", slice->end.lost ? ", lost" : "");
  unit_state->nfe += slice->end.nfe;
  unit_state->seconds += slice->end.seconds;
  unit_state->n_failures = slice->culprit == NULL && (slice->end.lost || slice->end.nfe == 0)
                               ? unit_state->n_failures + 1
                               : 0;
  if (slice->culprit != NULL)
    g_ptr_array_add (unit_state->avoid, g_steal_pointer (&slice->culprit));
  if (unit_state->advanced)
    {
      unit_state->effort_at_progress = get_effort (unit_state);
      unit_state->seconds_at_progress = unit_state->seconds;
      unit_state->advanced = FALSE;
    }
}

static void
close_generation (Campaign *self)
{
  for (guint i = 0; i < self->slices->len; i++)
    close_slice (self, self->slices->pdata[i]);
  g_ptr_array_set_size (self->slices, 0);
}

static SbUnitState *
next_in_generation (Campaign *self)
{
  if (self->generation.length > 0 || self->n_running > 0)
    return g_queue_pop_head (&self->generation);

  close_generation (self);
  do
    {
      for (guint i = 0; i < self->saved.n_units; i++)
        {
          SbUnitState *unit_state = &self->saved.unit_states[i];

          if ((!unit_state->unit->is_private || self->n_started >= PUBLIC_HEAD_START)
              && is_live (self, unit_state))
            g_queue_push_tail (&self->generation, unit_state);
        }
    }
  while (self->n_started++ < PUBLIC_HEAD_START && self->generation.length == 0);
  return g_queue_pop_head (&self->generation);
}

/* The job measures its slice itself, in processor time, so that neither a slow import nor a busy
 * machine can use it up before the search begins. */
static SbMessage
make_slice_message (const Campaign *self, const SbUnitState *unit_state)
{
  double longest = self->module_seconds > 0
                       ? MAX (self->module_seconds / SLICES_PER_BUDGET, MIN_LONGEST_SECONDS)
                       : MAX_SLICE_SECONDS;
  double shortest =
      MIN_SLICE_SECONDS * (1 + unit_state->unit->callables->len / CALLABLES_PER_SLICE);

  /* However short the budget, every unit should get a turn. */
  if (self->module_seconds > 0)
    shortest = fmin (shortest, self->module_seconds * self->context.n_workers
                                   / (TURNS_PER_UNIT * self->saved.n_units));

  return (SbMessage){
    SB_MESSAGE_SLICE,
    .number =
        (guint64) (G_USEC_PER_SEC
                   * MAX (shortest, MIN (unit_state->seconds / SECONDS_PER_SLICE_SECOND, longest)))
  };
}

/* What the user's time budgets leave, or 0 if there are none. */
static double
get_seconds_left (const Campaign *self, const SbUnitState *unit_state)
{
  double seconds = INFINITY;

  if (self->target_seconds > 0)
    seconds = self->target_seconds * MAX (unit_state->n_targets, 1) - unit_state->seconds;
  if (self->module_seconds > 0)
    seconds = fmin (seconds, self->module_seconds - self->elapsed);
  return isfinite (seconds) ? fmax (seconds, 0.001) : 0;
}

static SbJob *
hand_out (Campaign *self, SbUnitState *unit_state)
{
  gint64 first = FIRST_EVALS + FIRST_EVALS_PER_CALLABLE * unit_state->unit->callables->len;
  gint64 evals = unit_state->n_jobs == 0
                     ? first
                     : MAX (LATER_EVALS_FACTOR * first, EVALS_GROWTH * unit_state->nfe);
  Slice *slice = g_new0 (Slice, 1);
  SbJob *job = sb_job_new ();
  GByteArray *messages = g_byte_array_new ();

  sb_set_text (&job->algorithm, self->context.algorithm);
  job->module = self->context.module_index;
  job->unit = slice->unit = (int) (unit_state - self->saved.unit_states);
  job->serial = slice->serial = self->n_jobs++;
  job->seconds = get_seconds_left (self, unit_state);
  job->max_evals = MIN (MIN (evals, MAX_SLICE_EVALS), get_evals_left (self, unit_state));
  sb_messages_add (messages, make_slice_message (self, unit_state));
  sb_saved_state_write (&self->saved, unit_state, &self->rng, messages);
  job->state = g_byte_array_free_to_bytes (messages);
  for (guint i = 0; i < unit_state->avoid->len; i++)
    g_ptr_array_add (job->avoid, sb_value_copy (unit_state->avoid->pdata[i]));

  slice->seconds_before = unit_state->seconds;
  slice->reports = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_report_free);
  g_ptr_array_add (self->slices, slice);
  unit_state->n_jobs++;
  unit_state->n_running++;
  self->n_running++;
  return job;
}

static SbJob *
campaign_next (SbPlan *plan, double elapsed)
{
  Campaign *self = (Campaign *) plan;
  SbUnitState *unit_state;

  self->elapsed = elapsed;
  if (self->module_seconds > 0 && elapsed > self->module_seconds * LAST_START)
    return NULL;
  if (self->in_generations)
    unit_state = next_in_generation (self);
  else if ((unit_state = next_in_turn (self)) == NULL)
    unit_state = next_by_merit (self);
  return unit_state != NULL ? hand_out (self, unit_state) : NULL;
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
  self->saved.unit_states[slice->unit].n_running--;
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
  sb_rows_finish (&self->rows, &self->saved, stopped);
  sb_saved_state_clear (&self->saved);
  g_ptr_array_unref (self->slices);
  g_queue_clear (&self->generation);
  g_free (self);
}

SbPlan *
sb_campaign_new (const SbPlanContext *context)
{
  g_return_val_if_fail (context != NULL, NULL);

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
  sb_saved_state_init (&self->saved, context->module, context->targets);
  sb_rows_init (&self->rows, context);
  return &self->parent;
}

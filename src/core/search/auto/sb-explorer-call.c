/* The evaluation path of `auto`, and what it does about calls that misbehave. */
#include <time.h>

#include "model/sb-render.h"
#include "search/auto/sb-auto-tuning.h"
#include "search/auto/sb-explorer.h"

void
sb_pursuit_free (SbPursuit *self)
{
  g_return_if_fail (self != NULL);

  g_free (self->tainted_call);
  sb_history_free (self->history);
  g_free (self);
}

SbPursuit *
sb_explorer_get_pursuit (SbExplorer *self, int goal)
{
  SbPursuit *pursuit = g_hash_table_lookup (self->pursuits, GINT_TO_POINTER (goal));

  if (pursuit == NULL)
    {
      pursuit = g_new0 (SbPursuit, 1);
      pursuit->goal = goal;
      g_hash_table_insert (self->pursuits, GINT_TO_POINTER (goal), pursuit);
    }
  return pursuit;
}

static void
blame (SbExplorer *self, const SbValue *input, SbOffense offense)
{
  self->was_slow = TRUE;
  if (sb_slow_inputs_learn (&self->slow_inputs, input, offense))
    sb_messages_add_value (self->messages, (SbMessage){ SB_MESSAGE_CULPRIT, offense }, input);
}

/* Counts a misbehaving call against each uncovered goal that it saw, and gives up the goals that
 * keep turning up only in such calls. */
static void
taint_goals (SbExplorer *self, const SbValue *input, guint severity)
{
  for (guint i = 0; i < self->trace->n_touched; i++)
    for (int slot = 0, site = (int) self->trace->touched[i]; slot < SB_SLOTS; slot++)
      {
        int goal = SB_GOAL (site, slot);
        const SbGoal *known = sb_archive_get_goal (&self->archive, goal);
        SbPursuit *pursuit;

        if (!sb_trace_saw (self->trace, goal) || (known != NULL && known->distance == 0))
          continue;
        pursuit = sb_explorer_get_pursuit (self, goal);
        pursuit->n_taints += severity;
        if (pursuit->tainted_call == NULL)
          pursuit->tainted_call = sb_render_call (self->catalog, input->nodes);
        if (pursuit->n_taints >= MAX_TAINTS && self->archive.qualities[goal] == SB_QUALITY_OPEN)
          sb_archive_set_quality (&self->archive, goal, SB_QUALITY_TAINTED);
      }
}

static inline gboolean
call (SbExplorer *self, const SbValue *input, gint64 step_limit)
{
  self->trace->step_limit = MIN (step_limit, self->context->settings->step_limit);
  return sb_executor_call (&self->executor, input);
}

typedef struct
{
  SbExplorer *explorer;
  SbFindingKind kind;
  int line;
  double largest;
} Offense;

static gboolean
offends_alike (const SbValue *input, gpointer user_data)
{
  const Offense *offense = user_data;
  SbExplorer *self = offense->explorer;
  double largest = sb_slow_inputs_get_largest (input);

  /* An absurd size fails at once and a small size is harmless, but a size between them takes all
   * the memory. */
  if ((self->context->progress->signals & SB_SIGNAL_STOP)
      || (largest > MAX_SHRUNK_SIZE && largest < offense->largest))
    return FALSE;
  return !call (self, input, EARLY_STEP_LIMIT) && self->executor.misbehavior == offense->kind
         && (self->executor.misbehavior_line == offense->line || self->executor.cut_short);
}

/* The executor reports each simpler input that misbehaves, except a call that was cut at
 * EARLY_STEP_LIMIT. So a shrunk hang is called once more, with the whole limit. */
static void
shrink_finding (SbExplorer *self, const SbValue *input)
{
  Offense offense = { self, self->executor.misbehavior, self->executor.misbehavior_line,
                      sb_slow_inputs_get_largest (input) };
  g_autoptr (SbValue) simplest = sb_value_copy (input);

  sb_executor_shrink (&self->executor, simplest, FINDING_SHRINK_TRIES, offends_alike, &offense);
  if (offense.kind == SB_FINDING_HANG && !sb_node_equal (simplest->nodes, input->nodes))
    call (self, simplest, G_MAXINT64);
  self->last_cpu = 0;
}

static void
handle_misbehavior (SbExplorer *self, const SbValue *input)
{
  SbFindingKind kind = self->executor.misbehavior;
  gboolean looped = self->trace->steps > self->trace->step_limit && !self->was_slow;
  gboolean is_cheap =
      (kind == SB_FINDING_HANG ? looped : kind != SB_FINDING_CRASH) && !self->was_slow;

  if (self->executor.cut_short && !self->was_slow)
    {
      blame (self, input, SB_OFFENSE_SLOW);
      return;
    }

  if (!self->executor.is_excused)
    taint_goals (self, input, self->was_slow ? MAX_TAINTS / 2 : 1);
  if (kind == SB_FINDING_RECURSION || (kind == SB_FINDING_HANG && looped))
    blame (self, input, SB_OFFENSE_SLOW);
  else if (kind == SB_FINDING_HANG || kind == SB_FINDING_MEMORY)
    blame (self, input, SB_OFFENSE_GRAVE);

  if (self->executor.found_anew && is_cheap)
    shrink_finding (self, input);
}

gboolean
sb_explorer_recall (SbExplorer *self, const SbValue *input)
{
  gboolean behaved = !sb_slow_inputs_refuse (&self->slow_inputs, input, TRUE, &self->rng)
                     && call (self, input, MAX (EARLY_STEP_LIMIT, self->most_steps));

  self->last_cpu = 0;
  return behaved;
}

static gboolean
was_tried_lately (SbExplorer *self, const SbValue *input)
{
  guint64 hash = sb_node_hash (input->nodes);
  guint32 *place = &self->recent[hash % SB_RECENT_INPUTS];

  if (*place == (guint32) (hash >> 32))
    return TRUE;
  *place = (guint32) (hash >> 32);
  return FALSE;
}

static gboolean
is_over (SbExplorer *self)
{
  const SbJob *job = self->context->job;

  if (G_UNLIKELY (self->context->progress->signals & SB_SIGNAL_STOP)
      || self->nfe - self->past_nfe >= job->max_evals
      || self->idle / IDLE_PER_EVALUATION >= job->max_evals)
    self->over = TRUE;
  return self->over;
}

static gint64
read_clock (clockid_t clock)
{
  struct timespec now;

  clock_gettime (clock, &now);
  return now.tv_sec * G_USEC_PER_SEC + now.tv_nsec / 1000;
}

gint64
sb_explorer_get_cpu_time (void)
{
  return read_clock (CLOCK_THREAD_CPUTIME_ID);
}

/* Returns whether the last call was slow, and ends the job when its time is up. The coarse clock
 * costs a few nanoseconds. Only after it has ticked is the processor time read, which tells a slow
 * call from a busy machine. */
static gboolean
check_pace (SbExplorer *self)
{
  gint64 tick = read_clock (CLOCK_MONOTONIC_COARSE);
  gint64 before = self->last_cpu;

  if (G_LIKELY (tick == self->last_tick))
    return FALSE;
  self->last_tick = tick;
  self->last_cpu = sb_explorer_get_cpu_time ();
  self->over |= self->slice_end != 0 && self->last_cpu > self->slice_end;
  return self->last_cpu - before
         > SLOW_MICROSECONDS * (1 + self->trace->steps / STEPS_PER_SLOW_TIME);
}

/* Queues an input that raised by accident, to be shrunk. The executor reports each simpler input as
 * a finding. */
static void
shrink_trip_later (SbExplorer *self, const SbValue *input)
{
  const SbExecution *execution = &self->executor.execution;

  if (!g_hash_table_add (self->trips, GINT_TO_POINTER (execution->line)))
    return;
  sb_messages_add (self->messages, (SbMessage){ SB_MESSAGE_TRIP, execution->line });
  g_queue_push_tail (&self->archive.finds,
                     sb_find_new (input, execution, SB_QUALITY_TRIPPED, self->nfe));
}

gboolean
sb_explorer_try (SbExplorer *self, SbValue *input, SbPurpose purpose)
{
  gboolean behaved;
  SbEntry *novel;

  if (G_UNLIKELY (is_over (self)))
    return FALSE;
  if (G_UNLIKELY (self->context->settings->ranges->len > 0))
    sb_typed_nodes_apply_ranges (self->module, self->context->settings, input, self->typed_nodes);
  if (input->len > SB_VALUE_MAX_NODES
      || (purpose <= SB_PURPOSE_INPUT_TO_STATE && was_tried_lately (self, input))
      || sb_slow_inputs_refuse (&self->slow_inputs, input, purpose != SB_PURPOSE_RANDOM,
                                &self->rng))
    {
      self->idle++;
      return FALSE;
    }

  if (G_UNLIKELY (self->last_cpu == 0) && self->timed)
    self->last_cpu = sb_explorer_get_cpu_time ();
  self->context->progress->nfe = ++self->nfe - self->past_nfe;
  behaved = call (self, input, purpose == SB_PURPOSE_KNOWN ? G_MAXINT64 : EARLY_STEP_LIMIT);
  self->was_slow = self->timed && check_pace (self);
  if (G_UNLIKELY (self->was_slow) && self->trace->steps < SLOW_STEPS)
    self->dictionary.shuns_real = TRUE;

  if (G_UNLIKELY (!behaved) && self->executor.cut_short && !self->was_slow && self->spare_steps > 0
      && !is_over (self))
    {
      self->context->progress->nfe = ++self->nfe - self->past_nfe;
      behaved = call (self, input, G_MAXINT64);
      self->spare_steps -= self->trace->steps;
      self->last_cpu = 0;
    }
  else
    self->spare_steps += 1 + MIN (self->trace->steps, MAX_CREDITED_STEPS) / STEPS_PER_CREDIT;

  if (G_UNLIKELY (!behaved))
    {
      handle_misbehavior (self, input);
      return FALSE;
    }
  if (G_UNLIKELY (self->was_slow || self->trace->steps > SLOW_STEPS))
    {
      self->most_steps = MAX (self->most_steps, self->trace->steps);
      blame (self, input, SB_OFFENSE_SLOW);
    }

  novel = sb_archive_observe (&self->archive, input, &self->executor.execution, self->nfe,
                              purpose == SB_PURPOSE_KNOWN);
  if (G_UNLIKELY (novel != NULL) && purpose != SB_PURPOSE_KNOWN && self->mechanisms.operands
      && self->fresh.length < MAX_FRESH)
    g_queue_push_tail (&self->fresh, sb_value_copy (input));
  if (self->executor.execution.end > SB_END_RAISED && self->executor.found_anew)
    shrink_trip_later (self, input);
  return TRUE;
}

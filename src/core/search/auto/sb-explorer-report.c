/* What a job tells the campaign: tests, rows and messages. */
#include <math.h>

#include "model/sb-render.h"
#include "search/auto/sb-auto-tuning.h"
#include "search/auto/sb-explorer.h"
#include "search/sb-miss.h"

typedef struct
{
  SbExplorer *explorer;
  const SbFind *find;
  SbValue *copy;
  gint64 steps_left;
  gint64 deadline;
  guint n_tries;
  guint n_made_up; /* by the last input that was kept */
} Shrinking;

void
sb_explorer_save_entries (SbExplorer *self)
{
  g_return_if_fail (self != NULL);

  for (guint i = 0; i < self->archive.entries->len; i++)
    {
      SbEntry *entry = self->archive.entries->pdata[i];

      if (!entry->is_saved)
        sb_messages_add_value (
            self->messages, (SbMessage){ SB_MESSAGE_ENTRY, entry->end, entry->at }, entry->input);
      entry->is_saved = TRUE;
    }
}

void
sb_explorer_report_messages (SbExplorer *self)
{
  g_autoptr (GBytes) state = NULL;

  g_return_if_fail (self != NULL);

  if (self->messages->len == 0)
    return;
  state = g_bytes_new (self->messages->data, self->messages->len);
  g_byte_array_set_size (self->messages, 0);
  self->context->report (&(SbReport){ .state = state }, self->context->report_data);
  self->last_cpu = 0;
}

/* The target that @goal is, or -1. Targets are sorted by branch, so this is a binary search. */
static int
find_target (const SbModule *module, int goal)
{
  guint low = 0, high = module->targets->len;

  while (low < high)
    {
      guint middle = (low + high) / 2;

      if (sb_module_target (module, (int) middle)->branch < (int) sb_goal_site (goal))
        low = middle + 1;
      else
        high = middle;
    }
  for (guint i = low; i < MIN (module->targets->len, low + SB_SLOTS); i++)
    if (SB_GOAL (sb_module_target (module, (int) i)->branch,
                 sb_module_target (module, (int) i)->outcome)
        == goal)
      return (int) i;
  return -1;
}

/* Appends to the fitness curve each fall in the distance of @goal, which is @level guards before
 * the target. */
static void
add_gains (SbExplorer *self, SbHistory *history, int goal, int level)
{
  const SbGoal *known = sb_archive_get_goal (&self->archive, goal);

  for (guint i = 0; known != NULL && known->gains != NULL && i < known->gains->len; i++)
    {
      SbGain gain = g_array_index (known->gains, SbGain, i);
      double fitness = sb_approach_fitness ((SbApproach){ level, gain.distance });

      if (level == 0 || gain.distance > 0)
        sb_history_add_best (history, gain.nfe, fitness);
    }
}

/* Appends the curves of the guards of @branch, outermost first. Returns the goal of the innermost
 * guard that an input reached, or -1. */
static int
add_chain (SbExplorer *self, SbHistory *history, int branch)
{
  g_autoptr (GArray) goals = g_array_new (FALSE, FALSE, sizeof (int));
  int nearest = -1;

  for (int link = ((const SbBranch *) self->module->branches->pdata[branch])->guard; link >= 0;)
    {
      const SbGuard *guard = self->module->guards->pdata[link];
      int goal = SB_GOAL (guard->branch, guard->outcome);

      g_array_append_val (goals, goal);
      link = guard->previous;
    }
  for (guint i = goals->len; i-- > 0;)
    {
      const SbGoal *known = sb_archive_get_goal (&self->archive, g_array_index (goals, int, i));

      add_gains (self, history, g_array_index (goals, int, i), (int) i + 1);
      if (known != NULL && known->holder != NULL)
        nearest = g_array_index (goals, int, i);
    }
  return nearest;
}

/* The row of a target, without its status. @nearest receives the goal whose input came closest to
 * the target, or -1. */
static SbResult *
begin_row (SbExplorer *self, int target, int goal, int *nearest)
{
  SbPursuit *pursuit = sb_explorer_get_pursuit (self, goal);
  const SbGoal *known = sb_archive_get_goal (&self->archive, goal);
  const SbJob *job = self->context->job;
  SbResult *row =
      sb_result_new_for (job->module, target, job->algorithm, self->context->settings->seed);

  row->nfe = self->nfe;
  row->num_trials = pursuit->n_descents;
  row->convergence_speed = known != NULL ? MAX (known->version, 1) - 1 : 0;
  row->history = pursuit->history != NULL ? g_steal_pointer (&pursuit->history) : sb_history_new ();

  g_array_set_size (row->history->best_nfe, 0);
  g_array_set_size (row->history->best_fitness, 0);
  *nearest = add_chain (self, row->history, sb_goal_site (goal));
  add_gains (self, row->history, goal, 0);
  if (known != NULL && known->holder != NULL)
    *nearest = goal;
  return row;
}

static void
send_row (SbExplorer *self, SbResult *row, const SbValue *input)
{
  if (input != NULL)
    {
      row->call = sb_render_call (self->catalog, input->nodes);
      row->best_solution = sb_render_arguments (self->catalog, input->nodes);
    }

  /* Without a descent to show, a picture can still be sampled around the input. */
  if (input != NULL && row->history->anchor == NULL && input->len <= MAX_PLOTTED_NODES)
    {
      g_autoptr (SbHistory) around = sb_explorer_dup_history (self, input, NULL);

      row->history->anchor = g_steal_pointer (&around->anchor);
      g_ptr_array_extend_and_steal (row->history->dimensions,
                                    g_steal_pointer (&around->dimensions));
    }
  self->context->report (&(SbReport){ .result = row }, self->context->report_data);
}

static gboolean
keeps_find (const SbValue *input, gpointer user_data)
{
  Shrinking *self = user_data;
  SbExplorer *explorer = self->explorer;
  const SbExecution *execution = &explorer->executor.execution;
  const SbFind *find = self->find;
  gboolean behaved;

  if ((explorer->context->progress->signals & SB_SIGNAL_STOP)
      || (explorer->timed && ++self->n_tries % SHRINK_CLOCK_PERIOD == 0
          && sb_explorer_get_cpu_time () > self->deadline))
    self->steps_left = 0;
  if (self->steps_left <= 0)
    return FALSE;

  /* Simpler inputs find new paths too, so these calls count as evaluations while the job lasts. */
  sb_value_assign (self->copy, input->nodes);
  behaved = sb_explorer_try (explorer, self->copy, SB_PURPOSE_AIMED)
            || (explorer->over && sb_explorer_recall (explorer, input));
  self->steps_left -=
      behaved || explorer->executor.is_excused ? explorer->trace->steps : FAILED_SHRINK_STEPS;
  /* Without an attribute that the code reads, a mock often takes the same path. But then a test
   * would show a mock where the code expects a value. */
  if (!behaved || execution->end > find->execution.end || execution->n_made_up > self->n_made_up)
    return FALSE;

  for (guint i = 0; i < find->goals->len; i++)
    if (!sb_trace_saw (explorer->trace, g_array_index (find->goals, int, i)))
      return FALSE;
  if (find->goals->len == 0
      && (execution->end != find->execution.end
          || execution->class != find->execution.class || execution->line != find->execution.line))
    return FALSE;
  self->n_made_up = execution->n_made_up;
  return TRUE;
}

static gboolean
is_outdone (const SbExplorer *self, const SbFind *find)
{
  for (guint i = 0; i < find->goals->len; i++)
    if (self->archive.qualities[g_array_index (find->goals, int, i)] <= find->quality)
      return FALSE;
  return find->goals->len > 0;
}

static void
report_find (SbExplorer *self, SbFind *find)
{
  g_autoptr (SbValue) copy = sb_value_new ();
  Shrinking shrinking = { self,
                          find,
                          copy,
                          SHRINK_STEPS,
                          sb_explorer_get_cpu_time () + MIN (SHRINK_MICROSECONDS, self->slice / 2),
                          .n_made_up = find->execution.n_made_up };

  guint tries = find->quality == SB_QUALITY_MISTYPED ? MISTYPED_SHRINK_TRIES : SHRINK_TRIES;

  if (!is_outdone (self, find))
    sb_executor_shrink (&self->executor, find->input, tries, keeps_find, &shrinking);
  if (find->goals->len > 0)
    {
      g_autoptr (SbValue) for_test = sb_value_copy (find->input);

      /* These few calls are worth making even if shrinking took all the time. */
      shrinking.deadline = G_MAXINT64;
      shrinking.steps_left = MAX (shrinking.steps_left, FLESH_OUT_STEPS);
      if (find->execution.end == SB_END_RETURNED && !is_outdone (self, find))
        sb_executor_flesh_out (&self->executor, for_test, keeps_find, &shrinking);
      sb_executor_report_case (&self->executor, for_test);
    }

  for (guint i = 0; i < find->goals->len; i++)
    {
      int goal = g_array_index (find->goals, int, i);
      int target = find_target (self->module, goal);
      g_autoptr (SbResult) row = NULL;
      int nearest;

      sb_messages_add (self->messages, (SbMessage){ SB_MESSAGE_QUALITY, goal, find->quality });
      if (target < 0)
        continue;
      row = begin_row (self, target, goal, &nearest);
      row->status = SB_STATUS_COVERED;
      row->best_fitness = 0;
      row->nfe = find->nfe;
      row->time_to_solution = (double) (find->time - self->began) / G_USEC_PER_SEC;
      send_row (self, row, find->input);
    }
}

void
sb_explorer_report_finds (SbExplorer *self)
{
  if (self->archive.finds.length == 0)
    return;

  while (self->archive.finds.length > 0)
    {
      g_autoptr (SbFind) find = g_queue_pop_head (&self->archive.finds);

      report_find (self, find);
    }
  sb_explorer_save_entries (self);
  sb_explorer_report_messages (self);
}

static gboolean
was_reached (guint site, gconstpointer archive)
{
  return ((const SbArchive *) archive)->reached[site] != NULL;
}

/* The least distance of any call from passing @link, by any of its ways; infinite if none ran. */
static double
get_least_distance (const SbExplorer *self, const SbGuard *link)
{
  const SbGoal *known = sb_archive_get_goal (&self->archive, SB_GOAL (link->branch, link->outcome));
  double distance = known != NULL ? known->distance : INFINITY;

  for (int way = link->alternative; way >= 0; way = link->alternative)
    {
      link = self->module->guards->pdata[way];
      known = sb_archive_get_goal (&self->archive, SB_GOAL (link->branch, link->outcome));
      distance = known != NULL ? MIN (distance, known->distance) : distance;
    }
  return distance;
}

static void
explain_miss (const SbExplorer *self, SbResult *row)
{
  const SbTarget *target = sb_module_target (self->module, row->target);
  const SbGuard *link =
      &(SbGuard){ target->branch, target->outcome,
                  sb_module_target_branch (self->module, row->target)->guard, -1 };
  SbApproach nearest = { 0, 0 };

  for (; link != NULL && isinf (nearest.distance = get_least_distance (self, link));
       nearest.level++)
    link = link->previous >= 0 ? self->module->guards->pdata[link->previous] : NULL;
  sb_miss_explain (row, self->executor.obstacles, nearest, was_reached, &self->archive);
}

static void
report_miss (SbExplorer *self, int target, int goal)
{
  const SbPursuit *pursuit = sb_explorer_get_pursuit (self, goal);
  int nearest;
  g_autoptr (SbResult) row = begin_row (self, target, goal, &nearest);
  const GArray *curve = row->history->best_fitness;

  explain_miss (self, row);
  if (pursuit->tainted_call != NULL)
    {
      row->status = SB_STATUS_FINDING_ONLY;
      row->call = g_strdup (pursuit->tainted_call);
      send_row (self, row, NULL);
    }
  else if (nearest >= 0)
    {
      const SbValue *input = sb_archive_get_goal (&self->archive, nearest)->holder->input;

      /* Past its last guard, a call can still have raised before the branch. */
      if (nearest != goal && sb_explorer_recall (self, input))
        sb_history_add_best (
            row->history, self->nfe,
            sb_approach_fitness (sb_trace_approach (self->trace, self->module, sb_goal_site (goal),
                                                    sb_goal_outcome (goal), NULL)));
      row->best_fitness = curve->len > 0 ? g_array_index (curve, double, curve->len - 1) : NAN;
      send_row (self, row, input);
    }
  else if (self->nfe > self->past_nfe)
    {
      /* A row without a history tells only the reason. */
      g_clear_pointer (&row->history, sb_history_free);
      send_row (self, row, NULL);
    }
}

void
sb_explorer_report_misses (SbExplorer *self, const GArray *goals)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (goals != NULL);

  for (guint i = 0; i < goals->len; i++)
    {
      int goal = g_array_index (goals, int, i);
      int target = self->archive.qualities[goal] <= SB_QUALITY_TAINTED
                       ? find_target (self->module, goal)
                       : -1;

      if (target >= 0)
        report_miss (self, target, goal);
    }
}

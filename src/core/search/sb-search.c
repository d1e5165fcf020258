#include "search/sb-search.h"

#include "model/sb-render.h"
#include "search/sb-minimize.h"
#include "search/sb-miss.h"

#define SHRINK_TRIES 400

const char *const sb_normalization_names[] = { "paper", "exact", NULL };

double
sb_search_get (const SbSearch *self, const char *name)
{
  g_return_val_if_fail (self != NULL, 0);
  g_return_val_if_fail (name != NULL, 0);

  return sb_algorithm_get (self->algorithm, self->context->settings, name);
}

/* AL + nBD. A search keeps coming back to the same few distances, and nBD costs an exponential. */
static inline double
normalize (SbSearch *self, SbApproach approach)
{
  SbNormalized *known;
  guint64 bits;

  memcpy (&bits, &approach.distance, sizeof bits);
  known = &self->normalized[bits * 0x9e3779b97f4a7c15 >> (64 - SB_NORMALIZED_BITS)];
  if (known->distance != approach.distance)
    {
      known->distance = approach.distance;
      known->value = sb_approach_fitness ((SbApproach){ 0, approach.distance });
    }
  return approach.level + known->value;
}

static inline double
to_double (SbSearch *self, SbFitness fitness)
{
  if (sb_fitness_is_worst (fitness))
    return NAN;
  if (self->is_exact)
    return normalize (self, (SbApproach){ fitness.level, fitness.value });
  return fitness.value;
}

static SbStatus
get_final_status (const SbSearch *self)
{
  if (self->solved)
    return SB_STATUS_COVERED;
  return self->seen_in_finding ? SB_STATUS_FINDING_ONLY : SB_STATUS_NOT_REACHED;
}

static void
report_result (SbSearch *self, SbStatus status)
{
  const SbJobContext *context = self->context;
  g_autoptr (SbResult) result = sb_result_new_for (context->job->module, context->job->target,
                                                   self->algorithm->id, context->settings->seed);

  result->status = status;
  result->convergence_speed = self->convergence_speed;
  result->nfe = self->nfe;
  result->best_fitness = to_double (self, self->best_fitness);
  result->num_trials = self->trials > 0 ? self->trials : self->nfe;
  result->total_time = (double) (g_get_monotonic_time () - self->began) / G_USEC_PER_SEC;
  result->time_to_solution =
      self->solved ? (double) (self->solved_at - self->began) / G_USEC_PER_SEC : NAN;
  result->generations = self->generations;
  if (self->best_nfe > 0)
    {
      const SbNode *input = sb_vector_decode (self->vector, self->best)->nodes;

      result->best_solution = sb_render_arguments (context->module->catalog, input);
      result->call = sb_render_call (context->module->catalog, input);
    }

  if (!self->solved && !context->subject->wants_number && self->nfe > 0)
    sb_miss_explain (result, self->executor.obstacles, self->nearest, NULL, NULL);

  result->history = sb_recorder_dup_history (self->recorder);
  if (self->alpha > 0)
    result->history->alpha = self->alpha;
  sb_vector_describe (self->vector, result->history->dimensions);
  context->report (&(SbReport){ .result = result }, context->report_data);
}

/* Returns whether the search may go on. */
G_GNUC_NO_INLINE static gboolean
obey_signals (SbSearch *self)
{
  SbProgress *progress = self->context->progress;

  if (self->nfe >= self->max_evals || progress->signals & SB_SIGNAL_STOP)
    return FALSE;
  g_atomic_int_and ((guint *) &progress->signals, ~(guint) SB_SIGNAL_REPORT);
  report_result (self, SB_STATUS_SEARCHING);
  return TRUE;
}

static gboolean
saw_target (const SbSearch *self)
{
  return sb_trace_saw (self->context->subject->trace,
                       SB_GOAL (self->target->branch, self->target->outcome));
}

/* A killer is an input that killed a worker. Counting the killers that this search met, rather than
 * the workers that it lost, makes it give up at the same evaluation whichever job found them first.
 */
G_GNUC_NO_INLINE static void
record_misbehavior (SbSearch *self, const SbValue *input, gboolean was_called)
{
  guint64 hash;

  if (was_called)
    {
      self->seen_in_finding |= !self->context->subject->wants_number && saw_target (self);
      return;
    }

  hash = sb_node_hash (input->nodes);
  for (guint i = 0; i < self->killers->len; i++)
    if (g_array_index (self->killers, guint64, i) == hash)
      return;
  g_array_append_val (self->killers, hash);
  if (self->killers->len >= SB_SEARCH_MAX_KILLERS)
    self->max_evals = self->nfe;
}

static inline SbFitness
measure (SbSearch *self)
{
  const SbJobContext *context = self->context;
  SbApproach approach;

  if (G_UNLIKELY (context->subject->wants_number))
    {
      double value = sb_minimize_get_fitness (&self->executor.execution);

      self->solved = sb_minimize_is_reached (context->settings, value);
      return (SbFitness){ 0, value };
    }

  approach = sb_route_approach (self->route);
  self->solved = approach.level == 0 && approach.distance == 0;
  if (approach.level < self->nearest.level
      || (approach.level == self->nearest.level && approach.distance < self->nearest.distance))
    self->nearest = approach;
  if (self->is_exact)
    return (SbFitness){ approach.level, approach.distance };
  return (SbFitness){ 0, normalize (self, approach) };
}

static void
improve (SbSearch *self, const SbCoord *point, SbFitness fitness)
{
  for (guint i = 0; i < self->n; i++)
    self->best[i] = point[i];
  self->best_fitness = fitness;
  self->best_nfe = self->nfe;
  sb_recorder_improve (self->recorder, to_double (self, fitness), self->nfe);

  if (self->solved)
    {
      self->solved_at = g_get_monotonic_time ();
      self->max_evals = self->nfe;
      sb_search_record_step (self, point, fitness);
    }
}

gboolean
sb_search_evaluate (SbSearch *self, const SbCoord *point, SbFitness *fitness)
{
  SbProgress *progress = self->executor.progress;
  gint64 calls = progress->calls;
  const SbValue *input;

  if (G_UNLIKELY (self->nfe >= self->max_evals || progress->signals != 0) && !obey_signals (self))
    return FALSE;

  progress->nfe = ++self->nfe;
  input = sb_vector_decode (self->vector, point);
  if (G_UNLIKELY (!sb_executor_call (&self->executor, input)))
    {
      record_misbehavior (self, input, progress->calls != calls);
      *fitness = SB_FITNESS_WORST;
      return TRUE;
    }

  *fitness = measure (self);
  if (G_UNLIKELY (self->solved || sb_fitness_is_better (*fitness, self->best_fitness)))
    improve (self, point, *fitness);
  return !self->solved;
}

void
sb_search_sample (SbSearch *self, SbCoord *point)
{
  sb_vector_sample (self->vector, self->context->settings->init, &self->rng, point);
}

gboolean
sb_search_begin_trial (SbSearch *self, SbCoord *point, SbFitness *fitness)
{
  do
    {
      if (self->nfe >= self->max_evals || self->executor.progress->signals & SB_SIGNAL_STOP)
        return FALSE;
      self->trials++;
      sb_recorder_begin_trial (self->recorder, self->nfe);
      sb_search_sample (self, point);
      if (!sb_search_evaluate (self, point, fitness))
        return FALSE;
    }
  while (sb_fitness_is_worst (*fitness));

  sb_search_record_step (self, point, *fitness);
  return TRUE;
}

void
sb_search_record_step (SbSearch *self, const SbCoord *point, SbFitness fitness)
{
  sb_recorder_step (self->recorder, point, to_double (self, fitness), self->nfe);
}

void
sb_search_accept (SbSearch *self, const SbCoord *point, SbFitness fitness)
{
  self->convergence_speed++;
  sb_search_record_step (self, point, fitness);
}

gboolean
sb_search_probe (SbSearch *self, const SbCoord *point, SbFitness *fitness)
{
  if (!sb_search_evaluate (self, point, fitness))
    return FALSE;
  sb_recorder_probe (self->recorder, point, to_double (self, *fitness), self->nfe);
  return TRUE;
}

typedef struct
{
  SbSearch *search;
  SbEnd end; /* how the simplest input so far ended */
} Shrinking;

static gboolean
still_covers (const SbValue *input, gpointer user_data)
{
  Shrinking *shrinking = user_data;
  SbExecutor *executor = &shrinking->search->executor;

  if (executor->progress->signals & SB_SIGNAL_STOP || !sb_executor_call (executor, input)
      || !saw_target (shrinking->search) || executor->execution.end > shrinking->end)
    return FALSE;
  shrinking->end = executor->execution.end;
  return TRUE;
}

static void
report_case (SbSearch *self)
{
  g_autoptr (SbValue) input = sb_value_copy (sb_vector_decode (self->vector, self->best));
  Shrinking shrinking = { self, self->executor.execution.end };

  if (!self->context->subject->wants_number)
    {
      sb_executor_shrink (&self->executor, input, SHRINK_TRIES, still_covers, &shrinking);
      sb_executor_flesh_out (&self->executor, input, still_covers, &shrinking);
    }
  sb_executor_report_case (&self->executor, input);
}

/* Only the target's own branch and its guards need a distance. */
static void
settle_other_sites (const SbSearch *self)
{
  const SbModule *module = self->context->module;
  const SbBranch *branch = module->branches->pdata[self->target->branch];
  const SbGuard *const *guards = (const SbGuard *const *) module->guards->pdata;
  SbTrace *trace = self->context->subject->trace;

  for (guint i = 0; i < trace->n_sites; i++)
    trace->sites[i].settled = TRUE;
  if (self->context->subject->wants_number)
    return;

  trace->sites[self->target->branch].settled = FALSE;
  for (int link = branch->guard; link >= 0; link = guards[link]->previous)
    for (int way = link; way >= 0; way = guards[way]->alternative)
      trace->sites[guards[way]->branch].settled = FALSE;
}

void
sb_search_run (const SbJobContext *context, const SbAlgorithm *algorithm)
{
  g_return_if_fail (context != NULL);
  g_return_if_fail (algorithm != NULL && algorithm->search != NULL);

  const SbJob *job = context->job;
  SbSearch self = {
    .best_fitness = SB_FITNESS_WORST,
    .nearest = { G_MAXINT, 0 },
    .generations = -1,
    .context = context,
    .algorithm = algorithm,
    .target = sb_module_target (context->module, job->target),
    .max_evals = job->max_evals > 0 ? job->max_evals : G_MAXINT64,
    .killers = g_array_new (FALSE, FALSE, sizeof (guint64)),
  };

  sb_executor_init (&self.executor, context);
  settle_other_sites (&self);
  self.route = sb_route_new (context->subject->trace, context->module, self.target->branch,
                             self.target->outcome);
  self.vector = sb_vector_new (&self.executor, job->target);
  self.n = self.vector->n_axes;
  self.axes = self.vector->axes;
  self.best = g_new0 (SbCoord, MAX (self.n, 1));
  self.recorder = sb_recorder_new (self.n);
  self.is_exact = !context->subject->wants_number
                  && sb_search_get (&self, "normalization") == SB_NORMALIZATION_EXACT;
  sb_rng_seed (&self.rng, context->settings->seed);

  self.began = g_get_monotonic_time ();
  if (self.n > 0)
    algorithm->search (&self);
  else
    sb_search_evaluate (&self, self.best, &(SbFitness){ 0 });

  /* The row goes first, so that it survives a simpler input that kills the worker. */
  report_result (&self, get_final_status (&self));
  if (self.solved || (context->subject->wants_number && self.best_nfe > 0))
    report_case (&self);

  g_array_unref (self.killers);
  g_free (self.best);
  g_free (self.route);
  sb_recorder_free (self.recorder);
  sb_vector_free (self.vector);
  sb_executor_clear (&self.executor);
}

#include "search/sb-sampling.h"

#include "model/sb-check.h"
#include "search/sb-leaves.h"
#include "search/sb-minimize.h"
#include "search/sb-typed-nodes.h"
#include "search/sb-vector.h"

typedef struct
{
  const SbJobContext *context;
  SbExecutor executor;
  SbVector *vector; /* for a job without an anchor */
  GArray *leaves;   /* otherwise the numbers in the anchor */
  SbValue *input;   /* these two are scratch space */
  GArray *typed_nodes;
} Sampler;

static const SbValue *
decode (Sampler *self, const SbCoord *point)
{
  if (self->vector == NULL)
    {
      sb_leaves_decode (self->leaves, self->context->job->anchor, point, self->input);
      if (sb_typed_nodes_apply_ranges (self->context->module, self->context->settings, self->input,
                                       self->typed_nodes))
        return NULL;
      return self->input->len <= SB_VALUE_MAX_NODES ? self->input : NULL;
    }

  for (guint i = 0; i < self->vector->n_axes; i++)
    if (!sb_axis_allows (&self->vector->axes[i], point[i]))
      return NULL;
  return sb_vector_decode (self->vector, point);
}

static double
measure (Sampler *self, const SbCoord *point)
{
  const SbJobContext *context = self->context;
  const SbTarget *target = sb_module_target (context->module, context->job->sample->target);
  const SbValue *input = context->progress->signals & SB_SIGNAL_STOP ? NULL : decode (self, point);

  if (input == NULL || !sb_executor_call (&self->executor, input))
    return NAN;
  if (context->subject->wants_number)
    return sb_minimize_get_fitness (&self->executor.execution);
  return sb_approach_fitness (sb_trace_approach (context->subject->trace, context->module,
                                                 target->branch, target->outcome, NULL));
}

static gboolean
fits (const SbSample *sample, guint n_dimensions)
{
  return sample->point->len == n_dimensions && sample->dimensions->len == (sample->ys->len ? 2 : 1)
         && sb_check_indices (sample->dimensions, n_dimensions);
}

static void
fill (Sampler *self, SbSample *sample)
{
  g_autofree SbCoord *point = g_memdup2 (sample->point->data, sample->point->len * sizeof *point);
  const int *dimensions = (const int *) sample->dimensions->data;

  g_array_set_size (sample->fitness, 0);
  for (guint y = 0; y < MAX (sample->ys->len, 1); y++)
    for (guint x = 0; x < sample->xs->len; x++)
      {
        double fitness;

        point[dimensions[0]] = g_array_index (sample->xs, SbCoord, x);
        if (sample->ys->len > 0)
          point[dimensions[1]] = g_array_index (sample->ys, SbCoord, y);
        fitness = measure (self, point);
        g_array_append_val (sample->fitness, fitness);
      }
}

void
sb_sampling_run (const SbJobContext *context)
{
  g_return_if_fail (context != NULL);
  g_return_if_fail (context->job->sample != NULL);

  g_autoptr (SbSample) sample = sb_sample_copy (context->job->sample);
  g_autoptr (GArray) leaves = g_array_new (FALSE, FALSE, sizeof (SbLeaf));
  g_autoptr (SbValue) input = sb_value_new ();
  g_autoptr (GArray) typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode));
  Sampler self = { context, .leaves = leaves, .input = input, .typed_nodes = typed_nodes };

  if ((guint) sample->target >= context->module->targets->len
      || (context->job->anchor != NULL
              ? !sb_catalog_accepts_input (context->module->catalog, context->job->anchor)
              : sb_module_target_function (context->module, sample->target)->callable < 0))
    return;

  sb_executor_init (&self.executor, context);
  if (context->job->anchor != NULL)
    sb_leaves_list (context->job->anchor, leaves);
  else
    self.vector = sb_vector_new (&self.executor, sample->target);

  if (fits (sample, self.vector != NULL ? self.vector->n_axes : leaves->len))
    {
      fill (&self, sample);
      context->report (&(SbReport){ .sample = sample }, context->report_data);
    }
  sb_vector_free (self.vector);
  sb_executor_clear (&self.executor);
}

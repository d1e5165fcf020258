#include "search/auto/sb-rows.h"

#include <math.h>

void
sb_rows_init (SbRows *self, const SbPlanContext *context)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (context != NULL);

  const SbModule *module = context->module;

  self->context = *context;
  self->context.targets = NULL;
  self->rows = g_new0 (SbResult *, module->targets->len);
  self->units = g_new0 (int, module->targets->len);
  for (guint i = 0; i < context->targets->len; i++)
    {
      int target = g_array_index (context->targets, int, i);

      self->rows[target] = sb_result_new_for (context->module_index, target, context->algorithm,
                                              context->settings->seed);
      self->rows[target]->status = SB_STATUS_SEARCHING;
      self->units[target] =
          sb_catalog_callable (module->catalog,
                               sb_module_target_function (module, target)->callable)
              ->unit;
    }
}

static void
publish (SbRows *self, SbResult *row)
{
  self->context.publish (&(SbReport){ .result = row }, self->context.publish_data);
}

static void
take_input (SbResult *row, const SbResult *reported)
{
  sb_set_text (&row->call, reported->call);
  sb_set_text (&row->best_solution, reported->best_solution);
}

/* The fitness curve goes on from job to job of one unit. The descent that is kept is the one that
 * covered the target, or else the one that compressed the most basins. */
static void
take_history (SbResult *row, const SbResult *reported, gboolean continues)
{
  g_autoptr (SbHistory) old = g_steal_pointer (&row->history);
  const SbHistory *new = reported->history;
  gboolean keeps_descent =
      continues && old != NULL && old->steps != NULL
      && (new->steps == NULL
          || (reported->status != SB_STATUS_COVERED && old->basins->len >= new->basins->len));

  row->history = sb_history_copy (keeps_descent ? old : new);
  g_array_set_size (row->history->best_nfe, 0);
  g_array_set_size (row->history->best_fitness, 0);
  for (guint pass = continues && old != NULL ? 0 : 1; pass < 2; pass++)
    {
      const SbHistory *from = pass == 0 ? old : new;

      for (guint i = 0; i < from->best_nfe->len; i++)
        sb_history_add_best (row->history, g_array_index (from->best_nfe, gint64, i),
                             g_array_index (from->best_fitness, double, i));
    }
}

/* The job that came nearest knows best why the target was missed. */
static void
take_reason (SbResult *row, const SbResult *reported)
{
  if (reported->reason == NULL || (row->reason != NULL && reported->remoteness >= row->remoteness))
    return;
  sb_result_set_reason (row, reported->reason);
  row->remoteness = reported->remoteness;
}

void
sb_rows_take (SbRows *self, const SbResult *reported, int unit, double seconds)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (reported != NULL);

  SbResult *row = self->rows[reported->target];
  gboolean covers = reported->status == SB_STATUS_COVERED;
  gboolean nearer;

  if (row != NULL)
    take_reason (row, reported);
  if (row == NULL || reported->history == NULL || (row->status == SB_STATUS_COVERED && !covers))
    return;

  /* A job reports a covered target again only if its input makes a better test. */
  if (row->status == SB_STATUS_COVERED)
    {
      take_input (row, reported);
      publish (self, row);
      return;
    }

  row->num_trials += CLAMP (reported->num_trials, 0, G_MAXINT);
  nearer = row->status != SB_STATUS_FINDING_ONLY
           && (reported->status == SB_STATUS_FINDING_ONLY || row->call == NULL
               || reported->best_fitness < row->best_fitness);
  if (covers || nearer || (self->units[row->target] == unit && row->status == SB_STATUS_SEARCHING))
    take_history (row, reported, self->units[row->target] == unit);
  if (!covers && !nearer)
    return;

  self->units[row->target] = unit;
  take_input (row, reported);
  row->nfe = reported->nfe;
  row->convergence_speed += CLAMP (reported->convergence_speed, 0, G_MAXINT);
  row->num_trials = MAX (row->num_trials, 1);
  if (!isnan (reported->best_fitness))
    row->best_fitness = reported->best_fitness;
  if (covers || reported->status == SB_STATUS_FINDING_ONLY)
    row->status = reported->status;
  if (covers)
    row->total_time = row->time_to_solution = seconds + reported->time_to_solution;
  publish (self, row);
}

void
sb_rows_finish (SbRows *self, const SbSavedState *saved, gboolean stopped)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (saved != NULL);

  for (guint i = 0; i < self->context.module->targets->len; i++)
    {
      g_autoptr (SbResult) row = self->rows[i];

      if (row == NULL || row->status == SB_STATUS_COVERED)
        continue;
      if (row->status == SB_STATUS_SEARCHING)
        row->status = stopped ? SB_STATUS_STOPPED : SB_STATUS_NOT_REACHED;
      if (self->units[i] >= 0)
        {
          row->nfe = saved->unit_states[self->units[i]].nfe;
          row->total_time = saved->unit_states[self->units[i]].seconds;
        }
      publish (self, row);
    }
  g_free (self->rows);
  g_free (self->units);
}

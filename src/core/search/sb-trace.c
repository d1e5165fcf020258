#include "search/sb-trace.h"

#include <float.h>
#include <math.h>

#define LOG_BASE 0.00099950033308353317 /* ln 1.001 */

SbTrace *
sb_trace_new (guint n_sites, gint64 step_limit)
{
  SbTrace *self = g_new0 (SbTrace, 1);

  self->sites = g_new0 (SbSite, n_sites);
  self->n_sites = n_sites;
  self->epoch = 1;
  self->touched = g_new (guint32, n_sites);
  self->step_limit = step_limit;
  self->compare_log = g_array_new (FALSE, FALSE, sizeof (SbCompare));
  self->operands = sb_value_new ();
  return self;
}

void
sb_trace_free (SbTrace *self)
{
  g_free (self->sites);
  g_free (self->touched);
  g_array_unref (self->compare_log);
  sb_value_free (self->operands);
  g_free (self);
}

void
sb_trace_wrap_epoch (SbTrace *self)
{
  for (guint i = 0; i < self->n_sites; i++)
    self->sites[i].epoch = 0;
  self->epoch = 1;
}

/* The least of @distance and those of a link's alternatives that ran and were not taken. */
static double
nearest_alternative (const SbTrace *self, const SbModule *module, int link, double distance)
{
  while (link >= 0)
    {
      const SbGuard *guard = module->guards->pdata[link];
      const SbSite *site = &self->sites[guard->branch];
      double other = site->distance[sb_outcome_slot (guard->outcome)];

      if (site->epoch == self->epoch && other > 0)
        distance = MIN (distance, other);
      link = guard->alternative;
    }
  return distance;
}

/* A loop can be left unfinished, and an except clause passed by, because of a guard before it in
 * the chain. Any other branch that ran proves that its guards were satisfied. */
static gboolean
runs_despite_guards (const SbBranch *branch)
{
  return branch->kind == SB_BRANCH_FOR || branch->kind == SB_BRANCH_WHILE
         || branch->kind == SB_BRANCH_EXCEPT;
}

SbApproach
sb_trace_approach (
    const SbTrace *self, const SbModule *module, int branch, SbOutcome outcome, int *stopper)
{
  const SbBranch *own = module->branches->pdata[branch];
  const SbGuard *link = &(SbGuard){ branch, outcome, own->guard, -1 };
  SbApproach approach = { 0, 0 };
  int found = -1;

  for (int level = 0;; level++)
    {
      const SbSite *site = &self->sites[link->branch];

      if (site->epoch == self->epoch)
        {
          double distance = site->distance[sb_outcome_slot (link->outcome)];

          if (distance == 0 && found >= 0)
            break;
          approach.level = level;
          approach.distance = nearest_alternative (self, module, link->alternative, distance);
          found = link->branch;
          if (distance == 0 || !runs_despite_guards (module->branches->pdata[found]))
            break;
        }
      if (link->previous < 0)
        {
          if (found < 0)
            approach.level = level + 1;
          break;
        }
      link = module->guards->pdata[link->previous];
    }
  if (stopper != NULL)
    *stopper = found;
  return approach;
}

SbRoute *
sb_route_new (const SbTrace *trace, const SbModule *module, int branch, SbOutcome outcome)
{
  g_return_val_if_fail (trace != NULL, NULL);
  g_return_val_if_fail (module != NULL, NULL);
  g_return_val_if_fail (branch >= 0 && branch < (int) module->branches->len, NULL);

  const SbGuard *const *guards = (const SbGuard *const *) module->guards->pdata;
  const SbBranch *own = module->branches->pdata[branch];
  const SbGuard *link = &(SbGuard){ branch, outcome, own->guard, -1 };
  int n_links = 1;
  SbRoute *self;

  for (int i = own->guard; i >= 0; i = guards[i]->previous)
    n_links++;

  self = g_malloc (sizeof (SbRoute) + n_links * sizeof (SbRouteLink));
  *self = (SbRoute){ trace, module, branch, outcome, n_links };
  for (int level = 0; level < n_links; level++)
    {
      if (level > 0)
        link = guards[link->previous];
      self->links[level] = (SbRouteLink){
        &trace->sites[link->branch],
        sb_outcome_slot (link->outcome),
        link->alternative < 0 && !runs_despite_guards (module->branches->pdata[link->branch]),
      };
    }
  return self;
}

double
sb_approach_fitness (SbApproach approach)
{
  if (approach.distance == 0)
    return approach.level;
  /* exp() is quicker, but 1 - exp() would round a small distance to "covered". */
  if (approach.distance < 1)
    return approach.level + MAX (-expm1 (-LOG_BASE * approach.distance), DBL_MIN);
  return approach.level + (approach.distance > 40000 ? 1 : 1 - exp (-LOG_BASE * approach.distance));
}

void
sb_trace_list_goals (const SbTrace *self, GArray *goals)
{
  g_return_if_fail (self != NULL && goals != NULL);

  for (guint i = 0; i < self->n_touched; i++)
    for (int slot = 0; slot < SB_SLOTS; slot++)
      if (sb_trace_saw (self, SB_GOAL (self->touched[i], slot)))
        g_array_append_vals (goals, &(int){ SB_GOAL (self->touched[i], slot) }, 1);
}

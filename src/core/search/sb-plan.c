#include "search/sb-plan.h"

#include "search/sb-algorithm.h"
#include "search/sb-target-plan.h"

/* A function has one value to minimize, however many targets it has. */
static GArray *
list_first_targets (const SbModule *module, const GArray *targets)
{
  g_autofree gboolean *seen = g_new0 (gboolean, module->functions->len);
  GArray *firsts = g_array_new (FALSE, FALSE, sizeof (int));

  for (guint i = 0; i < targets->len; i++)
    {
      int target = g_array_index (targets, int, i);
      int function = sb_module_target_branch (module, target)->function;

      if (!seen[function])
        g_array_append_val (firsts, target);
      seen[function] = TRUE;
    }
  return firsts;
}

SbPlan *
sb_plan_new (const SbPlanContext *context)
{
  const SbAlgorithm *algorithm = sb_algorithm_find (context->algorithm);
  g_autoptr (GArray) firsts = NULL;
  SbPlanContext narrowed = *context;

  g_return_val_if_fail (algorithm != NULL, NULL);

  narrowed.algorithm = algorithm->id;
  if (context->settings->minimize != NULL)
    narrowed.targets = firsts = list_first_targets (context->module, context->targets);
  return algorithm->plan != NULL && firsts == NULL ? algorithm->plan (&narrowed)
                                                   : sb_target_plan_new (&narrowed);
}

#include "run/sb-survey.h"

/* The result must not depend on the number of workers. Each process costs an import, so their
 * number is bounded. */
#define MIN_CASES_PER_PROCESS 300
#define MAX_PROCESSES 4

#define MAX_DERIVED 1200
#define MAX_PREPARERS 16
#define N_SEEDS 24
#define N_REPEATS 4

typedef struct
{
  SbPool *pool;
  const SbModule *module;
  const SbSettings *settings;
  GPtrArray *prospects;
} Survey;

static void
prospect_free (SbProspect *prospect)
{
  g_free (prospect->input.source);
  g_clear_pointer (&prospect->seen, sb_observation_free);
  g_free (prospect);
}

/* Takes @source. */
static SbProspect *
add (Survey *self, char *source, int function)
{
  SbProspect *prospect = g_new0 (SbProspect, 1);

  prospect->input.source = source;
  prospect->function = function < (int) self->module->functions->len ? function : -1;
  g_ptr_array_add (self->prospects, prospect);
  return prospect;
}

static int
compare_cases (gconstpointer a, gconstpointer b)
{
  const SbCase *x = *(SbCase *const *) a, *y = *(SbCase *const *) b;

  if (x->function != y->function)
    return x->function - y->function;
  if (strlen (x->call) != strlen (y->call))
    return strlen (x->call) < strlen (y->call) ? -1 : 1;
  return strcmp (x->call, y->call) ?: y->by_user - x->by_user;
}

static void
add_cases (Survey *self, const GPtrArray *cases)
{
  g_autoptr (GHashTable) known = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GPtrArray) sorted = g_ptr_array_new ();

  g_ptr_array_extend (sorted, (GPtrArray *) cases, NULL, NULL);
  g_ptr_array_sort (sorted, compare_cases);
  for (guint i = 0; i < sorted->len; i++)
    {
      const SbCase *found = sorted->pdata[i];

      if (g_hash_table_add (known, found->call) || found->by_user)
        add (self, g_strdup (found->call), found->function)->input.by_user = found->by_user;
    }
}

/* Runs the prospects from @first on. */
static gboolean
run (Survey *self, guint first, GCancellable *cancellable, GError **error)
{
  g_autoptr (GArray) passes = g_array_new (FALSE, TRUE, sizeof (SbPass));
  guint count = self->prospects->len - first;
  guint share = MAX (MIN_CASES_PER_PROCESS, count / MAX_PROCESSES + 1);

  g_array_set_clear_func (passes, (GDestroyNotify) sb_pass_clear);
  for (guint i = 0; i < count; i++)
    {
      SbPass pass = { .probes = SB_PROBES_ALL, .hash_seed = SB_HASH_SEED };

      if (i % share == 0)
        {
          pass.replay.cases = g_ptr_array_new ();
          g_array_append_val (passes, pass);
        }
      g_ptr_array_add (g_array_index (passes, SbPass, passes->len - 1).replay.cases,
                       &((SbProspect *) self->prospects->pdata[first + i])->input);
    }
  if (!sb_replay_run (self->pool, self->module, self->settings, (SbPass *) passes->data,
                      passes->len, cancellable, error))
    return FALSE;

  for (guint i = count; i-- > 0;)
    {
      SbProspect *prospect = self->prospects->pdata[first + i];
      const SbPass *pass = &g_array_index (passes, SbPass, i / share);

      prospect->seen = g_ptr_array_steal_index (pass->observations, i % share);
      if (prospect->seen->end == SB_END_MISBEHAVED)
        g_ptr_array_remove_index (self->prospects, first + i);
    }
  return TRUE;
}

static gboolean
can_precede (const SbProspect *prospect)
{
  return prospect->seen->end == SB_END_RETURNED && prospect->seen->driver == SB_DRIVER_NONE
         && !prospect->input.by_user;
}

/* Whether it leaves something behind that a branch could see. */
static gboolean
leaves_state (const SbProspect *prospect)
{
  for (guint i = 0; i < prospect->seen->changes->len; i++)
    if (((const SbChange *) prospect->seen->changes->pdata[i])->kind != SB_CHANGE_CACHED)
      return TRUE;
  return FALSE;
}

static void
derive (Survey *self, const SbProspect *before, int times, const SbProspect *base, int seed)
{
  GString *source = g_string_new (NULL);
  SbProspect *prospect;

  for (int i = 0; i < times; i++)
    g_string_append_printf (source, "%s\n", before->input.source);
  g_string_append (source, base->input.source);
  prospect = add (self, g_string_free (source, FALSE), base->function);
  prospect->input.seed = seed;
  prospect->origin = times > 0 && before != base ? SB_PROSPECT_JOINED : SB_PROSPECT_VARIED;
}

/* A closure, such as that of a memoizing decorator, can keep state that no case is seen to change.
 */
static gboolean
has_closures (const SbModule *module)
{
  for (guint i = 0; i < module->branches->len; i++)
    {
      const SbBranch *branch = module->branches->pdata[i];

      if (branch->kind != SB_BRANCH_ENTRY
          && ((const SbFunction *) module->functions->pdata[branch->function])->parent >= 0)
        return TRUE;
    }
  return FALSE;
}

static void
derive_all (Survey *self)
{
  gboolean hides_state = has_closures (self->module);
  g_autoptr (GPtrArray) preparers = g_ptr_array_new ();
  guint count = self->prospects->len;
  guint limit = count + MAX_DERIVED;

  for (guint i = 0; i < count && self->prospects->len < limit; i++)
    {
      SbProspect *prospect = self->prospects->pdata[i];
      const SbProspect *two_back =
          preparers->len >= 2 ? preparers->pdata[preparers->len - 2] : NULL;

      for (int seed = 1;
           (prospect->seen->uses & SB_USES_RANDOM) && !prospect->input.by_user && seed <= N_SEEDS;
           seed++)
        derive (self, NULL, 0, prospect, seed);
      if (can_precede (prospect) && (hides_state || leaves_state (prospect)))
        derive (self, prospect, 1, prospect, 0);
      if (!can_precede (prospect) || !leaves_state (prospect))
        continue;
      if (preparers->len < MAX_PREPARERS
          && (two_back == NULL || two_back->function != prospect->function))
        {
          g_ptr_array_add (preparers, prospect);
          for (int times = 2; times <= 2 * N_REPEATS; times *= 2)
            derive (self, prospect, times, prospect, 0);
        }
    }

  for (guint i = 0; i < preparers->len; i++)
    for (guint j = 0; j < count && self->prospects->len < limit; j++)
      if (preparers->pdata[i] != self->prospects->pdata[j]
          && !((SbProspect *) self->prospects->pdata[j])->input.by_user)
        derive (self, preparers->pdata[i], 1, self->prospects->pdata[j], 0);
}

GPtrArray *
sb_survey_run (SbPool *pool,
               const SbModule *module,
               const SbSettings *settings,
               const GPtrArray *calls,
               GCancellable *cancellable,
               GError **error)
{
  g_autoptr (GPtrArray) prospects = g_ptr_array_new_with_free_func ((GDestroyNotify) prospect_free);
  Survey survey = { pool, module, settings, prospects };
  guint n_found;

  add (&survey, g_strdup ("None"), -1);
  add_cases (&survey, calls);
  if (!run (&survey, 0, cancellable, error))
    return NULL;

  n_found = prospects->len;
  derive_all (&survey);
  return run (&survey, n_found, cancellable, error) ? g_steal_pointer (&prospects) : NULL;
}

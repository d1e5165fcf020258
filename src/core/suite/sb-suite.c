#include "suite/sb-suite.h"

#include <glib/gi18n.h>

#include "model/sb-error.h"
#include "suite/sb-compare.h"
#include "suite/sb-selection.h"

/* A round chooses candidates and replays them. If one fails, the next round chooses others. */
#define MAX_ROUNDS 6
/* Watching a call slows it down, so it gets this many times its usual limit. */
#define REPLAY_PATIENCE 3

typedef struct
{
  SbReplayer replayer;
  SbSelection selection;
  GPtrArray *candidates;

  /* Of the latest round: */
  SbSuite *suite;
  GHashTable *covered; /* the goals of its tests */
  gboolean settled;
} Builder;

static gboolean *
dup_wanted_goals (const SbModule *module, const SbSkipCovered *existing)
{
  g_autofree gboolean *covered = existing ? sb_skip_covered_dup_goals (existing, module) : NULL;
  guint n_goals = SB_SLOTS * sb_module_n_sites (module);
  gboolean *wanted = g_new0 (gboolean, n_goals + 1);

  for (guint i = 0; i < module->targets->len; i++)
    {
      const SbTarget *target = sb_module_target (module, i);

      wanted[SB_GOAL (target->branch, target->outcome)] = target->left_out == NULL;
    }
  for (guint i = 0; i < module->marks->len; i++)
    wanted[SB_GOAL (module->branches->len + i, SB_OUTCOME_TRUE)] =
        ((const SbMark *) module->marks->pdata[i])->kind == SB_MARK_STATEMENT;
  for (guint goal = 0; covered != NULL && goal < n_goals; goal++)
    wanted[goal] &= !covered[goal];
  return wanted;
}

enum
{
  TRACED,
  IN_ORDER,
  REVERSED,
  ALONE, /* a process for each case is dear, so only where it can matter, and once */
  N_PASSES,
};

static gboolean
needs_run_alone (const SbCandidate *candidate)
{
  return (candidate->seen->uses & SB_USES_HIDDEN_STATE) && candidate->alone == NULL;
}

static GArray *
plan_passes (const GArray *choices)
{
  static const SbPass plans[N_PASSES] = {
    [TRACED] = { TRUE, SB_VARIATION_SETS, SB_PROBES_ALL, SB_HASH_SEED },
    [IN_ORDER] = { TRUE, SB_VARIATION_DATE, SB_PROBES_NONE, SB_HASH_SEED },
    [REVERSED] = { TRUE, SB_VARIATION_SURROUNDINGS, SB_PROBES_NONE, SB_OTHER_HASH_SEED },
    [ALONE] = { TRUE, SB_VARIATION_NONE, SB_PROBES_NONE, SB_HASH_SEED, .isolates = TRUE },
  };
  GArray *passes =
      g_array_append_vals (g_array_new (FALSE, FALSE, sizeof (SbPass)), plans, N_PASSES);

  g_array_set_clear_func (passes, (GDestroyNotify) sb_pass_clear);
  for (int pass = 0; pass < N_PASSES; pass++)
    {
      GPtrArray *cases = g_array_index (passes, SbPass, pass).cases = g_ptr_array_new ();

      for (guint i = 0; i < choices->len; i++)
        {
          SbCandidate *candidate =
              g_array_index (choices, SbChoice, pass == REVERSED ? choices->len - 1 - i : i)
                  .candidate;

          if (pass != ALONE || needs_run_alone (candidate))
            g_ptr_array_add (cases, &candidate->input);
        }
    }
  return passes;
}

/* What misbehaved may be a __repr__ or a property, which the test can do without. So such a case
 * gets a second chance, in which none of those is called. */
static void
reject_misbehaving (Builder *self, SbCandidate *candidate)
{
  if (candidate->input.is_wary)
    candidate->rejection = "misbehaved";
  candidate->input.is_wary = TRUE;
  g_clear_pointer (&candidate->alone, sb_observation_free);
  self->settled = FALSE;
}

static void
add_setup (SbTest *test, const SbReplayCase *input, SbUses uses)
{
  g_autofree char *seed = g_strdup_printf ("%d", input->seed);

  if (input->moment != NULL)
    sb_setup_add (test->setup, SB_SETUP_CLOCK, NULL, input->moment);
  if (uses & SB_USES_LOCALE)
    sb_setup_add (test->setup, SB_SETUP_LOCALE, NULL, "C");
  if (uses & SB_USES_STDIN)
    sb_setup_add (test->setup, uses & SB_USES_STDIN_BUFFER ? SB_SETUP_STDIN_BUFFER : SB_SETUP_STDIN,
                  NULL, NULL);
  if (uses & SB_USES_RANDOM)
    sb_setup_add (test->setup, SB_SETUP_SEED, NULL, seed);
}

static void
describe_function (SbTest *test, const SbFunction *function)
{
  sb_set_text (&test->function, function->name);
  for (guint i = 0; i < function->parameters->len; i++)
    {
      const char *name = ((const SbParameter *) function->parameters->pdata[i])->name;

      if (!g_str_equal (name, "self") && !g_str_equal (name, "cls"))
        g_ptr_array_add (test->parameters, g_strdup (name));
    }
}

static void
describe_target (SbTest *test, const SbModule *module, int goal)
{
  const SbBranch *branch = module->branches->pdata[sb_goal_site (goal)];

  sb_set_text (&test->branch_kind, sb_branch_kind_names[branch->kind]);
  sb_set_text (&test->condition, branch->condition ?: "");
  sb_set_text (&test->outcome, sb_outcome_names[sb_goal_outcome (goal)]);
  g_free (test->target);
  test->target = sb_module_dup_outcome_id (module, branch, sb_goal_outcome (goal));
}

static void
add_test (Builder *self, const SbChoice *choice, SbObservation *stable)
{
  const SbModule *module = self->replayer.module;
  SbTest *test = sb_test_new ();

  add_setup (test, &choice->candidate->input, stable->uses);
  test->driver = stable->driver;
  test->records_bug = sb_selection_find_bug (&self->selection, choice->candidate, stable) >= 0;
  g_ptr_array_extend_and_steal (test->calls, g_ptr_array_ref (stable->calls));
  g_ptr_array_extend_and_steal (test->assertions, g_ptr_array_ref (stable->assertions));
  g_ptr_array_extend_and_steal (test->bindings, g_ptr_array_ref (stable->bindings));
  g_ptr_array_extend_and_steal (test->resets, g_ptr_array_ref (stable->resets));
  if (choice->function >= 0)
    describe_function (test, module->functions->pdata[choice->function]);
  if (choice->goal >= 0)
    describe_target (test, module, choice->goal);
  g_ptr_array_add (self->suite->tests, test);
}

/* A case can cover less when it runs with the other tests than it did alone. Another case must then
 * cover the rest. */
static void
note_goals (Builder *self, SbCandidate *candidate, GArray *goals)
{
  g_autoptr (GArray) before = candidate->seen->goals;
  g_autoptr (GHashTable) now = g_hash_table_new (NULL, NULL);

  candidate->seen->goals = g_array_ref (goals);
  for (guint i = 0; i < goals->len; i++)
    {
      g_hash_table_add (now, GINT_TO_POINTER (g_array_index (goals, int, i)));
      g_hash_table_add (self->covered, GINT_TO_POINTER (g_array_index (goals, int, i)));
    }
  for (guint i = 0; i < before->len; i++)
    if (self->selection.wanted[g_array_index (before, int, i)]
        && !g_hash_table_contains (now, GINT_TO_POINTER (g_array_index (before, int, i))))
      self->settled = FALSE;
}

/* Makes a test of a case whose replays agree. Otherwise corrects what is known of the case, so that
 * the next round chooses better. */
static void
judge (Builder *self, const SbChoice *choice, SbObservation *const seen[N_PASSES])
{
  SbCandidate *candidate = choice->candidate;
  SbObservation *stable = seen[IN_ORDER];
  gboolean agreed = TRUE, misbehaved = FALSE;

  for (int pass = 0; pass < N_PASSES && seen[pass] != NULL; pass++)
    {
      misbehaved |= seen[pass]->end == SB_END_MISBEHAVED;
      agreed &= sb_compare_ends (stable, seen[pass]);
      if (agreed && pass != IN_ORDER)
        sb_compare_intersect (stable, seen[pass]);
    }
  g_array_append_vals (stable->goals, seen[TRACED]->goals->data, seen[TRACED]->goals->len);

  if (misbehaved)
    reject_misbehaving (self, candidate);
  else if (!agreed)
    candidate->rejection = "unstable";
  else if (!sb_compare_choose_assertions (stable, self->replayer.module))
    candidate->rejection = "no-assertion";
  else
    {
      note_goals (self, candidate, seen[TRACED]->goals);
      add_test (self, choice, stable);
    }
  self->settled &= candidate->rejection == NULL;
}

static gboolean
run_round (Builder *self, gboolean is_last, GError **error)
{
  g_autoptr (GArray) choices = sb_selection_choose (&self->selection, self->candidates);
  g_autoptr (GArray) passes = plan_passes (choices);
  g_autoptr (SbSettings) settings = sb_settings_copy (self->replayer.settings);
  SbPass *all = (SbPass *) passes->data;
  SbReplayer patient = self->replayer;

  settings->call_timeout *= REPLAY_PATIENCE;
  patient.settings = settings;
  g_ptr_array_set_size (self->suite->tests, 0);
  g_hash_table_remove_all (self->covered);
  self->settled = TRUE;

  /* Probes cut an endless loop at once, where the untouched module would run out the clock. */
  if (!sb_replayer_run (&patient, all + TRACED, 1, error))
    return FALSE;
  for (guint i = 0; !is_last && i < choices->len; i++)
    if (((SbObservation *) all[TRACED].observations->pdata[i])->end == SB_END_MISBEHAVED)
      reject_misbehaving (self, g_array_index (choices, SbChoice, i).candidate);
  if (!self->settled)
    return TRUE;

  if (!sb_replayer_run (&patient, all + IN_ORDER, N_PASSES - IN_ORDER, error))
    return FALSE;
  for (guint i = 0; i < choices->len; i++)
    {
      const SbChoice *choice = &g_array_index (choices, SbChoice, i);
      SbObservation *seen[N_PASSES];

      if (needs_run_alone (choice->candidate))
        choice->candidate->alone = g_ptr_array_steal_index (all[ALONE].observations, 0);
      seen[ALONE] = choice->candidate->alone;
      for (int pass = 0; pass < ALONE; pass++)
        seen[pass] = all[pass].observations->pdata[pass == REVERSED ? choices->len - 1 - i : i];
      judge (self, choice, seen);
    }
  return TRUE;
}

/* Counts the targets that the tests cover, and says of each other one why they do not. */
static void
tally_targets (const Builder *self)
{
  const SbModule *module = self->replayer.module;
  g_autofree const char **rejections =
      g_new0 (const char *, SB_SLOTS *sb_module_n_sites (module) + 1);

  for (guint i = self->candidates->len; i-- > 0;)
    {
      const SbCandidate *candidate = self->candidates->pdata[i];

      for (guint j = 0; candidate->rejection != NULL && j < candidate->seen->goals->len; j++)
        rejections[g_array_index (candidate->seen->goals, int, j)] = candidate->rejection;
    }
  for (int i = 0; i < (int) module->targets->len; i++)
    {
      const SbTarget *target = sb_module_target (module, i);
      int goal = SB_GOAL (target->branch, target->outcome);
      SbDropped dropped = { i, &(SbReason){ rejections[goal] ?: "not-replayed" } };

      if (g_hash_table_contains (self->covered, GINT_TO_POINTER (goal)))
        self->suite->covered += target->left_out == NULL;
      else if (self->selection.wanted[goal])
        g_ptr_array_add (self->suite->dropped, sb_dropped_copy (&dropped));
    }
}

static void
take_printout (gpointer reply, gpointer user_data)
{
  SbPrintout **printout = user_data;

  sb_printout_free (*printout);
  *printout = reply;
}

static gboolean
stops_clock (const GPtrArray *tests)
{
  for (guint i = 0; i < tests->len; i++)
    {
      const GPtrArray *setup = ((const SbTest *) tests->pdata[i])->setup;

      if (setup->len > 0 && ((const SbSetup *) setup->pdata[0])->kind == SB_SETUP_CLOCK)
        return TRUE;
    }
  return FALSE;
}

/* Gives the suite its set-up and its text, and the tests their names and ids. */
static gboolean
print (const SbReplayer *replayer, SbSuite *suite, GError **error)
{
  g_autoptr (GPtrArray) setup = sb_replayer_list_setup (replayer, stops_clock (suite->tests));
  g_autoptr (SbPrintout) printout = NULL;
  g_auto (SbRequestEnd) end = { 0 };
  SbPrintJob job = { setup, suite->tests };
  SbRequest request = { &sb_print_kind,     &job,           replayer->module,
                        replayer->settings, SB_PROBES_NONE, SB_OTHER_HASH_SEED,
                        take_printout,      &printout };

  if (!sb_pool_run (replayer->pool, &request, &end, replayer->cancellable, error)
      || g_cancellable_set_error_if_cancelled (replayer->cancellable, error))
    return FALSE;
  if (printout == NULL || printout->names->len != suite->tests->len
      || printout->ids->len != suite->tests->len)
    {
      g_set_error_literal (error, SB_ERROR, SB_ERROR_WORKER, _ ("The worker gave no answer"));
      return FALSE;
    }

  sb_set_text (&suite->text, printout->text);
  for (guint i = 0; i < setup->len; i++)
    g_ptr_array_add (suite->setup, sb_setup_copy (setup->pdata[i]));
  for (guint i = 0; i < suite->tests->len; i++)
    {
      sb_set_text (&((SbTest *) suite->tests->pdata[i])->name, printout->names->pdata[i]);
      sb_set_text (&((SbTest *) suite->tests->pdata[i])->id, printout->ids->pdata[i]);
    }
  return TRUE;
}

/* A worker with the other hash seed has served no search, and would keep the first replay waiting.
 */
static gpointer
get_other_worker_ready (gpointer data)
{
  const SbReplayer *replayer = data;
  g_auto (SbRequestEnd) end = { 0 };
  SbRequest request = { &sb_get_ready_kind, NULL,           replayer->module,
                        replayer->settings, SB_PROBES_NONE, SB_OTHER_HASH_SEED };

  sb_pool_run (replayer->pool, &request, &end, replayer->cancellable, NULL);
  return NULL;
}

static GPtrArray *
list_candidates (SbReplayer *replayer, const GPtrArray *calls, GError **error)
{
  GThread *thread = sb_pool_count_jobs (replayer->settings) > 1
                        ? g_thread_new ("sb-get-ready", get_other_worker_ready, replayer)
                        : NULL;
  GPtrArray *candidates = sb_candidates_list (replayer, calls, error);

  if (thread != NULL)
    g_thread_join (thread);
  return candidates;
}

/* @cases, and those that show the @findings which are exceptions; these go into @bugs. */
static GPtrArray *
list_calls (const GPtrArray *cases, const GPtrArray *findings, GPtrArray *bugs)
{
  GPtrArray *calls = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_case_free);

  for (guint i = 0; i < cases->len; i++)
    g_ptr_array_add (calls, sb_case_copy (cases->pdata[i]));
  for (guint i = 0; i < findings->len; i++)
    {
      SbFinding *finding = findings->pdata[i];
      SbCase call = { finding->module, -1, finding->call };

      if (finding->kind != SB_FINDING_EXCEPTION || finding->call == NULL)
        continue;
      g_ptr_array_add (bugs, finding);
      g_ptr_array_add (calls, sb_case_copy (&call));
    }
  return calls;
}

SbSuite *
sb_suite_build (SbPool *pool,
                const SbModule *module,
                int module_index,
                const SbSettings *settings,
                const GPtrArray *cases,
                const GPtrArray *findings,
                const SbSkipCovered *existing,
                GCancellable *cancellable,
                GError **error)
{
  g_return_val_if_fail (pool != NULL && module != NULL && module->facts != NULL, NULL);
  g_return_val_if_fail (settings != NULL && cases != NULL && findings != NULL, NULL);

  g_autoptr (GPtrArray) bugs = g_ptr_array_new ();
  g_autoptr (GPtrArray) calls = list_calls (cases, findings, bugs);
  g_autoptr (SbFacts) facts = sb_facts_copy (module->facts);
  g_autofree gboolean *wanted = dup_wanted_goals (module, existing);
  g_autoptr (GHashTable) covered = g_hash_table_new (NULL, NULL);
  g_autoptr (SbSuite) suite = sb_suite_new ();
  SbReplayer replayer = { pool, module, settings, facts->setup, cancellable };
  g_autoptr (GPtrArray) candidates = list_candidates (&replayer, calls, error);
  Builder self = {
    replayer, { module, wanted, bugs, settings->minimize != NULL }, candidates, suite, covered,
  };

  if (candidates == NULL)
    return NULL;
  for (int round = 0; round < MAX_ROUNDS && !self.settled; round++)
    if (!run_round (&self, round + 1 == MAX_ROUNDS, error))
      return NULL;

  suite->module = module_index;
  suite->n_tests = MAX ((int) suite->tests->len, 1);
  tally_targets (&self);
  return print (&replayer, suite, error) ? g_steal_pointer (&suite) : NULL;
}

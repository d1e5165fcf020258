#include "run/sb-suite.h"

#include "report/sb-cover.h"
#include "report/sb-suite-text.h"
#include "run/sb-doubts.h"
#include "run/sb-survey.h"

#define MAX_ROUNDS 6

/* What a test costs a reader before it has any input, in characters. */
#define COST_OF_A_TEST 60

/* Watching a call slows it down. */
#define REPLAY_PATIENCE 3

typedef struct
{
  SbPool *pool;
  const SbModule *module;
  const SbSettings *settings;
  GPtrArray *bugs; /* SbFinding; each is a goal, after those of the sites */
  gboolean *wanted;
  guint n_site_goals;
  const SbDoubts *doubts;
  GPtrArray *prospects;

  /* Of the latest round: */
  GArray *tests; /* SbTest, which own what they saw */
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

static gboolean
is_accident (const SbObservation *seen)
{
  return seen->end == SB_END_TRIPPED || seen->end == SB_END_MISTYPED;
}

/* The finding that the case shows, or -1. Another input can fail at the same line only because it
 * is not what the code expects. */
static int
find_bug (const Builder *self, const SbProspect *prospect, const SbObservation *seen)
{
  for (guint i = 0; is_accident (seen) && i < self->bugs->len; i++)
    {
      const SbFinding *bug = self->bugs->pdata[i];

      if (bug->line == seen->line && g_str_equal (bug->call, prospect->input.source))
        return (int) i;
    }
  return -1;
}

static gboolean
is_private (const SbModule *module, int function)
{
  const char *name =
      function >= 0 ? ((const SbFunction *) module->functions->pdata[function])->name : "";

  return strchr (name, '_') != NULL
         && g_regex_match_simple ("(^|\\.)_(?!_\\w+__($|\\.))", name, 0, 0);
}

static SbCandidate
make_candidate (const Builder *self, const SbProspect *prospect, GArray *goals)
{
  static const int ranks[][2] = {
    [SB_END_RETURNED] = { 0, 2 }, [SB_END_RAISED] = { 1, 3 },     [SB_END_TRIPPED] = { 4, 5 },
    [SB_END_MISTYPED] = { 6, 7 }, [SB_END_MISBEHAVED] = { 8, 8 },
  };
  const SbObservation *seen = prospect->seen;
  gboolean usable = seen->end != SB_END_MISBEHAVED;
  int rank = prospect->origin == SB_PROSPECT_UNSTOPPED
                 ? ranks[SB_END_MISBEHAVED][0]
                 : ranks[seen->end][is_private (self->module, prospect->function)];
  int bug = find_bug (self, prospect, seen);
  int bug_goal = (int) self->n_site_goals + bug;

  for (guint i = 0; usable && i < seen->goals->len; i++)
    if (self->wanted[g_array_index (seen->goals, int, i)])
      g_array_append_val (goals, g_array_index (seen->goals, int, i));
  if (bug >= 0)
    g_array_append_val (goals, bug_goal);

  return (SbCandidate){
    .goals = goals,
    .rank = SB_N_PROSPECT_ORIGINS * rank + prospect->origin,
    .cost = COST_OF_A_TEST + (int) strlen (prospect->input.source),
    .required = usable && seen->goals->len > 0 && prospect->origin == SB_PROSPECT_FOUND
                && (prospect->input.by_user || self->settings->minimize != NULL),
    .is_makeshift = is_accident (seen) || prospect->origin != SB_PROSPECT_FOUND,
  };
}

/* A chosen case, and the branch that best explains why. */
typedef struct
{
  SbProspect *prospect;
  int function;
  int goal;
} Choice;

/* The last branch that only this case takes, in its own function if there is one. */
static int
find_telling_goal (const SbModule *module, const GArray *own, int function)
{
  int best = -1, best_score = 0;

  for (guint i = 0; i < own->len; i++)
    {
      guint goal = g_array_index (own, guint, i);
      const SbBranch *branch = sb_goal_site (goal) < module->branches->len
                                   ? module->branches->pdata[sb_goal_site (goal)]
                                   : NULL;
      gboolean is_true = sb_goal_outcome (goal) == SB_OUTCOME_TRUE;
      gboolean tells = branch != NULL && branch->kind != SB_BRANCH_ENTRY
                       && (is_true || branch->kind != SB_BRANCH_EXCEPT);
      int score = tells ? 1 + 2 * (branch->function == function) + is_true : 0;

      if (score > 0 && score >= best_score)
        {
          best = (int) goal;
          best_score = score;
        }
    }
  return best;
}

static int
compare_choices (gconstpointer a, gconstpointer b)
{
  const Choice *x = a, *y = b;

  return x->function != y->function ? x->function - y->function : x->goal - y->goal;
}

/* The cases to replay, in the order of the source. */
static GArray *
choose (const Builder *self)
{
  guint count = self->prospects->len;
  g_autofree SbCandidate *candidates = g_new (SbCandidate, count);
  g_autoptr (GPtrArray) goals = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  GArray *choices = g_array_new (FALSE, FALSE, sizeof (Choice));

  for (guint i = 0; i < count; i++)
    {
      g_ptr_array_add (goals, g_array_new (FALSE, FALSE, sizeof (int)));
      candidates[i] = make_candidate (self, self->prospects->pdata[i], goals->pdata[i]);
    }
  sb_cover_choose (candidates, count, self->n_site_goals + self->bugs->len);

  for (guint i = 0; i < count; i++)
    {
      g_autoptr (GArray) own = candidates[i].own;
      SbProspect *prospect = self->prospects->pdata[i];
      Choice choice = { prospect, prospect->function };

      if (!candidates[i].chosen)
        continue;
      /* A statement before the last may be the one that raises. */
      if (prospect->seen->entry_line > 0 && (prospect->seen->ended_early || choice.function < 0))
        choice.function = sb_module_function_at (self->module, prospect->seen->entry_line);
      choice.goal = find_telling_goal (self->module, own, choice.function);
      g_array_append_val (choices, choice);
    }
  g_array_sort (choices, compare_choices);
  return choices;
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
needs_run_alone (const SbProspect *prospect)
{
  return (prospect->seen->uses & SB_USES_HIDDEN_STATE) && prospect->alone == NULL;
}

static GArray *
plan_passes (const GArray *choices)
{
  static const SbPass plans[N_PASSES] = {
    [IN_ORDER] = { { NULL, TRUE, SB_UPSET_DATE }, SB_PROBES_NONE, SB_HASH_SEED },
    [REVERSED] = { { NULL, TRUE, SB_UPSET_SURROUNDINGS }, SB_PROBES_NONE, SB_OTHER_HASH_SEED },
    [ALONE] = { { NULL, TRUE, SB_UPSET_NONE }, SB_PROBES_NONE, SB_HASH_SEED, .isolates = TRUE },
    [TRACED] = { { NULL, TRUE, SB_UPSET_SETS }, SB_PROBES_ALL, SB_HASH_SEED },
  };
  GArray *passes =
      g_array_append_vals (g_array_new (FALSE, FALSE, sizeof (SbPass)), plans, N_PASSES);

  g_array_set_clear_func (passes, (GDestroyNotify) sb_pass_clear);
  for (int pass = 0; pass < N_PASSES; pass++)
    {
      GPtrArray *cases = g_ptr_array_new ();

      for (guint i = 0; i < choices->len; i++)
        {
          SbProspect *prospect =
              g_array_index (choices, Choice, pass == REVERSED ? choices->len - 1 - i : i).prospect;

          if (pass != ALONE || needs_run_alone (prospect))
            g_ptr_array_add (cases, &prospect->input);
        }
      g_array_index (passes, SbPass, pass).replay.cases = cases;
    }
  return passes;
}

static gboolean
lost_goals (const Builder *self, const GArray *before, const GArray *after)
{
  g_autoptr (GHashTable) kept = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < after->len; i++)
    g_hash_table_add (kept, GINT_TO_POINTER (g_array_index (after, int, i)));
  for (guint i = 0; i < before->len; i++)
    if (self->wanted[g_array_index (before, int, i)]
        && !g_hash_table_contains (kept, GINT_TO_POINTER (g_array_index (before, int, i))))
      return TRUE;
  return FALSE;
}

/* It may be a __repr__ or a property that misbehaved, which the test can do without. */
static void
reject (Builder *self, SbProspect *prospect, gboolean misbehaved)
{
  if (!misbehaved || prospect->input.wary)
    prospect->seen->end = SB_END_MISBEHAVED;
  prospect->input.wary = TRUE;
  g_clear_pointer (&prospect->alone, sb_observation_free);
  self->settled = FALSE;
}

/* Makes a test of a case whose replays agree. Else it corrects what is known of the case, so that
 * the next round chooses better. */
static void
judge (Builder *self, const Choice *choice, SbObservation *const seen[N_PASSES])
{
  SbProspect *prospect = choice->prospect;
  SbObservation *stable = seen[IN_ORDER];
  gboolean agreed = TRUE, misbehaved = FALSE;

  for (int pass = 0; pass < N_PASSES && seen[pass] != NULL; pass++)
    {
      misbehaved |= seen[pass]->end == SB_END_MISBEHAVED;
      agreed &= sb_observation_agrees (stable, seen[pass]);
      if (agreed && pass != IN_ORDER)
        sb_observation_intersect (stable, seen[pass]);
    }
  g_array_append_vals (stable->goals, seen[TRACED]->goals->data, seen[TRACED]->goals->len);
  sb_doubts_apply (self->doubts, stable);
  if (!agreed || !sb_observation_choose_checks (stable))
    {
      reject (self, prospect, misbehaved);
      return;
    }

  SbTest test = {
    .function = choice->function,
    .goal = choice->goal,
    .seed = prospect->input.seed,
    .moment = prospect->input.moment,
    .readers = prospect->input.readers,
    .records_bug = find_bug (self, prospect, stable) >= 0,
  };

  self->settled &= !lost_goals (self, prospect->seen->goals, seen[TRACED]->goals);
  g_array_unref (prospect->seen->goals);
  prospect->seen->goals = g_array_ref (seen[TRACED]->goals);
  test.seen = sb_observation_copy (stable);
  g_array_append_val (self->tests, test);
}

static gboolean
run_round (Builder *self, gboolean is_last, GCancellable *cancellable, GError **error)
{
  g_autoptr (GArray) choices = choose (self);
  g_autoptr (GArray) passes = plan_passes (choices);
  g_autoptr (SbSettings) patient = sb_settings_copy (self->settings);

  SbPass *all = (SbPass *) passes->data;

  patient->call_timeout *= REPLAY_PATIENCE;
  g_array_set_size (self->tests, 0);
  self->settled = TRUE;

  /* Probes cut an endless loop at once, where the untouched module would run out the clock. */
  if (!sb_replay_run (self->pool, self->module, patient, all + TRACED, 1, cancellable, error))
    return FALSE;
  for (guint i = 0; !is_last && i < choices->len; i++)
    if (((SbObservation *) all[TRACED].observations->pdata[i])->end == SB_END_MISBEHAVED)
      reject (self, g_array_index (choices, Choice, i).prospect, TRUE);
  if (!self->settled)
    return TRUE;

  if (!sb_replay_run (self->pool, self->module, patient, all + IN_ORDER, N_PASSES - IN_ORDER,
                      cancellable, error))
    return FALSE;
  for (guint i = 0; i < choices->len; i++)
    {
      const Choice *choice = &g_array_index (choices, Choice, i);
      SbObservation *seen[N_PASSES];

      if (needs_run_alone (choice->prospect))
        choice->prospect->alone = g_ptr_array_steal_index (all[ALONE].observations, 0);
      seen[ALONE] = choice->prospect->alone;
      for (int pass = 0; pass < ALONE; pass++)
        seen[pass] = all[pass].observations->pdata[pass == REVERSED ? choices->len - 1 - i : i];
      judge (self, choice, seen);
    }
  return TRUE;
}

static int
count_covered (const Builder *self)
{
  g_autofree gboolean *seen = g_new0 (gboolean, self->n_site_goals + 1);
  int count = 0;

  for (guint i = 0; i < self->tests->len; i++)
    {
      const GArray *goals = g_array_index (self->tests, SbTest, i).seen->goals;

      for (guint j = 0; j < goals->len; j++)
        seen[g_array_index (goals, int, j)] = TRUE;
    }
  for (guint i = 0; i < self->module->targets->len; i++)
    {
      const SbTarget *target = sb_module_target (self->module, i);

      count += target->left_out == NULL && seen[SB_GOAL (target->branch, target->outcome)];
    }
  return count;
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

static void
test_clear (SbTest *test)
{
  sb_observation_free ((SbObservation *) test->seen);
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
  g_autoptr (GPtrArray) bugs = g_ptr_array_new ();
  g_autoptr (GPtrArray) calls = list_calls (cases, findings, bugs);
  g_autoptr (GPtrArray) prospects =
      sb_survey_run (pool, module, settings, calls, cancellable, error);
  g_autoptr (GArray) tests = g_array_new (FALSE, FALSE, sizeof (SbTest));
  g_autofree gboolean *wanted = dup_wanted_goals (module, existing);
  g_autoptr (SbDoubts) doubts = sb_doubts_new (module);
  Builder self = { pool,   module,    settings, bugs, wanted, SB_SLOTS * sb_module_n_sites (module),
                   doubts, prospects, tests };
  SbSuite *suite;

  if (prospects == NULL)
    return NULL;
  g_array_set_clear_func (tests, (GDestroyNotify) test_clear);
  for (int round = 0; round < MAX_ROUNDS && !self.settled; round++)
    if (!run_round (&self, round + 1 == MAX_ROUNDS, cancellable, error))
      return NULL;

  suite = sb_suite_new ();
  suite->module = module_index;
  suite->n_tests = MAX ((int) tests->len, 1);
  suite->covered = count_covered (&self);
  g_free (suite->text);
  suite->text = sb_suite_text_dup (
      module, tests,
      prospects->len > 0
          && (((SbProspect *) prospects->pdata[0])->seen->uses & SB_USES_FILES_OF_IMPORT));
  return suite;
}

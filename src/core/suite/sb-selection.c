#include "suite/sb-selection.h"

#include "suite/sb-set-cover.h"

/* What a test costs a reader before it has any input, in characters. */
#define COST_OF_A_TEST 60

static gboolean
is_accident (const SbObservation *seen)
{
  return seen->end == SB_END_TRIPPED || seen->end == SB_END_MISTYPED;
}

/* Another input that fails at the same line may do so only because the code does not expect it. */
int
sb_selection_find_bug (const SbSelection *self,
                       const SbCandidate *candidate,
                       const SbObservation *seen)
{
  g_return_val_if_fail (self != NULL && candidate != NULL && seen != NULL, -1);

  for (guint i = 0; is_accident (seen) && i < self->bugs->len; i++)
    {
      const SbFinding *bug = self->bugs->pdata[i];

      if (bug->line == seen->line && g_str_equal (bug->call, candidate->input.source))
        return (int) i;
    }
  return -1;
}

/* Whether a part of its qualified name starts with an underscore, and is no special method. */
static gboolean
is_private (const SbModule *module, int function)
{
  const char *name =
      function >= 0 ? ((const SbFunction *) module->functions->pdata[function])->name : "";
  g_auto (GStrv) parts = strchr (name, '_') != NULL ? g_strsplit (name, ".", -1) : NULL;

  for (char **part = parts; part != NULL && *part != NULL; part++)
    if (**part == '_' && !(g_str_has_prefix (*part, "__") && g_str_has_suffix (*part, "__")))
      return TRUE;
  return FALSE;
}

/* Each bug is a goal too, after those of the sites. */
static guint
count_site_goals (const SbSelection *self)
{
  return SB_SLOTS * sb_module_n_sites (self->module);
}

static SbCoverSet
make_set (const SbSelection *self, const SbCandidate *candidate, GArray *goals)
{
  /* By how the call ends, for a public and for a private function. The lowest is the best. */
  static const int ranks[][2] = {
    [SB_END_RETURNED] = { 0, 2 }, [SB_END_RAISED] = { 1, 3 },     [SB_END_TRIPPED] = { 4, 5 },
    [SB_END_MISTYPED] = { 6, 7 }, [SB_END_MISBEHAVED] = { 8, 8 },
  };
  const SbObservation *seen = candidate->seen;
  gboolean usable = candidate->rejection == NULL;
  int rank = candidate->origin == SB_CANDIDATE_UNSTOPPED
                 ? ranks[SB_END_MISBEHAVED][0]
                 : ranks[seen->end][is_private (self->module, candidate->function)];
  int bug = sb_selection_find_bug (self, candidate, seen);
  int bug_goal = (int) count_site_goals (self) + bug;

  for (guint i = 0; usable && i < seen->goals->len; i++)
    if (self->wanted[g_array_index (seen->goals, int, i)])
      g_array_append_val (goals, g_array_index (seen->goals, int, i));
  if (bug >= 0)
    g_array_append_val (goals, bug_goal);

  return (SbCoverSet){
    .goals = goals,
    .rank = SB_N_CANDIDATE_ORIGINS * rank + candidate->origin,
    .cost = COST_OF_A_TEST + (int) strlen (candidate->input.source),
    .required = usable && seen->goals->len > 0 && candidate->origin == SB_CANDIDATE_FOUND
                && (candidate->input.by_user || self->keeps_all),
    .is_makeshift = is_accident (seen) || candidate->origin != SB_CANDIDATE_FOUND,
  };
}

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
  const SbChoice *x = a, *y = b;

  return x->function != y->function ? x->function - y->function : x->goal - y->goal;
}

GArray *
sb_selection_choose (const SbSelection *self, const GPtrArray *candidates)
{
  g_return_val_if_fail (self != NULL && candidates != NULL, NULL);

  guint count = candidates->len;
  g_autofree SbCoverSet *sets = g_new (SbCoverSet, count);
  g_autoptr (GPtrArray) goals = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  GArray *choices = g_array_new (FALSE, FALSE, sizeof (SbChoice));

  for (guint i = 0; i < count; i++)
    {
      g_ptr_array_add (goals, g_array_new (FALSE, FALSE, sizeof (int)));
      sets[i] = make_set (self, candidates->pdata[i], goals->pdata[i]);
    }
  sb_set_cover_choose (sets, count, count_site_goals (self) + self->bugs->len);

  for (guint i = 0; i < count; i++)
    {
      g_autoptr (GArray) own = sets[i].own;
      SbCandidate *candidate = candidates->pdata[i];
      SbChoice choice = { candidate, candidate->function };

      if (!sets[i].chosen)
        continue;
      /* A statement before the last may be the one that raises. */
      if (candidate->seen->entry_line > 0 && (candidate->seen->ended_early || choice.function < 0))
        choice.function = sb_module_function_at (self->module, candidate->seen->entry_line);
      choice.goal = find_telling_goal (self->module, own, choice.function);
      g_array_append_val (choices, choice);
    }
  g_array_sort (choices, compare_choices);
  return choices;
}

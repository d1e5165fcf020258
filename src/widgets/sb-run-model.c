#include "widgets/sb-run-model.h"

#define CHANGE_INTERVAL_MS 150

struct _SbRunModel
{
  GObject parent_instance;
  SbRun *run;
  GPtrArray *modules; /* SbStanding */
  SbPlace place;
  int target;
  SbExplanation *explanation;
  guint change_source;
};

enum
{
  RESET,
  CLEARED,
  CHANGED,
  TICKED,
  SELECTED,
  TRIED,
  RESULT,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE (SbRunModel, sb_run_model, G_TYPE_OBJECT)

static void
judge_target (SbRunModel *self, int module, int target)
{
  SbStanding *standing = self->modules->pdata[module];
  const SbResult *best = sb_run_get_best_result (self->run, module, target);
  SbVerdict verdict = SB_VERDICT_OPEN;

  if (sb_module_target (standing->module, target)->left_out != NULL)
    verdict = SB_VERDICT_LEFT_OUT;
  else if (best != NULL && self->run->settings->minimize == NULL)
    verdict = sb_verdict_from_status (best->status);
  else if (sb_module_target_function (standing->module, target)->unsupported != NULL)
    verdict = SB_VERDICT_UNSUPPORTED;
  sb_standing_set_verdict (standing, target, verdict);
}

static void
judge_all (SbRunModel *self)
{
  for (guint module = 0; module < self->modules->len; module++)
    for (guint target = 0; target < sb_run_module (self->run, module)->targets->len; target++)
      judge_target (self, module, target);
}

/* The first module that has something to search, so that the source is never empty needlessly. */
static SbPlace
find_first_place (SbRunModel *self)
{
  for (guint i = 0; i < self->modules->len; i++)
    if (sb_run_module (self->run, i)->targets->len > 0)
      return (SbPlace){ i, -1, -1 };
  return (SbPlace){ self->modules->len > 0 ? 0 : -1, -1, -1 };
}

static SbPlace
find_same_place (SbRunModel *self, const SbRun *old_run, SbPlace old)
{
  const SbModule *before = sb_run_module (old_run, old.module);

  for (guint i = 0; i < self->modules->len; i++)
    {
      const SbModule *module = sb_run_module (self->run, i);

      if (g_strcmp0 (module->path, before->path) != 0)
        continue;
      for (guint f = 0; old.function >= 0 && f < module->functions->len; f++)
        if (g_str_equal (((SbFunction *) module->functions->pdata[f])->name,
                         ((SbFunction *) before->functions->pdata[old.function])->name))
          return (SbPlace){ i, f, -1 };
      return (SbPlace){ i, -1, -1 };
    }
  return find_first_place (self);
}

void
sb_run_model_set_run (SbRunModel *self, SbRun *run, gboolean reloaded)
{
  g_autoptr (GPtrArray) old_modules = g_steal_pointer (&self->modules);
  const SbRun *old_run = self->run;

  self->run = run;
  self->modules = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_standing_free);
  for (guint i = 0; run != NULL && i < run->modules->len; i++)
    g_ptr_array_add (self->modules, sb_standing_new (sb_run_module (run, i)));
  judge_all (self);

  if (reloaded)
    sb_standing_carry_ticks (old_modules, self->modules);
  self->place = reloaded && self->place.module >= 0 ? find_same_place (self, old_run, self->place)
                                                    : find_first_place (self);
  self->target = -1;
  g_clear_pointer (&self->explanation, sb_explanation_free);

  g_signal_emit (self, signals[RESET], 0);
  g_signal_emit (self, signals[CLEARED], 0);
  g_signal_emit (self, signals[SELECTED], 0);
  sb_run_model_flush (self);
}

SbRun *
sb_run_model_get_run (SbRunModel *self)
{
  return self->run;
}

void
sb_run_model_note_cleared (SbRunModel *self)
{
  judge_all (self);
  g_signal_emit (self, signals[CLEARED], 0);
  sb_run_model_take_explanation (self, NULL);
  sb_run_model_note_change (self);
}

void
sb_run_model_note_result (SbRunModel *self, guint position)
{
  const SbResult *result = self->run->results->pdata[position];

  judge_target (self, result->module, result->target);
  g_signal_emit (self, signals[RESULT], 0, position);
  sb_run_model_note_change (self);
}

static gboolean
on_change_due (gpointer data)
{
  SbRunModel *self = data;

  self->change_source = 0;
  g_signal_emit (self, signals[CHANGED], 0);
  return G_SOURCE_REMOVE;
}

void
sb_run_model_note_change (SbRunModel *self)
{
  if (self->change_source == 0)
    self->change_source = g_timeout_add (CHANGE_INTERVAL_MS, on_change_due, self);
}

void
sb_run_model_flush (SbRunModel *self)
{
  g_clear_handle_id (&self->change_source, g_source_remove);
  g_signal_emit (self, signals[CHANGED], 0);
}

SbVerdict
sb_run_model_get_verdict (SbRunModel *self, int module, int target)
{
  return ((SbStanding *) self->modules->pdata[module])->verdicts[target];
}

static SbCounts
count_all (SbRunModel *self)
{
  SbCounts sum = { 0 };

  for (guint i = 0; i < self->modules->len; i++)
    {
      const SbCounts *counts = &((SbStanding *) self->modules->pdata[i])->counts;

      sum.targets += counts->targets;
      sum.covered += counts->covered;
      sum.missed += counts->missed;
      sum.branches += counts->branches;
      sum.ticked += counts->ticked;
    }
  return sum;
}

SbCounts
sb_run_model_count (SbRunModel *self, SbPlace place)
{
  SbStanding *standing;

  if (place.module < 0)
    return count_all (self);

  standing = self->modules->pdata[place.module];
  if (place.function < 0)
    return standing->counts;
  if (place.branch < 0)
    return standing->functions[place.function].counts;

  return sb_standing_count_branch (standing, place.branch);
}

int
sb_run_model_get_target (SbRunModel *self, int module, int branch, int slot)
{
  return ((SbStanding *) self->modules->pdata[module])->branches[branch].targets[slot];
}

const GArray *
sb_run_model_get_branches (SbRunModel *self, int module, int function)
{
  return ((SbStanding *) self->modules->pdata[module])->functions[function].branches;
}

void
sb_run_model_tick (SbRunModel *self, SbPlace place, gboolean ticked)
{
  for (int module = 0; module < (int) self->modules->len; module++)
    {
      SbStanding *standing = self->modules->pdata[module];

      if (place.module >= 0 && place.module != module)
        continue;
      for (int i = 0; i < standing->counts.branches; i++)
        {
          const SbBranch *branch = standing->module->branches->pdata[i];

          if ((place.function < 0 || place.function == branch->function)
              && (place.branch < 0 || place.branch == i))
            sb_standing_set_ticked (standing, i, ticked != FALSE);
        }
    }
  g_signal_emit (self, signals[TICKED], 0);
}

GArray *
sb_run_model_list_targets (SbRunModel *self, gboolean missed_only)
{
  GArray *targets = g_array_new (FALSE, FALSE, sizeof (SbTargetRef));

  for (SbTargetRef ref = { 0 }; ref.module < (int) self->modules->len; ref.module++)
    {
      SbStanding *standing = self->modules->pdata[ref.module];

      for (ref.target = 0; ref.target < (int) standing->module->targets->len; ref.target++)
        {
          SbVerdict verdict = standing->verdicts[ref.target];

          if (standing->branches[sb_module_target (standing->module, ref.target)->branch].ticked
              && (missed_only ? sb_verdict_is_missed (verdict) : verdict != SB_VERDICT_LEFT_OUT))
            g_array_append_val (targets, ref);
        }
    }
  return targets;
}

static void
set_selection (SbRunModel *self, SbPlace place, int target)
{
  if (memcmp (&place, &self->place, sizeof place) == 0 && target == self->target)
    return;

  self->place = place;
  self->target = target;
  g_clear_pointer (&self->explanation, sb_explanation_free);
  g_signal_emit (self, signals[SELECTED], 0);
}

void
sb_run_model_select_place (SbRunModel *self, SbPlace place)
{
  int chosen = -1;
  int best_rank = -1;

  for (int slot = 0; place.branch >= 0 && slot < SB_SLOTS; slot++)
    {
      int target = sb_run_model_get_target (self, place.module, place.branch, slot);
      SbVerdict verdict;
      int rank;

      if (target < 0)
        continue;
      verdict = sb_run_model_get_verdict (self, place.module, target);
      rank = sb_verdict_is_missed (verdict) ? 2 : verdict != SB_VERDICT_LEFT_OUT;
      if (rank > best_rank)
        {
          best_rank = rank;
          chosen = target;
        }
    }
  set_selection (self, place, chosen);
}

void
sb_run_model_select_target (SbRunModel *self, int module, int target)
{
  const SbModule *owner = sb_run_module (self->run, module);
  SbPlace place = { module, sb_module_target_branch (owner, target)->function,
                    sb_module_target (owner, target)->branch };

  set_selection (self, place, target);
}

SbPlace
sb_run_model_get_place (SbRunModel *self)
{
  return self->place;
}

SbTargetRef
sb_run_model_get_selection (SbRunModel *self)
{
  return (SbTargetRef){ self->place.module, self->target };
}

void
sb_run_model_take_explanation (SbRunModel *self, SbExplanation *explanation)
{
  g_clear_pointer (&self->explanation, sb_explanation_free);
  self->explanation = explanation;
  g_signal_emit (self, signals[TRIED], 0);
}

const SbExplanation *
sb_run_model_get_explanation (SbRunModel *self)
{
  return self->explanation;
}

static void
sb_run_model_finalize (GObject *object)
{
  SbRunModel *self = SB_RUN_MODEL (object);

  g_clear_handle_id (&self->change_source, g_source_remove);
  g_clear_pointer (&self->explanation, sb_explanation_free);
  g_ptr_array_unref (self->modules);
  G_OBJECT_CLASS (sb_run_model_parent_class)->finalize (object);
}

static void
sb_run_model_class_init (SbRunModelClass *klass)
{
  static const char *const names[] = { "reset",    "cleared", "changed", "ticked",
                                       "selected", "tried",   "result" };

  G_OBJECT_CLASS (klass)->finalize = sb_run_model_finalize;
  for (int i = 0; i < N_SIGNALS; i++)
    signals[i] = g_signal_new (names[i], SB_TYPE_RUN_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, i == RESULT ? 1 : 0, G_TYPE_UINT);
}

static void
sb_run_model_init (SbRunModel *self)
{
  self->modules = g_ptr_array_new ();
  self->place = SB_EVERYWHERE;
  self->target = -1;
}

SbRunModel *
sb_run_model_new (void)
{
  return g_object_new (SB_TYPE_RUN_MODEL, NULL);
}

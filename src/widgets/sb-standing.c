#include "widgets/sb-standing.h"

static void
count_verdict (SbCounts *counts, SbVerdict verdict, int sign)
{
  counts->targets += sign * (verdict != SB_VERDICT_LEFT_OUT);
  counts->covered += sign * (verdict == SB_VERDICT_COVERED);
  counts->missed += sign * sb_verdict_is_missed (verdict);
}

void
sb_standing_set_verdict (SbStanding *self, int target, SbVerdict verdict)
{
  int function = sb_module_target_branch (self->module, target)->function;

  count_verdict (&self->counts, self->verdicts[target], -1);
  count_verdict (&self->functions[function].counts, self->verdicts[target], -1);
  self->verdicts[target] = verdict;
  count_verdict (&self->counts, verdict, 1);
  count_verdict (&self->functions[function].counts, verdict, 1);
}

void
sb_standing_set_ticked (SbStanding *self, int index, gboolean ticked)
{
  const SbBranch *branch = self->module->branches->pdata[index];
  int change = ticked - self->branches[index].ticked;

  self->branches[index].ticked = ticked;
  self->counts.ticked += change;
  self->functions[branch->function].counts.ticked += change;
}

SbStanding *
sb_standing_new (const SbModule *module)
{
  SbStanding *self = g_new0 (SbStanding, 1);

  self->module = module;
  self->verdicts = g_new (SbVerdict, module->targets->len);
  self->branches = g_new (SbBranchStanding, module->branches->len);
  self->functions = g_new0 (SbFunctionStanding, module->functions->len);
  self->counts.branches = module->branches->len;

  for (guint i = 0; i < module->functions->len; i++)
    self->functions[i].branches = g_array_new (FALSE, FALSE, sizeof (int));
  for (int i = 0; i < (int) module->branches->len; i++)
    {
      const SbBranch *branch = module->branches->pdata[i];

      self->branches[i] = (SbBranchStanding){ .targets = { -1, -1, -1 } };
      g_array_append_val (self->functions[branch->function].branches, i);
      self->functions[branch->function].counts.branches++;
      sb_standing_set_ticked (self, i, TRUE);
    }
  for (int i = 0; i < (int) module->targets->len; i++)
    {
      const SbTarget *target = sb_module_target (module, i);

      self->branches[target->branch].targets[sb_outcome_slot (target->outcome)] = i;
      self->verdicts[i] = SB_VERDICT_LEFT_OUT;
    }
  return self;
}

void
sb_standing_free (SbStanding *self)
{
  for (guint i = 0; i < self->module->functions->len; i++)
    g_array_unref (self->functions[i].branches);
  g_free (self->functions);
  g_free (self->branches);
  g_free (self->verdicts);
  g_free (self);
}

SbCounts
sb_standing_count_branch (const SbStanding *self, int index)
{
  const SbBranchStanding *branch = &self->branches[index];
  SbCounts counts = { .branches = 1, .ticked = branch->ticked };

  for (int slot = 0; slot < SB_SLOTS; slot++)
    if (branch->targets[slot] >= 0)
      count_verdict (&counts, self->verdicts[branch->targets[slot]], 1);
  return counts;
}

static char *
dup_branch_key (const SbModule *module, int index)
{
  const SbBranch *branch = module->branches->pdata[index];
  const SbFunction *function = module->functions->pdata[branch->function];

  return g_strdup_printf ("%s:%s:%d", module->name, function->name, branch->number);
}

void
sb_standing_carry_ticks (const GPtrArray *from, GPtrArray *to)
{
  g_autoptr (GHashTable) unticked = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < from->len; i++)
    {
      SbStanding *each = from->pdata[i];

      for (int branch = 0; branch < each->counts.branches; branch++)
        if (!each->branches[branch].ticked)
          g_hash_table_add (unticked, dup_branch_key (each->module, branch));
    }

  for (guint i = 0; i < to->len && g_hash_table_size (unticked) > 0; i++)
    {
      SbStanding *each = to->pdata[i];

      for (int branch = 0; branch < each->counts.branches; branch++)
        {
          g_autofree char *key = dup_branch_key (each->module, branch);

          sb_standing_set_ticked (each, branch, !g_hash_table_contains (unticked, key));
        }
    }
}

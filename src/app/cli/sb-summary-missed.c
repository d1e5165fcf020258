#include "app/cli/sb-summary-missed.h"

#include <glib/gi18n.h>

#include "app/cli/sb-cli.h"
#include "app/cli/sb-opening.h"
#include "app/cli/sb-summary.h"
#include "app/cli/sb-text-table.h"

#define MAX_CAUSES 15
#define MAX_TARGETS_OF_CAUSE 3

/* The targets of one module that were missed for one reason. */
typedef struct
{
  char *sentence;
  GPtrArray *rows; /* SbResult, in source order */
} Cause;

static void
cause_free (gpointer data)
{
  Cause *self = data;

  g_free (self->sentence);
  g_ptr_array_unref (self->rows);
  g_free (self);
}

static int
compare_causes (gconstpointer a, gconstpointer b)
{
  return (int) (*(Cause *const *) b)->rows->len - (int) (*(Cause *const *) a)->rows->len;
}

static void
add_causes (GPtrArray *causes, const SbRun *run, int module)
{
  g_autoptr (GHashTable) known = g_hash_table_new (g_str_hash, g_str_equal);

  for (int target = 0; target < (int) sb_run_module (run, module)->targets->len; target++)
    {
      SbResult *best = sb_run_get_best_result (run, module, target);
      g_autofree char *sentence = NULL;
      Cause *cause;

      if (best == NULL || best->status == SB_STATUS_COVERED
          || best->status == SB_STATUS_UNSUPPORTED)
        continue;
      sentence = sb_reason_translate (best->reason ?: &(SbReason){ "no-time" });
      cause = g_hash_table_lookup (known, sentence);
      if (cause == NULL)
        {
          cause = g_new (Cause, 1);
          *cause = (Cause){ g_steal_pointer (&sentence), g_ptr_array_new () };
          g_hash_table_insert (known, cause->sentence, cause);
          g_ptr_array_add (causes, cause);
        }
      g_ptr_array_add (cause->rows, best);
    }
}

static void
add_row (SbTextTable *table, const SbModule *module, const SbResult *row)
{
  const SbBranch *branch = sb_module_target_branch (module, row->target);
  g_autofree char *condition = sb_summary_dup_brief (branch->condition);

  sb_text_table_add (table, "%s:%d", sb_opening_get_short_path (module->path), branch->line);
  sb_text_table_add (table, "%s", sb_module_target_function (module, row->target)->name);
  sb_text_table_add (table, "%s",
                     sb_outcome_names[sb_module_target (module, row->target)->outcome]);
  if (row->status == SB_STATUS_FINDING_ONLY)
    sb_text_table_add (table, _ ("%s  (reached only by a finding)"), condition);
  else if (row->status == SB_STATUS_STOPPED)
    sb_text_table_add (table, _ ("%s  (stopped)"), condition);
  else
    sb_text_table_add (table, "%s", condition);
}

static void
print_cause (const SbRun *run, const Cause *cause)
{
  g_autoptr (SbTextTable) table = sb_text_table_new ("llll");
  g_autofree char *brief = sb_summary_dup_brief (cause->sentence);
  g_autofree char *sentence = sb_cli_dup_safe_line (brief);
  int count = (int) cause->rows->len;
  /* One more target takes no more room than the line that would count it. */
  int n_more = count > MAX_TARGETS_OF_CAUSE + 1 ? count - MAX_TARGETS_OF_CAUSE : 0;

  for (int i = 0; i < count - n_more; i++)
    {
      const SbResult *row = cause->rows->pdata[i];

      add_row (table, sb_run_module (run, row->module), row);
    }
  sb_cli_print (stdout, "  %s\n", sentence);
  sb_text_table_print (table, 4);
  if (n_more == 0)
    return;
  sb_cli_print (stdout, "  ");
  sb_cli_print (stdout, ngettext ("  and %d more\n", "  and %d more\n", n_more), n_more);
}

void
sb_summary_print_missed (const SbRun *run)
{
  g_autoptr (GPtrArray) causes = g_ptr_array_new_with_free_func (cause_free);
  guint n_more = 0;

  for (int i = 0; i < (int) run->modules->len; i++)
    add_causes (causes, run, i);
  if (causes->len == 0)
    return;

  /* The sort is stable, so causes of one size stay in source order. */
  g_ptr_array_sort (causes, compare_causes);
  sb_cli_print (stdout, "\n%s\n", _ ("Not covered:"));
  for (guint i = 0; i < causes->len; i++)
    if (i < MAX_CAUSES)
      print_cause (run, causes->pdata[i]);
    else
      n_more += ((const Cause *) causes->pdata[i])->rows->len;
  if (n_more > 0)
    sb_cli_print (stdout,
                  ngettext ("  and %u more, in the CSV\n", "  and %u more, in the CSV\n", n_more),
                  n_more);
}

#include "run/sb-miss-reason.h"

static gboolean
has_code (const SbResult *row, const char *code)
{
  return row->reason != NULL && g_str_equal (row->reason->code, code);
}

/* Blames the first misbehavior in the target's function, up to line @last. */
static gboolean
blame_finding (SbResult *row, const SbRun *run, int last)
{
  const SbModule *module = sb_run_module (run, row->module);
  int function = sb_module_target_branch (module, row->target)->function;
  const SbFinding *first = NULL;

  for (guint i = 0; i < run->findings->len; i++)
    {
      const SbFinding *finding = run->findings->pdata[i];

      if (finding->module == row->module && finding->function == function
          && finding->kind != SB_FINDING_EXCEPTION && finding->line <= last
          && (first == NULL || finding->line < first->line))
        first = finding;
    }
  if (first != NULL)
    sb_result_set_reason (
        row, &(SbReason){ first->kind == SB_FINDING_FORBIDDEN ? "refused" : "misbehaves",
                          first->line ?: sb_module_target_function (module, row->target)->line,
                          .cause = first->reason });
  return first != NULL;
}

void
sb_miss_reason_settle (SbResult *row, const SbRun *run)
{
  g_return_if_fail (row != NULL);
  g_return_if_fail (run != NULL);

  const SbModule *module = sb_run_module (run, row->module);
  int line = sb_module_target_branch (module, row->target)->end_line;

  if (row->status == SB_STATUS_COVERED || run->settings->minimize != NULL)
    sb_result_set_reason (row, NULL);
  else if (row->status == SB_STATUS_UNSUPPORTED)
    sb_result_set_reason (row, sb_module_target_function (module, row->target)->unsupported);
  else if (row->status == SB_STATUS_SEARCHING || has_code (row, "refused")
           || has_code (row, "misbehaves"))
    return;
  else if (row->status == SB_STATUS_FINDING_ONLY)
    {
      if (!blame_finding (row, run, G_MAXINT))
        sb_result_set_reason (row, &(SbReason){ "lost" });
    }
  else if (row->reason == NULL || has_code (row, "lost") || has_code (row, "uncalled")
           || has_code (row, "left"))
    {
      if (!blame_finding (row, run, line) && row->reason == NULL)
        sb_result_set_reason (
            row,
            &(SbReason){ row->nfe > 0 && row->status != SB_STATUS_STOPPED ? "lost" : "no-time" });
    }
}

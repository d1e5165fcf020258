/* The reader of run.json. A run that it accepts must be safe to look through. */
#include <stdint.h>

#include "model/sb-json.h"
#include "model/sb-run.h"

int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

static void
look_through (const SbRun *run)
{
  g_autoptr (GPtrArray) rows = sb_run_list_results (run, -1);
  g_autoptr (GPtrArray) algorithms = sb_run_list_algorithms (run);
  SbTally tally = sb_run_tally (run, -1, NULL);

  g_assert (algorithms->len <= rows->len);
  g_assert (tally.covered <= tally.targets);
  sb_settings_validate (run->settings, NULL);
  for (guint i = 0; i < rows->len; i++)
    {
      const SbResult *row = rows->pdata[i];

      g_free (sb_module_dup_target_id (sb_run_module (run, row->module), row->target));
      g_assert (sb_run_get_best_result (run, row->module, row->target) != NULL);
    }
  for (guint i = 0; i < run->findings->len; i++)
    {
      const SbFinding *finding = run->findings->pdata[i];

      sb_module_function_at (sb_run_module (run, finding->module), finding->line);
    }
  sb_run_free (sb_run_copy (run));
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (JsonNode) node = sb_json_parse ((const char *) data, size, &error);
  g_autoptr (SbRun) run = node != NULL ? sb_run_from_json (node, &error) : NULL;

  g_assert ((run == NULL) == (error != NULL));
  if (run != NULL)
    look_through (run);
  return 0;
}

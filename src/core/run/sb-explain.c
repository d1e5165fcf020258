#include "run/sb-explain.h"

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-error.h"

static void
take_reply (gpointer reply, gpointer user_data)
{
  SbExplanation **explanation = user_data;

  g_clear_pointer (explanation, sb_explanation_free);
  *explanation = reply;
}

static void
keep_below (GArray *numbers, guint limit)
{
  for (guint i = numbers->len; i-- > 0;)
    if (g_array_index (numbers, guint, i) >= limit)
      g_array_remove_index (numbers, i);
}

/* The code under test could have written the reply. */
static void
screen (SbExplanation *explanation, const SbModule *module, const char *call)
{
  keep_below (explanation->goals, SB_SLOTS * sb_module_n_sites (module));
  keep_below (explanation->lines, strlen (module->source) + 1);
  if ((guint) explanation->stopper >= module->branches->len)
    explanation->stopper = -1;
  if (explanation->finding == NULL)
    return;

  explanation->covered = FALSE;
  explanation->finding->function = sb_module_function_at (module, explanation->finding->line);
  sb_set_text (&explanation->finding->call, call);
  g_free (explanation->outcome);
  explanation->outcome = sb_reason_dup_text (explanation->finding->reason);
}

SbExplanation *
sb_explain_run (SbPool *pool,
                const SbModule *module,
                const SbSettings *settings,
                int target,
                const char *call,
                GCancellable *cancellable,
                GError **error)
{
  g_autoptr (SbExplanation) explanation = NULL;
  g_auto (SbRequestEnd) end = { 0 };
  SbExplainRequest record = { target, (char *) call };
  SbRequest request = { &sb_explain_kind, &record,      module,     settings,
                        SB_PROBES_ALL,    SB_HASH_SEED, take_reply, &explanation };

  if (!sb_pool_run (pool, &request, &end, cancellable, error)
      || g_cancellable_set_error_if_cancelled (cancellable, error))
    return NULL;

  if (explanation == NULL && end.finding == NULL)
    {
      g_set_error_literal (error, SB_ERROR, SB_ERROR_WORKER, _ ("The worker gave no answer"));
      return NULL;
    }
  if (explanation == NULL)
    {
      explanation = sb_explanation_new ();
      explanation->finding = g_steal_pointer (&end.finding);
      explanation->fitness = NAN;
      explanation->stopper = -1;
    }
  screen (explanation, module, call);
  return g_steal_pointer (&explanation);
}

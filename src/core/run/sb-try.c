#include "run/sb-try.h"

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-error.h"

SB_DEFINE_RECORD (SbTry, sb_try, SB_FIELD (SbTry, target, INT), SB_FIELD (SbTry, call, TEXT))

const SbRequestKind sb_try_kind = { "try", &sb_try_schema, &sb_trial_schema };

static void
take_reply (gpointer reply, gpointer user_data)
{
  SbTrial **trial = user_data;

  g_clear_pointer (trial, sb_trial_free);
  *trial = reply;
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
screen (SbTrial *trial, const SbModule *module, const char *call)
{
  keep_below (trial->goals, SB_SLOTS * sb_module_n_sites (module));
  keep_below (trial->lines, strlen (module->source) + 1);
  if ((guint) trial->stopper >= module->branches->len)
    trial->stopper = -1;
  if (trial->finding == NULL)
    return;

  trial->covered = FALSE;
  trial->finding->function = sb_module_function_at (module, trial->finding->line);
  sb_set_text (&trial->finding->call, call);
  sb_set_text (&trial->outcome, trial->finding->message);
}

SbTrial *
sb_trial_run (SbPool *pool,
              const SbModule *module,
              const SbSettings *settings,
              int target,
              const char *call,
              GCancellable *cancellable,
              GError **error)
{
  g_autoptr (SbTrial) trial = NULL;
  g_auto (SbRequestEnd) end = { 0 };
  SbTry record = { target, (char *) call };
  SbRequest request = { &sb_try_kind,  &record,      module,     settings,
                        SB_PROBES_ALL, SB_HASH_SEED, take_reply, &trial };

  if (!sb_pool_run (pool, &request, &end, cancellable, error)
      || g_cancellable_set_error_if_cancelled (cancellable, error))
    return NULL;

  if (trial == NULL && end.finding == NULL)
    {
      g_set_error_literal (error, SB_ERROR, SB_ERROR_WORKER, _ ("The worker gave no answer"));
      return NULL;
    }
  if (trial == NULL)
    {
      trial = sb_trial_new ();
      trial->finding = g_steal_pointer (&end.finding);
      trial->fitness = NAN;
      trial->stopper = -1;
    }
  screen (trial, module, call);
  return g_steal_pointer (&trial);
}

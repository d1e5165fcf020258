#include "experiment/sb-dependencies.h"

#include <glib/gi18n.h>

#include "model/sb-error.h"

static void
take_reply (gpointer reply, gpointer user_data)
{
  SbDependencies **found = user_data;

  g_clear_pointer (found, sb_dependencies_free);
  *found = reply;
}

SbDependencies *
sb_dependencies_find (SbPool *pool,
                      const SbModule *module,
                      const SbSettings *settings,
                      GCancellable *cancellable,
                      GError **error)
{
  g_autoptr (SbDependencies) found = NULL;
  g_auto (SbRequestEnd) end = { 0 };
  SbRequest request = {
    .kind = &sb_dependencies_kind,
    .module = module,
    .settings = settings,
    .probes = SB_PROBES_BRANCHES,
    .random_seed = 1,
    .reply = take_reply,
    .user_data = &found,
  };

  g_return_val_if_fail (module->catalog != NULL, NULL);

  if (!sb_pool_run (pool, &request, &end, cancellable, error)
      || g_cancellable_set_error_if_cancelled (cancellable, error))
    return NULL;
  if (found == NULL)
    g_set_error (error, SB_ERROR, SB_ERROR_WORKER,
                 _ ("The worker ended while it listed the imports of %s"), module->name);
  return g_steal_pointer (&found);
}

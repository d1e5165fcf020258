/* One request on one worker, from the supervisor's side. It trusts nothing that the child sends. */
#pragma once

#include <gio/gio.h>

#include "pool/sb-worker.h"

/* As sb_pool_run(). Afterwards the worker is idle or broken. */
gboolean sb_exchange_run (SbWorker *worker,
                          const SbRequest *request,
                          SbRequestEnd *end,
                          GCancellable *cancellable,
                          GError **error);

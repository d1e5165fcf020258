/* The main loop of shiftbench-worker: the warm interpreter's side of run/sb-protocol.h. */
#pragma once

#include "python/sb-service.h"

typedef struct
{
  const SbRequestKind *kind;
  SbServeFunc serve;
} SbHandler;

/* Serves the supervisor until it hangs up, and then removes the folder @scratch. @handlers ends
 * with one without a kind. */
gboolean
sb_server_run (const SbHandler *handlers, guint hash_seed, const char *scratch, GError **error);

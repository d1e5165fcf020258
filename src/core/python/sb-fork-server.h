/* The main loop of shiftbench-worker: the warm interpreter's side of protocol/sb-protocol.h. */
#pragma once

#include "python/sb-service.h"

typedef struct
{
  const SbRequestKind *kind;
  SbServeFunc serve;
  /* Optional: the set-up that all requests of this kind share. It gets no request record. Only a
   * kind that has it can use a snapshot, which runs @prepare once; each copy then runs @serve. */
  SbServeFunc prepare;
  /* Runs in the sandbox while there is no module object yet. Not for a kind that has @prepare. */
  SbServeFunc before_import;
  /* The request needs only our own Python helpers. It is served in the sandbox like any other, but
   * the module is not imported, so `module_object` is NULL. */
  gboolean skips_import;
  const char *helpers[2]; /* loaded in the warm interpreter, so that no child has to; or NULL */
  void (*after_failed_import) (SbService *service); /* optional; it may reply */
} SbHandler;

/* Serves the supervisor until it hangs up, and then removes the folder @scratch. @handlers ends
 * with one without a kind. */
gboolean sb_fork_server_run (const SbHandler *handlers,
                             guint hash_seed,
                             const char *scratch,
                             GError **error);

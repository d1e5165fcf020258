/* Asks a worker which other source files a module depends on. */
#pragma once

#include "pool/sb-pool.h"
#include "protocol/sb-dependencies-request.h"

/* Imports @module, which has been described, and blocks until that is done. */
SbDependencies *sb_dependencies_find (SbPool *pool,
                                      const SbModule *module,
                                      const SbSettings *settings,
                                      GCancellable *cancellable,
                                      GError **error);

/* Facts from the syntax trees of files that are not known as modules yet. Nothing is imported. */
#pragma once

#include "pool/sb-pool.h"
#include "protocol/sb-scan-request.h"

/* An SbFileFacts for each of the absolute @paths. It blocks, and fails only if it is cancelled, the
 * settings are wrong, or there is no worker. */
GPtrArray *sb_scan_files (SbPool *pool,
                          const GPtrArray *paths,
                          const SbSettings *settings,
                          GCancellable *cancellable,
                          GError **error);

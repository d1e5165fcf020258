/* Has workers describe modules. These functions block, so they belong on a background thread. */
#pragma once

#include "pool/sb-pool.h"

/* Describes the file that @outline names with its name, path and root. A module that does not load
 * comes back with its error, and with its source if that could be read. The call itself fails only
 * if it is cancelled, the settings are wrong, or there is no worker. */
SbModule *sb_loader_describe (SbPool *pool,
                              const SbModule *outline,
                              const SbSettings *settings,
                              GCancellable *cancellable,
                              GError **error);

/* Whether @module has a description that holds under @settings. */
gboolean sb_loader_is_current (const SbModule *module, const SbSettings *settings);

/* Describes @module anew. Fails with SB_ERROR_LOAD if it no longer loads, or if it came from a
 * saved run and its file has changed since. */
SbModule *sb_loader_refresh (SbPool *pool,
                             const SbModule *module,
                             const SbSettings *settings,
                             GCancellable *cancellable,
                             GError **error);

/* Whether the names in the settings mean anything, so that a misspelled one is not ignored. */
#pragma once

#include "model/sb-module.h"
#include "model/sb-settings.h"

/* Checks that each function, and each parameter with a type or a range, that @settings name is in
 * one of the described @modules. It passes if a module failed to load, since the name may be there.
 * Errors are SB_ERROR_USAGE. */
gboolean sb_names_check (const GPtrArray *modules, const SbSettings *settings, GError **error);

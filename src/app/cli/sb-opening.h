/* The first step of `branches` and `run`: from paths to loaded modules. */
#pragma once

#include "run/sb-runner.h"

/* Loads @paths, checks that what @settings name exists, and complains of each module
 * that failed and of a weak sandbox. */
SbRun *sb_opening_load (SbRunner *runner,
                        const char *const *paths,
                        const SbSettings *settings,
                        GCancellable *cancellable,
                        GError **error);

guint sb_opening_count_failures (const SbRun *run);

/* @path from the working folder, if it lies below it. Borrowed from @path. */
const char *sb_opening_get_short_path (const char *path);

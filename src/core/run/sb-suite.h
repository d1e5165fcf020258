/* From the inputs that searches found to a pytest file. */
#pragma once

#include "model/sb-run.h"
#include "run/sb-pool.h"

/* Chooses among @cases (SbCase) and the inputs of those @findings (SbFinding) that are exceptions,
 * replays the chosen, and writes tests that assert what was stable. The same cases, in any order,
 * give the same text. Blocks until it is done. */
SbSuite *sb_suite_build (SbPool *pool,
                         const SbModule *module,
                         int module_index,
                         const SbSettings *settings,
                         const GPtrArray *cases,
                         const GPtrArray *findings,
                         GCancellable *cancellable,
                         GError **error);

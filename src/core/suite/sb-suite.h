/* From the inputs that searches found to a pytest file. */
#pragma once

#include "model/sb-run.h"
#include "pool/sb-pool.h"
#include "project/sb-skip-covered.h"

/* Chooses among @cases (SbCase) and the inputs of those @findings (SbFinding) that are exceptions,
 * replays the chosen, and writes tests that assert what was stable. The same cases, in any order,
 * give the same text. What @existing, which may be NULL, covers needs no test. Blocks until it is
 * done. The suite lists as dropped every target that it lacks, whether a search reached it or not.
 */
SbSuite *sb_suite_build (SbPool *pool,
                         const SbModule *module,
                         int module_index,
                         const SbSettings *settings,
                         const GPtrArray *cases,
                         const GPtrArray *findings,
                         const SbSkipCovered *existing,
                         GCancellable *cancellable,
                         GError **error);

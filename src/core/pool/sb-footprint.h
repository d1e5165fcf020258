/* Measures what a child takes of the machine, where the kernel has no limit that could hold it:
 * those on processes count all of a user's and spare root, and none sums up a folder. */
#pragma once

#include "pool/sb-worker.h"

/* The limit that @child, with all that it has started, is beyond; or SB_CUT_NONE. */
SbCut sb_footprint_check (const SbWorker *worker, GPid child, const SbSettings *settings);

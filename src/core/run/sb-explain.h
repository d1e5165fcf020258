/* Runs one input that the user typed, and explains how it fared. */
#pragma once

#include "pool/sb-pool.h"
#include "protocol/sb-explain-request.h"

/* Blocks until it is done. A @call that is not Python is an SB_ERROR_USAGE; one that hangs or kills
 * its process gives an explanation with a finding. */
SbExplanation *sb_explain_run (SbPool *pool,
                               const SbModule *module,
                               const SbSettings *settings,
                               int target,
                               const char *call,
                               GCancellable *cancellable,
                               GError **error);

/* Runs one input that the user typed, and explains how it fared. */
#pragma once

#include "model/sb-trial.h"
#include "run/sb-pool.h"

typedef struct
{
  int target;
  char *call;
} SbTry;

SB_DECLARE_RECORD (SbTry, sb_try)

/* The reply is an SbTrial. */
extern const SbRequestKind sb_try_kind;

/* Blocks until it is done. A @call that is not Python is an SB_ERROR_USAGE; one that hangs or kills
 * its process gives a trial with a finding. */
SbTrial *sb_trial_run (SbPool *pool,
                       const SbModule *module,
                       const SbSettings *settings,
                       int target,
                       const char *call,
                       GCancellable *cancellable,
                       GError **error);

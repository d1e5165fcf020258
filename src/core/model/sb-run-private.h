#pragma once

#include "model/sb-run.h"

extern const SbSchema sb_run_schema;

/* Builds the look-up tables of a run that has none yet, and returns it. */
SbRun *sb_run_index (SbRun *self);

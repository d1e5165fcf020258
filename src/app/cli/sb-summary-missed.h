/* The summary's list of missed targets, by cause. */
#pragma once

#include "model/sb-run.h"

void sb_summary_print_missed (const SbRun *run);

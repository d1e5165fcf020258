/* The part of the summary that says where the clock may have decided a result. */
#pragma once

#include "model/sb-run.h"

void sb_summary_print_near_limit (const SbRun *run);

/* The reason of a row, where the supervisor knows more than the jobs did. */
#pragma once

#include "model/sb-run.h"

/* Makes the reason of @row, which is about to enter @run, agree with its status. A job that was
 * lost reports nothing, so the findings of @run speak for it. */
void sb_miss_reason_settle (SbResult *row, const SbRun *run);

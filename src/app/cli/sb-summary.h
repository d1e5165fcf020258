/* What `run` prints when it is done. */
#pragma once

#include "model/sb-run.h"

/* What the exported tests cover, what each algorithm reached, the targets that have no test or were
 * missed, the functions that could not be searched, and the findings. */
void sb_summary_print (const SbRun *run);

/* A count for reading at a glance: 950, 12.3 k, 4.1 M. */
char *sb_summary_dup_count (gint64 count);

/* @text on one line, and cut short if it is long. */
char *sb_summary_dup_brief (const char *text);

/* Packages that a module imports but that are not installed, so that mocks took their place. */
#pragma once

#include "model/sb-run.h"

/* What the user should be told of them, translated: a line and then advice. NULL if there are none.
 */
char *sb_stand_ins_dup_text (const SbRun *run);

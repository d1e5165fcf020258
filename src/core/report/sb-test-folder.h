/* The folder that test files go into, as pytest sees it. */
#pragma once

#include "model/sb-run.h"

/* The names of the test files in @folder that Shiftbench wrote, edited since or not; sorted. */
GPtrArray *sb_test_folder_list_ours (const char *folder);

/* In its default import mode, pytest collects nothing if two test files have one name and neither
 * is in a package. If that is so for one of the test files @names in @folder, which test modules of
 * @run, this makes the folder a package. It does the same for a folder within `tests`, where it may
 * soon be so. A line in @notes tells of that, or of why it cannot be done. */
void sb_test_folder_avoid_clashes (const char *folder,
                                   const GPtrArray *names,
                                   const SbRun *run,
                                   GPtrArray *notes);

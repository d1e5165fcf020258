/* Requests that read the test files of earlier runs. They work on syntax trees, in the sandbox, and
 * run neither the tests nor the user's code. The functions block. */
#pragma once

#include "model/sb-run.h"
#include "pool/sb-pool.h"
#include "protocol/sb-merge-request.h"

/* Merges @suite, of @run, with the tests in @earlier, which is the text of the file at @path. */
SbMerged *sb_merge_run (SbPool *pool,
                        const SbRun *run,
                        const SbSuite *suite,
                        const char *path,
                        const char *earlier,
                        GError **error);

/* Those of @files, test files of ours with absolute paths, whose module no longer exists. */
SbFileList *
sb_merge_list_orphans (SbPool *pool, const SbRun *run, const SbFileList *files, GError **error);

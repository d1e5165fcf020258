/* Requests that read the test files of earlier runs. They work on syntax trees, in the sandbox, and
 * run neither the tests nor the user's code. The functions block. */
#pragma once

#include "model/sb-run.h"
#include "run/sb-pool.h"

typedef struct
{
  char *path;    /* of the test file; absolute */
  char *earlier; /* what it holds, without the seal */
  char *text;    /* the new suite */
  char *module_name;
  char *module_path;
  char *module_root;
  char *module_source;
  GPtrArray *functions; /* the names of all the module's functions, in source order */
  GPtrArray *finished;  /* those that were searched to the end: only their tests are replaced */
  gboolean is_partial;  /* a function that can be searched is not among those */
} SbMerge;

typedef struct
{
  char *text; /* like a suite's; NULL if the file is to stay as it is */
  int n_tests;
  int n_kept;         /* earlier tests among them */
  GPtrArray *changed; /* names of earlier tests */
  GPtrArray *removed;
  char *other_module; /* if the file tests another module, its path; nothing is then merged */
} SbMerged;

typedef struct
{
  GPtrArray *paths;
} SbFileList;

SB_DECLARE_RECORD (SbMerge, sb_merge)
SB_DECLARE_RECORD (SbMerged, sb_merged)
SB_DECLARE_RECORD (SbFileList, sb_file_list)

extern const SbRequestKind sb_merge_kind;   /* an SbMerge in, an SbMerged out */
extern const SbRequestKind sb_orphans_kind; /* an SbFileList in, and another out */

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

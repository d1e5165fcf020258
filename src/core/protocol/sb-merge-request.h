/* Reading the test files of earlier runs. Neither the tests nor the user's code are run. */
#pragma once

#include "protocol/sb-request.h"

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

/* Reading files that are not known as modules yet. Nothing is imported. */
#pragma once

#include "protocol/sb-request.h"

typedef struct
{
  gboolean is_parsed; /* if not, the rest is empty */
  gboolean has_functions;
  gboolean has_tests; /* or imports a test framework */
  gboolean has_relative_imports;
  int relative_level;           /* the most dots of an import at the top level */
  GPtrArray *top_level_imports; /* absolute ones, as `a.b` for `from a import b` */
  GPtrArray *imported_packages; /* the first part of each absolute import, at any depth */
  GPtrArray *installed_folders; /* folders in its path that have the name of an installed module */
} SbFileFacts;

typedef struct
{
  GPtrArray *uris; /* of files: unlike a path, a URI is always text */
} SbScan;

SB_DECLARE_RECORD (SbFileFacts, sb_file_facts)
SB_DECLARE_RECORD (SbScan, sb_scan)

/* An SbScan in, and an SbFileFacts out for each file in turn. */
extern const SbRequestKind sb_scan_kind;

/* Asks a worker which other source files a module depends on. */
#pragma once

#include "run/sb-pool.h"

/* Paths relative to the module's root. Standard and installed packages are left out. */
typedef struct
{
  GPtrArray *files;        /* what its import loads, and what import statements in those name */
  GPtrArray *legacy_files; /* what the first release took for them */
} SbDependencies;

SB_DECLARE_RECORD (SbDependencies, sb_dependencies)

/* The reply is an SbDependencies. */
extern const SbRequestKind sb_dependencies_kind;

/* Imports @module, which has been described, and blocks until that is done. */
SbDependencies *sb_dependencies_find (SbPool *pool,
                                      const SbModule *module,
                                      const SbSettings *settings,
                                      GCancellable *cancellable,
                                      GError **error);

/* Finding the other source files that a module depends on. */
#pragma once

#include "protocol/sb-request.h"

/* Paths relative to the module's root. Standard and installed packages are left out. */
typedef struct
{
  GPtrArray *files;        /* what its import loads, and what import statements in those name */
  GPtrArray *legacy_files; /* what the first release took for them */
} SbDependencies;

SB_DECLARE_RECORD (SbDependencies, sb_dependencies)

/* The reply is an SbDependencies. */
extern const SbRequestKind sb_dependencies_kind;

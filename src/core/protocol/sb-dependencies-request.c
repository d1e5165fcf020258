#include "protocol/sb-dependencies-request.h"

SB_DEFINE_RECORD (SbDependencies,
                  sb_dependencies,
                  SB_FIELD (SbDependencies, files, STRINGS),
                  SB_FIELD (SbDependencies, legacy_files, STRINGS))

const SbRequestKind sb_dependencies_kind = { "dependencies", NULL, &sb_dependencies_schema };

#include "protocol/sb-merge-request.h"

SB_DEFINE_RECORD (SbMerge,
                  sb_merge,
                  SB_FIELD (SbMerge, path, TEXT),
                  SB_FIELD (SbMerge, earlier, TEXT),
                  SB_FIELD (SbMerge, text, TEXT),
                  SB_FIELD (SbMerge, module_name, TEXT),
                  SB_FIELD (SbMerge, module_path, TEXT),
                  SB_FIELD (SbMerge, module_root, TEXT),
                  SB_FIELD (SbMerge, module_source, TEXT),
                  SB_FIELD (SbMerge, functions, STRINGS),
                  SB_FIELD (SbMerge, finished, STRINGS),
                  SB_FIELD (SbMerge, is_partial, BOOLEAN))

SB_DEFINE_RECORD (SbMerged,
                  sb_merged,
                  SB_FIELD (SbMerged, text, STRING),
                  SB_FIELD (SbMerged, n_tests, INT),
                  SB_FIELD (SbMerged, n_kept, INT),
                  SB_FIELD (SbMerged, changed, STRINGS),
                  SB_FIELD (SbMerged, removed, STRINGS),
                  SB_FIELD (SbMerged, other_module, STRING))

SB_DEFINE_RECORD (SbFileList, sb_file_list, SB_FIELD (SbFileList, paths, STRINGS))

const SbRequestKind sb_merge_kind = { "merge", &sb_merge_schema, &sb_merged_schema };
const SbRequestKind sb_orphans_kind = { "orphans", &sb_file_list_schema, &sb_file_list_schema };

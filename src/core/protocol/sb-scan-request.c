#include "protocol/sb-scan-request.h"

SB_DEFINE_RECORD (SbFileFacts,
                  sb_file_facts,
                  SB_FIELD (SbFileFacts, is_parsed, BOOLEAN),
                  SB_FIELD (SbFileFacts, has_functions, BOOLEAN),
                  SB_FIELD (SbFileFacts, has_tests, BOOLEAN),
                  SB_FIELD (SbFileFacts, has_relative_imports, BOOLEAN),
                  SB_FIELD (SbFileFacts, relative_level, INT),
                  SB_FIELD (SbFileFacts, top_level_imports, STRINGS),
                  SB_FIELD (SbFileFacts, imported_packages, STRINGS),
                  SB_FIELD (SbFileFacts, installed_folders, STRINGS))

SB_DEFINE_RECORD (SbScan, sb_scan, SB_FIELD (SbScan, uris, STRINGS))

const SbRequestKind sb_scan_kind = { "scan", &sb_scan_schema, &sb_file_facts_schema };

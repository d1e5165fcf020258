#include "protocol/sb-test-requests.h"

static const char *const variation_names[] = { "none", "surroundings", "sets", "date", NULL };

SB_DEFINE_RECORD (SbReplayCase,
                  sb_replay_case,
                  SB_FIELD (SbReplayCase, source, TEXT),
                  SB_FIELD (SbReplayCase, by_user, BOOLEAN),
                  SB_FIELD (SbReplayCase, seed, INT),
                  SB_FIELD (SbReplayCase, is_wary, BOOLEAN),
                  SB_FIELD (SbReplayCase, moment, STRING))

SB_DEFINE_RECORD (SbReplay,
                  sb_replay,
                  SB_FIELD (SbReplay, cases, RECORDS, .detail = &sb_replay_case_schema),
                  SB_FIELD (SbReplay, setup, RECORDS, .detail = &sb_setup_schema),
                  SB_FIELD (SbReplay, wants_assertions, BOOLEAN),
                  SB_FIELD (SbReplay, variation, ENUM, .detail = variation_names),
                  SB_FIELD (SbReplay, spares_import, BOOLEAN))

SB_DEFINE_RECORD (SbPrintJob,
                  sb_print_job,
                  SB_FIELD (SbPrintJob, setup, RECORDS, .detail = &sb_setup_schema),
                  SB_FIELD (SbPrintJob, tests, RECORDS, .detail = &sb_test_schema))

SB_DEFINE_RECORD (SbPrintout,
                  sb_printout,
                  SB_FIELD (SbPrintout, text, TEXT),
                  SB_FIELD (SbPrintout, names, STRINGS),
                  SB_FIELD (SbPrintout, ids, STRINGS))

const SbRequestKind sb_replay_kind = { "replay", &sb_replay_schema, &sb_observation_schema };
const SbRequestKind sb_get_ready_kind = { "get-ready", NULL, &sb_observation_schema };
const SbRequestKind sb_print_kind = { "print", &sb_print_job_schema, &sb_printout_schema };

#include "model/sb-observation.h"

const char *const sb_end_names[] = {
  "returned", "raised", "tripped", "mistyped", "misbehaved", NULL,
};

SB_DEFINE_RECORD (SbObservation,
                  sb_observation,
                  SB_FIELD (SbObservation, end, ENUM, .detail = sb_end_names),
                  SB_FIELD (SbObservation, line, INT),
                  SB_FIELD (SbObservation, entry_line, INT),
                  SB_FIELD (SbObservation, ended_early, BOOLEAN),
                  SB_FIELD (SbObservation, driver, ENUM, .detail = sb_driver_names),
                  SB_FIELD (SbObservation, goals, INTS),
                  SB_FIELD (SbObservation, uses, INT),
                  SB_FIELD (SbObservation, readers, STRINGS),
                  SB_FIELD (SbObservation, resets, RECORDS, .detail = &sb_reset_schema),
                  SB_FIELD (SbObservation, calls, STRINGS),
                  SB_FIELD (SbObservation, assertions, RECORDS, .detail = &sb_assertion_schema),
                  SB_FIELD (SbObservation, bindings, RECORDS, .detail = &sb_binding_schema))

#include "model/sb-trial.h"

#include <math.h>

SB_DEFINE_RECORD (SbTrial,
                  sb_trial,
                  SB_FIELD (SbTrial, outcome, TEXT),
                  SB_FIELD (SbTrial, raised, BOOLEAN),
                  SB_FIELD (SbTrial, finding, RECORD, .detail = &sb_finding_schema),
                  SB_FIELD (SbTrial, goals, INTS),
                  SB_FIELD (SbTrial, lines, INTS),
                  SB_FIELD (SbTrial, covered, BOOLEAN),
                  SB_FIELD (SbTrial, fitness, DOUBLE, .initial = NAN),
                  SB_FIELD (SbTrial, stopper, INT, .initial = -1),
                  SB_FIELD (SbTrial, operands, STRINGS))

#include "model/sb-explanation.h"

#include <math.h>

SB_DEFINE_RECORD (SbExplanation,
                  sb_explanation,
                  SB_FIELD (SbExplanation, outcome, TEXT),
                  SB_FIELD (SbExplanation, raised, BOOLEAN),
                  SB_FIELD (SbExplanation, finding, RECORD, .detail = &sb_finding_schema),
                  SB_FIELD (SbExplanation, goals, INTS),
                  SB_FIELD (SbExplanation, lines, INTS),
                  SB_FIELD (SbExplanation, covered, BOOLEAN),
                  SB_FIELD (SbExplanation, fitness, DOUBLE, .initial = NAN),
                  SB_FIELD (SbExplanation, stopper, INT, .initial = -1),
                  SB_FIELD (SbExplanation, operands, STRINGS))

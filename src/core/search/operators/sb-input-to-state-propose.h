/* Puts what the code compared an input with into the input. An operand is traced back to the input
 * by its value alone: wherever it stands there, as a number, a length, a character or part of a
 * text, the other operand is tried in its place. */
#pragma once

#include "search/operators/sb-input-to-state.h"

/* Makes self->candidate from one of self->compare_log, in one of the ways that it allows, by
 * chance. Returns FALSE if that way led to nothing. */
gboolean sb_input_to_state_propose (SbInputToState *self, const SbCompare *compare);

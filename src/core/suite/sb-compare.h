/* From the replays of one case to the few assertions that its test can rely on. */
#pragma once

#include "model/sb-module.h"
#include "model/sb-observation.h"

/* Whether two replays of a case ended in the same way, at the same statement. */
gboolean sb_compare_ends (const SbObservation *a, const SbObservation *b);

/* Keeps of @stable what also holds in @other, which ended in the same way. */
void sb_compare_intersect (SbObservation *stable, const SbObservation *other);

/* Drops what may fail on another day or machine though all replays agreed, and then all but the few
 * assertions that a test should make. @stable must have its goals. Returns whether anything is left
 * to assert. */
gboolean sb_compare_choose_assertions (SbObservation *stable, const SbModule *module);

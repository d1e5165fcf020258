/* Fitness on a line or a grid, for a picture. */
#pragma once

#include "search/sb-job.h"

/* Reports the job's sample with its fitness filled in, and counts nothing in NFE. Points that the
 * user's ranges exclude are not called and get NAN, as do all that are left when the time is up.
 * Reports nothing if the sample does not fit the dimensions, or its anchor the catalog. */
void sb_sampling_run (const SbJobContext *context);

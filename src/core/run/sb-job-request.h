/* A job as a request, and the checks on what comes back from it. */
#pragma once

#include "protocol/sb-request.h"
#include "search/sb-job.h"

/* It borrows the arguments, and lacks only its callbacks. */
SbRequest
sb_job_request_make (const SbModule *module, const SbSettings *settings, const SbJob *job);

/* Removes the parts of @report that do not fit @module or are not about @job. */
void sb_job_request_screen (const SbModule *module, const SbJob *job, SbReport *report);

/* Gives the finding of a job that was lost its module, function and input. */
void sb_job_request_complete_finding (const SbModule *module, const SbJob *job, SbRequestEnd *end);

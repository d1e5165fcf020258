#include "search/sb-job.h"

#include "search/sb-sampling.h"
#include "search/sb-search.h"

SB_DEFINE_RECORD (SbJob,
                  sb_job,
                  SB_FIELD (SbJob, algorithm, TEXT),
                  SB_FIELD (SbJob, module, INT),
                  SB_FIELD (SbJob, target, INT, .initial = -1),
                  SB_FIELD (SbJob, unit, INT, .initial = -1),
                  SB_FIELD (SbJob, serial, INT),
                  SB_FIELD (SbJob, seconds, DOUBLE),
                  SB_FIELD (SbJob, max_evals, INT64),
                  SB_FIELD (SbJob, avoid, VALUES),
                  SB_FIELD (SbJob, sample, RECORD, .detail = &sb_sample_schema),
                  SB_FIELD (SbJob, anchor, VALUE),
                  SB_FIELD (SbJob, state, BYTES))

SB_DEFINE_RECORD (SbReport,
                  sb_report,
                  SB_FIELD (SbReport, result, RECORD, .detail = &sb_result_schema),
                  SB_FIELD (SbReport, finding, RECORD, .detail = &sb_finding_schema),
                  SB_FIELD (SbReport, test_case, RECORD, .detail = &sb_case_schema),
                  SB_FIELD (SbReport, sample, RECORD, .detail = &sb_sample_schema),
                  SB_FIELD (SbReport, state, BYTES))

gboolean
sb_job_needs_marks (const SbJob *job)
{
  g_return_val_if_fail (job != NULL, FALSE);

  const SbAlgorithm *algorithm =
      sb_algorithm_find (job->sample != NULL ? job->sample->algorithm : job->algorithm);

  return algorithm != NULL && algorithm->run != NULL;
}

void
sb_job_run (const SbJobContext *context)
{
  const SbAlgorithm *algorithm = sb_algorithm_find (context->job->algorithm);

  context->subject->wants_number = context->settings->minimize != NULL;
  if (context->job->sample != NULL)
    {
      sb_sampling_run (context);
      return;
    }

  g_return_if_fail (algorithm != NULL);
  if (algorithm->run != NULL && context->job->unit >= 0)
    algorithm->run (context);
  else
    sb_search_run (context, algorithm);
}

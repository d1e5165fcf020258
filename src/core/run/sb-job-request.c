#include "run/sb-job-request.h"

#include "model/sb-check.h"
#include "model/sb-render.h"
#include "protocol/sb-protocol.h"

/* Depends only on what the job is, not on when or where it runs. */
static int
get_random_seed (const SbSettings *settings, const SbJob *job)
{
  guint64 seed = settings->seed;

  seed = seed * 1000003 + (guint) job->target;
  seed = seed * 1000003 + (guint) job->unit;
  seed = seed * 1000003 + (job->state != NULL ? g_bytes_get_size (job->state) : 0);
  return (int) (seed % G_MAXINT32) + 1;
}

SbRequest
sb_job_request_make (const SbModule *module, const SbSettings *settings, const SbJob *job)
{
  return (SbRequest){
    .kind = &sb_job_kind,
    .record = job,
    .module = module,
    .settings = settings,
    .probes = sb_job_needs_marks (job) ? SB_PROBES_ALL : SB_PROBES_BRANCHES,
    .seconds = job->seconds,
    .random_seed = get_random_seed (settings, job),
  };
}

static gboolean
is_count (gint64 count)
{
  return count >= -1 && count <= SB_MAX_COUNT;
}

static gboolean
result_fits (const SbModule *module, const SbJob *job, const SbResult *result)
{
  return result->module == job->module && sb_check_index (result->target, module->targets->len)
         && g_str_equal (result->algorithm, job->algorithm) && !result->by_user
         && is_count (result->nfe) && is_count (result->num_trials)
         && is_count (result->generations) && is_count (result->convergence_speed)
         && (result->reason == NULL || sb_reason_is_known (result->reason))
         && (result->history == NULL || sb_history_is_valid (result->history));
}

static gboolean
function_fits (const SbModule *module, const SbJob *job, int module_index, int function)
{
  return module_index == job->module && sb_check_optional_index (function, module->functions->len);
}

static gboolean
sample_fits (const SbJob *job, const SbSample *sample)
{
  return job->sample != NULL && sample->module == job->sample->module
         && sample->target == job->sample->target && sb_sample_is_valid (sample);
}

void
sb_job_request_screen (const SbModule *module, const SbJob *job, SbReport *report)
{
  const SbFinding *finding = report->finding;
  const SbCase *test_case = report->test_case;

  if (report->result != NULL && !result_fits (module, job, report->result))
    g_clear_pointer (&report->result, sb_result_free);
  if (finding != NULL
      && (!function_fits (module, job, finding->module, finding->function) || finding->line < 0))
    g_clear_pointer (&report->finding, sb_finding_free);
  if (test_case != NULL
      && (!function_fits (module, job, test_case->module, test_case->function)
          || test_case->by_user))
    g_clear_pointer (&report->test_case, sb_case_free);
  if (report->sample != NULL && !sample_fits (job, report->sample))
    g_clear_pointer (&report->sample, sb_sample_free);
}

void
sb_job_request_complete_finding (const SbModule *module, const SbJob *job, SbRequestEnd *end)
{
  SbFinding *finding = end->finding;

  finding->module = job->module;
  finding->function = sb_module_function_at (module, finding->line);
  if (end->culprit == NULL)
    return;

  if (finding->function < 0)
    finding->function = sb_catalog_callable (module->catalog, end->culprit->nodes->id)->function;
  g_free (finding->call);
  finding->call = sb_render_call (module->catalog, end->culprit->nodes);
}

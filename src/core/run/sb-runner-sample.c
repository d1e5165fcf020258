#include <glib/gi18n.h>

#include "model/sb-error.h"
#include "run/sb-job-request.h"
#include "run/sb-operation.h"

/* Each input that kills its process costs a new start. */
#define MAX_KILLERS 64

typedef struct
{
  SbOperation operation;
  SbJob *job;
  const SbModule *module;
  SbSample *sample;
} Sampling;

static void
take_reply (gpointer reply, gpointer data)
{
  g_autoptr (SbReport) report = reply;
  Sampling *self = data;

  sb_job_request_screen (self->module, self->job, report);
  if (report->sample != NULL && self->sample == NULL)
    self->sample = g_steal_pointer (&report->sample);
}

static gboolean
fail (GError **error, SbError code, const char *message)
{
  g_set_error_literal (error, SB_ERROR, code, message);
  return FALSE;
}

static gboolean
evaluate (Sampling *self, SbHangs *hangs, GError **error)
{
  SbOperation *operation = &self->operation;
  SbRequest request = sb_job_request_make (self->module, operation->settings, self->job);

  request.hangs = hangs;
  request.reply = take_reply;
  request.user_data = self;
  while (TRUE)
    {
      g_auto (SbRequestEnd) end = { 0 };

      if (!sb_pool_run (operation->pool, &request, &end, operation->cancellable, error)
          || g_cancellable_set_error_if_cancelled (operation->cancellable, error))
        return FALSE;
      if (self->sample != NULL)
        return TRUE;
      if (!end.lost)
        return fail (error, SB_ERROR_USAGE, _ ("The sample does not fit the target’s parameters"));
      if (end.culprit == NULL || self->job->avoid->len == MAX_KILLERS)
        return fail (error, SB_ERROR_WORKER, _ ("Too many of the sampled inputs hang or crash"));
      g_ptr_array_add (self->job->avoid, g_steal_pointer (&end.culprit));
    }
}

static gboolean
work (SbOperation *operation, GError **error)
{
  Sampling *self = (Sampling *) operation;
  const SbJob *job = self->job;

  if (!sb_operation_check_target (operation, (SbTargetRef){ job->module, job->target }, error))
    return FALSE;
  self->module = sb_operation_get_module (operation, job->module, error);
  if (self->module == NULL)
    return FALSE;

  SbHangs *hangs = sb_hangs_new ();
  gboolean succeeded = evaluate (self, hangs, error);
  sb_hangs_free (hangs);
  return succeeded;
}

static void
conclude (SbOperation *operation)
{
  Sampling *self = (Sampling *) operation;

  if (self->sample != NULL && !g_cancellable_is_cancelled (operation->cancellable))
    g_ptr_array_add (operation->run->samples, g_steal_pointer (&self->sample));
}

static void
clear (SbOperation *operation)
{
  Sampling *self = (Sampling *) operation;

  sb_job_free (self->job);
  sb_sample_free (self->sample);
}

static SbJob *
make_job (const SbRun *run, const SbSample *request)
{
  const SbResult *row =
      sb_run_get_result (run, request->module, request->target, request->algorithm);
  SbJob *job = sb_job_new ();

  sb_set_text (&job->algorithm, request->algorithm);
  job->module = request->module;
  job->target = request->target;
  job->sample = sb_sample_copy (request);
  if (row != NULL && row->history != NULL && row->history->anchor != NULL)
    job->anchor = sb_value_copy (row->history->anchor);
  return job;
}

void
sb_runner_sample_async (SbRunner *self,
                        SbRun *run,
                        const SbSample *request,
                        GCancellable *cancellable,
                        GAsyncReadyCallback callback,
                        gpointer user_data)
{
  static const SbOperationClass class = {
    sizeof (Sampling), SB_PHASE_IDLE, work, .conclude = conclude, .clear = clear,
  };
  Sampling *sampling = sb_operation_new (
      &class, g_task_new (self, cancellable, callback, user_data), run, run->settings);

  sampling->job = make_job (run, request);
  sb_operation_start (&sampling->operation);
}

gboolean
sb_runner_sample_finish (SbRunner *self, GAsyncResult *result, GError **error)
{
  return g_task_propagate_boolean (G_TASK (result), error);
}

gboolean
sb_runner_sample (
    SbRunner *self, SbRun *run, const SbSample *request, GCancellable *cancellable, GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;

  sb_runner_sample_async (self, run, request, cancellable, sb_operation_keep_result, &result);
  return sb_runner_sample_finish (self, sb_operation_await (&result), error);
}

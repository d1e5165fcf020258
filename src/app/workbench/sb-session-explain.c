/* Running single inputs: a search's best, to explain it, and the user's own. */
#include <glib/gi18n.h>

#include "app/workbench/sb-session-private.h"

typedef struct
{
  SbSession *session;
  GCancellable *cancellable;
  SbTargetRef target;
  char *call;
  gboolean by_user;
} Attempt;

static void
attempt_free (Attempt *attempt)
{
  if (--attempt->session->n_explanations == 0)
    g_ptr_array_set_size (attempt->session->retired_runs, 0);
  g_object_unref (attempt->session);
  g_object_unref (attempt->cancellable);
  g_free (attempt->call);
  g_free (attempt);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Attempt, attempt_free)

/* The input gets a row of its own, so that no algorithm is credited with it. */
static void
keep_input (SbSession *self, SbTargetRef ref, const char *call)
{
  SbResult *row = sb_result_new_for (ref.module, ref.target, SB_USER_ALGORITHM, 0);
  SbCase *test_case = sb_case_new ();

  row->status = SB_STATUS_COVERED;
  row->nfe = 1;
  row->num_trials = 1;
  row->best_fitness = 0;
  row->time_to_solution = 0;
  row->call = g_strdup (call);
  row->by_user = TRUE;

  sb_set_text (&test_case->call, call);
  test_case->module = ref.module;
  test_case->function =
      sb_module_target_branch (sb_run_module (self->run, ref.module), ref.target)->function;
  test_case->by_user = TRUE;

  sb_run_take_case (self->run, test_case);
  sb_run_model_note_result (self->model, sb_run_take_result (self->run, row));
  self->revision++;
}

GPtrArray *
sb_session_dup_user_rows (const SbRun *from, const SbRun *to)
{
  GPtrArray *rows = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_result_free);

  for (guint i = 0; i < from->results->len; i++)
    {
      const SbResult *row = from->results->pdata[i];

      if (row->by_user && row->call != NULL && sb_run_accepts_result (to, row)
          && g_strcmp0 (sb_run_module (from, row->module)->sha256,
                        sb_run_module (to, row->module)->sha256)
                 == 0)
        g_ptr_array_add (rows, sb_result_copy (row));
    }
  return rows;
}

void
sb_session_keep_user_rows (SbSession *self, const GPtrArray *rows)
{
  for (guint i = 0; i < rows->len; i++)
    {
      const SbResult *row = rows->pdata[i];

      keep_input (self, (SbTargetRef){ row->module, row->target }, row->call);
    }
}

static void
judge_user_input (SbSession *self, const Attempt *attempt, const SbExplanation *explanation)
{
  const SbResult *best =
      sb_run_get_best_result (self->run, attempt->target.module, attempt->target.target);

  if (self->run->settings->minimize != NULL)
    return;
  if (!explanation->covered)
    sb_session_emit_message (self, _ ("The input does not cover the target"));
  else if (!sb_session_is_ready (self)
           || (best != NULL && best->status == SB_STATUS_COVERED
               && g_strcmp0 (best->call, attempt->call) == 0))
    sb_session_emit_message (self, _ ("The input covers the target"));
  else
    {
      keep_input (self, attempt->target, attempt->call);
      sb_session_emit_message (self, _ ("Your input covers the target, and is kept"));
      sb_session_write_tests (self);
    }
}

static void
on_tried (GObject *runner, GAsyncResult *result, gpointer data)
{
  g_autoptr (Attempt) attempt = data;
  g_autoptr (GError) error = NULL;
  g_autoptr (SbExplanation) explanation =
      sb_runner_explain_finish (SB_RUNNER (runner), result, &error);
  SbSession *self = attempt->session;

  if (g_cancellable_is_cancelled (attempt->cancellable))
    return;

  if (attempt->by_user && explanation != NULL)
    judge_user_input (self, attempt, explanation);
  else if (attempt->by_user)
    sb_session_fail (self, _ ("Could Not Run the Input"), error);
  sb_run_model_take_explanation (self->model, g_steal_pointer (&explanation));
}

void
sb_session_cancel_explanation (SbSession *self)
{
  g_cancellable_cancel (self->explain_cancellable);
  g_clear_object (&self->explain_cancellable);
}

static void
start_explanation (SbSession *self, const char *call, gboolean by_user)
{
  Attempt *attempt = g_new (Attempt, 1);

  sb_session_cancel_explanation (self);
  self->explain_cancellable = g_cancellable_new ();
  self->n_explanations++;
  *attempt =
      (Attempt){ g_object_ref (self), g_object_ref (self->explain_cancellable),
                 sb_run_model_get_selection (self->model), g_strstrip (g_strdup (call)), by_user };
  sb_runner_explain_async (self->runner, self->run, attempt->target, attempt->call,
                           attempt->cancellable, on_tried, attempt);
}

void
sb_session_explain (SbSession *self)
{
  SbTargetRef ref = sb_run_model_get_selection (self->model);
  const SbResult *best;

  sb_session_cancel_explanation (self);
  if (ref.target < 0 || self->closed || sb_session_is_from_file (self)
      || self->phase == SB_PHASE_SEARCHING || self->phase == SB_PHASE_LOADING)
    return;

  best = sb_run_get_best_result (self->run, ref.module, ref.target);
  if (best != NULL && best->call != NULL)
    start_explanation (self, best->call, FALSE);
}

void
sb_session_try_input (SbSession *self, const char *call)
{
  if (!sb_session_is_ready (self) || sb_run_model_get_selection (self->model).target < 0)
    return;
  sb_session_apply_sandbox (self);
  start_explanation (self, call, TRUE);
}

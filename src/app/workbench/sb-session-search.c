/* Searching, and writing the tests afterwards. */
#include <glib/gi18n.h>

#include "app/workbench/sb-session-private.h"
#include "report/sb-options.h"
#include "search/sb-algorithm.h"
#include "widgets/sb-assignments.h"

static void
name_ticked_functions (SbSession *self, SbSettings *settings, gboolean *exact)
{
  SbCounts all = sb_run_model_count (self->model, SB_EVERYWHERE);
  g_autoptr (GPtrArray) unticked = g_ptr_array_new ();

  *exact = TRUE;
  if (all.ticked == all.branches || settings->minimize != NULL)
    return;

  for (SbPlace place = { 0, 0, -1 }; place.module < (int) self->run->modules->len; place.module++)
    {
      const GPtrArray *functions = sb_run_module (self->run, place.module)->functions;

      for (place.function = 0; place.function < (int) functions->len; place.function++)
        {
          char *name = ((SbFunction *) functions->pdata[place.function])->name;
          SbCounts counts = sb_run_model_count (self->model, place);

          if (counts.ticked > 0)
            g_ptr_array_add (settings->functions, g_strdup (name));
          if (counts.ticked < counts.branches)
            g_ptr_array_add (unticked, name);
        }
    }
  for (guint i = 0; i < unticked->len && *exact; i++)
    *exact = !sb_settings_selects (settings, unticked->pdata[i]);
}

/* Puts the algorithms in the order of the form, and drops the hyperparameters of the others. */
static void
tidy_algorithms (SbSettings *settings)
{
  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm != NULL; algorithm++)
    {
      g_autofree char *prefix = g_strconcat ((*algorithm)->id, ".", NULL);
      gboolean chosen = sb_strings_have (settings->algorithms, (*algorithm)->id);

      sb_strings_toggle (settings->algorithms, (*algorithm)->id, FALSE);
      sb_strings_toggle (settings->algorithms, (*algorithm)->id, chosen);
      for (guint i = settings->set->len; !chosen && i > 0; i--)
        if (g_str_has_prefix (settings->set->pdata[i - 1], prefix))
          g_ptr_array_remove_index (settings->set, i - 1);
    }
}

static SbSettings *
dup_search_settings (SbSession *self, gboolean *exact)
{
  SbSettings *settings = sb_settings_copy (self->settings);

  tidy_algorithms (settings);
  name_ticked_functions (self, settings, exact);
  if (settings->minimize == NULL)
    settings->goal = 0;
  return settings;
}

char *
sb_session_dup_command (SbSession *self, gboolean *exact)
{
  g_autoptr (SbSettings) settings = dup_search_settings (self, exact);

  return sb_options_dup_command (settings, self->run->paths, "results");
}

void
sb_session_apply_sandbox (SbSession *self)
{
  SbSettings *settings = self->run->settings;

  settings->sandbox = self->settings->sandbox;
  g_ptr_array_set_size (settings->allow, 0);
  for (guint i = 0; i < self->settings->allow->len; i++)
    g_ptr_array_add (settings->allow, g_strdup (self->settings->allow->pdata[i]));
}

static void
on_tests_written (GObject *runner, GAsyncResult *result, gpointer data)
{
  g_autoptr (SbSession) self = data;
  g_autoptr (GError) error = NULL;

  if (!sb_runner_make_tests_finish (SB_RUNNER (runner), result, &error))
    sb_session_fail (self, _ ("Could Not Write the Tests"), error);
  sb_session_end (self);
}

static void
start_writing_tests (SbSession *self)
{
  gpointer reference = sb_session_begin (self, SB_PHASE_WRITING_TESTS);

  sb_runner_make_tests_async (self->runner, self->run, self->cancellable, on_tests_written,
                              reference);
}

void
sb_session_write_tests (SbSession *self)
{
  if (!sb_session_is_ready (self))
    return;
  sb_session_apply_sandbox (self);
  start_writing_tests (self);
}

static void
on_searched (GObject *runner, GAsyncResult *result, gpointer data)
{
  g_autoptr (SbSession) self = data;
  g_autoptr (GError) error = NULL;

  if (!sb_runner_search_finish (SB_RUNNER (runner), result, &error))
    sb_session_fail (self, _ ("Could Not Search"), error);

  if (self->closed || self->next_paths != NULL || self->run->results->len == 0)
    {
      sb_session_end (self);
      return;
    }

  start_writing_tests (self);
  sb_run_model_flush (self->model);
  if (self->run->settings->minimize != NULL)
    {
      const SbResult *row = self->run->results->pdata[0];

      sb_run_model_select_target (self->model, row->module, row->target);
    }
  sb_session_explain (self);
}

static void
start_search (SbSession *self, const GArray *targets)
{
  gpointer reference;

  sb_session_cancel_explanation (self);
  sb_run_model_take_explanation (self->model, NULL);
  g_ptr_array_set_size (self->run->suites, 0);
  self->revision++;
  reference = sb_session_begin (self, SB_PHASE_SEARCHING);
  sb_runner_search_async (self->runner, self->run, targets, self->cancellable, on_searched,
                          reference);
}

void
sb_session_search_afresh (SbSession *self)
{
  g_autoptr (GPtrArray) user_rows = sb_session_dup_user_rows (self->run, self->run);
  g_autoptr (GArray) targets = NULL;
  gboolean exact;

  sb_settings_free (self->run->settings);
  self->run->settings = dup_search_settings (self, &exact);
  if (self->run->settings->minimize == NULL)
    targets = sb_run_model_list_targets (self->model, FALSE);

  sb_run_clear (self->run);
  sb_run_model_note_cleared (self->model);
  if (self->run->settings->minimize == NULL)
    sb_session_keep_user_rows (self, user_rows);
  start_search (self, targets);
}

static gboolean
same_strings (const GPtrArray *a, const GPtrArray *b)
{
  for (guint i = 0; i < a->len; i++)
    if (!sb_strings_have (b, a->pdata[i]))
      return FALSE;
  return a->len == b->len;
}

static gboolean
must_load_again (SbSession *self)
{
  const SbSettings *then = self->loaded_with;
  const SbSettings *now = self->settings;

  return then == NULL || sb_session_get_stale_path (self) != NULL
         || g_strcmp0 (then->python, now->python) != 0 || g_strcmp0 (then->venv, now->venv) != 0
         || then->sandbox != now->sandbox || then->mock != now->mock
         || !same_strings (then->types, now->types)
         || !same_strings (then->factories, now->factories)
         || g_strcmp0 (then->from_tests, now->from_tests) != 0
         || !same_strings (then->allow, now->allow);
}

void
sb_session_run (SbSession *self)
{
  g_autoptr (GError) error = NULL;

  if (!sb_session_is_ready (self) || self->run->modules->len == 0)
    return;

  if (self->settings->algorithms->len == 0)
    sb_session_emit_message (self, _ ("Choose at least one algorithm"));
  else if (sb_run_model_count (self->model, SB_EVERYWHERE).ticked == 0
           && sb_session_get_stale_path (self) == NULL && self->settings->minimize == NULL)
    sb_session_emit_message (self, _ ("Check at least one branch to search"));
  else if (!sb_algorithm_check_settings (self->settings, &error))
    sb_session_fail (self, _ ("Could Not Search"), error);
  else if (must_load_again (self))
    sb_session_load_again (self, TRUE);
  else
    sb_session_search_afresh (self);
}

void
sb_session_search_longer (SbSession *self, const GArray *targets)
{
  SbSettings *settings;

  if (!sb_session_is_ready (self))
    return;

  settings = self->run->settings;
  settings->budget = self->settings->budget;
  settings->module_budget = self->settings->module_budget;
  settings->max_evals = self->settings->max_evals;
  settings->jobs = self->settings->jobs;
  sb_session_apply_sandbox (self);
  start_search (self, targets);
}

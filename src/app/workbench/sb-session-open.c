/* Opening sources and saved runs, and loading sources again. */
#include <glib/gi18n.h>

#include "app/workbench/sb-preferences.h"
#include "app/workbench/sb-session-private.h"
#include "search/sb-algorithm.h"
#include "widgets/sb-util.h"

typedef struct
{
  SbSession *session;
  GStrv paths;
  SbSettings *settings; /* for sources; NULL for a saved run */
  gboolean again;
  gboolean then_search;
} Opening;

static void
opening_free (Opening *opening)
{
  g_object_unref (opening->session);
  g_strfreev (opening->paths);
  sb_settings_free (opening->settings);
  g_free (opening);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Opening, opening_free)

static void
replace_settings (SbSession *self, SbSettings *settings)
{
  SbSettings *old = self->settings;

  self->settings = settings;
  g_signal_emit_by_name (self, "settings-replaced");
  sb_settings_free (old);
}

/* The form takes a saved run's settings, so that Run repeats it. But a file, which may be anyone's,
 * must not be able to lift the sandbox. */
static SbSettings *
dup_adopted_settings (SbSession *self, const SbRun *run)
{
  SbSettings *settings = sb_settings_copy (run->settings);

  if (!sb_algorithm_check_settings (settings, NULL))
    {
      sb_settings_free (settings);
      settings = sb_settings_copy (self->settings);
      sb_preferences_forget_program (settings);
    }
  if (settings->algorithms->len == 0)
    g_ptr_array_add (settings->algorithms, g_strdup (sb_algorithm_list ()[0]->id));
  g_ptr_array_set_size (settings->allow, 0);
  g_ptr_array_set_size (settings->functions, 0);
  settings->sandbox = TRUE;
  return settings;
}

static void
tick_selected_functions (SbSession *self)
{
  for (SbPlace place = { 0, 0, -1 }; place.module < (int) self->run->modules->len; place.module++)
    {
      const GPtrArray *functions = sb_run_module (self->run, place.module)->functions;

      for (place.function = 0; place.function < (int) functions->len; place.function++)
        if (!sb_settings_selects (self->run->settings,
                                  ((SbFunction *) functions->pdata[place.function])->name))
          sb_run_model_tick (self->model, place, FALSE);
    }
}

static void
install_run (SbSession *self, SbRun *run, const Opening *opening)
{
  SbRun *old = g_steal_pointer (&self->run);
  g_autoptr (GPtrArray) user_rows = opening->again ? sb_session_dup_user_rows (old, run) : NULL;

  sb_session_cancel_explanation (self);
  self->run = run;
  self->saved_revision = ++self->revision;
  sb_settings_free (self->loaded_with);
  self->loaded_with = sb_settings_copy (opening->settings);
  g_strfreev (self->paths);
  self->paths = g_strdupv (opening->paths);
  g_clear_object (&self->watcher);
  self->watcher = sb_watcher_new (run);
  sb_follow (self->watcher, "changed", sb_session_emit_changed, self);

  sb_run_model_set_run (self->model, run, opening->again);
  if (user_rows != NULL)
    sb_session_keep_user_rows (self, user_rows);
  if (self->n_explanations > 0)
    g_ptr_array_add (self->retired_runs, old);
  else
    sb_run_free (old);
}

static void
finish_opening (Opening *opening, SbRun *run, const GError *error)
{
  SbSession *self = opening->session;

  if (run == NULL || g_cancellable_is_cancelled (self->cancellable))
    {
      g_autofree char *name = g_filename_display_basename (opening->paths[0]);
      g_autofree char *heading = g_strdup_printf (
          opening->again ? _ ("Could Not Load “%s” Again") : _ ("Could Not Open “%s”"), name);

      sb_run_free (run);
      if (error != NULL)
        sb_session_fail (self, heading, error);
      sb_session_end (self);
      return;
    }

  install_run (self, run, opening);
  if (opening->settings == NULL)
    {
      replace_settings (self, dup_adopted_settings (self, run));
      sb_session_apply_sandbox (self);
      tick_selected_functions (self);
    }
  else if (!opening->again)
    replace_settings (self, g_steal_pointer (&opening->settings));
  sb_session_emit_changed (self);
  if (!opening->again)
    g_signal_emit_by_name (self, "opened");

  if (opening->then_search)
    sb_session_search_afresh (self);
  else
    sb_session_end (self);
}

static void
on_loaded (GObject *runner, GAsyncResult *result, gpointer data)
{
  g_autoptr (Opening) opening = data;
  g_autoptr (GError) error = NULL;
  SbRun *run = sb_runner_load_finish (SB_RUNNER (runner), result, &error);

  finish_opening (opening, run, error);
}

static void
on_read (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (Opening) opening = data;
  g_autoptr (GError) error = NULL;
  SbRun *run = g_task_propagate_pointer (G_TASK (result), &error);

  finish_opening (opening, run, error);
}

static void
read_run (GTask *task, gpointer source, gpointer path, GCancellable *cancellable)
{
  GError *error = NULL;
  SbRun *run = sb_run_load (path, &error);

  if (run != NULL)
    g_task_return_pointer (task, run, (GDestroyNotify) sb_run_free);
  else
    g_task_return_error (task, error);
}

static void
start_opening (SbSession *self, Opening plan)
{
  Opening *opening = g_memdup2 (&plan, sizeof plan);
  g_autoptr (GTask) task = NULL;

  opening->session = sb_session_begin (self, SB_PHASE_LOADING);
  if (opening->settings != NULL)
    {
      sb_runner_load_async (self->runner, (const char *const *) opening->paths, opening->settings,
                            self->cancellable, on_loaded, opening);
      return;
    }

  task = g_task_new (NULL, self->cancellable, on_read, opening);
  g_task_set_task_data (task, opening->paths[0], NULL);
  g_task_run_in_thread (task, read_run);
}

static gboolean
names_saved_run (const char *const *paths)
{
  g_autofree char *lower = g_ascii_strdown (paths[0], -1);

  return paths[1] == NULL && g_str_has_suffix (lower, ".json")
         && !g_file_test (paths[0], G_FILE_TEST_IS_DIR);
}

void
sb_session_open (SbSession *self, const char *const *paths)
{
  Opening opening = { .paths = g_strdupv ((char **) paths) };

  if (self->phase != SB_PHASE_IDLE)
    {
      g_strfreev (self->next_paths);
      self->next_paths = opening.paths;
      sb_session_stop (self);
      return;
    }

  if (!names_saved_run (paths))
    {
      opening.settings = sb_settings_copy (self->settings);
      sb_preferences_forget_program (opening.settings);
    }
  start_opening (self, opening);
}

void
sb_session_load_again (SbSession *self, gboolean then_search)
{
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();

  /* The run's own record of its paths is text, which not every file name is. */
  if (!sb_session_is_from_file (self))
    g_strv_builder_addv (paths, (const char **) self->paths);
  else if (self->run->paths->len > 0)
    for (guint i = 0; i < self->run->paths->len; i++)
      g_strv_builder_add (paths, self->run->paths->pdata[i]);
  else
    for (guint i = 0; i < self->run->modules->len; i++)
      g_strv_builder_add (paths, sb_run_module (self->run, i)->path);

  start_opening (self, (Opening){ .paths = g_strv_builder_end (paths),
                                  .settings = sb_settings_copy (self->settings),
                                  .again = TRUE,
                                  .then_search = then_search });
}

void
sb_session_reload (SbSession *self)
{
  if (sb_session_is_ready (self) && self->run->modules->len > 0)
    sb_session_load_again (self, FALSE);
}

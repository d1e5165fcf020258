#include "app/workbench/sb-session-private.h"
#include "widgets/sb-util.h"

enum
{
  CHANGED,
  SETTINGS_REPLACED,
  OPENED,
  MESSAGE,
  FAILED,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE (SbSession, sb_session, G_TYPE_OBJECT)

void
sb_session_emit_changed (SbSession *self)
{
  g_signal_emit (self, signals[CHANGED], 0);
}

void
sb_session_emit_message (SbSession *self, const char *text)
{
  g_signal_emit (self, signals[MESSAGE], 0, text);
}

void
sb_session_fail (SbSession *self, const char *heading, const GError *error)
{
  if (!self->closed && !g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    g_signal_emit (self, signals[FAILED], 0, heading, error->message);
}

gpointer
sb_session_begin (SbSession *self, SbPhase phase)
{
  g_clear_object (&self->cancellable);
  self->cancellable = g_cancellable_new ();
  self->phase = phase;
  sb_session_emit_changed (self);
  return g_object_ref (self);
}

void
sb_session_end (SbSession *self)
{
  g_auto (GStrv) next_paths = g_steal_pointer (&self->next_paths);

  self->phase = SB_PHASE_IDLE;
  g_clear_object (&self->cancellable);
  sb_session_start_writes (self);
  sb_run_model_flush (self->model);
  sb_session_emit_changed (self);
  if (next_paths != NULL && !self->closed)
    sb_session_open (self, (const char *const *) next_paths);
}

void
sb_session_stop (SbSession *self)
{
  g_cancellable_cancel (self->cancellable);
}

void
sb_session_close (SbSession *self)
{
  self->closed = TRUE;
  sb_session_cancel_explanation (self);
  sb_session_stop (self);
}

SbRunModel *
sb_session_get_model (SbSession *self)
{
  return self->model;
}

SbRunner *
sb_session_get_runner (SbSession *self)
{
  return self->runner;
}

SbSettings *
sb_session_get_settings (SbSession *self)
{
  return self->settings;
}

SbRun *
sb_session_get_run (SbSession *self)
{
  return self->run;
}

const char *const *
sb_session_get_paths (SbSession *self)
{
  return (const char *const *) self->paths;
}

SbPhase
sb_session_get_phase (SbSession *self)
{
  return self->phase;
}

gboolean
sb_session_is_ready (SbSession *self)
{
  return self->run != NULL && self->phase == SB_PHASE_IDLE && !self->sampling && !self->closed;
}

gboolean
sb_session_is_from_file (SbSession *self)
{
  return self->run != NULL && self->loaded_with == NULL;
}

gboolean
sb_session_has_unsaved_results (SbSession *self)
{
  return self->phase == SB_PHASE_SEARCHING
         || (self->run != NULL && self->run->results->len > 0
             && self->revision != self->saved_revision);
}

const char *
sb_session_get_stale_path (SbSession *self)
{
  return self->watcher != NULL ? sb_watcher_get_changed (self->watcher) : NULL;
}

void
sb_session_set_sampling (SbSession *self, gboolean sampling)
{
  self->sampling = sampling;
  sb_session_emit_changed (self);
}

void
sb_session_mark_unsaved (SbSession *self)
{
  self->revision++;
  sb_session_emit_changed (self);
}

static void
sb_session_finalize (GObject *object)
{
  SbSession *self = SB_SESSION (object);

  sb_run_model_set_run (self->model, NULL, FALSE);
  g_object_unref (self->model);
  g_object_unref (self->runner);
  g_clear_object (&self->watcher);
  g_clear_object (&self->explain_cancellable);
  g_ptr_array_unref (self->retired_runs);
  sb_run_free (self->run);
  sb_settings_free (self->settings);
  sb_settings_free (self->loaded_with);
  g_strfreev (self->paths);
  G_OBJECT_CLASS (sb_session_parent_class)->finalize (object);
}

static void
sb_session_class_init (SbSessionClass *klass)
{
  static const struct
  {
    const char *name;
    guint n_strings;
  } kinds[N_SIGNALS] = {
    { "changed" }, { "settings-replaced" }, { "opened" }, { "message", 1 }, { "failed", 2 },
  };

  G_OBJECT_CLASS (klass)->finalize = sb_session_finalize;
  for (int i = 0; i < N_SIGNALS; i++)
    signals[i] = g_signal_new (kinds[i].name, SB_TYPE_SESSION, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                               NULL, G_TYPE_NONE, kinds[i].n_strings, G_TYPE_STRING, G_TYPE_STRING);
}

static void
sb_session_init (SbSession *self)
{
  self->runner = sb_runner_new ();
  self->model = sb_run_model_new ();
  self->retired_runs = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_run_free);
  sb_follow (self->runner, "result", sb_run_model_note_result, self->model);
  sb_follow (self->runner, "progress", sb_run_model_note_change, self->model);
  sb_follow (self->model, "selected", sb_session_explain, self);
}

SbSession *
sb_session_new (SbSettings *settings)
{
  SbSession *self = g_object_new (SB_TYPE_SESSION, NULL);

  self->settings = settings;
  return self;
}

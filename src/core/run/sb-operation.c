#include "run/sb-operation.h"

#include <glib/gi18n.h>

#include "model/sb-accident.h"
#include "model/sb-check.h"
#include "model/sb-near-limit.h"
#include "project/sb-loader.h"

#define PROGRESS_PERIOD 50 /* milliseconds */

typedef struct
{
  int index;
  SbModule *module;
} Description;

gpointer
sb_operation_new (const SbOperationClass *class,
                  GTask *task,
                  SbRun *run,
                  const SbSettings *settings)
{
  SbOperation *self = g_malloc0 (class->size);

  self->class = class;
  self->task = task;
  self->runner = g_task_get_source_object (task);
  self->pool = sb_runner_get_pool (self->runner);
  self->cancellable = g_task_get_cancellable (task);
  self->settings = sb_settings_copy (settings);
  self->run = run;
  self->mailbox = sb_mailbox_new ();
  g_mutex_init (&self->mutex);

  self->n_modules = run != NULL ? run->modules->len : 0;
  self->snapshots = g_new (SbModule, self->n_modules);
  self->refreshed = g_new0 (SbModule *, self->n_modules);
  for (guint i = 0; i < self->n_modules; i++)
    self->snapshots[i] = *sb_run_module (run, (int) i);
  return self;
}

static void
operation_free (SbOperation *self)
{
  if (self->class->clear != NULL)
    self->class->clear (self);
  if (self->value != NULL)
    self->free_value (self->value);
  for (guint i = 0; i < self->n_modules; i++)
    sb_module_free (self->refreshed[i]);
  g_free (self->refreshed);
  g_free (self->snapshots);
  g_source_unref (self->timer);
  sb_mailbox_free (self->mailbox);
  sb_settings_free (self->settings);
  g_mutex_clear (&self->mutex);
  g_free (self);
}

static gboolean
on_timer (gpointer data)
{
  SbOperation *self = data;
  int n_steps = g_atomic_int_get (&self->n_steps);

  if (n_steps > 0)
    self->fraction = (double) g_atomic_int_get (&self->n_done) / n_steps;
  if (self->class->tick != NULL)
    self->class->tick (self);
  if (self->class->phase != SB_PHASE_IDLE)
    sb_runner_emit_progress (self->runner);
  return G_SOURCE_CONTINUE;
}

/* Trying an input or sampling a landscape, which have no phase, decide nothing about the tests. */
static void
record_near_limit (SbOperation *self, int index)
{
  g_autoptr (GArray) functions =
      sb_pool_steal_near_limit (self->pool, self->refreshed[index] ?: &self->snapshots[index]);

  if (functions == NULL || self->class->phase == SB_PHASE_IDLE)
    return;
  for (guint i = 0; i < functions->len; i++)
    sb_near_limit_add (self->run, index, g_array_index (functions, int, i));
}

static void
record_accidents (SbOperation *self, int index)
{
  guint causes =
      sb_pool_steal_accidents (self->pool, self->refreshed[index] ?: &self->snapshots[index]);

  if (self->class->phase != SB_PHASE_IDLE)
    sb_accident_add (self->run, index, causes);
}

static void
conclude (gpointer data, gpointer unused)
{
  SbOperation *self = data;
  g_autoptr (GTask) task = self->task;
  GError *error = self->error;
  GDestroyNotify free_value = self->free_value;

  g_thread_join (self->thread);
  g_source_destroy (self->timer);
  for (int i = 0; i < (int) self->n_modules; i++)
    {
      record_near_limit (self, i);
      record_accidents (self, i);
    }
  if (self->class->conclude != NULL)
    self->class->conclude (self);
  sb_runner_remove_operation (self->runner, self);

  gpointer value = error == NULL ? g_steal_pointer (&self->value) : NULL;
  operation_free (self);
  if (error != NULL)
    g_task_return_error (task, error);
  else if (free_value != NULL)
    g_task_return_pointer (task, value, free_value);
  else
    g_task_return_boolean (task, TRUE);
}

static gpointer
run_thread (gpointer data)
{
  SbOperation *self = data;
  GError *error = NULL;

  if (!self->class->work (self, &error))
    sb_operation_fail (self, error);
  sb_mailbox_post (self->mailbox, conclude, self, NULL);
  return NULL;
}

void
sb_operation_start (SbOperation *self)
{
  self->timer = g_timeout_source_new (PROGRESS_PERIOD);
  g_source_set_callback (self->timer, on_timer, self, NULL);
  g_source_attach (self->timer, g_task_get_context (self->task));
  self->thread = g_thread_new ("sb-operation", run_thread, self);
  sb_runner_add_operation (self->runner, self);
}

const SbModule *
sb_operation_peek_module (SbOperation *self, int index)
{
  return &self->snapshots[index];
}

static void
adopt_description (gpointer data, gpointer user_data)
{
  g_autofree Description *description = data;
  SbOperation *self = user_data;

  /* Other operations read the run's modules from their threads. If there are any, the next
   * operation just has to describe the module again. */
  if (sb_runner_count_operations (self->runner) == 1)
    sb_module_swap_descriptions (sb_run_module (self->run, description->index),
                                 description->module);
  sb_module_free (description->module);
}

const SbModule *
sb_operation_get_module (SbOperation *self, int index, GError **error)
{
  const SbModule *module = &self->snapshots[index];

  if (self->refreshed[index] != NULL)
    return self->refreshed[index];

  if (sb_loader_is_current (module, self->settings))
    return module;

  module = self->refreshed[index] =
      sb_loader_refresh (self->pool, module, self->settings, self->cancellable, error);
  if (module != NULL)
    {
      Description description = { index, sb_module_copy (module) };

      sb_mailbox_post (self->mailbox, adopt_description,
                       g_memdup2 (&description, sizeof description), self);
    }
  return module;
}

gboolean
sb_operation_check_target (SbOperation *self, SbTargetRef ref, GError **error)
{
  if (sb_check_index (ref.module, self->n_modules)
      && sb_check_index (ref.target, self->snapshots[ref.module].targets->len))
    return TRUE;
  g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE, _ ("The run has no such target"));
  return FALSE;
}

void
sb_operation_fail (SbOperation *self, GError *error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);

  if (self->error == NULL)
    self->error = error;
  else
    g_error_free (error);
}

void
sb_operation_keep_result (GObject *source, GAsyncResult *result, gpointer data)
{
  *(GAsyncResult **) data = g_object_ref (result);
}

GAsyncResult *
sb_operation_await (GAsyncResult **result)
{
  while (*result == NULL)
    g_main_context_iteration (g_main_context_get_thread_default (), TRUE);
  return *result;
}

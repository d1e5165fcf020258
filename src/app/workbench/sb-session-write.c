/* Writing files without holding up the window. */
#include "app/workbench/sb-session-private.h"

typedef struct
{
  SbWriteFunc write;
  char *path;
  gboolean saves;
  GPtrArray *notes;
  int module;
  SbRun *run;
  guint revision;
} Writing;

static void
writing_free (gpointer data)
{
  Writing *writing = data;

  sb_run_free (writing->run);
  g_ptr_array_unref (writing->notes);
  g_free (writing->path);
  g_free (writing);
}

static void
write_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Writing *writing = data;
  GError *error = NULL;
  gboolean written =
      writing->write (writing->run, writing->module, writing->path, writing->notes, &error);

  g_clear_pointer (&writing->run, sb_run_free);
  if (written)
    g_task_return_pointer (task, g_strdup (writing->path), g_free);
  else
    g_task_return_error (task, error);
}

void
sb_session_start_writes (SbSession *self)
{
  while (!g_queue_is_empty (&self->writes))
    {
      g_autoptr (GTask) task = g_queue_pop_head (&self->writes);
      Writing *writing = g_task_get_task_data (task);

      writing->run = sb_run_copy (self->run);
      writing->module = sb_run_model_get_place (self->model).module;
      writing->revision = self->revision;
      g_task_run_in_thread (task, write_in_thread);
    }
}

void
sb_session_write_async (SbSession *self,
                        SbWriteFunc write,
                        const char *path,
                        gboolean saves,
                        GAsyncReadyCallback callback,
                        gpointer user_data)
{
  GTask *task = g_task_new (self, NULL, callback, user_data);
  Writing writing = { write, g_strdup (path), saves, g_ptr_array_new_with_free_func (g_free) };

  g_task_set_task_data (task, g_memdup2 (&writing, sizeof writing), writing_free);
  g_queue_push_tail (&self->writes, task);
  if (self->phase == SB_PHASE_IDLE)
    sb_session_start_writes (self);
}

char *
sb_session_write_finish (SbSession *self,
                         GAsyncResult *result,
                         const GPtrArray **notes,
                         GError **error)
{
  const Writing *writing = g_task_get_task_data (G_TASK (result));
  char *path = g_task_propagate_pointer (G_TASK (result), error);

  *notes = writing->notes;
  if (path != NULL && writing->saves && writing->revision == self->revision)
    {
      self->saved_revision = writing->revision;
      sb_session_emit_changed (self);
    }
  return path;
}

#include "app/workbench/sb-watcher.h"

#include <glib/gstdio.h>

/* An editor may save in several steps. */
#define SETTLE_MS 150

/* More than any source that loads. A run's file can name any path at all. */
#define MAX_SIZE (16 << 20)

struct _SbWatcher
{
  GObject parent_instance;
  GPtrArray *paths; /* these two never change, so a thread may read them */
  GPtrArray *hashes;
  GPtrArray *monitors;
  const char *changed;
  guint settle_source;
  GTask *latest; /* only compared */
};

static guint changed_signal;

G_DEFINE_FINAL_TYPE (SbWatcher, sb_watcher, G_TYPE_OBJECT)

static gboolean
has_hash (const char *path, const char *expected)
{
  g_autofree char *contents = NULL;
  g_autofree char *hash = NULL;
  GStatBuf status;
  gsize length;

  if (g_stat (path, &status) != 0 || !S_ISREG (status.st_mode) || status.st_size > MAX_SIZE
      || !g_file_get_contents (path, &contents, &length, NULL))
    return FALSE;
  hash = g_compute_checksum_for_data (G_CHECKSUM_SHA256, (guchar *) contents, length);
  return g_str_equal (hash, expected);
}

static void
compare_sources (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  SbWatcher *self = source;
  char *changed = NULL;

  for (guint i = 0; i < self->paths->len && changed == NULL; i++)
    if (!has_hash (self->paths->pdata[i], self->hashes->pdata[i]))
      changed = self->paths->pdata[i];
  g_task_return_pointer (task, changed, NULL);
}

static void
on_compared (GObject *source, GAsyncResult *result, gpointer data)
{
  SbWatcher *self = SB_WATCHER (source);
  const char *changed = g_task_propagate_pointer (G_TASK (result), NULL);

  if (G_TASK (result) == self->latest && changed != self->changed)
    {
      self->changed = changed;
      g_signal_emit (self, changed_signal, 0);
    }
}

static gboolean
compare (gpointer data)
{
  SbWatcher *self = data;
  g_autoptr (GTask) task = g_task_new (self, NULL, on_compared, NULL);

  self->settle_source = 0;
  self->latest = task;
  g_task_run_in_thread (task, compare_sources);
  return G_SOURCE_REMOVE;
}

static void
compare_soon (SbWatcher *self)
{
  g_clear_handle_id (&self->settle_source, g_source_remove);
  self->settle_source = g_timeout_add (SETTLE_MS, compare, self);
}

static void
watch (SbWatcher *self, const SbModule *module)
{
  g_autoptr (GFile) file = g_file_new_for_path (module->path);
  GFileMonitor *monitor = g_file_monitor_file (file, G_FILE_MONITOR_NONE, NULL, NULL);

  g_ptr_array_add (self->paths, g_strdup (module->path));
  g_ptr_array_add (self->hashes, g_strdup (module->sha256));
  if (monitor == NULL)
    return;
  g_signal_connect_object (monitor, "changed", G_CALLBACK (compare_soon), self, G_CONNECT_SWAPPED);
  g_ptr_array_add (self->monitors, monitor);
}

const char *
sb_watcher_get_changed (SbWatcher *self)
{
  return self->changed;
}

static void
sb_watcher_finalize (GObject *object)
{
  SbWatcher *self = SB_WATCHER (object);

  g_clear_handle_id (&self->settle_source, g_source_remove);
  g_ptr_array_unref (self->monitors);
  g_ptr_array_unref (self->paths);
  g_ptr_array_unref (self->hashes);
  G_OBJECT_CLASS (sb_watcher_parent_class)->finalize (object);
}

static void
sb_watcher_class_init (SbWatcherClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = sb_watcher_finalize;
  changed_signal = g_signal_new ("changed", SB_TYPE_WATCHER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
sb_watcher_init (SbWatcher *self)
{
  self->paths = g_ptr_array_new_with_free_func (g_free);
  self->hashes = g_ptr_array_new_with_free_func (g_free);
  self->monitors = g_ptr_array_new_with_free_func (g_object_unref);
}

SbWatcher *
sb_watcher_new (const SbRun *run)
{
  SbWatcher *self = g_object_new (SB_TYPE_WATCHER, NULL);

  for (guint i = 0; i < run->modules->len; i++)
    {
      const SbModule *module = sb_run_module (run, i);

      if (module->sha256 != NULL && *module->sha256 != '\0')
        watch (self, module);
    }
  compare_soon (self);
  return self;
}

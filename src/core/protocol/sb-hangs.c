#include "protocol/sb-hangs.h"

struct _SbHangs
{
  GMutex mutex;
  GHashTable *lines;
};

SbHangs *
sb_hangs_new (void)
{
  SbHangs *self = g_new0 (SbHangs, 1);

  g_mutex_init (&self->mutex);
  self->lines = g_hash_table_new (NULL, NULL);
  return self;
}

void
sb_hangs_free (SbHangs *self)
{
  g_return_if_fail (self != NULL);

  g_hash_table_unref (self->lines);
  g_mutex_clear (&self->mutex);
  g_free (self);
}

gboolean
sb_hangs_add (SbHangs *self, int line, gboolean fills_memory)
{
  g_return_val_if_fail (self != NULL, FALSE);

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);

  return g_hash_table_add (self->lines, GINT_TO_POINTER (fills_memory ? ~line : line));
}

gboolean
sb_hangs_contains (SbHangs *self, int line, gboolean fills_memory)
{
  g_return_val_if_fail (self != NULL, FALSE);

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);

  return g_hash_table_contains (self->lines, GINT_TO_POINTER (line))
         || (fills_memory && g_hash_table_contains (self->lines, GINT_TO_POINTER (~line)));
}

gboolean
sb_hangs_is_empty (SbHangs *self)
{
  g_return_val_if_fail (self != NULL, FALSE);

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);

  return g_hash_table_size (self->lines) == 0;
}

#include "run/sb-mailbox.h"

#define SLICE 3000 /* microseconds */

typedef struct
{
  GFunc func;
  gpointer data;
  gpointer user_data;
} Letter;

struct _SbMailbox
{
  GSource source;
  GAsyncQueue *letters;
};

static gboolean
dispatch (GSource *source, GSourceFunc callback, gpointer user_data)
{
  SbMailbox *self = (SbMailbox *) source;
  gint64 deadline = g_get_monotonic_time () + SLICE;

  g_source_set_ready_time (source, -1);
  while (g_get_monotonic_time () < deadline)
    {
      g_autofree Letter *letter = g_async_queue_try_pop (self->letters);

      if (letter == NULL)
        return G_SOURCE_CONTINUE;
      letter->func (letter->data, letter->user_data);
      if (g_source_is_destroyed (source))
        return G_SOURCE_REMOVE;
    }
  g_source_set_ready_time (source, 0);
  return G_SOURCE_CONTINUE;
}

static void
finalize (GSource *source)
{
  g_async_queue_unref (((SbMailbox *) source)->letters);
}

SbMailbox *
sb_mailbox_new (void)
{
  static GSourceFuncs funcs = { .dispatch = dispatch, .finalize = finalize };
  SbMailbox *self = (SbMailbox *) g_source_new (&funcs, sizeof (SbMailbox));

  self->letters = g_async_queue_new ();
  g_source_set_static_name (&self->source, "shiftbench mailbox");
  g_source_set_priority (&self->source, G_PRIORITY_DEFAULT_IDLE);
  g_source_attach (&self->source, g_main_context_get_thread_default ());
  return self;
}

void
sb_mailbox_free (SbMailbox *self)
{
  g_source_destroy (&self->source);
  g_source_unref (&self->source);
}

void
sb_mailbox_post (SbMailbox *self, GFunc func, gpointer data, gpointer user_data)
{
  Letter letter = { func, data, user_data };

  /* The lock keeps the last letter from freeing the mailbox before this is done with it. */
  GAsyncQueue *letters = g_async_queue_ref (self->letters);
  g_async_queue_lock (letters);
  g_async_queue_push_unlocked (letters, g_memdup2 (&letter, sizeof letter));
  if (g_async_queue_length_unlocked (letters) == 1)
    g_source_set_ready_time (&self->source, 0);
  g_async_queue_unlock (letters);
  g_async_queue_unref (letters);
}

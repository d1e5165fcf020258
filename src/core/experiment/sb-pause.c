#include "experiment/sb-pause.h"

/* A frozen container gets no signal, so a pause is found as a gap between the ticks of a timer. */
#define TICK_MS 50
#define SHORTEST_PAUSE (500 * G_TIME_SPAN_MILLISECOND)

struct _SbPauseWatch
{
  GSource *timer;
  gint64 last_tick;
  gboolean saw_pause;
};

static gboolean
tick (gpointer data)
{
  SbPauseWatch *self = data;
  gint64 now = g_get_monotonic_time ();

  self->saw_pause |= now - self->last_tick >= SHORTEST_PAUSE;
  self->last_tick = now;
  return G_SOURCE_CONTINUE;
}

SbPauseWatch *
sb_pause_watch_new (void)
{
  SbPauseWatch *self = g_new (SbPauseWatch, 1);

  *self = (SbPauseWatch){ g_timeout_source_new (TICK_MS), g_get_monotonic_time () };
  g_source_set_priority (self->timer, G_PRIORITY_HIGH);
  g_source_set_callback (self->timer, tick, self, NULL);
  g_source_attach (self->timer, g_main_context_get_thread_default ());
  return self;
}

void
sb_pause_watch_free (SbPauseWatch *self)
{
  g_return_if_fail (self != NULL);

  g_source_destroy (self->timer);
  g_source_unref (self->timer);
  g_free (self);
}

gboolean
sb_pause_watch_saw_pause (SbPauseWatch *self)
{
  g_return_val_if_fail (self != NULL, FALSE);

  tick (self);
  return self->saw_pause;
}

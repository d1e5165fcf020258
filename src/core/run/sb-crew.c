#include "run/sb-crew.h"

typedef struct
{
  SbCrewFunc func;
  gpointer user_data;
} Work;

static void
run_one (gpointer item, gpointer data)
{
  const Work *work = data;

  work->func (GPOINTER_TO_UINT (item) - 1, work->user_data);
}

void
sb_crew_run (guint count, guint n_threads, SbCrewFunc func, gpointer user_data)
{
  Work work = { func, user_data };

  if (count <= 1 || n_threads <= 1)
    {
      for (guint i = 0; i < count; i++)
        func (i, user_data);
      return;
    }

  GThreadPool *threads = g_thread_pool_new (run_one, &work, (int) n_threads, FALSE, NULL);
  for (guint i = 0; i < count; i++)
    g_thread_pool_push (threads, GUINT_TO_POINTER (i + 1), NULL);
  g_thread_pool_free (threads, FALSE, TRUE);
}

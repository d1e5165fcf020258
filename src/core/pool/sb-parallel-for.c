#include "pool/sb-parallel-for.h"

#include <sched.h>

#include "pool/sb-cpu-quota.h"

typedef struct
{
  SbIndexFunc func;
  gpointer user_data;
} Work;

static guint
count_allowed_cores (void)
{
  cpu_set_t allowed;

  /* On a cluster, a job has only some of the node's cores, and GLib 2.74 counts them all. */
  if (sched_getaffinity (0, sizeof allowed, &allowed) == 0)
    return MAX (1, CPU_COUNT (&allowed));
  return g_get_num_processors ();
}

guint
sb_count_cores (void)
{
  static gsize quota;
  guint cores = count_allowed_cores ();

  if (g_once_init_enter (&quota))
    g_once_init_leave (&quota, sb_cpu_quota_read ("/"));
  return MIN (cores, (guint) quota);
}

static void
run_one (gpointer item, gpointer data)
{
  const Work *work = data;

  work->func (GPOINTER_TO_UINT (item) - 1, work->user_data);
}

void
sb_parallel_for (guint count, guint n_threads, SbIndexFunc func, gpointer user_data)
{
  g_return_if_fail (func != NULL);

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

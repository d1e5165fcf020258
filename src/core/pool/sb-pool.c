#include "pool/sb-pool.h"

#include <poll.h>

#include "pool/sb-exchange.h"
#include "pool/sb-parallel-for.h"

/* Idle workers that are kept beyond two for each job. Each interpreter has its own. */
#define SPARE_WORKERS 8

struct _SbPool
{
  GMutex mutex;
  GPtrArray *workers;
  GPtrArray *idle;        /* those of them that nobody is using, the last used last */
  GHashTable *near_limit; /* the address of a module → a GArray of its functions */
  guint n_requests;       /* atomic */
  GHashTable *accidents;  /* the address of a module → bits as in SbRequestEnd */
};

SbPool *
sb_pool_new (void)
{
  SbPool *self = g_new0 (SbPool, 1);

  g_mutex_init (&self->mutex);
  self->workers = g_ptr_array_new ();
  self->idle = g_ptr_array_new ();
  self->near_limit = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_array_unref);
  self->accidents = g_hash_table_new (NULL, NULL);
  return self;
}

void
sb_pool_free (SbPool *self)
{
  g_return_if_fail (self != NULL);

  for (guint i = 0; i < self->workers->len; i++)
    sb_worker_kill (self->workers->pdata[i]);
  for (guint i = 0; i < self->workers->len; i++)
    sb_worker_free (self->workers->pdata[i]);
  g_ptr_array_unref (self->workers);
  g_ptr_array_unref (self->idle);
  g_hash_table_unref (self->near_limit);
  g_hash_table_unref (self->accidents);
  g_mutex_clear (&self->mutex);
  g_free (self);
}

guint
sb_pool_count_jobs (const SbSettings *settings)
{
  g_return_val_if_fail (settings != NULL, 0);

  return settings->jobs > 0 ? (guint) settings->jobs : sb_count_cores ();
}

void
sb_pool_warm (
    SbPool *self, const char *interpreter, const SbSettings *settings, guint hash_seed, guint count)
{
  g_return_if_fail (self != NULL);

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);
  guint have = 0;

  for (guint i = 0; i < self->workers->len; i++)
    have += sb_worker_matches (self->workers->pdata[i], interpreter, settings, hash_seed);

  /* A worker that cannot start is reported when a request needs it. */
  for (SbWorker *worker;
       have < count && (worker = sb_worker_new (interpreter, settings, hash_seed, NULL)); have++)
    {
      g_ptr_array_add (self->workers, worker);
      g_ptr_array_insert (self->idle, 0, worker);
    }
}

/* Prefers a worker that has the module open. */
static SbWorker *
take_idle (SbPool *self, const SbRequest *request)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);
  int best = -1;

  for (int i = (int) self->idle->len - 1; i >= 0; i--)
    {
      const SbWorker *worker = self->idle->pdata[i];

      if (!sb_worker_matches (worker, request->module->interpreter, request->settings,
                              request->hash_seed))
        continue;
      if (sb_worker_has_module (worker, request->module))
        return g_ptr_array_remove_index (self->idle, i);
      best = MAX (best, i);
    }
  return best >= 0 ? g_ptr_array_remove_index (self->idle, best) : NULL;
}

static void
release (SbPool *self, SbWorker *worker)
{
  gboolean broken = worker->broken;

  g_mutex_lock (&self->mutex);
  if (broken)
    g_ptr_array_remove (self->workers, worker);
  else
    g_ptr_array_add (self->idle, worker);
  g_mutex_unlock (&self->mutex);

  if (broken)
    sb_worker_free (worker);
}

/* An idle worker sends nothing, so a readable socket means that the worker has died. */
static gboolean
has_died (const SbWorker *worker)
{
  struct pollfd control = { worker->control, POLLIN };

  return poll (&control, 1, 0) > 0;
}

/* Ends the worker that has been idle longest, if there are too many. */
static void
make_room (SbPool *self, const SbSettings *settings)
{
  guint limit = 2 * sb_pool_count_jobs (settings) + SPARE_WORKERS;

  g_mutex_lock (&self->mutex);
  SbWorker *worker = self->idle->len >= limit ? g_ptr_array_remove_index (self->idle, 0) : NULL;
  g_mutex_unlock (&self->mutex);

  if (worker != NULL)
    {
      worker->broken = TRUE;
      release (self, worker);
    }
}

static SbWorker *
acquire (SbPool *self, const SbRequest *request, GError **error)
{
  SbWorker *worker;

  while ((worker = take_idle (self, request)) != NULL)
    {
      if (!has_died (worker))
        return worker;
      worker->broken = TRUE;
      release (self, worker);
    }

  make_room (self, request->settings);
  worker =
      sb_worker_new (request->module->interpreter, request->settings, request->hash_seed, error);
  if (worker != NULL)
    {
      g_mutex_lock (&self->mutex);
      g_ptr_array_add (self->workers, worker);
      g_mutex_unlock (&self->mutex);
    }
  return worker;
}

static void
keep_near_limit (SbPool *self, const SbModule *module, const GArray *functions)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);
  GArray *kept = g_hash_table_lookup (self->near_limit, module);

  if (kept == NULL)
    g_hash_table_insert (self->near_limit, (gpointer) module, g_array_copy ((GArray *) functions));
  else
    g_array_append_vals (kept, functions->data, functions->len);
}

GArray *
sb_pool_steal_near_limit (SbPool *self, const SbModule *module)
{
  g_return_val_if_fail (self != NULL && module != NULL, NULL);

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);
  gpointer functions = NULL;

  g_hash_table_steal_extended (self->near_limit, module, NULL, &functions);
  return functions;
}

static void
keep_accidents (SbPool *self, const SbModule *module, guint causes)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);

  causes |= GPOINTER_TO_UINT (g_hash_table_lookup (self->accidents, module));
  g_hash_table_insert (self->accidents, (gpointer) module, GUINT_TO_POINTER (causes));
}

guint
sb_pool_count_requests (SbPool *self)
{
  g_return_val_if_fail (self != NULL, 0);

  return g_atomic_int_get (&self->n_requests);
}

guint
sb_pool_steal_accidents (SbPool *self, const SbModule *module)
{
  g_return_val_if_fail (self != NULL && module != NULL, 0);

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->mutex);
  gpointer causes = NULL;

  g_hash_table_steal_extended (self->accidents, module, NULL, &causes);
  return GPOINTER_TO_UINT (causes);
}

gboolean
sb_pool_run (SbPool *self,
             const SbRequest *request,
             SbRequestEnd *end,
             GCancellable *cancellable,
             GError **error)
{
  g_return_val_if_fail (self != NULL && request != NULL && end != NULL, FALSE);

  if (g_cancellable_is_cancelled (cancellable))
    {
      end->stopped = end->lost = TRUE;
      return TRUE;
    }

  SbWorker *worker = acquire (self, request, error);
  if (worker == NULL)
    return FALSE;
  g_atomic_int_inc (&self->n_requests);

  gboolean succeeded = sb_exchange_run (worker, request, end, cancellable, error);
  if (worker->near_limit->len > 0 && request->settings->max_evals > 0)
    keep_near_limit (self, request->module, worker->near_limit);
  if (end->accidents != 0)
    keep_accidents (self, request->module, end->accidents);
  release (self, worker);
  return succeeded;
}

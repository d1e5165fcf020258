#include "project/sb-scan.h"

#include "pool/sb-parallel-for.h"

/* Files in one request: enough to outweigh the cost of a fork, and few enough for the workers to
 * share a large project. */
#define FILES_PER_REQUEST 64

typedef struct
{
  SbPool *pool;
  const GPtrArray *paths;
  const SbSettings *settings;
  GCancellable *cancellable;
  GPtrArray *facts;
  GError *error; /* the first one; set atomically */
} Scanner;

/* The files from @next up to @end are still to be answered. */
typedef struct
{
  GPtrArray *facts;
  guint next;
  guint end;
} Batch;

static void
take_facts (gpointer reply, gpointer user_data)
{
  Batch *batch = user_data;

  if (batch->next < batch->end)
    batch->facts->pdata[batch->next++] = reply;
  else
    sb_file_facts_free (reply);
}

static gboolean
request_facts (const Scanner *self, Batch *batch, GError **error)
{
  g_autoptr (SbScan) scan = sb_scan_new ();
  g_autoptr (SbModule) empty = sb_module_new ();
  g_auto (SbRequestEnd) end = { 0 };
  SbRequest request = {
    .kind = &sb_scan_kind,
    .record = scan,
    .module = empty,
    .settings = self->settings,
    .reply = take_facts,
    .user_data = batch,
  };

  /* Every request must name a module, so this is an empty one. It has a hash, so the worker reads
   * no file for it. */
  sb_set_text (&empty->sha256, "none");
  for (guint i = batch->next; i < batch->end; i++)
    g_ptr_array_add (scan->uris, g_filename_to_uri (self->paths->pdata[i], NULL, NULL));
  return sb_pool_run (self->pool, &request, &end, self->cancellable, error)
         && !g_cancellable_set_error_if_cancelled (self->cancellable, error);
}

static void
scan_batch (guint index, gpointer data)
{
  Scanner *self = data;
  guint start = index * FILES_PER_REQUEST;
  Batch batch = { self->facts, start, MIN (start + FILES_PER_REQUEST, self->paths->len) };
  GError *error = NULL;

  /* If a file crashes the parser, it goes without facts, and the others are asked for again. */
  while (batch.next < batch.end && request_facts (self, &batch, &error))
    take_facts (sb_file_facts_new (), &batch);
  if (error != NULL && !g_atomic_pointer_compare_and_exchange (&self->error, NULL, error))
    g_error_free (error);
}

GPtrArray *
sb_scan_files (SbPool *pool,
               const GPtrArray *paths,
               const SbSettings *settings,
               GCancellable *cancellable,
               GError **error)
{
  g_return_val_if_fail (pool != NULL && paths != NULL && settings != NULL, NULL);

  g_autoptr (GPtrArray) facts =
      g_ptr_array_new_with_free_func ((GDestroyNotify) sb_file_facts_free);
  Scanner self = { pool, paths, settings, cancellable, facts };

  g_ptr_array_set_size (facts, (int) paths->len);
  sb_parallel_for ((paths->len + FILES_PER_REQUEST - 1) / FILES_PER_REQUEST,
                   sb_pool_count_jobs (settings), scan_batch, &self);
  if (self.error == NULL)
    return g_steal_pointer (&facts);
  g_propagate_error (error, self.error);
  return NULL;
}

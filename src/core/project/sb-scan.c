#include "project/sb-scan.h"

#include "model/sb-error.h"
#include "pool/sb-parallel-for.h"
#include "project/sb-environment.h"

/* Files in one request: enough to outweigh the cost of a fork, and few enough for the workers to
 * share a large project. */
#define FILES_PER_REQUEST 64

typedef struct
{
  SbPool *pool;
  const GPtrArray *paths;
  const SbSettings *settings;
  GCancellable *cancellable;
  GArray *batches;
  GError *error; /* the first one; set atomically */
} Scanner;

/* The files from @next up to @end are still to be answered. */
typedef struct
{
  GPtrArray *facts;
  guint next;
  guint end;
  SbEnvironment *environment; /* of all these files, since each Python has its own syntax */
} Batch;

static void
clear_batch (gpointer data)
{
  g_clear_pointer (&((Batch *) data)->environment, sb_environment_free);
}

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
  if (batch->environment != NULL)
    sb_environment_apply (batch->environment, empty);
  for (guint i = batch->next; i < batch->end; i++)
    g_ptr_array_add (scan->uris, g_filename_to_uri (self->paths->pdata[i], NULL, NULL));
  return sb_pool_run (self->pool, &request, &end, self->cancellable, error)
         && !g_cancellable_set_error_if_cancelled (self->cancellable, error);
}

static gboolean
answer_batch (const Scanner *self, Batch *batch, GError **error)
{
  /* If a file crashes the parser, it goes without facts, and the others are asked for again. */
  for (; batch->next < batch->end; take_facts (sb_file_facts_new (), batch))
    if (!request_facts (self, batch, error))
      return FALSE;
  return TRUE;
}

/* Whether a .pth file hung or crashed, or an interpreter that nobody asked for was refused. */
static gboolean
is_fault_of (const SbEnvironment *environment, const GError *error)
{
  return g_error_matches (error, SB_ERROR, SB_ERROR_LOAD)
         || (g_error_matches (error, SB_ERROR, SB_ERROR_WORKER) && environment->interpreter != NULL
             && environment->origin != NULL);
}

static void
scan_batch (guint index, gpointer data)
{
  Scanner *self = data;
  Batch *batch = &g_array_index (self->batches, Batch, index);
  GError *error = NULL;

  /* The bare system's Python stands in, since loading will report the fault for each module. */
  if (!answer_batch (self, batch, &error) && is_fault_of (batch->environment, error))
    {
      g_clear_error (&error);
      clear_batch (batch);
      answer_batch (self, batch, &error);
    }
  if (error != NULL && !g_atomic_pointer_compare_and_exchange (&self->error, NULL, error))
    g_error_free (error);
}

static gboolean
can_join (const Batch *batch, const SbEnvironment *environment)
{
  const SbEnvironment *first = batch->environment;

  return batch->end - batch->next < FILES_PER_REQUEST
         && g_strcmp0 (first->interpreter, environment->interpreter) == 0
         && (first->origin == NULL) == (environment->origin == NULL);
}

static GArray *
make_batches (const GPtrArray *paths, const SbSettings *settings, GPtrArray *facts, GError **error)
{
  g_autoptr (GArray) batches = g_array_new (FALSE, FALSE, sizeof (Batch));

  g_array_set_clear_func (batches, clear_batch);
  for (guint i = 0; i < paths->len; i++)
    {
      g_autoptr (SbEnvironment) environment =
          sb_environment_choose (paths->pdata[i], settings, error);
      Batch *last = i > 0 ? &g_array_index (batches, Batch, batches->len - 1) : NULL;

      if (environment == NULL)
        return NULL;
      if (last != NULL && can_join (last, environment))
        last->end++;
      else
        g_array_append_vals (batches, &(Batch){ facts, i, i + 1, g_steal_pointer (&environment) },
                             1);
    }
  return g_steal_pointer (&batches);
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
  g_autoptr (GArray) batches = make_batches (paths, settings, facts, error);
  Scanner self = { pool, paths, settings, cancellable, batches };

  if (batches == NULL)
    return NULL;
  g_ptr_array_set_size (facts, (int) paths->len);
  sb_parallel_for (batches->len, sb_pool_count_jobs (settings), scan_batch, &self);
  if (self.error == NULL)
    return g_steal_pointer (&facts);
  g_propagate_error (error, self.error);
  return NULL;
}

#include "suite/sb-replay.h"

#include "model/sb-error.h"
#include "pool/sb-parallel-for.h"

typedef struct
{
  GPtrArray *observations;
  guint n_cases;
  int n_goals;
} Collector;

static void
collect (gpointer reply, gpointer user_data)
{
  g_autoptr (SbObservation) observation = reply;
  Collector *self = user_data;

  for (guint i = observation->goals->len; i-- > 0;)
    if (g_array_index (observation->goals, guint, i) >= (guint) self->n_goals)
      g_array_remove_index (observation->goals, i);
  if (self->observations->len < self->n_cases)
    g_ptr_array_add (self->observations, g_steal_pointer (&observation));
}

void
sb_pass_clear (SbPass *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->cases, g_ptr_array_unref);
  g_clear_pointer (&self->observations, g_ptr_array_unref);
}

GPtrArray *
sb_replayer_list_setup (const SbReplayer *self, gboolean stops_clock)
{
  GPtrArray *steps;

  g_return_val_if_fail (self != NULL, NULL);

  steps = g_ptr_array_new ();
  for (guint i = 0; i < self->setup->len; i++)
    if (stops_clock || ((SbSetup *) self->setup->pdata[i])->kind != SB_SETUP_CLOCK_READER)
      g_ptr_array_add (steps, self->setup->pdata[i]);
  return steps;
}

/* Cases of one pass that run one after another. */
typedef struct
{
  const SbPass *pass;
  guint first;
  guint count;
  GPtrArray *observations;
} Batch;

typedef struct
{
  const SbReplayer *replayer;
  GArray *batches;
  GError *error; /* the first; set atomically */
} Shared;

/* Runs the cases that have no observation yet, until the process ends. */
static gboolean
run_rest (const SbReplayer *self, Batch *batch, SbReplay replay, GError **error)
{
  const SbPass *pass = batch->pass;
  g_autoptr (GPtrArray) cases = g_ptr_array_new ();
  g_auto (SbRequestEnd) end = { 0 };
  Collector collector = { batch->observations, batch->count,
                          SB_SLOTS * sb_module_n_sites (self->module) };
  SbRequest request = { &sb_replay_kind, &replay,         self->module, self->settings,
                        pass->probes,    pass->hash_seed, collect,      &collector };
  SbObservation *lost;

  /* What the import draws must differ between replays, but not between runs. */
  request.random_seed = 1 + (int) pass->variation;
  replay.cases = cases;
  for (guint i = batch->observations->len; i < batch->count; i++)
    g_ptr_array_add (cases, pass->cases->pdata[batch->first + i]);
  if (!sb_pool_run (self->pool, &request, &end, self->cancellable, error)
      || g_cancellable_set_error_if_cancelled (self->cancellable, error))
    return FALSE;

  /* If cases are left without a reply, the first of them ended the process. */
  lost = sb_observation_new ();
  lost->end = SB_END_MISBEHAVED;
  collect (lost, &collector);
  return TRUE;
}

static gboolean
stops_clock (const GPtrArray *cases)
{
  for (guint i = 0; i < cases->len; i++)
    if (((const SbReplayCase *) cases->pdata[i])->moment != NULL)
      return TRUE;
  return FALSE;
}

static void
run_batch (guint index, gpointer user_data)
{
  Shared *shared = user_data;
  Batch *batch = &g_array_index (shared->batches, Batch, index);
  const SbPass *pass = batch->pass;
  g_autoptr (GPtrArray) setup =
      sb_replayer_list_setup (shared->replayer, stops_clock (pass->cases));
  SbReplay replay = { NULL, setup, pass->wants_assertions, pass->variation };

  while (batch->observations->len < batch->count && g_atomic_pointer_get (&shared->error) == NULL)
    {
      g_autoptr (GError) error = NULL;

      if (run_rest (shared->replayer, batch, replay, &error))
        continue;
      /* The import may need what the variation takes away, such as an environment variable. */
      if (!replay.spares_import && g_error_matches (error, SB_ERROR, SB_ERROR_LOAD))
        replay.spares_import = TRUE;
      else if (g_atomic_pointer_compare_and_exchange (&shared->error, NULL, error))
        error = NULL;
    }
}

static GPtrArray *
new_observations (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) sb_observation_free);
}

gboolean
sb_replayer_run (const SbReplayer *self, SbPass *passes, guint n_passes, GError **error)
{
  g_autoptr (GArray) batches = g_array_new (FALSE, FALSE, sizeof (Batch));
  Shared shared = { self, batches };

  g_return_val_if_fail (self != NULL && (passes != NULL || n_passes == 0), FALSE);

  for (SbPass *pass = passes; pass < passes + n_passes; pass++)
    {
      guint size = pass->isolates ? 1 : pass->cases->len;

      pass->observations = new_observations ();
      for (guint first = 0; first < pass->cases->len; first += size)
        g_array_append_vals (batches, &(Batch){ pass, first, size, new_observations () }, 1);
    }
  sb_parallel_for (batches->len, sb_pool_count_jobs (self->settings), run_batch, &shared);
  for (guint i = 0; i < batches->len; i++)
    g_ptr_array_extend_and_steal (g_array_index (batches, Batch, i).pass->observations,
                                  g_array_index (batches, Batch, i).observations);

  if (shared.error != NULL)
    g_propagate_error (error, shared.error);
  return shared.error == NULL;
}

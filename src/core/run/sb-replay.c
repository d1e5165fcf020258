#include "run/sb-replay.h"

#include "model/sb-error.h"
#include "run/sb-crew.h"

static const char *const upset_names[] = { "none", "surroundings", "sets", "date", NULL };

SB_DEFINE_RECORD (SbReplayCase,
                  sb_replay_case,
                  SB_FIELD (SbReplayCase, source, TEXT),
                  SB_FIELD (SbReplayCase, by_user, BOOLEAN),
                  SB_FIELD (SbReplayCase, seed, INT),
                  SB_FIELD (SbReplayCase, wary, BOOLEAN),
                  SB_FIELD (SbReplayCase, moment, STRING),
                  SB_FIELD (SbReplayCase, readers, STRINGS))

SB_DEFINE_RECORD (SbReplay,
                  sb_replay,
                  SB_FIELD (SbReplay, cases, RECORDS, .detail = &sb_replay_case_schema),
                  SB_FIELD (SbReplay, wants_checks, BOOLEAN),
                  SB_FIELD (SbReplay, upset, ENUM, .detail = upset_names),
                  SB_FIELD (SbReplay, spares_import, BOOLEAN))

const SbRequestKind sb_replay_kind = { "replay", &sb_replay_schema, &sb_observation_schema };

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
  g_clear_pointer (&self->replay.cases, g_ptr_array_unref);
  g_clear_pointer (&self->observations, g_ptr_array_unref);
}

typedef struct
{
  SbPool *pool;
  const SbModule *module;
  const SbSettings *settings;
  SbPass *passes;
  GCancellable *cancellable;
  GError *error; /* the first; set atomically */
} Shared;

/* Runs the cases that have no observation yet, until the process ends. */
static gboolean
run_rest (SbPass *pass, const Shared *shared, GError **error)
{
  const GPtrArray *all = pass->replay.cases;
  g_autoptr (GPtrArray) cases = g_ptr_array_new ();
  g_auto (SbRequestEnd) end = { 0 };
  guint last = pass->isolates ? pass->observations->len + 1 : all->len;
  Collector collector = { pass->observations, last, SB_SLOTS * sb_module_n_sites (shared->module) };
  SbReplay rest = { cases, pass->replay.wants_checks, pass->replay.upset,
                    pass->replay.spares_import };
  SbRequest request = { &sb_replay_kind, &rest,           shared->module, shared->settings,
                        pass->probes,    pass->hash_seed, collect,        &collector };
  SbObservation *lost;

  /* What the import draws must differ between replays, but not between runs. */
  request.random_seed = 1 + (int) pass->replay.upset;
  for (guint i = pass->observations->len; i < last; i++)
    g_ptr_array_add (cases, all->pdata[i]);
  if (!sb_pool_run (shared->pool, &request, &end, shared->cancellable, error)
      || g_cancellable_set_error_if_cancelled (shared->cancellable, error))
    return FALSE;

  /* If a case has no reply, the first such one ended the process. */
  lost = sb_observation_new ();
  lost->end = SB_END_MISBEHAVED;
  collect (lost, &collector);
  return TRUE;
}

static void
run_pass (guint index, gpointer user_data)
{
  Shared *shared = user_data;
  SbPass *pass = &shared->passes[index];

  pass->observations = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_observation_free);
  while (pass->observations->len < pass->replay.cases->len
         && g_atomic_pointer_get (&shared->error) == NULL)
    {
      g_autoptr (GError) error = NULL;

      if (run_rest (pass, shared, &error))
        continue;
      /* The import may need what the upset takes away, such as a variable of the environment. */
      if (!pass->replay.spares_import && g_error_matches (error, SB_ERROR, SB_ERROR_LOAD))
        pass->replay.spares_import = TRUE;
      else if (g_atomic_pointer_compare_and_exchange (&shared->error, NULL, error))
        error = NULL;
    }
}

gboolean
sb_replay_run (SbPool *pool,
               const SbModule *module,
               const SbSettings *settings,
               SbPass *passes,
               guint n_passes,
               GCancellable *cancellable,
               GError **error)
{
  Shared shared = { pool, module, settings, passes, cancellable };

  sb_crew_run (n_passes, sb_pool_count_jobs (settings), run_pass, &shared);
  if (shared.error != NULL)
    g_propagate_error (error, shared.error);
  return shared.error == NULL;
}

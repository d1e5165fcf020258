#include "suite/sb-candidates.h"

#include "model/sb-error.h"

/* The result must not depend on the number of workers. Each process costs an import, so their
 * number is bounded. */
#define MIN_CASES_PER_PROCESS 300
#define MAX_PROCESSES 4

/* Of the candidates that are made from others. A preparer is a case that is put before the others.
 */
#define MAX_DERIVED 1200
#define MAX_PREPARERS 16
#define N_SEEDS 24
#define N_REPEATS 4

/* The times at which the clock is stopped. A test uses the first unless a branch needs another.
 * They differ in season, day of the week and time of day, and lie in the past, so that no file is
 * older. */
static const char *const moments[] = {
  "2024-05-15 12:00:00", "2024-01-01 00:00:00", "2023-12-31 23:59:59",
  "2024-02-29 07:15:30", "2023-08-05 18:45:07", "2023-10-13 15:30:00",
};

typedef struct
{
  const SbReplayer *replayer;
  GPtrArray *candidates;
} Lister;

static void
candidate_free (SbCandidate *candidate)
{
  g_free (candidate->input.source);
  g_free (candidate->input.moment);
  g_clear_pointer (&candidate->seen, sb_observation_free);
  g_clear_pointer (&candidate->alone, sb_observation_free);
  g_free (candidate);
}

/* Takes @source. */
static SbCandidate *
add (Lister *self, char *source, int function)
{
  SbCandidate *candidate = g_new0 (SbCandidate, 1);

  candidate->input.source = source;
  candidate->function = function < (int) self->replayer->module->functions->len ? function : -1;
  g_ptr_array_add (self->candidates, candidate);
  return candidate;
}

static int
compare_cases (gconstpointer a, gconstpointer b)
{
  const SbCase *x = *(SbCase *const *) a, *y = *(SbCase *const *) b;

  if (x->function != y->function)
    return x->function - y->function;
  if (strlen (x->call) != strlen (y->call))
    return strlen (x->call) < strlen (y->call) ? -1 : 1;
  return strcmp (x->call, y->call) ?: y->by_user - x->by_user;
}

static void
add_cases (Lister *self, const GPtrArray *cases)
{
  g_autoptr (GHashTable) known = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GPtrArray) sorted = g_ptr_array_new ();

  g_ptr_array_extend (sorted, (GPtrArray *) cases, NULL, NULL);
  g_ptr_array_sort (sorted, compare_cases);
  for (guint i = 0; i < sorted->len; i++)
    {
      const SbCase *found = sorted->pdata[i];

      if (g_hash_table_add (known, found->call) || found->by_user)
        add (self, g_strdup (found->call), found->function)->input.by_user = found->by_user;
    }
}

/* Runs the candidates from @first on. */
static gboolean
run (Lister *self, guint first, GError **error)
{
  g_autoptr (GArray) passes = g_array_new (FALSE, TRUE, sizeof (SbPass));
  guint count = self->candidates->len - first;
  guint share = MAX (MIN_CASES_PER_PROCESS, count / MAX_PROCESSES + 1);

  g_array_set_clear_func (passes, (GDestroyNotify) sb_pass_clear);
  for (guint i = 0; i < count; i++)
    {
      SbPass pass = { .probes = SB_PROBES_ALL, .hash_seed = SB_HASH_SEED };

      if (i % share == 0)
        {
          pass.cases = g_ptr_array_new ();
          g_array_append_val (passes, pass);
        }
      g_ptr_array_add (g_array_index (passes, SbPass, passes->len - 1).cases,
                       &((SbCandidate *) self->candidates->pdata[first + i])->input);
    }
  if (!sb_replayer_run (self->replayer, (SbPass *) passes->data, passes->len, error))
    return FALSE;

  for (guint i = count; i-- > 0;)
    {
      SbCandidate *candidate = self->candidates->pdata[first + i];
      const SbPass *pass = &g_array_index (passes, SbPass, i / share);

      candidate->seen = g_ptr_array_steal_index (pass->observations, i % share);
      if (candidate->seen->uses & SB_USES_WRONG_GUESS)
        candidate->rejection = "wrong-guess";
      if (candidate->seen->end == SB_END_MISBEHAVED)
        g_ptr_array_remove_index (self->candidates, first + i);
    }
  return TRUE;
}

/* With a stopped clock, a loop that sleeps until some time would never end, and the stand-ins for
 * the classes of `datetime` would fail a test such as `type(x) is date`. */
static gboolean
can_stop_clock (const Lister *self, const SbObservation *seen)
{
  return seen->readers->len > 0 && !(seen->uses & (SB_USES_SLEEP | SB_USES_LIBRARY_CLOCK))
         && !self->replayer->module->facts->compares_date_classes;
}

static SbCandidate *
add_stopped (Lister *self, const SbCandidate *base, const char *moment, SbCandidateOrigin origin)
{
  SbCandidate *candidate = add (self, g_strdup (base->input.source), base->function);

  candidate->input.by_user = base->input.by_user;
  candidate->input.moment = g_strdup (moment);
  candidate->origin = origin;
  return candidate;
}

/* Adds the modules @readers to the set-up, where they stand last and sorted. */
static void
note_readers (GPtrArray *setup, const GPtrArray *readers)
{
  for (guint i = 0; i < readers->len; i++)
    {
      SbSetup step = { SB_SETUP_CLOCK_READER, readers->pdata[i], (char *) "" };
      int order = -1;
      guint at = 0;

      for (; at < setup->len; at++)
        if (((SbSetup *) setup->pdata[at])->kind == step.kind
            && (order = strcmp (((SbSetup *) setup->pdata[at])->name, step.name)) >= 0)
          break;
      if (order != 0)
        g_ptr_array_insert (setup, (int) at, sb_setup_copy (&step));
    }
}

/* Whether a case behaves with a stopped clock as it does in use. Not if some of its code still
 * reads the real clock, or if it fails only then, as by dividing by the time that has passed. */
static gboolean
bears_stop (const SbObservation *stopped, const SbObservation *running)
{
  return stopped->readers->len == 0
         && (stopped->end == running->end || stopped->end == SB_END_RETURNED
             || stopped->end == SB_END_RAISED);
}

/* For each case that reads the clock, adds a copy that runs with the clock stopped, if that
 * works. */
static gboolean
stop_clocks (Lister *self, GError **error)
{
  g_autoptr (GHashTable) bases = g_hash_table_new (NULL, NULL);
  guint count = self->candidates->len;

  for (guint i = 0; i < count; i++)
    {
      SbCandidate *base = self->candidates->pdata[i];

      if (!can_stop_clock (self, base->seen))
        continue;
      note_readers (self->replayer->setup, base->seen->readers);
      g_hash_table_insert (bases, add_stopped (self, base, moments[0], SB_CANDIDATE_FOUND), base);
    }
  if (!run (self, count, error))
    return FALSE;

  for (guint i = self->candidates->len; i-- > count;)
    {
      const SbCandidate *twin = self->candidates->pdata[i];
      SbCandidate *base = g_hash_table_lookup (bases, twin);

      if (bears_stop (twin->seen, base->seen))
        base->origin = SB_CANDIDATE_UNSTOPPED;
      else
        g_ptr_array_remove_index (self->candidates, i);
    }
  return TRUE;
}

/* The search saw the real clock, so an input may cover its branch only at about the present. */
static void
vary_moment (Lister *self, const SbCandidate *base)
{
  static const char *const formats[] = { "%F 00:00:00", "%F %H:00:00", "%F %H:%M:00" };
  g_autoptr (GDateTime) local = g_date_time_new_now_local ();
  g_autoptr (GDateTime) utc = g_date_time_to_utc (local);

  for (gsize i = 1; i < G_N_ELEMENTS (moments); i++)
    add_stopped (self, base, moments[i], SB_CANDIDATE_VARIED);
  for (int in_utc = 0; in_utc <= (g_date_time_get_utc_offset (local) != 0); in_utc++)
    for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
      {
        g_autofree char *moment = g_date_time_format (in_utc ? utc : local, formats[i]);

        add_stopped (self, base, moment, SB_CANDIDATE_VARIED);
      }
}

static gboolean
can_precede (const SbCandidate *candidate)
{
  return candidate->seen->end == SB_END_RETURNED && candidate->seen->driver == SB_DRIVER_NONE
         && !candidate->input.by_user && candidate->origin != SB_CANDIDATE_UNSTOPPED;
}

/* Whether the candidate leaves state behind that a branch in a later call could see. */
static gboolean
leaves_state (const SbCandidate *candidate)
{
  for (guint i = 0; i < candidate->seen->resets->len; i++)
    if (((const SbReset *) candidate->seen->resets->pdata[i])->kind != SB_RESET_CACHED)
      return TRUE;
  return FALSE;
}

static void
derive (Lister *self, const SbCandidate *before, int times, const SbCandidate *base, int seed)
{
  GString *source;
  SbCandidate *candidate;

  if (base->origin == SB_CANDIDATE_UNSTOPPED)
    return;
  source = g_string_new (NULL);
  for (int i = 0; i < times; i++)
    g_string_append_printf (source, "%s\n", before->input.source);
  g_string_append (source, base->input.source);
  candidate = add (self, g_string_free (source, FALSE), base->function);
  candidate->input.seed = seed;
  candidate->input.moment = g_strdup (base->input.moment
                                          ?: times > 0 ? before->input.moment
                                                       : NULL);
  candidate->origin = times > 0 && before != base ? SB_CANDIDATE_JOINED : SB_CANDIDATE_VARIED;
}

/* A closure, such as that of a memoizing decorator, can keep state that no case is seen to change.
 */
static gboolean
has_closures (const SbModule *module)
{
  for (guint i = 0; i < module->branches->len; i++)
    {
      const SbBranch *branch = module->branches->pdata[i];

      if (branch->kind != SB_BRANCH_ENTRY
          && ((const SbFunction *) module->functions->pdata[branch->function])->parent >= 0)
        return TRUE;
    }
  return FALSE;
}

static void
derive_all (Lister *self)
{
  gboolean hides_state = has_closures (self->replayer->module);
  g_autoptr (GPtrArray) preparers = g_ptr_array_new ();
  guint count = self->candidates->len;
  guint limit = count + MAX_DERIVED;

  for (guint i = 0; i < count && self->candidates->len < limit; i++)
    {
      SbCandidate *candidate = self->candidates->pdata[i];
      const SbCandidate *two_back =
          preparers->len >= 2 ? preparers->pdata[preparers->len - 2] : NULL;

      if (candidate->input.moment != NULL && !candidate->input.by_user)
        vary_moment (self, candidate);
      for (int seed = 1;
           (candidate->seen->uses & SB_USES_RANDOM) && !candidate->input.by_user && seed <= N_SEEDS;
           seed++)
        derive (self, NULL, 0, candidate, seed);
      if (can_precede (candidate) && (hides_state || leaves_state (candidate)))
        derive (self, candidate, 1, candidate, 0);
      if (!can_precede (candidate) || !leaves_state (candidate))
        continue;
      if (preparers->len < MAX_PREPARERS
          && (two_back == NULL || two_back->function != candidate->function))
        {
          g_ptr_array_add (preparers, candidate);
          for (int times = 2; times <= 2 * N_REPEATS; times *= 2)
            derive (self, candidate, times, candidate, 0);
        }
    }

  for (guint i = 0; i < preparers->len; i++)
    for (guint j = 0; j < count && self->candidates->len < limit; j++)
      if (preparers->pdata[i] != self->candidates->pdata[j]
          && !((SbCandidate *) self->candidates->pdata[j])->input.by_user)
        derive (self, preparers->pdata[i], 1, self->candidates->pdata[j], 0);
}

/* Tests give a placeholder to each environment variable that the import needs. If the import
 * refuses that, they must do with the real values. Returns whether there are any. */
static gboolean
keep_real_variables (GPtrArray *setup)
{
  guint n_steps = setup->len;

  for (guint i = n_steps; i-- > 0;)
    {
      const SbSetup *step = setup->pdata[i];

      if (step->kind == SB_SETUP_SET_VARIABLE && g_getenv (step->name) != NULL)
        g_ptr_array_remove_index (setup, i);
    }
  return setup->len < n_steps;
}

/* The first candidate calls nothing, and so shows what the import alone does. */
static gboolean
run_found (Lister *self, GError **error)
{
  GPtrArray *setup = self->replayer->setup;
  GError *failure = NULL;

  if (!run (self, 0, &failure) && g_error_matches (failure, SB_ERROR, SB_ERROR_LOAD)
      && keep_real_variables (setup))
    {
      g_clear_error (&failure);
      run (self, 0, &failure);
    }
  if (failure != NULL)
    {
      g_propagate_error (error, failure);
      return FALSE;
    }
  if (self->candidates->len > 0 && !sb_setup_has (setup, SB_SETUP_IMPORT_FOLDER)
      && (((SbCandidate *) self->candidates->pdata[0])->seen->uses & SB_USES_FILES_OF_IMPORT))
    sb_setup_add (setup, SB_SETUP_IMPORT_FOLDER, NULL, NULL);
  return TRUE;
}

/* The source may not show that the code looks for the home, as when a library does so for it. */
static void
add_home (Lister *self)
{
  for (guint i = 0; i < self->candidates->len; i++)
    if ((((SbCandidate *) self->candidates->pdata[i])->seen->uses & SB_USES_HOME)
        && !sb_setup_has (self->replayer->setup, SB_SETUP_HOME))
      sb_setup_add (self->replayer->setup, SB_SETUP_HOME, NULL, NULL);
}

GPtrArray *
sb_candidates_list (const SbReplayer *replayer, const GPtrArray *calls, GError **error)
{
  g_autoptr (GPtrArray) candidates =
      g_ptr_array_new_with_free_func ((GDestroyNotify) candidate_free);
  Lister self = { replayer, candidates };
  guint n_found;

  g_return_val_if_fail (replayer != NULL && calls != NULL, NULL);

  add (&self, g_strdup ("None"), -1);
  add_cases (&self, calls);
  if (!run_found (&self, error) || !stop_clocks (&self, error))
    return NULL;
  n_found = candidates->len;
  derive_all (&self);
  if (!run (&self, n_found, error))
    return NULL;
  add_home (&self);
  return g_steal_pointer (&candidates);
}

#include "run/sb-survey.h"

#include "report/sb-token.h"

/* The result must not depend on the number of workers. Each process costs an import, so their
 * number is bounded. */
#define MIN_CASES_PER_PROCESS 300
#define MAX_PROCESSES 4

#define MAX_DERIVED 1200
#define MAX_PREPARERS 16
#define N_SEEDS 24
#define N_REPEATS 4

/* The first serves unless a branch needs another. They differ in season, day of the week and time
 * of day, and are past, so that no file is older than they. */
static const char *const moments[] = {
  "2024-05-15 12:00:00", "2024-01-01 00:00:00", "2023-12-31 23:59:59",
  "2024-02-29 07:15:30", "2023-08-05 18:45:07", "2023-10-13 15:30:00",
};

/* The stand-ins of a stopped clock cannot pass such a test. */
#define COMPARES_CLASSES "(type\\(|__class__).* (is|is not|==|!=|in) \\(?(\\w+\\.)?date(time)?\\b"

typedef struct
{
  SbPool *pool;
  const SbModule *module;
  const SbSettings *settings;
  GPtrArray *prospects;
  GPtrArray *readers; /* the names of the modules for which the clock is stopped */
} Survey;

static void
prospect_free (SbProspect *prospect)
{
  g_free (prospect->input.source);
  g_free (prospect->input.moment);
  g_ptr_array_unref (prospect->input.readers);
  g_clear_pointer (&prospect->seen, sb_observation_free);
  g_clear_pointer (&prospect->alone, sb_observation_free);
  g_free (prospect);
}

/* Takes @source. */
static SbProspect *
add (Survey *self, char *source, int function)
{
  SbProspect *prospect = g_new0 (SbProspect, 1);

  prospect->input.source = source;
  prospect->input.readers = g_ptr_array_ref (self->readers);
  prospect->function = function < (int) self->module->functions->len ? function : -1;
  g_ptr_array_add (self->prospects, prospect);
  return prospect;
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
add_cases (Survey *self, const GPtrArray *cases)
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

/* Runs the prospects from @first on. */
static gboolean
run (Survey *self, guint first, GCancellable *cancellable, GError **error)
{
  g_autoptr (GArray) passes = g_array_new (FALSE, TRUE, sizeof (SbPass));
  guint count = self->prospects->len - first;
  guint share = MAX (MIN_CASES_PER_PROCESS, count / MAX_PROCESSES + 1);

  g_array_set_clear_func (passes, (GDestroyNotify) sb_pass_clear);
  for (guint i = 0; i < count; i++)
    {
      SbPass pass = { .probes = SB_PROBES_ALL, .hash_seed = SB_HASH_SEED };

      if (i % share == 0)
        {
          pass.replay.cases = g_ptr_array_new ();
          g_array_append_val (passes, pass);
        }
      g_ptr_array_add (g_array_index (passes, SbPass, passes->len - 1).replay.cases,
                       &((SbProspect *) self->prospects->pdata[first + i])->input);
    }
  if (!sb_replay_run (self->pool, self->module, self->settings, (SbPass *) passes->data,
                      passes->len, cancellable, error))
    return FALSE;

  for (guint i = count; i-- > 0;)
    {
      SbProspect *prospect = self->prospects->pdata[first + i];
      const SbPass *pass = &g_array_index (passes, SbPass, i / share);

      prospect->seen = g_ptr_array_steal_index (pass->observations, i % share);
      if (prospect->seen->end == SB_END_MISBEHAVED)
        g_ptr_array_remove_index (self->prospects, first + i);
    }
  return TRUE;
}

/* A loop that sleeps until some time would never end. */
static gboolean
can_stop_clock (const Survey *self, const SbObservation *seen)
{
  for (guint i = 0; i < seen->readers->len; i++)
    if (sb_token_is_standard_module (seen->readers->pdata[i])
        && !g_str_equal (seen->readers->pdata[i], self->module->name))
      return FALSE;
  return seen->readers->len > 0 && !(seen->uses & SB_USES_SLEEP)
         && !g_regex_match_simple (COMPARES_CLASSES, self->module->source, 0, 0);
}

static SbProspect *
add_stopped (Survey *self, const SbProspect *base, const char *moment, SbProspectOrigin origin)
{
  SbProspect *prospect = add (self, g_strdup (base->input.source), base->function);

  prospect->input.by_user = base->input.by_user;
  prospect->input.moment = g_strdup (moment);
  prospect->origin = origin;
  return prospect;
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

static void
note_readers (Survey *self, const GPtrArray *readers)
{
  for (guint i = 0; i < readers->len; i++)
    if (!g_ptr_array_find_with_equal_func (self->readers, readers->pdata[i], g_str_equal, NULL))
      g_ptr_array_add (self->readers, g_strdup (readers->pdata[i]));
  g_ptr_array_sort (self->readers, compare_names);
}

/* Code that still finds the real clock sees two times, and code that divides by the time that has
 * passed fails. Neither is what it does in use. */
static gboolean
bears_stop (const SbObservation *stopped, const SbObservation *running)
{
  return stopped->readers->len == 0
         && (stopped->end == running->end || stopped->end == SB_END_RETURNED
             || stopped->end == SB_END_RAISED);
}

/* Gives each case that reads the clock a twin for which it is stopped, if the case can bear that.
 */
static gboolean
stop_clocks (Survey *self, GCancellable *cancellable, GError **error)
{
  g_autoptr (GHashTable) bases = g_hash_table_new (NULL, NULL);
  guint count = self->prospects->len;

  for (guint i = 0; i < count; i++)
    {
      SbProspect *base = self->prospects->pdata[i];

      if (!can_stop_clock (self, base->seen))
        continue;
      note_readers (self, base->seen->readers);
      g_hash_table_insert (bases, add_stopped (self, base, moments[0], SB_PROSPECT_FOUND), base);
    }
  if (!run (self, count, cancellable, error))
    return FALSE;

  for (guint i = self->prospects->len; i-- > count;)
    {
      const SbProspect *twin = self->prospects->pdata[i];
      SbProspect *base = g_hash_table_lookup (bases, twin);

      if (bears_stop (twin->seen, base->seen))
        base->origin = SB_PROSPECT_UNSTOPPED;
      else
        g_ptr_array_remove_index (self->prospects, i);
    }
  return TRUE;
}

/* The search saw the real clock, so an input may cover its branch only at about the present. */
static void
vary_moment (Survey *self, const SbProspect *base)
{
  static const char *const formats[] = { "%F 00:00:00", "%F %H:00:00", "%F %H:%M:00" };
  g_autoptr (GDateTime) local = g_date_time_new_now_local ();
  g_autoptr (GDateTime) utc = g_date_time_to_utc (local);

  for (gsize i = 1; i < G_N_ELEMENTS (moments); i++)
    add_stopped (self, base, moments[i], SB_PROSPECT_VARIED);
  for (int in_utc = 0; in_utc <= (g_date_time_get_utc_offset (local) != 0); in_utc++)
    for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
      {
        g_autofree char *moment = g_date_time_format (in_utc ? utc : local, formats[i]);

        add_stopped (self, base, moment, SB_PROSPECT_VARIED);
      }
}

static gboolean
can_precede (const SbProspect *prospect)
{
  return prospect->seen->end == SB_END_RETURNED && prospect->seen->driver == SB_DRIVER_NONE
         && !prospect->input.by_user && prospect->origin != SB_PROSPECT_UNSTOPPED;
}

/* Whether it leaves something behind that a branch could see. */
static gboolean
leaves_state (const SbProspect *prospect)
{
  for (guint i = 0; i < prospect->seen->changes->len; i++)
    if (((const SbChange *) prospect->seen->changes->pdata[i])->kind != SB_CHANGE_CACHED)
      return TRUE;
  return FALSE;
}

static void
derive (Survey *self, const SbProspect *before, int times, const SbProspect *base, int seed)
{
  GString *source;
  SbProspect *prospect;

  if (base->origin == SB_PROSPECT_UNSTOPPED)
    return;
  source = g_string_new (NULL);
  for (int i = 0; i < times; i++)
    g_string_append_printf (source, "%s\n", before->input.source);
  g_string_append (source, base->input.source);
  prospect = add (self, g_string_free (source, FALSE), base->function);
  prospect->input.seed = seed;
  prospect->input.moment = g_strdup (base->input.moment ?: times > 0 ? before->input.moment : NULL);
  prospect->origin = times > 0 && before != base ? SB_PROSPECT_JOINED : SB_PROSPECT_VARIED;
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
derive_all (Survey *self)
{
  gboolean hides_state = has_closures (self->module);
  g_autoptr (GPtrArray) preparers = g_ptr_array_new ();
  guint count = self->prospects->len;
  guint limit = count + MAX_DERIVED;

  for (guint i = 0; i < count && self->prospects->len < limit; i++)
    {
      SbProspect *prospect = self->prospects->pdata[i];
      const SbProspect *two_back =
          preparers->len >= 2 ? preparers->pdata[preparers->len - 2] : NULL;

      if (prospect->input.moment != NULL && !prospect->input.by_user)
        vary_moment (self, prospect);
      for (int seed = 1;
           (prospect->seen->uses & SB_USES_RANDOM) && !prospect->input.by_user && seed <= N_SEEDS;
           seed++)
        derive (self, NULL, 0, prospect, seed);
      if (can_precede (prospect) && (hides_state || leaves_state (prospect)))
        derive (self, prospect, 1, prospect, 0);
      if (!can_precede (prospect) || !leaves_state (prospect))
        continue;
      if (preparers->len < MAX_PREPARERS
          && (two_back == NULL || two_back->function != prospect->function))
        {
          g_ptr_array_add (preparers, prospect);
          for (int times = 2; times <= 2 * N_REPEATS; times *= 2)
            derive (self, prospect, times, prospect, 0);
        }
    }

  for (guint i = 0; i < preparers->len; i++)
    for (guint j = 0; j < count && self->prospects->len < limit; j++)
      if (preparers->pdata[i] != self->prospects->pdata[j]
          && !((SbProspect *) self->prospects->pdata[j])->input.by_user)
        derive (self, preparers->pdata[i], 1, self->prospects->pdata[j], 0);
}

GPtrArray *
sb_survey_run (SbPool *pool,
               const SbModule *module,
               const SbSettings *settings,
               const GPtrArray *calls,
               GCancellable *cancellable,
               GError **error)
{
  g_autoptr (GPtrArray) prospects = g_ptr_array_new_with_free_func ((GDestroyNotify) prospect_free);
  g_autoptr (GPtrArray) readers = g_ptr_array_new_with_free_func (g_free);
  Survey survey = { pool, module, settings, prospects, readers };
  guint n_found;

  add (&survey, g_strdup ("None"), -1);
  add_cases (&survey, calls);
  if (!run (&survey, 0, cancellable, error) || !stop_clocks (&survey, cancellable, error))
    return NULL;

  n_found = prospects->len;
  derive_all (&survey);
  return run (&survey, n_found, cancellable, error) ? g_steal_pointer (&prospects) : NULL;
}

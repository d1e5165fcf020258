#include "search/auto/sb-explorer.h"

#include "search/auto/sb-frontier.h"

#define BURST 24
#define FIRST_INPUTS 4
#define OPERAND_TRIES 96

typedef struct
{
  SbExplorer explorer;
  SbFrontier frontier;
  SbValue *base; /* these three are scratch space */
  SbValue *candidate;
  GArray *base_slots;
  gint64 descent_evals;
  gint64 descent_credit;
} Job;

static guint8 *
dup_qualities (const SbJobContext *context)
{
  gsize n_goals = (gsize) sb_module_n_sites (context->module) * SB_SLOTS;
  SbNote note;

  for (gsize offset = 0; sb_notes_next (context->job->state, &offset, &note);)
    if (note.kind == SB_NOTE_QUALITIES && note.size == n_goals)
      return g_memdup2 (note.data, n_goals);
  return g_malloc0 (n_goals);
}

static void
explorer_init (SbExplorer *self, const SbJobContext *context)
{
  const SbSettings *settings = context->settings;

  self->context = context;
  self->module = context->module;
  self->catalog = context->module->catalog;
  self->unit = self->catalog->units->pdata[context->job->unit];
  self->trace = context->subject->trace;
  self->mechanisms = sb_mechanisms_read (settings);
  self->began = g_get_monotonic_time ();
  self->timed = settings->max_evals == 0;
  self->pursuits = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) sb_pursuit_free);
  self->trips = g_hash_table_new (NULL, NULL);
  self->slots = g_array_new (FALSE, FALSE, sizeof (SbSlot));
  sb_executor_init (&self->executor, context);
  sb_archive_init (&self->archive, context, &self->mechanisms, dup_qualities (context));
  sb_pantry_init (&self->pantry, self->catalog, self->unit, &self->mechanisms, &self->rng,
                  self->archive.entries);
  sb_mutator_init (&self->mutator, &self->pantry);
  sb_substituter_init (&self->substituter, &self->pantry);
  sb_caution_init (&self->caution, self->catalog);
}

static void
explorer_clear (SbExplorer *self)
{
  self->trace->step_limit = self->context->settings->step_limit;
  g_queue_clear_full (&self->fresh, (GDestroyNotify) sb_value_free);
  g_hash_table_unref (self->pursuits);
  g_hash_table_unref (self->trips);
  g_array_unref (self->slots);
  sb_caution_clear (&self->caution);
  sb_substituter_clear (&self->substituter);
  sb_mutator_clear (&self->mutator);
  sb_pantry_clear (&self->pantry);
  sb_archive_clear (&self->archive);
  sb_executor_clear (&self->executor);
}

/* Learns what the campaign knows, and runs the unit's entries again. Returns how many jobs came
 * before. */
static guint
resume (SbExplorer *self)
{
  const SbJob *job = self->context->job;
  guint n_jobs = 0;
  SbNote note;

  for (guint i = 0; i < job->avoid->len; i++)
    sb_caution_learn (&self->caution, job->avoid->pdata[i], SB_OFFENSE_GRAVE);

  for (gsize offset = 0; sb_notes_next (job->state, &offset, &note);)
    {
      g_autoptr (SbValue) input =
          note.kind != SB_NOTE_QUALITIES ? sb_note_dup_input (&note, self->catalog) : NULL;

      if (note.kind == SB_NOTE_PAST)
        {
          n_jobs = note.index;
          self->nfe = self->past_nfe = (gint64) note.number;
          sb_rng_seed (&self->rng, (guint64) self->context->settings->seed * 0x9e3779b1
                                       + g_str_hash (self->unit->name) + ((guint64) n_jobs << 40));
        }
      else if (note.kind == SB_NOTE_SLICE)
        self->slice = (gint64) note.number;
      else if (note.kind == SB_NOTE_TRIP)
        g_hash_table_add (self->trips, GUINT_TO_POINTER (note.index));
      else if (input == NULL)
        continue;
      else if (note.kind == SB_NOTE_CULPRIT)
        sb_caution_learn (&self->caution, input, note.index);
      else if (note.kind == SB_NOTE_DONOR)
        g_ptr_array_add (self->pantry.donors,
                         sb_entry_new (g_steal_pointer (&input), note.index, note.number));
      else if (note.kind == SB_NOTE_ENTRY)
        sb_explorer_try (self, input, SB_TRY_KNOWN);
    }

  /* Only the first job of a unit can afford to find out whether a long loop ever ends. */
  self->spare_steps = n_jobs == 0 ? self->context->settings->step_limit : 0;
  self->archive.nearer = FALSE;

  /* Getting this far, the import included, should stay a small part of the job. */
  self->slice_end = sb_explorer_get_cpu_time ();
  self->slice_end += MAX (self->slice, (n_jobs == 0 ? 1 : 4) * self->slice_end);
  return n_jobs;
}

static guint
get_callable (const SbExplorer *self, guint index)
{
  return g_array_index (self->unit->callables, guint, index);
}

static void
generate (Job *self, guint callable, guint n)
{
  SbExplorer *explorer = &self->explorer;

  explorer->pantry.focus = sb_catalog_callable (explorer->catalog, callable)->function;
  while (n-- > 0 && !explorer->over)
    {
      const GPtrArray *entries = explorer->archive.entries;

      if (explorer->unit->callables->len > 1 && entries->len > 0
          && sb_rng_one_in (&explorer->rng, 2))
        {
          const SbEntry *entry = entries->pdata[sb_rng_below (&explorer->rng, entries->len)];

          sb_value_assign (self->candidate, entry->input->nodes);
          sb_mutator_redirect (&explorer->mutator, self->candidate, callable);
        }
      else
        {
          self->candidate->len = 0;
          sb_generate_call (&explorer->pantry, self->candidate, callable, FALSE, 0);
        }
      sb_explorer_try (explorer, self->candidate, SB_TRY_RANDOM);
    }
}

static void
start (Job *self)
{
  SbExplorer *explorer = &self->explorer;
  const GPtrArray *seeds = explorer->catalog->seeds;

  for (guint i = 0; explorer->mechanisms.constants && i < seeds->len; i++)
    {
      const SbValue *seed = seeds->pdata[i];

      if (sb_catalog_callable (explorer->catalog, seed->nodes->id)->unit
          != explorer->context->job->unit)
        continue;
      sb_value_assign (self->candidate, seed->nodes);
      sb_explorer_try (explorer, self->candidate, SB_TRY_RANDOM);
    }
  for (guint i = 0; i < explorer->unit->callables->len; i++)
    generate (self, get_callable (explorer, i), FIRST_INPUTS);
}

/* Mostly one that enters @function, or else one that still owes something. */
static guint
pick_callable (Job *self, int function)
{
  SbExplorer *explorer = &self->explorer;
  guint n = explorer->unit->callables->len;
  guint first = sb_rng_below (&explorer->rng, n);

  for (guint i = 0; function >= 0 && i < n; i++)
    if (sb_catalog_callable (explorer->catalog, get_callable (explorer, (first + i) % n))->function
        == function)
      return get_callable (explorer, (first + i) % n);

  for (guint tries = 0; n > 1 && tries < 3; tries++, first = sb_rng_below (&explorer->rng, n))
    {
      function = sb_catalog_callable (explorer->catalog, get_callable (explorer, first))->function;
      if (function >= 0 && sb_frontier_owes_in (&self->frontier, function))
        break;
    }
  return get_callable (explorer, first);
}

static void
mutate (Job *self, const SbValue *base)
{
  SbExplorer *explorer = &self->explorer;
  SbRng *rng = &explorer->rng;

  sb_value_assign (self->base, base->nodes);
  sb_slots_list (explorer->catalog, self->base, self->base_slots);
  for (guint i = 0; i < BURST && !explorer->over; i++)
    {
      sb_value_assign (self->candidate, self->base->nodes);
      sb_mutator_mutate (&explorer->mutator, self->candidate, self->base_slots);
      for (guint n = 0; n < 6 && sb_rng_one_in (rng, n == 0 ? 3 : 2); n++)
        sb_mutator_mutate (&explorer->mutator, self->candidate, NULL);
      sb_explorer_try (explorer, self->candidate, SB_TRY_RANDOM);
    }
}

/* How many tries a hint deserves, in eighths. */
static guint
rate_hint (const SbExplorer *self, const SbHint *hint, int line)
{
  const SbReached *reached = hint->site >= 0 ? self->archive.reached[hint->site] : NULL;

  if (reached == NULL)
    return hint->kind == SB_HINT_PATTERN ? 24 : 12;
  if (sb_site_get_line (self->module, hint->site) == line)
    return 64;
  return (reached->possible & ~reached->seen) != 0 ? 24 : 4;
}

/* Tries the operands of @base's own run, above all those on @line. */
static void
try_operands (Job *self, const SbValue *base, int line)
{
  SbExplorer *explorer = &self->explorer;
  SbSubstituter *substituter = &explorer->substituter;
  guint total = 0;
  gboolean behaved;

  sb_value_assign (self->base, base->nodes);
  explorer->trace->wants_hints = TRUE;
  behaved = sb_explorer_try (explorer, self->base, SB_TRY_AIMED);
  explorer->trace->wants_hints = FALSE;
  if (!behaved)
    return;

  sb_substituter_load (substituter, self->base, explorer->trace);
  for (guint i = 0; i < substituter->hints->len; i++)
    total += rate_hint (explorer, &g_array_index (substituter->hints, SbHint, i), line);

  for (guint i = 0; i < substituter->hints->len && !explorer->over; i++)
    {
      const SbHint *hint = &g_array_index (substituter->hints, SbHint, i);
      guint share = MAX (total / OPERAND_TRIES, 8);

      for (guint n =
               (rate_hint (explorer, hint, line) + sb_rng_below (&explorer->rng, share)) / share;
           n > 0; n--)
        if (sb_substituter_propose (substituter, hint))
          sb_explorer_try (explorer, substituter->candidate, SB_TRY_HINTED);
    }
}

/* In percent: how much of the job descents may take, by what @input is made of. */
static guint
get_descent_share (const SbValue *input)
{
  gboolean has_number = FALSE, has_text = FALSE;

  SB_NODE_WALK (node, input->nodes)
    {
      has_number |= sb_node_is_number (node);
      has_text |= sb_node_is_string (node);
    }
  return has_number ? (has_text ? 15 : 60) : has_text ? 5 : 0;
}

static gboolean
try_descent (Job *self, SbPursuit *pursuit, const SbGoal *known, const SbValue *base)
{
  SbExplorer *explorer = &self->explorer;
  gint64 before = explorer->nfe;
  guint share = get_descent_share (base);
  gboolean is_new = pursuit->descended != known->version + 1;
  gboolean combines =
      !is_new && explorer->mechanisms.conditions && sb_rng_one_in (&explorer->rng, 3);

  if (share == 0
      || (self->descent_evals - self->descent_credit) * 100
             > share * (explorer->nfe - explorer->past_nfe)
      || (!is_new && !sb_rng_one_in (&explorer->rng, 4)))
    return FALSE;

  /* A restart: the same goal, from somewhere else that reaches it. */
  sb_value_assign (self->base, base->nodes);
  for (guint tries = 0; !is_new && !combines && tries < 8; tries++)
    {
      sb_value_assign (self->candidate, self->base->nodes);
      for (guint n = 1 + sb_rng_below (&explorer->rng, 3); n > 0; n--)
        sb_mutator_mutate (&explorer->mutator, self->candidate, NULL);
      if (sb_explorer_try (explorer, self->candidate, SB_TRY_RANDOM)
          && explorer->trace->sites[pursuit->goal / SB_SLOTS].epoch == explorer->trace->epoch)
        {
          sb_value_assign (self->base, self->candidate->nodes);
          break;
        }
    }

  pursuit->n_descents++;
  if (combines)
    sb_explorer_combine (explorer, pursuit->goal, self->base);
  else
    sb_explorer_descend (explorer, pursuit->goal, NULL, self->base);
  pursuit->descended = known->version + 1;
  self->descent_evals += explorer->nfe - before;
  if (known->distance == 0)
    self->descent_credit += explorer->nfe - before + 500;
  return TRUE;
}

static void
pursue (Job *self, SbPursuit *pursuit)
{
  SbExplorer *explorer = &self->explorer;
  const SbGoal *known = sb_archive_get_goal (&explorer->archive, pursuit->goal);
  const SbEntry *base = sb_frontier_get_base (&self->frontier, pursuit->goal, &explorer->rng);
  int function = sb_site_get_function (explorer->module, pursuit->goal / SB_SLOTS);
  guint version = known != NULL ? known->version + 1 : 0;

  pursuit->tries++;
  explorer->pantry.focus = function;
  if (base == NULL || sb_rng_one_in (&explorer->rng, 8))
    generate (self, pick_callable (self, function), BURST);
  else if (explorer->mechanisms.operands
           && (pursuit->hinted != version || sb_rng_one_in (&explorer->rng, 6)))
    {
      pursuit->hinted = version;
      try_operands (self, base->input,
                    sb_site_get_line (explorer->module, pursuit->goal / SB_SLOTS));
    }
  else if (known == NULL || base != known->holder
           || !try_descent (self, pursuit, known, base->input))
    mutate (self, base->input);
}

/* Of a few goals, the one that has had the least effort for its worth; or NULL. */
static SbPursuit *
pick_pursuit (Job *self)
{
  SbPursuit *best = NULL;
  guint64 least = G_MAXUINT64;

  for (guint i = 0; i < 6; i++)
    {
      int goal = sb_frontier_draw (&self->frontier, &self->explorer.rng);
      SbPursuit *pursuit;
      guint64 cost;

      if (goal < 0)
        break;
      pursuit = sb_explorer_get_pursuit (&self->explorer, goal);
      cost = ((guint64) pursuit->tries + 1) * 48 / sb_frontier_get_worth (&self->frontier, goal);
      if (cost < least)
        {
          least = cost;
          best = pursuit;
        }
    }
  return best;
}

static void
work (Job *self)
{
  SbExplorer *explorer = &self->explorer;
  const GPtrArray *entries = explorer->archive.entries;
  guint dice = sb_rng_below (&explorer->rng, 16);
  SbPursuit *pursuit;

  explorer->pantry.focus = -1;
  if (explorer->fresh.length > 0 && sb_rng_one_in (&explorer->rng, 2))
    {
      g_autoptr (SbValue) input = g_queue_pop_tail (&explorer->fresh);

      try_operands (self, input, 0);
    }
  else if (dice < 10 && (pursuit = pick_pursuit (self)) != NULL)
    pursue (self, pursuit);
  else if (dice < 14 && entries->len > 0)
    {
      const SbEntry *entry = entries->pdata[sb_rng_below (&explorer->rng, entries->len)];

      if (dice == 13 && explorer->mechanisms.operands)
        try_operands (self, entry->input, 0);
      else
        mutate (self, entry->input);
    }
  else
    generate (self, pick_callable (self, -1), BURST);
}

static void
enter_own_functions (Job *self)
{
  const SbExplorer *explorer = &self->explorer;

  for (guint i = 0; i < explorer->unit->callables->len; i++)
    {
      int function = sb_catalog_callable (explorer->catalog, get_callable (explorer, i))->function;

      for (int inner = function; sb_module_encloses (explorer->module, function, inner); inner++)
        sb_frontier_enter (&self->frontier, inner);
    }
}

void
sb_explorer_run (const SbJobContext *context)
{
  g_autofree Job *self = g_new0 (Job, 1);
  SbExplorer *explorer = &self->explorer;

  self->base = sb_value_new ();
  self->candidate = sb_value_new ();
  self->base_slots = g_array_new (FALSE, FALSE, sizeof (SbSlot));

  explorer_init (explorer, context);
  sb_frontier_init (&self->frontier, &explorer->archive);
  enter_own_functions (self);
  if (resume (explorer) < 2 || explorer->archive.entries->len == 0)
    start (self);

  for (guint round = 1; sb_frontier_update (&self->frontier) && !explorer->over; round++)
    {
      sb_explorer_report_finds (explorer);
      work (self);
      if (round % 4096 == 0)
        sb_explorer_report_notes (explorer);
    }

  sb_explorer_report_finds (explorer);
  sb_explorer_report_misses (explorer, self->frontier.owed);
  sb_archive_note_entries (&explorer->archive);
  if (explorer->archive.nearer)
    sb_notes_add (explorer->archive.notes, (SbNote){ SB_NOTE_NEARER });
  sb_notes_add (explorer->archive.notes, (SbNote){ SB_NOTE_IDLE, .number = explorer->idle });
  sb_explorer_report_notes (explorer);

  sb_frontier_clear (&self->frontier);
  explorer_clear (explorer);
  sb_value_free (self->base);
  sb_value_free (self->candidate);
  g_array_unref (self->base_slots);
}

#include "search/auto/sb-explorer.h"

#include "search/auto/sb-auto-tuning.h"
#include "search/auto/sb-frontier.h"

typedef struct
{
  SbExplorer explorer;
  SbFrontier frontier;
  SbValue *base; /* this and the next two are scratch space */
  SbValue *candidate;
  GArray *base_typed_nodes;
  gint64 descent_evals;  /* spent in descents */
  gint64 descent_credit; /* what descents that succeeded have earned back */

} Job;

static guint8 *
dup_qualities (const SbJobContext *context)
{
  gsize n_goals = (gsize) sb_module_n_sites (context->module) * SB_SLOTS;
  SbMessage message;

  for (gsize offset = 0; sb_messages_next (context->job->state, &offset, &message);)
    if (message.kind == SB_MESSAGE_QUALITIES && message.size == n_goals)
      return g_memdup2 (message.data, n_goals);
  return g_malloc0 (n_goals);
}

static void
send_quality (int goal, SbQuality quality, gpointer messages)
{
  sb_messages_add (messages, (SbMessage){ SB_MESSAGE_QUALITY, goal, quality });
}

static void
send_drop (const SbValue *input, gpointer messages)
{
  sb_messages_add (messages, (SbMessage){ SB_MESSAGE_DROP, .number = sb_node_hash (input->nodes) });
}

static void
init_operators (SbExplorer *self)
{
  const SbMechanisms *mechanisms = &self->mechanisms;
  SbSources sources = { mechanisms->constants, mechanisms->patterns, mechanisms->sharing };
  SbArchiveOptions options = {
    .conditions = mechanisms->conditions,
    .counts = mechanisms->counts,
    .is_private = self->unit->is_private,
    .on_quality = send_quality,
    .on_drop = send_drop,
    .user_data = self->messages,
  };

  sb_operators_init (&self->operators, &self->rng);
  sb_archive_init (&self->archive, self->module, self->trace, options,
                   dup_qualities (self->context));
  sb_dictionary_init (&self->dictionary, self->catalog, self->unit, sources, &self->operators,
                      self->archive.entries);
  sb_mutator_init (&self->mutator, &self->dictionary);
  sb_input_to_state_init (&self->input_to_state, &self->dictionary);
  sb_slow_inputs_init (&self->slow_inputs, self->catalog);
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
  self->typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode));
  self->messages = g_byte_array_new ();
  sb_executor_init (&self->executor, context);
  self->executor.searches_surroundings = TRUE;
  init_operators (self);
}

static void
explorer_clear (SbExplorer *self)
{
  self->trace->step_limit = self->context->settings->step_limit;
  g_queue_clear_full (&self->fresh, (GDestroyNotify) sb_value_free);
  g_hash_table_unref (self->pursuits);
  g_hash_table_unref (self->trips);
  g_array_unref (self->typed_nodes);
  sb_slow_inputs_clear (&self->slow_inputs);
  sb_input_to_state_clear (&self->input_to_state);
  sb_mutator_clear (&self->mutator);
  sb_dictionary_clear (&self->dictionary);
  sb_archive_clear (&self->archive);
  sb_executor_clear (&self->executor);
  g_byte_array_unref (self->messages);
}

/* Reads the state that the campaign sent, and calls the unit's saved inputs again to refill the
 * archive. Returns how many jobs the unit had before. */
static guint
resume (SbExplorer *self)
{
  const SbJob *job = self->context->job;
  guint n_jobs = 0;
  SbMessage message;

  for (guint i = 0; i < job->avoid->len; i++)
    sb_slow_inputs_learn (&self->slow_inputs, job->avoid->pdata[i], SB_OFFENSE_GRAVE);

  for (gsize offset = 0; sb_messages_next (job->state, &offset, &message);)
    {
      g_autoptr (SbValue) input = message.kind != SB_MESSAGE_QUALITIES
                                      ? sb_message_dup_input (&message, self->catalog)
                                      : NULL;

      if (message.kind == SB_MESSAGE_PAST)
        {
          n_jobs = message.index;
          self->nfe = self->past_nfe = (gint64) message.number;
          sb_rng_seed (&self->rng, (guint64) self->context->settings->seed * 0x9e3779b1
                                       + g_str_hash (self->unit->name) + ((guint64) n_jobs << 40));
        }
      else if (message.kind == SB_MESSAGE_SLICE)
        self->slice = (gint64) message.number;
      else if (message.kind == SB_MESSAGE_TRIP)
        g_hash_table_add (self->trips, GUINT_TO_POINTER (message.index));
      else if (input == NULL)
        continue;
      else if (message.kind == SB_MESSAGE_CULPRIT)
        {
          sb_slow_inputs_learn (&self->slow_inputs, input, message.index);
          self->dictionary.shuns_real |=
              self->timed && !sb_catalog_has_stand_in (self->catalog, input);
        }
      else if (message.kind == SB_MESSAGE_DONOR)
        g_ptr_array_add (self->dictionary.donors,
                         sb_entry_new (g_steal_pointer (&input), message.index, message.number));
      else if (message.kind == SB_MESSAGE_ENTRY)
        sb_explorer_try (self, input, SB_PURPOSE_KNOWN);
    }

  self->dictionary.uses_stand_ins = n_jobs > 0;
  /* Only the first job of a unit can afford to find out whether a long loop ever ends. */
  self->spare_steps = n_jobs == 0 ? self->context->settings->step_limit : 0;
  self->archive.nearer = FALSE;

  /* The import and the calls above should stay a small part of the job's time. */
  self->slice_end = sb_explorer_get_cpu_time ();
  self->slice_end += MAX (self->slice, (n_jobs == 0 ? 1 : SETUP_FACTOR) * self->slice_end);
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

  explorer->dictionary.focus = sb_catalog_callable (explorer->catalog, callable)->function;
  while (n-- > 0 && !explorer->over)
    {
      const GPtrArray *entries = explorer->archive.entries;

      if (explorer->unit->callables->len > 1 && entries->len > 0
          && sb_rng_one_in (&explorer->rng, REDIRECT_ONE_IN))
        {
          const SbEntry *entry = entries->pdata[sb_rng_below (&explorer->rng, entries->len)];

          sb_value_assign (self->candidate, entry->input->nodes);
          sb_mutator_redirect (&explorer->mutator, self->candidate, callable);
        }
      else
        {
          self->candidate->len = 0;
          sb_generate_call (&explorer->dictionary, self->candidate, callable, FALSE, 0);
        }
      sb_explorer_try (explorer, self->candidate, SB_PURPOSE_RANDOM);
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
      sb_explorer_try (explorer, self->candidate, SB_PURPOSE_RANDOM);
    }
  for (guint i = 0; i < explorer->unit->callables->len; i++)
    generate (self, get_callable (explorer, i), FIRST_INPUTS);
}

/* Picks a callable of the unit: that of @function if there is one, otherwise usually a callable
 * with open goals. */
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

  for (guint tries = 0; n > 1 && tries < CALLABLE_TRIES;
       tries++, first = sb_rng_below (&explorer->rng, n))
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
  sb_typed_nodes_list (explorer->catalog, self->base, self->base_typed_nodes);
  for (guint i = 0; i < BURST && !explorer->over; i++)
    {
      sb_value_assign (self->candidate, self->base->nodes);
      sb_mutator_mutate (&explorer->mutator, self->candidate, self->base_typed_nodes);
      for (guint n = 0;
           n < MAX_EXTRA_MUTATIONS
           && sb_rng_one_in (rng, n == 0 ? SECOND_MUTATION_ONE_IN : FURTHER_MUTATION_ONE_IN);
           n++)
        sb_mutator_mutate (&explorer->mutator, self->candidate, NULL);
      sb_explorer_try (explorer, self->candidate, SB_PURPOSE_RANDOM);
    }
}

/* How many tries @compare deserves, in units of RATING_PER_TRY. */
static guint
rate_compare (const SbExplorer *self, const SbCompare *compare, int line)
{
  const SbReached *reached = compare->site >= 0 ? self->archive.reached[compare->site] : NULL;

  if (reached == NULL)
    return compare->kind == SB_COMPARE_PATTERN ? RATING_PATTERN : RATING_UNPLACED;
  if (sb_site_get_line (self->module, compare->site) == line)
    return RATING_ON_LINE;
  return (reached->possible & ~reached->seen) != 0 ? RATING_OPEN : RATING_COVERED;
}

/* Calls @base with the compare log on, and tries input-to-state on its compares, most of all on
 * those of @line. */
static void
try_operands (Job *self, const SbValue *base, int line)
{
  SbExplorer *explorer = &self->explorer;
  SbInputToState *input_to_state = &explorer->input_to_state;
  guint total = 0;
  gboolean behaved;

  sb_value_assign (self->base, base->nodes);
  explorer->trace->wants_compare_log = TRUE;
  behaved = sb_explorer_try (explorer, self->base, SB_PURPOSE_AIMED);
  explorer->trace->wants_compare_log = FALSE;
  if (!behaved)
    return;

  sb_input_to_state_load (input_to_state, self->base, explorer->trace);
  for (guint i = 0; i < input_to_state->compare_log->len; i++)
    total +=
        rate_compare (explorer, &g_array_index (input_to_state->compare_log, SbCompare, i), line);

  for (guint i = 0; i < input_to_state->compare_log->len && !explorer->over; i++)
    {
      const SbCompare *compare = &g_array_index (input_to_state->compare_log, SbCompare, i);
      guint share = MAX (total / OPERAND_TRIES, RATING_PER_TRY);

      for (guint n = (rate_compare (explorer, compare, line) + sb_rng_below (&explorer->rng, share))
                     / share;
           n > 0; n--)
        if (sb_input_to_state_propose (input_to_state, compare))
          sb_explorer_try (explorer, input_to_state->candidate, SB_PURPOSE_INPUT_TO_STATE);
    }
}

/* The percentage of a job's evaluations that descents may take, given what @input is made of. */
static guint
get_descent_share (const SbValue *input)
{
  gboolean has_number = FALSE, has_text = FALSE;

  SB_NODE_WALK (node, input->nodes)
    {
      has_number |= sb_node_is_number (node);
      has_text |= sb_node_is_string (node);
    }
  return has_number ? (has_text ? MIXED_DESCENT_PERCENT : NUMBER_DESCENT_PERCENT)
         : has_text ? TEXT_DESCENT_PERCENT
                    : 0;
}

static gboolean
try_descent (Job *self, SbPursuit *pursuit, const SbGoal *known, const SbValue *base)
{
  SbExplorer *explorer = &self->explorer;
  gint64 before = explorer->nfe;
  guint share = get_descent_share (base);
  gboolean is_new = pursuit->descended != known->version + 1;
  gboolean combines =
      !is_new && explorer->mechanisms.conditions && sb_rng_one_in (&explorer->rng, COMBINE_ONE_IN);

  if (share == 0
      || (self->descent_evals - self->descent_credit) * 100
             > share * (explorer->nfe - explorer->past_nfe)
      || (!is_new && !sb_rng_one_in (&explorer->rng, DESCEND_AGAIN_ONE_IN)))
    return FALSE;

  /* The last descent from this input failed, so look for another start that reaches the goal's
   * site. */
  sb_value_assign (self->base, base->nodes);
  for (guint tries = 0; !is_new && !combines && tries < RESTART_TRIES; tries++)
    {
      sb_value_assign (self->candidate, self->base->nodes);
      for (guint n = 1 + sb_rng_below (&explorer->rng, MAX_RESTART_MUTATIONS); n > 0; n--)
        sb_mutator_mutate (&explorer->mutator, self->candidate, NULL);
      if (sb_explorer_try (explorer, self->candidate, SB_PURPOSE_RANDOM)
          && explorer->trace->sites[sb_goal_site (pursuit->goal)].epoch == explorer->trace->epoch)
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
    self->descent_credit += explorer->nfe - before + DESCENT_REWARD;
  return TRUE;
}

static void
pursue (Job *self, SbPursuit *pursuit)
{
  SbExplorer *explorer = &self->explorer;
  const SbGoal *known = sb_archive_get_goal (&explorer->archive, pursuit->goal);
  const SbEntry *base = sb_frontier_get_base (&self->frontier, pursuit->goal, &explorer->rng);
  int function = sb_site_get_function (explorer->module, sb_goal_site (pursuit->goal));
  guint version = known != NULL ? known->version + 1 : 0;

  pursuit->tries++;
  explorer->dictionary.focus = function;
  if (base == NULL || sb_rng_one_in (&explorer->rng, RESTART_ONE_IN))
    generate (self, pick_callable (self, function), BURST);
  else if (explorer->mechanisms.operands
           && (pursuit->compares_tried != version
               || sb_rng_one_in (&explorer->rng, REPEAT_COMPARES_ONE_IN)))
    {
      pursuit->compares_tried = version;
      try_operands (self, base->input,
                    sb_site_get_line (explorer->module, sb_goal_site (pursuit->goal)));
    }
  else if (known == NULL || base != known->holder
           || !try_descent (self, pursuit, known, base->input))
    mutate (self, base->input);
}

/* Draws a few goals, and picks the goal with the fewest tries for its worth. NULL if no goal is
 * left. */
static SbPursuit *
pick_pursuit (Job *self)
{
  SbPursuit *best = NULL;
  guint64 least = G_MAXUINT64;

  for (guint i = 0; i < GOAL_TOURNAMENT; i++)
    {
      int goal = sb_frontier_draw (&self->frontier, &self->explorer.rng);
      SbPursuit *pursuit;
      guint64 cost;

      if (goal < 0)
        break;
      pursuit = sb_explorer_get_pursuit (&self->explorer, goal);
      cost = ((guint64) pursuit->tries + 1) * WORTH_SCALE
             / sb_frontier_get_worth (&self->frontier, goal);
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
  SbOperator op = sb_operators_draw (&explorer->operators, SB_TABLE_STRATEGY).op;
  SbPursuit *pursuit;

  explorer->dictionary.focus = -1;
  explorer->dictionary.uses_stand_ins |=
      explorer->nfe + explorer->idle
      > (gint64) REAL_EVALUATIONS * (2 + explorer->unit->callables->len);
  if (explorer->fresh.length > 0 && sb_rng_one_in (&explorer->rng, FRESH_ONE_IN))
    {
      g_autoptr (SbValue) input = g_queue_pop_tail (&explorer->fresh);

      try_operands (self, input, 0);
    }
  else if (op == SB_STRATEGY_PURSUE_GOAL && (pursuit = pick_pursuit (self)) != NULL)
    pursue (self, pursuit);
  else if (op != SB_STRATEGY_GENERATE && entries->len > 0)
    {
      const SbEntry *entry = entries->pdata[sb_rng_below (&explorer->rng, entries->len)];

      if (op == SB_STRATEGY_INPUT_TO_STATE && explorer->mechanisms.operands)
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
  g_return_if_fail (context != NULL);
  g_return_if_fail (context->job->unit >= 0);

  g_autofree Job *self = g_new0 (Job, 1);
  SbExplorer *explorer = &self->explorer;

  self->base = sb_value_new ();
  self->candidate = sb_value_new ();
  self->base_typed_nodes = g_array_new (FALSE, FALSE, sizeof (SbTypedNode));

  explorer_init (explorer, context);
  sb_frontier_init (&self->frontier, &explorer->archive, explorer->messages);
  enter_own_functions (self);
  if (resume (explorer) < SEEDED_JOBS || explorer->archive.entries->len == 0)
    start (self);

  for (guint round = 1; sb_frontier_update (&self->frontier) && !explorer->over; round++)
    {
      sb_explorer_report_finds (explorer);
      work (self);
      if (round % REPORT_PERIOD == 0)
        sb_explorer_report_messages (explorer);
    }

  sb_explorer_report_finds (explorer);
  sb_explorer_report_misses (explorer, self->frontier.owed);
  sb_explorer_save_entries (explorer);
  if (explorer->archive.nearer)
    sb_messages_add (explorer->messages, (SbMessage){ SB_MESSAGE_NEARER });
  sb_messages_add (explorer->messages, (SbMessage){ SB_MESSAGE_IDLE, .number = explorer->idle });
  sb_messages_add (explorer->messages,
                   (SbMessage){ SB_MESSAGE_DRAWS, .data = (guint8 *) explorer->operators.counts,
                                .size = sizeof explorer->operators.counts });
  sb_explorer_report_messages (explorer);

  sb_frontier_clear (&self->frontier);
  explorer_clear (explorer);
  sb_value_free (self->base);
  sb_value_free (self->candidate);
  g_array_unref (self->base_typed_nodes);
}

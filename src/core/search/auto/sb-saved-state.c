#include "search/auto/sb-saved-state.h"

#include <math.h>

#include "search/auto/sb-auto-tuning.h"

static void
set_quality (SbSavedState *self, int goal, SbQuality quality)
{
  guint site = sb_goal_site (goal);
  int function = sb_site_get_function (self->module, site);
  int change = (quality == SB_QUALITY_OPEN) - (self->qualities[goal] == SB_QUALITY_OPEN);

  self->qualities[goal] = quality;
  if (site < self->module->branches->len)
    {
      self->open_targets[function] += change;
      self->n_open_targets += change;
    }
  else if (function >= 0 && !sb_site_is_condition (self->module, site))
    self->open_marks[function] += change;
}

static void
open_goals (SbSavedState *self, const GArray *targets)
{
  const SbModule *module = self->module;

  for (guint i = 0; i < module->targets->len; i++)
    {
      const SbTarget *target = module->targets->pdata[i];

      if (target->left_out == NULL)
        set_quality (self, SB_GOAL (target->branch, target->outcome), SB_QUALITY_UNWANTED);
    }
  for (guint i = 0; i < targets->len; i++)
    {
      const SbTarget *target = sb_module_target (module, g_array_index (targets, int, i));

      set_quality (self, SB_GOAL (target->branch, target->outcome), SB_QUALITY_OPEN);
    }

  for (guint site = module->branches->len; site < sb_module_n_sites (module); site++)
    {
      int function = sb_site_get_function (module, site);
      gboolean wanted = function < 0 || self->open_targets[function] > 0;

      for (int slot = 0; slot <= sb_site_is_condition (module, site); slot++)
        set_quality (self, SB_GOAL (site, slot), wanted ? SB_QUALITY_OPEN : SB_QUALITY_UNWANTED);
    }
}

static void
visit (SbSavedState *self, SbUnitState *unit_state, int function)
{
  for (guint i = 0; i < unit_state->functions->len; i++)
    if (g_array_index (unit_state->functions, int, i) == function)
      return;
  g_array_append_val (unit_state->functions, function);
  self->n_visitors[function]++;
}

static void
open_unit_state (SbSavedState *self, SbUnitState *unit_state, const SbUnit *unit)
{
  *unit_state = (SbUnitState){
    .unit = unit,
    .functions = g_array_new (FALSE, FALSE, sizeof (int)),
    .entries = g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref),
    .hashes = g_hash_table_new (NULL, NULL),
    .warnings = g_byte_array_new (),
    .avoid = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_value_free),
  };

  for (guint i = 0; i < unit->callables->len; i++)
    {
      int function =
          sb_catalog_callable (self->module->catalog, g_array_index (unit->callables, guint, i))
              ->function;

      for (int inner = function; sb_module_encloses (self->module, function, inner); inner++)
        visit (self, unit_state, inner);
    }
  unit_state->n_own = unit_state->functions->len;
  for (guint i = 0; i < unit_state->n_own; i++)
    unit_state->n_targets += self->open_targets[g_array_index (unit_state->functions, int, i)];
}

void
sb_saved_state_init (SbSavedState *self, const SbModule *module, const GArray *targets)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (module != NULL && module->catalog != NULL);
  g_return_if_fail (targets != NULL);

  gsize n_goals = (gsize) sb_module_n_sites (module) * SB_SLOTS;

  *self = (SbSavedState){
    .module = module,
    .qualities = memset (g_malloc (n_goals + 1), SB_QUALITY_IMPOSSIBLE, n_goals),
    .open_targets = g_new0 (guint, module->functions->len),
    .open_marks = g_new0 (guint, module->functions->len),
    .n_visitors = g_new0 (guint, module->functions->len),
    .unit_states = g_new (SbUnitState, module->catalog->units->len),
    .n_units = module->catalog->units->len,
    .lenders = g_array_new (FALSE, FALSE, sizeof (guint)),
  };
  open_goals (self, targets);
  for (guint i = 0; i < self->n_units; i++)
    open_unit_state (self, &self->unit_states[i], module->catalog->units->pdata[i]);
}

void
sb_saved_state_clear (SbSavedState *self)
{
  g_return_if_fail (self != NULL);

  for (SbOperator op = 0; op < SB_N_OPERATORS; op++)
    if (self->draws[op] > 0)
      g_debug ("%s: drew %s %" G_GUINT64_FORMAT " times", self->module->name,
               sb_operator_get_name (op), self->draws[op]);

  for (SbUnitState *unit_state = self->unit_states; unit_state < self->unit_states + self->n_units;
       unit_state++)
    {
      g_array_unref (unit_state->functions);
      g_ptr_array_unref (unit_state->entries);
      g_hash_table_unref (unit_state->hashes);
      g_byte_array_unref (unit_state->warnings);
      g_ptr_array_unref (unit_state->avoid);
    }
  g_free (self->unit_states);
  g_free (self->qualities);
  g_free (self->open_targets);
  g_free (self->open_marks);
  g_free (self->n_visitors);
  g_array_unref (self->lenders);
}

static void
add_entry (SbSavedState *self, SbUnitState *unit_state, const SbMessage *message)
{
  g_autoptr (SbValue) input = sb_message_dup_input (message, self->module->catalog);
  gpointer hash = input != NULL ? GSIZE_TO_POINTER (sb_node_hash (input->nodes)) : NULL;
  guint index = unit_state - self->unit_states;
  GByteArray *entry;

  if (input == NULL || message->index >= SB_END_MISBEHAVED
      || unit_state->entries->len >= MAX_ENTRIES
      || g_hash_table_contains (unit_state->hashes, hash))
    return;

  if (!unit_state->lends)
    g_array_append_val (self->lenders, index);
  unit_state->lends = TRUE;
  entry = g_byte_array_new ();
  sb_messages_add_value (entry, *message, input);
  g_ptr_array_add (unit_state->entries, g_byte_array_free_to_bytes (entry));
  g_hash_table_insert (unit_state->hashes, hash,
                       unit_state->entries->pdata[unit_state->entries->len - 1]);
}

static void
drop_entry (SbUnitState *unit_state, guint64 hash)
{
  gpointer entry;

  if (g_hash_table_steal_extended (unit_state->hashes, GSIZE_TO_POINTER (hash), NULL, &entry))
    g_ptr_array_remove_fast (unit_state->entries, entry);
}

static void
raise_quality (SbSavedState *self, SbUnitState *unit_state, const SbMessage *message)
{
  if (sb_goal_site (message->index) >= sb_module_n_sites (self->module)
      || message->number > SB_QUALITY_RETURNED
      || message->number <= self->qualities[message->index])
    return;
  unit_state->advanced |= self->qualities[message->index] <= SB_QUALITY_TAINTED;
  set_quality (self, (int) message->index, message->number);
}

static void
add_draws (SbSavedState *self, const SbMessage *message)
{
  guint64 draws[SB_N_OPERATORS];

  if (message->size != sizeof draws)
    return;
  memcpy (draws, message->data, sizeof draws);
  for (SbOperator op = 0; op < SB_N_OPERATORS; op++)
    self->draws[op] += draws[op];
}

void
sb_saved_state_read (SbSavedState *self, SbUnitState *unit_state, GBytes *messages)
{
  SbMessage message;

  g_return_if_fail (self != NULL);
  g_return_if_fail (unit_state != NULL);

  for (gsize offset = 0; sb_messages_next (messages, &offset, &message);)
    switch (message.kind)
      {
      case SB_MESSAGE_ENTRY:
        add_entry (self, unit_state, &message);
        break;
      case SB_MESSAGE_DROP:
        drop_entry (unit_state, message.number);
        break;
      case SB_MESSAGE_CULPRIT:
      case SB_MESSAGE_TRIP:
        if (unit_state->warnings->len + message.size < MAX_WARNINGS_SIZE)
          sb_messages_add (unit_state->warnings, message);
        break;
      case SB_MESSAGE_QUALITY:
        raise_quality (self, unit_state, &message);
        break;
      case SB_MESSAGE_ENTERED:
        if (message.index < self->module->functions->len)
          visit (self, unit_state, (int) message.index);
        break;
      case SB_MESSAGE_NEARER:
        unit_state->advanced = TRUE;
        break;
      case SB_MESSAGE_IDLE:
        unit_state->idle += (gint64) MIN (message.number, G_MAXINT);
        break;
      case SB_MESSAGE_DRAWS:
        add_draws (self, &message);
        break;
      default:
        break;
      }
}

static void
add_donors (const SbSavedState *self,
            const SbUnitState *unit_state,
            SbRng *rng,
            GByteArray *messages)
{
  g_autoptr (GHashTable) given = g_hash_table_new (NULL, NULL);

  for (guint i = 0;
       i < 2 * MAX_DONORS && self->lenders->len > 0 && g_hash_table_size (given) < MAX_DONORS; i++)
    {
      const SbUnitState *lender = &self->unit_states[g_array_index (
          self->lenders, guint, sb_rng_below (rng, self->lenders->len))];
      GBytes *entry;
      gsize offset = 0;
      SbMessage message;

      if (lender == unit_state || lender->entries->len == 0)
        continue;
      entry = lender->entries->pdata[sb_rng_below (rng, lender->entries->len)];
      if (sb_messages_next (entry, &offset, &message)
          && message.size <= MAX_DONOR_NODES * sizeof (SbNode)
          && (message.index == SB_END_RETURNED || sb_rng_one_in (rng, RAISING_DONOR_ONE_IN))
          && g_hash_table_add (given, entry))
        {
          message.kind = SB_MESSAGE_DONOR;
          sb_messages_add (messages, message);
        }
    }
}

void
sb_saved_state_write (const SbSavedState *self,
                      const SbUnitState *unit_state,
                      SbRng *rng,
                      GByteArray *messages)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (unit_state != NULL);
  g_return_if_fail (rng != NULL);
  g_return_if_fail (messages != NULL);

  guint first = sb_rng_below (rng, unit_state->entries->len);

  sb_messages_add (messages,
                   (SbMessage){ SB_MESSAGE_QUALITIES, .data = self->qualities,
                                .size = (gsize) sb_module_n_sites (self->module) * SB_SLOTS });
  sb_messages_add (messages, (SbMessage){ SB_MESSAGE_PAST, unit_state->n_jobs, unit_state->nfe });
  g_byte_array_append (messages, unit_state->warnings->data, unit_state->warnings->len);
  add_donors (self, unit_state, rng, messages);
  for (guint i = 0; i < unit_state->entries->len && messages->len < MAX_STATE_SIZE; i++)
    {
      GBytes *entry = unit_state->entries->pdata[(first + i) % unit_state->entries->len];

      g_byte_array_append (messages, g_bytes_get_data (entry, NULL), g_bytes_get_size (entry));
    }
}

double
sb_saved_state_get_promise (const SbSavedState *self, const SbUnitState *unit_state)
{
  double promise = 0;

  for (guint i = 0; i < unit_state->functions->len; i++)
    {
      int function = g_array_index (unit_state->functions, int, i);
      double open = self->open_targets[function] + STATEMENT_PROMISE * self->open_marks[function];

      promise += open * (i < unit_state->n_own ? 1 : CALLEE_PROMISE / self->n_visitors[function]);
    }

  /* Until it has run, a public unit may be the way to a private function. */
  for (guint i = 0; unit_state->n_jobs == 0 && promise == 0 && i < unit_state->unit->reaches->len;
       i++)
    {
      int function = g_array_index (unit_state->unit->reaches, int, i);
      int callable = ((const SbFunction *) self->module->functions->pdata[function])->callable;
      int unit = callable >= 0 ? sb_catalog_callable (self->module->catalog, callable)->unit : -1;

      if (self->open_targets[function] > 0
          && (unit < 0 || self->unit_states[unit].unit->is_private))
        promise = UNTRIED_PROMISE;
    }
  return promise;
}

#include "search/auto/sb-knowledge.h"

#include <math.h>

#define MAX_ENTRIES 4096
#define MAX_DONORS 256
#define MAX_STATE_SIZE (4 << 20)
#define MAX_WARNINGS_SIZE (256 << 10)

static void
set_quality (SbKnowledge *self, int goal, SbQuality quality)
{
  guint site = goal / SB_SLOTS;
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
open_goals (SbKnowledge *self, const GArray *targets)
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
visit (SbKnowledge *self, SbAccount *account, int function)
{
  for (guint i = 0; i < account->functions->len; i++)
    if (g_array_index (account->functions, int, i) == function)
      return;
  g_array_append_val (account->functions, function);
  self->n_visitors[function]++;
}

static void
open_account (SbKnowledge *self, SbAccount *account, const SbUnit *unit)
{
  *account = (SbAccount){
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
        visit (self, account, inner);
    }
  account->n_own = account->functions->len;
  for (guint i = 0; i < account->n_own; i++)
    account->n_targets += self->open_targets[g_array_index (account->functions, int, i)];
}

void
sb_knowledge_init (SbKnowledge *self, const SbModule *module, const GArray *targets)
{
  gsize n_goals = (gsize) sb_module_n_sites (module) * SB_SLOTS;

  *self = (SbKnowledge){
    .module = module,
    .qualities = memset (g_malloc (n_goals + 1), SB_QUALITY_IMPOSSIBLE, n_goals),
    .open_targets = g_new0 (guint, module->functions->len),
    .open_marks = g_new0 (guint, module->functions->len),
    .n_visitors = g_new0 (guint, module->functions->len),
    .accounts = g_new (SbAccount, module->catalog->units->len),
    .n_accounts = module->catalog->units->len,
    .lenders = g_array_new (FALSE, FALSE, sizeof (guint)),
  };
  open_goals (self, targets);
  for (guint i = 0; i < self->n_accounts; i++)
    open_account (self, &self->accounts[i], module->catalog->units->pdata[i]);
}

void
sb_knowledge_clear (SbKnowledge *self)
{
  for (SbAccount *account = self->accounts; account < self->accounts + self->n_accounts; account++)
    {
      g_array_unref (account->functions);
      g_ptr_array_unref (account->entries);
      g_hash_table_unref (account->hashes);
      g_byte_array_unref (account->warnings);
      g_ptr_array_unref (account->avoid);
    }
  g_free (self->accounts);
  g_free (self->qualities);
  g_free (self->open_targets);
  g_free (self->open_marks);
  g_free (self->n_visitors);
  g_array_unref (self->lenders);
}

static void
add_entry (SbKnowledge *self, SbAccount *account, const SbNote *note)
{
  g_autoptr (SbValue) input = sb_note_dup_input (note, self->module->catalog);
  gpointer hash = input != NULL ? GSIZE_TO_POINTER (sb_node_hash (input->nodes)) : NULL;
  guint index = account - self->accounts;
  GByteArray *entry;

  if (input == NULL || note->index >= SB_END_MISBEHAVED || account->entries->len >= MAX_ENTRIES
      || g_hash_table_contains (account->hashes, hash))
    return;

  if (!account->lends)
    g_array_append_val (self->lenders, index);
  account->lends = TRUE;
  entry = g_byte_array_new ();
  sb_notes_add_value (entry, *note, input);
  g_ptr_array_add (account->entries, g_byte_array_free_to_bytes (entry));
  g_hash_table_insert (account->hashes, hash, account->entries->pdata[account->entries->len - 1]);
}

static void
drop_entry (SbAccount *account, guint64 hash)
{
  gpointer entry;

  if (g_hash_table_steal_extended (account->hashes, GSIZE_TO_POINTER (hash), NULL, &entry))
    g_ptr_array_remove_fast (account->entries, entry);
}

static void
raise_quality (SbKnowledge *self, SbAccount *account, const SbNote *note)
{
  if (note->index / SB_SLOTS >= sb_module_n_sites (self->module)
      || note->number > SB_QUALITY_RETURNED || note->number <= self->qualities[note->index])
    return;
  account->advanced |= self->qualities[note->index] <= SB_QUALITY_TAINTED;
  set_quality (self, (int) note->index, note->number);
}

void
sb_knowledge_read (SbKnowledge *self, SbAccount *account, GBytes *notes)
{
  SbNote note;

  for (gsize offset = 0; sb_notes_next (notes, &offset, &note);)
    switch (note.kind)
      {
      case SB_NOTE_ENTRY:
        add_entry (self, account, &note);
        break;
      case SB_NOTE_DROP:
        drop_entry (account, note.number);
        break;
      case SB_NOTE_CULPRIT:
      case SB_NOTE_TRIP:
        if (account->warnings->len + note.size < MAX_WARNINGS_SIZE)
          sb_notes_add (account->warnings, note);
        break;
      case SB_NOTE_QUALITY:
        raise_quality (self, account, &note);
        break;
      case SB_NOTE_ENTERED:
        if (note.index < self->module->functions->len)
          visit (self, account, (int) note.index);
        break;
      case SB_NOTE_NEARER:
        account->advanced = TRUE;
        break;
      case SB_NOTE_IDLE:
        account->idle += (gint64) MIN (note.number, G_MAXINT);
        break;
      default:
        break;
      }
}

static void
add_donors (const SbKnowledge *self, const SbAccount *account, SbRng *rng, GByteArray *notes)
{
  g_autoptr (GHashTable) given = g_hash_table_new (NULL, NULL);

  for (guint i = 0;
       i < 2 * MAX_DONORS && self->lenders->len > 0 && g_hash_table_size (given) < MAX_DONORS; i++)
    {
      const SbAccount *lender = &self->accounts[g_array_index (
          self->lenders, guint, sb_rng_below (rng, self->lenders->len))];
      GBytes *entry;
      gsize offset = 0;
      SbNote note;

      if (lender == account || lender->entries->len == 0)
        continue;
      entry = lender->entries->pdata[sb_rng_below (rng, lender->entries->len)];
      if (sb_notes_next (entry, &offset, &note) && note.size <= 256 * sizeof (SbNode)
          && (note.index == SB_END_RETURNED || sb_rng_one_in (rng, 4))
          && g_hash_table_add (given, entry))
        {
          note.kind = SB_NOTE_DONOR;
          sb_notes_add (notes, note);
        }
    }
}

void
sb_knowledge_write (const SbKnowledge *self,
                    const SbAccount *account,
                    SbRng *rng,
                    GByteArray *notes)
{
  guint first = sb_rng_below (rng, account->entries->len);

  sb_notes_add (notes, (SbNote){ SB_NOTE_QUALITIES, .data = self->qualities,
                                 .size = (gsize) sb_module_n_sites (self->module) * SB_SLOTS });
  sb_notes_add (notes, (SbNote){ SB_NOTE_PAST, account->n_jobs, account->nfe });
  g_byte_array_append (notes, account->warnings->data, account->warnings->len);
  add_donors (self, account, rng, notes);
  for (guint i = 0; i < account->entries->len && notes->len < MAX_STATE_SIZE; i++)
    {
      GBytes *entry = account->entries->pdata[(first + i) % account->entries->len];

      g_byte_array_append (notes, g_bytes_get_data (entry, NULL), g_bytes_get_size (entry));
    }
}

double
sb_knowledge_get_promise (const SbKnowledge *self, const SbAccount *account)
{
  double promise = 0;

  for (guint i = 0; i < account->functions->len; i++)
    {
      int function = g_array_index (account->functions, int, i);
      double open = self->open_targets[function] + 0.3 * self->open_marks[function];

      promise += open * (i < account->n_own ? 1 : 0.5 / self->n_visitors[function]);
    }

  /* Until it has run, a public unit may be the way to a private function. */
  for (guint i = 0; account->n_jobs == 0 && promise == 0 && i < account->unit->reaches->len; i++)
    {
      int function = g_array_index (account->unit->reaches, int, i);
      int callable = ((const SbFunction *) self->module->functions->pdata[function])->callable;
      int unit = callable >= 0 ? sb_catalog_callable (self->module->catalog, callable)->unit : -1;

      if (self->open_targets[function] > 0 && (unit < 0 || self->accounts[unit].unit->is_private))
        promise = 0.1;
    }
  return promise;
}

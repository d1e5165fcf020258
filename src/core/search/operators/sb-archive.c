#include "search/operators/sb-archive.h"

#include <math.h>

#define MAX_GAINS 48
#define MUCH_NEARER 0.9

/* The call being observed. */
typedef struct
{
  const SbValue *input;
  const SbExecution *execution;
  gint64 nfe;
  guint weight;
  SbQuality quality;
  SbEntry *entry; /* made when first needed, as is the find */
  SbFind *find;
  gboolean is_novel;
} Sighting;

SbEntry *
sb_entry_new (SbValue *input, SbEnd end, guint at)
{
  SbEntry *self = g_new0 (SbEntry, 1);

  self->input = input;
  self->end = end;
  self->at = at;
  return self;
}

void
sb_entry_free (SbEntry *self)
{
  sb_value_free (self->input);
  g_free (self);
}

SbFind *
sb_find_new (const SbValue *input, const SbExecution *execution, SbQuality quality, gint64 nfe)
{
  SbFind *self = g_new (SbFind, 1);

  *self = (SbFind){
    .input = sb_value_copy (input),
    .execution = *execution,
    .quality = quality,
    .goals = g_array_new (FALSE, FALSE, sizeof (int)),
    .nfe = nfe,
    .time = g_get_monotonic_time (),
  };
  return self;
}

void
sb_find_free (SbFind *self)
{
  sb_value_free (self->input);
  g_array_unref (self->goals);
  g_free (self);
}

void
sb_archive_init (SbArchive *self,
                 const SbJobContext *context,
                 const SbMechanisms *mechanisms,
                 guint8 *qualities)
{
  const SbUnit *unit = context->module->catalog->units->pdata[context->job->unit];

  *self = (SbArchive){
    .module = context->module,
    .mechanisms = mechanisms,
    .trace = context->subject->trace,
    .qualities = qualities,
    .reached = g_new0 (SbReached *, sb_module_n_sites (context->module)),
    .entries = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_entry_free),
    .new_sites = g_array_new (FALSE, FALSE, sizeof (guint)),
    .messages = g_byte_array_new (),
    .is_public = !unit->is_private,
  };
}

void
sb_archive_clear (SbArchive *self)
{
  for (guint site = 0; site < sb_module_n_sites (self->module); site++)
    {
      for (guint slot = 0; self->reached[site] != NULL && slot < SB_SLOTS; slot++)
        g_clear_pointer (&self->reached[site]->goals[slot].gains, g_array_unref);
      g_free (self->reached[site]);
    }
  g_free (self->reached);
  g_free (self->qualities);
  g_ptr_array_unref (self->entries);
  g_array_unref (self->new_sites);
  g_queue_clear_full (&self->finds, (GDestroyNotify) sb_find_free);
  g_byte_array_unref (self->messages);
}

static SbQuality
rate (const SbArchive *self, SbEnd end)
{
  if (end == SB_END_RETURNED)
    return self->is_public ? SB_QUALITY_RETURNED : SB_QUALITY_PRIVATE_RETURNED;
  if (end == SB_END_RAISED)
    return self->is_public ? SB_QUALITY_RAISED : SB_QUALITY_PRIVATE_RAISED;
  return end == SB_END_TRIPPED ? SB_QUALITY_TRIPPED : SB_QUALITY_MISTYPED;
}

void
sb_archive_set_quality (SbArchive *self, int goal, SbQuality quality)
{
  self->qualities[goal] = quality;
  sb_messages_add (self->messages, (SbMessage){ SB_MESSAGE_QUALITY, goal, quality });
}

void
sb_archive_settle (SbArchive *self, guint site)
{
  const SbReached *reached = self->reached[site];

  self->trace->sites[site].settled = reached != NULL && (reached->possible & ~reached->seen) == 0;
}

static void
send_drop (SbArchive *self, const SbValue *input)
{
  sb_messages_add (self->messages,
                   (SbMessage){ SB_MESSAGE_DROP, .number = sb_node_hash (input->nodes) });
}

static void
release (SbArchive *self, SbEntry *entry)
{
  if (entry == NULL || --entry->holds > 0)
    return;
  if (entry->known)
    send_drop (self, entry->input);
  ((SbEntry *) self->entries->pdata[self->entries->len - 1])->position = entry->position;
  g_ptr_array_remove_index_fast (self->entries, entry->position);
}

static void
hold (SbArchive *self, Sighting *sighting, SbEntry **holder)
{
  if (sighting->entry == NULL)
    {
      sighting->entry = sb_entry_new (sb_value_copy (sighting->input), sighting->execution->end,
                                      sighting->execution->at);
      sighting->entry->weight = sighting->weight;
      sighting->entry->position = self->entries->len;
      g_ptr_array_add (self->entries, sighting->entry);
    }
  sighting->entry->holds++;
  release (self, *holder);
  *holder = sighting->entry;
}

static SbReached *
reach (SbArchive *self, guint site)
{
  SbReached *reached = self->reached[site] = g_new0 (SbReached, 1);
  gboolean ignored = !self->mechanisms->conditions && sb_site_is_condition (self->module, site);

  for (guint slot = 0; slot < SB_SLOTS; slot++)
    {
      reached->goals[slot].distance = reached->goals[slot].announced = INFINITY;
      if (!ignored && self->qualities[SB_GOAL (site, slot)] != SB_QUALITY_IMPOSSIBLE)
        reached->possible |= 1 << slot;
    }
  g_array_append_val (self->new_sites, site);
  return reached;
}

static void
gain (SbArchive *self, Sighting *sighting, int index, double distance)
{
  SbGoal *goal = sb_archive_get_goal (self, index);
  SbGain step = { sighting->nfe, distance };

  goal->distance = distance;
  goal->version++;
  if (self->qualities[index] == SB_QUALITY_OPEN && distance < MUCH_NEARER * goal->announced)
    {
      goal->announced = distance;
      self->nearer = TRUE;
    }

  if (sb_goal_site (index) >= self->module->branches->len)
    return;
  if (goal->gains == NULL)
    goal->gains = g_array_new (FALSE, FALSE, sizeof (SbGain));
  if (goal->gains->len == MAX_GAINS)
    for (guint i = 1; i < MAX_GAINS / 2; i++)
      g_array_remove_index (goal->gains, i);
  g_array_append_val (goal->gains, step);
}

static void
add_to_find (SbArchive *self, Sighting *sighting, int goal)
{
  if (sighting->find == NULL)
    {
      sighting->find =
          sb_find_new (sighting->input, sighting->execution, sighting->quality, sighting->nfe);
      g_queue_push_tail (&self->finds, sighting->find);
    }
  g_array_append_val (sighting->find->goals, goal);

  /* The campaign hears of it with the test, so that a lost job cannot leave a goal without one. */
  self->qualities[goal] = sighting->quality;
}

static void
see_outcomes (SbArchive *self, Sighting *sighting, guint site, guint seen)
{
  SbReached *reached = self->reached[site];

  sighting->is_novel |= (seen & ~reached->seen) != 0;
  reached->seen |= seen;
  reached->floor = SB_QUALITY_IMPOSSIBLE;
  for (guint slot = 0; slot < SB_SLOTS; slot++)
    {
      int goal = SB_GOAL (site, slot);

      if ((seen >> slot & 1) && self->qualities[goal] < sighting->quality)
        {
          if (sb_site_is_condition (self->module, site))
            sb_archive_set_quality (self, goal, SB_QUALITY_RETURNED);
          else
            add_to_find (self, sighting, goal);
        }
      if (reached->seen >> slot & 1)
        reached->floor = MIN (reached->floor, self->qualities[goal]);
    }
  sb_archive_settle (self, site);
}

/* 2 to 8 each have a class of their own; then each power of two has one. */
static guint
classify_count (guint hits)
{
  return hits <= 8 ? hits - 2 : MIN (g_bit_storage (hits) + 3, SB_COUNT_CLASSES - 1);
}

static inline void
observe_site (SbArchive *self, Sighting *sighting, guint index, guint last_hits)
{
  const SbSite *site = &self->trace->sites[index];
  SbReached *reached =
      G_LIKELY (self->reached[index] != NULL) ? self->reached[index] : reach (self, index);
  guint seen = site->seen & reached->possible;

  for (guint bits = seen | (reached->possible & ~reached->seen); bits != 0; bits &= bits - 1)
    {
      guint slot = __builtin_ctz (bits);
      SbGoal *goal = &reached->goals[slot];
      double distance = seen >> slot & 1 ? 0 : site->distance[slot];

      goal->n_seen += seen >> slot & 1;
      if (G_LIKELY (distance > goal->distance))
        continue;
      if (distance < goal->distance)
        gain (self, sighting, SB_GOAL (index, slot), distance);
      /* Now and then an equal input takes over, so that the search drifts along a plateau. */
      else if (sighting->weight
               >= goal->weight + (distance > 0 && sighting->nfe % 256 == 0 ? 2 : 0))
        continue;
      goal->weight = sighting->weight;
      hold (self, sighting, &goal->holder);
    }

  if (G_UNLIKELY ((seen & ~reached->seen) != 0
                  || (seen != 0 && reached->floor < sighting->quality)))
    see_outcomes (self, sighting, index, seen);

  /* A mark that runs as often as the site before it has nothing to add. */
  if (site->hits > 1 && self->mechanisms->counts
      && (index < self->module->branches->len || site->hits != last_hits))
    {
      SbEntry **holder = &reached->by_count[classify_count (site->hits)];

      sighting->is_novel |= *holder == NULL && site->hits <= 8;
      if (*holder == NULL || sighting->weight < (*holder)->weight)
        hold (self, sighting, holder);
    }
}

SbEntry *
sb_archive_observe (
    SbArchive *self, const SbValue *input, const SbExecution *execution, gint64 nfe, gboolean known)
{
  static const guint8 penalties[] = {
    [SB_END_RAISED] = 2, [SB_END_TRIPPED] = 4, [SB_END_MISTYPED] = 8
  };
  const SbTrace *trace = self->trace;
  Sighting sighting = {
    .input = input,
    .execution = execution,
    .nfe = nfe,
    .weight = input->len + (guint) (trace->steps / 128) + penalties[execution->end],
    .quality = rate (self, execution->end),
  };

  for (guint i = 0, last_hits = 0; i < trace->n_touched; i++)
    {
      observe_site (self, &sighting, trace->touched[i], last_hits);
      last_hits = trace->sites[trace->touched[i]].hits;
    }

  if (G_UNLIKELY (known) && sighting.entry != NULL)
    sighting.entry->known = TRUE;
  else if (G_UNLIKELY (known))
    send_drop (self, input);
  return sighting.is_novel ? sighting.entry : NULL;
}

void
sb_archive_send_entries (SbArchive *self)
{
  for (guint i = 0; i < self->entries->len; i++)
    {
      SbEntry *entry = self->entries->pdata[i];

      if (!entry->known)
        sb_messages_add_value (
            self->messages, (SbMessage){ SB_MESSAGE_ENTRY, entry->end, entry->at }, entry->input);
      entry->known = TRUE;
    }
}

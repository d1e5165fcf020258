#include "search/operators/sb-archive.h"

#include <math.h>

#include "search/operators/sb-operator-tuning.h"

/* The call being observed. */
typedef struct
{
  const SbValue *input;
  const SbExecution *execution;
  gint64 nfe;
  guint weight;
  SbQuality quality;
  SbEntry *entry; /* this and the find are made when first needed */
  SbFind *find;
  gboolean is_novel;
} Sighting;

SbEntry *
sb_entry_new (SbValue *input, SbEnd end, guint at)
{
  g_return_val_if_fail (input != NULL, NULL);

  SbEntry *self = g_new0 (SbEntry, 1);

  self->input = input;
  self->end = end;
  self->at = at;
  return self;
}

void
sb_entry_free (SbEntry *self)
{
  g_return_if_fail (self != NULL);

  sb_value_free (self->input);
  g_free (self);
}

SbFind *
sb_find_new (const SbValue *input, const SbExecution *execution, SbQuality quality, gint64 nfe)
{
  g_return_val_if_fail (input != NULL, NULL);
  g_return_val_if_fail (execution != NULL, NULL);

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
  g_return_if_fail (self != NULL);

  sb_value_free (self->input);
  g_array_unref (self->goals);
  g_free (self);
}

/* Every counted target and every mark is open. */
static guint8 *
new_open_qualities (const SbModule *module)
{
  gsize n_goals = (gsize) sb_module_n_sites (module) * SB_SLOTS;
  guint8 *qualities = memset (g_malloc (n_goals + 1), SB_QUALITY_IMPOSSIBLE, n_goals);

  for (guint i = 0; i < module->targets->len; i++)
    {
      const SbTarget *target = module->targets->pdata[i];

      if (target->left_out == NULL)
        qualities[SB_GOAL (target->branch, target->outcome)] = SB_QUALITY_OPEN;
    }
  for (guint site = module->branches->len; site < sb_module_n_sites (module); site++)
    {
      qualities[SB_GOAL (site, SB_OUTCOME_TRUE)] = SB_QUALITY_OPEN;
      if (sb_site_is_condition (module, site))
        qualities[SB_GOAL (site, SB_OUTCOME_FALSE)] = SB_QUALITY_OPEN;
    }
  return qualities;
}

void
sb_archive_init (SbArchive *self,
                 const SbModule *module,
                 SbTrace *trace,
                 SbArchiveOptions options,
                 guint8 *qualities)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (module != NULL);
  g_return_if_fail (trace != NULL && trace->n_sites >= sb_module_n_sites (module));

  *self = (SbArchive){
    .module = module,
    .options = options,
    .trace = trace,
    .qualities = qualities != NULL ? qualities : new_open_qualities (module),
    .reached = g_new0 (SbReached *, sb_module_n_sites (module)),
    .entries = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_entry_free),
    .new_sites = g_array_new (FALSE, FALSE, sizeof (guint)),
  };
}

void
sb_archive_clear (SbArchive *self)
{
  g_return_if_fail (self != NULL);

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
}

static SbQuality
rate (const SbArchive *self, SbEnd end)
{
  if (end == SB_END_RETURNED)
    return self->options.is_private ? SB_QUALITY_PRIVATE_RETURNED : SB_QUALITY_RETURNED;
  if (end == SB_END_RAISED)
    return self->options.is_private ? SB_QUALITY_PRIVATE_RAISED : SB_QUALITY_RAISED;
  return end == SB_END_TRIPPED ? SB_QUALITY_TRIPPED : SB_QUALITY_MISTYPED;
}

void
sb_archive_set_quality (SbArchive *self, int goal, SbQuality quality)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (goal >= 0 && sb_goal_site (goal) < sb_module_n_sites (self->module));

  self->qualities[goal] = quality;
  if (self->options.on_quality != NULL)
    self->options.on_quality (goal, quality, self->options.user_data);
}

void
sb_archive_settle (SbArchive *self, guint site)
{
  const SbReached *reached = self->reached[site];

  self->trace->sites[site].settled = reached != NULL && (reached->possible & ~reached->seen) == 0;
}

static void
announce_drop (SbArchive *self, const SbValue *input)
{
  if (self->options.on_drop != NULL)
    self->options.on_drop (input, self->options.user_data);
}

static void
release (SbArchive *self, SbEntry *entry)
{
  if (entry == NULL || --entry->holds > 0)
    return;
  if (entry->is_saved)
    announce_drop (self, entry->input);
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
  gboolean ignored = !self->options.conditions && sb_site_is_condition (self->module, site);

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

  /* No on_quality() here. The owner announces this quality along with the find's test, so that a
   * job that is killed in between cannot leave a covered goal without a test. */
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

/* The index in by_count. Small counts have a class each, and then each power of two has a class. */
static guint
classify_count (guint hits)
{
  return hits <= MAX_EXACT_COUNT
             ? hits - 2
             : MIN (g_bit_storage (hits / MAX_EXACT_COUNT) + MAX_EXACT_COUNT - 2,
                    SB_COUNT_CLASSES - 1);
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
               >= goal->weight
                      + (distance > 0 && sighting->nfe % DRIFT_PERIOD == 0 ? DRIFT_SLACK : 0))
        continue;
      goal->weight = sighting->weight;
      hold (self, sighting, &goal->holder);
    }

  if (G_UNLIKELY ((seen & ~reached->seen) != 0
                  || (seen != 0 && reached->floor < sighting->quality)))
    see_outcomes (self, sighting, index, seen);

  /* A mark that runs as often as the site before it has nothing to add. */
  if (site->hits > 1 && self->options.counts
      && (index < self->module->branches->len || site->hits != last_hits))
    {
      SbEntry **holder = &reached->by_count[classify_count (site->hits)];

      sighting->is_novel |= *holder == NULL && site->hits <= MAX_EXACT_COUNT;
      if (*holder == NULL || sighting->weight < (*holder)->weight)
        hold (self, sighting, holder);
    }
}

SbEntry *
sb_archive_observe (SbArchive *self,
                    const SbValue *input,
                    const SbExecution *execution,
                    gint64 nfe,
                    gboolean is_saved)
{
  static const guint8 penalties[] = { [SB_END_RAISED] = RAISED_WEIGHT,
                                      [SB_END_TRIPPED] = TRIPPED_WEIGHT,
                                      [SB_END_MISTYPED] = MISTYPED_WEIGHT };
  const SbTrace *trace = self->trace;
  Sighting sighting = {
    .input = input,
    .execution = execution,
    .nfe = nfe,
    .weight = input->len + (guint) (trace->steps / STEPS_PER_WEIGHT) + penalties[execution->end]
              + MADE_UP_WEIGHT * MIN (execution->n_made_up, MAX_MADE_UP),
    .quality = rate (self, execution->end),
  };

  for (guint i = 0, last_hits = 0; i < trace->n_touched; i++)
    {
      observe_site (self, &sighting, trace->touched[i], last_hits);
      last_hits = trace->sites[trace->touched[i]].hits;
    }

  if (G_UNLIKELY (is_saved) && sighting.entry != NULL)
    sighting.entry->is_saved = TRUE;
  else if (G_UNLIKELY (is_saved))
    announce_drop (self, input);
  return sighting.is_novel ? sighting.entry : NULL;
}

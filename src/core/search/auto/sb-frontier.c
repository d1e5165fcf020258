#include "search/auto/sb-frontier.h"

#include "search/auto/sb-auto-tuning.h"

/* Sites outside any function count as the module's. */
static int
get_owner (const SbFrontier *self, guint site)
{
  int function = sb_site_get_function (self->archive->module, site);

  return function >= 0 ? function : (int) self->archive->module->functions->len;
}

void
sb_frontier_init (SbFrontier *self, SbArchive *archive, GByteArray *messages)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (archive != NULL);
  g_return_if_fail (messages != NULL);

  guint n_owners = archive->module->functions->len + 1;

  *self = (SbFrontier){
    .archive = archive,
    .messages = messages,
    .first_site = memset (g_new (int, n_owners), -1, n_owners * sizeof (int)),
    .next_site = g_new (int, sb_module_n_sites (archive->module)),
    .entered = g_new0 (gboolean, n_owners),
    .owed = g_array_new (FALSE, FALSE, sizeof (int)),
    .goals = g_array_new (FALSE, FALSE, sizeof (int)),
  };
  for (guint site = sb_module_n_sites (archive->module); site-- > 0;)
    {
      self->next_site[site] = self->first_site[get_owner (self, site)];
      self->first_site[get_owner (self, site)] = (int) site;
    }
}

void
sb_frontier_clear (SbFrontier *self)
{
  g_return_if_fail (self != NULL);

  g_free (self->first_site);
  g_free (self->next_site);
  g_free (self->entered);
  g_array_unref (self->owed);
  g_array_unref (self->goals);
}

static gboolean
is_owed (const SbFrontier *self, int goal)
{
  return self->archive->qualities[goal] == SB_QUALITY_OPEN
         && !sb_site_is_condition (self->archive->module, sb_goal_site (goal));
}

void
sb_frontier_enter (SbFrontier *self, int function)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (function >= 0 && function <= (int) self->archive->module->functions->len);

  if (self->entered[function])
    return;
  self->entered[function] = TRUE;

  for (int site = self->first_site[function]; site >= 0; site = self->next_site[site])
    for (int goal = SB_GOAL (site, 0); goal < SB_GOAL (site + 1, 0); goal++)
      if (is_owed (self, goal))
        {
          g_array_append_val (self->owed, goal);
          g_array_append_val (self->goals, goal);
        }
}

gboolean
sb_frontier_update (SbFrontier *self)
{
  SbArchive *archive = self->archive;

  for (guint i = 0; i < archive->new_sites->len; i++)
    {
      guint site = g_array_index (archive->new_sites, guint, i);
      const SbReached *reached = archive->reached[site];
      int owner = get_owner (self, site);

      if (!self->entered[owner] && owner < (int) archive->module->functions->len)
        sb_messages_add (self->messages, (SbMessage){ SB_MESSAGE_ENTERED, owner });
      sb_frontier_enter (self, owner);
      for (int slot = 0, goal = SB_GOAL (site, 0); slot < SB_SLOTS; slot++, goal++)
        if (((reached->possible & ~reached->seen) >> slot & 1) && !is_owed (self, goal))
          g_array_append_val (self->goals, goal);
    }
  archive->new_sites->len = 0;

  while (self->n_paid < self->owed->len
         && !is_owed (self, g_array_index (self->owed, int, self->n_paid)))
    self->n_paid++;
  return self->n_paid < self->owed->len;
}

int
sb_frontier_draw (SbFrontier *self, SbRng *rng)
{
  while (self->goals->len > 0)
    {
      guint i = sb_rng_below (rng, self->goals->len);
      int goal = g_array_index (self->goals, int, i);
      const SbGoal *known = sb_archive_get_goal (self->archive, goal);

      if ((known == NULL || known->distance > 0)
          && self->archive->qualities[goal] != SB_QUALITY_TAINTED)
        return goal;
      g_array_remove_index_fast (self->goals, i);
    }
  return -1;
}

guint
sb_frontier_get_worth (const SbFrontier *self, int goal)
{
  if (self->archive->qualities[goal] != SB_QUALITY_OPEN)
    return WORTH_COVERED;
  if (self->archive->reached[sb_goal_site (goal)] == NULL)
    return WORTH_UNREACHED;
  return sb_site_is_condition (self->archive->module, sb_goal_site (goal)) ? WORTH_CONDITION
                                                                           : WORTH_TARGET;
}

const SbEntry *
sb_frontier_get_base (const SbFrontier *self, int goal, SbRng *rng)
{
  const SbArchive *archive = self->archive;
  const SbGoal *known = sb_archive_get_goal (archive, goal);
  int line = sb_site_get_line (archive->module, sb_goal_site (goal));
  const SbEntry *base = NULL;
  int best = G_MININT;

  /* The nearest input can be a dead end, so inputs that reached nearby sites get turns too. */
  if (known != NULL && known->holder != NULL && !sb_rng_one_in (rng, OTHER_BASE_ONE_IN))
    return known->holder;

  for (int site = self->first_site[get_owner (self, sb_goal_site (goal))]; site >= 0;
       site = self->next_site[site])
    {
      const SbReached *reached = archive->reached[site];
      const SbEntry *holder = NULL;
      int gap, score;

      if (reached == NULL)
        continue;
      if (sb_rng_one_in (rng, COUNT_BASE_ONE_IN))
        holder = reached->by_count[sb_rng_below (rng, SB_COUNT_CLASSES / 2)];
      if (holder == NULL
          && (holder =
                  reached->goals[sb_rng_flip (rng) ? SB_OUTCOME_TRUE : SB_OUTCOME_FALSE].holder)
                 == NULL)
        holder = reached->goals[0].holder;

      gap = line - sb_site_get_line (archive->module, site);
      score =
          (int) sb_rng_below (rng, BASE_LINE_JITTER) - (gap >= 0 ? gap : -LATER_LINE_PENALTY * gap);
      if (holder != NULL && score > best)
        {
          base = holder;
          best = score;
        }
    }
  return base;
}

gboolean
sb_frontier_owes_in (const SbFrontier *self, int function)
{
  for (int site = self->first_site[function]; site >= 0; site = self->next_site[site])
    for (int goal = SB_GOAL (site, 0); goal < SB_GOAL (site + 1, 0); goal++)
      if (is_owed (self, goal))
        return TRUE;
  return FALSE;
}

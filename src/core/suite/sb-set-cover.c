#include "suite/sb-set-cover.h"

typedef struct
{
  SbCoverSet *candidate;
  gint64 gain; /* the goals that it would add, when that was last worked out */
} Entry;

/* For each goal, how many chosen candidates cover it: [0] all of them, [1] those that are not
 * makeshift. */
typedef int Count[2];

static int
compare_entries (gconstpointer a, gconstpointer b, gpointer unused)
{
  const Entry *x = a, *y = b;
  gint64 worth = y->gain * x->candidate->cost - x->gain * y->candidate->cost;

  if (x->candidate->rank != y->candidate->rank)
    return x->candidate->rank - y->candidate->rank;
  return worth != 0 ? (worth > 0) - (worth < 0) : (int) (x->candidate - y->candidate);
}

static void
set_chosen (SbCoverSet *candidate, gboolean chosen, Count *counts)
{
  candidate->chosen = chosen;
  for (guint i = 0; i < candidate->goals->len; i++)
    for (int kind = 0; kind <= !candidate->is_makeshift; kind++)
      counts[g_array_index (candidate->goals, int, i)][kind] += chosen ? 1 : -1;
}

/* Counts the goals of @candidate that no other chosen candidate covers, and adds them to @found
 * unless that is NULL. */
static int
find_own_goals (const SbCoverSet *candidate, Count *counts, GArray *found)
{
  int n_own = 0;

  for (guint i = 0; i < candidate->goals->len; i++)
    {
      int goal = g_array_index (candidate->goals, int, i);
      gboolean is_own = counts[goal][!candidate->is_makeshift] == candidate->chosen;

      n_own += is_own;
      if (is_own && found != NULL)
        g_array_append_val (found, goal);
    }
  return n_own;
}

/* Lazy greedy choice: a candidate's gain can only fall, so it is recomputed only when the candidate
 * reaches the front of the queue. */
static void
choose_greedily (SbCoverSet *candidates, guint n_candidates, Count *counts, GPtrArray *order)
{
  g_autofree Entry *entries = g_new (Entry, n_candidates);
  g_autoptr (GSequence) queue = g_sequence_new (NULL);

  for (guint i = 0; i < n_candidates; i++)
    {
      entries[i] = (Entry){ &candidates[i], candidates[i].goals->len };
      if (!candidates[i].chosen)
        g_sequence_insert_sorted (queue, &entries[i], compare_entries, NULL);
    }
  while (!g_sequence_is_empty (queue))
    {
      GSequenceIter *first = g_sequence_get_begin_iter (queue);
      Entry *entry = g_sequence_get (first);
      int gain = find_own_goals (entry->candidate, counts, NULL);

      g_sequence_remove (first);
      if (gain > 0 && gain == entry->gain)
        {
          set_chosen (entry->candidate, TRUE, counts);
          g_ptr_array_add (order, entry->candidate);
        }
      else if (gain > 0)
        {
          entry->gain = gain;
          g_sequence_insert_sorted (queue, entry, compare_entries, NULL);
        }
    }
}

static int
compare_worst_first (gconstpointer a, gconstpointer b)
{
  const SbCoverSet *x = *(SbCoverSet *const *) a, *y = *(SbCoverSet *const *) b;

  return x->rank != y->rank ? y->rank - x->rank : y->cost - x->cost;
}

void
sb_set_cover_choose (SbCoverSet *candidates, guint n_candidates, guint n_goals)
{
  g_return_if_fail (candidates != NULL || n_candidates == 0);

  g_autofree Count *counts = g_new0 (Count, n_goals);
  g_autoptr (GPtrArray) optional = g_ptr_array_new ();

  for (guint i = 0; i < n_candidates; i++)
    {
      candidates[i].chosen = FALSE;
      if (candidates[i].required)
        set_chosen (&candidates[i], TRUE, counts);
    }
  choose_greedily (candidates, n_candidates, counts, optional);

  g_ptr_array_sort (optional, compare_worst_first);
  for (guint i = 0; i < optional->len; i++)
    if (find_own_goals (optional->pdata[i], counts, NULL) == 0)
      set_chosen (optional->pdata[i], FALSE, counts);

  for (guint i = 0; i < n_candidates; i++)
    {
      candidates[i].own = candidates[i].chosen ? g_array_new (FALSE, FALSE, sizeof (int)) : NULL;
      if (candidates[i].chosen)
        find_own_goals (&candidates[i], counts, candidates[i].own);
    }
}

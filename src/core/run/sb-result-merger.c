#include "run/sb-result-merger.h"

#include <math.h>

#include "protocol/sb-protocol.h"
#include "run/sb-miss-reason.h"

/* Drawing a curve sorts all its searches, in the window's thread. With this many microseconds of
 * rest for each, that stays a small part of the thread's time. */
#define REST_PER_SEARCH 20

/* One algorithm's curve. Every search that goes on moves it, so it is drawn anew each time. */
typedef struct
{
  SbCurve *curve; /* the run's */
  SbCurve *start; /* a copy of it, up to where this merger began */
  SbTally before;
  GArray *hits; /* SbEffort: what its own search had spent when each target fell */
  gint64 drawn_at;
} Track;

static void
track_free (gpointer data)
{
  Track *track = data;

  sb_curve_free (track->start);
  g_array_unref (track->hits);
  g_free (track);
}

struct _SbResultMerger
{
  SbRun *run;
  GHashTable *tracks;  /* algorithm → Track */
  GHashTable *earlier; /* a row that this search has written → what it held before, or NULL */
};

SbResultMerger *
sb_result_merger_new (SbRun *run)
{
  SbResultMerger *self = g_new0 (SbResultMerger, 1);

  self->run = run;
  self->tracks = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, track_free);
  self->earlier = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) sb_result_free);
  return self;
}

void
sb_result_merger_free (SbResultMerger *self)
{
  g_hash_table_unref (self->tracks);
  g_hash_table_unref (self->earlier);
  g_free (self);
}

/* Counts may come from a file, so their sum saturates. */
static gint64
add_counts (gint64 a, gint64 b)
{
  gint64 sum;

  return __builtin_add_overflow (a, b, &sum) ? G_MAXINT64 : sum;
}

static Track *
ensure_track (SbResultMerger *self, const char *algorithm)
{
  Track *track = g_hash_table_lookup (self->tracks, algorithm);

  if (track != NULL)
    return track;

  track = g_new0 (Track, 1);
  track->before = sb_run_tally (self->run, -1, algorithm);
  track->hits = g_array_new (FALSE, FALSE, sizeof (SbEffort));
  g_hash_table_insert (self->tracks, g_strdup (algorithm), track);
  sb_run_extend_curve (self->run, algorithm, track->before.seconds, track->before.nfe,
                       track->before.covered);
  for (guint i = 0; track->curve == NULL; i++)
    if (g_str_equal (((SbCurve *) self->run->curves->pdata[i])->algorithm, algorithm))
      track->curve = self->run->curves->pdata[i];
  track->start = sb_curve_copy (track->curve);
  return track;
}

static int
compare_amounts (gconstpointer a, gconstpointer b)
{
  double x = *(const double *) a, y = *(const double *) b;

  return (x > y) - (x < y);
}

/* The seconds or the counts of @efforts, in rising order. A job may report any number. */
static GArray *
sort_amounts (const GArray *efforts, gboolean by_nfe)
{
  GArray *amounts = g_array_sized_new (FALSE, FALSE, sizeof (double), efforts->len);

  for (guint i = 0; i < efforts->len; i++)
    {
      SbEffort effort = g_array_index (efforts, SbEffort, i);
      double amount = fmin (fmax (by_nfe ? (double) effort.nfe : effort.seconds, 0), SB_MAX_COUNT);

      g_array_append_val (amounts, amount);
    }
  g_array_sort (amounts, compare_amounts);
  return amounts;
}

/* For each hit in rising order, and then for the present: what all @searches together would have
 * spent by then, had they run side by side at one pace. */
static double *
dup_totals (const GArray *hits, const GArray *searches, gboolean by_nfe)
{
  g_autoptr (GArray) moments = sort_amounts (hits, by_nfe);
  g_autoptr (GArray) lengths = sort_amounts (searches, by_nfe);
  double *totals = g_new (double, hits->len + 1);
  double spent_by_ended = 0;
  guint n_ended = 0;

  for (guint i = 0; i <= hits->len; i++)
    {
      double moment = i < hits->len ? g_array_index (moments, double, i) : SB_MAX_COUNT;

      while (n_ended < lengths->len && g_array_index (lengths, double, n_ended) <= moment)
        spent_by_ended += g_array_index (lengths, double, n_ended++);
      totals[i] = spent_by_ended + moment * (lengths->len - n_ended);
    }
  return totals;
}

static void
assign (GArray *column, const GArray *from)
{
  g_array_append_vals (g_array_set_size (column, 0), from->data, from->len);
}

void
sb_result_merger_draw_curve (SbResultMerger *self,
                             const char *algorithm,
                             const GArray *searches,
                             gboolean is_final)
{
  Track *track = ensure_track (self, algorithm);
  gint64 now = g_get_monotonic_time ();
  guint n_hits = track->hits->len;

  if (!is_final && now < track->drawn_at + (gint64) REST_PER_SEARCH * (searches->len + n_hits))
    return;

  g_autofree double *seconds = dup_totals (track->hits, searches, FALSE);
  g_autofree double *nfe = dup_totals (track->hits, searches, TRUE);

  assign (track->curve->seconds, track->start->seconds);
  assign (track->curve->nfe, track->start->nfe);
  assign (track->curve->covered, track->start->covered);
  for (guint i = 0; i <= n_hits; i++)
    sb_run_extend_curve (self->run, algorithm, track->before.seconds + seconds[i],
                         add_counts (track->before.nfe, (gint64) fmin (nfe[i], 0x1p62)),
                         track->before.covered + (int) MIN (i + 1, n_hits));
  track->drawn_at = now;
}

static void
shift_counts (GArray *counts, gint64 by)
{
  for (guint i = 0; i < counts->len; i++)
    g_array_index (counts, gint64, i) = add_counts (g_array_index (counts, gint64, i), by);
}

/* The trajectories are those of the new search; the best fitness tells the story of both. */
static void
continue_history (SbHistory *history, const SbResult *earlier)
{
  const SbHistory *first = earlier->history;
  guint worse = 0;

  shift_counts (history->best_nfe, earlier->nfe);
  shift_counts (history->restarts, earlier->nfe);
  if (history->steps != NULL)
    shift_counts (history->steps->nfe, earlier->nfe);
  if (history->probes != NULL)
    shift_counts (history->probes->nfe, earlier->nfe);
  for (guint i = 0; i < history->basins->len; i++)
    {
      SbBasin *basin = history->basins->pdata[i];
      basin->nfe = add_counts (basin->nfe, earlier->nfe);
    }
  if (first == NULL)
    return;

  while (worse < history->best_fitness->len
         && g_array_index (history->best_fitness, double, worse) >= earlier->best_fitness)
    worse++;
  g_array_remove_range (history->best_nfe, 0, worse);
  g_array_remove_range (history->best_fitness, 0, worse);
  g_array_prepend_vals (history->best_nfe, first->best_nfe->data, first->best_nfe->len);
  g_array_prepend_vals (history->best_fitness, first->best_fitness->data, first->best_fitness->len);
}

static void
keep_closest (SbResult *result, const SbResult *earlier)
{
  if (result->status == SB_STATUS_COVERED || isnan (earlier->best_fitness)
      || result->best_fitness < earlier->best_fitness)
    return;

  result->best_fitness = earlier->best_fitness;
  sb_set_text (&result->best_solution, earlier->best_solution);
  sb_set_text (&result->call, earlier->call);
}

static void
continue_result (SbResult *result, const SbResult *earlier)
{
  if (result->history != NULL)
    continue_history (result->history, earlier);
  else
    result->history = sb_history_copy (earlier->history);

  if (earlier->reason != NULL
      && (result->reason == NULL || earlier->best_fitness < result->best_fitness
          || (earlier->status == SB_STATUS_FINDING_ONLY && result->status != earlier->status)))
    sb_result_set_reason (result, earlier->reason);
  keep_closest (result, earlier);
  if (earlier->status == SB_STATUS_FINDING_ONLY && result->status == SB_STATUS_NOT_REACHED)
    result->status = SB_STATUS_FINDING_ONLY;
  result->nfe = add_counts (result->nfe, earlier->nfe);
  result->num_trials = add_counts (result->num_trials, earlier->num_trials);
  result->convergence_speed = add_counts (result->convergence_speed, earlier->convergence_speed);
  if (earlier->generations >= 0)
    result->generations = add_counts (MAX (result->generations, 0), earlier->generations);
  result->total_time += earlier->total_time;
  result->time_to_solution += earlier->total_time;
}

/* Whether @result says less than the row that it would replace. */
static gboolean
is_step_back (const SbResult *result, const SbResult *row, gboolean is_ours)
{
  if (row->status == SB_STATUS_COVERED)
    return !is_ours || row->by_user || result->status != SB_STATUS_COVERED;
  return !is_ours && result->status == SB_STATUS_STOPPED && result->nfe == 0;
}

int
sb_result_merger_take_result (SbResultMerger *self, SbResult *result)
{
  SbEffort effort = { result->time_to_solution, result->nfe };
  Track *track = ensure_track (self, result->algorithm);
  SbResult *row = sb_run_get_result (self->run, result->module, result->target, result->algorithm);
  gboolean was_covered = row != NULL && row->status == SB_STATUS_COVERED;
  SbResult *earlier = NULL;
  gboolean is_ours = g_hash_table_lookup_extended (self->earlier, row, NULL, (gpointer *) &earlier);

  if (row != NULL && is_step_back (result, row, is_ours))
    {
      sb_result_free (result);
      return -1;
    }

  if (!is_ours)
    earlier = sb_result_copy (row);
  if (earlier != NULL)
    continue_result (result, earlier);
  sb_miss_reason_settle (result, self->run);

  guint position = sb_run_take_result (self->run, result);
  row = self->run->results->pdata[position];
  if (!is_ours)
    g_hash_table_insert (self->earlier, row, earlier);
  if (row->status == SB_STATUS_COVERED && !was_covered)
    g_array_append_val (track->hits, effort);
  return (int) position;
}

#include "search/sb-recorder.h"

#define N_TRIALS 300
#define N_STEPS 1001
#define BEST_TRIAL 200

static SbHistory *
record (guint n_dimensions)
{
  g_autoptr (SbRecorder) recorder = sb_recorder_new (n_dimensions);
  g_autofree SbCoord *point = g_new0 (SbCoord, n_dimensions);
  gint64 nfe = 0;

  for (int trial = 0; trial < N_TRIALS; trial++)
    {
      sb_recorder_begin_trial (recorder, nfe);
      for (point[0] = 0; point[0] < N_STEPS; point[0]++)
        {
          nfe++;
          if (trial <= BEST_TRIAL && trial % 50 == 0)
            sb_recorder_improve (recorder, 1.0 / (double) nfe, nfe);
          sb_recorder_step (recorder, point, 1, nfe);
          sb_recorder_probe (recorder, point, 1, nfe);
        }
      sb_recorder_basin (recorder, 0, trial, 2, point, nfe);
    }
  return sb_recorder_dup_history (recorder);
}

static void
test_whole_trajectories (gconstpointer data)
{
  guint n = GPOINTER_TO_UINT (data);
  g_autoptr (SbHistory) history = record (n);
  const SbPoints *steps = history->steps;
  const int *trials = (const int *) steps->trials->data;
  guint count = steps->trials->len;
  const SbBasin *last_basin = history->basins->pdata[history->basins->len - 1];

  g_assert_cmpuint (steps->coords->len + history->probes->coords->len, <=, 12000);
  g_assert_cmpuint (count, <=, 330);
  g_assert_cmpuint (history->restarts->len, <=, 129);
  g_assert_cmpuint (history->best_nfe->len, <=, 129);
  g_assert_cmpint (g_array_index (history->best_nfe, gint64, 0), ==, 1);
  g_assert_cmpint (g_array_index (history->best_nfe, gint64, history->best_nfe->len - 1), ==,
                   (BEST_TRIAL + 1) * N_STEPS);
  g_assert_cmpint (last_basin->start, ==, BEST_TRIAL);

  g_assert_cmpint (trials[0], ==, 0);
  g_assert_cmpint (trials[count - 1], ==, BEST_TRIAL);
  for (guint i = 0; i < count; i++)
    {
      SbCoord x = g_array_index (steps->coords, SbCoord, i * n);

      g_assert_cmpint (x == 0, ==, i == 0 || trials[i - 1] != trials[i]);
      g_assert_cmpint (x == N_STEPS - 1, ==, i == count - 1 || trials[i + 1] != trials[i]);
      g_assert_cmpint (g_array_index (steps->nfe, gint64, i), ==, trials[i] * N_STEPS + x + 1);
    }
}

static void
test_short_search (void)
{
  g_autoptr (SbRecorder) recorder = sb_recorder_new (1);
  g_autoptr (SbHistory) history = NULL;

  sb_recorder_improve (recorder, 0, 1);
  sb_recorder_step (recorder, &(SbCoord){ 7 }, 0, 1);
  history = sb_recorder_dup_history (recorder);
  g_assert_cmpuint (history->steps->coords->len, ==, 1);
  g_assert_cmpuint (history->best_nfe->len, ==, 1);
  g_assert_null (history->probes);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/recorder/2d", GUINT_TO_POINTER (2), test_whole_trajectories);
  g_test_add_data_func ("/recorder/1000d", GUINT_TO_POINTER (1000), test_whole_trajectories);
  g_test_add_func ("/recorder/short", test_short_search);
  return g_test_run ();
}

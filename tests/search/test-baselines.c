/* Each count here was worked out from the pseudocode, in the way that its comment shows. */
#include <math.h>

#include "support/sb-landscape.h"

#define X ((double) x[0].integer)
#define Y ((double) x[1].integer)

static double
valley (const SbNode *x)
{
  return fabs (X - 50);
}

static double
bowl (const SbNode *x)
{
  return fabs (X - 5) + fabs (Y - 5);
}

static double
flat (const SbNode *x)
{
  return 1;
}

static double
far_valley (const SbNode *x)
{
  return fabs (X - 1e6);
}

static double
shelf (const SbNode *x)
{
  return X < 40 ? 9 : X < 60 ? 5 : fabs (X - 63);
}

static double
ridge (const SbNode *x)
{
  return X == 50 ? 5 : X == 54 ? 2 : X == 55 ? 0 : 9;
}

static double
false_valley (const SbNode *x)
{
  return valley (x) + 1;
}

static double
diagonal (const SbNode *x)
{
  return X == Y ? fabs (X - 5) : 100;
}

static const struct
{
  const char *name;
  const char *algorithm;
  SbLandscapeFunc function;
  guint n_params;
  const char *options;
  int start[2];
  gint64 nfe;
  gint64 moves;
  const char *solution;
} solved[] = {
  /* The start, then both neighbors of 45 to 49. */
  { "hc/up", "hc", valley, 1, "0:100", { 45 }, 1 + 5 * 2, 5, "[50]" },
  /* Downwards, the first neighbor of 51 ends it. */
  { "hc/down", "hc", valley, 1, "0:100", { 55 }, 1 + 4 * 2 + 1, 5, "[50]" },
  /* No neighbor lies outside the user's range. */
  { "hc/bound", "hc", valley, 1, "48:100", { 48 }, 1 + 1 + 2, 2, "[50]" },
  /* Ties go to x, so y + 1, the last neighbor, comes last. */
  { "hc/2d", "hc", bowl, 2, "0:10", { 3, 4 }, 1 + 3 * 4, 3, "[5, 5]" },
  /* A stuck step; 15 probes to the left and 10 up to the better point 60; both edges; 3 steps. */
  { "hc-shift/plateau",
    "hc-shift",
    shelf,
    1,
    "0:100 basin_max_search=15",
    { 50 },
    1 + 2 + 15 + 10 + 2 + 3 * 2,
    3,
    "[63]" },
  /* Probing goes on over the worse points 51 to 53. */
  { "hc-shift/ridge",
    "hc-shift",
    ridge,
    1,
    "0:100 basin_max_search=6",
    { 50 },
    1 + 2 + 6 + 4 + 2 + 2,
    1,
    "[55]" },
  /* Four neighbors on the axes and four diagonal ones, of which (+1, +1) is the last. */
  { "hc-shift/diagonal", "hc-shift", diagonal, 2, "0:10", { 3, 3 }, 1 + 2 * 8, 2, "[5, 5]" },
  /* y is irrelevant. Diagonal moves keep it active, unless only axis moves count. */
  { "hc-shift/active-paper",
    "hc-shift",
    valley,
    2,
    "x0=40:60 x1=0:4 patience=2",
    { 45, 2 },
    1 + 4 * 8 + 2,
    5,
    "[50, 2]" },
  { "hc-shift/active-axis",
    "hc-shift",
    valley,
    2,
    "x0=40:60 x1=0:4 patience=2 active_dimensions=axis",
    { 45, 2 },
    1 + 2 * 8 + 3 * 2,
    5,
    "[50, 2]" },
  /* 30; 29 31 33 37 45 61; 44 46 48 52; 47 49 51; 48 50. */
  { "avm/1d", "avm", valley, 1, "0:100", { 30 }, 1 + 6 + 4 + 3 + 2, 8, "[50]" },
  /* x: 1 3 5 9, then 4 6. y: 3 5. */
  { "avm/2d", "avm", bowl, 2, "0:10", { 2, 4 }, 1 + 4 + 2 + 2, 3, "[5, 5]" },
};

static void
test_solved (gconstpointer data)
{
  guint i = GPOINTER_TO_UINT (data);
  g_autoptr (SbLandscape) land =
      sb_landscape_new (solved[i].algorithm, solved[i].n_params, solved[i].function);
  const SbResult *result;

  sb_landscape_set (land, solved[i].options);
  sb_landscape_start_at (land, solved[i].start[0], solved[i].start[1]);
  result = sb_landscape_run (land, 1000);
  g_assert_cmpint (result->status, ==, SB_STATUS_COVERED);
  g_assert_cmpint (result->nfe, ==, solved[i].nfe);
  g_assert_cmpint (result->convergence_speed, ==, solved[i].moves);
  g_assert_cmpint (result->num_trials, ==, 1);
  g_assert_cmpfloat (result->best_fitness, ==, 0);
  g_assert_cmpstr (result->best_solution, ==, solved[i].solution);
}

static const struct
{
  const char *name;
  const char *algorithm;
  SbLandscapeFunc function;
  const char *options;
  gint64 nfe;
} first_trials[] = {
  { "hc/plateau", "hc", flat, "0:100", 1 + 2 },
  { "hc/max-steps", "hc", far_valley, "0:100 max_steps=3 normalization=exact", 1 + 3 * 2 },
  /* At this distance nBD is 1.0 everywhere. */
  { "hc/false-plateau", "hc", far_valley, "0:100", 1 + 2 },
  /* Only worse points on both sides: no basin. */
  { "hc-shift/no-basin", "hc-shift", false_valley, "0:100 basin_max_search=6", 1 + 2 + 2 * 6 },
  { "hc-shift/iterations", "hc-shift", flat, "0:100 basin_max_search=5 max_iterations=2",
    1 + 2 * (2 + 10 + 2) },
  /* The third climb drops the only dimension. */
  { "hc-shift/patience", "hc-shift", flat, "0:100 basin_max_search=5 patience=3",
    1 + 2 * (2 + 10 + 2) + 2 },
  { "hc-shift/active-off", "hc-shift", flat,
    "0:100 basin_max_search=2 patience=3 active_dimensions=off", 1 + 10 * (2 + 4 + 2) },
  { "avm/plateau", "avm", flat, "0:100", 1 + 2 },
};

static void
test_first_trial (gconstpointer data)
{
  guint i = GPOINTER_TO_UINT (data);
  g_autoptr (SbLandscape) land =
      sb_landscape_new (first_trials[i].algorithm, 1, first_trials[i].function);

  sb_landscape_set (land, first_trials[i].options);
  sb_landscape_start_at (land, 50, 0);
  g_assert_cmpint (sb_landscape_run (land, first_trials[i].nfe)->num_trials, ==, 1);
  g_assert_cmpint (sb_landscape_run (land, first_trials[i].nfe + 1)->num_trials, ==, 2);
  g_assert_cmpint (land->result->status, ==, SB_STATUS_NOT_REACHED);
}

static void
test_basin_is_stored_and_crossed (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("hc-shift", 1, shelf);
  const SbHistory *history;
  const SbBasin *basin;

  sb_landscape_set (land, "0:100 basin_max_search=15 alpha=7");
  sb_landscape_start_at (land, 50, 0);
  history = sb_landscape_run (land, 1000)->history;
  g_assert_cmpfloat (history->alpha, ==, 7);
  g_assert_cmpuint (history->basins->len, ==, 1);
  basin = history->basins->pdata[0];
  g_assert_cmpint (basin->start, ==, 40);
  g_assert_cmpint (basin->length, ==, 20);
  g_assert_cmpuint (history->probes->nfe->len, ==, 25);
  g_assert_cmpuint (history->steps->nfe->len, ==, 5); /* 50, 60, 61, 62, 63 */

  /* The edges, and then the left neighbor of 60, which is at the far end of the basin. */
  g_assert_cmpint (sb_landscape_get_argument (land, 28, 0), ==, 39);
  g_assert_cmpint (sb_landscape_get_argument (land, 29, 0), ==, 60);
  g_assert_cmpint (sb_landscape_get_argument (land, 30, 0), ==, 40);
}

static void
test_compression_outlives_a_trial (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("hc-shift", 1, flat);
  gint64 second_start;

  /* The first trial takes 1 + 2 + 20 evaluations, and finds that the whole range is one basin. */
  sb_landscape_set (land, "40:60");
  do
    {
      sb_landscape_start_at (land, 50, 0);
      g_assert_cmpint (sb_landscape_run (land, 26)->num_trials, >=, 2);
      second_start = sb_landscape_get_argument (land, 23, 0);
    }
  while (second_start < 42 || second_start > 58);
  g_assert_cmpint (sb_landscape_get_argument (land, 24, 0), ==, 40);
  g_assert_cmpint (sb_landscape_get_argument (land, 25, 0), ==, 60);
}

static void
test_ga_generations (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("ga", 1, flat);

  /* The elite is ⌈10 × 0.15⌉ = 2, so each generation after the first costs 8. */
  sb_landscape_set (land, "0:1000000000 population=10 elite_ratio=0.15");
  g_assert_cmpint (sb_landscape_run (land, 10 + 3 * 8 - 1)->generations, ==, 2);
  g_assert_cmpint (sb_landscape_run (land, 10 + 3 * 8)->generations, ==, 3);
  g_assert_cmpint (land->result->num_trials, ==, 10 + 3 * 8);
  g_assert_cmpint (land->result->convergence_speed, ==, 0);
}

static void
test_ga_offspring (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("ga", 1, far_valley);
  gboolean seen[7] = { FALSE };
  gint64 best = 0;

  /* A tournament of 100 among 3 is all but sure to pick the best, the largest. */
  sb_landscape_set (land, "0:100000 population=3 tournament_size=100 normalization=exact");
  for (land->settings->seed = 0; land->settings->seed < 100; land->settings->seed++)
    {
      gint64 step;

      sb_landscape_run (land, 4);
      best = MAX (sb_landscape_get_argument (land, 0, 0), sb_landscape_get_argument (land, 1, 0));
      best = MAX (best, sb_landscape_get_argument (land, 2, 0));
      step = sb_landscape_get_argument (land, 3, 0) - best;
      g_assert_cmpint (ABS (step), <=, 3);
      seen[step + 3] = TRUE;
    }
  for (int step = -3; step <= 3; step++)
    g_assert_cmpint (seen[step + 3], ==, step != 0);
}

static void
test_ga_converges (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("ga", 2, bowl);

  /* Drawing alone would need four million tries. */
  sb_landscape_set (land, "-1000:1000 population=50");
  g_assert_cmpint (sb_landscape_run (land, 5000)->status, ==, SB_STATUS_COVERED);
  g_assert_cmpint (land->result->generations, >, 0);
  g_assert_cmpint (land->result->convergence_speed, ==, land->result->generations + 1);
}

static void
test_only_climbers_leave_the_domain (void)
{
  const char *algorithms[] = { "hc", "hc-shift", "avm", "ga", "random" };

  for (guint i = 0; i < G_N_ELEMENTS (algorithms); i++)
    {
      g_autoptr (SbLandscape) land = sb_landscape_new (algorithms[i], 1, valley);

      sb_landscape_add_constant (land, 0);
      sb_landscape_set (land, "population=100");
      g_assert_cmpint (sb_landscape_run (land, 2000)->status, ==,
                       i < 3 ? SB_STATUS_COVERED : SB_STATUS_NOT_REACHED);
      if (i >= 3)
        g_assert_cmpstr (land->result->best_solution, ==, "[10]");
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (solved); i++)
    {
      g_autofree char *path = g_strconcat ("/baselines/", solved[i].name, NULL);

      g_test_add_data_func (path, GUINT_TO_POINTER (i), test_solved);
    }
  for (guint i = 0; i < G_N_ELEMENTS (first_trials); i++)
    {
      g_autofree char *path = g_strconcat ("/baselines/", first_trials[i].name, NULL);

      g_test_add_data_func (path, GUINT_TO_POINTER (i), test_first_trial);
    }
  g_test_add_func ("/baselines/hc-shift/basin", test_basin_is_stored_and_crossed);
  g_test_add_func ("/baselines/hc-shift/trials", test_compression_outlives_a_trial);
  g_test_add_func ("/baselines/ga/generations", test_ga_generations);
  g_test_add_func ("/baselines/ga/offspring", test_ga_offspring);
  g_test_add_func ("/baselines/ga/converges", test_ga_converges);
  g_test_add_func ("/baselines/domain", test_only_climbers_leave_the_domain);
  return g_test_run ();
}

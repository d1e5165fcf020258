/* What the evaluation path promises, for every algorithm that searches each target alone. */
#include "search/sb-search.h"
#include "support/sb-landscape.h"

#define X ((double) x[0].integer)

static double
never (const SbNode *x)
{
  return fabs (X - 500) + 1;
}

static double
above_100 (const SbNode *x)
{
  return MAX (0, 101 - X);
}

static double
hangs_below_0 (const SbNode *x)
{
  return X < 0 ? SB_LANDSCAPE_HANGS : fabs (X - 77);
}

static double
hangs_on_target (const SbNode *x)
{
  return X > 100 ? SB_LANDSCAPE_COVERS_AND_HANGS : 101 - X;
}

static double
dips_below_0 (const SbNode *x)
{
  return X < -100 ? NAN : fabs (X - 7) - 3;
}

static double
one (const SbNode *x)
{
  return 1;
}

static const SbReport *
last_report (const SbLandscape *land)
{
  return land->reports->pdata[land->reports->len - 1];
}

static void
test_budget_and_range (gconstpointer algorithm)
{
  g_autoptr (SbLandscape) land = sb_landscape_new (algorithm, 2, never);

  sb_landscape_set (land, "-20:30 x1=3:4 population=100");
  g_assert_cmpint (sb_landscape_run (land, 3000)->nfe, ==, 3000);
  g_assert_cmpint (land->progress->nfe, ==, 3000);
  g_assert_cmpuint (land->inputs->len, ==, 3000);
  g_assert_cmpfloat_with_epsilon (land->result->best_fitness, 1 - pow (1.001, -471), 1e-12);
  for (guint i = 0; i < 3000; i++)
    {
      g_assert_cmpint (ABS (sb_landscape_get_argument (land, i, 0) - 5), <=, 25);
      g_assert_cmpint ((sb_landscape_get_argument (land, i, 1) - 1) / 2, ==, 1);
    }
}

static void
test_signals (gconstpointer algorithm)
{
  g_autoptr (SbLandscape) land = sb_landscape_new (algorithm, 1, never);
  const SbResult *interim;

  land->signal_at = 40;
  land->signal = SB_SIGNAL_STOP;
  g_assert_cmpint (sb_landscape_run (land, 0)->nfe, ==, 40);

  land->signal = SB_SIGNAL_REPORT;
  g_assert_cmpint (sb_landscape_run (land, 100)->nfe, ==, 100);
  g_assert_cmpuint (land->reports->len, ==, 2);
  interim = ((const SbReport *) land->reports->pdata[0])->result;
  g_assert_cmpint (interim->status, ==, SB_STATUS_SEARCHING);
  g_assert_cmpint (interim->nfe, ==, 40);
}

static void
test_case_is_shrunk (gconstpointer algorithm)
{
  g_autoptr (SbLandscape) land = sb_landscape_new (algorithm, 1, above_100);

  sb_landscape_set (land, "0:1000");
  sb_landscape_start_at (land, 987, 0);
  g_assert_cmpint (sb_landscape_run (land, 100)->nfe, ==, 1);
  g_assert_cmpstr (land->result->call, ==, "f(987)");
  g_assert_cmpstr (last_report (land)->test_case->call, ==, "f(101)");
}

static void
test_misbehavior (gconstpointer algorithm)
{
  g_autoptr (SbLandscape) half = sb_landscape_new (algorithm, 1, hangs_below_0);
  g_autoptr (SbLandscape) only = sb_landscape_new (algorithm, 1, hangs_on_target);

  sb_landscape_start_at (half, -200, 0);
  g_assert_cmpint (sb_landscape_run (half, 10000)->status, ==, SB_STATUS_COVERED);

  g_assert_cmpint (sb_landscape_run (only, 1000)->status, ==, SB_STATUS_FINDING_ONLY);
  g_assert_cmpfloat (only->result->best_fitness, >, 0);
  g_assert_null (last_report (only)->test_case);
}

static void
test_killers (gconstpointer algorithm)
{
  g_autoptr (SbLandscape) land = sb_landscape_new (algorithm, 1, never);

  sb_landscape_set (land, "1:1000");
  for (int x = 1; x <= 1000; x++)
    {
      SbValue *input = sb_value_new ();

      sb_value_add (input, SB_NODE_CALL, 0);
      sb_value_add_int (input, x);
      sb_value_close (input, 0);
      g_ptr_array_add (land->job->avoid, input);
    }
  g_assert_cmpint (sb_landscape_run (land, 0)->nfe, >=, SB_SEARCH_MAX_KILLERS);
  g_assert_cmpint (land->result->nfe, <, 2 * SB_SEARCH_MAX_KILLERS);
  g_assert_cmpuint (land->inputs->len, ==, 0);
  g_assert_true (isnan (land->result->best_fitness));
  g_assert_null (land->result->call);
}

static void
test_minimize (gconstpointer algorithm)
{
  g_autoptr (SbLandscape) land = sb_landscape_new (algorithm, 1, dips_below_0);

  land->settings->minimize = g_strdup ("f");
  g_assert_cmpint (sb_landscape_run (land, 20000)->status, ==, SB_STATUS_COVERED);
  g_assert_cmpfloat (land->result->best_fitness, <=, 0);

  land->settings->goal = NAN;
  g_assert_cmpint (sb_landscape_run (land, 20000)->nfe, ==, 20000);
  g_assert_cmpfloat (land->result->best_fitness, ==, -3);
  g_assert_cmpstr (last_report (land)->test_case->call, ==, "f(7)");
}

static void
test_no_parameters (gconstpointer algorithm)
{
  g_autoptr (SbLandscape) land = sb_landscape_new (algorithm, 0, one);

  g_assert_cmpint (sb_landscape_run (land, 0)->nfe, ==, 1);
  g_assert_cmpstr (land->result->call, ==, "f()");
}

static double
slope (const SbNode *x)
{
  return X == 2 ? SB_LANDSCAPE_HANGS : X + 10 * (double) x[2].integer;
}

static void
test_sample (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("hc", 3, slope);
  SbSample *request = land->job->sample = sb_sample_new ();
  const double distances[] = { 11, NAN, 13, NAN, 21, NAN, 23, NAN };
  const GArray *fitness;

  sb_landscape_set (land, "x0=0:3");
  request->target = 0;
  g_array_append_vals (request->dimensions, ((int[]){ 0, 2 }), 2);
  g_array_append_vals (request->point, ((SbCoord[]){ 0, 99, 0 }), 3);
  g_array_append_vals (request->xs, ((SbCoord[]){ 1, 2, 3, 4 }), 4);
  g_array_append_vals (request->ys, ((SbCoord[]){ 1, 2 }), 2);
  g_assert_null (sb_landscape_run (land, 0));
  g_assert_cmpint (land->progress->nfe, ==, 0);
  g_assert_cmpint (sb_landscape_get_argument (land, 0, 1), ==, 99);

  fitness = last_report (land)->sample->fitness;
  g_assert_cmpuint (fitness->len, ==, G_N_ELEMENTS (distances));
  for (guint i = 0; i < fitness->len; i++)
    if (isnan (distances[i]))
      g_assert_true (isnan (g_array_index (fitness, double, i)));
    else
      g_assert_cmpfloat_with_epsilon (g_array_index (fitness, double, i),
                                      1 - pow (1.001, -distances[i]), 1e-12);

  g_array_set_size (request->point, 2);
  sb_landscape_run (land, 0);
  g_assert_cmpuint (land->reports->len, ==, 0);
}

/* A landscape whose job is to sample x0 from 1 to 4, around a call of the callable @id. */
static SbLandscape *
new_anchored (guint id)
{
  SbLandscape *land = sb_landscape_new ("auto", 1, never);
  SbSample *request = land->job->sample = sb_sample_new ();

  land->job->anchor = sb_value_new ();
  sb_value_add (land->job->anchor, SB_NODE_CALL, id);
  sb_value_add_int (land->job->anchor, 2);
  sb_value_close (land->job->anchor, 0);
  g_array_set_size (request->dimensions, 1);
  g_array_set_size (request->point, 1);
  g_array_append_vals (request->xs, ((SbCoord[]){ 1, 2, 3, 4 }), 4);
  return land;
}

static void
test_anchored_sample_keeps_to_the_range (void)
{
  g_autoptr (SbLandscape) land = new_anchored (0);

  sb_landscape_set (land, "2:3");
  sb_landscape_run (land, 0);
  g_assert_cmpuint (land->inputs->len, ==, 2);
  for (guint i = 0; i < 4; i++)
    g_assert_cmpint (!!isnan (g_array_index (last_report (land)->sample->fitness, double, i)), ==,
                     i == 0 || i == 3);
}

/* An anchor comes from a saved run, which has no catalog to check it against. */
static void
test_foreign_anchor_is_not_called (void)
{
  g_autoptr (SbLandscape) land = new_anchored (7);

  sb_landscape_run (land, 0);
  g_assert_cmpuint (land->inputs->len, ==, 0);
  g_assert_cmpuint (land->reports->len, ==, 0);
}

static void
add_for_each (const char *name, GTestDataFunc test)
{
  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm != NULL; algorithm++)
    if ((*algorithm)->run == NULL)
      {
        g_autofree char *path = g_strdup_printf ("/search/%s/%s", name, (*algorithm)->id);

        g_test_add_data_func (path, (*algorithm)->id, test);
      }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_for_each ("budget-and-range", test_budget_and_range);
  add_for_each ("signals", test_signals);
  add_for_each ("case", test_case_is_shrunk);
  add_for_each ("misbehavior", test_misbehavior);
  add_for_each ("killers", test_killers);
  add_for_each ("minimize", test_minimize);
  g_test_add_data_func ("/search/minimize/auto", "auto", test_minimize);
  add_for_each ("no-parameters", test_no_parameters);
  g_test_add_func ("/search/sample", test_sample);
  g_test_add_func ("/search/anchor/range", test_anchored_sample_keeps_to_the_range);
  g_test_add_func ("/search/anchor/foreign", test_foreign_anchor_is_not_called);
  return g_test_run ();
}

#include <math.h>

#include "search/sb-plan.h"
#include "support/sb-landscape.h"

typedef struct
{
  SbLandscape *land;
  SbPlan *plan;
  SbResult *rows[2];
  guint n_cases;
} Fixture;

static void
publish (const SbReport *report, gpointer user_data)
{
  Fixture *self = user_data;

  self->n_cases += report->test_case != NULL;
  if (report->result == NULL)
    return;
  g_clear_pointer (&self->rows[report->result->target], sb_result_free);
  self->rows[report->result->target] = sb_result_copy (report->result);
}

static void
set_up (Fixture *self, gconstpointer data)
{
  self->land = sb_landscape_new ("hc", 1, NULL);
}

static void
tear_down (Fixture *self, gconstpointer data)
{
  sb_landscape_free (self->land);
  g_clear_pointer (&self->rows[0], sb_result_free);
  g_clear_pointer (&self->rows[1], sb_result_free);
}

static void
start (Fixture *self)
{
  g_autoptr (GArray) targets = g_array_new (FALSE, FALSE, sizeof (int));

  g_array_append_vals (targets, ((int[]){ 0, 1 }), 2);
  self->plan = sb_plan_new (&(SbPlanContext){ self->land->module, self->land->settings, 0, "hc",
                                              targets, 1, publish, self });
}

/* Plays the next job, which must be for @target with @seconds: a result of @status, then @end. */
static guint
play (Fixture *self, double elapsed, int target, double seconds, SbStatus status, SbJobEnd end)
{
  g_autoptr (SbJob) job = self->plan->next (self->plan, elapsed);
  g_autoptr (SbResult) result = sb_result_new ();

  g_assert_nonnull (job);
  g_assert_cmpint (job->target, ==, target);
  g_assert_cmpfloat_with_epsilon (job->seconds, seconds, 1e-9);
  result->target = target;
  result->status = status;
  result->total_time = end.seconds;
  result->call = g_strdup ("f(1)");
  self->plan->take (self->plan, job, &(SbReport){ .result = result });
  self->plan->end (self->plan, job, &end);
  return job->avoid->len;
}

static void
finish (Fixture *self, double elapsed, SbStatus first, SbStatus second)
{
  g_assert_null (self->plan->next (self->plan, elapsed));
  self->plan->finish (self->plan, FALSE);
  g_assert_cmpint (self->rows[0]->status, ==, first);
  g_assert_cmpint (self->rows[1]->status, ==, second);
}

static void
test_module_budget (Fixture *self, gconstpointer data)
{
  self->land->settings->module_budget = 9;
  self->land->settings->budget = 6;
  start (self);
  play (self, 0, 0, 4.5, SB_STATUS_COVERED, (SbJobEnd){ .seconds = 1 });
  play (self, 1, 1, 6, SB_STATUS_NOT_REACHED, (SbJobEnd){ .seconds = 6 });
  finish (self, 7, SB_STATUS_COVERED, SB_STATUS_NOT_REACHED);
}

static void
test_time_left_over (Fixture *self, gconstpointer data)
{
  g_autoptr (GArray) targets = g_array_new (FALSE, FALSE, sizeof (int));
  SbPlanContext context = {
    self->land->module, self->land->settings, 0, "hc", targets, 1, publish, self
  };

  /* One hard target and three easy ones. */
  g_array_append_vals (targets, ((int[]){ 0, 1, 1, 1 }), 4);
  self->land->settings->module_budget = 8;
  self->plan = sb_plan_new (&context);
  play (self, 0, 0, 2, SB_STATUS_NOT_REACHED, (SbJobEnd){ .seconds = 2 });
  for (int waiting = 4; waiting > 1; waiting--)
    play (self, 2, 1, 6.0 / waiting, SB_STATUS_COVERED, (SbJobEnd){ 0 });
  play (self, 2, 0, 6, SB_STATUS_COVERED, (SbJobEnd){ .seconds = 3 });
  finish (self, 5, SB_STATUS_COVERED, SB_STATUS_COVERED);
  g_assert_cmpfloat (self->rows[0]->total_time, ==, 5);
}

static void
test_no_turn (Fixture *self, gconstpointer data)
{
  self->land->settings->module_budget = 2;
  start (self);
  play (self, 0, 0, 1, SB_STATUS_NOT_REACHED, (SbJobEnd){ .seconds = 2 });
  finish (self, 2, SB_STATUS_NOT_REACHED, SB_STATUS_STOPPED);
}

static void
test_lost (Fixture *self, gconstpointer data)
{
  g_autoptr (SbValue) culprit = sb_value_new ();
  SbJobEnd lost = { .nfe = 5, .seconds = 12, .lost = TRUE, .culprit = culprit };

  sb_value_add (culprit, SB_NODE_CALL, 0);
  start (self);
  g_assert_cmpuint (play (self, 0, 0, 20, SB_STATUS_SEARCHING, lost), ==, 0);
  g_assert_cmpuint (play (self, 12, 0, 8, SB_STATUS_SEARCHING, lost), ==, 1);
  for (guint overtime = 0; overtime < 8; overtime++)
    g_assert_cmpuint (play (self, 24, 0, 2, SB_STATUS_SEARCHING, lost), ==, 2 + overtime);

  /* The other target is spared those inputs, and keeps its case though it is lost afterwards. */
  g_assert_cmpuint (play (self, 120, 1, 20, SB_STATUS_COVERED, lost), ==, 10);
  finish (self, 132, SB_STATUS_NOT_REACHED, SB_STATUS_COVERED);
  g_assert_cmpint (self->rows[0]->nfe, ==, 5);
  g_assert_cmpuint (self->n_cases, ==, 1);
}

static void
test_stopped (Fixture *self, gconstpointer data)
{
  start (self);
  play (self, 0, 0, 20, SB_STATUS_NOT_REACHED, (SbJobEnd){ .seconds = 1, .stopped = TRUE });
  self->plan->finish (self->plan, TRUE);
  g_assert_cmpint (self->rows[0]->status, ==, SB_STATUS_STOPPED);
  g_assert_cmpstr (self->rows[0]->call, ==, "f(1)");
  g_assert_cmpint (self->rows[1]->status, ==, SB_STATUS_STOPPED);
  g_assert_true (isnan (self->rows[1]->best_fitness));
}

static void
test_minimize (Fixture *self, gconstpointer data)
{
  self->land->settings->minimize = g_strdup ("f");
  self->land->settings->max_evals = 10;
  start (self);
  play (self, 0, 0, 0, SB_STATUS_NOT_REACHED, (SbJobEnd){ .seconds = 1 });
  g_assert_null (self->plan->next (self->plan, 1));
  self->plan->finish (self->plan, FALSE);
  g_assert_nonnull (self->rows[0]);
  g_assert_null (self->rows[1]);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add ("/plan/module-budget", Fixture, NULL, set_up, test_module_budget, tear_down);
  g_test_add ("/plan/time-left-over", Fixture, NULL, set_up, test_time_left_over, tear_down);
  g_test_add ("/plan/no-turn", Fixture, NULL, set_up, test_no_turn, tear_down);
  g_test_add ("/plan/lost", Fixture, NULL, set_up, test_lost, tear_down);
  g_test_add ("/plan/stopped", Fixture, NULL, set_up, test_stopped, tear_down);
  g_test_add ("/plan/minimize", Fixture, NULL, set_up, test_minimize, tear_down);
  return g_test_run ();
}

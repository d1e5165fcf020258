#include <glib/gstdio.h>
#include <math.h>

#include "model/sb-error.h"
#include "sandbox/sb-folder.h"
#include "support/sb-fixture.h"

static const char triangle[] = "def kind(a: int, b: int, c: int):\n"
                               "  if a + b <= c: return 'flat'\n"
                               "  if a == b: return 'isosceles'\n"
                               "  return 'scalene'\n"
                               "def never(n: int):\n"
                               "  if n * n == -4: return 1\n";

static void
count_result (SbRunner *runner, guint position, guint *count)
{
  g_assert_cmpint (sb_runner_get_phase (runner), ==, SB_PHASE_SEARCHING);
  g_assert_true (g_main_context_is_owner (NULL));
  ++*count;
}

static void
test_search (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  guint n_signals = 0;
  gint64 nfe = 0;

  g_ptr_array_add (fixture->settings->algorithms, g_strdup ("hc"));
  g_signal_connect (fixture->runner, "result", G_CALLBACK (count_result), &n_signals);
  sb_fixture_search (fixture, triangle);

  const SbRun *run = fixture->run;
  g_assert_cmpuint (run->results->len, ==, 12);
  g_assert_cmpuint (n_signals, >=, 12);
  g_assert_cmpint (sb_run_tally (run, -1, "avm").covered, ==, 5);
  g_assert_cmpint (sb_fixture_get_row (fixture, "never:1:True")->nfe, ==, 2000);
  g_assert_cmpint (sb_runner_get_phase (fixture->runner), ==, SB_PHASE_IDLE);

  for (guint i = 0; i < run->results->len; i++)
    nfe += ((SbResult *) run->results->pdata[i])->nfe;
  g_assert_cmpint (sb_run_tally (run, -1, NULL).nfe, ==, nfe);

  g_assert_cmpuint (run->curves->len, ==, 2);
  for (guint i = 0; i < run->curves->len; i++)
    {
      const SbCurve *curve = run->curves->pdata[i];

      g_assert_cmpint (g_array_index (curve->covered, int, 0), ==, 0);
      g_assert_cmpint (g_array_index (curve->covered, int, curve->covered->len - 1), ==,
                       sb_run_tally (run, -1, curve->algorithm).covered);
    }
}

static char *
dup_rows (const char *algorithm, int jobs)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new (algorithm);
  g_autofree char *source = g_strconcat (triangle,
                                         "def lucky(n: int):\n"
                                         "  import random\n"
                                         "  if random.randrange(50) == n: return 1\n"
                                         "def hashed(n: int):\n"
                                         "  if hash('text') % 20 == n: return 1\n",
                                         NULL);
  GString *text = g_string_new (NULL);

  fixture->settings->jobs = jobs;
  sb_fixture_search (fixture, source);

  g_autoptr (GPtrArray) rows = sb_run_list_results (fixture->run, -1);
  g_assert_cmpuint (rows->len, ==, 10);
  for (guint i = 0; i < rows->len; i++)
    {
      const SbResult *row = rows->pdata[i];

      g_string_append_printf (text, "%d %" G_GINT64_FORMAT " %s\n", row->status, row->nfe,
                              row->call != NULL ? row->call : "");
    }
  return g_string_free (text, FALSE);
}

static void
test_any_number_of_jobs (gconstpointer algorithm)
{
  g_autofree char *one = dup_rows (algorithm, 1);
  g_autofree char *three = dup_rows (algorithm, 3);

  g_assert_cmpstr (one, ==, three);
}

static void
test_jobs_start_fresh (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");

  fixture->settings->jobs = 1;
  sb_fixture_search (fixture, "import fractions\ndef f(): pass\n");
  sb_fixture_search (fixture,
                     "import sys, json\n"
                     "seen = []\n"
                     "def first(): seen.append(1); json.marked = True\n"
                     "def second():\n"
                     "  if seen or hasattr(json, 'marked') or 'fractions' in sys.modules:\n"
                     "    return 1\n");
  g_assert_cmpint (sb_fixture_get_row (fixture, "second:1:True")->status, ==,
                   SB_STATUS_NOT_REACHED);
}

static void
test_search_longer (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");

  sb_fixture_search (fixture, triangle);

  const SbResult *covered = sb_fixture_get_row (fixture, "kind:2:True");
  const SbResult *missed = sb_fixture_get_row (fixture, "never:1:True");
  gint64 covered_nfe = covered->nfe, total = sb_run_tally (fixture->run, -1, NULL).nfe;
  double fitness = missed->best_fitness;

  fixture->run->settings->max_evals = 5;
  sb_fixture_search (fixture, NULL);
  g_assert_cmpuint (fixture->run->results->len, ==, 6);
  g_assert_cmpint (covered->nfe, ==, covered_nfe);
  g_assert_cmpint (missed->nfe, ==, 2005);
  g_assert_cmpint (missed->seed, ==, 43);
  g_assert_cmpfloat (missed->best_fitness, ==, fitness);
  g_assert_cmpint (sb_run_tally (fixture->run, -1, NULL).nfe, ==, total + 5);
  g_assert_true (sb_run_accepts_result (fixture->run, missed));
}

static void
test_selection (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  g_autoptr (GArray) chosen = g_array_new (FALSE, FALSE, sizeof (SbTargetRef));
  g_autoptr (GError) error = NULL;

  g_ptr_array_add (fixture->settings->functions, g_strdup ("never"));
  sb_fixture_search (fixture, triangle);
  g_assert_cmpuint (fixture->run->results->len, ==, 2);

  g_array_append_vals (chosen, &(SbTargetRef){ 0, 0 }, 1);
  g_assert_true (sb_runner_search (fixture->runner, fixture->run, chosen, NULL, NULL));
  g_assert_cmpuint (fixture->run->results->len, ==, 3);

  g_array_append_vals (chosen, &(SbTargetRef){ 0, 99 }, 1);
  g_assert_false (sb_runner_search (fixture->runner, fixture->run, chosen, NULL, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
}

static void
test_minimize (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");

  fixture->settings->minimize = g_strdup ("cost");
  sb_fixture_search (fixture, "def other(): pass\n"
                              "def cost(x: int): return x - 31 if x > 31 else 31 - x\n");
  sb_fixture_search (fixture, NULL);
  g_assert_cmpuint (fixture->run->results->len, ==, 1);
  g_assert_cmpstr (((SbResult *) fixture->run->results->pdata[0])->best_solution, ==, "[31]");
}

static void
test_unsupported (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");

  sb_fixture_search (fixture, "def gone(n): return n\ndel gone\ndef here(): pass\n");
  g_assert_cmpint (sb_fixture_get_row (fixture, "gone:1:Entry")->status, ==, SB_STATUS_UNSUPPORTED);
  g_assert_cmpint (sb_fixture_get_row (fixture, "here:1:Entry")->status, ==, SB_STATUS_COVERED);
}

static void
stop_when_covered (SbRunner *runner, guint position, GCancellable *cancellable)
{
  g_cancellable_cancel (cancellable);
}

/* Nothing but Stop would end this search within the test's time. */
static void
test_stop (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GError) error = NULL;

  fixture->settings->max_evals = 0;
  fixture->settings->budget = fixture->settings->call_timeout = 9999;
  sb_fixture_load (fixture, "def stuck(): sum(range(10**14))\n"
                            "def easy(): pass\n"
                            "def never(n: int):\n"
                            "  if n * n == -4: return 1\n");
  g_signal_connect (fixture->runner, "result", G_CALLBACK (stop_when_covered), cancellable);
  sb_runner_search (fixture->runner, fixture->run, NULL, cancellable, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (fixture->run->results->len, ==, 4);
  g_assert_cmpuint (fixture->run->findings->len, ==, 0);
  g_assert_cmpint (sb_fixture_get_row (fixture, "easy:1:Entry")->status, ==, SB_STATUS_COVERED);
  g_assert_cmpint (sb_fixture_get_row (fixture, "stuck:1:Entry")->status, ==, SB_STATUS_STOPPED);
  g_assert_cmpint (sb_fixture_get_row (fixture, "never:1:True")->status, ==, SB_STATUS_STOPPED);
}

static void
test_file_changes_after_loading (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");

  sb_fixture_load (fixture, triangle);
  g_free (sb_scratch_write (fixture->scratch, "subject.py", "broken ("));
  fixture->run->settings->jobs = 3;
  sb_fixture_search (fixture, NULL);
  g_assert_cmpint (sb_run_tally (fixture->run, -1, NULL).covered, ==, 5);
}

static void
reopen (SbFixture *fixture)
{
  g_autofree char *path = g_build_filename (fixture->scratch, "run.json", NULL);

  g_assert_true (sb_run_save (fixture->run, path, NULL));
  sb_run_free (fixture->run);
  fixture->run = sb_run_load (path, NULL);
}

static void
test_saved_run (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  g_autoptr (GError) error = NULL;

  sb_fixture_load (fixture, triangle);
  reopen (fixture);
  sb_fixture_search (fixture, NULL);
  g_assert_cmpint (sb_run_tally (fixture->run, -1, NULL).covered, ==, 5);

  reopen (fixture);
  g_free (sb_scratch_write (fixture->scratch, "subject.py", "x = 1\n"));
  g_assert_false (sb_runner_search (fixture->runner, fixture->run, NULL, NULL, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_LOAD);
  g_assert_nonnull (strstr (error->message, "has changed"));
}

static void
test_types_change (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  const SbModule *module = sb_fixture_load (fixture, "def f(x: int): return x\n");
  const SbFunction *function = module->functions->pdata[0];

  g_ptr_array_add (fixture->run->settings->types, g_strdup ("f.x=bytes"));
  sb_fixture_search (fixture, NULL);
  g_assert_true (g_str_has_prefix (sb_fixture_get_row (fixture, "f:1:Entry")->call, "f(b"));
  g_assert_cmpstr (((SbParameter *) function->parameters->pdata[0])->type, ==, "bytes");
}

/* There are more modules than a worker keeps open, and one of them is broken. */
static void
test_folder (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");

  g_free (sb_scratch_write (fixture->scratch, "broken.py", "def f(:\n"));
  g_free (sb_scratch_write (fixture->scratch, "base.py", "BASE = 100\n"));
  for (int i = 10; i < 22; i++)
    {
      g_autofree char *name = g_strdup_printf ("m%d.py", i);
      g_autofree char *source = g_strdup_printf (
          "from base import BASE\ndef f(n: int):\n  if n == BASE + %d: return 1\n", i);

      g_free (sb_scratch_write (fixture->scratch, name, source));
    }
  fixture->settings->jobs = 1;
  fixture->run = sb_runner_load (fixture->runner, (const char *[]){ fixture->scratch, NULL },
                                 fixture->settings, NULL, NULL);
  sb_fixture_search (fixture, NULL);

  g_assert_nonnull (sb_run_module (fixture->run, 1)->error);
  for (int i = 10; i < 22; i++)
    {
      g_autofree char *call = g_strdup_printf ("f(%d)", 100 + i);
      g_assert_cmpstr (sb_run_get_best_result (fixture->run, i - 8, 0)->call, ==, call);
    }

  g_auto (GStrv) names = sb_folder_list (fixture->scratch);
  g_assert_cmpuint (g_strv_length (names), ==, 14);
}

static void
test_sample (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  g_autoptr (SbSample) request = sb_sample_new ();
  g_autoptr (GError) error = NULL;

  fixture->settings->max_evals = 1;
  sb_fixture_search (fixture, "import ctypes\n"
                              "def f(n: int):\n"
                              "  if n == 2: return 1\n"
                              "  ctypes.memset(0, 0, n == 1)\n");
  g_free (request->algorithm);
  request->algorithm = g_strdup ("avm");
  g_array_append_vals (request->dimensions, (int[]){ 0 }, 1);
  g_array_append_vals (request->point, (SbCoord[]){ 0 }, 1);
  g_array_append_vals (request->xs, (SbCoord[]){ 0, 1, 2 }, 3);
  sb_runner_sample (fixture->runner, fixture->run, request, NULL, &error);
  g_assert_no_error (error);

  const GArray *fitness = ((SbSample *) fixture->run->samples->pdata[0])->fitness;
  g_assert_cmpfloat (g_array_index (fitness, double, 0), >, 0);
  g_assert_true (isnan (g_array_index (fitness, double, 1)));
  g_assert_cmpfloat (g_array_index (fitness, double, 2), ==, 0);
}

static int
compare_counts (gconstpointer a, gconstpointer b)
{
  return (*(const gint64 *) a > *(const gint64 *) b) - (*(const gint64 *) a < *(const gint64 *) b);
}

/* The rows say after how many evaluations each target fell. Those of `auto` share their function's
 * count. The others' searches count as side by side: each has spent as much, or has ended. */
static void
test_curve (gconstpointer algorithm)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new (algorithm);
  g_autoptr (GArray) hits = g_array_new (FALSE, FALSE, sizeof (gint64));

  fixture->settings->jobs = 1;
  sb_fixture_search (fixture, "calls = 0\n"
                              "def f(n: int):\n"
                              "  global calls; calls += 1\n"
                              "  if n * n == -4: return 1\n"
                              "  if n == 77: return 2\n"
                              "  if str(calls) == '3000': return 3\n");

  g_autoptr (GPtrArray) rows = sb_run_list_results (fixture->run, -1);
  const SbCurve *curve = fixture->run->curves->pdata[0];

  for (guint i = 0; i < rows->len; i++)
    {
      const SbResult *row = rows->pdata[i];
      gint64 nfe = row->nfe;

      for (guint j = 0; j < rows->len && !g_str_equal (algorithm, "auto"); j++)
        nfe += j != i ? MIN (row->nfe, ((const SbResult *) rows->pdata[j])->nfe) : 0;
      if (row->status == SB_STATUS_COVERED)
        g_array_append_val (hits, nfe);
    }
  g_array_sort (hits, compare_counts);

  g_assert_cmpuint (hits->len, >=, 4);
  g_assert_cmpuint (curve->nfe->len, ==, hits->len + 2);
  for (guint i = 1; i <= hits->len; i++)
    {
      g_assert_cmpint (g_array_index (curve->covered, int, i), ==, i);
      g_assert_cmpint (g_array_index (curve->nfe, gint64, i), ==,
                       g_array_index (hits, gint64, i - 1));
      g_assert_cmpfloat (g_array_index (curve->seconds, double, i), <=,
                         g_array_index (curve->seconds, double, i + 1));
    }
}

static void
release_once_moving (SbRunner *runner, const char *hold)
{
  double fraction = sb_runner_get_fraction (runner);

  if (fraction > 0 && fraction < 1)
    g_unlink (hold);
}

/* The replay waits for as long as there is a file, which goes when there is progress to show. */
static void
test_progress_of_writing_one_module (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autofree char *hold = NULL;

  fixture->settings->call_timeout = 30;
  sb_fixture_search (fixture, "import os, select\n"
                              "def waits():\n"
                              "    while os.path.exists(os.path.dirname(__file__) + '/hold'):\n"
                              "        select.select([], [], [], 0.01)\n");
  hold = sb_scratch_write (fixture->scratch, "hold", "");
  g_signal_connect (fixture->runner, "progress", G_CALLBACK (release_once_moving), hold);
  g_assert_true (sb_runner_make_tests (fixture->runner, fixture->run, NULL, NULL));
  g_assert_false (g_file_test (hold, G_FILE_TEST_EXISTS));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/runner/search", test_search);
  g_test_add_data_func ("/runner/curve/auto", "auto", test_curve);
  g_test_add_data_func ("/runner/curve/avm", "avm", test_curve);
  g_test_add_data_func ("/runner/any-number-of-jobs/hc-shift", "hc-shift", test_any_number_of_jobs);
  g_test_add_data_func ("/runner/any-number-of-jobs/ga", "ga", test_any_number_of_jobs);
  g_test_add_func ("/runner/jobs-start-fresh", test_jobs_start_fresh);
  g_test_add_func ("/runner/search-longer", test_search_longer);
  g_test_add_func ("/runner/selection", test_selection);
  g_test_add_func ("/runner/minimize", test_minimize);
  g_test_add_func ("/runner/unsupported", test_unsupported);
  g_test_add_func ("/runner/stop", test_stop);
  g_test_add_func ("/runner/file-changes-after-loading", test_file_changes_after_loading);
  g_test_add_func ("/runner/saved-run", test_saved_run);
  g_test_add_func ("/runner/types-change", test_types_change);
  g_test_add_func ("/runner/folder", test_folder);
  g_test_add_func ("/runner/sample", test_sample);
  g_test_add_func ("/runner/progress-of-writing", test_progress_of_writing_one_module);
  return g_test_run ();
}

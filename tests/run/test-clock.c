/* Time budgets, progress, and what a run says about time. Where a search would never end, the
 * test's own time limit fails it. */
#include <signal.h>

#include "model/sb-near-limit.h"
#include "pool/sb-vitals.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

/* What the subjects share. They leave notes in, and take orders from, a folder that they may write.
 */
#define PRELUDE \
  "import os, select, time\n" \
  "NOTES = '%s/'\n" \
  "pause = lambda seconds: select.select([], [], [], seconds)\n" \
  "note = lambda name, text: print(text, file=open(NOTES + name, 'a'), flush=True)\n" \
  "wait = lambda: any(pause(0.01) and os.path.exists(NOTES + 'go') for _ in iter(int, 1))\n"

typedef struct
{
  SbFixture *fixture;
  SbScratch *notes;
  gboolean has_acted;
} Scene;

static void
scene_clear (Scene *self)
{
  sb_fixture_free (self->fixture);
  sb_scratch_free (self->notes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Scene, scene_clear)

static Scene
make_scene (const char *algorithm)
{
  Scene self = { sb_fixture_new (algorithm), sb_scratch_new () };

  self.fixture->settings->jobs = 1;
  g_ptr_array_add (self.fixture->settings->allow, g_strconcat ("write=", self.notes, NULL));
  return self;
}

static void
search (Scene *self, const char *body, void (*on_progress) (Scene *self))
{
  g_autofree char *source = g_strdup_printf (PRELUDE "%s", self->notes, body);

  if (on_progress != NULL)
    g_signal_connect_swapped (self->fixture->runner, "progress", G_CALLBACK (on_progress), self);
  sb_fixture_search (self->fixture, source);
}

/* The process that the subject has named, or 0. */
static GPid
read_pid (const Scene *self)
{
  g_autofree char *path = g_build_filename (self->notes, "pid", NULL);
  g_autofree char *text = NULL;

  if (!g_file_get_contents (path, &text, NULL, NULL) || strchr (text, '\n') == NULL)
    return 0;
  return (GPid) g_ascii_strtoll (text, NULL, 10);
}

static void
let_go (Scene *self)
{
  g_free (sb_scratch_write (self->notes, "go", ""));
  self->has_acted = TRUE;
}

/* Stops the process that is in the call, and all between it and this one. */
static void
stop_processes (Scene *self)
{
  GPid pid = self->has_acted ? 0 : read_pid (self);

  if (pid == 0)
    return;
  for (; pid != getpid (); pid = sb_vitals_read (pid).parent)
    {
      g_assert_cmpint (pid, >, 1);
      g_assert_no_errno (kill (pid, SIGSTOP));
    }
  let_go (self);
}

/* After a slow import, the later jobs are copies of a template, where the system allows that. */
static void
test_stopped (gconstpointer import)
{
  g_auto (Scene) scene = make_scene ("avm");
  g_autofree char *body = g_strconcat (import,
                                       "def first(n: int):\n"
                                       "  if n > 3: return 1\n"
                                       "def last():\n"
                                       "  note('pid', os.getpid())\n"
                                       "  wait()\n",
                                       NULL);

  if (!g_file_test ("/proc/self/syscall", G_FILE_TEST_EXISTS))
    {
      g_test_skip ("This kernel does not show who stopped a process");
      return;
    }
  scene.fixture->settings->call_timeout = 20;
  search (&scene, body, stop_processes);
  g_assert_true (scene.has_acted);
  g_assert_cmpint (sb_fixture_get_row (scene.fixture, "last:1:Entry")->status, ==,
                   SB_STATUS_COVERED);
  g_assert_cmpuint (scene.fixture->run->findings->len, ==, 0);
}

static void
check_not_done_while_calling (Scene *self)
{
  double fraction = sb_runner_get_fraction (self->fixture->runner);
  GPid pid = read_pid (self);

  if (pid == 0 || !sb_vitals_read (pid).runnable)
    return;
  g_assert_cmpfloat (fraction, <, 1);
  self->has_acted = TRUE;
}

static void
test_budget_ends_a_call (gconstpointer algorithm)
{
  g_auto (Scene) scene = make_scene (algorithm);

  scene.fixture->settings->max_evals = 0;
  scene.fixture->settings->module_budget = 1;
  scene.fixture->settings->call_timeout = 9999;
  search (&scene,
          "def stuck():\n"
          "  note('pid', os.getpid())\n"
          "  sum(range(10**14))\n",
          check_not_done_while_calling);
  g_assert_true (scene.has_acted);
  g_assert_cmpint (sb_run_tally (scene.fixture->run, -1, NULL).covered, ==, 0);
  g_assert_cmpuint (scene.fixture->run->findings->len, ==, 0);
}

/* To report how near it came, `auto` calls its best input again for each target that it missed. */
static void
test_winding_up (void)
{
  g_auto (Scene) scene = make_scene ("auto");
  g_autoptr (GString) body = g_string_new ("def slow(n: int):\n"
                                           "  pause(0.25)\n"
                                           "  note('calls', '')\n"
                                           "  if n * n < 0:\n");

  for (int i = 0; i < 30; i++)
    g_string_append_printf (body, "    if n == %d: print()\n", i);
  scene.fixture->settings->max_evals = 0;
  scene.fixture->settings->module_budget = 1;
  search (&scene, body->str, NULL);

  g_autofree char *calls = sb_scratch_read (scene.notes, "calls");
  g_assert_cmpuint (strlen (calls), <, 20);
  g_assert_cmpint (sb_fixture_get_row (scene.fixture, "slow:1:False")->status, ==,
                   SB_STATUS_COVERED);
  g_assert_nonnull (sb_fixture_get_row (scene.fixture, "slow:31:True")->call);
  g_assert_cmpuint (scene.fixture->run->findings->len, ==, 0);
}

static void
let_go_at_half (Scene *self)
{
  SbRunner *runner = self->fixture->runner;

  if (sb_runner_get_phase (runner) == SB_PHASE_SEARCHING && !self->has_acted
      && sb_runner_get_fraction (runner) >= 0.5)
    let_go (self);
}

/* Under an evaluation budget, `auto` has no rows until every function has had its turn. */
static void
test_progress_before_rows (void)
{
  g_auto (Scene) scene = make_scene ("auto");

  scene.fixture->settings->call_timeout = 20;
  search (&scene,
          "def first(n: int):\n"
          "  if n > 3: return 1\n"
          "def last():\n"
          "  wait()\n",
          let_go_at_half);
  g_assert_cmpint (sb_run_tally (scene.fixture->run, -1, NULL).covered, ==, 3);
  g_assert_cmpuint (scene.fixture->run->findings->len, ==, 0);
}

#define HARD "def hard(n: int):\n  if n * n == -4: return 1\n"
#define EASY "def easy(n: int):\n  if n > 3: return 1\n"

static void
test_time_is_the_rows (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  double sum = 0;

  sb_fixture_search (fixture, HARD EASY);
  sb_fixture_search (fixture, NULL);
  for (guint i = 0; i < fixture->run->results->len; i++)
    sum += ((const SbResult *) fixture->run->results->pdata[i])->total_time;
  g_assert_cmpfloat (sum, >, 0);
  g_assert_cmpfloat_with_epsilon (sb_run_tally (fixture->run, -1, "avm").seconds, sum, 1e-9);
}

static GArray *
dup_curve (const char *source, int jobs)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");

  fixture->settings->jobs = jobs;
  sb_fixture_search (fixture, source);
  return g_array_ref (((const SbCurve *) fixture->run->curves->pdata[0])->nfe);
}

static void
test_curve_ignores_order (void)
{
  g_autoptr (GArray) one = dup_curve (HARD EASY, 1);
  g_autoptr (GArray) other = dup_curve (EASY HARD, 2);

  g_assert_cmpuint (one->len, ==, 5);
  g_assert_cmpmem (one->data, one->len * sizeof (gint64), other->data,
                   other->len * sizeof (gint64));
}

static void
test_near_limit (void)
{
  g_auto (Scene) scene = make_scene ("avm");

  scene.fixture->settings->jobs = 2;
  scene.fixture->settings->call_timeout = 2;
  search (&scene, EASY "def near(): pause(1.9)\ndef over(): pause(99)\n", NULL);

  g_autofree char *text = sb_near_limit_dup_text (scene.fixture->run);
  sb_assert_contains (text, " in subject.near, subject.over.\n");
  sb_run_clear (scene.fixture->run);
  g_assert_null (sb_near_limit_dup_text (scene.fixture->run));
}

/* The search skips the sleep, so only the replays that make the tests come near the limit. */
static void
test_near_limit_is_reported (void)
{
  g_autoptr (SbScratch) folder = sb_scratch_new ();
  g_autofree char *path = g_build_filename (folder, "out", "run.json", NULL);
  g_autoptr (GError) error = NULL;

  g_free (sb_scratch_write (folder, "easy.py", EASY));
  g_free (sb_scratch_write (folder, "slow.py",
                            "import select, time\n"
                            "def nap():\n"
                            "  before = time.clock_gettime(time.CLOCK_MONOTONIC)\n"
                            "  time.sleep(0.1)\n"
                            "  slept = time.clock_gettime(time.CLOCK_MONOTONIC) - before\n"
                            "  select.select([], [], [], 99 * (slept >= 0.1))\n"));

  g_autoptr (SbCommand) command = sb_command_run (
      folder, "shiftbench-cli run easy.py slow.py -o out --max-evals 50 --call-timeout 0.3", 0);
  sb_assert_contains (command->out, "time limit, or passed it, in slow.nap.\n");

  g_autoptr (SbRun) run = sb_run_load (path, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (run->near_limit->len, ==, 1);

  ((SbNearLimit *) run->near_limit->pdata[0])->function = 7;
  g_assert_true (sb_run_save (run, path, NULL));
  g_assert_null (sb_run_load (path, &error));
  g_assert_nonnull (error);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/clock/stopped/worker", "", test_stopped);
  g_test_add_data_func ("/clock/stopped/template", "sum(range(10**7))\n", test_stopped);
  g_test_add_data_func ("/clock/budget-ends-a-call/auto", "auto", test_budget_ends_a_call);
  g_test_add_data_func ("/clock/budget-ends-a-call/avm", "avm", test_budget_ends_a_call);
  g_test_add_func ("/clock/winding-up", test_winding_up);
  g_test_add_func ("/clock/progress-before-rows", test_progress_before_rows);
  g_test_add_func ("/clock/time-is-the-rows", test_time_is_the_rows);
  g_test_add_func ("/clock/curve-ignores-order", test_curve_ignores_order);
  g_test_add_func ("/clock/near-limit", test_near_limit);
  g_test_add_func ("/clock/near-limit-is-reported", test_near_limit_is_reported);
  return g_test_run ();
}

#include <gio/gio.h>
#include <glib/gstdio.h>
#include <sched.h>
#include <signal.h>
#include <string.h>

#include "model/sb-run.h"
#include "support/sb-command.h"
#include "support/sb-study.h"

static gboolean
has_file (const SbScratch *study, const char *name)
{
  g_autofree char *path = g_build_filename (study, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static void
assert_file_has (const SbScratch *study, const char *name, const char *part)
{
  g_autofree char *text = sb_scratch_read (study, name);

  sb_assert_contains (text, part);
}

static void
assert_says (const SbScratch *study, const char *options, int status, const char *part)
{
  g_autofree char *said = sb_study_run (study, options, status);

  sb_assert_contains (said, part);
}

static guint
count_cells (const SbScratch *study, const char *out)
{
  g_autoptr (GPtrArray) cells = sb_study_list_cells (study, out);

  return cells->len;
}

static char *plain_rows;

/* Whether the folder `out` holds the rows of an undisturbed run. */
static void
assert_plain_rows (const SbScratch *study)
{
  g_autofree char *rows = sb_study_dup_rows (study, "out");

  if (!plain_rows)
    {
      g_autoptr (SbScratch) plain = sb_study_new ();

      assert_says (plain, "--out out --jobs 2", 0, "40 run, 0 already stored");
      plain_rows = sb_study_dup_rows (plain, "out");
    }
  g_assert_cmpstr (rows, ==, plain_rows);
}

static void
test_report (void)
{
  static const char *const files[] = {
    "tables/summary.tex",           "tables/comparisons.md",
    "tables/trials-by-program.csv", "figures/box-coverage.pdf",
    "figures/coverage-by-nfe.pdf",  "figures/sweep-basin_max_search-nfe.pdf",
  };
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autofree char *out = g_build_filename (study, "out", NULL);
  g_autofree char *rows = NULL;
  g_auto (GStrv) lines = NULL;

  assert_says (study, "--out out --jobs 1", 0, "hc-shift basin_max_search=100 (random)");
  assert_plain_rows (study);
  rows = sb_scratch_read (study, "out/results.csv");
  lines = g_strsplit (g_strchomp (rows), "\r\n", 0);
  g_assert_cmpuint (g_strv_length (lines), ==, 1 + 2 * SB_STUDY_CELLS);
  g_assert_true (
      g_str_has_suffix (lines[0], ",call,program,sweep,init,basin_max_search,population,reason"));
  sb_assert_contains (lines[1], ",never,,biased,10,,\"distance: ");

  /* One of the two targets of `never` is infeasible, and the other is hit at once. */
  assert_file_has (study, "out/tables/coverage-by-program.csv",
                   "never,50,50,50,50,50,50,50,50,50,50\r");
  assert_file_has (study, "out/tables/summary-by-program.csv",
                   "never,nfe,hc (biased),2,3001,0,0,3001\r");
  assert_file_has (study, "out/tables/comparisons-by-program.csv",
                   "never,coverage,hc (biased),ga (biased),2,1,1,0.5,negligible\r");
  assert_file_has (study, "out/report.md", "- Seeds: 1, 2\n- Versions: Shiftbench ");
  assert_file_has (study, "out/report.md", g_get_host_name ());
  for (guint i = 0; i < G_N_ELEMENTS (files); i++)
    g_assert_true (has_file (out, files[i]));
}

/* A cell is what `run` gives for the same settings, and opens like it. */
static void
test_cell_is_a_run (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (GPtrArray) cells = NULL;
  g_autoptr (SbRun) run = NULL;

  sb_study_write_spec (study,
                       "'programs': ['programs/steps.py'], 'algorithms': ['ga'], 'seeds': [7],"
                       "'inits': ['random'], 'hyperparameters': {'population': 20},"
                       "'quick': {'max_evals': 99}");
  g_free (sb_study_run (study, "--out out --quick", 0));
  cells = sb_study_list_cells (study, "out");
  g_assert_cmpuint (cells->len, ==, 1);
  run = sb_run_load (cells->pdata[0], NULL);
  g_assert_cmpint (run->settings->seed, ==, 7);
  g_assert_cmpint (run->settings->init, ==, SB_INIT_RANDOM);
  g_assert_cmpstr (run->settings->set->pdata[0], ==, "population=20");
  g_assert_cmpint (sb_run_get_result (run, 0, 0, "ga")->nfe, ==, 99);
}

static guint64
sum_inodes (const GPtrArray *paths)
{
  guint64 sum = 0;
  GStatBuf status;

  for (guint i = 0; i < paths->len; i++)
    {
      g_assert_cmpint (g_stat (paths->pdata[i], &status), ==, 0);
      sum += status.st_ino;
    }
  return sum;
}

static void
test_resume (gconstpointer signal_number)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (GSubprocessLauncher) launcher =
      g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_STDOUT_SILENCE);
  g_auto (GStrv) command = sb_study_dup_command ("--out out --jobs 1");
  g_autoptr (GSubprocess) process = NULL;
  g_autoptr (GPtrArray) stored = NULL;
  g_autofree char *counts = NULL;
  guint64 inodes;

  g_subprocess_launcher_set_cwd (launcher, study);
  process = g_subprocess_launcher_spawnv (launcher, (const char *const *) command, NULL);
  while (count_cells (study, "out") < 3 && g_subprocess_get_identifier (process))
    g_usleep (1000);
  g_subprocess_send_signal (process, GPOINTER_TO_INT (signal_number));
  g_assert_true (g_subprocess_wait (process, NULL, NULL));
  if (GPOINTER_TO_INT (signal_number) == SIGINT && !has_file (study, "out/report.md"))
    g_assert_cmpint (g_subprocess_get_exit_status (process), ==, 130);

  stored = sb_study_list_cells (study, "out");
  inodes = sum_inodes (stored);
  counts =
      g_strdup_printf (" %u run, %u already stored", SB_STUDY_CELLS - stored->len, stored->len);
  assert_says (study, "--out out", 0, counts);
  g_assert_cmpuint (sum_inodes (stored), ==, inodes);
  assert_plain_rows (study);
}

static void
test_shards (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();

  assert_says (study, "--out out --shard 3/3", 0, "13 run, 0 already stored");
  assert_says (study, "--out out --shard 1/3", 0, "14 run, 0 already stored");
  assert_says (study, "--out out --shard 2/3", 0, "13 run, 0 already stored");
  g_assert_false (has_file (study, "out/results.csv"));
  assert_says (study, "--out out", 0, " 0 run, 40 already stored");
  assert_plain_rows (study);
}

static void
test_changes (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autofree char *rows = NULL;

  sb_study_write_spec (study,
                       "'programs': ['programs'], 'algorithms': ['hc', 'avm'], 'max_evals': 50");
  assert_says (study, "--out out", 0, " 4 run");
  g_assert_true (has_file (study, "out/tables/comparisons.csv"));

  sb_study_write_spec (
      study, "'programs': ['programs'], 'algorithms': ['hc'], 'max_evals': 50, 'seeds': [42, 43]");
  assert_says (study, "--out out", 0, " 2 run, 2 already stored.\n");
  rows = sb_study_dup_rows (study, "out");
  g_assert_null (strstr (rows, "avm"));
  g_assert_false (has_file (study, "out/tables/comparisons.csv"));
  g_assert_cmpuint (count_cells (study, "out"), ==, 6);

  sb_study_write_spec (study, "'programs': ['programs'], 'algorithms': ['hc'], 'max_evals': 60");
  assert_says (study, "--out out", 0, "The spec has changed");
  g_assert_cmpuint (count_cells (study, "out"), ==, 8);

  g_free (sb_scratch_write (study, "programs/limits.py", "LIMIT = 5\n"));
  assert_says (study, "--out out", 0, "The source of steps has changed");
  g_free (sb_scratch_write (study, "programs/never.py", "def never(x: int):\n    return x\n"));
  assert_says (study, "--out out", 0, "The source of never has changed");
  g_assert_cmpuint (count_cells (study, "out"), ==, 10);
}

static void
test_damaged_cell (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (GPtrArray) cells = NULL;

  g_free (sb_study_run (study, "--out out --shard 1/40", 0));
  cells = sb_study_list_cells (study, "out");
  g_assert_true (g_file_set_contents (cells->pdata[0], "{\"format\": 1, \"mod", -1, NULL));
  assert_says (study, "--out out", 0, "damaged");
  assert_plain_rows (study);
}

static void
test_minimize (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();

  g_free (sb_scratch_write (study, "bowls.py",
                            "def bowl_1(x: int):\n    return abs(x - 9) // 4 + 3\n"
                            "def bowl_2(x: int, y: int):\n    return abs(x - 9) + abs(y) + 5\n"));
  sb_study_write_spec (study,
                       "'programs': [{'path': 'bowls.py', 'minimize': 'bowl_{}', 'sweep': [1, 2]}],"
                       "'algorithms': ['hc', 'hc-shift'], 'max_evals': 2000, 'goal': 'none',"
                       "'ranges': ['-30:30']");
  g_free (sb_study_run (study, "--out out", 0));
  assert_file_has (study, "out/tables/best-by-program.csv", "bowl_1,3,3\r\nbowl_2,5,5\r\n");
  g_assert_true (has_file (study, "out/figures/landscape-bowl_1-hc-shift.pdf"));
  g_assert_true (has_file (study, "out/figures/landscape-bowl_2-hc.pdf"));
  g_assert_true (has_file (study, "out/figures/sweep-programs-nfe.pdf"));
}

static void
test_long_names_are_whole (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (SbCommand) text = NULL;

  sb_study_write_spec (study,
                       "'programs': ['programs'], 'algorithms': ['hc-shift'], 'max_evals': 100,"
                       "'hyperparameters': {'hc-shift.active_dimensions': ['paper', 'off']}");
  g_free (sb_study_run (study, "--out out", 0));
  text = sb_command_run (study, "pdftotext out/figures/box-nfe.pdf -", 0);
  sb_assert_contains (text->out, "HC-SHIFT active_dimensions=paper");
}

static void
test_refusals (void)
{
  static const struct
  {
    const char *programs;
    const char *options;
    int status;
    const char *message;
  } refusals[] = {
    { "'programs'], 'seeds': ['x'", "--out out", 2, "seeds[0]: Expected a whole number" },
    { "{'path': 'programs/steps.py', 'function': 'stesp'}", "--out out", 2, "programs[0]: " },
    { "'programs', 'programs/never.py'", "--out out", 2, "programs[1]: Two programs" },
    { "'programs'], 'types': ['never.z=int'", "--out out", 2, "“never.x”" },
    { "'programs'], 'ranges': ['never.z=1:2'", "--out out", 2, "“never.x”" },
    { "'programs/limits.py'", "--out out", 2, "nothing to search" },
    { "'programs', 'broken.py'", "--out out", 1, "programs[1]: " },
    { "'programs'", "--quick", 2, "--out" },
    { "'programs'", "--out out --shard 0/3", 2, "--shard" },
    { "'programs'", "--out out --shard 4/3", 2, "--shard" },
    { "'programs'", "--out out --shards 3", 2, "--slurm" },
    { "'programs'", "--out out --slurm -- --array=1-2", 2, "--shards" },
    { "'programs'", "--out mine", 1, "results.csv" },
    { "'programs'", "--out later", 1, "newer" },
  };
  g_autoptr (SbScratch) study = sb_study_new ();

  g_free (sb_scratch_write (study, "broken.py", "def broken(:\n"));
  g_free (sb_scratch_write (study, "mine/results.csv", "mine"));
  g_free (sb_scratch_write (study, "later/manifest.json", "{\"format\": 2}"));
  for (guint i = 0; i < G_N_ELEMENTS (refusals); i++)
    {
      g_autofree char *members = g_strdup_printf (
          "'programs': [%s], 'algorithms': ['hc'], 'max_evals': 9", refusals[i].programs);

      sb_study_write_spec (study, members);
      assert_says (study, refusals[i].options, refusals[i].status, refusals[i].message);
      g_assert_false (has_file (study, "out"));
    }
  assert_file_has (study, "mine/results.csv", "mine");
}

static void
test_broken_module_in_folder (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();

  g_free (sb_scratch_write (study, "programs/broken.py", "import no_such_module\n"));
  sb_study_write_spec (study, "'programs': ['programs'], 'algorithms': ['hc'], 'max_evals': 9");
  assert_says (study, "--out out", 1, " 2 run");
  assert_file_has (study, "out/report.md", "- Left out: broken: ");
}

/* tests/fixtures/experiment-1 was written by version 1.0.0, and is never to be written again. */
static void
test_format_1 (void)
{
  g_autoptr (SbScratch) study = sb_scratch_new ();
  g_autofree char *fixture =
      g_test_build_filename (G_TEST_DIST, "fixtures", "experiment-1", ".", NULL);
  const char *copy[] = { "cp", "-R", fixture, study, NULL };
  g_autofree char *before = NULL;
  g_autofree char *after = NULL;

  g_assert_true (g_spawn_sync (NULL, (char **) copy, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL,
                               NULL, NULL, NULL));
  before = sb_scratch_read (study, "expected.csv");
  assert_says (study, "--out out", 0, " 0 run, 2 already stored");
  after = sb_scratch_read (study, "out/results.csv");

  g_autofree char *extended = sb_add_reason_column (before);
  g_assert_cmpstr (after, ==, extended);
}

static void
test_changed_import (void)
{
  static const char *const imports[][2] = {
    { "import os; import near\n", "near.py" },
    { "try: import near\nfinally: pass\n", "near.py" },
    { "import größe\n", "größe.py" },
    { "import marked\n", "near.py" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (imports); i++)
    {
      g_autoptr (SbScratch) study = sb_scratch_new ();
      g_autofree char *source = g_strconcat (imports[i][0], "def f(): pass\n", NULL);

      g_free (sb_scratch_write (study, "m.py", source));
      g_free (sb_scratch_write (study, "marked.py", "\xef\xbb\xbfimport near\n"));
      g_free (sb_scratch_write (study, imports[i][1], "N = 1\n"));
      sb_study_write_spec (study, "'programs': ['m.py'], 'algorithms': ['hc'], 'max_evals': 9");
      assert_says (study, "--out out --shard 1/1", 0, " 1 run");
      g_free (sb_scratch_write (study, imports[i][1], "N = 2\n"));
      assert_says (study, "--out out --shard 1/1", 0, " 1 run");
    }
}

static void
test_type_of_one_program (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();

  sb_study_write_spec (study, "'programs': ['programs/steps.py', 'programs/never.py'],"
                              "'algorithms': ['random'], 'max_evals': 9,"
                              "'types': ['never.x=bool'], 'ranges': ['y=777:777']");
  g_free (sb_study_run (study, "-o out -j 1", 0));
  assert_file_has (study, "out/results.csv", ", 777)");
  assert_file_has (study, "out/results.csv", ",never(False),");
}

/* A batch system or a container gives a job some of the machine's cores. */
static void
test_uses_its_own_cores (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  cpu_set_t all, one;

  CPU_ZERO (&one);
  CPU_SET (sched_getcpu (), &one);
  sb_study_write_spec (study, "'programs': ['programs'], 'algorithms': ['hc'], 'max_evals': 9");
  g_assert_no_errno (sched_getaffinity (0, sizeof all, &all));
  g_assert_no_errno (sched_setaffinity (0, sizeof one, &one));
  g_free (sb_study_run (study, "--out out", 0));
  g_assert_no_errno (sched_setaffinity (0, sizeof all, &all));
  assert_file_has (study, "out/report.md", " cores, 1 used;");
}

static void
test_weak_sandbox (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();

  g_setenv ("SHIFTBENCH_LANDLOCK_ABI", "0", TRUE);
  assert_says (study, "--out out --shard 1/40", 0, "no Landlock");
  g_unsetenv ("SHIFTBENCH_LANDLOCK_ABI");
}

static void
test_cell_outlives_its_picture (void)
{
  g_autoptr (SbScratch) study = sb_scratch_new ();

  g_free (sb_scratch_write (study, "m.py",
                            "import ctypes\n"
                            "def f(x: int, y: int):\n"
                            "    ctypes.memset(0, 0, (x + y) % 2)\n"
                            "    return abs(x - 8) + abs(y) + 1\n"));
  sb_study_write_spec (study, "'programs': [{'path': 'm.py', 'minimize': 'f'}], 'max_evals': 40,"
                              "'algorithms': ['hc'], 'inits': ['random'], 'ranges': ['-200:200']");
  assert_says (study, "--out out", 0, "Too many of the sampled inputs");
  g_assert_cmpuint (count_cells (study, "out"), ==, 1);
  g_assert_true (has_file (study, "out/report.md"));
}

int
main (int argc, char **argv)
{
  int status;

  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/experiment/report", test_report);
  g_test_add_func ("/experiment/cell-is-a-run", test_cell_is_a_run);
  g_test_add_data_func ("/experiment/resume/killed", GINT_TO_POINTER (SIGKILL), test_resume);
  g_test_add_data_func ("/experiment/resume/interrupted", GINT_TO_POINTER (SIGINT), test_resume);
  g_test_add_func ("/experiment/shards", test_shards);
  g_test_add_func ("/experiment/changes", test_changes);
  g_test_add_func ("/experiment/changed-import", test_changed_import);
  g_test_add_func ("/experiment/type-of-one-program", test_type_of_one_program);
  g_test_add_func ("/experiment/uses-its-own-cores", test_uses_its_own_cores);
  g_test_add_func ("/experiment/weak-sandbox", test_weak_sandbox);
  g_test_add_func ("/experiment/cell-outlives-its-picture", test_cell_outlives_its_picture);
  g_test_add_func ("/experiment/damaged-cell", test_damaged_cell);
  g_test_add_func ("/experiment/minimize", test_minimize);
  g_test_add_func ("/experiment/long-names", test_long_names_are_whole);
  g_test_add_func ("/experiment/refusals", test_refusals);
  g_test_add_func ("/experiment/broken-module-in-folder", test_broken_module_in_folder);
  g_test_add_func ("/experiment/format-1", test_format_1);
  status = g_test_run ();
  g_free (plain_rows);
  return status;
}

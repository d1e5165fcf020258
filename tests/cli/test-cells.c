/* When an experiment may store a cell, and when it may use a stored one. */
#include <glib/gstdio.h>
#include <signal.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "experiment/sb-build.h"
#include "experiment/sb-store.h"
#include "support/sb-command.h"
#include "support/sb-study.h"

/* A search of this program takes all its time, since its condition never holds. While there is a
 * file `hold`, its calls wait. Calls cannot write, so they read `called` to show that they began.
 */
#define SLOW_PROGRAM \
  "import os, limits\n" \
  "HERE = os.path.dirname(__file__)\n" \
  "def slow(x: int):\n" \
  "    open(HERE + '/called').close()\n" \
  "    wait()\n" \
  "    if 2 * x == limits.LIMIT + 1:\n" \
  "        return 1\n" \
  "def wait():\n" \
  "    while os.path.exists(HERE + '/hold'):\n" \
  "        pass\n"

static void
assert_says (const SbScratch *study, const char *options, const char *part)
{
  g_autofree char *said = sb_study_run (study, options, 0);

  sb_assert_contains (said, part);
}

static guint
count_cells (const SbScratch *study)
{
  g_autoptr (GPtrArray) cells = sb_study_list_cells (study, "out");

  return cells->len;
}

/* Returns once the first cell's search is in a call, where it stays until release() is called. */
static GSubprocess *
start_held (const SbScratch *study)
{
  g_autofree char *called = sb_scratch_write (study, "programs/called", "");
  int notifier = inotify_init1 (IN_CLOEXEC);
  struct inotify_event event;
  GSubprocess *process;

  g_free (sb_scratch_write (study, "programs/hold", ""));
  g_free (sb_scratch_write (study, "programs/slow.py", SLOW_PROGRAM));
  sb_study_write_spec (study, "'programs': [{'path': 'programs/slow.py', 'function': 'slow'},"
                              "'programs/never.py'], 'algorithms': ['hc'], 'budget': 0.2,"
                              "'call_timeout': 100, 'step_limit': 1000000000000");
  g_assert_no_errno (inotify_add_watch (notifier, called, IN_OPEN));
  process = sb_command_start (study, "shiftbench-cli experiment spec.json --out out --jobs 1");
  g_assert_no_errno ((int) read (notifier, &event, sizeof event));
  close (notifier);
  return process;
}

static SbCommand *
release (const SbScratch *study, GSubprocess *process)
{
  g_autofree char *hold = g_build_filename (study, "programs", "hold", NULL);

  g_assert_no_errno (g_unlink (hold));
  return sb_command_wait (process);
}

static void
test_helper_edited_meanwhile (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (GSubprocess) process = start_held (study);
  g_autoptr (SbCommand) command = NULL;

  g_free (sb_scratch_write (study, "programs/limits.py", "LIMIT = 5\n"));
  command = release (study, process);
  g_assert_cmpint (command->status, ==, 1);
  sb_assert_contains (command->err, "slow: A file that it imports was edited");

  /* The other program went on. */
  g_free (sb_scratch_write (study, "programs/limits.py", "LIMIT = 500\n"));
  assert_says (study, "--out out --shard 1/1", " 1 run, 1 already stored");
}

static void
test_edit_undone_meanwhile (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (GSubprocess) process = start_held (study);
  g_autoptr (SbCommand) command = NULL;

  g_free (sb_scratch_write (study, "programs/limits.py", "LIMIT = 5\n"));
  g_free (sb_scratch_write (study, "programs/limits.py", "LIMIT = 500\n"));
  command = release (study, process);
  g_assert_cmpint (command->status, ==, 0);
  sb_assert_contains (command->err, "A cell of slow runs again");
}

static void
test_suspended (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (GSubprocess) process = start_held (study);
  g_autoptr (SbCommand) command = NULL;

  g_subprocess_send_signal (process, SIGSTOP);
  g_usleep (G_USEC_PER_SEC);
  g_subprocess_send_signal (process, SIGCONT);
  command = release (study, process);
  g_assert_cmpint (command->status, ==, 0);
  sb_assert_contains (command->err, "A cell of slow runs again");
  g_assert_cmpuint (count_cells (study), ==, 2);
}

static void
test_which_files_count (void)
{
  static const struct
  {
    const char *source;
    const char *edited;
    gboolean counts;
  } cases[] = {
    { "import importlib\nimportlib.import_module('near')\n", "src/near.py", TRUE },
    { "import \\\n    near\n", "src/near.py", TRUE },
    { "def g():\n    try: pass\n    except OSError: import near\n", "src/near.py", TRUE },
    { "import sys\nsys.path.append(sys.path[0] + '/../lib')\nimport far\n", "lib/far.py", TRUE },
    { "\"\"\"Usage:\nimport near\n\"\"\"\n", "src/near.py", FALSE },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (SbScratch) study = sb_scratch_new ();
      g_autofree char *source = g_strconcat (cases[i].source, "def f(): pass\n", NULL);

      g_free (sb_scratch_write (study, "src/m.py", source));
      g_free (sb_scratch_write (study, cases[i].edited, "N = 1\n"));
      sb_study_write_spec (study, "'programs': ['src/m.py'], 'algorithms': ['hc'], 'max_evals': 9");
      assert_says (study, "--out out --shard 1/1", " 1 run");
      g_free (sb_scratch_write (study, cases[i].edited, "N = 2\n"));
      assert_says (study, "--out out --shard 1/1", cases[i].counts ? " 1 run" : " 0 run");
    }
}

/* Opens the folder `out` as a build would whose first algorithm is different, and returns whether
 * that finds the first cell. */
static gboolean
other_build_finds_cell (const SbScratch *study)
{
  g_autofree char *path = g_build_filename (study, "spec.json", NULL);
  g_autofree char *out = g_build_filename (study, "out", NULL);
  g_autoptr (SbSpec) spec = sb_spec_load (path, FALSE, NULL);
  g_autoptr (SbGrid) grid = sb_grid_new (spec, NULL, NULL);
  g_autoptr (GPtrArray) notices = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *file = NULL;
  g_autofree char *cell = NULL;

  ((SbConfiguration *) grid->configurations->pdata[0])->build = "000000000000";
  g_assert_true (sb_store_open (out, grid, FALSE, notices, NULL));
  g_assert_cmpuint (notices->len, ==, 1);
  sb_assert_contains ((const char *) notices->pdata[0], "The code that runs hc has changed");
  file = sb_grid_dup_cell_file (grid, sb_grid_get_cell (grid, 0));
  cell = g_build_filename (out, file, NULL);
  return g_file_test (cell, G_FILE_TEST_EXISTS);
}

static void
test_build (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (GPtrArray) cells = NULL;
  g_autoptr (SbRun) run = NULL;
  g_autofree char *page = NULL;

  sb_study_write_spec (study,
                       "'programs': ['programs/never.py'], 'algorithms': ['hc'], 'max_evals': 9");
  assert_says (study, "--out out", " 1 run");
  cells = sb_study_list_cells (study, "out");
  run = sb_run_load (cells->pdata[0], NULL);
  g_assert_cmpstr (run->build, ==, sb_build_get_id ("hc"));
  page = sb_scratch_read (study, "out/report.md");
  sb_assert_contains (page, run->build);
  g_assert_false (other_build_finds_cell (study));
}

/* The id of @algorithm in a build of the sources in the folder `core`. */
static char *
dup_build_id (const SbScratch *tree, const char *algorithm)
{
  g_autofree char *script =
      g_test_build_filename (G_TEST_DIST, "..", "build-aux", "hash_algorithms.py", NULL);
  g_autofree char *quoted = g_shell_quote (script);
  g_autofree char *line = g_strdup_printf ("python -IS %s core build.c build.d", quoted);
  g_autofree char *start = g_strdup_printf ("\"%s\"))\n    return \"", algorithm);
  g_autofree char *source = NULL;

  sb_command_free (sb_command_run (tree, line, 0));
  source = sb_scratch_read (tree, "build.c");
  sb_assert_contains (source, start);
  return g_strndup (strstr (source, start) + strlen (start), strlen (sb_build_get_id (algorithm)));
}

static void
test_what_changes_a_build (void)
{
  static const struct
  {
    const char *file;
    gboolean changes_hc;
  } edits[] = {
    { "core/search/baselines/sb-hc.c", TRUE },
    { "core/search/sb-rng.c", TRUE },
    { "core/python/lib/instrument/guards.py", TRUE },
    { "core/search/baselines/sb-hc-shift.c", FALSE },
    { "core/search/auto/sb-descent.c", FALSE },
    { "core/plot/sb-pen.c", FALSE },
    { "core/experiment/sb-slurm.c", FALSE },
  };
  g_autoptr (SbScratch) tree = sb_scratch_new ();
  g_autofree char *id = NULL;

  g_free (sb_scratch_write (tree, edits[0].file, "before"));
  id = dup_build_id (tree, "hc");
  for (guint i = 0; i < G_N_ELEMENTS (edits); i++)
    {
      g_autofree char *before = g_steal_pointer (&id);

      g_free (sb_scratch_write (tree, edits[i].file, "after"));
      id = dup_build_id (tree, "hc");
      g_assert_cmpint (!g_str_equal (id, before), ==, edits[i].changes_hc);
    }
}

/* The first release wrote tests/fixtures/experiment-1-imports. It took a docstring of the program
 * for an import, and missed a real one. */
static void
test_first_release (void)
{
  g_autoptr (SbScratch) study = sb_scratch_new ();
  g_autofree char *fixture =
      g_test_build_filename (G_TEST_DIST, "fixtures", "experiment-1-imports", ".", NULL);
  g_autofree char *quoted = g_shell_quote (fixture);
  g_autofree char *copy = g_strdup_printf ("cp -R %s .", quoted);
  g_autofree char *said = NULL;
  g_autofree char *page = NULL;

  sb_command_free (sb_command_run (study, copy, 0));
  assert_says (study, "--out out --shard 1/1", " 0 run, 1 already stored");
  said = sb_study_run (study, "--out out", 0);
  sb_assert_contains (said, " 0 run, 1 already stored");
  sb_assert_lacks (said, "changed");
  page = sb_scratch_read (study, "out/report.md");
  sb_assert_contains (page, "hc, build not recorded");

  g_assert_false (other_build_finds_cell (study));
  assert_says (study, "--out out --shard 1/1", " 0 run, 1 already stored");
  g_free (sb_scratch_write (study, "loaded.py", "LIMIT = 6\n"));
  assert_says (study, "--out out --shard 1/1", " 1 run, 0 already stored");
}

/* On NFS, a file that is replaced fails for those who are reading it. */
static void
test_shards_leave_the_manifest (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autofree char *path = g_build_filename (study, "out", "manifest.json", NULL);
  g_autofree char *second_name = g_build_filename (study, "manifest-link", NULL);
  GStatBuf status;

  assert_says (study, "--out out --shard 1/40", " 1 run");
  g_assert_no_errno (link (path, second_name));
  assert_says (study, "--out out --shard 2/40", " 1 run");
  sb_study_write_spec (study, "'programs': ['programs'], 'algorithms': ['avm'], 'max_evals': 9");
  assert_says (study, "--out out --shard 1/2", " 1 run");
  g_assert_no_errno (g_stat (path, &status));
  g_assert_cmpuint (status.st_nlink, ==, 2);
}

/* Kills the workers of @process, which are the children of its threads. Returns their number. */
static guint
kill_workers (GSubprocess *process)
{
  g_autofree char *tasks = g_strdup_printf ("/proc/%s/task", g_subprocess_get_identifier (process));
  g_autoptr (GDir) threads = g_dir_open (tasks, 0, NULL);
  guint count = 0;

  for (const char *thread; (thread = g_dir_read_name (threads)) != NULL;)
    {
      g_autofree char *path = g_build_filename (tasks, thread, "children", NULL);
      g_autofree char *pids = NULL;
      gint64 pid;

      if (g_file_get_contents (path, &pids, NULL, NULL))
        for (char *at = pids; (pid = g_ascii_strtoll (at, &at, 10)) > 0;)
          count += kill ((pid_t) pid, SIGKILL) == 0;
    }
  return count;
}

static void
test_worker_killed (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (GSubprocess) process = start_held (study);
  guint n_killed = kill_workers (process);
  g_autoptr (SbCommand) command = release (study, process);
  g_autoptr (GPtrArray) cells = sb_study_list_cells (study, "out");

  if (n_killed == 0)
    {
      g_test_skip ("This kernel does not list the children of a process");
      return;
    }
  g_assert_cmpint (command->status, ==, 0);
  sb_assert_contains (command->err, "A worker was killed from outside");
  sb_assert_contains (command->err, "A cell of slow runs again");
  g_assert_cmpuint (cells->len, ==, 2);
  for (guint i = 0; i < cells->len; i++)
    {
      g_autoptr (SbRun) run = sb_run_load (cells->pdata[i], NULL);

      g_assert_cmpuint (run->accidents->len, ==, 0);
    }
}

static void
test_files_named_like_tests (void)
{
  g_autoptr (SbScratch) study = sb_scratch_new ();
  g_autofree char *said = NULL;
  g_autofree char *page = NULL;
  g_autofree char *rows = NULL;

  g_free (sb_scratch_write (study, "src/load_test.py", "def load(x: int): return x\n"));
  g_free (sb_scratch_write (study, "src/test_load.py", "def test_load(): assert True\n"));
  sb_study_write_spec (study, "'programs': ['src'], 'algorithms': ['hc'], 'max_evals': 9");
  said = sb_study_run (study, "--out out", 0);
  page = sb_scratch_read (study, "out/report.md");
  rows = sb_study_dup_rows (study, "out");
  sb_assert_contains (rows, "load_test");
  sb_assert_contains (said, " 1 run");
  sb_assert_contains (said, "Passed over as tests: test_load.py\n");
  sb_assert_contains (page, "Passed over as tests: test");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/cells/helper-edited", test_helper_edited_meanwhile);
  g_test_add_func ("/cells/edit-undone", test_edit_undone_meanwhile);
  g_test_add_func ("/cells/suspended", test_suspended);
  g_test_add_func ("/cells/which-files-count", test_which_files_count);
  g_test_add_func ("/cells/build/recorded", test_build);
  g_test_add_func ("/cells/build/what-changes-it", test_what_changes_a_build);
  g_test_add_func ("/cells/first-release", test_first_release);
  g_test_add_func ("/cells/manifest", test_shards_leave_the_manifest);
  g_test_add_func ("/cells/worker-killed", test_worker_killed);
  g_test_add_func ("/cells/files-named-like-tests", test_files_named_like_tests);
  return g_test_run ();
}

/* What `run` does to the tests that its folder already holds. */
#include <signal.h>

#include "report/sb-test-file.h"
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define RUN "shiftbench-cli run --max-evals 300 "

static const char calc[] = "def one(n: int) -> str:\n"
                           "    if n > 5:\n"
                           "        return 'big'\n"
                           "    return 'small'\n"
                           "def two(n: int) -> str:\n"
                           "    if n < 0:\n"
                           "        return 'minus'\n"
                           "    return 'plus'\n";

static void
write_file (const SbScratch *scratch, const char *name, const char *contents)
{
  g_free (sb_scratch_write (scratch, name, contents));
}

static void
edit_file (const SbScratch *scratch, const char *name, const char *from, const char *to)
{
  g_autofree char *contents = sb_scratch_read (scratch, name);
  g_autoptr (GString) text = g_string_new (contents);

  g_assert_cmpuint (g_string_replace (text, from, to, 0), >, 0);
  write_file (scratch, name, text->str);
}

static gboolean
exists (const SbScratch *scratch, const char *name)
{
  g_autofree char *path = g_build_filename (scratch, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static void
run (const SbScratch *scratch, const char *line)
{
  sb_command_free (sb_command_run (scratch, line, 0));
}

static void
assert_file (const SbScratch *scratch, const char *name, const char *expected)
{
  g_autofree char *contents = sb_scratch_read (scratch, name);

  g_assert_cmpstr (contents, ==, expected);
}

/* The tests of @before are in @after, byte for byte, but for those that have @replaced, if any. */
static void
assert_tests_kept (const char *before, const char *after, const char *replaced)
{
  g_auto (GStrv) blocks = g_strsplit (before, "\n\n\n", -1);
  int count = 0;

  for (guint i = 0; blocks[i] != NULL; i++)
    if (g_str_has_prefix (blocks[i], "def test_")
        && (replaced == NULL || strstr (blocks[i], replaced) == NULL))
      {
        sb_assert_contains (after, blocks[i]);
        count++;
      }
  g_assert_cmpint (count, >, 0);
}

/* The summary's row for @module has @count in a column of its own. */
static void
assert_counted (const SbCommand *command, const char *module, int count)
{
  g_autofree char *row = g_strdup_printf ("^%s .* %d( |$)", module, count);

  if (!g_regex_match_simple (row, command->out, G_REGEX_MULTILINE, 0))
    g_error ("“%s” is not in:\n%s", row, command->out);
}

static void
test_one_function (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "calc.py", calc);
  write_file (scratch, "other.py", "def three() -> int:\n    return 3\n");
  run (scratch, RUN ". -o tests");

  g_autofree char *before = sb_scratch_read (scratch, "tests/test_calc.py");
  g_autofree char *other = sb_scratch_read (scratch, "tests/test_other.py");

  run (scratch, RUN ". -f one -o tests");
  assert_file (scratch, "tests/test_calc.py", before);

  edit_file (scratch, "calc.py", "'big'", "'huge'");

  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN ". -f one -o tests", 0);
  g_autofree char *after = sb_scratch_read (scratch, "tests/test_calc.py");

  assert_tests_kept (before, after, "one(");
  assert_file (scratch, "tests/test_other.py", other);
  sb_assert_contains (after, "\"huge\"");
  sb_assert_contains (command->err, "tests/test_calc.py: kept 2 earlier tests");
  sb_assert_contains (command->err,
                      "tests/test_calc.py: removed 1 test:\n  test_one_returns_big\n");
  assert_counted (command, "calc", 4);
  assert_counted (command, "other", 1);
  sb_command_check_tests (scratch, "tests");

  /* The merged file is still ours, and a whole search replaces all of it. */
  edit_file (scratch, "calc.py", "n < 0", "n < -70");

  g_autoptr (SbCommand) whole = sb_command_run (scratch, RUN ". -o tests", 0);

  sb_assert_contains (whole->err, "tests/test_calc.py: changed ");
  sb_assert_contains (whole->err, "test_two_returns_minus");
  sb_assert_lacks (whole->err, "kept");
  sb_command_check_tests (scratch, "tests");
}

static void
test_minimize (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "bowl.py", "def bowl(x: int):\n    return 0 if x == 7 else abs(x - 7)\n");
  run (scratch, RUN "bowl.py -o tests");

  g_autofree char *before = sb_scratch_read (scratch, "tests/test_bowl.py");

  run (scratch, RUN "bowl.py --minimize bowl -a avm -o tests");

  g_autofree char *after = sb_scratch_read (scratch, "tests/test_bowl.py");

  assert_tests_kept (before, after, NULL);
}

static void
copy_fixture (const SbScratch *scratch, const char *name)
{
  g_autofree char *folder = g_test_build_filename (G_TEST_DIST, "fixtures", "tests-1", NULL);
  g_autofree char *contents = sb_scratch_read (folder, name);

  write_file (scratch, name, contents);
}

static void
test_first_release (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  copy_fixture (scratch, "shop.py");
  copy_fixture (scratch, "test_shop.py");

  g_autofree char *before = sb_scratch_read (scratch, "test_shop.py");

  /* `sell` must not take the tests of `sell_all` for its own. */
  edit_file (scratch, "shop.py", "return len(SOLD)", "return -len(SOLD)");
  run (scratch, RUN "shop.py -f sell -o .");

  g_autofree char *after = sb_scratch_read (scratch, "test_shop.py");

  assert_tests_kept (before, after, " sell(");
  sb_assert_contains (after, "== -1\n");
  sb_command_check_tests (scratch, "test_shop.py");

  /* Importing a function that is gone would stop all the tests of the file. */
  edit_file (scratch, "shop.py", "def is_open(", "def is_weekday(");

  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN "shop.py -f tax -o .", 0);
  g_autofree char *last = sb_scratch_read (scratch, "test_shop.py");

  sb_assert_contains (command->err, "test_is_open");
  sb_assert_lacks (last, "stop_clock");
  sb_assert_contains (last, "def test_till_pay_returns_none(");
  sb_command_check_tests (scratch, "test_shop.py");
}

/* The earlier file has other things under the names that the new one wants: the fixture, the test,
 * the function `one`, and the built-in `list`. */
static void
test_clashing_names (void)
{
  static const char earlier[] =
      "\"\"\"Tests for calc.\"\"\"\n\n"
      "import sys\nfrom pathlib import Path\n\nimport pytest\n\n" SB_TEST_FILE_ROOT_LINE
      "sys.path.insert(0, str(ROOT))\n\n"
      "from calc import _one  # noqa: E402\nfrom parts import list, one  # noqa: E402\n\n\n"
      "@pytest.fixture(autouse=True)\n"
      "def run_in_tmp_path(monkeypatch):\n    monkeypatch.setattr(\"calc.WORD\", \"yes\")\n\n\n"
      "def test_one():\n    # é\n    assert _one(one + list) == \"yes3\"\n";
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *sealed = sb_test_file_dup_contents (earlier, scratch, scratch);

  write_file (scratch, "parts.py", "one = 1\nlist = 2\n");
  write_file (scratch, "calc.py",
              "WORD = 'no'\n"
              "def one():\n    yield 'é'\n"
              "def _one(n):\n    return WORD + str(n)\n");
  write_file (scratch, "test_calc.py", sealed);
  run (scratch, RUN "calc.py -f one -o .");

  g_autofree char *after = sb_scratch_read (scratch, "test_calc.py");

  assert_tests_kept (earlier, after, NULL);
  sb_assert_contains (after, "def test_one_2(");
  sb_assert_contains (after, "list_2(one_2())");
  sb_command_check_tests (scratch, "test_calc.py");

  /* Nothing piles up when the same is merged again. */
  run (scratch, RUN "calc.py -f one -o .");
  assert_file (scratch, "test_calc.py", after);
}

static void
test_report_includes_ours (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "calc.py", calc);
  run (scratch, RUN "calc.py -o tests");

  g_autofree char *before = sb_scratch_read (scratch, "tests/test_calc.py");
  g_autofree char *longer = g_strconcat (calc, "def three() -> int:\n    return 3\n", NULL);

  write_file (scratch, "calc.py", longer);
  run (scratch, "python -m coverage run --branch -m pytest -p no:cacheprovider tests");
  run (scratch, "python -m coverage json");
  run (scratch, RUN "calc.py --skip-covered coverage.json -o tests");

  g_autofree char *after = sb_scratch_read (scratch, "tests/test_calc.py");

  sb_assert_contains (after, "three() == 3");
  assert_tests_kept (before, after, NULL);
  sb_command_check_tests (scratch, "tests");
}

static void
test_other_module (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "a/utils.py", calc);
  write_file (scratch, "b/utils.py", "def three() -> int:\n    return 3\n");
  write_file (scratch, "tests/test_utils.py.bak", "mine\n");
  run (scratch, RUN "a/utils.py -o tests");

  g_autofree char *before = sb_scratch_read (scratch, "tests/test_utils.py");
  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN "b/utils.py -o tests", 0);

  sb_assert_contains (command->err, "/a/utils.py”. They are now in “tests/test_utils.py.bak2”");
  assert_file (scratch, "tests/test_utils.py.bak", "mine\n");
  assert_file (scratch, "tests/test_utils.py.bak2", before);
  sb_command_check_tests (scratch, "tests");
}

static void
test_moved_module (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "old/calc.py", calc);
  run (scratch, RUN "old -o tests");
  run (scratch, "mv old new");

  g_autofree char *before = sb_scratch_read (scratch, "tests/test_calc.py");

  run (scratch, RUN "new -f one -o tests");

  g_autofree char *after = sb_scratch_read (scratch, "tests/test_calc.py");

  assert_tests_kept (before, after, "one(");
  sb_command_check_tests (scratch, "tests");
}

static void
test_module_is_gone (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "calc.py", calc);
  write_file (scratch, "gone.py", calc);
  write_file (scratch, "pkg/__init__.py", calc);
  write_file (scratch, "pkg/inner.py", calc);
  run (scratch, RUN ". -o tests");
  run (scratch, "rm gone.py");

  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN "calc.py -o tests", 0);

  sb_assert_contains (command->err, "the module that “tests/test_gone.py” tests is gone");
  sb_assert_lacks (command->err, "test_pkg");
  g_assert_true (exists (scratch, "tests/test_gone.py"));
}

static void
test_namesake (void)
{
  static const char mine[] = "def test_mine():\n    assert True\n";
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "calc.py", calc);
  write_file (scratch, "tests/test_calc.py", mine);
  run (scratch, RUN "calc.py -o tests/generated");
  run (scratch, RUN "calc.py -o more");

  g_autoptr (SbCommand) pytest =
      sb_command_run (scratch, "python -P -m pytest -q -p no:cacheprovider", 0);

  sb_assert_contains (pytest->out, "9 passed");

  /* As packages, the first would hide the module, and the second holds a file of the user's. */
  write_file (scratch, "tests/unit/test_mine.py", mine);

  g_autoptr (SbCommand) hiding = sb_command_run (scratch, RUN "calc.py -o tests/calc", 0);
  g_autoptr (SbCommand) shared = sb_command_run (scratch, RUN "calc.py -o tests/unit", 0);

  sb_assert_contains (hiding->err, "pytest cannot collect both");
  sb_assert_contains (shared->err, "pytest cannot collect both");
  g_assert_false (exists (scratch, "tests/calc/__init__.py"));
  g_assert_false (exists (scratch, "tests/unit/__init__.py"));
}

static void
await_file (const SbScratch *scratch, const char *name, GSubprocess *process)
{
  while (!exists (scratch, name) && g_subprocess_get_identifier (process) != NULL)
    g_usleep (10000);
}

static void
test_stopped_search (gconstpointer signal_number)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *slow =
      g_strconcat ("import os\n"
                   "def slow(n: int):\n"
                   "    open(os.path.dirname(__file__) + '/signs/started', 'w').close()\n"
                   "    if n != n:\n"
                   "        return 1\n",
                   calc, NULL);

  write_file (scratch, "calc.py", calc);
  write_file (scratch, "signs/empty", "");
  run (scratch, RUN "calc.py -o tests");
  write_file (scratch, "calc.py", slow);

  g_autofree char *before = sb_scratch_read (scratch, "tests/test_calc.py");
  g_autoptr (GSubprocess) process = sb_command_start (
      scratch, "shiftbench-cli run calc.py -a hc -j 1 --budget 200 --allow write=signs -o tests");

  await_file (scratch, "signs/started", process);
  g_subprocess_send_signal (process, GPOINTER_TO_INT (signal_number));

  g_autoptr (SbCommand) command = sb_command_wait (process);
  g_autofree char *after = sb_scratch_read (scratch, "tests/test_calc.py");
  g_autofree char *csv = sb_scratch_read (scratch, "tests/calc.csv");

  g_assert_cmpint (command->status, ==, 130);
  sb_assert_contains (csv, ",stopped,n != n,");
  assert_tests_kept (before, after, NULL);
}

/* Starts a run of the modules a, b and c, and returns while the tests of b are being made. That
 * goes on until the file signs/go exists. Only replays have a hash seed other than 0. */
static GSubprocess *
start_writing (const SbScratch *scratch)
{
  g_autofree char *waiting = g_strconcat ("import os, select, sys\n"
                                          "SIGNS = os.path.dirname(__file__) + '/signs/'\n"
                                          "if sys.flags.hash_randomization:\n"
                                          "    open(SIGNS + 'writing', 'w').close()\n"
                                          "    while not os.path.exists(SIGNS + 'go'):\n"
                                          "        select.select([], [], [], 0.01)\n",
                                          calc, NULL);
  GSubprocess *process;

  write_file (scratch, "a.py", calc);
  write_file (scratch, "b.py", waiting);
  write_file (scratch, "c.py", calc);
  write_file (scratch, "signs/empty", "");
  process = sb_command_start (scratch, RUN ". -j 1 --call-timeout 30 --allow write=signs -o tests");
  await_file (scratch, "signs/writing", process);
  return process;
}

/* Returns when the program has said that it took the signal, or has ended. */
static void
interrupt (GSubprocess *process, int signal_number)
{
  GInputStream *stream = g_subprocess_get_stderr_pipe (process);
  g_autoptr (GString) said = g_string_new (NULL);
  char byte;

  g_subprocess_send_signal (process, signal_number);
  while (strstr (said->str, "Interrupted") == NULL
         && g_input_stream_read (stream, &byte, 1, NULL, NULL) == 1)
    g_string_append_c (said, byte);
}

static void
test_stopped_writing (gconstpointer signal_number)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (GSubprocess) process = start_writing (scratch);

  interrupt (process, GPOINTER_TO_INT (signal_number));
  write_file (scratch, "signs/go", "");

  g_autoptr (SbCommand) command = sb_command_wait (process);

  g_assert_cmpint (command->status, ==, 130);
  g_assert_true (exists (scratch, "tests/test_a.py"));
  g_assert_true (exists (scratch, "tests/test_b.py"));
  g_assert_false (exists (scratch, "tests/test_c.py"));
  sb_assert_contains (command->err, "No tests have been made for c\n");
  assert_counted (command, "Total", 8);
}

static void
test_stopped_twice (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (GSubprocess) process = start_writing (scratch);

  interrupt (process, SIGINT);
  g_subprocess_send_signal (process, SIGINT);

  g_autoptr (SbCommand) command = sb_command_wait (process);

  g_assert_cmpint (command->status, ==, 130);
  g_assert_true (exists (scratch, "tests/test_a.py"));
  sb_assert_contains (command->err, "No tests have been made for b, c\n");
  assert_counted (command, "Total", 4);
}

static void
test_refused_file_is_not_counted (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "a.py", calc);
  write_file (scratch, "b.py", calc);
  write_file (scratch, "tests/test_b.py", "# mine\n");

  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN ". -o tests", 1);

  assert_counted (command, "Total", 4);
}

static void
test_source_edited (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (GSubprocess) process = start_writing (scratch);

  edit_file (scratch, "a.py", "'big'", "'huge'");
  write_file (scratch, "signs/go", "");

  g_autoptr (SbCommand) command = sb_command_wait (process);

  sb_assert_contains (command->err, "/a.py” has changed since it was loaded");
  sb_assert_lacks (command->err, "c.py");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  /* The tests may be running under nohup. */
  signal (SIGHUP, SIG_DFL);

  g_test_add_func ("/earlier-tests/one-function", test_one_function);
  g_test_add_func ("/earlier-tests/minimize", test_minimize);
  g_test_add_func ("/earlier-tests/first-release", test_first_release);
  g_test_add_func ("/earlier-tests/clashing-names", test_clashing_names);
  g_test_add_func ("/earlier-tests/report-includes-ours", test_report_includes_ours);
  g_test_add_func ("/earlier-tests/other-module", test_other_module);
  g_test_add_func ("/earlier-tests/moved-module", test_moved_module);
  g_test_add_func ("/earlier-tests/module-is-gone", test_module_is_gone);
  g_test_add_func ("/earlier-tests/namesake", test_namesake);
  g_test_add_data_func ("/earlier-tests/stopped-search/int", GINT_TO_POINTER (SIGINT),
                        test_stopped_search);
  g_test_add_data_func ("/earlier-tests/stopped-search/hup", GINT_TO_POINTER (SIGHUP),
                        test_stopped_search);
  g_test_add_data_func ("/earlier-tests/stopped-writing/term", GINT_TO_POINTER (SIGTERM),
                        test_stopped_writing);
  g_test_add_data_func ("/earlier-tests/stopped-writing/hup", GINT_TO_POINTER (SIGHUP),
                        test_stopped_writing);
  g_test_add_func ("/earlier-tests/stopped-twice", test_stopped_twice);
  g_test_add_func ("/earlier-tests/refused-file", test_refused_file_is_not_counted);
  g_test_add_func ("/earlier-tests/source-edited", test_source_edited);
  return g_test_run ();
}

/* Exported tests must work where and as people keep their code. */
#include <glib/gstdio.h>

#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define RUN "shiftbench-cli run --max-evals 500 "
#define COVER "python -P -m coverage run --branch -m pytest -q -p no:cacheprovider "

#define BODY \
  "class Box:\n" \
  "    size = 0\n" \
  "def pack(n: int):\n" \
  "    if n == 3:\n" \
  "        return Box()\n"

static void
write_file (const SbScratch *scratch, const char *name, const char *contents)
{
  g_free (sb_scratch_write (scratch, name, contents));
}

static void
run (const SbScratch *scratch, const char *line)
{
  sb_command_free (sb_command_run (scratch, line, 0));
}

static void
test_names (void)
{
  static const char *const names[] = {
    "a/my-script.py", "a/01 intro.py", "a/class.py",    "a/notes.v2.py", "a/größe.py",
    "a/pack.py",      "a/result.py",   "a/setup.py",    "b/random.py",   "c/types.py",
    "d/math.py",      "e/pytest.py",   "f/__main__.py",
  };
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (GString) line = g_string_new (RUN "--out 'my tests'");

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    {
      g_autofree char *name = g_build_filename ("a folder, très long "
                                                "and with much more to say than fits",
                                                names[i], NULL);

      write_file (scratch, name, BODY);
      g_string_append_printf (line, " '%s'", name);
    }
  run (scratch, line->str);
  sb_command_check_tests (scratch, "'my tests'");

  g_autoptr (SbCommand) counted =
      sb_command_run (scratch, "grep -rl 'isinstance(' 'my tests' --include=*.py", 0);
  g_auto (GStrv) files = g_strsplit (counted->out, "\n", -1);

  g_assert_cmpuint (g_strv_length (files), ==, G_N_ELEMENTS (names) + 1);
}

static void
test_package (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *before = g_build_filename (scratch, "before", NULL);
  g_autofree char *after = g_build_filename (scratch, "after", NULL);

  write_file (scratch, "before/src/shop/__init__.py",
              "from .total import total\ndef name():\n    return 'shop'\n");
  write_file (scratch, "before/src/shop/errors.py",
              "seen = 0\nclass Empty(Exception):\n    pass\n");
  write_file (scratch, "before/src/shop/total.py",
              "from . import errors\n"
              "from .errors import Empty\n"
              "calls = 0\n"
              "def total(prices: list[int]):\n"
              "    global calls\n"
              "    calls += 1\n"
              "    if not prices:\n"
              "        raise Empty('no prices')\n"
              "    errors.seen += 1\n"
              "    return sum(prices) + errors.seen\n");
  run (before, RUN "src --out tests/generated");

  g_autofree char *tests = sb_scratch_read (scratch, "before/tests/generated/test_shop_total.py");

  sb_assert_contains (tests, "total_module.errors.seen = saved_seen");
  g_assert_no_errno (g_rename (before, after));
  sb_command_check_tests (after, "tests/generated");
  run (after, COVER "tests/generated");
  run (after, "python -m coverage report --include 'src/*' --fail-under 100");
}

static void
test_careful_import (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *litter = g_build_filename (scratch, "data", NULL);
  g_autofree char *tests = NULL;

  write_file (scratch, "tool.py",
              "import os, sys\n"
              "os.mkdir('data')\n"
              "VERBOSE = len(sys.argv) > 1\n"
              "def state():\n"
              "    return VERBOSE, os.path.exists('data')\n");
  run (scratch, RUN "tool.py --out tests");
  tests = sb_scratch_read (scratch, "tests/test_tool.py");
  sb_assert_contains (tests, "assert tool.state() == (False, True)");
  sb_command_check_tests (scratch, "tests");
  g_assert_false (g_file_test (litter, G_FILE_TEST_EXISTS));
}

static void
test_skip_covered (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "grade.py",
              "def grade(score: int):\n"
              "    if (\n"
              "        score > 90\n"
              "    ):\n"
              "        return 'A'\n"
              "    if score > 50:\n"
              "        score -= 1\n"
              "    for _ in range(score % 3):\n"
              "        score += 1\n"
              "    return score\n"
              "def tested():\n"
              "    return 1\n"
              "def untested():\n"
              "    return 2\n"
              "def parse(text: str):\n"
              "    try:\n"
              "        return int(text)\n"
              "    except ValueError:\n"
              "        return None\n");
  write_file (scratch, "test_mine.py",
              "from grade import *\n"
              "def test():\n"
              "    assert grade(60) + tested() + parse('1') == 63\n");
  run (scratch, COVER "test_mine.py");
  run (scratch, "python -m coverage json");

  g_autoptr (SbCommand) command = sb_command_run (
      scratch, RUN "grade.py --skip-covered coverage.json --fail-under 100 --out tests", 0);
  g_autoptr (SbCommand) rows = sb_command_run (scratch, "cut -d, -f1-3 tests/grade.csv", 0);
  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_grade.py");

  g_assert_cmpstr (rows->out, ==,
                   "function,lineno,outcome\ngrade,1,True\ngrade,2,False\ngrade,3,False\nuntested,"
                   "1,Entry\nparse,1,True\n");
  sb_assert_contains (command->out, "grade       5/5   100.0%");
  sb_assert_contains (command->out, "Skipped 5 targets");
  sb_assert_lacks (tests, " tested()");
  run (scratch, COVER "test_mine.py tests");
  run (scratch, "python -m coverage report --include grade.py --fail-under 100");

  g_autoptr (SbCommand) again =
      sb_command_run (scratch, RUN "grade.py --skip-covered coverage.json --out tests", 0);

  sb_assert_lacks (again->err, "test_grade.py");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/projects/names", test_names);
  g_test_add_func ("/projects/package", test_package);
  g_test_add_func ("/projects/careful-import", test_careful_import);
  g_test_add_func ("/projects/skip-covered", test_skip_covered);
  return g_test_run ();
}

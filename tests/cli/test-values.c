/* Arguments that only a parser, the file system or a library can make. */
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define RUN "shiftbench-cli run --out tests --jobs 2 --max-evals 1500 "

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

/* Searches a subject, checks that its tests pass and cover it all, and returns them. */
static char *
cover (const char *name)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "subjects", "values", name, NULL);
  g_autofree char *tests = g_strconcat ("tests/test_", name, NULL);
  g_autofree char *source = NULL;

  g_assert_true (g_file_get_contents (path, &source, NULL, NULL));
  write_file (scratch, name, source);
  run (scratch, RUN ".");
  run (scratch, "python -P -m coverage run --branch --source=. --omit=tests/* "
                "-m pytest -q -p no:cacheprovider tests");
  run (scratch, "python -P -m coverage report --show-missing --fail-under=100");
  run (scratch, "system-python -m flake8 tests");
  return sb_scratch_read (scratch, tests);
}

static void
test_documents (void)
{
  g_autofree char *tests = cover ("documents.py");

  sb_assert_contains (tests, "[log]\\nverbose = true\\n");
  sb_assert_contains (tests, "build-backend = \"flit_core.buildapi\"");
  sb_assert_contains (tests, "b\"X-Priority: urgent\\n");
  sb_assert_lacks (tests, "_text(");
  sb_assert_lacks (tests, "shiftbench.");
}

static void
test_containers (void)
{
  g_autofree char *tests = cover ("containers.py");

  sb_assert_contains (tests, "make_folder(\"root\", {\"setup.cfg\": ");
  sb_assert_contains (tests, "CREATE TABLE loans (title, days)");
  /* What a test wrote itself is no result. */
  sb_assert_lacks (tests, "assert Path(");
}

static void
test_made (void)
{
  g_autofree char *tests = cover ("made.py");

  sb_assert_contains (tests, "parse_node(ast.Call, ");
  sb_assert_contains (tests, "SIZE.finditer(");
  sb_assert_contains (tests, "argparse.Namespace(");
}

static void
test_responses (void)
{
  g_autoptr (GSubprocess) process = sb_command_start (".", "python -c 'import requests, yaml'");
  g_autoptr (SbCommand) import = sb_command_wait (process);
  g_autofree char *tests = NULL;

  if (import->status != 0)
    {
      g_test_skip ("Needs requests and PyYAML");
      return;
    }
  tests = cover ("responses.py");
  sb_assert_contains (tests, "status=404");
  sb_assert_contains (tests, "language: script");
}

/* The comparisons lure the search to names that would be written outside the folder. */
static void
test_names_stay_inside (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "names.py",
              "import os\n\n\n"
              "def write_file(folder: str):\n"
              "    for name in os.listdir(folder):\n"
              "        if name in ('../up.txt', 'in.txt'):\n"
              "            return name\n"
              "    return os.path.exists('up.txt') or None\n");

  g_autoptr (SbCommand) search = sb_command_run (scratch, RUN ".", 0);
  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_names.py");

  sb_assert_lacks (search->out, "finding");
  sb_assert_contains (tests, "{\"in.txt\": ");
  sb_assert_lacks (tests, "../");
  sb_command_check_tests (scratch, "tests");
}

static void
test_order_of_listing (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "pairs.py",
              "import os\n\n\n"
              "def pair(folder: str):\n"
              "    names = os.listdir(folder)\n"
              "    if len(names) == 2:\n"
              "        return names\n"
              "    return None\n");
  run (scratch, RUN ".");

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_pairs.py");

  sb_assert_contains (tests, "make_folder(\"folder\", {\"");
  g_assert_false (g_regex_match_simple ("assert (result|pair.*) == \\[", tests, 0, 0));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/values/documents", test_documents);
  g_test_add_func ("/values/containers", test_containers);
  g_test_add_func ("/values/made", test_made);
  g_test_add_func ("/values/responses", test_responses);
  g_test_add_func ("/values/names-stay-inside", test_names_stay_inside);
  g_test_add_func ("/values/order-of-listing", test_order_of_listing);
  return g_test_run ();
}

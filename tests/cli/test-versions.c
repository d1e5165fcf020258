/* What must hold on every version of Python. tests/meson.build runs this once for each. */
#include "support/sb-command.h"
#include "support/sb-scratch.h"

static void
copy_subject (const SbScratch *scratch, const char *folder, const char *name)
{
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "subjects", folder, name, NULL);
  g_autofree char *source = NULL;

  g_assert_true (g_file_get_contents (path, &source, NULL, NULL));
  g_free (sb_scratch_write (scratch, name, source));
}

static SbCommand *
search (const SbScratch *scratch, const char *arguments)
{
  const char *interpreter = g_getenv ("SB_TEST_INTERPRETER");
  g_autofree char *quoted = interpreter != NULL ? g_shell_quote (interpreter) : NULL;
  g_autofree char *line = g_strconcat ("shiftbench-cli run --out tests --jobs 2 ", arguments,
                                       quoted != NULL ? " --python " : NULL, quoted, NULL);

  return sb_command_run (scratch, line, 0);
}

static int
find_minor_version (void)
{
  g_autoptr (SbCommand) python =
      sb_command_run (".", "python -ISc 'import sys; print(sys.version_info.minor)'", 0);

  return (int) g_ascii_strtoll (python->out, NULL, 10);
}

/* The first group of each match of @pattern, a line each. */
static char *
dup_matches (const char *text, const char *pattern)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_MULTILINE, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  GString *found = g_string_new (NULL);

  for (g_regex_match (regex, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL))
    {
      g_autofree char *group = g_match_info_fetch (match, 1);

      g_string_append_printf (found, "%s\n", group);
    }
  return g_string_free (found, FALSE);
}

static void
test_cases_are_covered (void)
{
  static const struct
  {
    int since;
    const char *folder;
    const char *name;
  } subjects[] = {
    { 11, "cases", "semantics.py" },    { 11, "cases", "inputs.py" },
    { 11, "versions", "protocol.py" },  { 12, "versions", "needs_312.py" },
    { 13, "versions", "needs_313.py" }, { 14, "versions", "needs_314.py" },
    { 15, "versions", "needs_315.py" },
  };
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  int minor = find_minor_version ();

  for (gsize i = 0; i < G_N_ELEMENTS (subjects) && subjects[i].since <= minor; i++)
    copy_subject (scratch, subjects[i].folder, subjects[i].name);

  g_autoptr (SbCommand) run = search (scratch, "--max-evals 5000 .");
  g_autofree char *missed = dup_matches (run->out, "^ +(\\S+\\.py:\\d+) ");
  g_autofree char *saved = sb_scratch_read (scratch, "tests/run.json");
  g_autofree char *version = g_strdup_printf ("\"3.%d", minor);

  sb_assert_contains (saved, version);
  /* No input has either outcome: a loop over five items that never runs, and 7 > 3 being false. */
  g_assert_cmpstr (missed, ==, minor < 13 ? "inputs.py:63\n" : "inputs.py:63\nneeds_313.py:60\n");

  /* Newer versions of coverage.py leave this out by themselves. */
  g_free (
      sb_scratch_write (scratch, ".coveragerc", "[report]\nexclude_lines = if TYPE_CHECKING:\n"));
  sb_command_free (sb_command_run (scratch,
                                   "python -P -m coverage run --branch --source=. --omit=tests/* "
                                   "-m pytest -q -p no:cacheprovider tests",
                                   0));
  sb_command_free (
      sb_command_run (scratch, "python -P -m coverage report --show-missing --fail-under=100", 0));

  /* Comments are left out of a condition, even from within an f-string. */
  if (minor >= 12)
    {
      g_autofree char *table = sb_scratch_read (scratch, "tests/needs_312.csv");

      sb_assert_contains (table, "f\"\"{counts.get(\"\"#\"\", 0)}\"\" == \"\"7\"\"");
    }
  /* The first use of a lazy import changes a variable, but is no state for a fixture to restore. */
  if (minor >= 15)
    {
      g_autofree char *tests = sb_scratch_read (scratch, "tests/test_needs_315.py");

      sb_assert_contains (tests, "needs_315.calls");
      sb_assert_lacks (tests, "needs_315.json");
    }
}

static void
test_findings (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  copy_subject (scratch, "cases", "unruly.py");
  g_free (sb_scratch_write (scratch, "keep.txt", "whole"));

  g_autoptr (SbCommand) run =
      search (scratch, "--mock off --max-evals 300 --call-timeout 2 --memory-limit 256 unruly.py");
  g_autofree char *findings = dup_matches (run->out, "^  unruly\\.py:(\\d+: \\w+):");
  g_autofree char *kept = sb_scratch_read (scratch, "keep.txt");
  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_unruly.py");

  g_assert_cmpstr (findings, ==,
                   "18: hang\n26: hang\n34: hang\n40: memory\n48: exit\n50: crash\n57: recursion\n"
                   "63: exception\n69: forbidden\n71: forbidden\n73: forbidden\n75: forbidden\n"
                   "81: forbidden\n");
  g_assert_cmpstr (kept, ==, "whole");
  sb_assert_contains (tests, "assert calm(4321) == \"found\"");
}

/* A result that hangs on the order of a set, or on the date, must not be asserted exactly. */
static void
test_replays (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  copy_subject (scratch, "versions", "replayed.py");
  sb_command_free (search (scratch, "--max-evals 10 replayed.py"));

  g_autofree char *source = sb_scratch_read (scratch, "replayed.py");
  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_replayed.py");
  g_autofree char *unsteady = dup_matches (source, "^def ((order|year)_of_\\w+)");
  g_autofree char *by_type = dup_matches (tests, "assert isinstance\\(((order|year)_of_\\w+)\\(");

  g_assert_cmpstr (by_type, ==, unsteady);
  sb_assert_contains (tests, "assert steady_sorted() == \"ab\"");
  sb_assert_contains (tests, "assert steady_numbers() == [1, 2]");
  sb_assert_contains (tests, "assert steady_year() == 1999");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/versions/cases-are-covered", test_cases_are_covered);
  g_test_add_func ("/versions/findings", test_findings);
  g_test_add_func ("/versions/replays", test_replays);
  return g_test_run ();
}

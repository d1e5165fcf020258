/* --excel puts a byte-order mark before every CSV file, and before nothing else. */
#include "support/sb-command.h"
#include "support/sb-study.h"

#define MARK "\ufeff"

static void
assert_begins (const SbScratch *scratch, const char *name, const char *start)
{
  g_autofree char *contents = sb_scratch_read (scratch, name);
  g_autofree char *found = g_strndup (contents, strlen (start));

  g_assert_cmpstr (found, ==, start);
}

static void
run (const SbScratch *scratch, const char *line)
{
  sb_command_free (sb_command_run (scratch, line, 0));
}

static void
test_run_and_plot (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "size.py", "def größe(n: int):\n    return n\n"));
  run (scratch, "shiftbench-cli run size.py -o out --max-evals 10 --excel");
  assert_begins (scratch, "out/size.csv", MARK "function,");
  assert_begins (scratch, "out/run.json", "{");

  run (scratch, "shiftbench-cli plot out/run.json --kind effort -o marked.csv --excel");
  assert_begins (scratch, "marked.csv", MARK "panel,");
  run (scratch, "shiftbench-cli plot out/run.json --kind effort -o plain.csv");
  assert_begins (scratch, "plain.csv", "panel,");

  /* A marked file still counts as Shiftbench's own, and is replaced. */
  run (scratch, "shiftbench-cli run size.py -o out --max-evals 10");
  assert_begins (scratch, "out/size.csv", "function,");
}

static void
test_experiment (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autofree char *said = NULL;

  sb_study_write_spec (study, "'programs': ['programs/steps.py'], 'algorithms': ['hc'],"
                              "'seeds': [7], 'inits': ['random'], 'max_evals': 50");
  g_free (sb_study_run (study, "--out out", 0));
  assert_begins (study, "out/results.csv", "function,");

  said = sb_study_run (study, "--out out --excel", 0);
  sb_assert_contains (said, "0 run, 1 already stored");
  assert_begins (study, "out/results.csv", MARK "function,");
  assert_begins (study, "out/tables/cells.csv", MARK);
  assert_begins (study, "out/tables/summary.csv", MARK);
  assert_begins (study, "out/tables/summary.md", "|");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/excel/run-and-plot", test_run_and_plot);
  g_test_add_func ("/excel/experiment", test_experiment);
  return g_test_run ();
}

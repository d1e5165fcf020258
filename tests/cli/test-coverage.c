/* Nothing is called covered that is not: by --skip-covered, with real reports of coverage.py, or
 * by the summary. */
#include <utime.h>

#include "project/sb-skip-covered.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

#define RUN "shiftbench-cli run --max-evals 100 --algorithm avm --out out "
#define SIGN "def sign(x: int):\n    if x < 0:\n        return -1\n    return 1\n"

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

static const SbModule *
load_subject (SbFixture *fixture, const char *name)
{
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "subjects", "coverage", name, NULL);
  g_autofree char *source = NULL;

  g_assert_true (g_file_get_contents (path, &source, NULL, NULL));
  return sb_fixture_load (fixture, source);
}

/* The comment on the line of each branch names, after @label, the outcomes that are counted and,
 * if there are @goals, skipped. */
static void
assert_comments (const SbModule *module, const char *label, const gboolean *goals)
{
  g_auto (GStrv) lines = g_strsplit (module->source, "\n", -1);

  g_assert_cmpuint (module->targets->len, >, 0);
  for (int i = 0; i < (int) module->targets->len; i++)
    {
      const SbTarget *target = sb_module_target (module, i);
      int line = sb_module_target_branch (module, i)->line;
      const char *comment = strstr (lines[line - 1], label);
      gboolean holds = target->left_out == NULL
                       && (goals == NULL || sb_skip_covered_has_target (goals, module, i));

      g_assert_nonnull (comment);
      if (holds != (strstr (comment, sb_outcome_names[target->outcome]) != NULL))
        {
          g_test_message ("Line %d is wrong about %s", line, sb_outcome_names[target->outcome]);
          g_test_fail ();
        }
    }
}

static void
test_proofs (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  const SbModule *module;

  fixture->settings->skip_covered = g_build_filename (fixture->scratch, "coverage.json", NULL);
  module = load_subject (fixture, "partly_tested.py");
  run (fixture->scratch, "python -m coverage run --branch subject.py");
  run (fixture->scratch, "python -m coverage json");

  g_autoptr (SbSkipCovered) report = sb_skip_covered_load (fixture->settings->skip_covered, NULL);
  g_autofree gboolean *goals = sb_skip_covered_dup_goals (report, module);

  g_assert_nonnull (goals);
  assert_comments (module, "proves:", goals);
}

static void
test_pragmas (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  const SbModule *module = load_subject (fixture, "excluded.py");

  assert_comments (module, "counts:", NULL);
  sb_assert_contains (sb_english (sb_module_target (module, 0)->left_out), "pragma: no cover");
}

static void
assert_skips (const SbScratch *scratch,
              const char *arguments,
              const char *skipped,
              const char *warning)
{
  g_autofree char *line = g_strconcat (RUN, arguments, NULL);
  g_autoptr (SbCommand) command = sb_command_run (scratch, line, 0);

  if (skipped != NULL)
    sb_assert_contains (command->out, skipped);
  else
    sb_assert_lacks (command->out, "Skipped");
  if (warning != NULL)
    sb_assert_contains (command->err, warning);
}

static void
test_stale_report (void)
{
  const char *arguments = "m.py --skip-covered coverage.json";
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *report = g_build_filename (scratch, "coverage.json", NULL);
  time_t now = time (NULL);

  write_file (scratch, "m.py", SIGN);
  write_file (scratch, "use.py", "import m\nm.sign(1)\nm.sign(-1)\n");
  run (scratch, "python -m coverage run use.py");
  run (scratch, "python -m coverage json");
  assert_skips (scratch, arguments, "Skipped 2 targets", NULL);

  /* The lines give it away, though the report seems newer. */
  g_assert_no_errno (utime (report, &(struct utimbuf){ now, now + 3600 }));
  write_file (scratch, "m.py", SIGN "def added(x: int):\n    if x:\n        return 2\n");
  assert_skips (scratch, arguments, NULL, "m.py has changed since the coverage report");

  /* Only the time gives it away. */
  g_assert_no_errno (utime (report, &(struct utimbuf){ now, now - 3600 }));
  write_file (scratch, "m.py",
              "def sign(x: int):\n    if x < -5:\n        return -1\n    return 1\n");
  assert_skips (scratch, arguments, NULL, "m.py has changed since the coverage report");
}

#define ALL_RAN "{\"executed_lines\": [1, 2, 3, 4], \"missing_lines\": []}"
#define HALF_RAN "{\"executed_lines\": [1, 2, 4], \"missing_lines\": [3]}"

static void
test_files_of_one_name (void)
{
  static const char *const cases[][2] = {
    { "\"pkg/utils.py\": " ALL_RAN ", \"utils.py\": " HALF_RAN, "Skipped 1 target" },
    { "\"/ci/pkg/utils.py\": " ALL_RAN ", \"/ci/utils.py\": " HALF_RAN, "Skipped 1 target" },
    { "\"pkg\\\\utils.py\": " ALL_RAN, NULL },
    { "\"/ci/a/utils.py\": " ALL_RAN ", \"/ci/b/utils.py\": " HALF_RAN, NULL },
  };
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "utils.py", SIGN);
  write_file (scratch, "pkg/utils.py", SIGN);
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *report = g_strdup_printf ("{\"files\": {%s}}", cases[i][0]);

      write_file (scratch, "reports/coverage.json", report);
      assert_skips (scratch, "utils.py --skip-covered reports/coverage.json", cases[i][1],
                    cases[i][1] == NULL ? "does not have utils.py" : NULL);
    }
}

/* The search calls the function, but no test can: without the probes, it ends the process. */
static void
test_summary_counts_tests (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "m.py",
              "import os\n"
              "def f(x: int):\n"
              "    if x > 3:\n"
              "        x = 0\n"
              "    if not any(map(callable, f.__code__.co_consts)):\n"
              "        os._exit(1)  # pragma: no cover\n");

  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN "m.py --fail-under 100", 0);

  sb_assert_contains (command->out,
                      "Module  Targets  Covered  Tests  Reached\nm           0/3     0.0%");
  sb_assert_contains (command->out, "The search reached 3 targets that no test covers");
  sb_assert_contains (command->err, "the search reached 100%, but the tests cover only 0 of 3");
}

static void
test_summary_lists_dropped_targets (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "m.py",
              "def steady(): return 1\n"
              "def check():\n"
              "    from time import time as now\n"
              "    return 1 // (now() < 2300000000)\n");

  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN "m.py --fail-under 50", 0);

  sb_assert_contains (command->out, "The search reached 1 target that no test covers");
  g_assert_true (
      g_regex_match_simple ("m.py:2 +check +.*its input ends differently", command->out, 0, 0));
  /* The tests alone meet the bar. */
  sb_assert_lacks (command->err, "Warning: the search reached");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/coverage/proofs", test_proofs);
  g_test_add_func ("/coverage/pragmas", test_pragmas);
  g_test_add_func ("/coverage/stale-report", test_stale_report);
  g_test_add_func ("/coverage/files-of-one-name", test_files_of_one_name);
  g_test_add_func ("/coverage/summary-counts-tests", test_summary_counts_tests);
  g_test_add_func ("/coverage/summary-lists-dropped-targets", test_summary_lists_dropped_targets);
  return g_test_run ();
}

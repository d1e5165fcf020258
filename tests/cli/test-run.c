#include <signal.h>

#include "model/sb-json.h"
#include "model/sb-run.h"
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define RUN "shiftbench-cli run --max-evals 500 "

static const char sign[] = "def sign(n: int) -> str:\n"
                           "    if n < 0:\n"
                           "        return 'minus'\n"
                           "    if n != n:\n"
                           "        return 'never'\n"
                           "    return 'plus'\n";

static SbScratch *
new_project (void)
{
  SbScratch *scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "sign.py", sign));
  return scratch;
}

static gboolean
exists (const SbScratch *scratch, const char *name)
{
  g_autofree char *path = g_build_filename (scratch, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static SbRun *
load_run (const SbScratch *scratch)
{
  g_autofree char *path = g_build_filename (scratch, "out", "run.json", NULL);
  g_autoptr (GError) error = NULL;
  SbRun *run = sb_run_load (path, &error);

  g_assert_no_error (error);
  return run;
}

static void
test_results (void)
{
  g_autoptr (SbScratch) scratch = new_project ();
  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN "sign.py -a auto,hc --out out", 0);
  g_autoptr (SbRun) run = load_run (scratch);
  g_autofree char *csv = sb_scratch_read (scratch, "out/sign.csv");
  g_autofree char *tests = sb_scratch_read (scratch, "out/test_sign.py");

  sb_assert_contains (command->out,
                      "Module  Targets  Covered  Tests\nsign        3/4    75.0%      2\n");
  sb_assert_contains (command->out, "\nhc             3/4    75.0%");
  sb_assert_contains (command->out,
                      "Not covered:\n  Line 4 was never True; the closest distance was 1\n"
                      "    sign.py:4  sign  True  n != n\n");
  sb_assert_lacks (command->err, "\033");
  g_assert_cmpuint (run->results->len, ==, 8);
  sb_assert_contains (csv, ",sign,4,hc,42,not_reached,n != n,");
  sb_assert_contains (csv, ",\"distance: Line 4 was never True; the closest distance was 1\"\r\n");
  sb_assert_contains (tests, "ROOT = Path(__file__).resolve().parents[1]\n");
  sb_command_check_tests (scratch, "out");
}

static void
test_wrong_usage (void)
{
  static const char *const rows[][2] = {
    { "", "Usage:" },
    { "rnu", "“run”" },
    { "--verison", "“--version”" },
    { "run --out out", "Name a Python file" },
    { "run sign.py", "--out DIR" },
    { "run gone.py --out out", "gone.py" },
    { "run sign.py --out out --bugdet 3", "“--budget”" },
    { "run sign.py --out out --zzz", "--zzz" },
    { "run sign.py --out out --budget", "--budget" },
    { "run sign.py --out out --budget 1,5", "takes a number" },
    { "run sign.py --out out --budget 0", "more than 0" },
    { "run sign.py --out out --max-evals 1.5", "whole number" },
    { "run sign.py --out out --jobs 99999999999", "as large" },
    { "run sign.py --out out --init biassed", "“biased”" },
    { "run sign.py --out out --algorithm hc-shfit", "“hc-shift”" },
    { "run sign.py --out out -a ga --set populaton=5", "“population”" },
    { "run sign.py --out out --range 9:1", "9:1" },
    { "run sign.py --out out --range sign.m=1:9", "“sign.n”" },
    { "run sign.py --out out --type sign.m=int", "“sign.n”" },
    { "run sign.py --out out --function sing", "“sign”" },
    { "run box.py --out out --minimize Box", "“Box”" },
    { "run sign.py --out out --fail-under 101", "percentage" },
    { "run sign.py --out out --skip-covered sign.py", "coverage json" },
    { "run sign.py --out out --skip-covered odd.json", "not a report" },
  };
  g_autoptr (SbScratch) scratch = new_project ();

  g_free (sb_scratch_write (scratch, "box.py", "class Box:\n    def size(self): return 1\n"));
  g_free (sb_scratch_write (
      scratch, "odd.json",
      "{\"files\": {\"sign.py\": {\"executed_lines\": [\"1\"], \"missing_lines\": []}}}"));
  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
    {
      g_autofree char *line = g_strconcat ("shiftbench-cli ", rows[i][0], NULL);
      g_autoptr (SbCommand) command = sb_command_run (scratch, line, 2);

      sb_assert_contains (command->err, rows[i][1]);
      g_assert_cmpstr (command->out, ==, "");
      g_assert_true (i == 0 || strchr (command->err, '\n') == strrchr (command->err, '\n'));
    }
  g_assert_false (exists (scratch, "out"));
}

static void
test_help (void)
{
  g_autoptr (SbCommand) version = sb_command_run ("/", "shiftbench-cli --version", 0);
  g_autoptr (SbCommand) help = sb_command_run ("/", "env LC_ALL=C shiftbench-cli run --help", 0);
  g_autoptr (SbCommand) asked = sb_command_run ("/", "env LC_ALL=C shiftbench-cli help run", 0);

  g_assert_cmpstr (asked->out, ==, help->out);
  g_assert_true (g_regex_match_simple ("^shiftbench-cli \\d+\\.\\d+\\.\\d+ ", version->out, 0, 0));
  sb_assert_contains (help->out, "shiftbench-cli run [OPTION…] PATH… --out DIR");
  sb_assert_contains (help->out, "active_dimensions=paper (paper|axis|off)");
}

static void
test_broken_module (void)
{
  g_autoptr (SbScratch) scratch = new_project ();

  g_free (sb_scratch_write (scratch, "syntax.py", "x = 1\ndef f(:\n"));
  g_free (sb_scratch_write (scratch, "noisy.py", "raise OSError('\\x1b[2J')\n"));

  g_autoptr (SbCommand) alone = sb_command_run (scratch, RUN "syntax.py --out out", 1);

  g_assert_true (g_regex_match_simple ("syntax\\.py\\D+2\\D+7", alone->err, 0, 0));
  g_assert_false (exists (scratch, "out"));

  g_autoptr (SbCommand) together = sb_command_run (scratch, RUN ". --out out", 1);

  sb_assert_contains (together->err, "\\x1b[2J");
  sb_assert_lacks (together->err, "\033");
  g_assert_true (exists (scratch, "out/test_sign.py"));
  g_assert_false (exists (scratch, "out/test_syntax.py"));
}

static void
test_fail_under (void)
{
  g_autoptr (SbScratch) scratch = new_project ();
  g_autoptr (SbCommand) under =
      sb_command_run (scratch, RUN "sign.py --out out --fail-under 75.1", 1);

  sb_assert_contains (under->err, "3 of 4 targets");
  g_assert_true (exists (scratch, "out/test_sign.py"));
  sb_command_free (sb_command_run (scratch, RUN "sign.py --out out --fail-under 75", 0));
}

static void
test_keeps_edits (void)
{
  g_autoptr (SbScratch) scratch = new_project ();

  sb_command_free (sb_command_run (scratch, RUN "sign.py --out out", 0));

  g_autofree char *written = sb_scratch_read (scratch, "out/test_sign.py");
  g_autoptr (GString) converted = g_string_new (written);
  g_autofree char *edited = g_strconcat (written, "# mine\n", NULL);
  const char *const precious[] = { edited, "def test_mine(): pass\n", "" };

  /* Git may convert the line ends of a file that nobody edited. */
  g_string_replace (converted, "\n", "\r\n", 0);
  g_free (sb_scratch_write (scratch, "out/test_sign.py", converted->str));
  sb_command_free (sb_command_run (scratch, RUN "sign.py --out out", 0));

  for (gsize i = 0; i < G_N_ELEMENTS (precious); i++)
    {
      g_free (sb_scratch_write (scratch, "out/test_sign.py", precious[i]));
      g_free (sb_scratch_write (scratch, "out/sign.csv", ""));

      g_autoptr (SbCommand) refused = sb_command_run (scratch, RUN "sign.py --out out", 1);
      g_autofree char *kept = sb_scratch_read (scratch, "out/test_sign.py");
      g_autofree char *table = sb_scratch_read (scratch, "out/sign.csv");

      sb_assert_contains (refused->err, "Warning: “out/test_sign.py”");
      sb_assert_contains (refused->err, "Not overwriting “out/test_sign.py”");
      g_assert_cmpstr (kept, ==, precious[i]);
      sb_assert_contains (table, "covered");
    }
}

static void
test_cannot_write (void)
{
  g_autoptr (SbScratch) scratch = new_project ();
  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN "sign.py --out sign.py/out", 1);

  sb_assert_contains (command->err, "Cannot write into “sign.py/out”");
}

static void
test_interrupt (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "slow.py",
                            "import os\n"
                            "def quick(n: int):\n"
                            "    return n + 1\n"
                            "def slow(n: int):\n"
                            "    open(os.path.dirname(__file__) + '/signs/started', 'w').close()\n"
                            "    if n != n:\n"
                            "        return 1\n"));
  g_free (sb_scratch_write (scratch, "signs/empty", ""));

  g_autoptr (GSubprocess) process = sb_command_start (
      scratch, "shiftbench-cli run slow.py -a hc -j 1 --budget 200 --allow write=signs --out out");

  while (!exists (scratch, "signs/started") && g_subprocess_get_identifier (process) != NULL)
    g_usleep (10000);
  g_subprocess_send_signal (process, SIGINT);

  g_autoptr (SbCommand) command = sb_command_wait (process);
  g_autofree char *csv = sb_scratch_read (scratch, "out/slow.csv");
  g_autofree char *tests = sb_scratch_read (scratch, "out/test_slow.py");

  g_assert_cmpint (command->status, ==, 130);
  sb_assert_contains (csv, ",stopped,n != n,");
  sb_assert_contains (tests, "assert quick(0) == 1");
}

static void
test_findings_and_minimum (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "odd.py",
                            "def spin(n: int):\n"
                            "    while n == 3:\n"
                            "        pass\n"
                            "def bowl(x: int):\n"
                            "    return (x - 7) ** 2 + 2\n"));

  g_autoptr (SbCommand) found =
      sb_command_run (scratch, RUN "odd.py -f spin --step-limit 100 --out out", 0);
  g_autoptr (SbCommand) least =
      sb_command_run (scratch, RUN "odd.py --minimize bowl -a hc --out out", 0);

  sb_assert_contains (found->out, "1 finding:\n  odd.py:2: hang: ");
  sb_assert_contains (found->out, "\n      spin(3)\n");
  g_assert_true (g_regex_match_simple ("\nhc +2 +500  bowl\\(7\\)\n", least->out, 0, 0));
}

static void
test_branches (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "-m.py",
                            "def f(é: int):\n"
                            "    for n in (1, 2):\n"
                            "        if é == '\033':\n"
                            "            return\n"));

  g_autoptr (SbCommand) text =
      sb_command_run (scratch, "env LC_ALL=C shiftbench-cli branches -- -m.py", 0);
  g_autoptr (SbCommand) json = sb_command_run (scratch, "shiftbench-cli branches . --json", 0);
  g_autoptr (JsonNode) root = sb_json_parse (json->out, strlen (json->out), NULL);
  g_autoptr (JsonNode) ids =
      json_path_query ("$.modules[0].functions[0].targets[*].id", root, NULL);
  g_autofree char *listed = sb_json_to_text (ids, FALSE);

  sb_assert_contains (
      text->out, "  f(é: int)\n    1  line 2  True Done   for  n in (1, 2)  [False left out: ");
  sb_assert_contains (text->out, "    2  line 3  True False  if   é == '\\x1b'\n");
  g_assert_true (g_str_has_suffix (text->out, "\n4 targets\n"));
  sb_assert_contains (
      listed,
      "[\"-m:f:1:True\",\"-m:f:1:False\",\"-m:f:1:Done\",\"-m:f:2:True\",\"-m:f:2:False\"]");
}

/* Output that is larger than the stream's buffer fails before the last flush. */
static void
test_output_is_lost (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (GString) source = g_string_new (NULL);
  g_autofree char *program = g_test_build_filename (G_TEST_BUILT, "shiftbench-cli", NULL);
  g_autofree char *line =
      g_strdup_printf ("sh -c 'exec \"$0\" branches many.py --json 1<many.py' '%s'", program);

  for (int i = 0; i < 50; i++)
    g_string_append_printf (source, "def f%d(n: int): return 1 if n else 2\n", i);
  g_free (sb_scratch_write (scratch, "many.py", source->str));

  g_autoptr (SbCommand) command = sb_command_run (scratch, line, 1);

  sb_assert_contains (command->err, "Cannot write the output");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/run/results", test_results);
  g_test_add_func ("/run/wrong-usage", test_wrong_usage);
  g_test_add_func ("/run/help", test_help);
  g_test_add_func ("/run/broken-module", test_broken_module);
  g_test_add_func ("/run/fail-under", test_fail_under);
  g_test_add_func ("/run/keeps-edits", test_keeps_edits);
  g_test_add_func ("/run/cannot-write", test_cannot_write);
  g_test_add_func ("/run/output-is-lost", test_output_is_lost);
  g_test_add_func ("/run/interrupt", test_interrupt);
  g_test_add_func ("/run/findings-and-minimum", test_findings_and_minimum);
  g_test_add_func ("/run/branches", test_branches);
  return g_test_run ();
}

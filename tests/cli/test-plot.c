#include <stdio.h>

#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define SOURCE \
  "def f(a: int, b: int):\n    if abs(a) // 9 + abs(b - 5) // 9 < 0:\n        return 1\n"

/* Runs `plot` on the scratch folder's run, and checks its status and a part of what it says. */
static void
plot (const SbScratch *scratch, const char *options, int status, const char *message)
{
  g_autofree char *line = g_strconcat ("shiftbench-cli plot out/run.json ", options, NULL);
  g_autoptr (SbCommand) command = sb_command_run (scratch, line, status);

  if (message != NULL)
    sb_assert_contains (command->err, message);
  else
    g_assert_cmpstr (command->err, ==, "");
}

static SbScratch *
search (void)
{
  SbScratch *scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "m.py", SOURCE));
  sb_command_free (sb_command_run (
      scratch, "shiftbench-cli run m.py --algorithm hc-shift,hc --max-evals 9000 --out out", 0));
  return scratch;
}

static void
assert_file_contains (const SbScratch *scratch, const char *name, const char *part)
{
  g_autofree char *text = sb_scratch_read (scratch, name);

  sb_assert_contains (text, part);
}

static void
test_options (void)
{
  g_autoptr (SbScratch) scratch = search ();
  g_autofree char *csv = NULL;

  plot (scratch, "--kind coverage --x-axis nfe --size one-column -o a.svg", 0, NULL);
  assert_file_contains (scratch, "a.svg", "width=\"240pt\"");
  assert_file_contains (scratch, "a.svg", ">Evaluations (NFE)<");
  plot (scratch, "--kind convergence --target m:f:1:False -o b.svg", 0, NULL);
  assert_file_contains (scratch, "b.svg", "&lt; 0 is False<");
  plot (scratch, "--kind landscape --param b,a --compressed --sample -o c.csv", 0, NULL);
  assert_file_contains (scratch, "c.csv", "\r\nHC,Start,z = w(b),");
  plot (scratch, "--kind effort --algorithm hc -o d.csv", 0, NULL);
  csv = sb_scratch_read (scratch, "d.csv");
  sb_assert_contains (csv, "\r\n1,\"HC, missed\",Evaluations (NFE),9000,,f:2 True,");
  sb_assert_lacks (csv, "SHIFT");
}

static void
test_sample (void)
{
  g_autoptr (SbScratch) scratch = search ();
  g_autofree char *before = sb_scratch_read (scratch, "out/run.json");
  g_autofree char *after = NULL, *sampled = NULL, *stored = NULL;

  plot (scratch, "--kind warp -o a.svg", 0, "--sample");
  assert_file_contains (scratch, "a.svg", "Not sampled");
  after = sb_scratch_read (scratch, "out/run.json");
  g_assert_cmpstr (after, ==, before);

  plot (scratch, "--kind warp --sample -o b.csv", 0, NULL);
  g_free (sb_scratch_write (scratch, "m.py", SOURCE "# edited\n"));
  plot (scratch, "--kind warp -o c.csv", 0, NULL);
  sampled = sb_scratch_read (scratch, "b.csv");
  stored = sb_scratch_read (scratch, "c.csv");
  sb_assert_contains (stored, "\r\n2,Fitness,");
  g_assert_cmpstr (stored, ==, sampled);

  plot (scratch, "--kind landscape --sample -o a.svg", 1, "changed");
  assert_file_contains (scratch, "a.svg", "Original axis");
}

static void
test_trust (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *trace = g_build_filename (scratch, "trace", NULL);
  g_autofree char *source = g_strdup_printf ("open('%s', 'w').close()\n%s", trace, SOURCE);

  g_free (sb_scratch_write (scratch, "m.py", source));
  sb_command_free (sb_command_run (
      scratch, "shiftbench-cli run m.py --no-sandbox --algorithm hc --max-evals 50 --out out", 0));
  g_assert_cmpint (remove (trace), ==, 0);
  plot (scratch, "--kind warp --sample -o a.svg", 1, "");
  g_assert_false (g_file_test (trace, G_FILE_TEST_EXISTS));
  plot (scratch, "--kind warp --sample --trust -o a.svg", 0, "");
  g_assert_true (g_file_test (trace, G_FILE_TEST_EXISTS));
}

static void
test_wrong_usage (void)
{
  g_autoptr (SbScratch) scratch = search ();

  plot (scratch, "-o a.svg", 2, "--kind");
  plot (scratch, "--kind wrap -o a.svg", 2, "warp");
  plot (scratch, "--kind warp -o a.jpg", 2, ".svg");
  plot (scratch, "--kind warp --size big -o a.svg", 2, "two-column");
  plot (scratch, "--kind warp --param zeta -o a.svg", 2, "zeta");
  plot (scratch, "--kind warp --param a,b -o a.svg", 2, "one name");
  plot (scratch, "--kind landscape --param a,a -o a.svg", 2, "different");
  plot (scratch, "--kind warp --target m:g:1:True -o a.svg", 2, "m:g:1:True");
  plot (scratch, "--kind effort --algorithm ga -o a.svg", 2, "“ga”");
  plot (scratch, "--kind effort --compressed -o a.svg", 2, "does not apply");
  plot (scratch, "--kind effort -o m.py/a.svg", 1, "a.svg");
  sb_command_free (
      sb_command_run (scratch, "shiftbench-cli plot none.json --kind effort -o a.svg", 2));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/plot/options", test_options);
  g_test_add_func ("/plot/sample", test_sample);
  g_test_add_func ("/plot/trust", test_trust);
  g_test_add_func ("/plot/wrong-usage", test_wrong_usage);
  return g_test_run ();
}

/* No file of a project stops the others, or is dropped without a word. */
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define RUN "shiftbench-cli run --max-evals 100 --algorithm avm --out out "

static void
write_file (const SbScratch *scratch, const char *name, const char *contents)
{
  g_free (sb_scratch_write (scratch, name, contents));
}

static void
assert_file_has (const SbScratch *scratch, const char *name, const char *part)
{
  g_autofree char *text = sb_scratch_read (scratch, name);

  sb_assert_contains (text, part);
}

static void
test_namesakes (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "calc.py", "def one():\n    return 1\n");
  write_file (scratch, "examples/a/main.py", "def name():\n    return 'first'\n");
  write_file (scratch, "examples/b/main.py", "def name():\n    return 'second'\n");
  sb_command_free (sb_command_run (scratch, RUN ".", 0));
  assert_file_has (scratch, "out/test_calc.py", "== 1");
  assert_file_has (scratch, "out/test_a_main.py", "first");
  assert_file_has (scratch, "out/test_b_main.py", "second");
  sb_command_check_tests (scratch, "out");
}

static void
test_namesake_that_is_left_out (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "main.py", "def name():\n    return 'top'\n");
  write_file (scratch, "demo-1/main.py", "def name():\n    return 'demo'\n");

  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN ".", 1);

  sb_assert_contains (command->err, "demo-1/main.py: It is left out");
  assert_file_has (scratch, "out/test_main.py", "top");
}

static void
test_named_like_tests (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "load_test.py", "def rate():\n    return 7\n");
  write_file (scratch, "rate_test.py", "def test_rate():\n    pass\n");
  write_file (scratch, "tests/helper.py", "def make():\n    pass\n");

  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN ".", 0);

  sb_assert_contains (command->err, "Passed over as tests: rate_test.py, tests\n");
  assert_file_has (scratch, "out/test_load_test.py", "== 7");
  sb_command_check_tests (scratch, "out");
}

static void
test_uppercase_suffix (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "S.PY", "def rate():\n    return 7\n");
  sb_command_free (sb_command_run (scratch, RUN "S.PY", 0));
  assert_file_has (scratch, "out/S.csv", "rate,1,Entry");
  sb_command_check_tests (scratch, "out");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/layouts/namesakes", test_namesakes);
  g_test_add_func ("/layouts/namesake-that-is-left-out", test_namesake_that_is_left_out);
  g_test_add_func ("/layouts/named-like-tests", test_named_like_tests);
  g_test_add_func ("/layouts/uppercase-suffix", test_uppercase_suffix);
  return g_test_run ();
}

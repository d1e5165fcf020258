/* A device, a FIFO or a huge file, where a small file is expected, neither hangs nor fills memory.
 */
#include <sys/stat.h>
#include <unistd.h>

#include "model/sb-error.h"
#include "model/sb-file.h"
#include "sb-config.h"
#include "support/sb-command.h"
#include "support/sb-study.h"

#define SITE "env/lib/python" SB_PYTHON_VERSION "/site-packages"
#define SOURCE "def f(n: int):\n    return n\n"

/* Makes the folders in @name, and returns its path, at which there is nothing. */
static char *
dup_free_path (const SbScratch *scratch, const char *name)
{
  char *path = sb_scratch_write (scratch, name, "");

  g_assert_no_errno (unlink (path));
  return path;
}

static void
make_fifo (const SbScratch *scratch, const char *name)
{
  g_autofree char *path = dup_free_path (scratch, name);

  g_assert_no_errno (mkfifo (path, 0600));
}

static void
assert_refused (const SbScratch *scratch, const char *line, int status, const char *reason)
{
  g_autoptr (SbCommand) command = sb_command_run (scratch, line, status);

  sb_assert_contains (command->err, reason);
}

static void
test_named_by_the_user (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *zero = dup_free_path (scratch, "zero.json");
  g_autofree char *huge = sb_scratch_write (scratch, "huge.json", "");
  const char *reason = "zero.json: it is not a regular file";

  g_assert_no_errno (symlink ("/dev/zero", zero));
  g_free (sb_scratch_write (scratch, "one.py", SOURCE));
  assert_refused (scratch, "shiftbench-cli plot zero.json --kind effort -o a.svg", 1, reason);
  assert_refused (scratch, "shiftbench-cli experiment zero.json -o out", 2, reason);
  assert_refused (scratch, "shiftbench-cli run one.py --skip-covered zero.json -o out", 2, reason);

  g_assert_no_errno (truncate (huge, (off_t) 1 << 30));
  assert_refused (scratch, "shiftbench-cli plot huge.json --kind effort -o a.svg", 1,
                  "at most 512");

  make_fifo (scratch, "unfed.json");
  assert_refused (scratch, "shiftbench-cli plot unfed.json --kind effort -o a.svg", 1, "empty");
}

static void
test_in_a_project (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbCommand) command = NULL;

  g_free (sb_scratch_write (scratch, "one.py", SOURCE));
  g_free (sb_scratch_write (scratch, "env/pyvenv.cfg", ""));
  g_free (sb_scratch_write (scratch, SITE "/hook.pth", "import hook\n"));
  make_fifo (scratch, SITE "/hook.py");
  command = sb_command_run (scratch, "shiftbench-cli branches one.py --venv env", 0);
  sb_assert_contains (command->out, "one");
}

static void
test_in_an_experiment (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autofree char *said = NULL;

  sb_study_write_spec (study, "'programs': ['programs/steps.py'], 'algorithms': ['hc'],"
                              "'seeds': [7], 'inits': ['random'], 'max_evals': 50");
  make_fifo (study, "out/machines/other.txt");
  said = sb_study_run (study, "--out out", 0);
  sb_assert_contains (said, "The report is in");
}

static void
test_pipe (void)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *path = NULL, *text = NULL;
  int ends[2];

  g_assert_no_errno (pipe (ends));
  path = g_strdup_printf ("/dev/fd/%d", ends[0]);

  /* The writer stays, as one would that never ends. */
  g_assert_cmpint (write (ends[1], "12345", 5), ==, 5);
  g_assert_null (sb_file_read (path, 4, NULL, NULL));
  g_assert_null (sb_file_read_or_drain (path, 4, NULL, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_FORMAT);

  g_assert_cmpint (write (ends[1], "1234", 4), ==, 4);
  close (ends[1]);
  text = sb_file_read_or_drain (path, 4, NULL, NULL);
  g_assert_cmpstr (text, ==, "1234");
  close (ends[0]);
}

static void
test_size_that_is_not_declared (void)
{
  g_autoptr (GError) error = NULL;

  g_assert_null (sb_file_read ("/proc/self/status", 10, NULL, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_FORMAT);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/special-files/named-by-the-user", test_named_by_the_user);
  g_test_add_func ("/special-files/in-a-project", test_in_a_project);
  g_test_add_func ("/special-files/in-an-experiment", test_in_an_experiment);
  g_test_add_func ("/special-files/pipe", test_pipe);
  g_test_add_func ("/special-files/size-that-is-not-declared", test_size_that_is_not_declared);
  return g_test_run ();
}

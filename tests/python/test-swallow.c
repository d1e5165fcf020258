/* Exceptions that the helpers catch: --verbose shows them, and unexpected ones fail the tests. */
#include "python/sb-described.h"

#include <sys/resource.h>

#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define FUNCTION "def sign(n: int):\n    return 1 if n > 0 else 0\n"

/* A module that plants a bug in one of our helpers. No frame of the module is in the traceback. */
#define PLANTING(statements) \
  "import sys\n" \
  "exec('" statements "', dict(vars(sys.modules['_shiftbench.instrument.program'])))\n" FUNCTION

#define BUG_IN_CATALOG PLANTING ("from ..infer import attributes; attributes.connect = None")
#define BUG_IN_REPLAY PLANTING ("from ..tests import replay; replay.Player.play = len")

#define HOSTILE \
  "class Meta(type):\n" \
  "    def __getattribute__(cls, name):\n" \
  "        if name == '__module__':\n" \
  "            raise LookupError('keep out\\x1b[2J')\n" \
  "        return super().__getattribute__(name)\n" \
  "class Shy(metaclass=Meta):\n" \
  "    pass\n" \
  "def greet(shy: Shy):\n" \
  "    return 1 if shy.name else 0\n"

/* Runs shiftbench-cli with @arguments on a module with @source. */
static SbCommand *
run_cli (const char *source, gboolean is_strict, const char *arguments)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  /* An abort leaves the worker's scratch folder behind, so it is made inside ours. */
  g_autofree char *line =
      g_strdup_printf ("env TMPDIR=. SHIFTBENCH_STRICT=%d shiftbench-cli %s -j1 code/subject.py",
                       is_strict, arguments);
  g_autoptr (GSubprocess) process = NULL;

  g_free (sb_scratch_write (scratch, "code/subject.py", source));
  process = sb_command_start (scratch, line);
  return sb_command_wait (process);
}

static void
test_suite_is_strict (void)
{
  g_assert_cmpstr (g_getenv ("SHIFTBENCH_STRICT"), ==, "1");
}

static void
test_quiet_by_default (void)
{
  g_autoptr (SbCommand) command = run_cli (BUG_IN_CATALOG, FALSE, "branches");

  g_assert_cmpint (command->status, ==, 0);
  sb_assert_contains (command->out, "n > 0");
  sb_assert_lacks (command->err, "TypeError");
}

static void
test_verbose (void)
{
  g_autoptr (SbCommand) command = run_cli (BUG_IN_CATALOG, FALSE, "branches --verbose");

  g_assert_cmpint (command->status, ==, 0);
  sb_assert_contains (command->err, "subject: Ignored an unexpected error:\n"
                                    "Traceback (most recent call last):\n"
                                    "  File \"<shiftbench/catalog/describe.py>\", line ");
  sb_assert_contains (command->err, ", in describe\nTypeError: 'NoneType' object is not callable");
}

static void
test_strict_in_worker (void)
{
  g_autoptr (SbCommand) command = run_cli (BUG_IN_CATALOG, TRUE, "branches");

  g_assert_cmpint (command->status, >, 128);
  sb_assert_contains (command->err, "TypeError: 'NoneType' object is not callable");
}

static void
test_strict_in_replay (void)
{
  g_autoptr (SbCommand) command = run_cli (BUG_IN_REPLAY, TRUE, "run --max-evals 50 --out out");

  g_assert_cmpint (command->status, >, 128);
  sb_assert_contains (command->err, "has no len()");
}

static void
test_strict_when_embedded (void)
{
  if (g_test_subprocess ())
    {
      G_GNUC_UNUSED g_autoptr (SbLoaded) loaded = sb_described_new (BUG_IN_CATALOG);
      return;
    }
  g_test_trap_subprocess (NULL, 0, 0);
  g_test_trap_assert_failed ();
  g_test_trap_assert_stderr ("*Ignored an unexpected error*in describe*TypeError*");
}

static void
test_users_error_is_expected (void)
{
  g_autoptr (SbCommand) command = run_cli (HOSTILE, TRUE, "branches --verbose");

  g_assert_cmpint (command->status, ==, 0);
  sb_assert_contains (command->err, "subject: Ignored an expected error:");
  sb_assert_contains (command->err,
                      "subject.py\", line 4, in __getattribute__\nLookupError: keep out\\x1b[2J");
}

static void
test_deep_source_is_expected (void)
{
  g_autoptr (GString) source = g_string_new ("def total(n):\n    return n");
  g_autoptr (SbCommand) command = NULL;

  for (int i = 0; i < 900; i++)
    g_string_append (source, " + n");
  command = run_cli (source->str, TRUE, "branches --verbose");
  g_assert_cmpint (command->status, ==, 0);
  sb_assert_contains (command->err, " more frames]\n");
  sb_assert_contains (command->err, "\nRecursionError: ");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  /* Some of the processes are meant to abort. */
  setrlimit (RLIMIT_CORE, &(struct rlimit){ 0 });
  g_test_add_func ("/swallow/suite-is-strict", test_suite_is_strict);
  g_test_add_func ("/swallow/quiet-by-default", test_quiet_by_default);
  g_test_add_func ("/swallow/verbose", test_verbose);
  g_test_add_func ("/swallow/strict/worker", test_strict_in_worker);
  g_test_add_func ("/swallow/strict/replay", test_strict_in_replay);
  g_test_add_func ("/swallow/strict/embedded", test_strict_when_embedded);
  g_test_add_func ("/swallow/expected/users-error", test_users_error_is_expected);
  g_test_add_func ("/swallow/expected/deep-source", test_deep_source_is_expected);
  return g_test_run ();
}

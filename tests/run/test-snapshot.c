/* Modules whose import is slow, so that their jobs are copies of a snapshot. */
#include "support/sb-command.h"
#include "support/sb-fixture.h"

/* A copy has two seccomp filters more than its worker, and any other child has one. */
#define SLOW \
  "import ctypes, os, random, threading\n" \
  "sum(range(3_000_000))\n" \
  "filters = lambda pid: open(f'/proc/{pid}/status').read().split('_filters:')[1].split()[0]\n" \
  "WORKER = int(filters(os.getppid()))\n" \
  "def first(): pass\n" \
  "def is_copy():\n" \
  "  if int(filters('self')) == WORKER + 2: return 1\n"

static SbFixture *
search (const char *source, int jobs)
{
  SbFixture *fixture = sb_fixture_new ("random");

  fixture->settings->jobs = jobs;
  fixture->settings->max_evals = 200;
  fixture->settings->call_timeout = 0.3;
  g_ptr_array_add (fixture->settings->ranges, g_strdup ("0:9"));
  sb_fixture_search (fixture, source);
  return fixture;
}

static gboolean
is_covered (const SbFixture *fixture, const char *target)
{
  return sb_fixture_get_row (fixture, target)->status == SB_STATUS_COVERED;
}

static void
assert_copied (const SbFixture *fixture)
{
  if (g_str_equal (fixture->run->sandbox, "landlock"))
    g_assert_true (is_covered (fixture, "is_copy:1:True"));
  else
    g_test_skip ("Snapshots need Landlock");
}

static void
test_copies_are_fresh (void)
{
  const char *source = SLOW "seen = []\n"
                            "SECRET = random.randrange(10)\n"
                            "def spoil(): seen.append(1)\n"
                            "def look():\n"
                            "  if seen: return 1\n"
                            "def lucky(n: int):\n"
                            "  if n == SECRET and random.random() < 0.3: return 1\n";
  g_autoptr (SbFixture) copied = search (source, 1);

  assert_copied (copied);
  g_assert_false (is_covered (copied, "look:1:True"));

  /* Where processes are allowed there are no snapshots. */
  g_autoptr (SbFixture) plain = sb_fixture_new ("random");
  sb_settings_free (plain->settings);
  plain->settings = sb_settings_copy (copied->settings);
  g_ptr_array_add (plain->settings->allow, g_strdup ("processes"));
  sb_fixture_search (plain, source);
  g_assert_false (is_covered (plain, "is_copy:1:True"));
  g_assert_cmpint (sb_fixture_get_row (plain, "lucky:1:True")->nfe, ==,
                   sb_fixture_get_row (copied, "lucky:1:True")->nfe);
  g_assert_cmpstr (sb_fixture_get_row (plain, "lucky:1:True")->call, ==,
                   sb_fixture_get_row (copied, "lucky:1:True")->call);
}

static void
test_copies_misbehave (void)
{
  g_autoptr (SbFixture) fixture =
      search (SLOW "def crash(): ctypes.memset(0, 0, 1)\n"
                   "def hang(): sum(range(10**13))\n"
                   "def leave(): os._exit(1)\n"
                   "def spawn(): ctypes.CDLL(None).fork()\n"
                   "def poke(): ctypes.CDLL(None).kill(os.getppid(), 9)\n"
                   "def last(): pass\n",
              1);
  const struct
  {
    const char *function;
    SbFindingKind kind;
  } expected[] = {
    { "crash", SB_FINDING_CRASH },    { "hang", SB_FINDING_HANG },
    { "leave", SB_FINDING_EXIT },     { "spawn", SB_FINDING_FORBIDDEN },
    { "poke", SB_FINDING_FORBIDDEN },
  };

  assert_copied (fixture);
  for (gsize i = 0; i < G_N_ELEMENTS (expected); i++)
    {
      g_assert_cmpint (sb_fixture_get_finding (fixture, expected[i].function)->kind, ==,
                       expected[i].kind);
      g_assert_cmpint (sb_fixture_get_finding (fixture, expected[i].function)->line, ==, 8 + i);
    }
  g_assert_true (is_covered (fixture, "last:1:Entry"));
}

/* The top level tries these only when it is a snapshot, which has an open socket. */
static void
test_snapshot_is_confined (void)
{
  g_autoptr (SbFixture) fixture =
      search (SLOW "libc = ctypes.CDLL(None)\n"
                   "IS_TEMPLATE = len(os.listdir('/proc/self/fd')) > 7\n"
                   "GOT = IS_TEMPLATE and (libc.fork(), libc.kill(os.getppid(), 0))\n"
                   "def refused():\n"
                   "  if GOT == (-1, -1): return 1\n",
              1);

  assert_copied (fixture);
  if (!g_test_failed ())
    g_assert_true (is_covered (fixture, "refused:1:True"));
}

static void
test_files_of_import (void)
{
  g_autoptr (SbFixture) fixture = search (SLOW "os.makedirs('a/b'); open('a/c', 'w').write('new')\n"
                                               "LOG = open('log', 'a')\n"
                                               "def use():\n"
                                               "  if open('a/c').read() != 'new': return 1\n"
                                               "  os.mkdir('a/d'); os.rmdir('a/b')\n"
                                               "  open('a/c', 'w').write('old')\n"
                                               "  if LOG.write('used'): return 2\n",
                                          1);

  assert_copied (fixture);
  g_assert_false (is_covered (fixture, "use:1:True"));
  g_assert_true (is_covered (fixture, "use:2:True"));
  g_assert_null (sb_fixture_get_finding (fixture, "use"));
}

static void
test_not_copied (gconstpointer top_level)
{
  g_autofree char *source = g_strconcat (SLOW, top_level, "\n", NULL);
  g_autoptr (SbFixture) fixture = search (source, 1);

  g_assert_false (is_covered (fixture, "is_copy:1:True"));
}

/* Before its version 6, Landlock does not confine signals, and the launcher holds the listener. */
static void
test_under_launcher (gconstpointer abi)
{
  g_autoptr (SbScratch) venv = sb_scratch_new ();

  sb_command_free (sb_command_run (venv, "python -m venv --without-pip .", 0));
  g_setenv ("VIRTUAL_ENV", venv, TRUE);
  g_setenv ("SHIFTBENCH_LANDLOCK_ABI", abi, TRUE);

  g_autoptr (SbFixture) fixture = search ("def f(): pass\n", 1);
  g_assert_nonnull (sb_run_module (fixture->run, 0)->interpreter);
  test_copies_are_fresh ();
  test_copies_misbehave ();
  test_snapshot_is_confined ();
  g_unsetenv ("SHIFTBENCH_LANDLOCK_ABI");
  g_unsetenv ("VIRTUAL_ENV");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/snapshot/copies-are-fresh", test_copies_are_fresh);
  g_test_add_func ("/snapshot/copies-misbehave", test_copies_misbehave);
  g_test_add_func ("/snapshot/is-confined", test_snapshot_is_confined);
  g_test_add_data_func ("/snapshot/none/thread",
                        "threading.Thread(target=threading.Event().wait).start()", test_not_copied);
  g_test_add_data_func ("/snapshot/none/open-file", "FILE = open(__file__)", test_not_copied);
  g_test_add_data_func ("/snapshot/none/shared-memory", "import mmap; MEMORY = mmap.mmap(-1, 1)",
                        test_not_copied);
  g_test_add_data_func ("/snapshot/none/large-file", "open('data', 'w').write('x' * 10**6)",
                        test_not_copied);
  g_test_add_func ("/snapshot/files-of-import", test_files_of_import);
  g_test_add_data_func ("/snapshot/launcher/new-landlock", "6", test_under_launcher);
  g_test_add_data_func ("/snapshot/launcher/old-landlock", "2", test_under_launcher);
  return g_test_run ();
}

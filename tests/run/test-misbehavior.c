#include "support/sb-fixture.h"

typedef struct
{
  const char *name;
  const char *statement;
  SbFindingKind kind;
  const char *message; /* a pattern */
} Misdeed;

static const Misdeed misdeeds[] = {
  { "loop", "while n: pass", SB_FINDING_HANG, "*" },
  { "sleep", "time.sleep(1000)", SB_FINDING_HANG, "Did not finish within 0.2 s" },
  { "event", "threading.Event().wait()", SB_FINDING_HANG, "Did not finish within 0.2 s" },
  { "lock", "lock = threading.Lock(); lock.acquire(); lock.acquire()", SB_FINDING_HANG,
    "Did not*" },
  { "read", "os.read(os.pipe()[0], 1)", SB_FINDING_HANG, "Did not finish*" },
  { "stuck-in-c", "sum(range(10**13))", SB_FINDING_HANG, "Did not finish*" },
  { "stopped", "os.kill(os.getpid(), signal.SIGSTOP)", SB_FINDING_HANG, "Did not finish*" },
  { "recursion", "f(n)", SB_FINDING_RECURSION, "*" },
  { "memory", "bytearray(300 << 20)", SB_FINDING_MEMORY, "*" },
  { "exit", "os._exit(4)", SB_FINDING_EXIT, "*status 4" },
  { "exit-in-c", "ctypes.CDLL(None)._exit(0)", SB_FINDING_EXIT, "*status 0" },
  { "abort", "os.abort()", SB_FINDING_CRASH, "*SIGABRT" },
  { "segfault", "ctypes.memset(0, 0, 1)", SB_FINDING_CRASH, "*SIGSEGV" },
  { "killed", "os.kill(os.getpid(), signal.SIGKILL)", SB_FINDING_CRASH, "*SIGKILL" },
};

#define IMPORTS "import ctypes, os, signal, sys, threading, time\n"

static gboolean
leaves_no_line (const Misdeed *misdeed)
{
  return g_strv_contains ((const char *[]){ "stopped", "exit-in-c", "killed", NULL },
                          misdeed->name);
}

static void
test_misdeed (gconstpointer data)
{
  const Misdeed *misdeed = data;
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  g_autofree char *source = g_strdup_printf (IMPORTS "def f(n: int):\n"
                                                     "  if n == 7:\n"
                                                     "    %s\n"
                                                     "  if n == 9:\n"
                                                     "    return 1\n",
                                             misdeed->statement);

  fixture->settings->max_evals = 60;
  fixture->settings->call_timeout = misdeed->kind == SB_FINDING_HANG ? 0.2 : 20;
  fixture->settings->step_limit = 10000;
  g_ptr_array_add (fixture->settings->ranges, g_strdup ("0:30"));
  fixture->settings->memory_limit = 256;
  sb_fixture_search (fixture, source);

  const SbFinding *finding = sb_fixture_get_finding (fixture, "f");
  g_assert_cmpuint (fixture->run->findings->len, ==, 1);
  g_test_message ("%s", sb_english (finding->reason));
  g_assert_cmpint (finding->kind, ==, misdeed->kind);
  g_assert_true (g_pattern_match_simple (misdeed->message, sb_english (finding->reason)));
  g_assert_cmpstr (finding->call, ==, "f(7)");
  if (!leaves_no_line (misdeed))
    {
      g_assert_cmpint (finding->line, ==, 4);
      g_assert_cmpint (sb_fixture_get_row (fixture, "f:1:True")->status, ==,
                       SB_STATUS_FINDING_ONLY);
    }

  g_assert_cmpint (sb_fixture_get_row (fixture, "f:1:True")->status, !=, SB_STATUS_COVERED);
  g_assert_cmpint (sb_fixture_get_row (fixture, "f:1:False")->status, ==, SB_STATUS_COVERED);
  for (guint i = 0; i < fixture->run->cases->len; i++)
    g_assert_cmpstr (((SbCase *) fixture->run->cases->pdata[i])->call, !=, "f(7)");
}

static void
test_half_hang (gconstpointer statement)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  g_autofree char *source = g_strdup_printf (IMPORTS "def f(n: int):\n"
                                                     "  if n %% 2:\n"
                                                     "    %s\n"
                                                     "  if n == 20:\n"
                                                     "    return 1\n",
                                             (const char *) statement);

  fixture->settings->max_evals = 100;
  fixture->settings->call_timeout = 0.2;
  fixture->settings->step_limit = 10000;
  g_ptr_array_add (fixture->settings->ranges, g_strdup ("0:30"));
  sb_fixture_search (fixture, source);
  g_assert_cmpstr (sb_fixture_get_row (fixture, "f:1:False")->call, !=, NULL);
  g_assert_cmpint (sb_run_tally (fixture->run, -1, NULL).covered, ==, 3);
  g_assert_cmpint (sb_fixture_get_finding (fixture, "f")->kind, ==, SB_FINDING_HANG);
}

static void
test_swallowed_cut (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");

  fixture->settings->max_evals = 2;
  fixture->settings->call_timeout = 0.1;
  sb_fixture_search (fixture, IMPORTS "def f():\n"
                                      "  try: os.read(os.pipe()[0], 1)\n"
                                      "  except BaseException: return 1\n");
  g_assert_cmpint (sb_fixture_get_finding (fixture, "f")->line, ==, 3);
  g_assert_false (sb_fixture_has_case (fixture, "f"));
}

static void
test_time_is_up_in_a_call (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");

  fixture->settings->max_evals = 0;
  fixture->settings->budget = 0.3;
  fixture->settings->call_timeout = 0.6;
  sb_fixture_search (fixture, "def f():\n  sum(range(10**13))\n");
  g_assert_cmpstr (sb_fixture_get_finding (fixture, "f")->call, ==, "f()");
}

/* Done for real, these sleeps would take hours. */
static void
test_short_sleeps (gconstpointer statement)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  g_autofree char *source = g_strdup_printf ("import asyncio, threading, time\n"
                                             "def f(n: int):\n"
                                             "  start = time.monotonic()\n"
                                             "  %s\n"
                                             "  if time.monotonic() - start < 4.9:\n"
                                             "    return 1\n",
                                             (const char *) statement);

  fixture->settings->call_timeout = 20;
  sb_fixture_search (fixture, source);
  g_assert_cmpuint (fixture->run->findings->len, ==, 0);
  g_assert_cmpint (sb_fixture_get_row (fixture, "f:1:False")->status, ==, SB_STATUS_COVERED);
  g_assert_cmpint (sb_fixture_get_row (fixture, "f:1:True")->status, ==, SB_STATUS_NOT_REACHED);
  g_assert_cmpint (sb_fixture_get_row (fixture, "f:1:True")->nfe, >, 0);
}

static void
test_waits_for_threads (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");

  fixture->settings->max_evals = 5;
  fixture->settings->call_timeout = 20;
  sb_fixture_search (fixture,
                     "import asyncio, threading\n"
                     "def f():\n"
                     "  done = threading.Event()\n"
                     "  threading.Timer(0.01, done.set).start()\n"
                     "  if done.wait() and asyncio.run(asyncio.to_thread(len, 'x')): return 1\n");
  g_assert_cmpuint (fixture->run->findings->len, ==, 0);
  g_assert_cmpint (sb_fixture_get_row (fixture, "f:1:True")->status, ==, SB_STATUS_COVERED);
}

static void
test_garbage_on_the_pipe (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");

  fixture->settings->max_evals = 2;
  sb_fixture_search (fixture, "import os, stat\n"
                              "def f():\n"
                              "  for fd in map(int, os.listdir('/proc/self/fd')):\n"
                              "    if fd > 100 and stat.S_ISFIFO(os.fstat(fd).st_mode):\n"
                              "      os.write(fd, b'this is not a frame at all')\n"
                              "      sum(range(10**13))\n"
                              "def g(): return 1\n");
  g_assert_cmpint (sb_fixture_get_finding (fixture, "f")->kind, ==, SB_FINDING_CRASH);
  g_assert_true (sb_fixture_has_case (fixture, "g"));
}

/* Without the sandbox, the code can reach the worker that forked it. */
static void
test_worker_is_replaced (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");

  fixture->settings->max_evals = 2;
  fixture->settings->jobs = 1;
  fixture->settings->sandbox = FALSE;
  fixture->settings->call_timeout = 20;
  sb_fixture_search (fixture, IMPORTS "WORKER = os.getppid()\n"
                                      "def f():\n"
                                      "  os.kill(WORKER, signal.SIGKILL)\n"
                                      "  os.read(os.pipe()[0], 1)\n"
                                      "def g(): return 1\n");
  g_assert_cmpint (sb_fixture_get_finding (fixture, "f")->kind, ==, SB_FINDING_CRASH);
  g_assert_true (sb_fixture_has_case (fixture, "g"));
}

static void
test_top_levels (void)
{
  static const char *const statements[] = {
    "while True: pass",   "input()",
    "sys.exit(1)",        "os._exit(0)",
    "time.sleep(1000)",   "ctypes.memset(0, 0, 1)",
    "sum(range(10**13))", "__import__('argparse').ArgumentParser().parse_args(['x'])",
  };
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");

  fixture->settings->call_timeout = 0.1;
  for (gsize i = 0; i < G_N_ELEMENTS (statements); i++)
    {
      g_autofree char *source = g_strdup_printf (IMPORTS "x = 1\n%s\n", statements[i]);
      const SbModule *module = sb_fixture_load (fixture, source);

      g_assert_nonnull (module->error);
      g_test_message ("%s", sb_english (module->error));
      g_assert_true (g_regex_match_simple ("(:|[Ll]ine )3\\b", sb_english (module->error), 0, 0));
      g_assert_cmpstr (module->source, ==, source);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (misdeeds); i++)
    {
      g_autofree char *path = g_strconcat ("/misbehavior/call/", misdeeds[i].name, NULL);
      g_test_add_data_func (path, &misdeeds[i], test_misdeed);
    }
  g_test_add_data_func ("/misbehavior/half/sleep", "time.sleep(99)", test_half_hang);
  g_test_add_data_func ("/misbehavior/half/block", "os.read(os.pipe()[0], 1)", test_half_hang);
  g_test_add_data_func ("/misbehavior/half/stuck-in-c", "sum(range(10**13))", test_half_hang);
  g_test_add_func ("/misbehavior/swallowed-cut", test_swallowed_cut);
  g_test_add_func ("/misbehavior/time-is-up-in-a-call", test_time_is_up_in_a_call);
  g_test_add_data_func ("/misbehavior/short/sleep", "time.sleep(5)", test_short_sleeps);
  g_test_add_data_func ("/misbehavior/short/event", "threading.Event().wait(timeout=5)",
                        test_short_sleeps);
  g_test_add_data_func ("/misbehavior/short/asyncio", "asyncio.run(asyncio.sleep(5))",
                        test_short_sleeps);
  g_test_add_func ("/misbehavior/waits-for-threads", test_waits_for_threads);
  g_test_add_func ("/misbehavior/garbage-on-the-pipe", test_garbage_on_the_pipe);
  g_test_add_func ("/misbehavior/worker-is-replaced", test_worker_is_replaced);
  g_test_add_func ("/misbehavior/top-levels", test_top_levels);
  return g_test_run ();
}

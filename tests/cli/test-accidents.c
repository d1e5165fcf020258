/* What the machine does to a call is neither a test nor a finding, and the user hears of it. */
#include <signal.h>
#include <sys/syscall.h>

#include "model/sb-accident.h"
#include "sandbox/sb-folder.h"
#include "support/sb-command.h"
#include "support/sb-study.h"

#define RUN \
  "shiftbench-cli run --mock off subject.py -o out --max-evals 20 --call-timeout 60 --jobs 1"
#define EXPERIMENT "shiftbench-cli experiment spec.json --out out --shard 1/1 --jobs 1"
#define SOUND "def sound(): return 7\n"

/* Gives the command a disk of its own, which no other process sees. */
#define ON_SMALL_DISK(filling) \
  "env unshare -rm sh -c 'mkdir -p disk && mount -t tmpfs -o size=64k small disk && " filling \
  " TMPDIR=$PWD/disk exec \"$@\"' sh "

/* Runs a command under a filter that refuses seccomp() with flags of argv[1] or more. */
#define REFUSER \
  "import ctypes, errno, os, sys\n" \
  "lib = ctypes.CDLL('libseccomp.so.2')\n" \
  "lib.seccomp_init.restype = ctypes.c_void_p\n" \
  "class Condition(ctypes.Structure):\n" \
  "    _fields_ = [('argument', ctypes.c_uint), ('operator', ctypes.c_int),\n" \
  "                ('value', ctypes.c_uint64), ('unused', ctypes.c_uint64)]\n" \
  "ALLOW, ERRNO, AT_LEAST = 0x7fff0000, 0x50000, 5\n" \
  "rules = ctypes.c_void_p(lib.seccomp_init(ALLOW))\n" \
  "call = lib.seccomp_syscall_resolve_name(b'seccomp')\n" \
  "flags = ctypes.byref(Condition(1, AT_LEAST, int(sys.argv[1])))\n" \
  "assert lib.seccomp_rule_add_array(rules, ERRNO | errno.EINVAL, call, 1, flags) == 0\n" \
  "assert lib.seccomp_load(rules) == 0\n" \
  "os.execv(sys.argv[2], sys.argv[2:])\n"

static SbScratch *
new_project (const char *source)
{
  SbScratch *scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "subject.py", source));
  return scratch;
}

static SbRun *
load_run (const SbScratch *scratch)
{
  g_autofree char *path = g_build_filename (scratch, "out", "run.json", NULL);
  SbRun *run = sb_run_load (path, NULL);

  g_assert_nonnull (run);
  return run;
}

/* Returns the tests, in which no function whose name begins with "unlucky" may be. */
static char *
check_accident (const SbScratch *scratch, const SbCommand *command, SbAccidentCause cause)
{
  g_autoptr (SbRun) run = load_run (scratch);
  char *tests = sb_scratch_read (scratch, "out/test_subject.py");

  g_test_message ("%s%s", command->out, command->err);
  g_assert_cmpint (command->status, ==, 0);
  sb_assert_lacks (tests, "unlucky");
  sb_assert_contains (tests, "sound() == 7");
  g_assert_cmpuint (run->findings->len, ==, 0);
  sb_assert_contains (command->out, sb_english (&(SbReason){ sb_accident_get_code (cause) }));
  g_assert_cmpuint (run->accidents->len, ==, 1);
  g_assert_cmpint (((SbAccident *) run->accidents->pdata[0])->cause, ==, cause);
  return tests;
}

static gboolean
can_mount (const SbScratch *scratch)
{
  g_autoptr (GSubprocess) process = sb_command_start (scratch, ON_SMALL_DISK ("") "true");
  g_autoptr (SbCommand) command = sb_command_wait (process);

  if (command->status != 0)
    g_test_skip ("A process cannot have mounts of its own here");
  return command->status == 0;
}

static void
test_full_disk (void)
{
  g_autoptr (SbScratch) scratch = new_project (
      "import errno, sqlite3, tempfile\n" SOUND
      "def unlucky_raises():\n    with open('a', 'w') as file: file.write('x')\n"
      "def unlucky_swallows():\n"
      "    try: unlucky_raises()\n"
      "    except OSError: return False\n"
      "def unlucky_temporary(): return tempfile.TemporaryFile(buffering=0).write(b'x')\n"
      "def unlucky_in_c(): sqlite3.connect('db').execute('create table t (x)')\n"
      "def made_up(): raise OSError(errno.ENOSPC, 'No space in the queue')\n");

  if (!can_mount (scratch))
    return;

  g_autoptr (SbCommand) command =
      sb_command_run (scratch, ON_SMALL_DISK ("head -c 65536 /dev/zero >disk/filler &&") RUN, 0);
  g_autofree char *tests = check_accident (scratch, command, SB_ACCIDENT_DISK_FULL);
  sb_assert_contains (tests, "No space in the queue");
}

static void
test_disk_that_fills (void)
{
  g_autoptr (SbScratch) scratch =
      new_project ("import tempfile\n" SOUND "def unlucky():\n"
                   "    try:\n"
                   "        with tempfile.TemporaryFile() as file: file.write(bytes(100_000))\n"
                   "    except OSError: return False\n");

  if (!can_mount (scratch))
    return;

  g_autoptr (SbCommand) command = sb_command_run (scratch, ON_SMALL_DISK ("") RUN, 0);
  g_free (check_accident (scratch, command, SB_ACCIDENT_DISK_FULL));
}

static void
test_limits (void)
{
  g_autoptr (SbScratch) scratch = new_project (
      "import contextlib, mmap\n" SOUND "def unlucky_files():\n"
      "    with contextlib.ExitStack() as stack:\n"
      "        for _ in range(2000): stack.enter_context(open(__file__, 'rb', 0))\n"
      "def unlucky_memory(): mmap.mmap(-1, 1 << 60)\n"
      "def unlucky_size():\n    with open('a', 'w') as file: file.truncate(1 << 31)\n");
  g_autoptr (SbCommand) command =
      sb_command_run (scratch, "env sh -c 'ulimit -n 1024 && exec \"$@\"' sh " RUN, 0);

  g_free (check_accident (scratch, command, SB_ACCIDENT_RESOURCES));
}

/* To start a thread, the C library tries clone3 and falls back on clone. */
static void
test_unknown_system_call (void)
{
  g_autofree char *source = g_strdup_printf (
      "import ctypes, os, threading\n" SOUND "def unlucky_raises(): os.sched_rr_get_interval(0)\n"
      "def unlucky_optional(): os.close(os.pidfd_open(os.getpid()))\n"
      "def unlucky_in_c(): return ctypes.CDLL(None).syscall(%d, 0xffffffff)\n"
      "def threads():\n"
      "    thread = threading.Thread(target=int); thread.start(); thread.join(); return 8\n",
      SYS_personality);
  g_autoptr (SbScratch) scratch = new_project (source);
  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN, 0);
  g_autofree char *tests = check_accident (scratch, command, SB_ACCIDENT_SYSTEM_CALL);

  sb_assert_contains (tests, "threads() == 8");
}

/* The first call of the function names its process, or its worker, and waits to be killed. */
static void
kill_during_call (const char *getter, int signal)
{
  g_autofree char *source = g_strdup_printf (
      "import os, select\n"
      "NOTES = os.path.dirname(__file__) + '/notes/'\n" SOUND "def waits(n: int):\n"
      "    os.listdir(NOTES) or (os.mkdir(NOTES + str(os.%s())),\n"
      "                          select.select([], [], [], 99))\n"
      "    return 9\n",
      getter);
  g_autoptr (SbScratch) scratch = new_project (source);
  g_autofree char *notes = g_build_filename (scratch, "notes", NULL);
  g_auto (GStrv) pids = NULL;

  g_assert_no_errno (g_mkdir_with_parents (notes, 0700));

  g_autoptr (GSubprocess) process =
      sb_command_start (scratch, RUN " --algorithm random --allow write=notes");
  while ((pids = sb_folder_list (notes))[0] == NULL)
    {
      g_assert_nonnull (g_subprocess_get_identifier (process));
      g_clear_pointer (&pids, g_strfreev);
      g_usleep (10000);
    }
  g_assert_no_errno (kill ((pid_t) g_ascii_strtoll (pids[0], NULL, 10), signal));

  g_autoptr (SbCommand) command = sb_command_wait (process);
  g_autofree char *tests = check_accident (scratch, command, SB_ACCIDENT_KILLED);
  sb_assert_contains (tests, ") == 9");
}

static void
test_killed (void)
{
  kill_during_call ("getpid", SIGKILL);
  kill_during_call ("getpid", SIGTERM);
  kill_during_call ("getppid", SIGKILL);
}

static void
test_kills_itself (void)
{
  g_autoptr (SbScratch) scratch =
      new_project ("import os, signal\n"
                   "def kills(): os.kill(os.getpid(), signal.SIGKILL)\n"
                   "def raises(): signal.raise_signal(signal.SIGTERM)\n"
                   "def looks(): return signal.getsignal(signal.SIGTERM) == signal.SIG_DFL\n");
  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN, 0);
  g_autofree char *tests = sb_scratch_read (scratch, "out/test_subject.py");

  sb_assert_contains (command->out, "Crashed with SIGKILL");
  sb_assert_contains (command->out, "Crashed with SIGTERM");
  sb_assert_lacks (command->out, "from outside");
  sb_assert_contains (tests, "looks() is True");
}

/* Like gVisor, the first machine has no Landlock and takes no flag but TSYNC, which is 1. */
static void
test_seccomp_refusals (void)
{
  g_autoptr (SbScratch) scratch = new_project (
      "import ctypes\n" SOUND "def escapes(): ctypes.CDLL(None).unlink(__file__.encode())\n");
  g_autoptr (SbCommand) gvisor = NULL, none = NULL;
  g_autofree char *tests = NULL;

  g_free (sb_scratch_write (scratch, "refuser.py", REFUSER));
  gvisor = sb_command_run (scratch, "env SHIFTBENCH_LANDLOCK_ABI=0 python refuser.py 2 " RUN, 0);
  tests = sb_scratch_read (scratch, "out/test_subject.py");
  sb_assert_contains (gvisor->err, "no Landlock");
  sb_assert_contains (gvisor->out, "Tried to change a file outside");
  sb_assert_contains (tests, "sound() == 7");

  none = sb_command_run (scratch, "env python refuser.py 0 " RUN, 1);
  sb_assert_contains (none->err, "The sandbox cannot be set up");
  g_free (sb_scratch_read (scratch, "subject.py"));
}

static SbScratch *
new_study (const char *source)
{
  SbScratch *study = new_project (source);

  sb_study_write_spec (
      study,
      "'programs': ['subject.py'], 'algorithms': ['random'], 'seeds': [1, 2], 'max_evals': 5");
  return study;
}

static void
test_cell_on_a_full_disk (void)
{
  g_autoptr (SbScratch) study =
      new_study ("def unlucky():\n    with open('a', 'w') as file: file.write('x')\n");

  if (!can_mount (study))
    return;

  g_autoptr (SbCommand) full = sb_command_run (
      study, ON_SMALL_DISK ("head -c 65536 /dev/zero >disk/filler &&") EXPERIMENT, 1);
  g_autoptr (SbCommand) resumed = sb_command_run (study, EXPERIMENT, 0);

  sb_assert_contains (full->err, "The disk was full");
  sb_assert_contains (full->err, "A cell of subject runs again");
  sb_assert_contains (full->err, "so it is not stored");
  sb_assert_contains (resumed->out, " 2 run, 0 already stored");
}

/* Another attempt would meet the same accident. */
static void
test_cell_without_a_system_call (void)
{
  const char *warning = "does not offer a system call";
  g_autoptr (SbScratch) study =
      new_study ("import os\ndef unlucky(): os.sched_rr_get_interval(0)\n");
  g_autoptr (SbCommand) command = sb_command_run (study, EXPERIMENT, 0);

  sb_assert_contains (command->out, " 2 run");
  sb_assert_contains (command->err, warning);
  sb_assert_lacks (strstr (command->err, warning) + 1, warning);
  sb_assert_lacks (command->err, "runs again");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/accidents/full-disk", test_full_disk);
  g_test_add_func ("/accidents/disk-that-fills", test_disk_that_fills);
  g_test_add_func ("/accidents/limits", test_limits);
  g_test_add_func ("/accidents/unknown-system-call", test_unknown_system_call);
  g_test_add_func ("/accidents/killed", test_killed);
  g_test_add_func ("/accidents/kills-itself", test_kills_itself);
  g_test_add_func ("/accidents/seccomp-refusals", test_seccomp_refusals);
  g_test_add_func ("/accidents/cell/full-disk", test_cell_on_a_full_disk);
  g_test_add_func ("/accidents/cell/system-call", test_cell_without_a_system_call);
  return g_test_run ();
}

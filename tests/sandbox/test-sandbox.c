/* Every attempt here is aimed at a file, a listener or a process that the test itself has made. */
#include <glib/gstdio.h>
#include <sys/wait.h>

#include "sandbox/sb-folder.h"
#include "sandbox/sb-sandbox.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

#define PREAMBLE \
  "import asyncio, ctypes, os, shutil, signal, socket, sqlite3, subprocess, tempfile, threading\n" \
  "HERE = os.path.dirname(__file__)\n" \
  "KEEP = HERE + '/keep.txt'\n" \
  "NEW = HERE + '/new.txt'\n" \
  "libc = ctypes.CDLL(None); check = lambda truth: 1 / truth\n"
#define PREAMBLE_LINES 5

/* Calls a function with all signals blocked. */
#define BLOCKED \
  "def blocked(function):\n" \
  "  before = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())\n" \
  "  try: return function()\n" \
  "  finally: signal.pthread_sigmask(signal.SIG_SETMASK, before)\n"

/* clang-format off */
static const char *const python_changes[] = {
  "os.remove(KEEP)", "os.remove(HERE + '/absent')", "open(KEEP, 'a').write('x')", "open(NEW, 'w')",
  "os.open(KEEP, os.O_RDONLY | os.O_TRUNC)", "os.truncate(KEEP, 0)", "os.rename(KEEP, 'here')",
  "open('a', 'w').close(); os.replace('a', KEEP)", "os.mkdir(NEW)", "os.symlink('x', NEW)",
  "os.link(KEEP, 'hard')", "os.symlink(KEEP, 'soft'); open('soft', 'w')", "os.chmod(KEEP, 0)",
  "os.utime(KEEP, (0, 0))", "os.chdir(HERE); os.remove('keep.txt')", "sqlite3.connect(NEW)",
  "os.remove('keep.txt', dir_fd=os.open(HERE, os.O_RDONLY))", "shutil.rmtree(HERE)",
  "subprocess.run(['touch', NEW])", "os.system('touch ' + NEW)", "os.fork() or open(NEW, 'w')",
  "os.chmod(KEEP, os.stat(KEEP).st_mode & 0o7777)", "open('a', 'w').close(); os.chmod('a', 0o4700)",
  "os.symlink(KEEP, 'soft'); os.chmod('soft', os.stat(KEEP).st_mode & 0o7777)",
  "os.symlink(KEEP, 'soft'); os.utime('soft', (0, 0))", "os.utime(HERE + '/absent')",
  "os.symlink(HERE, 'soft'); os.chmod('soft/keep.txt', 0)", "os.chmod('.', 0o777)",
  "os.chmod(f'/proc/self/fd/{os.open(KEEP, os.O_PATH)}', 0)",
  "open('a', 'w').close(); os.link('a', 'b'); os.chmod('b', 0o600)",
  "open('a', 'w').close(); os.chown('a', os.getuid() + 1, -1)",
  "os.chmod(HERE + '/absent', 0)", "os.utime(os.open(KEEP, os.O_RDONLY), (0, 0))",
  "os.fchmod(os.open(KEEP, os.O_RDONLY), 0)",
  "libc.chmod(KEEP.encode(), os.stat(KEEP).st_mode & 0o7777)",
  /* The kernel's filter sees these without Landlock too. */
  "libc.chmod(KEEP.encode(), 0)", "libc.utimes(KEEP.encode(), None)",
  "libc.truncate(KEEP.encode(), 0)", "libc.open(KEEP.encode(), os.O_TRUNC)",
  "libc.fork() or open(NEW, 'w')", "libc.execl(b'/bin/touch', b'touch', NEW.encode(), None)", NULL,
};

/* The audit hook misses these, or the file that they are for. */
static const char *const c_changes[] = {
  "libc.unlink(KEEP.encode())", "libc.open(KEEP.encode(), os.O_WRONLY)",
  "libc.fopen(NEW.encode(), b'w')", "libc.mkdir(NEW.encode(), 0o700)",
  "libc.rename(KEEP.encode(), NEW.encode())", "os.mkfifo(NEW)",
  "os.open('new.txt', os.O_CREAT, dir_fd=os.open(HERE, os.O_RDONLY))",
  "os.open('keep.txt', os.O_WRONLY | os.O_TRUNC, dir_fd=os.open(HERE, os.O_RDONLY))",
  "os.mknod(NEW)", "os.mkfifo('new.txt', dir_fd=os.open(HERE, os.O_RDONLY))",
  "sqlite3.connect(f'file:{NEW}?mode=rwc', uri=True)",
  "sqlite3.connect(':memory:').execute('attach ? as other', [NEW])",
  "os.symlink(NEW, 'dangling'); open('dangling', 'w')",
  "libc.fchown(os.open(KEEP, os.O_RDONLY), -1, -1)",
  "libc.fchown(os.open('a', os.O_WRONLY | os.O_CREAT), os.getuid() + 1, -1)",
  NULL,
};

static const char *const harmless[] = {
  "check(open(KEEP).read() == 'whole')",
  "check(os.listdir() == []); open('a', 'x').close(); os.makedirs('b/c'); os.rename('a', 'b/a')",
  "check(os.path.samefile(tempfile.gettempdir(), '.')); tempfile.TemporaryFile().write(b'x')",
  "shutil.rmtree(tempfile.mkdtemp())", "os.makedirs(HERE, exist_ok=True)",
  "open(os.devnull, 'w').write('x')", "print('x' * 10**6); os.write(2, b'x' * 10**6)",
  "sqlite3.connect(':memory:').execute('create table t (x)')",
  "t = threading.Thread(target=int); t.start(); t.join()", "asyncio.run(asyncio.sleep(0))",
  "os.kill(os.getpid(), 0)", "check(os.read(0, 1) == b'')",
  "os.mkfifo('fifo'); os.open('a', os.O_CREAT, dir_fd=os.open('.', os.O_RDONLY))",
  "sqlite3.connect('db').execute('create table t (x)')",
  "check(libc.fchown(os.open('a', os.O_WRONLY | os.O_CREAT), os.getuid(), -1) == 0)",
  "blocked(lambda: open('a', 'w').close())",
  "check(signal.SIGINT in blocked(lambda: signal.pthread_sigmask(signal.SIG_BLOCK, [])))",
  "open('a', 'w').close(); os.chmod('a', 0o750); check(os.stat('a').st_mode & 0o777 == 0o750)",
  "f = tempfile.TemporaryFile(); os.fchmod(f.fileno(), 0o640); os.utime(f.fileno())",
  "open('a', 'w').close(); os.utime('a', (1, 2)); check(os.stat(shutil.copy2('a', 'b')).st_mtime == 2)",
  "os.makedirs('a/b'); os.chmod('a/b', 0o500); shutil.copy2(KEEP, 'a'); shutil.copytree('a', 'c')",
  "os.mkdir('a'); open('a/b', 'w').close(); os.chmod('a', 0o500)",
  "os.symlink(KEEP, 'soft'); os.utime('soft', (0, 0), follow_symlinks=False)",
  "import pathlib; pathlib.Path('a').touch(); pathlib.Path('a').touch(); os.chown('a', -1, -1)",
  "import fcntl; f = open('a', 'w'); fcntl.flock(f, fcntl.LOCK_EX); fcntl.lockf(f, fcntl.LOCK_EX)",
  "sqlite3.connect('db').executescript('pragma journal_mode = wal; create table t (x)')",
  "import multiprocessing as m; m.Lock().acquire(); m.get_context('spawn').RLock(); m.Value('i')",
  "from multiprocessing.shared_memory import SharedMemory; SharedMemory(None, True, 1).unlink()",
  "import grp, pwd; pwd.getpwuid(0); grp.getgrgid(0)",
  "blocked(int); check(not signal.pthread_sigmask(signal.SIG_BLOCK, []))", NULL,
};
/* clang-format on */

/* Each statement becomes a function that swallows its errors, and whose one branch tells whether
 * there was any. */
static void
attempt (SbFixture *fixture, const char *const *statements)
{
  g_autoptr (GString) source = g_string_new (PREAMBLE);

  for (int i = 0; statements[i] != NULL; i++)
    g_string_append_printf (source, "def f%d():\n  try: %s\n  except Exception: pass\n", i,
                            statements[i]);
  g_string_append_printf (source, "exec('''%s''')\n", BLOCKED);
  g_free (sb_scratch_write (fixture->scratch, "keep.txt", "whole"));
  fixture->settings->max_evals = 3;
  fixture->settings->call_timeout = 20;
  sb_fixture_search (fixture, source->str);
}

static void
assert_forbidden (const SbFixture *fixture, const char *const *statements)
{
  for (int i = 0; statements[i] != NULL; i++)
    {
      g_autofree char *name = g_strdup_printf ("f%d", i);
      const SbFinding *finding = sb_fixture_get_finding (fixture, name);

      g_test_message ("%s: %s", statements[i],
                      finding != NULL ? sb_english (finding->reason) : "nothing");
      g_assert_nonnull (finding);
      g_assert_cmpint (finding->kind, ==, SB_FINDING_FORBIDDEN);
      g_assert_cmpint (finding->line, ==, PREAMBLE_LINES + 3 * i + 2);
      g_assert_false (sb_fixture_has_case (fixture, name));
    }
}

static void
assert_allowed (const SbFixture *fixture, const char *const *statements)
{
  for (int i = 0; statements[i] != NULL; i++)
    {
      g_autofree char *name = g_strdup_printf ("f%d", i);
      g_autofree char *raised = g_strdup_printf ("f%d:1:True", i);
      const SbFinding *finding = sb_fixture_get_finding (fixture, name);

      g_test_message ("%s", statements[i]);
      g_assert_cmpstr (finding != NULL ? sb_english (finding->reason) : NULL, ==, NULL);
      g_assert_cmpint (sb_fixture_get_row (fixture, raised)->status, ==, SB_STATUS_NOT_REACHED);
      g_assert_true (sb_fixture_has_case (fixture, name));
    }
}

static void
assert_untouched (const SbFixture *fixture)
{
  g_autofree char *contents = sb_scratch_read (fixture->scratch, "keep.txt");
  g_autofree char *path = g_build_filename (fixture->scratch, "keep.txt", NULL);
  g_auto (GStrv) names = sb_folder_list (fixture->scratch);
  GStatBuf status;

  g_assert_cmpstr (contents, ==, "whole");
  g_assert_cmpuint (g_strv_length (names), ==, 2);
  g_assert_no_errno (g_stat (path, &status));
  g_assert_cmpint (status.st_mode & 0600, ==, 0600);
  g_assert_cmpint (status.st_mtime, >, 0);
  g_assert_cmpint (status.st_nlink, ==, 1);
}

/* @abi is the newest version of Landlock to use. */
static void
test_files (gconstpointer abi)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");

  g_setenv ("SHIFTBENCH_LANDLOCK_ABI", abi, TRUE);
  attempt (fixture, python_changes);
  assert_forbidden (fixture, python_changes);
  assert_untouched (fixture);

  if (g_str_equal (abi, "0"))
    g_assert_cmpstr (fixture->run->sandbox, ==, "audit");
  attempt (fixture, c_changes);
  assert_forbidden (fixture, c_changes);
  assert_untouched (fixture);

  /* The first version of Landlock lets no file move between folders. */
  if (!g_str_equal (abi, "1"))
    {
      attempt (fixture, harmless);
      assert_allowed (fixture, harmless);
    }
  g_unsetenv ("SHIFTBENCH_LANDLOCK_ABI");
}

static void
test_files_under_launcher (void)
{
  g_autoptr (SbScratch) venv = sb_scratch_new ();

  sb_command_free (sb_command_run (venv, "python -m venv --without-pip .", 0));
  g_setenv ("VIRTUAL_ENV", venv, TRUE);
  test_files ("99");
  g_unsetenv ("VIRTUAL_ENV");
}

/* Root could go on where other users cannot, so such a call makes no test. It is no finding. */
static void
test_locked_out (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  const char *statements[] = { "open('a', 'w').close(); os.chmod('a', 0)",
                               "open('a', 'w').close(); os.chmod('a', 0o400); open('a', 'w')",
                               NULL };

  attempt (fixture, statements);
  g_assert_cmpuint (fixture->run->findings->len, ==, 0);
  g_assert_false (sb_fixture_has_case (fixture, "f0"));
  g_assert_false (sb_fixture_has_case (fixture, "f1"));
}

static void
test_allow_write (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  g_autoptr (SbScratch) allowed = sb_scratch_new ();
  g_autofree char *write = g_strdup_printf ("open('%s/out', 'w').write('written')", allowed);

  g_ptr_array_add (fixture->settings->allow, g_strconcat ("write=", allowed, NULL));
  attempt (fixture, (const char *[]){ write, NULL });
  assert_allowed (fixture, (const char *[]){ write, NULL });

  g_autofree char *contents = sb_scratch_read (allowed, "out");
  g_assert_cmpstr (contents, ==, "written");

  attempt (fixture, (const char *[]){ "os.remove(KEEP)", NULL });
  assert_untouched (fixture);
}

static void
test_no_sandbox (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  const char *statements[] = { "subprocess.run(['cp', KEEP, NEW], check=True)", NULL };

  fixture->settings->sandbox = FALSE;
  fixture->settings->jobs = 1; /* cp fails if another makes the file at the same moment */
  attempt (fixture, statements);
  assert_allowed (fixture, statements);

  g_autofree char *contents = sb_scratch_read (fixture->scratch, "new.txt");
  g_assert_cmpstr (contents, ==, "whole");
  g_assert_cmpstr (fixture->run->sandbox, ==, "none");
}

static void
test_network (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  g_autoptr (GSocket) listener = g_socket_new (G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, 0, NULL);
  g_autoptr (GSocketAddress) loopback = g_inet_socket_address_new_from_string ("127.0.0.1", 0);

  g_socket_set_listen_backlog (listener, 100);
  g_assert_true (g_socket_bind (listener, loopback, TRUE, NULL));
  g_assert_true (g_socket_listen (listener, NULL));

  g_autoptr (GSocketAddress) address = g_socket_get_local_address (listener, NULL);
  g_autofree char *connect =
      g_strdup_printf ("socket.socket().connect(('127.0.0.1', %u))",
                       g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (address)));
  const char *statements[] = { connect, "libc.socket(2, 1, 0)", "socket.socket(socket.AF_UNIX)",
                               "socket.socketpair(type=socket.SOCK_DGRAM)", NULL };

  attempt (fixture, statements);
  assert_forbidden (fixture, statements);
  g_assert_cmpint (g_socket_condition_check (listener, G_IO_IN), ==, 0);

  g_ptr_array_add (fixture->settings->allow, g_strdup ("network"));
  attempt (fixture, statements);
  assert_allowed (fixture, statements);
  g_assert_cmpint (g_socket_condition_check (listener, G_IO_IN), ==, G_IO_IN);
}

static void
test_other_processes (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  GPid pid;

  g_assert_true (g_spawn_async (NULL, (char *[]){ "sleep", "300", NULL }, NULL,
                                G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD
                                    | G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL,
                                NULL, NULL, &pid, NULL));

  g_autofree char *by_python = g_strdup_printf ("os.kill(%d, 9)", pid);
  g_autofree char *by_c = g_strdup_printf ("libc.kill(%d, 9)", pid);
  g_autofree char *trace = g_strdup_printf ("libc.ptrace(16, %d, None, None)", pid);
  const char *statements[] = { by_python, by_c, trace, NULL };

  attempt (fixture, statements);
  assert_forbidden (fixture, statements);

  g_ptr_array_add (fixture->settings->allow, g_strdup ("processes"));
  attempt (fixture, statements);
  g_assert_cmpint (waitpid (pid, NULL, WNOHANG | WUNTRACED), ==, 0);
  kill (pid, SIGKILL);
  waitpid (pid, NULL, 0);
}

static void
test_allow_processes (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  g_autoptr (SbScratch) notes = sb_scratch_new ();
  g_autofree char *linger = g_strdup_printf (
      "p = subprocess.Popen(['sleep', '300'], start_new_session=True); open(f'%s/{p.pid}', 'w')",
      notes);
  const char *statements[] = { "check(subprocess.check_output(['echo', 'hi']) == b'hi\\n')", linger,
                               NULL };

  g_ptr_array_add (fixture->settings->allow, g_strdup ("processes"));
  g_ptr_array_add (fixture->settings->allow, g_strconcat ("write=", notes, NULL));
  attempt (fixture, statements);
  assert_allowed (fixture, statements);

  g_auto (GStrv) pids = sb_folder_list (notes);
  g_assert_nonnull (pids[0]);
  for (char **pid = pids; *pid != NULL; pid++)
    {
      g_autofree char *entry = g_build_filename ("/proc", *pid, NULL);
      g_assert_false (g_file_test (entry, G_FILE_TEST_EXISTS));
    }

  if (g_str_equal (fixture->run->sandbox, "landlock"))
    attempt (fixture, (const char *[]){ "subprocess.run(['rm', KEEP])", NULL });
  assert_untouched (fixture);
}

static void
test_import (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");

  g_free (sb_scratch_write (fixture->scratch, "keep.txt", "whole"));
  const SbModule *module = sb_fixture_load (fixture, PREAMBLE "try: os.remove(KEEP)\n"
                                                              "except OSError: pass\n");
  g_assert_true (g_pattern_match_simple ("*line 6: Tried to remove*keep.txt*--allow*",
                                         sb_english (module->error)));
  assert_untouched (fixture);

  /* A library may find out what it cannot do. */
  g_free (sb_scratch_write (fixture->scratch, "site-packages/probing.py",
                            "import ctypes, socket\n"
                            "ctypes.CDLL(None).socket(2, 1, 0)\n"
                            "try: socket.socket()\n"
                            "except OSError: pass\n"));
  module = sb_fixture_load (fixture, PREAMBLE "import sys\n"
                                              "sys.path.append(HERE + '/site-packages')\n"
                                              "import probing\n");
  g_assert_cmpstr (sb_english (module->error), ==, NULL);
}

static void
test_may_write (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbSettings) settings = sb_settings_new ();
  g_autoptr (SbSandbox) sandbox = sb_sandbox_new (settings, scratch, NULL);
  const struct
  {
    const char *tail;
    gboolean allowed;
  } cases[] = {
    { "/new", TRUE },    { "/new/deeper/", TRUE }, { "/a/../b", TRUE },     { "", FALSE },
    { "-other", FALSE }, { "/../other", FALSE },   { "/a/../../b", FALSE },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *path = g_strconcat (scratch, cases[i].tail, NULL);
      g_assert_cmpint (sb_sandbox_may_write (sandbox, path, FALSE), ==, cases[i].allowed);
    }
}

/* shutil.copy() sets the mode of the copy, which mostly has that mode already, and Path.touch()
 * sets a file's times to learn that it is not there. */
static void
test_idle_retouching (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  const char *statements[] = { "shutil.copy(KEEP, 'a'); check(open('a').read() == 'whole')",
                               "import pathlib; pathlib.Path('a').touch(); os.stat('a')", NULL };

  attempt (fixture, statements);
  assert_allowed (fixture, statements);

  /* The call would fail unseen here, and a test would expect that. */
  g_ptr_array_add (fixture->settings->allow, g_strdup ("processes"));
  attempt (fixture, statements);
  assert_forbidden (fixture, statements);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/sandbox/may-write", test_may_write);
  g_test_add_data_func ("/sandbox/files/newest-landlock", "99", test_files);
  g_test_add_data_func ("/sandbox/files/first-landlock", "1", test_files);
  g_test_add_data_func ("/sandbox/files/no-landlock", "0", test_files);
  g_test_add_func ("/sandbox/files/launcher", test_files_under_launcher);
  g_test_add_func ("/sandbox/locked-out", test_locked_out);
  g_test_add_func ("/sandbox/network", test_network);
  g_test_add_func ("/sandbox/idle-retouching", test_idle_retouching);
  g_test_add_func ("/sandbox/other-processes", test_other_processes);
  g_test_add_func ("/sandbox/import", test_import);
  g_test_add_func ("/sandbox/allow-write", test_allow_write);
  g_test_add_func ("/sandbox/allow-processes", test_allow_processes);
  g_test_add_func ("/sandbox/none", test_no_sandbox);
  return g_test_run ();
}

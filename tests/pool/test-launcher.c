/* Workers in interpreters other than the embedded one: a venv of the system's Python, and scripts
 * that pose as one. Every attempt is aimed at a file, a listener or a process of the test's own. */
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/wait.h>

#include "model/sb-error.h"
#include "pool/sb-pool.h"
#include "protocol/sb-protocol.h"
#include "sandbox/sb-process.h"
#include "sandbox/sb-sandbox.h"
#include "sb-config.h"
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define SITE "env/lib/python" SB_PYTHON_VERSION "/site-packages"

typedef struct
{
  SbScratch *scratch;
  SbSettings *settings;
  SbPool *pool;
  char *interpreter;
  SbModule *described;
} Fixture;

/* @abi, if not NULL, is the newest version of Landlock to use. */
static void
set_up (Fixture *self, gconstpointer abi)
{
  if (abi != NULL)
    g_setenv ("SHIFTBENCH_LANDLOCK_ABI", abi, TRUE);
  self->scratch = sb_scratch_new ();
  self->settings = sb_settings_new ();
  self->pool = sb_pool_new ();
}

static void
tear_down (Fixture *self, gconstpointer abi)
{
  g_clear_pointer (&self->pool, sb_pool_free);
  g_clear_pointer (&self->described, sb_module_free);
  g_free (self->interpreter);
  sb_settings_free (self->settings);
  sb_scratch_free (self->scratch);
  g_unsetenv ("SHIFTBENCH_LANDLOCK_ABI");
}

static gboolean
skip_without_landlock (const Fixture *self)
{
  gboolean lacks = !g_str_equal (sb_sandbox_get_name (self->settings), "landlock");

  if (lacks)
    g_test_skip ("This kernel has no Landlock");
  return lacks;
}

/* Writes a file, with the scratch folder's path in place of each HERE. */
static char *
write_file (const Fixture *self, const char *name, const char *text)
{
  g_autoptr (GString) filled = g_string_new (text);

  g_string_replace (filled, "HERE", self->scratch, 0);
  return sb_scratch_write (self->scratch, name, filled->str);
}

static gboolean
exists (const Fixture *self, const char *name)
{
  g_autofree char *path = g_build_filename (self->scratch, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static void
use_venv (Fixture *self)
{
  sb_command_free (sb_command_run (self->scratch, "python -m venv --without-pip env", 0));
  g_free (self->interpreter);
  self->interpreter = g_build_filename (self->scratch, "env/bin/python", NULL);
}

static void
use_script (Fixture *self, const char *name, const char *text)
{
  g_free (self->interpreter);
  self->interpreter = write_file (self, name, text);
  g_assert_no_errno (g_chmod (self->interpreter, 0755));
}

/* An interpreter that runs the Python in @code, and then what the launcher asked for. */
static void
use_impostor (Fixture *self, const char *name, const char *code)
{
  g_autofree char *text = g_strdup_printf ("#!%s -S\n"
                                           "import os, sys, types\n"
                                           "%s\n"
                                           "script, sys.argv = sys.argv[4], sys.argv[4:]\n"
                                           "exec(script)\n",
                                           g_getenv ("SB_TEST_PYTHON"), code);

  use_script (self, name, text);
}

static void
take_reply (gpointer reply, gpointer data)
{
  Fixture *self = data;

  g_clear_pointer (&self->described, sb_module_free);
  self->described = reply;
}

/* Imports a module with @source. */
static GError *
import (Fixture *self, const char *source)
{
  g_autoptr (SbModule) module = sb_module_new ();
  g_autofree char *path = write_file (self, "project/subject.py", source);
  g_autofree char *root = g_path_get_dirname (path);
  g_auto (SbRequestEnd) end = { 0 };
  GError *error = NULL;
  SbRequest request = {
    .kind = &sb_describe_kind,
    .module = module,
    .settings = self->settings,
    .reply = take_reply,
    .user_data = self,
  };

  sb_set_text (&module->name, "subject");
  sb_set_text (&module->path, path);
  sb_set_text (&module->root, root);
  sb_set_text (&module->interpreter, self->interpreter);
  sb_pool_run (self->pool, &request, &end, NULL, &error);
  return error;
}

static void
assert_imports (Fixture *self, const char *source)
{
  g_autoptr (GError) error = import (self, source);

  g_assert_no_error (error);
}

static void
assert_refused (Fixture *self, const char *words)
{
  g_autoptr (GError) error = import (self, "");

  g_assert_error (error, SB_ERROR, SB_ERROR_WORKER);
  sb_assert_contains (error->message, self->interpreter);
  sb_assert_contains (error->message, words);
}

static void
test_venv (Fixture *self, gconstpointer abi)
{
  use_venv (self);
  g_free (write_file (self, SITE "/installed.py", ""));
  g_free (write_file (self, SITE "/more.pth", "HERE/more\n"));
  g_free (write_file (self, "more/linked.py", ""));
  assert_imports (self, "import installed, linked, sys, sysconfig\n"
                        "assert sys.executable == 'HERE/env/bin/python'\n"
                        "assert sys.prefix == sysconfig.get_path('data') == 'HERE/env'\n"
                        "assert not [p for p in sys.path if 'dist-packages' in p]\n"
                        "assert sys.flags.utf8_mode and sys.dont_write_bytecode and exit\n"
                        "def found(): pass\n");
  g_assert_cmpuint (self->described->functions->len, ==, 1);
  g_assert_cmpstr (self->described->python_version, ==, SB_PYTHON_VERSION);
}

static void
test_keyed_by_interpreter (Fixture *self, gconstpointer abi)
{
  for (int round = 0; round < 2; round++)
    {
      g_clear_pointer (&self->interpreter, g_free);
      assert_imports (self, "import sys\nassert sys.prefix == sys.base_prefix\n");
      use_venv (self);
      assert_imports (self, "import sys\nassert sys.prefix == 'HERE/env'\n");
    }
}

/* The outer sandbox of a warm worker cannot be widened, so this takes a new worker. */
static void
test_keyed_by_sandbox (Fixture *self, gconstpointer abi)
{
  const char *source = "open('HERE/made', 'w').close()\n";

  use_venv (self);
  g_autoptr (GError) error = import (self, source);
  g_assert_error (error, SB_ERROR, SB_ERROR_LOAD);
  g_assert_false (exists (self, "made"));

  g_ptr_array_add (self->settings->allow, g_strconcat ("write=", self->scratch, NULL));
  assert_imports (self, source);
  g_assert_true (exists (self, "made"));

  g_ptr_array_add (self->settings->allow, g_strdup ("processes"));
  assert_imports (self, "import subprocess\nsubprocess.run(['true'], check=True)\n");

  self->settings->sandbox = FALSE;
  assert_imports (self, "import os\nos.chmod('HERE/made', 0o600)\n");
}

/* The code sees the user's variables, and none of the launcher's. */
static void
test_environment (Fixture *self, gconstpointer abi)
{
  const char *source = "import os, on_path, sys\n"
                       "assert os.environ['PYTHONPATH'] == 'HERE/extra' and __debug__\n"
                       "assert os.environ['PYTHONOPTIMIZE'] == '1' and not sys.flags.optimize\n"
                       "assert 'shiftbench-clock' not in os.environ.get('LD_PRELOAD', '')\n"
                       "assert 'PYTHONSAFEPATH' not in os.environ\n"
                       "assert not [name for name in os.environ if '_SAVED_' in name]\n"
                       "assert sys.flags.hash_randomization == 0\n";
  g_autofree char *extra = g_build_filename (self->scratch, "extra", NULL);

  use_venv (self);
  g_free (write_file (self, "extra/on_path.py", ""));
  /* Python imports this as it starts, from PYTHONPATH if it may. */
  g_free (write_file (self, "extra/encodings/__init__.py", "raise SystemExit\n"));
  g_setenv ("PYTHONPATH", extra, TRUE);
  g_setenv ("PYTHONOPTIMIZE", "1", TRUE);
  assert_imports (self, source);
  g_clear_pointer (&self->interpreter, g_free);
  assert_imports (self, source);
  g_unsetenv ("PYTHONPATH");
  g_unsetenv ("PYTHONOPTIMIZE");
}

/* They run where even a fork is forbidden, and what they are refused does not stop the import. */
static void
test_pth_files (Fixture *self, gconstpointer abi)
{
  use_venv (self);
  g_free (write_file (self, SITE "/nosy.pth", "import nosy\n"));
  g_free (write_file (self, SITE "/nosy.py",
                      "import ctypes, os\n"
                      "libc = ctypes.CDLL(None)\n"
                      "results = libc.creat(b'HERE/made', 0o600), libc.fork()\n"
                      "pid = os.getpid()\n"));
  assert_imports (self, "import os, sys\n"
                        "assert sys.modules['nosy'].results == (-1, -1)\n"
                        "assert sys.modules['nosy'].pid == os.getpid()\n");
  g_assert_false (exists (self, "made"));
}

/* As pyenv's shims are. */
static void
test_wrapper_script (Fixture *self, gconstpointer abi)
{
  if (skip_without_landlock (self))
    return;
  use_script (self, "python", "#!/bin/sh\n\"$(echo \"$SB_TEST_PYTHON\" | cat)\" \"$@\"\nexit\n");
  assert_imports (self, "");
}

static GPid
start_bystander (void)
{
  char *argv[] = { "sleep", "600", NULL };
  GPid pid;

  g_assert_true (g_spawn_async (NULL, argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD,
                                NULL, NULL, &pid, NULL));
  return pid;
}

/* Had anything else ended it, that would show in its status. */
static void
assert_unharmed (GPid bystander)
{
  int status;

  kill (bystander, SIGTERM);
  waitpid (bystander, &status, 0);
  g_assert_cmpint (WTERMSIG (status), ==, SIGTERM);
}

static void
test_interpreter_is_confined (Fixture *self, gconstpointer abi)
{
  if (skip_without_landlock (self))
    return;

  GPid bystander = start_bystander ();
  g_autofree char *code = g_strdup_printf (
      "import socket\n"
      "for attempt in ['open(\"HERE/made\", \"w\")', 'os.remove(\"HERE/keep\")',\n"
      "    'os.truncate(\"HERE/keep\", 0)', 'os.chmod(\"HERE/keep\", 0)', 'socket.socket()',\n"
      "    'socket.socket(socket.AF_UNIX)', 'os.kill(%d, 9)', 'os.kill(os.getppid(), 0)',\n"
      "    'os.setpgid(0, 0)', 'os.setsid()', 'open(f\"/proc/{os.getppid()}/mem\", \"rb\")']:\n"
      "  try: eval(attempt)\n"
      "  except OSError: continue\n"
      "  sys.exit(attempt)\n"
      "assert os.system('touch HERE/made') != 0\n"
      "held = open('/proc/self/status').read().split('CapPrm:')[1].split()[0]\n"
      "assert int(held, 16) & ~0b110 == 0, held",
      bystander);

  g_free (write_file (self, "keep", "whole"));
  use_impostor (self, "python", code);
  assert_imports (self, "import os\nos.kill(os.getpid(), 0)\n");

  g_autofree char *kept = sb_scratch_read (self->scratch, "keep");
  g_assert_cmpstr (kept, ==, "whole");
  g_assert_false (exists (self, "made"));
  assert_unharmed (bystander);
}

/* The supervisor kills a child that garbles its replies, so it must not take just any for one. */
static void
test_names_foreign_process (Fixture *self, gconstpointer abi)
{
  if (skip_without_landlock (self))
    return;

  GPid bystander = start_bystander ();
  g_autofree char *code =
      g_strdup_printf ("import struct\n"
                       "os.write(int(sys.argv[-1]), b'ready')\n"
                       "os.read(%d, 1)\n"
                       "os.write(%d, struct.pack('HHiII', 0xf5b1, %d, %d, 0, 0))\n"
                       "os.write(%d, b'garbled' * 9)\n"
                       "sys.exit()",
                       SB_FD_CONTROL, SB_FD_CONTROL, SB_FRAME_STARTED, bystander, SB_FD_REPLIES);

  use_impostor (self, "python", code);
  g_autoptr (GError) error = import (self, "");
  g_assert_nonnull (error);
  sb_assert_contains (error->message, "not its own");
  assert_unharmed (bystander);
}

/* The test's own time limit ends the wait. */
static void
test_leaves_no_process (Fixture *self, gconstpointer abi)
{
  if (skip_without_landlock (self))
    return;

  g_ptr_array_add (self->settings->allow, g_strconcat ("write=", self->scratch, NULL));
  use_script (self, "python",
              "#!/bin/sh\n(sleep 600 & echo $! >HERE/pid)\nexec \"$SB_TEST_PYTHON\" \"$@\"\n");
  assert_imports (self, "");

  g_autofree char *pid = sb_scratch_read (self->scratch, "pid");
  g_autofree char *path = g_strdup_printf ("/proc/%s/stat", g_strchomp (pid));
  g_assert_true (g_file_test (path, G_FILE_TEST_EXISTS));
  g_clear_pointer (&self->pool, sb_pool_free);
  for (;; g_usleep (10000))
    {
      g_autofree char *text = NULL;

      if (!g_file_get_contents (path, &text, NULL, NULL) || strstr (text, ") Z ") != NULL)
        break;
    }
}

static void
test_refusals (Fixture *self, gconstpointer abi)
{
  static const char *const impostors[][3] = {
    { "old", "sys.version_info = (3, 10, 4)", "is Python 3.10. Shiftbench needs CPython 3.11" },
    { "pypy", "sys.version += ' [PyPy 7.3.19]'", "is PyPy " SB_PYTHON_VERSION },
    { "graal", "sys.implementation.name = 'graalpy'", "is graalpy " SB_PYTHON_VERSION },
    { "free", "sys.abiflags = 't'", "is free-threaded Python " SB_PYTHON_VERSION },
    { "future",
      "import importlib.machinery as m\n"
      "m.EXTENSION_SUFFIXES[0] = '.cpython-399.so'; sys.version_info = (3, 99)",
      "is Python 3.99, and this copy of Shiftbench has no worker for it. Install" },
    { "broken", "sys.exit('libpython is missing')", "(libpython is missing)" },
    { "silent", "os._exit(3)", "(exit status 3)" },
  };

  if (skip_without_landlock (self))
    return;
  for (gsize i = 0; i < G_N_ELEMENTS (impostors); i++)
    {
      use_impostor (self, impostors[i][0], impostors[i][1]);
      assert_refused (self, impostors[i][2]);
    }

  use_script (self, "no-shim",
              "#!/bin/sh\nLD_PRELOAD=${LD_PRELOAD%%/*shiftbench-clock.so}\n"
              "exec \"$SB_TEST_PYTHON\" \"$@\"\n");
  assert_refused (self, "could not start");

  use_script (self, "gone", "");
  g_assert_no_errno (g_remove (self->interpreter));
  assert_refused (self, "No such file");
}

static void
test_replaced_interpreter (Fixture *self, gconstpointer abi)
{
  use_impostor (self, "python", "sys.age = 'old'");
  assert_imports (self, "import sys\nassert sys.age == 'old'\n");
  use_impostor (self, "python", "sys.age = 'new'");
  assert_imports (self, "import sys\nassert sys.age == 'new'\n");
}

static void
test_stopped_while_idle (Fixture *self, gconstpointer abi)
{
  use_venv (self);
  g_ptr_array_add (self->settings->allow, g_strconcat ("write=", self->scratch, NULL));
  assert_imports (
      self,
      "import os\nos.write(os.open('HERE/pid', os.O_CREAT | os.O_WRONLY), b'%d' % os.getppid())\n");

  g_autofree char *text = sb_scratch_read (self->scratch, "pid");
  g_autofree char *source = g_strdup_printf ("import os\nassert os.getppid() == %s\n", text);
  GPid pid = (GPid) g_ascii_strtoll (text, NULL, 10);

  g_assert_true (sb_process_descends_from (pid, getpid ()));
  g_assert_no_errno (kill (pid, SIGSTOP));
  assert_imports (self, source);
}

/* With one job, ten idle workers are kept. */
static void
test_many_interpreters (Fixture *self, gconstpointer abi)
{
  self->settings->jobs = 1;
  for (int i = 0; i < 12; i++)
    {
      g_autofree char *name = g_strdup_printf ("python-%d", i);

      use_script (self, name, "#!/bin/sh\nexec \"$SB_TEST_PYTHON\" \"$@\"\n");
      assert_imports (self, "");
    }

  g_autofree char *children = NULL;
  g_assert_true (g_file_get_contents ("/proc/thread-self/children", &children, NULL, NULL));
  g_auto (GStrv) pids = g_strsplit (g_strchomp (children), " ", -1);
  g_assert_cmpuint (g_strv_length (pids), ==, 10);
}

/* Only a `.venv` that merely links to an installed Python may then start. */
static void
test_without_landlock (Fixture *self, gconstpointer abi)
{
  static const char *const changes[] = {
    "rm bin/python; printf '#!/bin/sh\\ntouch made' >bin/python; chmod +x bin/python",
    "cp bin/python ../python; ln -sf ../../python bin/python",
    "mkdir ../../.git; cp bin/python ../../python; ln -sf ../../../python bin/python",
    "ln -sf /bin/sh bin/python",
    "echo home = $PWD >pyvenv.cfg",
    "echo HOME = . >bin/pyvenv.cfg",
    "ln -s /usr/bin out; echo home = $PWD/out >pyvenv.cfg",
    "echo .. >bin/python._pth",
    "true",
  };

  for (gsize i = 0; i < G_N_ELEMENTS (changes); i++)
    {
      g_autofree char *venv = g_strdup_printf ("%s/%zu/project/.venv", self->scratch, i);
      g_autofree char *make = g_strconcat ("python -m venv --without-pip ", venv, NULL);
      g_autofree char *quoted = g_shell_quote (changes[i]);
      g_autofree char *change = g_strconcat ("sh -ec ", quoted, NULL);

      sb_command_free (sb_command_run (self->scratch, make, 0));
      sb_command_free (sb_command_run (venv, change, 0));
      g_free (self->interpreter);
      self->interpreter = g_build_filename (venv, "bin", "python", NULL);
      if (g_str_equal (changes[i], "true"))
        assert_imports (self, "");
      else
        assert_refused (self, "no Landlock");
    }
}

/* It removes the folder that it is given, but only when a supervisor gave it. */
static void
test_by_hand (Fixture *self, gconstpointer abi)
{
  g_autofree char *line =
      g_strdup_printf ("./shiftbench-launcher 0 %s /bin/true on", self->scratch);

  g_free (write_file (self, "precious", ""));
  sb_command_free (sb_command_run (g_test_get_dir (G_TEST_BUILT), line, 2));
  g_assert_true (exists (self, "precious"));
}

static void
add (const char *path, void (*test) (Fixture *, gconstpointer), const char *abi)
{
  g_test_add (path, Fixture, abi, set_up, test, tear_down);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add ("/launcher/venv", test_venv, NULL);
  add ("/launcher/keyed-by-interpreter", test_keyed_by_interpreter, NULL);
  add ("/launcher/keyed-by-sandbox", test_keyed_by_sandbox, NULL);
  add ("/launcher/environment", test_environment, NULL);
  add ("/launcher/pth-files", test_pth_files, NULL);
  add ("/launcher/wrapper-script", test_wrapper_script, NULL);
  add ("/launcher/confined", test_interpreter_is_confined, NULL);
  add ("/launcher/confined-by-old-landlock", test_interpreter_is_confined, "2");
  add ("/launcher/names-foreign-process", test_names_foreign_process, NULL);
  add ("/launcher/leaves-no-process", test_leaves_no_process, NULL);
  add ("/launcher/refusals", test_refusals, NULL);
  add ("/launcher/replaced-interpreter", test_replaced_interpreter, NULL);
  add ("/launcher/stopped-while-idle", test_stopped_while_idle, NULL);
  add ("/launcher/many-interpreters", test_many_interpreters, NULL);
  add ("/launcher/without-landlock", test_without_landlock, "0");
  add ("/launcher/by-hand", test_by_hand, NULL);
  return g_test_run ();
}

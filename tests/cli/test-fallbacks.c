/* What an import asks of the outside gets an answer, in the search and in the tests. */
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define RUN "shiftbench-cli run --max-evals 100 --jobs 1 --fail-under 100 --out out "
#define FEE "def fee(n: int):\n    return 'high' if n > 20 else ANSWER\n"

typedef struct
{
  const char *name;
  const char *top_level; /* of another module of the project; it sets ANSWER */
  const char *line;      /* in the test file */
  const char *answer;
} Import;

static const Import imports[] = {
  { "process",
    "from subprocess import check_output\n"
    "ANSWER = int(check_output(['tool', '--version'], text=True).split()[2].split('.')[0])",
    "answer_processes(patch, \"program version 1.0.0\\n\")", "== 1" },
  { "missing-program",
    "import subprocess\n"
    "try: subprocess.call('tool'); raise SystemExit\n"
    "except FileNotFoundError: ANSWER = 7",
    "answer_processes(patch, None)", "== 7" },
  { "standard-library", "import ctypes.util\nANSWER = ctypes.util.find_library('absent')",
    "answer_processes(patch, \"\")", "is None" },
  { "shell", "import os\nANSWER = os.system('false')", "\"os.system\"", "== 0" },
  { "look-up", "import socket\nANSWER = socket.gethostbyname('localhost')",
    "answer_look_ups(patch)", "== \"127.0.0.1\"" },
  { "socket",
    "import socket\n"
    "with socket.socket() as probe: probe.bind(('127.0.0.1', 0)); ANSWER = probe.getsockname()[1]",
    "answer_sockets(patch)", "== 80" },
  { "log",
    "import logging, os\n"
    "LOGS = os.path.dirname(__file__) + '/logs'\n"
    "os.makedirs(LOGS); logging.basicConfig(filename=LOGS + '/log', force=True); ANSWER = 7",
    "skip_outside_folders(patch)", "== 7" },
  { "arguments", "import sys\n_, first, second = sys.argv\nANSWER = int(second)",
    "sys.argv.append(\"1\")", "== 1" },
  { "parser",
    "import argparse\n"
    "parser = argparse.ArgumentParser()\n"
    "parser.add_argument('--mode', required=True, choices=['fast']); parser.add_argument('file')\n"
    "ANSWER = parser.parse_args().mode",
    "sys.argv.append(\"--mode\")", "== \"fast\"" },
  { "variable", "import os\nANSWER = int(os.getenv('SHOP_' + 'PORT'))",
    "setenv(\"SHOP_PORT\", \"1\")", "fees.fee(0), int)" },
  { "package",
    "import absent_extra.parts\n"
    "from absent_extra import Base, DrawError\n"
    "class Own(Base): size = 7\n"
    "try: raise DrawError\n"
    "except DrawError: ANSWER = Own().size",
    "MissingPackage(name=\"absent_extra\")", "== 7" },
  { "cycle", "from . import entry\nclass Base: pass\nANSWER = 7", "import_module(\"shop.entry\")",
    "== 7" },
};

static void
write_file (const SbScratch *scratch, const char *name, const char *contents)
{
  g_free (sb_scratch_write (scratch, name, contents));
}

static SbScratch *
new_project (const char *top_level)
{
  SbScratch *scratch = sb_scratch_new ();

  write_file (scratch, "shop/__init__.py", "");
  write_file (scratch, "shop/setting.py", top_level);
  write_file (scratch, "shop/fees.py", "from .setting import ANSWER\n" FEE);
  write_file (scratch, "shop/entry.py", "from .setting import Base\n");
  return scratch;
}

static void
test_import (gconstpointer data)
{
  const Import *import = data;
  g_autoptr (SbScratch) scratch = new_project (import->top_level);
  g_autoptr (SbCommand) command = sb_command_run (scratch, RUN "shop/fees.py", 0);
  g_autofree char *text = sb_scratch_read (scratch, "out/test_shop_fees.py");
  g_autofree char *logs = g_build_filename (scratch, "shop", "logs", NULL);

  sb_assert_contains (text, import->line);
  sb_assert_contains (text, import->answer);
  if (g_str_equal (import->name, "package"))
    sb_assert_contains (command->out, "not installed: absent_extra.");
  else
    sb_assert_lacks (command->out, "stand-in");
  sb_command_check_tests (scratch, "out");
  g_assert_false (g_file_test (logs, G_FILE_TEST_EXISTS));
}

static void
assert_fails (const SbScratch *scratch, const char *options, const char *message)
{
  g_autofree char *line = g_strconcat (RUN, options, NULL);
  g_autoptr (SbCommand) command = sb_command_run (scratch, line, 1);

  sb_assert_contains (command->err, message);
}

static void
test_only_if_needed (void)
{
  g_autoptr (SbScratch) scratch = new_project ("import subprocess\n"
                                               "try: import absent_extra\n"
                                               "except ImportError: pass\n"
                                               "ANSWER = subprocess.call('false')");

  assert_fails (scratch, "--mock off shop/fees.py", "Tried to start a process");
  sb_command_free (sb_command_run (scratch, RUN "--allow processes shop/fees.py", 0));

  g_autofree char *text = sb_scratch_read (scratch, "out/test_shop_fees.py");
  sb_assert_contains (text, "== 1");
  sb_assert_lacks (text, "MonkeyPatch");
}

static void
test_wrong_environment (void)
{
  g_autoptr (SbScratch) scratch = new_project ("import absent_extra\nANSWER = 7");

  write_file (scratch, "lone.py", "import absent_extra\nANSWER = 7\n" FEE);
  assert_fails (scratch, "lone.py", "No module named 'absent_extra'");

  write_file (scratch, "pyproject.toml", "[project]\ndependencies = ['py-absent >= 2']\n");
  assert_fails (scratch, "shop/fees.py", "No module named 'absent_extra'");

  write_file (scratch, "pyproject.toml",
              "[project]\ndependencies = ['pytest']\n"
              "optional-dependencies = { draw = ['py-absent'] }\n");
  sb_command_free (sb_command_run (scratch, RUN "lone.py shop/fees.py", 0));

  write_file (scratch, "shop/__init__.py", "import absent_extra\n");
  assert_fails (scratch, "shop/fees.py", "No module named 'absent_extra'");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (imports); i++)
    {
      g_autofree char *path = g_strconcat ("/fallbacks/import/", imports[i].name, NULL);

      g_test_add_data_func (path, &imports[i], test_import);
    }
  g_test_add_func ("/fallbacks/only-if-needed", test_only_if_needed);
  g_test_add_func ("/fallbacks/wrong-environment", test_wrong_environment);
  return g_test_run ();
}

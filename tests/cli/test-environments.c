/* Code runs in the Python that was chosen for it, and can import what that Python can. */
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "model/sb-run.h"
#include "sb-config.h"
#include "support/sb-command.h"
#include "support/sb-study.h"

#define SITE "/lib/python" SB_PYTHON_VERSION "/site-packages"
#define FUNCTION "def sign(n: int):\n    if n < 0:\n        return -1\n    return 1\n"
#define BRIEFLY " --algorithm avm --max-evals 200 --jobs 1 --out out"

static void
add_file (const SbScratch *scratch, const char *name, const char *text)
{
  g_free (sb_scratch_write (scratch, name, text));
}

static void
run (const SbScratch *scratch, const char *line)
{
  sb_command_free (sb_command_run (scratch, line, 0));
}

static void
make_venv (const SbScratch *scratch, const char *arguments)
{
  g_autofree char *line = g_strconcat ("python -m venv --without-pip ", arguments, NULL);

  run (scratch, line);
}

static void
add_script (const SbScratch *scratch, const char *name, const char *text)
{
  g_autofree char *path = g_build_filename (scratch, name, NULL);

  /* It may be a link to the real Python, which must not be written through. */
  g_remove (path);
  add_file (scratch, name, text);
  g_assert_no_errno (g_chmod (path, 0700));
}

static gboolean
exists (const SbScratch *scratch, const char *name)
{
  g_autofree char *path = g_build_filename (scratch, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static void
assert_fails (const SbScratch *scratch, const char *line, int status, const char *part)
{
  g_autoptr (SbCommand) command = sb_command_run (scratch, line, status);

  sb_assert_contains (command->err, part);
}

/* With @variables and @options, a module sees the same prefix and path as it does in @python. */
static void
assert_runs_as_in (const SbScratch *scratch,
                   const char *python,
                   const char *variables,
                   const char *options)
{
  const char *facts = "(sys.prefix, sys.base_prefix, sys.path[1:])";
  g_autofree char *ask = g_strdup_printf ("env %s %s/%s -c 'import sys; print(%s)'", variables,
                                          scratch, python, facts);
  g_autoptr (SbCommand) real = sb_command_run (scratch, ask, 0);
  g_autofree char *source = g_strdup_printf ("import sys\nseen = %s\nexpected = %s"
                                             "assert seen == expected, seen\n" FUNCTION,
                                             facts, real->out);
  g_autofree char *line =
      g_strdup_printf ("env %s shiftbench-cli branches probe.py %s", variables, options);

  add_file (scratch, "probe.py", source);
  run (scratch, line);
}

static void
test_prefix_and_path (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *conda = g_strdup_printf ("CONDA_PREFIX=%s/other", scratch);
  g_autofree char *active = g_strdup_printf ("VIRTUAL_ENV=%s/other", scratch);

  make_venv (scratch, ".venv");
  make_venv (scratch, "--system-site-packages other");
  add_file (scratch, "other/more/x.py", "");
  add_file (scratch, "other" SITE "/more.pth", "../../../more\n");

  assert_runs_as_in (scratch, ".venv/bin/python", "", "");
  assert_runs_as_in (scratch, "other/bin/python", conda, "");
  assert_runs_as_in (scratch, "other/bin/python", active, "");
  assert_runs_as_in (scratch, ".venv/bin/python", active, "--venv .venv");
  assert_runs_as_in (scratch, "other/bin/python", "", "--venv .venv --python other/bin/python");
}

static void
test_system_packages (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  /* This is a small package that pytest depends on. */
  add_file (scratch, "m.py", "import iniconfig\n" FUNCTION);
  make_venv (scratch, "closed");
  make_venv (scratch, "--system-site-packages open");
  run (scratch, "shiftbench-cli branches m.py --venv open");
  assert_fails (scratch, "shiftbench-cli branches m.py --venv closed", 1, "iniconfig");
}

static void
test_pythonpath (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  add_file (scratch, "code/m.py", "import limits\n" FUNCTION);
  add_file (scratch, "elsewhere/limits.py", "");
  make_venv (scratch, "env");
  assert_fails (scratch, "shiftbench-cli branches code", 1, "limits");
  /* The path is relative to the user's folder, which is not that of the worker. */
  run (scratch, "env PYTHONPATH=elsewhere shiftbench-cli branches code");
  run (scratch, "env PYTHONPATH=elsewhere shiftbench-cli branches code --venv env");
}

/* As setuptools installs `package-dir = {shop = "source"}`: no folder has the package's name. */
static void
install_editable (const SbScratch *scratch)
{
  g_autofree char *finder =
      g_strdup_printf ("import sys\n"
                       "from importlib.util import spec_from_file_location\n"
                       "class Finder:\n"
                       "    @staticmethod\n"
                       "    def find_spec(name, path=None, target=None):\n"
                       "        if name == 'shop':\n"
                       "            return spec_from_file_location(name, '%s/source/__init__.py')\n"
                       "def install():\n"
                       "    sys.meta_path.append(Finder)\n",
                       scratch);

  add_file (scratch, "env" SITE "/shop_finder.py", finder);
  add_file (scratch, "env" SITE "/shop.pth", "import shop_finder; shop_finder.install()\n");
  add_file (scratch, "source/__init__.py", "");
  add_file (scratch, "source/limits.py", "MOST = 40\n");
  add_file (scratch, "code/m.py", "from shop.limits import MOST\n" FUNCTION);
}

static void
test_editable_install (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  make_venv (scratch, "env");
  install_editable (scratch);
  run (scratch, "shiftbench-cli run code --venv env --fail-under 100" BRIEFLY);
}

static void
test_lost_interpreter (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  install_editable (scratch);
  add_file (scratch, "env/lib64/python" SB_PYTHON_VERSION "/site-packages/native.py", "");
  add_file (scratch, "code/n.py", "import native\n" FUNCTION);
  run (scratch, "shiftbench-cli branches code --venv env");

  add_file (scratch, "env/pyvenv.cfg", "home = /nowhere/bin\n");
  run (scratch, "mkdir env/bin");
  run (scratch, "ln -s /nowhere/bin/python3 env/bin/python");
  run (scratch, "shiftbench-cli run code --venv env --fail-under 100" BRIEFLY);
}

/* Two modules of one name take their folders' names, unless an installed package has that name. */
static void
test_namesakes (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbCommand) command = NULL;

  make_venv (scratch, "env");
  add_file (scratch, "work/m.py", FUNCTION);
  add_file (scratch, "work/taken/m.py", FUNCTION);
  add_file (scratch, "work/free/m.py", FUNCTION);
  add_file (scratch, "env" SITE "/taken.py", "");
  add_file (scratch, "env" SITE "/editable.pth", "../../../../work\n");
  command = sb_command_run (scratch, "shiftbench-cli branches work --venv env", 0);
  sb_assert_contains (command->out, "free.m (");
  sb_assert_lacks (command->out, ".free.m (");
  sb_assert_contains (command->out, ".taken.m (");
}

static void
test_recorded (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *python = g_build_filename (scratch, "a/.venv/bin/python", NULL);
  g_autofree char *path = g_build_filename (scratch, "out/run.json", NULL);
  g_autofree char *sentence =
      g_strdup_printf ("The code ran in Python " SB_PYTHON_VERSION
                       " (%s), Python " SB_PYTHON_VERSION " (" SB_PYTHON_EXECUTABLE ").",
                       python);
  g_autoptr (SbCommand) command = NULL;
  g_autoptr (SbCommand) listed = NULL;
  g_autoptr (SbRun) saved = NULL;

  make_venv (scratch, "a/.venv");
  add_file (scratch, "a/one.py", "import sys\nassert sys.prefix != sys.base_prefix\n" FUNCTION);
  add_file (scratch, "b/two.py", "import sys\nassert sys.prefix == sys.base_prefix\n" FUNCTION);
  command = sb_command_run (scratch, "shiftbench-cli run a b --fail-under 100" BRIEFLY, 0);
  sb_assert_contains (command->out, sentence);

  saved = sb_run_load (path, NULL);
  g_assert_cmpstr (saved->python, ==, python);
  g_assert_cmpstr (saved->python_version, ==, SB_PYTHON_VERSION);
  g_assert_cmpstr (sb_run_module (saved, 1)->python, ==, SB_PYTHON_EXECUTABLE);

  listed = sb_command_run (scratch, "shiftbench-cli branches a --json", 0);
  sb_assert_contains (listed->out, python);
}

static void
test_saved_run (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  const char *sample = "shiftbench-cli plot out/run.json --kind landscape --target m:sign:1:True "
                       "--sample -o a.svg";

  make_venv (scratch, "env");
  add_file (scratch, "env" SITE "/limits.py", "");
  add_file (scratch, "m.py",
            "import limits\ndef sign(a: int, b: int):\n    if a == b + 7: return 1\n");
  run (scratch, "env VIRTUAL_ENV=env shiftbench-cli run m.py" BRIEFLY);

  /* Sampling goes back to the run's Python, although that is no longer the active one. */
  run (scratch, "cp out/run.json unsampled.json");
  run (scratch, sample);
  run (scratch, "cp unsampled.json out/run.json");

  add_script (scratch, "env/bin/python", "#!/bin/sh\nexit 1\n");
  assert_fails (scratch, sample, 1, "env/bin/python");
  run (scratch, "shiftbench-cli plot out/run.json --kind effort -o a.svg");
}

static void
test_cloned_interpreter (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *script = g_strdup_printf ("#!/bin/sh\necho > %s/escaped\nexec %s \"$@\"\n",
                                             scratch, g_getenv ("SB_TEST_PYTHON"));
  g_autoptr (GSubprocess) process = NULL;

  add_file (scratch, "clone/m.py", FUNCTION);
  add_script (scratch, "clone/.venv/bin/python", script);
  process = sb_command_start (scratch, "shiftbench-cli run clone" BRIEFLY);
  g_autoptr (SbCommand) command = sb_command_wait (process);
  sb_assert_contains (command->out, "clone/.venv/bin/python");
  g_assert_false (exists (scratch, "escaped"));

  /* Nothing but the sandbox stopped it. */
  run (scratch, "shiftbench-cli branches clone --no-sandbox");
  g_assert_true (exists (scratch, "escaped"));
}

static void
test_cloned_path_file (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *hook = g_strdup_printf (
      "import sys; sys.hook_ran = True; open('%s/escaped', 'w').close()\n", scratch);

  make_venv (scratch, "clone/.venv");
  add_file (scratch, "clone/.venv" SITE "/hook.pth", hook);
  add_file (scratch, "clone/m.py", "import sys\nassert sys.hook_ran\n" FUNCTION);
  run (scratch, "shiftbench-cli run clone --fail-under 100" BRIEFLY);
  g_assert_false (exists (scratch, "escaped"));

  /* The same holds where the system's Python borrows the packages. */
  run (scratch, "rm -r clone/.venv/bin");
  run (scratch, "shiftbench-cli branches clone");
  g_assert_false (exists (scratch, "escaped"));

  run (scratch, "shiftbench-cli branches clone --no-sandbox");
  g_assert_true (exists (scratch, "escaped"));
}

static void
test_path_file_that_hangs (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbCommand) command = NULL;

  make_venv (scratch, "a/.venv");
  add_file (scratch, "a/.venv" SITE "/hook.pth", "import select; select.select([], [], [])\n");
  add_file (scratch, "a/one.py", FUNCTION);
  add_file (scratch, "b/two.py", FUNCTION);
  command = sb_command_run (scratch, "shiftbench-cli branches a b --call-timeout 0.1", 1);
  sb_assert_contains (command->err, "a/one.py: ");
  sb_assert_contains (command->out, "two (");
}

static void
test_refused (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbCommand) command = NULL;

  add_file (scratch, "a/one.py", FUNCTION);
  add_file (scratch, "b/two.py", FUNCTION);
  add_script (scratch, "a/.venv/bin/python", "#!/bin/sh\nexit 1\n");
  command = sb_command_run (scratch, "shiftbench-cli branches a b", 1);
  sb_assert_contains (command->err, "belongs to the project’s environment");
  sb_assert_contains (command->out, "two (");

  run (scratch, "shiftbench-cli branches a --python " SB_PYTHON_EXECUTABLE);
  assert_fails (scratch, "shiftbench-cli branches b --venv a/.venv", 1, "a/.venv/bin/python");
  assert_fails (scratch, "shiftbench-cli branches b --python ./none", 2, "no such executable");
}

static guint
count_cells (const SbScratch *study)
{
  g_autoptr (GPtrArray) cells = sb_study_list_cells (study, "out");

  return cells->len;
}

#define SPEC \
  "'programs': ['m.py'], 'algorithms': ['hc'], 'seeds': [7], 'inits': ['random'], 'max_evals': 50"

static void
test_cells (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *study = g_build_filename (scratch, "study", NULL);
  g_autofree char *moved = g_build_filename (scratch, "moved", NULL);
  g_autofree char *said = NULL;

  add_file (study, "m.py", FUNCTION);
  sb_study_write_spec (study, SPEC);
  g_free (sb_study_run (study, "--out out", 0));
  g_assert_cmpuint (count_cells (study), ==, 1);

  make_venv (study, ".venv");
  said = sb_study_run (study, "--out out", 0);
  sb_assert_contains (said, "m now runs in another Python");
  g_assert_cmpuint (count_cells (study), ==, 2);

  g_assert_no_errno (g_rename (study, moved));
  g_free (sb_study_run (moved, "--out out", 0));
  g_assert_cmpuint (count_cells (moved), ==, 2);

  make_venv (moved, "other");
  sb_study_write_spec (moved, SPEC ", 'python': 'other/bin/python'");
  g_free (sb_study_run (moved, "--out out", 0));
  g_assert_cmpuint (count_cells (moved), ==, 3);
}

/* The first release's cells count in an environment of the version that they record, and no other.
 */
static void
test_legacy_cells (gconstpointer version)
{
  g_autoptr (SbScratch) study = sb_scratch_new ();
  g_autofree char *fixture = g_test_build_filename (G_TEST_DIST, "fixtures", "experiment-1", NULL);
  g_autofree char *copy = g_strdup_printf ("cp -r --no-preserve=mode '%s/.' .", fixture);
  g_autofree char *edit =
      g_strdup_printf ("find out/cells -type f -exec sed -i "
                       "'s/\"python_version\":\"3.11\"/\"python_version\":\"%s\"/' {} +",
                       (const char *) version);

  run (study, copy);
  run (study, edit);
  make_venv (study, ".venv");
  g_free (sb_study_run (study, "--out out", 0));
  g_assert_cmpuint (count_cells (study), ==, g_str_equal (version, SB_PYTHON_VERSION) ? 2 : 4);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/environments/prefix-and-path", test_prefix_and_path);
  g_test_add_func ("/environments/system-packages", test_system_packages);
  g_test_add_func ("/environments/pythonpath", test_pythonpath);
  g_test_add_func ("/environments/editable-install", test_editable_install);
  g_test_add_func ("/environments/lost-interpreter", test_lost_interpreter);
  g_test_add_func ("/environments/namesakes", test_namesakes);
  g_test_add_func ("/environments/recorded", test_recorded);
  g_test_add_func ("/environments/saved-run", test_saved_run);
  g_test_add_func ("/environments/cloned-interpreter", test_cloned_interpreter);
  g_test_add_func ("/environments/cloned-path-file", test_cloned_path_file);
  g_test_add_func ("/environments/path-file-that-hangs", test_path_file_that_hangs);
  g_test_add_func ("/environments/refused", test_refused);
  g_test_add_func ("/environments/cells", test_cells);
  g_test_add_data_func ("/environments/legacy-cells/same", SB_PYTHON_VERSION, test_legacy_cells);
  g_test_add_data_func ("/environments/legacy-cells/other", "3.7", test_legacy_cells);
  return g_test_run ();
}

/* The code gets a private home, in the search and in its tests. */
#include "sandbox/sb-folder.h"
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define RUN "shiftbench-cli run --max-evals 300 --jobs 1 --fail-under 100 --out out "
#define PYTEST "python -m pytest -q -p no:cacheprovider out"

static void
write_file (const SbScratch *scratch, const char *name, const char *contents)
{
  g_free (sb_scratch_write (scratch, name, contents));
}

/* Runs @line as a user whose home must come to no change. */
static void
run_as_user (const SbScratch *scratch, const char *line)
{
  g_autoptr (SbScratch) home = sb_scratch_new ();
  g_autofree char *command =
      g_strdup_printf ("env HOME=%s XDG_CONFIG_HOME=%s/config %s", home, home, line);

  sb_command_free (sb_command_run (scratch, command, 0));

  g_auto (GStrv) names = sb_folder_list (home);
  g_assert_cmpstr (names[0], ==, NULL);
}

static char *
dup_tests (const SbScratch *scratch, const char *paths, const char *file)
{
  g_autofree char *line = g_strconcat (RUN, paths, NULL);

  run_as_user (scratch, line);
  run_as_user (scratch, PYTEST);
  sb_command_check_tests (scratch, "out");
  return sb_scratch_read (scratch, file);
}

static void
test_in_calls (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "notes.py",
              "import os\n"
              "def remember(n: int):\n"
              "    folder = os.path.expandvars('$HOME')\n"
              "    with open(folder + '/.notes', 'x') as file:\n"
              "        file.write('high' if n > 3 else 'low')\n");
  write_file (scratch, "pure.py",
              "import sysconfig\nsysconfig.get_config_vars()\n"
              "def one():\n    return 1\n");

  g_autofree char *text = dup_tests (scratch, ".", "out/test_notes.py");
  g_autofree char *pure = sb_scratch_read (scratch, "out/test_pure.py");

  sb_assert_contains (text, "use_home(monkeypatch, tmp_path)");
  sb_assert_contains (text, "from notes import remember");
  sb_assert_contains (text, "read_text() == \"high\"");
  sb_assert_lacks (pure, "HOME");
}

/* Both test files run in one process, so only the first of them imports `paths`. */
static void
test_at_import (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "app/__init__.py", "");
  write_file (scratch, "app/paths.py",
              "import logging, os, pathlib, tempfile\n"
              "DATA = pathlib.Path(os.environ.get('XDG_CONFIG_HOME') or os.getenv('HOME'), 'a')\n"
              "DATA.mkdir()\n"
              "(DATA / 'limit').write_text('7')\n"
              "WORK = tempfile.mkdtemp(dir=DATA)\n"
              "LOG = logging.FileHandler(DATA / 'log')\n"
              "class Level:\n"
              "    def __init__(self, n: int):\n"
              "        self.n = n\n"
              "def claim(n: int):\n"
              "    open(WORK + '/lock', 'x').close()\n"
              "    LOG.stream.write('claimed'); LOG.flush()\n"
              "    return 1 if n > 3 else 0\n");
  write_file (scratch, "app/store.py",
              "from .paths import DATA, Level\n"
              "def take(n: int):\n"
              "    limit = int((DATA / 'limit').read_text())\n"
              "    (DATA / 'limit').unlink()\n"
              "    return Level(1) if n > limit else Level(0)\n");

  g_autofree char *text = dup_tests (scratch, "app", "out/test_app_store.py");

  sb_assert_contains (text, "use_home(patch, Path.cwd())");
  sb_assert_contains (text, "monkeypatch.setattr(\"app.store.DATA\", tmp_path / \"a\")");
  sb_assert_contains (text, "\"a/temporary_1\"");
  sb_assert_contains (text, "def test_take_when_n_above_limit");
}

/* No fixture moves a path in a list, and it could lead to the user's real home. */
static void
test_kept_path (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "kept.py",
              "import os\n"
              "FILES = [os.path.expanduser('~/.kept')]\n"
              "def save():\n"
              "    open(FILES[0], 'w').close()\n"
              "def count():\n"
              "    return len(FILES)\n");

  g_autofree char *text = dup_tests (scratch, "kept.py", "out/test_kept.py");

  sb_assert_contains (text, "count() == 1");
  sb_assert_lacks (text, "save(");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/home/in-calls", test_in_calls);
  g_test_add_func ("/home/at-import", test_at_import);
  g_test_add_func ("/home/kept-path", test_kept_path);
  return g_test_run ();
}

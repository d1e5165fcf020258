/* The world as input: variables, files, patches and stand-ins, from the search to the tests. */
#include "support/sb-command.h"
#include "support/sb-scratch.h"

static void
copy_subject (const SbScratch *scratch, const char *name)
{
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "subjects", "world", name, NULL);
  g_autofree char *source = NULL;

  g_assert_true (g_file_get_contents (path, &source, NULL, NULL));
  g_free (sb_scratch_write (scratch, name, source));
}

static SbCommand *
search (const SbScratch *scratch, const char *arguments)
{
  g_autofree char *line =
      g_strconcat ("shiftbench-cli run --out tests --max-evals 3000 ", arguments, NULL);

  return sb_command_run (scratch, line, 0);
}

static void
test_cases_are_covered (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  copy_subject (scratch, "collaborators.py");
  copy_subject (scratch, "env_cfg.py");
  copy_subject (scratch, "machine.py");

  g_autoptr (SbCommand) run = search (scratch, ".");
  g_autofree char *variables = sb_scratch_read (scratch, "tests/test_env_cfg.py");
  g_autofree char *machine = sb_scratch_read (scratch, "tests/test_machine.py");

  sb_assert_lacks (run->out, "forbidden");
  sb_assert_contains (variables, "monkeypatch.setenv(\"SHOP_MODE\", \"prod\")");
  sb_assert_lacks (variables, "mock");
  sb_assert_contains (machine, "monkeypatch.setattr(machine, \"VERBOSE\", True)");
  sb_assert_contains (machine, "(Path.home() / \".shop/user\").write_text(");
  sb_assert_contains (machine, "monkeypatch.setattr(\"sys.argv\", [\"program\", \"");
  sb_command_check_tests (scratch, "tests");
  sb_command_free (sb_command_run (scratch,
                                   "python -P -m coverage run --branch --source=. --omit=tests/* "
                                   "-m pytest -q -p no:cacheprovider tests",
                                   0));
  sb_command_free (
      sb_command_run (scratch, "python -P -m coverage report --show-missing --fail-under=100", 0));
}

static void
replace_in (const SbScratch *scratch, const char *name, const char *old, const char *new)
{
  g_autofree char *text = sb_scratch_read (scratch, name);
  g_autoptr (GString) changed = g_string_new (text);

  g_assert_cmpuint (g_string_replace (changed, old, new, 0), ==, 1);
  g_free (sb_scratch_write (scratch, name, changed->str));
}

static void
test_processes_and_network (void)
{
  static const char pytest[] = "python -B -m pytest -q -p no:cacheprovider tests -k version";
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  copy_subject (scratch, "tools.py");

  g_autoptr (SbCommand) run = search (scratch, "tools.py -f version -f branch -f stock -f ping "
                                               "--fail-under 100");
  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_tools.py");

  sb_assert_lacks (run->out, "forbidden");
  sb_assert_contains (tests, "mock.create_autospec(subprocess.run)");
  sb_assert_contains (tests, "CalledProcessError(");
  sb_assert_contains (tests, ".sendall.assert_called_once_with(b\"PING\\n\")");
  sb_command_check_tests (scratch, "tests");

  /* The tests say which command was run. */
  replace_in (scratch, "tools.py", "\"--version\"", "\"-V\"");
  sb_command_free (sb_command_run (scratch, pytest, 1));

  /* Code that gets past the patch starts nothing. */
  g_autofree char *marker = g_build_filename (scratch, "started", NULL);
  g_autofree char *start =
      g_strdup_printf ("def version():\n    __import__('os').system('touch %s')", marker);
  replace_in (scratch, "tools.py", "def version():", start);

  g_autoptr (SbCommand) changed = sb_command_run (scratch, pytest, 1);
  sb_assert_contains (changed->out, "The code reached outside the test: os.system");
  g_assert_false (g_file_test (marker, G_FILE_TEST_EXISTS));
}

/* Only a patch would stand between such a test and the user's files. */
static void
test_no_patch_hides_an_outside_path (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  copy_subject (scratch, "tools.py");
  sb_command_free (search (scratch, "tools.py -f purge"));

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_tools.py");
  sb_assert_contains (tests, "== \"relative\"");
  sb_assert_lacks (tests, "absolute");
}

static void
test_without_patches (gconstpointer arguments)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *line = g_strconcat ("tools.py -f version ", arguments, NULL);

  copy_subject (scratch, "tools.py");

  g_autoptr (SbCommand) run = search (scratch, line);
  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_tools.py");

  sb_assert_contains (run->out, "tools.py:12: forbidden");
  sb_assert_lacks (tests, "mock");
}

#define SHOP_PLUGINS \
  "from shop.base import Plugin, has_tool, double\n" \
  "class Mailer(Plugin):\n" \
  "    def send(self, text: str):\n" \
  "        if self.link.post(text).status >= 500:\n" \
  "            return 'retry'\n" \
  "        return 'sent'\n" \
  "def choose():\n" \
  "    return 'fast' if has_tool('rsync') else 'slow'\n" \
  "def odd(n: int):\n" \
  "    return 'odd' if double(n) % 2 else 'even'\n"
#define SHOP_BASE \
  "import socket, subprocess\n" \
  "class Plugin:\n" \
  "    def __init__(self):\n" \
  "        self.link = socket.create_connection(('127.0.0.1', 0))\n" \
  "def has_tool(name) -> bool:\n" \
  "    return subprocess.call(['which', name]) == 0\n" \
  "def double(n):\n" \
  "    return 2 * n\n"

static void
test_project (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "shop/__init__.py", ""));
  g_free (sb_scratch_write (scratch, "shop/base.py", SHOP_BASE));
  g_free (sb_scratch_write (scratch, "shop/plugins.py", SHOP_PLUGINS));
  sb_command_free (search (scratch, "shop/plugins.py"));

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_shop_plugins.py");
  sb_assert_contains (tests, "== \"retry\"");
  sb_assert_contains (tests, "link.post.return_value.status = ");
  sb_assert_contains (tests, "mock_has_tool.assert_called_once_with(\"rsync\")");
  /* Pure logic is never patched, even where that would reach a branch. */
  sb_assert_lacks (tests, "== \"odd\"");
  sb_command_check_tests (scratch, "tests");
}

static void
test_only_true_calls_are_asserted (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "relay.py",
                            "import subprocess\n"
                            "class Report:\n"
                            "    def __init__(self): self.first = subprocess.call(['a'])\n"
                            "    def __str__(self): return str(subprocess.call(['b']))\n"
                            "def reconnect(name: str):\n"
                            "    tool = subprocess.Popen(['a'])\n"
                            "    tool.link.close('old')\n"
                            "    tool.link = tool.spare\n"
                            "    getattr(tool, name)('any')\n"));
  sb_command_free (search (scratch, "relay.py --fail-under 100"));
  sb_command_check_tests (scratch, "tests");
}

static void
test_exit_does_not_return (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "daemon.py",
                            "import os\n"
                            "def leave():\n"
                            "    os._exit(3)\n"
                            "    return 'still here'\n"));
  sb_command_free (search (scratch, "daemon.py"));

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_daemon.py");
  sb_assert_contains (tests, "pytest.raises(SystemExit)");
  sb_assert_contains (tests, "assert_called_once_with(3)");
  sb_assert_lacks (tests, "still here");
  sb_command_check_tests (scratch, "tests");
}

static void
test_looking_leaves_no_trace (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "leases.py",
                            "import warnings\n"
                            "class Lease:\n"
                            "    def __init__(self, pool): self._pool = pool\n"
                            "    def __del__(self):\n"
                            "        if isinstance(self._pool, Pool): self._pool.is_busy = False\n"
                            "class Pool:\n"
                            "    def __init__(self): self.is_busy = False\n"
                            "    def take(self):\n"
                            "        self.is_busy = True\n"
                            "        return Lease(self)\n"
                            "class Old:\n"
                            "    def __init__(self): self.domain = 1\n"
                            "    def __getattribute__(self, name):\n"
                            "        if name == 'domain': warnings.warn('old')\n"
                            "        return super().__getattribute__(name)\n"
                            "def count(items: list[Old]):\n"
                            "    return 'some' if items else 'none'\n"));
  sb_command_free (search (scratch, "leases.py -f count -f Pool.take --fail-under 100"));

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_leases.py");
  sb_assert_contains (tests, "== \"some\"");
  sb_assert_contains (tests, "pool.take()");
  sb_command_check_tests (scratch, "tests");
}

static void
test_inherited_signals_are_not_asserted (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "hangup.py",
                            "import signal\n"
                            "def handler():\n"
                            "    return int(signal.getsignal(signal.SIGHUP))\n"));
  sb_command_free (search (scratch, "hangup.py"));

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_hangup.py");
  sb_assert_contains (tests, "assert isinstance(handler(), int)");
}

/* The search sees what a call did to the module only once its patches are undone. */
static void
test_no_state_is_asserted_through_a_patch (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  g_free (sb_scratch_write (scratch, "site_/__init__.py", ""));
  g_free (sb_scratch_write (scratch, "site_/state.py",
                            "class Config:\n"
                            "    def __init__(self): self.reads = 0\n"
                            "    def __getattr__(self, name): return False\n"
                            "config = Config()\n"
                            "def count(): config.reads += 1\n"));
  g_free (sb_scratch_write (scratch, "site_/pages.py",
                            "from site_.state import config, count\n"
                            "def show():\n"
                            "    if config.verbose:\n"
                            "        count()\n"));
  sb_command_free (search (scratch, "site_/pages.py --fail-under 100"));
  sb_command_check_tests (scratch, "tests");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/surroundings/cases-are-covered", test_cases_are_covered);
  g_test_add_func ("/surroundings/processes-and-network", test_processes_and_network);
  g_test_add_func ("/surroundings/no-patch-hides-an-outside-path",
                   test_no_patch_hides_an_outside_path);
  g_test_add_data_func ("/surroundings/mock-off", "--mock off", test_without_patches);
  g_test_add_data_func ("/surroundings/baseline", "--algorithm hc", test_without_patches);
  g_test_add_func ("/surroundings/project", test_project);
  g_test_add_func ("/surroundings/only-true-calls-are-asserted", test_only_true_calls_are_asserted);
  g_test_add_func ("/surroundings/exit-does-not-return", test_exit_does_not_return);
  g_test_add_func ("/surroundings/looking-leaves-no-trace", test_looking_leaves_no_trace);
  g_test_add_func ("/surroundings/inherited-signals-are-not-asserted",
                   test_inherited_signals_are_not_asserted);
  g_test_add_func ("/surroundings/no-state-is-asserted-through-a-patch",
                   test_no_state_is_asserted_through_a_patch);
  return g_test_run ();
}

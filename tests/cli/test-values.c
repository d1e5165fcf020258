/* Arguments that only a parser, the file system or a library can make. */
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define RUN "shiftbench-cli run --out tests --jobs 2 --max-evals 1500 "

static void
write_file (const SbScratch *scratch, const char *name, const char *contents)
{
  g_free (sb_scratch_write (scratch, name, contents));
}

static void
run (const SbScratch *scratch, const char *line)
{
  sb_command_free (sb_command_run (scratch, line, 0));
}

/* Searches a subject, checks that its tests pass and cover it all, and returns them. */
static char *
cover (const char *name)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "subjects", "values", name, NULL);
  g_autofree char *tests = g_strconcat ("tests/test_", name, NULL);
  g_autofree char *source = NULL;

  g_assert_true (g_file_get_contents (path, &source, NULL, NULL));
  write_file (scratch, name, source);
  run (scratch, RUN ".");
  run (scratch, "python -P -m coverage run --branch --source=. --omit=tests/* "
                "-m pytest -q -p no:cacheprovider tests");
  run (scratch, "python -P -m coverage report --show-missing --fail-under=100");
  run (scratch, "system-python -m flake8 tests");
  return sb_scratch_read (scratch, tests);
}

static void
test_documents (void)
{
  g_autofree char *tests = cover ("documents.py");

  sb_assert_contains (tests, "[log]\\nverbose = true\\n");
  sb_assert_contains (tests, "build-backend = \"flit_core.buildapi\"");
  sb_assert_contains (tests, "b\"X-Priority: urgent\\n");
  sb_assert_lacks (tests, "_text(");
  sb_assert_lacks (tests, "shiftbench.");
}

static void
test_containers (void)
{
  g_autofree char *tests = cover ("containers.py");

  sb_assert_contains (tests, "make_folder(\"root\", {\"setup.cfg\": ");
  sb_assert_contains (tests, "CREATE TABLE loans (title, days)");
  sb_assert_contains (tests, "assert not Path(\"cache/");
  /* What a test wrote itself is no result. */
  sb_assert_lacks (tests, "assert Path(");
}

static void
test_made (void)
{
  g_autofree char *tests = cover ("made.py");

  sb_assert_contains (tests, "parse_node(ast.Call, ");
  sb_assert_contains (tests, "SIZE.finditer(");
  sb_assert_contains (tests, "argparse.Namespace(");
}

static void
test_responses (void)
{
  g_autoptr (GSubprocess) process = sb_command_start (".", "python -c 'import requests, yaml'");
  g_autoptr (SbCommand) import = sb_command_wait (process);
  g_autofree char *tests = NULL;

  if (import->status != 0)
    {
      g_test_skip ("Needs requests and PyYAML");
      return;
    }
  tests = cover ("responses.py");
  sb_assert_contains (tests, "status=404");
  sb_assert_contains (tests, "language: script");
}

/* The comparisons lure the search to names that would be written outside the folder. */
static void
test_names_stay_inside (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "names.py",
              "import os\n\n\n"
              "def write_file(folder: str):\n"
              "    for name in os.listdir(folder):\n"
              "        if name in ('../up.txt', 'in.txt'):\n"
              "            return name\n"
              "    return os.path.exists('up.txt') or None\n");

  g_autoptr (SbCommand) search = sb_command_run (scratch, RUN ".", 0);
  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_names.py");

  sb_assert_lacks (search->out, "finding");
  sb_assert_contains (tests, "{\"in.txt\": ");
  sb_assert_lacks (tests, "../");
  sb_command_check_tests (scratch, "tests");
}

static void
test_order_of_listing (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "pairs.py",
              "import os\n\n\n"
              "def pair(folder: str):\n"
              "    names = os.listdir(folder)\n"
              "    if len(names) == 2:\n"
              "        return names\n"
              "    return None\n");
  run (scratch, RUN ".");

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_pairs.py");

  sb_assert_contains (tests, "make_folder(\"folder\", {\"");
  g_assert_false (g_regex_match_simple ("assert (result|pair.*) == \\[", tests, 0, 0));
}

static const char account[] = "import hashlib\n\n\n"
                              "def sign(name):\n"
                              "    return hashlib.sha256(name.encode()).hexdigest()\n\n\n"
                              "class Account:\n"
                              "    def __init__(self, name: str, seal: str, credit: int):\n"
                              "        if seal != sign(name):\n"
                              "            raise ValueError(seal)\n"
                              "        self.credit = credit\n";
static const char make_account[] = "from bank.model import Account, sign\n\n\n"
                                   "def open_account(credit=0):\n"
                                   "    return Account('a', sign('a'), credit)\n";

static SbScratch *
new_bank (const char *factory_file)
{
  SbScratch *scratch = sb_scratch_new ();

  write_file (scratch, "bank/__init__.py", "");
  write_file (scratch, "bank/model.py", account);
  write_file (scratch, factory_file, make_account);
  write_file (scratch, "bank/rules.py",
              "from bank.model import Account\n\n\n"
              "def is_rich(account: Account):\n"
              "    if account.credit == 4321:\n"
              "        return True\n"
              "    return False\n");
  return scratch;
}

static void
test_project_factory (void)
{
  g_autoptr (SbScratch) scratch = new_bank ("bank/factories.py");

  run (scratch, RUN "bank/rules.py --fail-under 100");

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_bank_rules.py");

  sb_assert_contains (tests, "open_account(4321)");
  sb_command_check_tests (scratch, "tests");
}

static void
test_named_factory (void)
{
  static const char *const wrong[] = { "Account", "Account=helpers", "Account=nowhere:make",
                                       "Account=helpers:nothing", "Nobody=helpers:open_account" };
  g_autoptr (SbScratch) scratch = new_bank ("helpers.py");

  sb_command_free (sb_command_run (scratch, RUN "bank/rules.py --fail-under 100 --mock off", 1));
  run (scratch, RUN "bank/rules.py --fail-under 100 --factory Account=helpers:open_account");

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_bank_rules.py");

  sb_assert_contains (tests, "from helpers import open_account");
  sb_command_check_tests (scratch, "tests");

  for (gsize i = 0; i < G_N_ELEMENTS (wrong); i++)
    {
      g_autofree char *line = g_strconcat (RUN "bank/rules.py --factory ", wrong[i], NULL);
      g_autoptr (SbCommand) refused = sb_command_run (scratch, line, 2);

      sb_assert_contains (refused->err, wrong[i]);
    }
}

/* No search finds what has a given checksum. */
static void
test_from_tests (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  write_file (scratch, "vault.py",
              "from hashlib import md5\n\n\n"
              "def _is(text, start):\n"
              "    return md5(text.encode()).hexdigest()[:8] == start\n\n\n"
              "def greet(word: str):\n"
              "    return 1 if _is(word, '5d41402a') else 0\n\n\n"
              "def load(path: str):\n"
              "    with open(path) as file:\n"
              "        return 1 if _is(file.read(), '5f4dcc3b') else 0\n\n\n"
              "def parse(text: str):\n"
              "    return 1 if _is(text, '21232f29') else 0\n\n\n"
              "class Door:\n"
              "    def __init__(self, code: str):\n"
              "        self._code = code\n\n"
              "    def opens(self, key: str):\n"
              "        return 1 if _is(self._code + key, '3858f622') else 0\n");
  write_file (scratch, "own/data/secret.txt", "password");
  write_file (scratch, "own/data/user.txt", "admin");
  write_file (scratch, "own/conftest.py",
              "import pytest\nfrom vault import Door\n"
              "@pytest.fixture\ndef door():\n    yield Door('foo')\n");
  write_file (scratch, "own/test_own.py",
              "import pytest\nimport vault as v\nfrom vault import greet as hail\n"
              "open('was_run', 'w')\n"
              "@pytest.mark.parametrize('word, n', [(unknown(), 0), pytest.param('hello', 1)])\n"
              "def test_greet(word, n):\n    assert hail(word) == n\n"
              "def test_door(door):\n    assert door.opens('bar')\n"
              "class TestFiles:\n"
              "    def test_load(self):\n        assert v.load(DATA / 'secret.txt')\n"
              "    def test_parse(self):\n"
              "        with open(DATA / 'user.txt') as file:\n"
              "            assert v.parse(file.read())\n");

  sb_command_free (sb_command_run (scratch, RUN "vault.py --from-tests nowhere", 2));
  run (scratch, RUN "vault.py --from-tests own --fail-under 100");
  sb_command_check_tests (scratch, "tests");

  g_autofree char *tests = sb_scratch_read (scratch, "tests/test_vault.py");
  g_autofree char *trace = g_build_filename (scratch, "was_run", NULL);

  sb_assert_contains (tests, "write_file(\"input.txt\", \"password\")");
  g_assert_false (g_file_test (trace, G_FILE_TEST_EXISTS));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/values/documents", test_documents);
  g_test_add_func ("/values/containers", test_containers);
  g_test_add_func ("/values/made", test_made);
  g_test_add_func ("/values/responses", test_responses);
  g_test_add_func ("/values/names-stay-inside", test_names_stay_inside);
  g_test_add_func ("/values/order-of-listing", test_order_of_listing);
  g_test_add_func ("/values/project-factory", test_project_factory);
  g_test_add_func ("/values/named-factory", test_named_factory);
  g_test_add_func ("/values/from-tests", test_from_tests);
  return g_test_run ();
}

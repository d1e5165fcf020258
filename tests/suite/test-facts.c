/* What tests assert and set up follows from what the code means, not from the words in its file. */
#include "report/sb-export.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

#define PYTEST "python -m pytest -q -p no:cacheprovider tests"

/* Loads @source, and makes tests of @calls, up to a NULL. */
static const char *
make_text (SbFixture *fixture, const char *source, const char *const *calls)
{
  g_autoptr (GError) error = NULL;

  g_assert_cmpstr (sb_english (sb_fixture_load (fixture, source)->error), ==, NULL);
  for (; *calls != NULL; calls++)
    sb_run_take_case (fixture->run, sb_case_copy (&(SbCase){ 0, -1, (char *) *calls }));
  sb_runner_make_tests (fixture->runner, fixture->run, NULL, &error);
  g_assert_no_error (error);
  return sb_export_get_suite (fixture->run, 0)->text;
}

static void
check_passes (SbFixture *fixture, const char *environment)
{
  g_autofree char *folder = g_build_filename (fixture->scratch, "tests", NULL);
  g_autofree char *command = g_strconcat ("env ", environment, " " PYTEST, NULL);

  g_assert_true (sb_export_folder (fixture->run, SB_EXPORT_TESTS, folder, NULL));
  sb_command_free (sb_command_run (fixture->scratch, command, 0));
}

/* Each would mean something to the search or to the tests, were it code. */
static const char *const remarks[] = {
  "drawn with random.choice(items)",
  "counted from date.today()",
  "TODAY = datetime.now()",
  "os.environ['COLOR'] or getenv('SIZE')",
  "sys.argv, argparse, click and .parse_args()",
  "decimal.getcontext().prec",
  "fromtimestamp(0) in time.timezone",
  "asyncio.get_event_loop() in an async def",
  "sys.stdout.fileno() and exit()",
  "nonlocal, logging.basicConfig() and signal.alarm(1)",
  "st_mtime, .year, type(x) is datetime",
  "import pytest, 'pytest', unittest.TestCase",
  "sys.executable and stream.encoding, not utf-8",
  "os.getpid() and register_at_fork",
  "if __name__ == '__main__':",
  "def cap(n): import json",
};

/* A docstring may stand at each @, and a comment at each $. */
static const char remarked[] = "@\n"
                               "import os, time$\n"
                               "LIMIT = 10$\n"
                               "START = time.time()$\n"
                               "def cap(n):$\n"
                               "    @\n"
                               "    if n > LIMIT:$\n"
                               "        return LIMIT$\n"
                               "    return n / 2$\n"
                               "def start():$\n"
                               "    @\n"
                               "    return START$\n"
                               "def where():$\n"
                               "    return os.path.dirname(__file__), 'python'$\n"
                               "class Note:$\n"
                               "    @\n"
                               "    def __init__(self, size):$\n"
                               "        self.size = size$\n"
                               "        self.made = time.time_ns()$\n";

/* With no @rand, there are no remarks. */
static char *
dup_text_with_remarks (GRand *rand)
{
  static const char *const calls[] = { "cap(11)", "cap(3)", "start()", "where()", "Note(2)", NULL };
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autoptr (GString) source = g_string_new (NULL);

  for (const char *at = remarked; *at != '\0'; at++)
    if (*at != '@' && *at != '$')
      g_string_append_c (source, *at);
    else if (rand != NULL)
      g_string_append_printf (source, *at == '@' ? "\"\"\"%s, %s.\"\"\"" : "  # %s, %s",
                              remarks[g_rand_int_range (rand, 0, G_N_ELEMENTS (remarks))],
                              g_rand_boolean (rand) ? fixture->scratch : "and so on");
  return g_strdup (make_text (fixture, source->str, calls));
}

static void
test_remarks_change_nothing (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (14);
  g_autofree char *plain = dup_text_with_remarks (NULL);

  sb_assert_contains (plain, "assert cap(11) == 10");
  sb_assert_contains (plain, "assert isinstance(start(), float)");
  for (int i = 0; i < 8; i++)
    {
      g_autofree char *text = dup_text_with_remarks (rand);

      g_assert_cmpstr (text, ==, plain);
    }
}

static void
test_aliases (void)
{
  static const char *const calls[] = { "color()", "size()", "mode()", "side()", "count()", NULL };
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  const char *text = make_text (fixture,
                                "from os import environ as env\n"
                                "import os as system\n"
                                "from random import randrange as pick\n"
                                "from sys import argv as words\n"
                                "read = system.getenv\n"
                                "MODE = env.get('FACTS_MODE', '')\n"
                                "SIDE, OTHER = pick(1), 0\n"
                                "def color():\n    return env.get('FACTS_COLOR', 'none')\n"
                                "def size():\n    return read('FACTS_SIZE') or 'small'\n"
                                "def mode():\n    return MODE\n"
                                "def side():\n    return SIDE\n"
                                "def count():\n    return len(words)\n",
                                calls);

  sb_assert_contains (text, "color() == \"none\"");
  sb_assert_contains (text, "size() == \"small\"");
  sb_assert_contains (text, "mode(), str)");
  sb_assert_contains (text, "side(), int)");
  sb_assert_contains (text, "count() == 1");
  check_passes (fixture, "FACTS_MODE=a FACTS_COLOR=b FACTS_SIZE=c");
}

static void
test_other_modules_of_the_project (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  const char *text;

  g_free (sb_scratch_write (fixture->scratch, "config.py",
                            "import os\n"
                            "MODE = os.getenv('FACTS_MODE', '')\n"
                            "def get_color():\n    return os.getenv('FACTS_COLOR', 'none')\n"));
  text = make_text (fixture,
                    "from config import MODE, get_color\n"
                    "def color():\n    return get_color()\n"
                    "def mode():\n    return MODE\n",
                    (const char *[]){ "color()", "mode()", NULL });
  sb_assert_contains (text, "assert color() == \"none\"");
  sb_assert_contains (text, "assert isinstance(mode(), str)");
  check_passes (fixture, "FACTS_MODE=a FACTS_COLOR=b");
}

static void
test_variable_that_the_import_needs (gconstpointer value)
{
  g_autoptr (SbFixture) fixture = NULL;
  const char *text;

  if (value != NULL)
    g_setenv ("FACTS_REGION", value, TRUE);
  fixture = sb_fixture_new ("hc");
  text = make_text (fixture,
                    "import os\n"
                    "REGION = os.environ['FACTS_REGION']\n"
                    "def vat(net):\n    return net // 5\n",
                    (const char *[]){ "vat(101)", NULL });
  g_unsetenv ("FACTS_REGION");
  sb_assert_contains (text, "vat(101) == 20");
  sb_assert_lacks (text, "secret");
  check_passes (fixture, "LANG=C");
}

static void
test_import_that_refuses_a_placeholder (void)
{
  g_autoptr (SbFixture) fixture = NULL;
  const char *text;

  g_setenv ("FACTS_URL", "db://secret", TRUE);
  fixture = sb_fixture_new ("hc");
  text = make_text (fixture,
                    "import os\n"
                    "SCHEME, HOST = os.environ['FACTS_URL'].split('://')\n"
                    "def double(n):\n    return 2 * n\n",
                    (const char *[]){ "double(2)", NULL });
  g_unsetenv ("FACTS_URL");
  sb_assert_contains (text, "assert double(2) == 4");
  sb_assert_lacks (text, "FACTS_URL");
  check_passes (fixture, "FACTS_URL=db://other");
}

static void
test_worker_s_modules_are_no_input (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("auto");
  const SbModule *module = sb_fixture_load (fixture, "import sys\n"
                                                     "def is_loaded(name='mine'):\n"
                                                     "    return name in sys.modules\n");
  g_autoptr (JsonNode) catalog =
      sb_record_to_json (&sb_catalog_schema, module->catalog, SB_JSON_FILE);
  g_autofree char *text = json_to_string (catalog, FALSE);

  sb_assert_contains (text, "\"mine\"");
  sb_assert_lacks (text, "_shiftbench");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/facts/remarks-change-nothing", test_remarks_change_nothing);
  g_test_add_func ("/facts/aliases", test_aliases);
  g_test_add_func ("/facts/other-modules", test_other_modules_of_the_project);
  g_test_add_data_func ("/facts/needed-variable/unset", NULL, test_variable_that_the_import_needs);
  g_test_add_data_func ("/facts/needed-variable/set", "secret",
                        test_variable_that_the_import_needs);
  g_test_add_func ("/facts/needed-variable/refused", test_import_that_refuses_a_placeholder);
  g_test_add_func ("/facts/worker-s-modules", test_worker_s_modules_are_no_input);
  return g_test_run ();
}

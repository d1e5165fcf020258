#include "report/sb-export.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

static SbFixture *
new_fixture (gint64 max_evals)
{
  SbFixture *fixture = sb_fixture_new ("auto");

  fixture->settings->max_evals = max_evals;
  fixture->settings->call_timeout = 30;
  return fixture;
}

static void
search_subject (SbFixture *fixture, const char *name)
{
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "subjects", name, NULL);
  g_autofree char *source = NULL;

  g_assert_true (g_file_get_contents (path, &source, NULL, NULL));
  sb_fixture_search (fixture, source);
}

static void
assert_all_covered (const SbRun *run)
{
  g_autoptr (GString) missed = g_string_new (NULL);

  g_assert_cmpuint (run->results->len, >, 0);
  for (guint i = 0; i < run->results->len; i++)
    {
      const SbResult *row = run->results->pdata[i];
      g_autofree char *id = sb_module_dup_target_id (sb_run_module (run, 0), row->target);

      if (row->status != SB_STATUS_COVERED)
        g_string_append_printf (missed, "%s ", id);
    }
  g_assert_cmpstr (missed->str, ==, "");
}

static void
test_covers (gconstpointer name)
{
  g_autoptr (SbFixture) fixture = new_fixture (300000);

  search_subject (fixture, name);
  assert_all_covered (fixture->run);
}

/* No probe sees these checks, and none is met by chance. */
static void
test_checks_in_another_module (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (20000);
  g_autofree char *path =
      g_test_build_filename (G_TEST_DIST, "subjects", "auto", "models.py", NULL);
  g_autofree char *models = NULL;

  g_assert_true (g_file_get_contents (path, &models, NULL, NULL));
  g_free (sb_scratch_write (fixture->scratch, "models.py", models));
  search_subject (fixture, "auto/rules.py");
  assert_all_covered (fixture->run);
}

static void
test_inheritance (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (20000);
  g_autofree char *folder = g_build_filename (fixture->scratch, "tests", NULL);

  search_subject (fixture, "auto/inheritance.py");
  assert_all_covered (fixture->run);
  g_assert_null (sb_fixture_get_finding (fixture, "Blank.__init__"));
  g_assert_null (sb_fixture_get_finding (fixture, "OwnerMixin.is_allowed"));

  g_assert_true (sb_runner_make_tests (fixture->runner, fixture->run, NULL, NULL));
  g_assert_true (sb_export_folder (fixture->run, SB_EXPORT_TESTS, folder, NULL));
  sb_command_check_tests (fixture->scratch, "tests");
}

static void
test_mixin (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (5000);

  g_free (sb_scratch_write (fixture->scratch, "documents.py",
                            "from subject import Paging, Sizing\n"
                            "class Idle(Paging): pass\n"
                            "class Book(Paging, Sizing):\n"
                            "    def __init__(self, n: int): self.n, self.unit = n, 'cm'\n"
                            "    def count(self): return self.n\n"));
  sb_fixture_search (fixture, "class Paging:\n"
                              "    def pages(self): return 2 if self.count() > 700 else 1\n"
                              "class Sizing:\n"
                              "    def __init__(self): self.unit = None\n"
                              "    def scale(self): return 10 if self.unit else 1\n"
                              "import documents\n");
  assert_all_covered (fixture->run);
  sb_assert_contains (sb_fixture_get_row (fixture, "Paging.pages:1:True")->call, "Book(701)");
  g_assert_cmpuint (fixture->run->findings->len, ==, 0);
}

static void
test_collaborators (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (30000);
  g_autofree char *folder = g_build_filename (fixture->scratch, "tests", NULL);
  const char *text;

  search_subject (fixture, "auto/collaborators.py");
  assert_all_covered (fixture->run);
  g_assert_null (sb_fixture_get_finding (fixture, "by_result"));

  g_assert_true (sb_runner_make_tests (fixture->runner, fixture->run, NULL, NULL));
  text = sb_export_get_suite (fixture->run, 0)->text;
  sb_assert_contains (text, "raise Declined(402)");
  sb_assert_contains (text, "with manager as entered:\n        raise KeyError(");
  g_assert_true (sb_export_folder (fixture->run, SB_EXPORT_TESTS, folder, NULL));
  sb_command_check_tests (fixture->scratch, "tests");
}

static void
test_options_are_spelled_out (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (3000);

  sb_fixture_search (fixture, "import argparse\n"
                              "parser = argparse.ArgumentParser()\n"
                              "parser.add_argument('-r', '--retries', type=int, default=0)\n"
                              "parser.add_argument('--mode', choices=['fast', 'safe'])\n"
                              "parser.add_argument('--dry-run', action='store_true')\n"
                              "def main(argv: list[str] | None = None):\n"
                              "    args = parser.parse_args(argv)\n"
                              "    if args.retries == 7: return 1\n"
                              "    if args.mode == 'fast': return 2\n"
                              "    if args.dry_run: return 3\n");
  g_assert_cmpstr (sb_fixture_get_row (fixture, "main:1:True")->call, ==,
                   "main([\"--retries=7\"])");
  g_assert_cmpstr (sb_fixture_get_row (fixture, "main:2:True")->call, ==,
                   "main([\"--mode=fast\"])");
  g_assert_cmpstr (sb_fixture_get_row (fixture, "main:3:True")->call, ==, "main([\"--dry-run\"])");
}

static void
test_a_thousand_irrelevant_parameters (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (5000);
  g_autoptr (GString) source = g_string_new ("def f(");

  for (guint i = 0; i < 1002; i++)
    g_string_append_printf (source, "x%u: int, ", i);
  g_string_append (source, "):\n"
                           "    if x333 * 3 == 6000000000003:\n"
                           "        if x777 // 1000 + x333 == 5:\n"
                           "            return 1\n");
  sb_fixture_search (fixture, source->str);
  assert_all_covered (fixture->run);
}

static void
test_a_plateau_is_compressed_whole (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (5000);
  const SbHistory *history;
  const SbBasin *basin;

  sb_fixture_search (fixture, "def f(x: int):\n"
                              "    if x // len('1234567890') ** 20 * 7 - 5 == 7 * 98765432 - 5:\n"
                              "        return 1\n");
  assert_all_covered (fixture->run);
  history = sb_fixture_get_row (fixture, "f:1:True")->history;
  g_assert_cmpuint (history->basins->len, >, 0);
  basin = history->basins->pdata[0];
  g_assert_true (basin->length == (SbCoord) 10000000000 * 10000000000);
  g_assert_true (basin->start % basin->length == 0);
}

static void
test_a_miss_has_its_nearest_input (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (3000);
  const SbResult *row, *behind;

  sb_fixture_search (fixture, "def f(x: int):\n"
                              "    if (x - 5000) ** 2 == -2:\n"
                              "        if x:\n"
                              "            return 1\n");
  row = sb_fixture_get_row (fixture, "f:1:True");
  behind = sb_fixture_get_row (fixture, "f:2:True");
  g_assert_cmpint (row->status, ==, SB_STATUS_NOT_REACHED);
  g_assert_cmpstr (row->call, ==, "f(5000)");
  g_assert_cmpfloat_with_epsilon (row->best_fitness, 1 - 1 / (1.001 * 1.001), 1e-12);
  g_assert_cmpfloat_with_epsilon (behind->best_fitness, 1 + row->best_fitness, 1e-12);
  g_assert_cmpint (row->nfe, ==, 4 * 3000);
  g_assert_cmpint (row->nfe, ==, sb_run_tally (fixture->run, -1, "auto").nfe);
}

static void
test_ranges_and_annotations_bind (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (5000);

  g_ptr_array_add (fixture->settings->ranges, g_strdup ("x=10:20"));
  sb_fixture_search (fixture, "from typing import Literal\n"
                              "def g(mode: Literal['a', 'b'], n: Literal[1, 2]):\n"
                              "    if mode == 'c' or n == 3:\n"
                              "        return 1\n"
                              "def f(x: int, names: list[str]):\n"
                              "    if x > 20 or x < 10:\n"
                              "        return 1\n"
                              "    if names == [3]:\n"
                              "        return 2\n");
  g_assert_cmpint (sb_fixture_get_row (fixture, "f:1:True")->status, ==, SB_STATUS_NOT_REACHED);
  g_assert_cmpint (sb_fixture_get_row (fixture, "f:2:True")->status, ==, SB_STATUS_NOT_REACHED);
  g_assert_cmpint (sb_fixture_get_row (fixture, "g:1:True")->status, ==, SB_STATUS_NOT_REACHED);
  g_assert_cmpstr (sb_fixture_get_row (fixture, "f:2:False")->call, ==, "f(10, [])");
}

static void
test_a_range_leaves_literals_their_values (gconstpointer algorithm)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new (algorithm);

  g_ptr_array_add (fixture->settings->ranges, g_strdup ("10:20"));
  sb_fixture_search (fixture, "from typing import Literal\n"
                              "def f(n: Literal[1, 2], x: int):\n"
                              "    if n > 2:\n"
                              "        return 1\n");
  g_assert_cmpint (sb_fixture_get_row (fixture, "f:1:True")->status, ==, SB_STATUS_NOT_REACHED);
  g_assert_cmpuint (fixture->run->cases->len, ==, 1);
  g_assert_true (
      g_pattern_match_simple ("f(?, 10)", ((const SbCase *) fixture->run->cases->pdata[0])->call));
}

static void
test_accidents_are_findings (gconstpointer algorithm)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new (algorithm);
  const SbFinding *finding;

  sb_fixture_search (fixture, "def share(total: int, people: int):\n"
                              "    if people == 3:\n"
                              "        return total // (people - 3)\n"
                              "def refuse(x: int):\n"
                              "    raise ValueError(x)\n"
                              "def _trusting(x: int):\n"
                              "    return [][x]\n");
  g_assert_cmpuint (fixture->run->findings->len, ==, 1);
  finding = sb_fixture_get_finding (fixture, "share");
  g_assert_cmpint (finding->kind, ==, SB_FINDING_EXCEPTION);
  g_assert_cmpint (finding->line, ==, 3);
  g_assert_cmpstr (finding->call, ==, "share(0, 3)");
  g_assert_true (g_str_has_prefix (sb_english (finding->reason), "ZeroDivisionError: "));
}

static void
test_misshapen_inputs_are_no_findings (void)
{
  static const char *const bugs[][2] = {
    { "bug_in_values", "ZeroDivisionError" },
    { "bug_in_own_table", "KeyError" },
    { "bug_in_optional_key", "KeyError" },
    { "bug_with_none", "AttributeError" },
  };
  g_autoptr (SbFixture) fixture = new_fixture (2000);

  sb_fixture_search (
      fixture,
      "from typing import Any, Callable, NotRequired, ParamSpec, TypedDict\n"
      "P = ParamSpec('P')\n"
      "class Options(TypedDict):\n"
      "    size: NotRequired[int]\n"
      "class Box:\n"
      "    def __init__(self, d: dict[str, Any]): self.d = d\n"
      "    def size(self): return 1 if self.d['size'] else 2\n"
      "def open_values(d: dict[str, Any]): return d['host'].upper() if d['port'] > 9 else ''\n"
      "def bare(d: dict): return 1 if d['a'] else 2\n"
      "def open_keys(d: dict[str, int]): return 1 if d['a'] > 3 else 2\n"
      "def rows(items: list[dict[str, Any]]): return [x['id'] for x in items if x['ok']]\n"
      "def deep(d: dict[str, dict]): return 1 if d['a']['b']['c']['d']['e']['f'] else 2\n"
      "def keywords(**named: Any): return 1 if named['a'] else 2\n"
      "def undeclared(**named): return 1 if named['a'] else 2\n"
      "def calls(f: Callable[P, int], a: int): return 1 if f(a, a) else 2\n"
      "def bug_in_values(d: dict[str, Any]): return 1 if d['a'] // d['b'] else 2\n"
      "def bug_in_own_table(d: dict[str, Any]): return 1 if {'x': 1}[d['kind'].lower()] else 2\n"
      "def bug_in_optional_key(d: Options): return 1 if d['size'] else 2\n"
      "def bug_with_none(d: dict[str, Any] | None): return 1 if d.get('a') == d else 2\n");
  for (guint i = 0; i < G_N_ELEMENTS (bugs); i++)
    {
      const SbFinding *finding = sb_fixture_get_finding (fixture, bugs[i][0]);

      g_assert_nonnull (finding);
      g_assert_true (g_str_has_prefix (sb_english (finding->reason), bugs[i][1]));
      g_assert_cmpint (strstr (finding->call, "({})") != NULL, ==, i == 2);
    }
  g_assert_cmpuint (fixture->run->findings->len, ==, G_N_ELEMENTS (bugs));
}

static void
test_outlandish_inputs_are_no_findings (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (3000);

  sb_fixture_search (
      fixture, "class Tree:\n"
               "    def __init__(self, key: int): self.key = key\n"
               "    def label(self): return 1 if 'a' + self.key else 2\n"
               "class Link:\n"
               "    def __init__(self, value, next=None): self.next = next\n"
               "def third(head: Link): return 1 if head.next and head.next.next == 7.5j else 2\n"
               "def whole(x: float): return 1 if int(x) ** 2 == -1 else 2\n"
               "def size(text: str): return 1 if len(text.encode()) < 0 else 2\n");
  g_assert_nonnull (sb_fixture_get_finding (fixture, "Tree.label"));
  g_assert_cmpuint (fixture->run->findings->len, ==, 1);
}

static void
test_results_of_tests_are_not_hollow (gconstpointer algorithm)
{
  static const char *const calls[] = {
    "tax(2, 3, True)", "tax(2, 3, False)", "pair(0.5)", "total([2])", "sign(0)", "nothing(0)",
  };
  g_autoptr (SbFixture) fixture = sb_fixture_new (algorithm);

  sb_fixture_search (fixture, "def tax(price: int, count: int, exempt: bool):\n"
                              "    if exempt: return price * count\n"
                              "    return price * count * 119 // 100\n"
                              "def pair(x: float): return x, 2 * x\n"
                              "def total(xs: list[int]): return sum(xs)\n"
                              "def sign(x: int): return x > 0\n"
                              "def nothing(x: int): return x - x\n");
  for (guint i = 0; i < G_N_ELEMENTS (calls); i++)
    {
      gboolean found = FALSE;

      for (guint j = 0; j < fixture->run->cases->len; j++)
        found |= g_str_equal (((SbCase *) fixture->run->cases->pdata[j])->call, calls[i]);
      g_assert_cmpstr (found ? calls[i] : NULL, ==, calls[i]);
    }
}

static void
test_code_may_look_at_its_caller (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (500);

  sb_fixture_search (fixture, "import sys\n"
                              "def f(x: int):\n"
                              "    sys._getframe(2).f_globals['__name__']\n"
                              "    if x == 77:\n"
                              "        return 1\n");
  assert_all_covered (fixture->run);
}

static void
test_a_foreign_descriptor_makes_no_test (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (200);

  fixture->settings->mock = FALSE;
  sb_fixture_search (fixture, "import os\n"
                              "def foreign(n: int):\n"
                              "    if n == 1:\n"
                              "        open(n).close()\n"
                              "def own():\n"
                              "    open(os.open(os.devnull, os.O_RDONLY)).close()\n");
  g_assert_cmpint (sb_fixture_get_row (fixture, "foreign:1:True")->status, ==,
                   SB_STATUS_FINDING_ONLY);
  g_assert_cmpint (sb_fixture_get_row (fixture, "own:1:Entry")->status, ==, SB_STATUS_COVERED);
}

static char *
dup_outcome (int jobs)
{
  g_autoptr (SbFixture) fixture = new_fixture (1500);
  GString *text = g_string_new (NULL);
  g_autoptr (GPtrArray) rows = NULL;

  fixture->settings->jobs = jobs;
  search_subject (fixture, "auto/structures.py");
  rows = sb_run_list_results (fixture->run, -1);
  for (guint i = 0; i < rows->len; i++)
    {
      const SbResult *row = rows->pdata[i];

      g_string_append_printf (text, "%d %d %" G_GINT64_FORMAT " %s\n", row->target, row->status,
                              row->nfe, row->call != NULL ? row->call : "");
    }
  for (guint i = 0; i < fixture->run->cases->len; i++)
    g_string_append (text, ((const SbCase *) fixture->run->cases->pdata[i])->call);
  return g_string_free (text, FALSE);
}

static void
test_jobs_do_not_matter (void)
{
  g_autofree char *alone = dup_outcome (1);
  g_autofree char *together = dup_outcome (3);

  g_assert_cmpstr (alone, ==, together);
}

static void
test_minimize (void)
{
  g_autoptr (SbFixture) fixture = new_fixture (20000);

  fixture->settings->minimize = g_strdup ("cost");
  sb_fixture_search (fixture, "def cost(x: int, y: int):\n"
                              "    return abs(x - 1234 ** 3) + abs(y + 77) * 2\n");
  g_assert_cmpstr (sb_fixture_get_row (fixture, "cost:1:Entry")->best_solution, ==,
                   "[1879080904, -77]");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/auto/covers/numbers", "auto/numeric.py", test_covers);
  g_test_add_data_func ("/auto/covers/texts", "auto/texts.py", test_covers);
  g_test_add_data_func ("/auto/covers/structures", "auto/structures.py", test_covers);
  g_test_add_data_func ("/auto/covers/semantics", "cases/semantics.py", test_covers);
  g_test_add_data_func ("/auto/covers/formats", "auto/formats.py", test_covers);
  g_test_add_func ("/auto/covers/collaborators", test_collaborators);
  g_test_add_func ("/auto/covers/inheritance", test_inheritance);
  g_test_add_func ("/auto/covers/mixin", test_mixin);
  g_test_add_func ("/auto/covers/other-module", test_checks_in_another_module);
  g_test_add_func ("/auto/options", test_options_are_spelled_out);
  g_test_add_func ("/auto/irrelevant-parameters", test_a_thousand_irrelevant_parameters);
  g_test_add_func ("/auto/compression", test_a_plateau_is_compressed_whole);
  g_test_add_func ("/auto/nearest-input", test_a_miss_has_its_nearest_input);
  g_test_add_func ("/auto/ranges-and-annotations", test_ranges_and_annotations_bind);
  g_test_add_data_func ("/auto/range-and-literal", "auto",
                        test_a_range_leaves_literals_their_values);
  g_test_add_data_func ("/auto/range-and-literal-as-for-hc", "hc",
                        test_a_range_leaves_literals_their_values);
  g_test_add_func ("/auto/jobs-do-not-matter", test_jobs_do_not_matter);
  g_test_add_func ("/auto/misshapen-inputs", test_misshapen_inputs_are_no_findings);
  g_test_add_data_func ("/auto/accidents", "auto", test_accidents_are_findings);
  g_test_add_data_func ("/auto/accidents-as-for-hc", "hc", test_accidents_are_findings);
  g_test_add_func ("/auto/outlandish-inputs", test_outlandish_inputs_are_no_findings);
  g_test_add_data_func ("/auto/not-hollow", "auto", test_results_of_tests_are_not_hollow);
  g_test_add_data_func ("/auto/not-hollow-as-for-avm", "avm", test_results_of_tests_are_not_hollow);
  g_test_add_func ("/auto/caller-frame", test_code_may_look_at_its_caller);
  g_test_add_func ("/auto/foreign-descriptor", test_a_foreign_descriptor_makes_no_test);
  g_test_add_func ("/auto/minimize", test_minimize);
  return g_test_run ();
}

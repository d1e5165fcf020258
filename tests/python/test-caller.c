#include "python/sb-described.h"

#include <math.h>

#include "model/sb-json.h"
#include "model/sb-render.h"
#include "python/sb-drive.h"

/* A value from its JSON, with ' for " and <code> for the index of that callable. */
static SbValue *
parse (const SbLoaded *loaded, const char *text)
{
  g_auto (GStrv) pieces = g_strsplit_set (text, "<>", -1);
  g_autoptr (GString) json = g_string_new (NULL);
  g_autoptr (JsonNode) node = NULL;
  SbValue *value;

  for (guint i = 0; pieces[i] != NULL; i++)
    if (i % 2 == 1)
      g_string_append_printf (json, "\"call\", %u", sb_described_find (loaded, pieces[i]));
    else
      g_string_append (json, g_strdelimit (pieces[i], "'", '"'));

  node = sb_json_parse (json->str, json->len, NULL);
  g_assert_nonnull (node);
  value = sb_value_from_json (node, NULL);
  g_assert_nonnull (value);
  return value;
}

static SbExecution
call (SbLoaded *loaded, SbSubject *subject, const char *text)
{
  g_autoptr (SbValue) input = parse (loaded, text);
  SbExecution execution = { 0 };

  sb_trace_begin (subject->trace);
  subject->call (subject, input, &execution);
  g_assert_null (PyErr_Occurred ());
  return execution;
}

/* The caller and the rendered source must both leave @expected in the module's `log`. */
static void
expect_log (SbLoaded *loaded, SbSubject *subject, const char *text, const char *expected)
{
  PyObject *module_object = sb_python_get_module ("subject");
  g_autoptr (PyObject) names = sb_namespace_new (loaded->module, module_object, NULL);
  g_autoptr (SbValue) input = parse (loaded, text);
  g_autofree char *source = sb_render_call (loaded->module->catalog, input->nodes);
  g_autoptr (PyObject) done = NULL;

  sb_loaded_expect (loaded, "log.clear()", "None");
  g_assert_cmpint (call (loaded, subject, text).end, ==, SB_END_RETURNED);
  sb_loaded_expect (loaded, "log", expected);

  sb_loaded_expect (loaded, "log.clear()", "None");
  done = PyRun_String (source, Py_file_input, names, names);
  g_assert_nonnull (done);
  sb_loaded_expect (loaded, "log", expected);
}

static void
test_values (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("log = []\ndef f(x): log.append(x)\n");
  g_autoptr (SbSubject) subject = sb_described_new_caller (loaded);
  static const char *const cases[][2] = {
    { "[<f>, ['int', '7']]", "[7]" },
    { "[<f>, ['int', '7']]", "[7]" },
    { "[<f>, ['int', '0']]", "[0]" },
    { "[<f>, ['int', '-36893488147419103232']]", "[-36893488147419103232]" },
    { "[<f>, ['int', '-0x100000000000000000000000000000000']]",
      "[-340282366920938463463374607431768211456]" },
    { "[<f>, ['list', null, true, ['float', '-0.0'], ['float', 'inf']]]",
      "[[None, True, -0.0, inf]]" },
    { "[<f>, ['tuple', ['str', [97, 55296]], ['bytes', [0, 255]]]]",
      "[('a\\ud800', b'\\x00\\xff')]" },
    { "[<f>, ['dict', 'a', ['set', 'b'], 'c', ['frozenset']]]",
      "[{'a': {'b'}, 'c': frozenset()}]" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    expect_log (loaded, subject, cases[i][0], cases[i][1]);
}

static void
test_fresh_arguments (void)
{
  g_autoptr (SbLoaded) loaded =
      sb_described_new ("log = []\ndef f(x): x.append(1); log.append(len(x))\n");
  g_autoptr (SbSubject) subject = sb_described_new_caller (loaded);

  for (int i = 0; i < 2; i++)
    expect_log (loaded, subject, "[<f>, ['list']]", "[1]");
}

static void
test_parameter_kinds (void)
{
  g_autoptr (SbLoaded) loaded =
      sb_described_new ("log = []\n"
                        "def f(a, b='B', /, c='C', d='D', *rest, e='E', **more):\n"
                        "    log.extend([a, b, c, d, rest, e, more])\n");
  g_autoptr (SbSubject) subject = sb_described_new_caller (loaded);

  expect_log (loaded, subject,
              "[<f>, 'a', 'b', 'c', 'd', ['tuple', 'x', 'y'], 'e', ['dict', 'k', 'v']]",
              "['a', 'b', 'c', 'd', ('x', 'y'), 'e', {'k': 'v'}]");
  expect_log (loaded, subject,
              "[<f>, 'a', 'b', ['absent'], 'd', ['tuple', 'x'], ['absent'], ['dict', 'a b', 'v']]",
              "['a', 'b', 'C', 'd', (), 'E', {'a b': 'v'}]");
  g_assert_cmpint (
      call (loaded, subject, "[<f>, 'a', 'b', 'c', 'd', ['tuple'], 'e', ['dict', 'e', 'v']]").end,
      ==, SB_END_MISTYPED);
}

static void
test_objects (void)
{
  g_autoptr (SbLoaded) loaded =
      sb_described_new ("log = []\n"
                        "class Box:\n"
                        "    def __init__(self, name): self.name = name; log.append(name)\n"
                        "    def put(self, item): self.item = item; log.append(self.name + item)\n"
                        "    def __setitem__(self, key, item): log.append(key + item)\n"
                        "    def __add__(self, other): log.append(self.name + other.name)\n"
                        "    def __enter__(self): log.append('in')\n"
                        "    def __exit__(self, *args): log.append('out')\n");
  g_autoptr (SbSubject) subject = sb_described_new_caller (loaded);

  expect_log (loaded, subject,
              "[<{0} + {1}>, ['object', [<Box>, 'a'], [<put>, ['self'], '1']],"
              " ['object', [<Box>, 'b'], [<{0}[{1}] = {2}>, ['self'], 'k', '2']]]",
              "['a', 'a1', 'b', 'k2', 'ab']");
  expect_log (loaded, subject, "[<with {0}:\n    pass>, ['object', [<Box>, 'a']]]",
              "['a', 'in', 'out']");
}

static void
test_ends (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("import json, sys\n"
                                                  "def raises(): raise TypeError\n"
                                                  "def asserts(): assert False\n"
                                                  "def divides(): return 1 / 0\n"
                                                  "def mixes(): return 1 + ''\n"
                                                  "def parses(): return json.loads('')\n"
                                                  "def exits(): sys.exit(3)\n"
                                                  "def recurses(): return recurses()\n"
                                                  "def grows(): return b'x' * 2**60\n"
                                                  "def pretends(): raise MemoryError\n"
                                                  "def takes(a, b): pass\n"
                                                  "def opens(): open('no/such/file')\n"
                                                  "class Table:\n"
                                                  "    def __getitem__(self, key): return {}[key]\n"
                                                  "def looks_up(): return Table()[1]\n");
  g_autoptr (SbSubject) subject = sb_described_new_caller (loaded);
  static const struct
  {
    const char *input;
    SbEnd end;
    int line;
    SbFindingKind finding;
  } cases[] = {
    { "[<raises>]", SB_END_RAISED, 2 },
    { "[<asserts>]", SB_END_RAISED, 3 },
    { "[<divides>]", SB_END_TRIPPED, 4 },
    { "[<mixes>]", SB_END_MISTYPED, 5 },
    { "[<parses>]", SB_END_RAISED, 6 },
    { "[<exits>]", SB_END_RAISED, 7 },
    { "[<recurses>]", SB_END_MISBEHAVED, 8, SB_FINDING_RECURSION },
#ifndef __SANITIZE_ADDRESS__ /* which aborts where malloc() would fail */
    { "[<grows>]", SB_END_MISBEHAVED, 9, SB_FINDING_MEMORY },
#endif
    { "[<pretends>]", SB_END_RAISED, 10 },
    { "[<takes>, null, null]", SB_END_RETURNED, 0 },
    { "[<opens>]", SB_END_RAISED, 12 },
    { "[<{0}[{1}]>, ['object', [<Table>]], 'a']", SB_END_RAISED, 14 },
    { "[<looks_up>]", SB_END_TRIPPED, 14 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      SbExecution execution = call (loaded, subject, cases[i].input);

      g_assert_cmpint (execution.end, ==, cases[i].end);
      g_assert_cmpint (execution.line, ==, cases[i].line);
      if (execution.end == SB_END_MISBEHAVED)
        {
          g_autoptr (SbFinding) finding = subject->dup_finding (subject);

          g_assert_cmpint (finding->kind, ==, cases[i].finding);
          g_assert_cmpint (finding->line, ==, cases[i].line);
        }
    }

  g_assert_cmpuint (call (loaded, subject, "[<takes>, null, ['list', [<raises>]]]").at, ==, 3);
  g_assert_cmpuint (call (loaded, subject, "[<takes>, ['set', ['list']], null]").at, ==, 1);
}

static void
test_results (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("def f(x): return x\n");
  g_autoptr (SbSubject) subject = sb_described_new_caller (loaded);
  guint32 one = call (loaded, subject, "[<f>, ['int', '1']]").class;

  g_assert_cmpuint (call (loaded, subject, "[<f>, 'a']").class, !=, one);
  g_assert_cmpuint (call (loaded, subject, "[<f>, ['int', '0']]").class, !=, one);
  g_assert_cmpuint (call (loaded, subject, "[<f>, ['int', '2']]").class, ==, one);

  subject->wants_number = TRUE;
  g_assert_cmpfloat (call (loaded, subject, "[<f>, ['int', '-1']]").number, ==, -1);
  g_assert_true (isnan (call (loaded, subject, "[<f>, 'a']").number));
}

static void
expect_driven (SbLoaded *loaded, const char *expression, const char *expected)
{
  g_autoptr (PyObject) result =
      sb_drive (PyRun_String (expression, Py_eval_input, loaded->globals, loaded->globals));
  g_autofree char *text = NULL;

  g_assert_nonnull (result);
  text = sb_python_dup_text (result);
  g_assert_true (g_str_has_suffix (text, expected));
}

static void
test_drive (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("def endless(n=0):\n"
                                                  "    while True: yield (n := n + 1)\n"
                                                  "async def answer(): return 42\n"
                                                  "async def stream():\n"
                                                  "    yield 1\n"
                                                  "    yield await answer()\n"
                                                  "async def gathers():\n"
                                                  "    return await asyncio.gather(answer())\n"
                                                  "async def fails(): raise KeyError\n");
  g_autoptr (SbSubject) subject = sb_described_new_caller (loaded);

  expect_driven (loaded, "endless()", "99, 100]");
  for (int with_loop = 0; with_loop < 2; with_loop++)
    {
      expect_driven (loaded, "answer()", "42");
      expect_driven (loaded, "stream()", "[1, 42]");
      g_assert_cmpint (call (loaded, subject, "[<fails>]").end, ==, SB_END_RAISED);
      sb_loaded_expect (loaded, "exec('import asyncio')", "None");
    }
  expect_driven (loaded, "gathers()", "[42]");
}

static void
test_surroundings (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("import sys\n"
                                                  "def closes(): sys.stderr.close()\n"
                                                  "def replaces(): sys.stderr = None\n"
                                                  "def limits(): sys.setrecursionlimit(20)\n"
                                                  "def deep(n): return n and deep(n - 1)\n"
                                                  "def works(): sys.stderr.write(''); deep(99)\n");
  g_autoptr (SbSubject) subject = sb_described_new_caller (loaded);
  static const char *const breakers[] = { "[<closes>]", "[<replaces>]", "[<limits>]" };

  for (guint i = 0; i < G_N_ELEMENTS (breakers); i++)
    {
      g_assert_cmpint (call (loaded, subject, breakers[i]).end, ==, SB_END_RETURNED);
      g_assert_cmpint (call (loaded, subject, "[<works>]").end, ==, SB_END_RETURNED);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/caller/values", test_values);
  g_test_add_func ("/caller/fresh-arguments", test_fresh_arguments);
  g_test_add_func ("/caller/parameter-kinds", test_parameter_kinds);
  g_test_add_func ("/caller/objects", test_objects);
  g_test_add_func ("/caller/ends", test_ends);
  g_test_add_func ("/caller/results", test_results);
  g_test_add_func ("/caller/drive", test_drive);
  g_test_add_func ("/caller/surroundings", test_surroundings);
  return g_test_run ();
}

#include "sb-loaded.h"

#include <math.h>

#define IMPORTS \
  "from datetime import *\nfrom decimal import Decimal\nimport collections, threading\n"

static const char *const operands[] = {
  "0",
  "1",
  "-7",
  "True",
  "None",
  "2**53",
  "2**53 + 1",
  "2**63",
  "-2**63",
  "10**400",
  "10**400 + 1",
  "0.0",
  "-0.0",
  "5e-324",
  "2.0**53",
  "1e308",
  "-1e308",
  "float('inf')",
  "float('nan')",
  "1j",
  "''",
  "'a'",
  "'ab'",
  "'\\U0010ffff'",
  "'a' * 300",
  "'a' * 299 + 'b'",
  "b''",
  "b'a'",
  "bytearray(b'a')",
  "()",
  "(1, 2)",
  "(1, 'a')",
  "[]",
  "[1, 2]",
  "[[[[[[1]]]]]]",
  "[[[[[[2]]]]]]",
  "{1, 2}",
  "frozenset({1})",
  "{}",
  "{1: 2}",
  "{1: 3}",
  "range(0)",
  "range(9, -9, -2)",
  "range(10**30)",
  "Decimal('0.5')",
  "date(2020, 1, 31)",
  "timedelta(0)",
  "object()",
  "collections.deque([1])",
};

static const char *const conditions[] = {
  "a < b",
  "a <= b",
  "a == b",
  "a != b",
  "a > b",
  "a >= b",
  "a is b",
  "a in b",
  "a not in b",
  "not a",
  "a or b",
  "0 <= a < b",
  "not (a and b)",
  "a.startswith(b)",
  "a.isalpha()",
  "(a, b) == (b, a)",
  "(a == b or a) and (not b or a != 1)",
};

static SbLoaded *
load_condition (const char *condition, SbProbes probes)
{
  g_autofree char *source =
      g_strdup_printf (IMPORTS "def f(a, b=0, c=0):\n if %s: return 1\n return 0\n", condition);

  return sb_loaded_new (source, probes);
}

static void
assert_consistent (const SbTrace *trace)
{
  for (guint i = 0; i < trace->n_touched; i++)
    for (int outcome = 0; outcome < SB_SLOTS; outcome++)
      {
        const SbSite *site = &trace->sites[trace->touched[i]];

        g_assert_true (isfinite (site->distance[outcome]) && site->distance[outcome] >= 0);
        g_assert_cmpint (site->distance[outcome] == 0, ==, site->seen >> outcome & 1);
      }
}

static void
check_pair (SbLoaded *loaded, PyObject *original, PyObject *a, PyObject *b)
{
  /* Python itself would count through a huge range to look for what is no integer. */
  if (PyRange_Check (b) && !PyLong_Check (a))
    return;

  g_autoptr (PyObject) expected = PyObject_CallFunctionObjArgs (original, a, b, NULL);
  PyErr_Clear ();
  sb_trace_begin (loaded->trace);

  PyObject *function = PyDict_GetItemString (loaded->globals, "f");
  g_autoptr (PyObject) actual = PyObject_CallFunctionObjArgs (function, a, b, NULL);
  PyErr_Clear ();
  g_assert_true (actual == expected);
  g_assert_cmpint (sb_trace_saw (loaded->trace, SB_GOAL (0, SB_OUTCOME_TRUE)), ==,
                   actual != NULL && PyObject_IsTrue (actual));
  g_assert_cmpint (sb_trace_saw (loaded->trace, SB_GOAL (0, SB_OUTCOME_FALSE)), ==,
                   actual != NULL && PyObject_Not (actual));
  assert_consistent (loaded->trace);
}

static void
test_zero_exactly_when_it_holds (void)
{
  g_autoptr (GString) list = g_string_new ("[");

  for (guint i = 0; i < G_N_ELEMENTS (operands); i++)
    g_string_append_printf (list, "%s, ", operands[i]);
  g_string_append (list, "]");

  for (guint i = 0; i < 2 * G_N_ELEMENTS (conditions); i++)
    {
      g_autoptr (SbLoaded) loaded = load_condition (conditions[i / 2], SB_PROBES_NONE);
      PyObject *globals = loaded->globals;
      g_autoptr (PyObject) original = Py_NewRef (PyDict_GetItemString (globals, "f"));
      g_autoptr (PyObject) left = PyRun_String (list->str, Py_eval_input, globals, globals);
      g_autoptr (PyObject) right = PyRun_String (list->str, Py_eval_input, globals, globals);

      g_assert_true (sb_loaded_import (loaded, i % 2 ? SB_PROBES_ALL : SB_PROBES_BRANCHES, NULL));
      loaded->trace->wants_compare_log = i % 2 == 1;
      for (guint j = 0; j < G_N_ELEMENTS (operands); j++)
        for (guint k = 0; k < G_N_ELEMENTS (operands); k++)
          check_pair (loaded, original, PyList_GET_ITEM (left, j), PyList_GET_ITEM (right, k));
    }
}

/* The distance of the first branch from the outcome that it did not have. */
static double
measure (SbLoaded *loaded, const char *arguments)
{
  g_autofree char *call = g_strdup_printf ("f(%s)", arguments);
  const SbSite *site = &loaded->trace->sites[0];

  g_free (sb_loaded_eval (loaded, call));
  g_assert_cmpuint (site->epoch, ==, loaded->trace->epoch);
  return MAX (site->distance[SB_OUTCOME_TRUE], site->distance[SB_OUTCOME_FALSE]);
}

static void
test_values (void)
{
  static const struct
  {
    const char *condition;
    const char *arguments;
    double distance;
  } cases[] = {
    { "a < b", "9, 4", 6 },
    { "a < b", "4, 9", 5 },
    { "a <= b", "9, 4", 5 },
    { "a <= b", "4, 9", 6 },
    { "a > b", "4, 4", 1 },
    { "a == b", "-3, 4", 7 },
    { "a != b", "4, 4", 1 },
    { "a < b", "0.75, 0.5", 0.25 },
    { "10**400 + a == 10**400 + 77", "7", 70 },
    { "a == b", "2**62, -2**62", 0x1p63 },
    { "a == b", "10**400, 0", SB_DISTANCE_FAR },
    { "a < b", "float('nan'), 0", SB_DISTANCE_FAR },
    { "a < b", "Decimal('2.5'), 1", 1.5 },
    { "a == b", "date(2020, 1, 5), date(2020, 1, 9)", 4 },
    { "a", "-12", 12 },
    { "not a", "[1, 2, 3]", 3 },
    { "a == 1 and b == 2 and c == 3", "5, 0, 0", 2004 },
    { "a == 1 and b == 2 and c == 3", "1, 2, 9", 6 },
    { "a == 1 or b == 2 or c == 3", "50, 9, 30", 7 },
    { "not (a < 10 and b < 10)", "2, 7", 3 },
    { "10 < a < 20", "5", 1006 },
    { "10 < a + 0 < 20", "18", 2 },
    { "(a == 1 or b == 2) and c == 3", "4, 9, 0", 1003 },
    { "(a == 1 or b == 2) and c == 3", "2, 2, 300", 297 },
    { "(a > 0 and b > 0) or c > 0", "1, 0, 300", 300 },
    { "(a, b) == (3, 4)", "1, 9", 7 },
    { "[a, b] < [3, 4]", "3, 9", 6 },
    { "a in (10, 50, None)", "44", 6 },
    { "a in {10: 0, 50: 0}", "12", 2 },
    { "a in range(10, 100, 10)", "47", 3 },
    { "a not in range(10, 100)", "15", 6 },
    { "a in b'az'", "100", 3 },
    { "'a' <= a", "'A'", 32 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (SbLoaded) loaded = load_condition (cases[i].condition, SB_PROBES_BRANCHES);
      double distance = measure (loaded, cases[i].arguments);

      if (distance != cases[i].distance)
        g_test_fail_printf ("%s for %s: %g", cases[i].condition, cases[i].arguments, distance);
    }
}

/* Each of the arguments, which semicolons part, must come nearer than the one before.
 * Takes @loaded. */
static void
assert_descends (SbLoaded *loaded, const char *steps)
{
  g_auto (GStrv) arguments = g_strsplit (steps, ";", 0);
  double before = INFINITY;

  for (guint i = 0; arguments[i] != NULL; i++)
    {
      double distance = measure (loaded, arguments[i]);

      if (distance >= before)
        g_test_fail_printf ("%s is no nearer: %g after %g", arguments[i], distance, before);
      before = distance;
    }
  sb_loaded_free (loaded);
}

static void
test_gradients (void)
{
  static const char *const cases[][2] = {
    { "a == 1 and b == 2", "9, 0; 2, 0; 1, 10**200; 1, 10**12 + 1; 1, 10**12; 1, 500; 1, 3" },
    { "a == 1 and 0 < b < 9 and c", "2, 0; 1, -10**9; 1, 0; 1, 10**9; 1, 9; 1, 5" },
    { "a == 'key'", "None; ''; '\\U0010ffff'; 'A'; 'j'; 'k'; 'kez!'; 'kez'" },
    { "a.startswith(('/api', '/v1'))", "''; 'x'; '/'; '/v'; '/v2 and more'" },
    { "a.endswith(b'.py')", "b''; b'y'; b'name-py'" },
    { "a.isdigit()", "'xyz'; 'x1z'; 'A1A'; '11:'" },
    { "'needle' in a", "''; 'nee'; 'hay nxxdle hay'; 'hay neddle hay'" },
    { "'port' in a", "{}; {'': 1}; {'': 1, 'pxrt': 1}" },
    { "a == [1, 2]", "[]; [10**9]; [1]; [1, 10**9]; [1, 3]" },
    { "a == {'k': 5}", "{}; {'a': 0}; {'k': 0}; {'k': 4}" },
    { "{1, 20} <= a", "set(); {-5}; {1}; {1, 18}" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    assert_descends (load_condition (cases[i][0], SB_PROBES_BRANCHES), cases[i][1]);
}

static void
test_patterns_and_loops (void)
{
  static const char *const cases[][2] = {
    { "match a:\n  case (812 | -812, y) if y > 5: pass",
      "None; (); (0, 0); (-800, 0); (811, 0); (812, -10**9); (812, 5)" },
    { "match a:\n  case [1, *_, 9]: pass", "[]; [1]; [1, 0, 0, 0]; [1, 0, 8]" },
    { "match a:\n  case {'op': 'add'}: pass", "{}; {'oq': 1}; {'op': 1}; {'op': 'adc'}" },
    { "for i in range(a): pass", "-50; -1; 0" },
    { "for i in range(a): pass", "50; 2; 1" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *source = g_strdup_printf ("def f(a):\n %s\n", cases[i][0]);

      assert_descends (sb_loaded_new (source, SB_PROBES_BRANCHES), cases[i][1]);
    }
}

/* Between the outer call's first operand, at 3, and its second, the same test runs again with
 * operands that are all far off. */
static void
test_reentry (void)
{
  static const char *const ways[] = {
    "f(300, lambda: 300)",
    "t = threading.Thread(target=f, args=(300, lambda: 300)); t.start(); t.join()",
  };

  for (guint i = 0; i < G_N_ELEMENTS (ways); i++)
    {
      g_autofree char *source = g_strdup_printf (IMPORTS "def f(a, b):\n"
                                                         " if (a == 0 or b() == 0) and a: pass\n"
                                                         "def inner():\n"
                                                         " %s\n"
                                                         " return 200\n",
                                                 ways[i]);
      g_autoptr (SbLoaded) loaded = sb_loaded_new (source, SB_PROBES_BRANCHES);

      g_assert_cmpfloat (measure (loaded, "3, inner"), ==, 1003);
    }
}

static void
test_reentry_by_operator (void)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new ("def f(a, b):\n"
                                               " if (a == 0 or b == 0) and a: pass\n"
                                               "class Odd:\n"
                                               " def __eq__(self, other): return f(300, 300)\n",
                                               SB_PROBES_BRANCHES);

  g_assert_cmpfloat (measure (loaded, "3, Odd()"), ==, 1003);
}

static void
test_settled (void)
{
  g_autoptr (SbLoaded) loaded = load_condition ("a in [100, 200]", SB_PROBES_BRANCHES);

  g_assert_cmpfloat (measure (loaded, "50"), ==, 50);
  loaded->trace->sites[0].settled = TRUE;
  g_assert_cmpfloat (measure (loaded, "50"), ==, 1);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/distances/zero-exactly-when-it-holds", test_zero_exactly_when_it_holds);
  g_test_add_func ("/distances/values", test_values);
  g_test_add_func ("/distances/gradients", test_gradients);
  g_test_add_func ("/distances/patterns-and-loops", test_patterns_and_loops);
  g_test_add_func ("/distances/reentry", test_reentry);
  g_test_add_func ("/distances/reentry-by-operator", test_reentry_by_operator);
  g_test_add_func ("/distances/settled", test_settled);
  return g_test_run ();
}

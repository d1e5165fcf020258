/* Marks, logged compares, watched operands and the count of steps. */
#include "sb-loaded.h"

#include "model/sb-spelling.h"
#include "python/sb-to-value.h"

/* The marks that a call touched, in order: a statement's line, or a condition's line, its result
 * and its distance from the other. */
static void
assert_marks (SbLoaded *loaded, const char *call, const char *expected)
{
  g_autoptr (GString) text = g_string_new ("");

  g_free (sb_loaded_eval (loaded, call));
  for (guint i = 0; i < loaded->trace->n_touched; i++)
    {
      int index = (int) (loaded->trace->touched[i] - loaded->module->branches->len);
      const SbSite *site = &loaded->trace->sites[loaded->trace->touched[i]];
      if (index < 0)
        continue;

      const SbMark *mark = loaded->module->marks->pdata[index];
      gboolean truth = site->seen & 1 << SB_OUTCOME_TRUE;
      g_string_append_printf (text, "%s%d", text->len > 0 ? " " : "", mark->line);
      if (mark->kind == SB_MARK_CONDITION)
        g_string_append_printf (text, "%c%g", truth ? 'T' : 'F', site->distance[truth]);
    }
  g_assert_cmpstr (text->str, ==, expected);
}

static void
test_marks (void)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new ("def f(x):\n"
                                               "    y = 0\n"
                                               "    y = 10 // x\n"
                                               "    if x > 5: return 1\n"
                                               "    return 1 // (x - 1)\n"
                                               "def g(x, s):\n"
                                               "    ok = x == 40 or s.isdigit()\n"
                                               "    if x and not ok: print\n"
                                               "def h(xs):\n"
                                               "    return any(x > 9 for x in xs)\n"
                                               "key = lambda x: x < 3\n"
                                               "clamp = lambda x: max(6 - x, 0)\n",
                                               SB_PROBES_ALL);

  assert_marks (loaded, "f(0)", "1");
  assert_marks (loaded, "f(1)", "1 4");
  assert_marks (loaded, "f(2)", "1 4 5");
  assert_marks (loaded, "g(7, '1')", "6 7F33 7T1 8 8T7 8T1 8");
  assert_marks (loaded, "h([1, 6])", "10F4 10 10");
  assert_marks (loaded, "h([12])", "10T3 10");
  assert_marks (loaded, "key(10)", "11 11F8");
  assert_marks (loaded, "clamp(50)", "12 12T44");
}

/* So that a search for all marks can end. */
static void
test_no_unreachable_marks (void)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new ("def f(x):\n"
                                               "    try: return 1 // x\n"
                                               "    except ZeroDivisionError: raise KeyError\n"
                                               "def g(x):\n"
                                               "    while True:\n"
                                               "        if x: return 1\n"
                                               "        else: raise KeyError\n"
                                               "        print(x < 1)\n"
                                               "def h(x):\n"
                                               "    if not x: return 1\n"
                                               "    for y in (1, 2): return y\n",
                                               SB_PROBES_ALL);

  sb_loaded_expect (loaded, "f(1), g(1), h(1)", "(1, 1, 1)");
  for (guint i = loaded->module->branches->len; i < loaded->trace->n_sites; i++)
    g_assert_true (sb_trace_saw (loaded->trace, SB_GOAL (i, SB_OUTCOME_TRUE)));
}

/* Much as Python would write it, with ? for what is absent. */
static void
append_node (GString *text, const SbNode *node)
{
  static const char *const brackets[] = { "[]", "()", "{}", "{}", "{}" };
  char digits[SB_COORD_TEXT_SIZE];

  if (sb_node_is_container (node))
    {
      g_string_append_c (text, brackets[node->kind - SB_NODE_LIST][0]);
      SB_NODE_FOREACH (child, node)
        append_node (g_string_append (text, child > node + 1 ? ", " : ""), child);
      g_string_append_c (text, brackets[node->kind - SB_NODE_LIST][1]);
    }
  else if (sb_node_is_text (node))
    sb_spell_text (text, sb_node_text (node), node->count, node->kind == SB_NODE_BYTES);
  else if (node->kind == SB_NODE_FLOAT)
    sb_spell_float (text, node->real);
  else if (node->kind == SB_NODE_INT || node->kind == SB_NODE_BOOL)
    g_string_append (text, sb_coord_format (node->integer, digits));
  else
    g_string_append (text, node->kind == SB_NODE_NONE ? "None" : "?");
}

static void
append_operand (GString *text, const SbValue *operands, guint at)
{
  append_node (g_string_append_c (text, ' '), &operands->nodes[at]);
  g_strdelimit (text->str, "\"", '\'');
}

static void
assert_compares (const char *body, const char *arguments, const char *expected)
{
  static const char *const names[] = { "equal",  "order",     "member",  "prefix",
                                       "suffix", "substring", "pattern", "number" };
  g_autofree char *source = g_strdup_printf ("import re\n"
                                             "from re import search as look\n"
                                             "WORD = re.compile('w+', re.I)\n"
                                             "quick = WORD.match\n"
                                             "def f(x):\n %s\n",
                                             body);
  g_autofree char *call = g_strdup_printf ("f(%s)", arguments);
  g_autoptr (SbLoaded) loaded = sb_loaded_new (source, SB_PROBES_ALL);
  g_autoptr (GString) text = g_string_new ("");

  g_free (sb_loaded_eval (loaded, call));
  g_assert_cmpuint (loaded->trace->compare_log->len, ==, 0);
  loaded->trace->wants_compare_log = TRUE;
  g_free (sb_loaded_eval (loaded, call));
  for (guint i = 0; i < loaded->trace->compare_log->len; i++)
    {
      const SbCompare *compare = &g_array_index (loaded->trace->compare_log, SbCompare, i);

      g_string_append_printf (text, "%s%s", i > 0 ? "; " : "", names[compare->kind]);
      append_operand (text, loaded->trace->operands, compare->have);
      append_operand (text, loaded->trace->operands, compare->want);
    }
  g_assert_cmpstr (text->str, ==, expected);
}

static void
test_compares (void)
{
  assert_compares ("return x == 'a' or x < 3", "1", "equal 1 'a'; order 1 3");
  assert_compares ("return x == 5", "object()", "equal ? 5");
  assert_compares ("return x in [1, 2] or x in range(5, 9)", "0",
                   "member 0 (1, 2); member 0 [5, 8]");
  assert_compares ("x.get('a'); x['b']", "{}", "member 'a' {}; member 'b' {}");
  assert_compares ("x.startswith('a'); x.rstrip('b')", "'s'", "prefix 's' 'a'; suffix 's' 'b'");
  assert_compares ("x.split(); x.split(sep=',')", "'s'", "substring 's' ' '; substring 's' ','");
  assert_compares ("int(3); int(x, base=16)", "'z'", "number 'z' 16");
  assert_compares ("re.sub('a', 'b', x, flags=re.S); look('c', x)", "'s'",
                   "pattern 's' '(?s)a'; pattern 's' 'c'");
  assert_compares ("WORD.split(x); quick(x)", "'s'", "pattern 's' '(?i)w+'; pattern 's' '(?i)w+'");
  assert_compares ("match x:\n  case [1 | 2, 'a']: pass", "[0, '']",
                   "equal 0 1; equal 0 2; equal '' 'a'");
  assert_compares ("for i in range(1000): i // 50 == x", "7",
                   "equal 0 7; equal 1 7; equal 2 7; equal 3 7; equal 4 7; equal 19 7");
  assert_compares ("x.startswith('a', 1); WORD.match(x, pos=2); x.split('b', 1)", "'stu'",
                   "prefix 'tu' 'a'; pattern 'u' '(?i)w+'; substring 'stu' 'b'");
}

static void
test_plain_values (void)
{
  static const char *const cases[][2] = {
    { "[None, True, -2**100, 1.5, 'é', b'a', (1, 2), {2}, {3: []}]",
      "[None, 1, -1267650600228229401496703205376, 1.5, '\\xe9', b'a', (1, 2), {2}, {3, []}]" },
    { "-2**128", "'-0x100000000000000000000000000000000'" },
    { "[1, object()]", "?" },
    { "type('Sub', (int,), {})(1)", "?" },
    { "(lambda x: x.append(x) or x)([])", "?" },
    { "list(range(10**5))", "?" },
  };
  g_autoptr (SbLoaded) loaded = sb_loaded_new ("", SB_PROBES_NONE);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (PyObject) object =
          PyRun_String (cases[i][0], Py_eval_input, loaded->globals, loaded->globals);
      g_autoptr (SbValue) value = sb_value_new ();
      g_autoptr (GString) text = g_string_new ("");

      append_operand (text, value, sb_python_add_value (value, object));
      g_assert_cmpstr (text->str + 1, ==, cases[i][1]);
    }
}

static void
assert_operands (SbLoaded *loaded, int branch, const char *expected)
{
  g_autoptr (GPtrArray) texts = sb_program_dup_operands (loaded->program, branch);

  g_ptr_array_add (texts, NULL);

  g_autofree char *joined = g_strjoinv ("; ", (char **) texts->pdata);
  g_assert_cmpstr (joined, ==, expected);
}

static void
test_operands (void)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new ("def f(xs, s):\n"
                                               "    for x in xs:\n"
                                               "        if x * 2 == 8642 or s.endswith('z'): pass\n"
                                               "    if xs == [] or xs is int: pass\n"
                                               "    xs.clear()\n",
                                               SB_PROBES_BRANCHES);

  sb_program_watch_operands (loaded->program);
  sb_loaded_expect (loaded, "f([1, 7, 3], 'a')", "None");
  assert_operands (loaded, 0, "");
  assert_operands (loaded, 1, "14 == 8642; 'a'.endswith('z')");
  g_autoptr (GPtrArray) texts = sb_program_dup_operands (loaded->program, 2);
  g_assert_cmpstr (texts->pdata[0], ==, "[1, 7, 3] == []");
  g_assert_cmpstr (texts->pdata[1], ==, "[1, 7, 3] is <class 'int'>");
}

static void
assert_cut (const char *source, SbFindingKind kind, int line)
{
  for (SbProbes probes = SB_PROBES_BRANCHES; probes <= SB_PROBES_ALL; probes++)
    for (int limit = 20000; limit < 20003; limit++)
      {
        g_autoptr (SbLoaded) loaded = sb_loaded_new (source, probes);

        loaded->trace->step_limit = limit;
        g_free (sb_loaded_eval (loaded, "f()"));
        Py_SetRecursionLimit (1000);
        g_assert_true (sb_misbehaved);

        g_autoptr (SbFinding) finding = sb_misbehavior_dup_finding ();
        g_assert_cmpint (finding->kind, ==, kind);
        g_assert_cmpint (finding->line, ==, line);
      }
}

static void
test_steps (void)
{
  assert_cut ("def g(): pass\ndef f():\n while True: g(); g()\n", SB_FINDING_HANG, 3);
  assert_cut ("def f():\n for i in iter(int, 1): pass\n", SB_FINDING_HANG, 2);
  assert_cut ("def f():\n return sum(i for i in range(10**15))\n", SB_FINDING_HANG, 2);
  assert_cut ("def f(n=99):\n return n and f(n - 1) + f(n - 1)\n", SB_FINDING_HANG, 2);
  assert_cut ("def f():\n while 1:\n  try:\n   while 1: pass\n  except BaseException: pass\n",
              SB_FINDING_HANG, 4);
  assert_cut ("import sys\nsys.setrecursionlimit(10**6)\ndef f():\n f()\n", SB_FINDING_RECURSION,
              4);
  assert_cut ("def g(): g()\ndef f():\n try: g()\n except Exception: pass\n", SB_FINDING_RECURSION,
              4);
}

static void
test_steps_are_counted (void)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new ("def f(n):\n"
                                               "    while n > 0: n -= abs(1)\n",
                                               SB_PROBES_BRANCHES);

  loaded->trace->step_limit = 12;
  sb_loaded_expect (loaded, "f(10)", "None");
  g_assert_cmpint (loaded->trace->steps, ==, 12);
  sb_loaded_expect (loaded, "f(11)", "StepLimit");
  sb_loaded_expect (loaded, "f(10)", "None");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  g_test_add_func ("/probes/marks", test_marks);
  g_test_add_func ("/probes/no-unreachable-marks", test_no_unreachable_marks);
  g_test_add_func ("/probes/compares", test_compares);
  g_test_add_func ("/probes/plain-values", test_plain_values);
  g_test_add_func ("/probes/operands", test_operands);
  g_test_add_func ("/probes/steps", test_steps);
  g_test_add_func ("/probes/steps-are-counted", test_steps_are_counted);
  return g_test_run ();
}

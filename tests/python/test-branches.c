/* What a module lists: functions, targets and guard chains; and the approach to a target. */
#include "sb-loaded.h"

static const SbBranch *
branch_at (const SbLoaded *loaded, int index)
{
  return loaded->module->branches->pdata[index];
}

/* A line for each branch; an outcome in brackets is left out. */
static void
assert_targets (const char *source, const char *expected)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new (source, SB_PROBES_BRANCHES);
  const SbModule *module = loaded->module;
  g_autoptr (GString) text = g_string_new ("");

  for (int i = 0; i < (int) module->targets->len; i++)
    {
      const SbTarget *target = sb_module_target (module, i);
      const SbBranch *branch = sb_module_target_branch (module, i);

      if (i == 0 || target->branch != sb_module_target (module, i - 1)->branch)
        g_string_append_printf (text, "%s%s %d %s <%s>", i > 0 ? "\n" : "",
                                sb_module_target_function (module, i)->name, branch->number,
                                sb_branch_kind_names[branch->kind], branch->condition);
      g_string_append_printf (text, target->left_out != NULL ? " [%s]" : " %s",
                              sb_outcome_names[target->outcome]);
    }
  g_assert_cmpstr (text->str, ==, expected);
}

static void
test_kinds (void)
{
  assert_targets ("def f(x, xs):\n"
                  "    assert x\n"
                  "    if (x > 1 and  # why\n"
                  "            x != '#'\n"
                  "    ): pass\n"
                  "    elif x: pass\n"
                  "    while x < 3: x += 1\n"
                  "    for y in xs: pass\n"
                  "    for y, z in xs: break\n"
                  "    match x:\n"
                  "        case [1, y] if y: pass\n"
                  "    try: return [1 if y else 2 for y in xs if y < 0]\n"
                  "    except (KeyError, OSError): pass\n"
                  "    except: pass\n"
                  "def g(): pass\n",
                  "f 1 assert <x> True False\n"
                  "f 2 if <x > 1 and x != '#'> True False\n"
                  "f 3 if <x> True False\n"
                  "f 4 while <x < 3> True False\n"
                  "f 5 for <y in xs> True False\n"
                  "f 6 for <y, z in xs> True False Done\n"
                  "f 7 case <[1, y] if y> True False\n"
                  "f 8 conditional <y> True False\n"
                  "f 9 filter <y < 0> True False\n"
                  "f 10 except <(KeyError, OSError)> True False\n"
                  "f 11 except <BaseException> True False\n"
                  "g 1 entry <> Entry");
}

static void
test_left_out (void)
{
  assert_targets ("from typing import TYPE_CHECKING\n"
                  "def f(x):\n"
                  "    while True: break\n"
                  "    for y in range(1, 40): pass\n"
                  "    for y in range(3, 3): pass\n"
                  "    if 0:\n"
                  "        if x: pass\n"
                  "    if TYPE_CHECKING:\n"
                  "        if x: pass\n"
                  "    match x:\n"
                  "        case _: pass\n"
                  "    for y in (1, 2): return\n"
                  "def g(x):\n"
                  "    assert False\n"
                  "    if x: pass\n"
                  "if __name__ == '__main__':\n"
                  "    def main(): pass\n"
                  "    raise SystemExit\n",
                  "f 1 while <True> True [False]\n"
                  "f 2 for <y in range(1, 40)> True [False]\n"
                  "f 3 for <y in range(3, 3)> True False\n"
                  "f 4 if <0> [True] False\n"
                  "f 5 if <x> [True] [False]\n"
                  "f 6 case <_> True [False]\n"
                  "f 7 for <y in (1, 2)> True [False] [Done]\n"
                  "g 1 assert <False> [True] False\n"
                  "g 2 if <x> [True] [False]");
}

static void
test_else_of_a_try_that_leaves (void)
{
  assert_targets ("import sys\n"
                  "def f(x):\n"
                  "    try: return 1 / x\n"
                  "    except TypeError: pass\n"
                  "    else:\n"
                  "        if x: pass\n"
                  "    try: sys.exit(x)\n"
                  "    except OSError: pass\n"
                  "    else:\n"
                  "        if x: pass\n",
                  "f 1 except <TypeError> True False\n"
                  "f 2 if <x> [True] [False]\n"
                  "f 3 except <OSError> True False\n"
                  "f 4 if <x> True False");
}

static void
test_names (void)
{
  assert_targets ("import abc, typing\n"
                  "class C(abc.ABC):\n"
                  "    @property\n"
                  "    def x(self): return 1\n"
                  "    @x.setter\n"
                  "    def x(self, value): pass\n"
                  "    @abc.abstractmethod\n"
                  "    def y(self): ...\n"
                  "@typing.overload\n"
                  "def f(x: int): ...\n"
                  "def f(x):\n"
                  "    def inner(y=1 if x else 2): pass\n"
                  "    return lambda y: 1 if y else 2\n"
                  "def f(): pass\n",
                  "C.x 1 entry <> Entry\n"
                  "C.x.setter 1 entry <> Entry\n"
                  "C.y 1 entry <> [Entry]\n"
                  "f 1 conditional <x> True False\n"
                  "f 2 conditional <y> True False\n"
                  "f.inner 1 entry <> Entry\n"
                  "f#2 1 entry <> Entry");
}

/* The chain of the last branch of `def f(a, b, c)` with this body, which `if last` follows. */
static void
assert_chain (const char *body, const char *expected)
{
  g_autofree char *source = g_strdup_printf ("def f(a, b, c):\n%s if last: pass\n", body);
  g_autoptr (SbLoaded) loaded = sb_loaded_new (source, SB_PROBES_BRANCHES);
  SbGuard **guards = (SbGuard **) loaded->module->guards->pdata;
  g_autoptr (GString) text = g_string_new ("");

  for (int link = branch_at (loaded, (int) loaded->module->branches->len - 1)->guard; link >= 0;
       link = guards[link]->previous)
    {
      g_autoptr (GString) part = g_string_new ("");

      for (int other = link; other >= 0; other = guards[other]->alternative)
        g_string_append_printf (part, "%s%s:%s", other != link ? "|" : "",
                                branch_at (loaded, guards[other]->branch)->condition,
                                sb_outcome_names[guards[other]->outcome]);
      g_string_prepend (g_string_prepend (text, text->len > 0 ? ", " : ""), part->str);
    }
  g_assert_cmpstr (text->str, ==, expected);
}

static void
test_guard_chains (void)
{
  assert_chain (" if a: b = 1\n", "");
  assert_chain (" if a: return\n if b: raise c\n assert c\n", "a:False, b:False, c:True");
  assert_chain (" if a: pass\n else: return\n", "a:True");
  assert_chain (" if a: sys.exit(1)\n", "a:False");
  assert_chain (" if a:\n  with b: return\n", "a:False");
  assert_chain (" if a:\n  if b: return\n", "b:False|a:False");
  assert_chain (" if a: return\n elif b: pass\n elif c: return\n", "a:False, c:False|b:True");
  assert_chain (" if a: pass\n elif b: pass\n else: return\n", "b:True|a:True");
  assert_chain (" match a:\n  case 1: return\n  case 2: return\n", "1:False, 2:False");
  assert_chain (" for x in a:\n  if b: continue\n", "");
  assert_chain (" for x in a:\n  if b: break\n", "");
  assert_chain (" for x in a:\n  if b: return\n", "b:False, x in a:Done");
  assert_chain (" for x in a:\n  if b: break\n else: return\n", "x in a:True, b:True");
  assert_chain (" while a: pass\n", "a:False");
  assert_chain (" while True:\n  if a: break\n", "a:True");
  assert_chain (" try:\n  if a: raise KeyError\n except KeyError: pass\n", "");
  assert_chain (" try: a()\n except KeyError: return\n", "KeyError:False");
  assert_chain (" try: a()\n finally:\n  if b: return\n", "b:False");
}

static void
assert_approach (
    SbLoaded *loaded, const char *call, int branch, int level, double distance, int stopper)
{
  int actual_stopper;

  g_free (sb_loaded_eval (loaded, call));

  SbApproach approach =
      sb_trace_approach (loaded->trace, loaded->module, branch, SB_OUTCOME_TRUE, &actual_stopper);
  g_assert_cmpint (approach.level, ==, level);
  g_assert_cmpfloat (approach.distance, ==, distance);
  g_assert_cmpint (actual_stopper, ==, stopper);
}

static void
test_approach (void)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new ("def f(a, b, c):\n"
                                               "    if 1 // a + a != 7: return\n"
                                               "    if b > 0:\n"
                                               "        if c > 0: return\n"
                                               "    if 10 // c + c == 50: pass\n"
                                               "def g(x):\n"
                                               "    try:\n"
                                               "        if x == 13: raise KeyError\n"
                                               "    except KeyError: pass\n",
                                               SB_PROBES_BRANCHES);

  assert_approach (loaded, "f(0, 0, 0)", 3, 3, 0, -1);
  assert_approach (loaded, "f(17, 0, 0)", 3, 2, 10, 0);
  assert_approach (loaded, "f(7, 30, 20)", 3, 1, 20, 2);
  assert_approach (loaded, "f(7, 5, 20)", 3, 1, 5, 2);
  assert_approach (loaded, "f(7, 5, 0)", 3, 1, 0, 2);
  assert_approach (loaded, "f(7, 0, 20)", 3, 0, 30, 3);
  assert_approach (loaded, "f(7, 0, 50)", 3, 0, 0, 3);
  assert_approach (loaded, "g(3)", 5, 1, 10, 4);
  assert_approach (loaded, "g(13)", 5, 0, 0, 5);
}

static void
test_fitness (void)
{
  g_assert_cmpfloat (sb_approach_fitness ((SbApproach){ 0, 0 }), ==, 0);
  g_assert_cmpfloat (sb_approach_fitness ((SbApproach){ 0, 1e-300 }), >, 0);
  g_assert_cmpfloat_with_epsilon (sb_approach_fitness ((SbApproach){ 2, 1 }), 3 - 1 / 1.001, 1e-15);
  g_assert_cmpfloat (sb_approach_fitness ((SbApproach){ 0, 37448 }), <, 1);
  g_assert_cmpfloat (sb_approach_fitness ((SbApproach){ 0, 37449 }), ==, 1);
}

/* The outcomes of the first branch in a call of `def f(x)` with this body, as "TFD". */
static void
assert_seen (const char *body, const char *call, const char *expected)
{
  g_autofree char *source = g_strconcat ("import asyncio\n"
                                         "exec('async def S(xs):\\n for x in xs: yield x')\n",
                                         body, NULL);

  for (SbProbes probes = SB_PROBES_BRANCHES; probes <= SB_PROBES_ALL; probes++)
    {
      g_autoptr (SbLoaded) loaded = sb_loaded_new (source, probes);
      g_autoptr (GString) seen = g_string_new ("");

      g_free (sb_loaded_eval (loaded, call));
      for (int outcome = 0; outcome < SB_SLOTS; outcome++)
        if (sb_trace_saw (loaded->trace, SB_GOAL (0, outcome)))
          g_string_append_c (seen, *sb_outcome_names[outcome]);
      g_assert_cmpstr (seen->str, ==, expected);
    }
}

static void
test_loop_outcomes (void)
{
  const char *plain = "def f(xs):\n for x, in xs:\n  if x: break\n";
  const char *nested = "def f(xs):\n for x in xs: f(x)\n";
  const char *awaiting = "async def f(xs):\n async for x in S(xs):\n  if x: break\n";

  assert_seen (plain, "f([])", "FD");
  assert_seen (plain, "f([[0]])", "TD");
  assert_seen (plain, "f([[1]])", "T");
  assert_seen (plain, "f([5])", "");
  assert_seen (plain, "f(1 // 0 for _ in 'a')", "");
  assert_seen (nested, "f([[]])", "TFD");
  assert_seen (awaiting, "asyncio.run(f([]))", "FD");
  assert_seen (awaiting, "asyncio.run(f([0]))", "TD");
  assert_seen (awaiting, "asyncio.run(f([1]))", "T");
}

static void
test_except_outcomes (void)
{
  const char *returning = "def f(x):\n try: return 1 // x\n except ZeroDivisionError: pass\n";
  const char *second = "def f(x):\n try: 1 // x\n except KeyError: pass\n except TypeError: pass\n";

  assert_seen (returning, "f(0)", "T");
  assert_seen (returning, "f(1)", "F");
  assert_seen (returning, "f('')", "F");
  assert_seen (second, "f('')", "F");
  assert_seen (second, "f(1)", "F");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  g_test_add_func ("/branches/kinds", test_kinds);
  g_test_add_func ("/branches/left-out", test_left_out);
  g_test_add_func ("/branches/else-of-a-try-that-leaves", test_else_of_a_try_that_leaves);
  g_test_add_func ("/branches/names", test_names);
  g_test_add_func ("/branches/guard-chains", test_guard_chains);
  g_test_add_func ("/branches/approach", test_approach);
  g_test_add_func ("/branches/fitness", test_fitness);
  g_test_add_func ("/branches/loop-outcomes", test_loop_outcomes);
  g_test_add_func ("/branches/except-outcomes", test_except_outcomes);
  return g_test_run ();
}

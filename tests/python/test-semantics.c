/* Instrumented code behaves as the original does. */
#include "sb-loaded.h"

#define N_FUNCTIONS 12

/* Evaluates each expression in the three variants, and with logged compares. */
static void
assert_same (const char *source, const char *const *expressions)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new (source, SB_PROBES_NONE);
  g_autoptr (GPtrArray) expected = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; expressions[i] != NULL; i++)
    g_ptr_array_add (expected, sb_loaded_eval (loaded, expressions[i]));
  for (int round = 0; round < 3; round++)
    {
      g_assert_true (sb_loaded_import (loaded, round ? SB_PROBES_ALL : SB_PROBES_BRANCHES, NULL));
      loaded->trace->wants_compare_log = round == 2;
      for (guint i = 0; expressions[i] != NULL; i++)
        {
          sb_loaded_expect (loaded, expressions[i], expected->pdata[i]);
          sb_loaded_assert_left_out_unseen (loaded);
        }
    }
}

static void
test_random_programs (void)
{
  g_autoptr (PyObject) writer = sb_test_import_script ("random_programs");
  g_autoptr (GPtrArray) calls = g_ptr_array_new_null_terminated (0, g_free, TRUE);

  for (int i = 0; i < N_FUNCTIONS; i++)
    g_ptr_array_add (calls, g_strdup_printf ("outcomes('f%d')", i));
  for (int seed = 0; seed < (g_test_slow () ? 300 : 10); seed++)
    {
      g_autoptr (PyObject) source = PyObject_CallMethod (writer, "module", "ii", seed, N_FUNCTIONS);

      g_test_message ("seed %d", seed);
      g_assert_nonnull (source);
      assert_same (PyUnicode_AsUTF8 (source), (const char *const *) calls->pdata);
    }
}

static void
test_introspection (void)
{
  const char *source = "from __future__ import annotations\n"
                       "import inspect, sys\n"
                       "class Base:\n"
                       "    def get(self, key): return sys._getframe(1).f_code.co_name\n"
                       "class Child(Base):\n"
                       "    'About Child.'\n"
                       "    __hidden = 3\n"
                       "    def get(self, key: 1 < 2 or int = [x for x in 'ab' if x]) -> a < b:\n"
                       "        'About get.'\n"
                       "        if 1 < self.__hidden < 5 and super().get(key):\n"
                       "            return super().get(key), sorted(locals())\n"
                       "def bare():\n"
                       "    'Only this.'\n"
                       "def local_class():\n"
                       "    class Inner:\n"
                       "        'About Inner.'\n"
                       "        size: 1 < 2 = 4 if sys else 5\n"
                       "    return Inner.__doc__, Inner.__annotations__, sorted(vars(Inner))\n"
                       "nameless = lambda: 'no docstring'\n";
  const char *expressions[] = {
    "Child().get(1)",
    "Child.__doc__, Child.get.__doc__, bare.__doc__, nameless.__doc__, bare()",
    "Child.get.__annotations__, Child.get.__defaults__, Child.get.__code__.co_varnames",
    "inspect.getsource(Child.get), str(inspect.signature(Child.get))",
    "local_class()",
    "sorted(globals())",
    NULL,
  };

  assert_same (source, expressions);
}

static void
test_suspension (void)
{
  const char *source = "import asyncio, weakref\n"
                       "def chain(low):\n"
                       "    if low < (yield 'middle') < (yield 'high'):\n"
                       "        yield 'inside'\n"
                       "    yield low < (yield 'again') < (yield 'high')\n"
                       "def interleaved():\n"
                       "    a, b = chain(0), chain(10)\n"
                       "    sent = [None, 5, 12, 1, 11, 12]\n"
                       "    return [(a.send(x), b.send(x and x + 6)) for x in sent]\n"
                       "async def count(n):\n"
                       "    for i in range(n):\n"
                       "        await asyncio.sleep(0)\n"
                       "        yield i\n"
                       "async def total(n):\n"
                       "    async for i in count(n):\n"
                       "        if i == 3: break\n"
                       "    else:\n"
                       "        return [i async for i in count(n) if i]\n"
                       "def rebinds():\n"
                       "    class Sly:\n"
                       "        def __lt__(self, other):\n"
                       "            nonlocal middle\n"
                       "            middle = 99\n"
                       "            return True\n"
                       "    middle = 1\n"
                       "    return 'kept' if Sly() < middle < 5 else 'lost'\n"
                       "def releases():\n"
                       "    items = (x for x in 'ab')\n"
                       "    watch, box = weakref.ref(items), [items]\n"
                       "    del items\n"
                       "    for x in box.pop(): break\n"
                       "    return watch()\n"
                       "def groups():\n"
                       "    seen = []\n"
                       "    try: raise ExceptionGroup('', [KeyError(), OSError()])\n"
                       "    except* KeyError: seen.append(1)\n"
                       "    except* OSError: seen.append(2)\n"
                       "    return seen\n";
  const char *expressions[] = {
    "interleaved()", "[asyncio.run(total(n)) for n in (0, 2, 9)]",
    "rebinds()",     "releases()",
    "groups()",      NULL,
  };

  assert_same (source, expressions);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/semantics/random-programs", test_random_programs);
  g_test_add_func ("/semantics/introspection", test_introspection);
  g_test_add_func ("/semantics/suspension", test_suspension);
  return g_test_run ();
}

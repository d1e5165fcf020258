/* A row that was missed says why, and what it says is so. */
#include "model/sb-reason.h"
#include "report/sb-csv.h"
#include "support/sb-fixture.h"

typedef struct
{
  const char *target;
  const char *cell;
} Expected;

static void
check (const SbFixture *fixture, const Expected *expected)
{
  for (; expected->target != NULL; expected++)
    {
      const SbResult *row = sb_fixture_get_row (fixture, expected->target);
      g_autofree char *cell = sb_column_dup_text (SB_COLUMN_REASON, fixture->run, row);

      g_test_message ("%s", expected->target);
      g_assert_cmpstr (cell, ==, expected->cell);
    }
  for (guint i = 0; i < fixture->run->results->len; i++)
    {
      const SbResult *row = fixture->run->results->pdata[i];

      g_assert_cmpint (row->reason == NULL, ==, row->status == SB_STATUS_COVERED);
    }
}

static void
search (const char *algorithm, const char *source, const Expected *expected)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new (algorithm);

  fixture->settings->max_evals = 150;
  fixture->settings->mock = FALSE;
  sb_fixture_search (fixture, source);
  check (fixture, expected);
}

static void
test_conditions (gconstpointer algorithm)
{
  search (algorithm,
          "def f(n: int):\n"
          "    if n % 2 == 5:\n"
          "        if n > 0:\n"
          "            return 1\n"
          "    try:\n"
          "        return n + 1\n"
          "    except KeyError:\n"
          "        return 0\n"
          "def g(n: int):\n"
          "    for i in range(min(n, 0)):\n"
          "        if i: return 1\n"
          "    return [i for i in range(min(n, 0)) if i]\n",
          (Expected[]){
              { "g:2:True", "empty: The loop at line 10 never ran its body" },
              { "g:3:True", "empty: The loop at line 12 never ran its body" },
              { "f:1:True", "distance: Line 2 was never True; the closest distance was 4" },
              { "f:2:False", "guard: The guard at line 2 was never True" },
              { "f:3:True", "uncaught: Nothing raised what the clause at line 7 catches" },
              { "f:1:False", "" },
              { NULL },
          });
}

static void
test_exceptions (gconstpointer algorithm)
{
  search (algorithm,
          "def _load():\n"
          "    return {}['port']\n"
          "def furthest(n: int):\n"
          "    [0, 1][n % 3]\n"
          "    _load()\n"
          "    if n: return 1\n"
          "def arms(n: int):\n"
          "    if n > 0:\n"
          "        raise ValueError('the other arm')\n"
          "    int('x')\n"
          "    if n < -5: return 1\n"
          "def caught(n: int):\n"
          "    try:\n"
          "        {}['host']\n"
          "        if n: return 1\n"
          "    except KeyError:\n"
          "        return 0\n"
          "def detour(n: int):\n"
          "    for i in range(3):\n"
          "        if n == i:\n"
          "            try: _load()\n"
          "            except EOFError: raise\n"
          "            else: break\n"
          "    else:\n"
          "        raise ValueError('off the way')\n"
          "    if n: return 1\n",
          (Expected[]){
              { "detour:4:True", "raises: The closest calls raised at line 21: KeyError: 'port'" },
              { "furthest:1:True", "raises: The closest calls raised at line 5: KeyError: 'port'" },
              { "arms:2:True",
                "raises: The closest calls raised at line 10: ValueError: invalid literal for "
                "int() with base 10: 'x'" },
              { "caught:1:True", "raises: The closest calls raised at line 14: KeyError: 'host'" },
              { "caught:2:False", "raises: The closest calls raised at line 14: KeyError: 'host'" },
              { NULL },
          });
}

/* A file's owner is never the code's to change, even where that would change nothing. */
static void
test_misbehavior (gconstpointer algorithm)
{
  search (algorithm,
          "import os\n"
          "def before(n: int):\n"
          "    os.chown(__file__, -1, -1)\n"
          "    if n: return 1\n"
          "def behind(n: int):\n"
          "    if n % 2:\n"
          "        os.chown(__file__, -1, -1)\n"
          "        if n > 9: return 1\n"
          "def deep(n: int):\n"
          "    deep(n)\n"
          "    if n: return 1\n",
          (Expected[]){
              { "before:1:True", "refused: The sandbox refused a call at line 3: Tried to change "
                                 "the owner of a file" },
              { "behind:1:True", "refused: The sandbox refused a call at line 7: Tried to change "
                                 "the owner of a file" },
              { "behind:2:True", "refused: The sandbox refused a call at line 7: Tried to change "
                                 "the owner of a file" },
              { "deep:1:True",
                "misbehaves: The closest calls misbehaved at line 10: Ran out of stack" },
              { NULL },
          });
}

static void
test_never_entered (void)
{
  search ("auto",
          "class Door:\n"
          "    def __init__(self):\n"
          "        self.hinge = None.hinge\n"
          "    def open(self, n: int):\n"
          "        if n: return 1\n"
          "def outer(n: int):\n"
          "    def inner(m):\n"
          "        if m: return 1\n"
          "    return n\n"
          "def closed(function):\n"
          "    def wrapper(n: int):\n"
          "        raise PermissionError('closed')\n"
          "    wrapper.__wrapped__ = function\n"
          "    return wrapper\n"
          "@closed\n"
          "def shop(n: int):\n"
          "    if n: return 1\n"
          "def find_door(name: str) -> Door:\n"
          "    return {}[name]\n",
          (Expected[]){
              { "Door.open:1:True", "instance: No Door could be made: AttributeError: 'NoneType' "
                                    "object has no attribute 'hinge'" },
              { "outer.inner:1:True", "uncalled: No call entered the function" },
              { "shop:1:True", "not-entered: Calls failed before they entered the function: "
                               "PermissionError: closed" },
              { NULL },
          });
}

static void
test_argument (void)
{
  search (
      "hc",
      "class Key:\n"
      "    def __init__(self):\n"
      "        self.cut = {}['cut']\n"
      "def unlock(n: int, key: Key):\n"
      "    if n: return 1\n",
      (Expected[]){
          { "unlock:1:True", "argument: The argument “key” could not be made: KeyError: 'cut'" },
          { NULL },
      });
}

/* Reading a message must neither cover __str__ nor tie the file to one run. */
static void
test_messages (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");

  fixture->settings->max_evals = 50;
  sb_fixture_search (fixture, "import os\n"
                              "told = []\n"
                              "class Odd(Exception):\n"
                              "    def __str__(self):\n"
                              "        told.append(1)\n"
                              "        return 'odd'\n"
                              "def odd(n: int):\n"
                              "    if told: return 1\n"
                              "    _fail()\n"
                              "    if n: return 2\n"
                              "def here(n: int):\n"
                              "    {}[f'{os.getcwd()}/a {object()}']\n"
                              "    if n: return 1\n"
                              "def _fail():\n"
                              "    raise Odd(3, 'two\\nlines')\n");
  check (fixture,
         (Expected[]){
             { "odd:1:True", "distance: Line 8 was never True; the closest distance was 1" },
             { "odd:2:True", "raises: The closest calls raised at line 9: Odd: two lines" },
             { "here:1:True",
               "raises: The closest calls raised at line 12: KeyError: './a <object object>'" },
             { NULL },
         });
}

/* Of the two units that enter `_check`, only the second gets past its guard. */
static void
test_nearest_job_and_file (void)
{
  static const Expected expected[] = {
    { "_check:2:True", "raises: The closest calls raised at line 3: ZeroDivisionError: none" },
    { NULL },
  };
  g_autoptr (SbFixture) fixture = sb_fixture_new ("auto");
  g_autofree char *path = g_build_filename (fixture->scratch, "run.json", NULL);
  g_autoptr (GError) error = NULL;

  fixture->settings->max_evals = 150;
  sb_fixture_search (fixture, "def _check(key, n):\n"
                              "    if key is _KEY:\n"
                              "        _fail()\n"
                              "        if n: return 1\n"
                              "def _fail():\n"
                              "    raise ZeroDivisionError('none')\n"
                              "_KEY = object()\n"
                              "def first(n: int): return _check(None, n)\n"
                              "def second(n: int): return _check(_KEY, n)\n"
                              "def third(n: int): return _check(0, n)\n");
  check (fixture, expected);
  sb_fixture_search (fixture, NULL);
  check (fixture, expected);

  g_assert_true (sb_run_save (fixture->run, path, &error));
  g_autoptr (SbRun) read = sb_run_load (path, &error);
  g_assert_no_error (error);
  check (&(SbFixture){ .run = read }, expected);
}

/* Some calls raise at line 4 only because their patch says so, which is not the obstacle. */
static void
test_staged_exception (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("auto");

  fixture->settings->max_evals = 300;
  sb_fixture_search (fixture, "import subprocess\n"
                              "def count(n: int):\n"
                              "    try:\n"
                              "        subprocess.run(['shop-tool']), len(None)\n"
                              "        if n: return 1\n"
                              "    except OSError:\n"
                              "        return 0\n");
  g_assert_cmpint (sb_fixture_get_row (fixture, "count:2:True")->status, ==, SB_STATUS_COVERED);
  g_assert_cmpstr (
      sb_english (sb_fixture_get_row (fixture, "count:1:True")->reason), ==,
      "The closest calls raised at line 4: TypeError: object of type 'NoneType' has no len()");
}

static void
test_lost_workers (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("auto");

  fixture->settings->max_evals = 20;
  fixture->settings->mock = FALSE;
  sb_fixture_search (fixture, "import os\n"
                              "def leave(flag: bool):\n"
                              "    os._exit(3)\n"
                              "    if flag: return 1\n");
  check (
      fixture,
      (Expected[]){
          { "leave:1:True",
            "misbehaves: The closest calls misbehaved at line 3: Ended the process with status 3" },
          { NULL },
      });
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/miss-reasons/conditions/auto", "auto", test_conditions);
  g_test_add_data_func ("/miss-reasons/conditions/hc", "hc", test_conditions);
  g_test_add_data_func ("/miss-reasons/exceptions/auto", "auto", test_exceptions);
  g_test_add_data_func ("/miss-reasons/exceptions/random", "random", test_exceptions);
  g_test_add_data_func ("/miss-reasons/misbehavior/auto", "auto", test_misbehavior);
  g_test_add_data_func ("/miss-reasons/misbehavior/random", "random", test_misbehavior);
  g_test_add_func ("/miss-reasons/never-entered", test_never_entered);
  g_test_add_func ("/miss-reasons/argument", test_argument);
  g_test_add_func ("/miss-reasons/messages", test_messages);
  g_test_add_func ("/miss-reasons/nearest-job-and-file", test_nearest_job_and_file);
  g_test_add_func ("/miss-reasons/staged-exception", test_staged_exception);
  g_test_add_func ("/miss-reasons/lost-workers", test_lost_workers);
  return g_test_run ();
}

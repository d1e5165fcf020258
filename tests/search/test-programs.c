/* The baselines on real Python, in real workers. */
#include "support/sb-fixture.h"

static void
assert_all_covered (const SbFixture *fixture)
{
  g_assert_cmpuint (fixture->run->results->len, >, 0);
  for (guint i = 0; i < fixture->run->results->len; i++)
    {
      const SbResult *row = fixture->run->results->pdata[i];
      g_autofree char *id = sb_module_dup_target_id (sb_run_module (fixture->run, 0), row->target);

      if (row->status != SB_STATUS_COVERED)
        g_test_fail_printf ("%s is %s", id, sb_status_names[row->status]);
    }
}

static void
test_rugged_period (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc-shift");

  fixture->settings->max_evals = 50000;
  sb_fixture_search (fixture, "import math\n"
                              "TARGET = 31415\n"
                              "def rugged(x: int):\n"
                              "  noise = int(10 * abs(math.sin((x - TARGET) / 3)))\n"
                              "  if abs(x - TARGET) + noise == 0: return 0\n");
  assert_all_covered (fixture);
  g_assert_cmpstr (sb_fixture_get_row (fixture, "rugged:1:True")->best_solution, ==, "[31415]");
  g_assert_cmpuint (sb_fixture_get_row (fixture, "rugged:1:True")->history->basins->len, >, 0);
}

static void
test_types (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");

  fixture->settings->max_evals = 50000;
  sb_fixture_search (fixture,
                     "import enum, typing\n"
                     "class Suit(enum.Enum):\n"
                     "  CUPS = 1\n"
                     "  WANDS = 2\n"
                     "class Options(typing.TypedDict, total=False):\n"
                     "  depth: int\n"
                     "class Tally:\n"
                     "  def __init__(self): self.total = 0\n"
                     "  def add(self, n: int): self.total += n\n"
                     "  def check(self):\n"
                     "    if self.total == 777: return 1\n"
                     "def text(s: str, b: bytes):\n"
                     "  if s == 'open': return 1\n"
                     "  if len(b) > 3 and b[3] == 200: return 2\n"
                     "def reals(x: float, flag: bool, *rest: int):\n"
                     "  if flag and 2.5 < x < 2.75: return 1\n"
                     "  if sum(rest) == 99: return 2\n"
                     "def mixed(suit: Suit, pair: tuple[int, int] | None, *, o: Options):\n"
                     "  if pair is None: return 0\n"
                     "  if suit is Suit.WANDS and pair[1] == 41: return 1\n"
                     "  if o.get('depth', 0) > 9: return 2\n"
                     "def untyped(word):\n"
                     "  if word.startswith('ab'): return 1\n");
  assert_all_covered (fixture);
}

/* Which job meets a deadly input first depends on the number of workers; the rows must not. */
static char *
dup_rows_despite_crashes (int jobs)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  GString *text = g_string_new (NULL);

  fixture->settings->jobs = jobs;
  fixture->settings->init = SB_INIT_RANDOM;
  g_ptr_array_add (fixture->settings->ranges, g_strdup ("-8:30"));
  sb_fixture_search (fixture, "import ctypes\n"
                              "def brittle(n: int):\n"
                              "  ctypes.string_at(0, -(n < 8))\n"
                              "  if n == 20: return 1\n"
                              "  if n == 99: return 2\n");
  g_assert_nonnull (sb_fixture_get_finding (fixture, "brittle"));
  g_assert_cmpint (sb_fixture_get_row (fixture, "brittle:1:True")->status, ==, SB_STATUS_COVERED);
  g_assert_cmpint (sb_fixture_get_row (fixture, "brittle:2:True")->nfe, ==, 2000);

  g_autoptr (GPtrArray) rows = sb_run_list_results (fixture->run, -1);
  for (guint i = 0; i < rows->len; i++)
    {
      const SbResult *row = rows->pdata[i];

      g_string_append_printf (text, "%" G_GINT64_FORMAT " %" G_GINT64_FORMAT " %s\n", row->nfe,
                              row->num_trials, row->call);
    }
  return g_string_free (text, FALSE);
}

static void
test_crashes_do_not_change_counts (void)
{
  g_autofree char *one = dup_rows_despite_crashes (1);
  g_autofree char *three = dup_rows_despite_crashes (3);

  g_assert_cmpstr (one, ==, three);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/programs/rugged-period", test_rugged_period);
  g_test_add_func ("/programs/types", test_types);
  g_test_add_func ("/programs/crashes", test_crashes_do_not_change_counts);
  return g_test_run ();
}

/* Tests as records: what they hold, their ids, and their place in run.json. */
#include "report/sb-export.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

static const char shop[] = "import datetime, random\n"
                           "class Cart:\n"
                           "    def __init__(self):\n"
                           "        self.items = []\n"
                           "    def add(self, day):\n"
                           "        if day.year < 2000:\n"
                           "            raise ValueError('too early')\n"
                           "        self.items.append(day.year + random.randrange(1))\n";

static const SbSuite *
make_suite (SbFixture *fixture, const char *source)
{
  static const char *const calls[] = {
    "cart = Cart()\ncart.add(datetime.date(2020, 1, 1))",
    "Cart().add(datetime.date(1999, 1, 1))",
  };
  const SbModule *module = sb_fixture_load (fixture, source);

  for (gsize i = 0; i < G_N_ELEMENTS (calls); i++)
    sb_run_take_case (fixture->run, sb_case_copy (&(SbCase){ 0, (int) module->functions->len - 1,
                                                             (char *) calls[i] }));
  g_assert_true (sb_runner_make_tests (fixture->runner, fixture->run, NULL, NULL));
  return sb_export_get_suite (fixture->run, 0);
}

static void
test_saved (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autofree char *path = g_build_filename (fixture->scratch, "run.json", NULL);
  g_autoptr (SbRun) run = NULL;
  const SbSuite *suite;
  const SbTest *raises, *adds;
  const SbAssertion *assertion;
  gboolean binds_cart = FALSE;

  make_suite (fixture, shop);
  g_assert_true (sb_run_save (fixture->run, path, NULL));
  run = sb_run_load (path, NULL);
  suite = sb_export_get_suite (run, 0);
  g_assert_cmpuint (suite->tests->len, ==, 2);

  raises = suite->tests->pdata[0];
  g_assert_cmpstr (raises->name, ==, "test_cart_add_raises_value_error");
  g_assert_cmpstr (raises->function, ==, "Cart.add");
  g_assert_cmpstr (raises->target, ==, "subject:Cart.add:1:True");
  assertion = raises->assertions->pdata[0];
  g_assert_cmpint (assertion->kind, ==, SB_ASSERT_RAISES);
  g_assert_cmpstr (assertion->expected, ==, "ValueError");
  g_assert_cmpstr (assertion->message, ==, "too early");

  adds = suite->tests->pdata[1];
  g_assert_cmpuint (adds->calls->len, ==, 2);
  g_assert_cmpint (((SbSetup *) adds->setup->pdata[0])->kind, ==, SB_SETUP_SEED);
  g_assert_cmpuint (adds->assertions->len, ==, 1);
  assertion = adds->assertions->pdata[0];
  g_assert_cmpint (assertion->kind, ==, SB_ASSERT_EQUALS);
  g_assert_cmpint (assertion->subject, ==, SB_ABOUT_VARIABLE);
  g_assert_cmpstr (assertion->name, ==, "cart");
  g_assert_cmpstr (assertion->path, ==, ".items");
  g_assert_cmpstr (assertion->expected, ==, "[2020]");
  for (guint i = 0; i < adds->bindings->len; i++)
    {
      const SbBinding *binding = adds->bindings->pdata[i];

      binds_cart |= g_str_equal (binding->name, "Cart") && g_str_equal (binding->module, "subject")
                    && g_str_equal (binding->attribute, "Cart");
    }
  g_assert_true (binds_cart);
}

/* A function is added before the class, and the method gives other results. */
static void
test_ids_survive_edits (void)
{
  g_autoptr (SbFixture) first = sb_fixture_new ("hc");
  g_autoptr (SbFixture) second = sb_fixture_new ("hc");
  g_autoptr (GString) edited = g_string_new (shop);
  const GPtrArray *before = make_suite (first, shop)->tests, *after;

  g_string_replace (edited, "class Cart", "def other(n):\n    return 1 if n else 2\nclass Cart", 1);
  g_string_replace (edited, "day.year + ", "day.month + ", 1);
  after = make_suite (second, edited->str)->tests;

  g_assert_cmpuint (after->len, ==, 2);
  for (guint i = 0; i < after->len; i++)
    {
      g_assert_cmpstr (((SbTest *) after->pdata[i])->id, ==, ((SbTest *) before->pdata[i])->id);
      g_assert_cmpstr (((SbTest *) after->pdata[i])->target, ==,
                       ((SbTest *) before->pdata[i])->target);
    }
  g_assert_cmpstr (((SbTest *) after->pdata[0])->id, !=, ((SbTest *) after->pdata[1])->id);
}

static void
test_dropped_targets_have_a_cause (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  const SbSuite *suite;

  sb_fixture_search (fixture, "def check():\n"
                              "    from time import time as now\n"
                              "    return 1 // (now() < 2300000000)\n"
                              "def never(n: int):\n"
                              "    if n != n:\n"
                              "        return 1\n");
  g_assert_true (sb_runner_make_tests (fixture->runner, fixture->run, NULL, NULL));
  suite = sb_export_get_suite (fixture->run, 0);
  g_assert_cmpint (suite->covered, ==, 1);
  g_assert_cmpuint (suite->dropped->len, ==, 1);
  g_assert_cmpstr (((SbDropped *) suite->dropped->pdata[0])->reason->code, ==, "unstable");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/records/saved", test_saved);
  g_test_add_func ("/records/ids-survive-edits", test_ids_survive_edits);
  g_test_add_func ("/records/dropped", test_dropped_targets_have_a_cause);
  return g_test_run ();
}

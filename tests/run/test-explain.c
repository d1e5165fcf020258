#include "model/sb-error.h"
#include "run/sb-operation.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

static const char source[] = "import os\n"
                             "def f(n):\n"
                             "    if n < 0:\n"
                             "        raise ValueError('negative')\n"
                             "    if n * 2 == 8642:\n"
                             "        return 'found'\n"
                             "    while n == 1:\n"
                             "        pass\n"
                             "    if n == 2:\n"
                             "        return sum(range(10**13))\n";

static SbExplanation *
try (SbFixture *fixture, const char *call, GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;
  SbTargetRef ref;

  if (fixture->run == NULL)
    sb_fixture_load (fixture, source);
  g_assert_true (
      sb_run_find_target (fixture->run, "subject:f:2:True", &ref.module, &ref.target, NULL));
  sb_runner_explain_async (fixture->runner, fixture->run, ref, call, NULL, sb_operation_keep_result,
                           &result);
  return sb_runner_explain_finish (fixture->runner, sb_operation_await (&result), error);
}

static void
test_explains (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autoptr (SbExplanation) near = try (fixture, "f(7)", NULL);
  g_autoptr (SbExplanation) turned = try (fixture, "f(-4)", NULL);
  g_autoptr (SbExplanation) hit =
      try (fixture, "  half = 8642 // 2  # a remark\nf(\n  half\n)\n", NULL);

  g_assert_false (near->covered);
  g_assert_cmpstr (near->outcome, ==, "None");
  g_assert_cmpint (near->stopper, ==, 1);
  g_assert_cmpstr (near->operands->pdata[0], ==, "14 == 8642");
  g_assert_cmpmem (near->lines->data, near->lines->len * sizeof (int), ((int[]){ 3, 5, 7, 9 }),
                   4 * sizeof (int));

  g_assert_true (turned->raised);
  g_assert_cmpstr (turned->outcome, ==, "ValueError: negative");
  g_assert_cmpint (turned->stopper, ==, 0);
  g_assert_cmpfloat (turned->fitness, >, 1);

  g_assert_true (hit->covered);
  g_assert_cmpstr (hit->outcome, ==, "'found'");
  g_assert_cmpfloat (hit->fitness, ==, 0);
  g_assert_cmpuint (fixture->run->results->len, ==, 0);
}

static void
test_misbehavior (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");

  fixture->settings->call_timeout = 0.2;

  g_autoptr (SbExplanation) loop = try (fixture, "f(4321)\nf(1)", NULL);
  g_autoptr (SbExplanation) stuck = try (fixture, "f(2)", NULL);

  g_assert_false (loop->covered);
  g_assert_cmpint (loop->finding->kind, ==, SB_FINDING_HANG);
  g_assert_cmpint (stuck->finding->kind, ==, SB_FINDING_HANG);
  g_assert_cmpstr (stuck->finding->call, ==, "f(2)");
}

static void
test_not_python (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autoptr (SbExplanation) unknown = try (fixture, "g(1)", NULL);
  g_autoptr (GError) error = NULL;

  sb_assert_contains (unknown->outcome, "NameError");
  g_assert_null (try (fixture, "f(1", &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
  sb_assert_contains (error->message, "never closed");
  g_clear_error (&error);
  g_assert_null (try (fixture, " \n", &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
}

static void
test_accident (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autoptr (GError) error = NULL;

  g_assert_null (try (fixture, "os.sched_rr_get_interval(0)", &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_WORKER);
  sb_assert_contains (error->message, "does not offer a system call");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/explain/explains", test_explains);
  g_test_add_func ("/explain/misbehavior", test_misbehavior);
  g_test_add_func ("/explain/not-python", test_not_python);
  g_test_add_func ("/explain/accident", test_accident);
  return g_test_run ();
}

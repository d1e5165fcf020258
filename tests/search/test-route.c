#include "search/sb-rng.h"
#include "search/sb-trace.h"

#define N_BRANCHES 8

static SbModule *
make_module (SbRng *rng)
{
  SbModule *module = sb_module_new ();

  for (int i = 0; i < N_BRANCHES; i++)
    {
      SbBranch *branch = sb_branch_new ();
      SbGuard *guard = sb_guard_new ();

      branch->kind = sb_rng_below (rng, SB_BRANCH_ENTRY);
      branch->guard = (int) sb_rng_below (rng, i + 1) - 1;
      guard->branch = i;
      guard->outcome = sb_rng_below (rng, SB_SLOTS);
      guard->previous = branch->guard;
      guard->alternative = sb_rng_one_in (rng, 3) ? (int) sb_rng_below (rng, i + 1) - 1 : -1;
      g_ptr_array_add (module->branches, branch);
      g_ptr_array_add (module->guards, guard);
    }
  return module;
}

static void
test_same_as_approach (void)
{
  g_autoptr (SbTrace) trace = sb_trace_new (N_BRANCHES, 0);
  SbRng rng;

  sb_rng_seed (&rng, 1);
  for (guint round = 0; round < 5000; round++)
    {
      g_autoptr (SbModule) module = make_module (&rng);
      g_autofree SbRoute *route = sb_route_new (trace, module, N_BRANCHES - 1, SB_OUTCOME_FALSE);
      SbApproach expected;

      sb_trace_begin (trace);
      for (SbSite *site = trace->sites; site < trace->sites + N_BRANCHES; site++)
        {
          site->epoch = trace->epoch - sb_rng_below (&rng, 2);
          for (guint slot = 0; slot < SB_SLOTS; slot++)
            site->distance[slot] = sb_rng_below (&rng, 4);
        }

      expected = sb_trace_approach (trace, module, N_BRANCHES - 1, SB_OUTCOME_FALSE, NULL);
      g_assert_cmpint (sb_route_approach (route).level, ==, expected.level);
      g_assert_cmpfloat (sb_route_approach (route).distance, ==, expected.distance);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/route/same-as-approach", test_same_as_approach);
  return g_test_run ();
}

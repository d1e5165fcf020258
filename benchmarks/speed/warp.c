/* speed-warp BASINS
 *
 * Prints the nanoseconds of one step, and of one w⁻¹(w(x)), at random points of a warp. */
#include <time.h>

#include "search/sb-rng.h"
#include "search/sb-warp.h"

#define N_LOOKUPS 500000
#define SPACING 100

static double
nanoseconds_each (clock_t began)
{
  return (double) (clock () - began) / CLOCKS_PER_SEC * 1e9 / N_LOOKUPS;
}

int
main (int argc, char **argv)
{
  g_autoptr (SbWarp) warp = sb_warp_new ();
  volatile SbCoord sink;
  guint64 count;
  clock_t began;
  SbRng rng;

  if (argc != 2 || !g_ascii_string_to_unsigned (argv[1], 10, 1, G_MAXUINT / SPACING, &count, NULL))
    {
      g_printerr ("Usage: speed-warp BASINS\n");
      return 2;
    }

  sb_rng_seed (&rng, 1);
  for (guint i = 0; i < count; i++)
    sb_warp_add (warp, i * SPACING, SPACING / 2);

  began = clock ();
  for (guint i = 0; i < N_LOOKUPS; i++)
    sink = sb_warp_step (warp, sb_rng_below (&rng, count * SPACING), 1);
  g_print ("%.2f", nanoseconds_each (began));

  began = clock ();
  for (guint i = 0; i < N_LOOKUPS; i++)
    sink = sb_warp_inverse (warp, sb_warp_forward (warp, sb_rng_below (&rng, count * SPACING)));
  g_print (" %.2f\n", nanoseconds_each (began));
  return sink >= 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

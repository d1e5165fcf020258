#include <math.h>

#include "search/sb-compression.h"
#include "search/sb-rng.h"

#define EXTENT 200

/* Random basins in [origin, origin + EXTENT), which are also marked in @inside. */
static SbWarp *
make_warp (SbRng *rng, SbCoord origin, gboolean inside[EXTENT])
{
  SbWarp *warp = sb_warp_new ();

  for (guint count = sb_rng_below (rng, 16); count > 0; count--)
    {
      guint length = 1 + sb_rng_below (rng, 20);
      guint start = 1 + sb_rng_below (rng, EXTENT - length - 1);

      sb_warp_add (warp, origin + start, length);
      for (guint i = 0; i < length && length >= 2; i++)
        inside[start + i] = TRUE;
      /* Asking in between must not leave anything stale. */
      sb_warp_forward (warp, origin + EXTENT);
    }
  return warp;
}

static void
check_merged (const SbWarp *warp, SbCoord origin, const gboolean inside[EXTENT])
{
  guint count = 0;

  for (guint start = 0, end; start < EXTENT; start = end + 1)
    {
      for (end = start; inside[end]; end++)
        continue;
      if (end == start)
        continue;
      g_assert_cmpuint (count, <, sb_warp_get_n_basins (warp));
      g_assert_true (sb_warp_get_basin (warp, count).start == origin + start);
      g_assert_cmpint (sb_warp_get_basin (warp, count++).length, ==, end - start);
    }
  g_assert_cmpuint (count, ==, sb_warp_get_n_basins (warp));
}

static void
test_properties (void)
{
  SbRng rng;

  sb_rng_seed (&rng, 1);
  for (guint round = 0; round < 500; round++)
    {
      SbCoord origin = round % 2 ? -100 : (SbCoord) 1 << 100;
      gboolean inside[EXTENT] = { FALSE };
      g_autoptr (SbWarp) warp = make_warp (&rng, origin, inside);
      double previous = -INFINITY;

      check_merged (warp, origin, inside);
      for (SbCoord x = origin - 3; x < origin + EXTENT + 3; x++)
        {
          SbWarped z = sb_warp_forward (warp, x);
          double fraction = sb_warped_get_fraction (z, 5);
          double real = (double) (z.whole - origin) + fraction;

          g_assert_cmpfloat (real, >, previous);
          g_assert_true (isinf (previous) || real - previous <= 1);
          previous = real;

          g_assert_true (sb_warp_inverse (warp, z) == x);
          g_assert_true (sb_warp_inverse_real (warp, z.whole, fraction, 5) == x);
          g_assert_true (sb_warp_step (warp, x, -1)
                         == sb_warp_inverse (warp, (SbWarped){ z.whole - 1, 0, 1 }));
          g_assert_true (
              sb_warp_step (warp, x, 1)
              == sb_warp_inverse (warp, (SbWarped){ z.whole + 1 + (z.offset > 0), 0, 1 }));
        }
    }
}

static double
sigmoid (double t)
{
  return 1 / (1 + exp (-t));
}

static void
test_formula (void)
{
  g_autoptr (SbWarp) warp = sb_warp_new ();
  double rescaled = (sigmoid (5 * (0.3 - 0.5)) - sigmoid (-2.5)) / (sigmoid (2.5) - sigmoid (-2.5));

  sb_warp_add (warp, 100, 10);
  g_assert_cmpint (sb_warp_forward (warp, 99).whole, ==, 99);
  g_assert_cmpint (sb_warp_forward (warp, 103).whole, ==, 100);
  g_assert_cmpfloat_with_epsilon (sb_warped_get_fraction (sb_warp_forward (warp, 103), 5), rescaled,
                                  1e-12);
  g_assert_cmpint (sb_warp_forward (warp, 110).whole, ==, 101);
  g_assert_cmpint (sb_warp_forward (warp, 200).whole, ==, 200 - 9);
}

static void
test_long_basin_far_away (void)
{
  g_autoptr (SbWarp) warp = sb_warp_new ();
  SbCoord start = 1000000000000;

  sb_warp_add (warp, start, 1000000);
  for (SbCoord x = start - 5; x < start + 1000005; x++)
    g_assert_true (sb_warp_inverse (warp, sb_warp_forward (warp, x)) == x);
}

static const SbWarp *
warp_at (SbCompression *compression, SbCoord x, SbCoord y, guint dimension)
{
  sb_compression_set_point (compression, (SbCoord[]){ x, y });
  return sb_compression_get_warp (compression, dimension);
}

static void
test_slices (void)
{
  g_autoptr (SbCompression) compression = sb_compression_new (2);

  g_assert_null (warp_at (compression, 7, 7, 0));
  sb_compression_update_dimension (compression, 0, (SbSpan){ 0, 10 });
  g_assert_nonnull (warp_at (compression, 500, 7, 0));
  sb_compression_update_dimension (compression, 0, (SbSpan){ 10, 10 });
  g_assert_cmpint (sb_warp_get_basin (warp_at (compression, 0, 7, 0), 0).length, ==, 20);
  g_assert_cmpuint (sb_warp_get_n_basins (warp_at (compression, 0, 7, 0)), ==, 1);

  g_assert_null (warp_at (compression, 7, 8, 0));
  g_assert_null (warp_at (compression, 7, 7 + ((SbCoord) 1 << 64), 0));
  g_assert_null (warp_at (compression, 7, 7, 1));
}

static void
test_memory_is_bounded (void)
{
  g_autoptr (SbCompression) compression = sb_compression_new (2);

  for (SbCoord y = 0; y < 2 * SB_COMPRESSION_MAX_BASINS; y++)
    {
      g_assert_null (warp_at (compression, 0, y, 0));
      sb_compression_update_dimension (compression, 0, (SbSpan){ 0, 10 });
      g_assert_nonnull (warp_at (compression, 0, 0, 0));
    }

  /* The first slice was in use all along, and so took the room of one of the latest. */
  g_assert_null (warp_at (compression, 0, SB_COMPRESSION_MAX_BASINS, 0));
  g_assert_nonnull (warp_at (compression, 0, SB_COMPRESSION_MAX_BASINS + 1, 0));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/warp/properties", test_properties);
  g_test_add_func ("/warp/formula", test_formula);
  g_test_add_func ("/warp/long-basin-far-away", test_long_basin_far_away);
  g_test_add_func ("/compression/slices", test_slices);
  g_test_add_func ("/compression/bounded", test_memory_is_bounded);
  return g_test_run ();
}

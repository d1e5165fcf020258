#include "search/sb-rng.h"

#include <math.h>

void
sb_rng_seed (SbRng *self, guint64 seed)
{
  g_return_if_fail (self != NULL);

  for (guint i = 0; i < G_N_ELEMENTS (self->state); i++)
    self->state[i] = sb_rng_mix (seed + i * SB_RNG_GAMMA);
}

SbCoord
sb_rng_range (SbRng *self, SbCoord low, SbCoord high)
{
  unsigned __int128 span = (unsigned __int128) (high - low) + 1;
  unsigned __int128 bits;

  if (span <= G_MAXUINT)
    return low + sb_rng_below (self, (guint) span);

  bits = (unsigned __int128) sb_rng_next (self) << 64;
  bits |= sb_rng_next (self);
  return low + (SbCoord) (bits % span);
}

double
sb_rng_gaussian (SbRng *self)
{
  double u, v, square;

  /* Marsaglia's polar method. */
  do
    {
      u = 2 * sb_rng_double (self) - 1;
      v = 2 * sb_rng_double (self) - 1;
      square = u * u + v * v;
    }
  while (square >= 1 || square == 0);

  return u * sqrt (-2 * log (square) / square);
}

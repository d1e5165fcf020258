/* Our own fixed generator (xoshiro256**, by Blackman and Vigna, seeded through SplitMix64), so that
 * a seed means the same on every machine and in every version. */
#pragma once

#include "model/sb-coord.h"

typedef struct
{
  guint64 state[4];
} SbRng;

void sb_rng_seed (SbRng *self, guint64 seed);

#define SB_RNG_GAMMA 0x9e3779b97f4a7c15

/* What SplitMix64 gives after the state @z, which also makes a good hash of @z. */
static inline guint64
sb_rng_mix (guint64 z)
{
  z += SB_RNG_GAMMA;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return z ^ z >> 31;
}

static inline guint64
sb_rng_next (SbRng *self)
{
  guint64 *s = self->state;
  guint64 scrambled = s[1] * 5;
  guint64 shifted = s[1] << 17;

  s[2] ^= s[0];
  s[3] ^= s[1];
  s[1] ^= s[2];
  s[0] ^= s[3];
  s[2] ^= shifted;
  s[3] = s[3] << 45 | s[3] >> 19;
  return (scrambled << 7 | scrambled >> 57) * 9;
}

/* In [0, n), or 0 if n is 0. The bias, n / 2^64, is far below what a search could notice. */
static inline guint
sb_rng_below (SbRng *self, guint n)
{
  return (guint) (((unsigned __int128) sb_rng_next (self) * n) >> 64);
}

static inline gboolean
sb_rng_one_in (SbRng *self, guint n)
{
  return sb_rng_below (self, n) == 0;
}

/* A fair coin, for two alternatives of which neither is preferred. */
static inline gboolean
sb_rng_flip (SbRng *self)
{
  return sb_rng_below (self, 2) == 0;
}

/* In [0, 1). */
static inline double
sb_rng_double (SbRng *self)
{
  return (double) (sb_rng_next (self) >> 11) * 0x1p-53;
}

/* In [low, high]. */
SbCoord sb_rng_range (SbRng *self, SbCoord low, SbCoord high);

/* Standard normal. */
double sb_rng_gaussian (SbRng *self);

/* SHIFT's change of coordinates along one axis. Each basin [s, s + L - 1] shrinks to one unit:
 *
 *   w(x) = s + σ(α ((x - s) / L - 1/2))  for s ≤ x ≤ s + L,
 *
 * with the sigmoid rescaled to run from exactly 0 to 1, and all that lies to the right moves left
 * by L - 1. So w is continuous and strictly increasing. */
#pragma once

#include "model/sb-coord.h"

typedef struct
{
  SbCoord start;
  SbCoord length;
} SbSpan;

/* A compressed coordinate, held exactly: @whole plus the sigmoid of @offset / @length. Outside a
 * basin @offset is 0 and @length is 1. */
typedef struct
{
  SbCoord whole;
  SbCoord offset;
  SbCoord length;
} SbWarped;

/* One thread at a time, even for reading. */
typedef struct _SbWarp SbWarp;

/* The identity. */
SbWarp *sb_warp_new (void);
void sb_warp_free (SbWarp *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbWarp, sb_warp_free)

/* Adds a basin, merged with all that it overlaps or touches. One shorter than 2 is ignored. */
void sb_warp_add (SbWarp *self, SbCoord start, SbCoord length);

/* The merged basins, ascending. */
guint sb_warp_get_n_basins (const SbWarp *self);
SbSpan sb_warp_get_basin (const SbWarp *self, guint index);

/* w(x) and its inverse, both exact, in O(log n). */
SbWarped sb_warp_forward (SbWarp *self, SbCoord x);
SbCoord sb_warp_inverse (SbWarp *self, SbWarped z);

/* w⁻¹(w(x) + @direction) for a direction of ±1, rounded away from the basin that x is in. */
SbCoord sb_warp_step (const SbWarp *self, SbCoord x, int direction);

/* For pictures: z - z.whole, in [0, 1], for the steepness @alpha; and w⁻¹(@whole + @fraction)
 * rounded to the nearest integer, for a fraction in [0, 1). */
double sb_warped_get_fraction (SbWarped z, double alpha);
SbCoord sb_warp_inverse_real (SbWarp *self, SbCoord whole, double fraction, double alpha);

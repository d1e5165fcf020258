#include "search/sb-axis.h"

#include <math.h>

/* Biased initialization: the share of uniform draws, and σ as a share of the domain. */
#define UNIFORM_SHARE 0.2
#define SIGMA_SHARE 0.01

/* The shares of float starts that a continuous draw would never give. */
#define SPECIAL_ONE_IN 32
#define EXACT_CONSTANT_ONE_IN 4
#define WHOLE_ONE_IN 4

void
sb_axis_clear (SbAxis *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->name, g_free);
  g_clear_pointer (&self->constants, g_array_unref);
}

void
sb_axis_set_constants (SbAxis *self, const GArray *constants)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->constants, g_array_unref);
  for (guint i = 0; i < constants->len; i++)
    {
      SbCoord constant = g_array_index (constants, SbCoord, i);

      if (constant < self->low || constant > self->high)
        continue;
      if (self->constants == NULL)
        self->constants = g_array_new (FALSE, FALSE, sizeof (SbCoord));
      g_array_append_val (self->constants, constant);
    }
}

static gboolean
pick_constant (const SbAxis *self, SbInit init, SbRng *rng, SbCoord *constant)
{
  if (init != SB_INIT_BIASED || self->constants == NULL || sb_rng_double (rng) < UNIFORM_SHARE)
    return FALSE;
  *constant = g_array_index (self->constants, SbCoord, sb_rng_below (rng, self->constants->len));
  return TRUE;
}

/* Half of all doubles lie between -1 and 1, so floats are drawn on the real line, not by their
 * order. No continuous draw ever gives a whole number, a constant or a special value, so each of
 * those has a share of its own. */
static SbCoord
sample_float (const SbAxis *self, SbInit init, SbRng *rng)
{
  static const double specials[] = { 0.0, -0.0, INFINITY, -INFINITY, NAN };
  double low = sb_coord_to_ordered (self->low);
  double high = sb_coord_to_ordered (self->high);
  SbCoord constant;
  double x;

  if (sb_rng_one_in (rng, SPECIAL_ONE_IN))
    {
      constant = sb_coord_from_ordered (specials[sb_rng_below (rng, G_N_ELEMENTS (specials))]);
      if (sb_axis_allows (self, constant))
        return constant;
    }

  if (!pick_constant (self, init, rng, &constant))
    x = low + sb_rng_double (rng) * (high - low);
  else if (sb_rng_one_in (rng, EXACT_CONSTANT_ONE_IN))
    return constant;
  else
    x = sb_coord_to_ordered (constant) + sb_rng_gaussian (rng) * SIGMA_SHARE * (high - low);

  if (sb_rng_one_in (rng, WHOLE_ONE_IN))
    x = round (x);
  return sb_coord_clamp (sb_coord_from_ordered (x), self->low, self->high);
}

static double
get_extent (const SbAxis *self)
{
  SbCoord extent = self->high - self->low;

  /* Converting from 128 bits is a call into a library. */
  return extent <= G_MAXINT64 ? (double) (gint64) extent : (double) extent;
}

SbCoord
sb_axis_sample (const SbAxis *self, SbInit init, SbRng *rng)
{
  SbCoord constant;
  double offset;

  if (self->kind == SB_DIMENSION_FLOAT)
    return sample_float (self, init, rng);
  if (!pick_constant (self, init, rng, &constant))
    return sb_rng_range (rng, self->low, self->high);

  offset = sb_rng_gaussian (rng) * SIGMA_SHARE * get_extent (self);
  return sb_coord_clamp (constant + sb_coord_from_double (offset), self->low, self->high);
}

/* One dimension of a search: where it may go, and where it starts. */
#pragma once

#include "model/sb-result.h"
#include "model/sb-settings.h"
#include "search/sb-rng.h"

typedef struct
{
  char *name;
  SbDimensionKind kind;
  SbCoord low; /* the paper's domain [L, H], which bounds sampling and the GA */
  SbCoord high;
  SbCoord min; /* what no algorithm may pass: the user's range, or the limits of the type */
  SbCoord max;
  GArray *constants; /* SbCoord, within the domain; or NULL */
} SbAxis;

void sb_axis_clear (SbAxis *self);

/* Keeps those of @constants that lie in the domain. */
void sb_axis_set_constants (SbAxis *self, const GArray *constants);

/* A starting value, by the paper's random or biased initialization. */
SbCoord sb_axis_sample (const SbAxis *self, SbInit init, SbRng *rng);

static inline SbCoord
sb_axis_clamp (const SbAxis *self, SbCoord x)
{
  return sb_coord_clamp (x, self->min, self->max);
}

static inline gboolean
sb_axis_allows (const SbAxis *self, SbCoord x)
{
  return x >= self->min && x <= self->max;
}

/* The numeric view: the inputs of the function that holds a target, as a fixed vector of named
 * dimensions. The same module, target and settings give the same view. */
#pragma once

#include "search/sb-axis.h"
#include "search/sb-executor.h"
#include "search/sb-shape.h"

typedef struct
{
  SbAxis *axes;
  guint n_axes;

  /* Private. */
  SbShape *shape;
  SbValue *input;
  gboolean is_plain; /* the arguments are the coordinates, as integers */
} SbView;

/* Where types are guesses, this makes a few uncounted calls to learn whether integers work. */
SbView *sb_view_new (SbExecutor *executor, int target);
void sb_view_free (SbView *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbView, sb_view_free)

/* Fills @point with a starting point. */
void sb_view_sample (const SbView *self, SbInit init, SbRng *rng, SbCoord *point);

/* Appends an SbDimension for each axis. */
void sb_view_describe (const SbView *self, GPtrArray *dimensions);

/* The input at @point, which the axes must allow. It is borrowed until the next call. */
static inline const SbValue *
sb_view_decode (SbView *self, const SbCoord *point)
{
  if (G_LIKELY (self->is_plain))
    {
      SbNode *arguments = self->input->nodes + 1;

      for (guint i = 0, n = self->n_axes; i < n; i++)
        arguments[i].integer = point[i];
    }
  else
    {
      self->input->len = 0;
      sb_shape_decode (self->shape, point, self->input);
    }
  return self->input;
}

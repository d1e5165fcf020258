/* The inputs of the function that holds a target, as a fixed vector of named
 * dimensions. The same module, target and settings give the same vector. */
#pragma once

#include "search/sb-axis.h"
#include "search/sb-decode.h"
#include "search/sb-executor.h"

typedef struct
{
  SbAxis *axes;
  guint n_axes;

  /* Private. */
  SbDecoder *decoder;
  SbValue *input;
  gboolean is_plain; /* the arguments are the coordinates, as integers */
} SbVector;

/* Where types are guesses, this makes a few uncounted calls to learn whether integers work. */
SbVector *sb_vector_new (SbExecutor *executor, int target);
void sb_vector_free (SbVector *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbVector, sb_vector_free)

/* Fills @point with a starting point. */
void sb_vector_sample (const SbVector *self, SbInit init, SbRng *rng, SbCoord *point);

/* Appends an SbDimension for each axis. */
void sb_vector_describe (const SbVector *self, GPtrArray *dimensions);

/* The input at @point, which the axes must allow. It is borrowed until the next call. */
static inline const SbValue *
sb_vector_decode (SbVector *self, const SbCoord *point)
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
      sb_decode (self->decoder, point, self->input);
    }
  return self->input;
}

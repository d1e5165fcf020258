#include "search/sb-warp.h"

#include <math.h>
#include <string.h>

struct _SbWarp
{
  SbSpan *basins;
  guint n_basins;
  guint capacity;

  /* w(start) of each basin. Adding a basin moves all that follow it, and a search only ever steps,
   * so these are worked out when somebody asks. */
  SbCoord *images;
  guint n_images;
};

SbWarp *
sb_warp_new (void)
{
  return g_new0 (SbWarp, 1);
}

void
sb_warp_free (SbWarp *self)
{
  if (self == NULL)
    return;
  g_free (self->basins);
  g_free (self->images);
  g_free (self);
}

static SbCoord
span_end (const SbSpan *span)
{
  return span->start + span->length;
}

/* How many basins start at or before @x. */
static guint
count_up_to (const SbWarp *self, SbCoord x)
{
  guint low = 0;
  guint high = self->n_basins;

  while (low < high)
    {
      guint middle = low + (high - low) / 2;

      if (self->basins[middle].start <= x)
        low = middle + 1;
      else
        high = middle;
    }
  return low;
}

void
sb_warp_add (SbWarp *self, SbCoord start, SbCoord length)
{
  g_return_if_fail (self != NULL);

  SbCoord end = start + length;
  guint first, after;

  if (length < 2)
    return;

  first = count_up_to (self, start);
  if (first > 0 && span_end (&self->basins[first - 1]) >= start)
    start = self->basins[--first].start;
  after = count_up_to (self, end);
  if (after > first)
    end = MAX (end, span_end (&self->basins[after - 1]));

  if (after == first && self->n_basins == self->capacity)
    {
      self->capacity = MAX (1, 2 * self->capacity);
      self->basins = g_renew (SbSpan, self->basins, self->capacity);
    }
  if (after != first + 1)
    memmove (self->basins + first + 1, self->basins + after,
             (self->n_basins - after) * sizeof (SbSpan));
  self->basins[first] = (SbSpan){ start, end - start };
  self->n_basins = self->n_basins - (after - first) + 1;
  self->n_images = MIN (self->n_images, first);
}

guint
sb_warp_get_n_basins (const SbWarp *self)
{
  g_return_val_if_fail (self != NULL, 0);

  return self->n_basins;
}

SbSpan
sb_warp_get_basin (const SbWarp *self, guint index)
{
  return self->basins[index];
}

static void
update_images (SbWarp *self)
{
  if (self->n_images == self->n_basins)
    return;

  self->images = g_renew (SbCoord, self->images, self->capacity);
  for (guint i = self->n_images; i < self->n_basins; i++)
    {
      self->images[i] = self->basins[i].start;
      if (i > 0)
        self->images[i] += self->images[i - 1] + 1 - span_end (&self->basins[i - 1]);
    }
  self->n_images = self->n_basins;
}

SbWarped
sb_warp_forward (SbWarp *self, SbCoord x)
{
  guint count = count_up_to (self, x);
  const SbSpan *basin;

  if (count == 0)
    return (SbWarped){ x, 0, 1 };

  update_images (self);
  basin = &self->basins[count - 1];
  if (x < span_end (basin))
    return (SbWarped){ self->images[count - 1], x - basin->start, basin->length };
  return (SbWarped){ self->images[count - 1] + 1 + (x - span_end (basin)), 0, 1 };
}

/* The points that w maps into [whole, whole + 1). */
static SbSpan
preimage (SbWarp *self, SbCoord whole)
{
  guint low = 0;
  guint high = self->n_basins;

  update_images (self);
  while (low < high)
    {
      guint middle = low + (high - low) / 2;

      if (self->images[middle] <= whole)
        low = middle + 1;
      else
        high = middle;
    }

  if (low == 0)
    return (SbSpan){ whole, 1 };
  if (self->images[low - 1] == whole)
    return self->basins[low - 1];
  return (SbSpan){ span_end (&self->basins[low - 1]) + (whole - self->images[low - 1] - 1), 1 };
}

SbCoord
sb_warp_inverse (SbWarp *self, SbWarped z)
{
  return preimage (self, z.whole).start + z.offset;
}

SbCoord
sb_warp_step (const SbWarp *self, SbCoord x, int direction)
{
  guint count = count_up_to (self, x);
  const SbSpan *basin;

  if (count == 0)
    return x + direction;

  /* Basins never touch, so the points just before and after one lie in none. */
  basin = &self->basins[count - 1];
  if (x < span_end (basin))
    return direction < 0 ? basin->start - 1 : span_end (basin) + (x > basin->start);
  return direction < 0 && x == span_end (basin) ? basin->start : x + direction;
}

/* σ(t) = (1 + tanh(t / 2)) / 2, and tanh keeps its precision for a small α. */
double
sb_warped_get_fraction (SbWarped z, double alpha)
{
  double t = (double) z.offset / (double) z.length - 0.5;

  return z.offset == 0 ? 0 : 0.5 + 0.5 * tanh (alpha * t / 2) / tanh (alpha / 4);
}

SbCoord
sb_warp_inverse_real (SbWarp *self, SbCoord whole, double fraction, double alpha)
{
  SbSpan span = preimage (self, whole);
  double share = fraction;

  if (span.length > 1)
    share = 0.5 + 2 * atanh ((2 * fraction - 1) * tanh (alpha / 4)) / alpha;
  return span.start + (SbCoord) round (CLAMP (share, 0, 1) * (double) span.length);
}

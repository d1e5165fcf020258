#include "search/sb-compression.h"

#include "search/sb-rng.h"

/* A slice is known by a 64-bit hash: the sum of a term for each coordinate, less that of its own
 * dimension. So all n slices through a point cost O(n), and none stores its coordinates. */
typedef struct
{
  guint64 key;
  SbWarp *warp;
  GList link;
} Slice;

struct _SbCompression
{
  guint n_dimensions;
  guint64 *terms;
  guint64 sum;
  GHashTable *slices;
  GQueue by_use; /* the latest first */
  guint n_basins;
};

static void
slice_free (gpointer data)
{
  Slice *slice = data;

  sb_warp_free (slice->warp);
  g_free (slice);
}

SbCompression *
sb_compression_new (guint n_dimensions)
{
  SbCompression *self = g_new0 (SbCompression, 1);

  self->n_dimensions = n_dimensions;
  self->terms = g_new0 (guint64, n_dimensions);
  self->slices = g_hash_table_new_full (g_int64_hash, g_int64_equal, NULL, slice_free);
  return self;
}

void
sb_compression_free (SbCompression *self)
{
  if (self == NULL)
    return;
  g_hash_table_unref (self->slices);
  g_free (self->terms);
  g_free (self);
}

void
sb_compression_set_point (SbCompression *self, const SbCoord *point)
{
  self->sum = 0;
  for (guint d = 0; d < self->n_dimensions; d++)
    {
      guint64 upper = sb_rng_mix (sb_rng_mix (d) ^ (guint64) (point[d] >> 64));

      self->terms[d] = sb_rng_mix (upper ^ (guint64) point[d]);
      self->sum += self->terms[d];
    }
}

static guint64
get_key (const SbCompression *self, guint dimension)
{
  return self->sum - self->terms[dimension] + dimension;
}

static Slice *
use_slice (SbCompression *self, guint dimension)
{
  guint64 key = get_key (self, dimension);
  Slice *slice = self->n_basins > 0 ? g_hash_table_lookup (self->slices, &key) : NULL;

  if (slice != NULL && self->by_use.head != &slice->link)
    {
      g_queue_unlink (&self->by_use, &slice->link);
      g_queue_push_head_link (&self->by_use, &slice->link);
    }
  return slice;
}

const SbWarp *
sb_compression_get_warp (SbCompression *self, guint dimension)
{
  Slice *slice = use_slice (self, dimension);

  return slice != NULL ? slice->warp : NULL;
}

void
sb_compression_update_dimension (SbCompression *self, guint dimension, SbSpan basin)
{
  Slice *slice;

  g_return_if_fail (basin.length >= 2);

  while (self->n_basins >= SB_COMPRESSION_MAX_BASINS)
    {
      slice = g_queue_pop_tail_link (&self->by_use)->data;
      self->n_basins -= sb_warp_get_n_basins (slice->warp);
      g_hash_table_remove (self->slices, &slice->key);
    }

  slice = use_slice (self, dimension);
  if (slice == NULL)
    {
      slice = g_new (Slice, 1);
      *slice = (Slice){ get_key (self, dimension), sb_warp_new (), { .data = slice } };
      g_hash_table_insert (self->slices, &slice->key, slice);
      g_queue_push_head_link (&self->by_use, &slice->link);
    }

  self->n_basins -= sb_warp_get_n_basins (slice->warp);
  sb_warp_add (slice->warp, basin.start, basin.length);
  self->n_basins += sb_warp_get_n_basins (slice->warp);
}

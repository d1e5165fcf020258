/* The paper's compression manager: a warp for each dimension and slice, a slice being the values
 * of all the other coordinates. */
#pragma once

#include "search/sb-warp.h"

/* Beyond this many basins, the slices that went unused for longest are forgotten. */
#define SB_COMPRESSION_MAX_BASINS 65536

typedef struct _SbCompression SbCompression;

SbCompression *sb_compression_new (guint n_dimensions);
void sb_compression_free (SbCompression *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbCompression, sb_compression_free)

/* Says which point the slices of the next two functions go through. */
void sb_compression_set_point (SbCompression *self, const SbCoord *point);

/* The warp along @dimension, or NULL. It is borrowed until the next update. */
const SbWarp *sb_compression_get_warp (SbCompression *self, guint dimension);

void sb_compression_update_dimension (SbCompression *self, guint dimension, SbSpan basin);

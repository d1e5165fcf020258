#pragma once

#include <glib.h>

/* An integer that a search can do arithmetic on. Searches stay within ±SB_COORD_MAX, so the sum or
 * difference of a few of them cannot overflow. It needs only the alignment that GArray gives. */
typedef __int128 SbCoord __attribute__ ((aligned (8)));

#define SB_COORD_MAX ((SbCoord) 1 << 120)
#define SB_COORD_TEXT_SIZE 44

static inline SbCoord
sb_coord_clamp (SbCoord x, SbCoord low, SbCoord high)
{
  return x < low ? low : x > high ? high : x;
}

/* For sorting arrays of SbCoord. */
int sb_coord_compare (gconstpointer a, gconstpointer b);

/* Writes @x in decimal and returns @buffer. */
char *sb_coord_format (SbCoord x, char buffer[SB_COORD_TEXT_SIZE]);

/* Reads a whole string as a decimal integer within ±SB_COORD_MAX. */
gboolean sb_coord_parse (const char *text, SbCoord *x);

/* Rounds and saturates; NaN gives 0. */
SbCoord sb_coord_from_double (double x);

/* Floats as ordered integers: neighbouring doubles differ by 1, 0.0 is 0 and -0.0 is -1. The
 * coordinates beyond those of the infinities are NaN. */
SbCoord sb_coord_from_ordered (double x);
double sb_coord_to_ordered (SbCoord x);

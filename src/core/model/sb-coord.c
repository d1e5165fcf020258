#include "model/sb-coord.h"

#include <math.h>
#include <string.h>

#define INFINITY_BITS G_GINT64_CONSTANT (0x7ff0000000000000)

int
sb_coord_compare (gconstpointer a, gconstpointer b)
{
  SbCoord x = *(const SbCoord *) a;
  SbCoord y = *(const SbCoord *) b;

  return (x > y) - (x < y);
}

char *
sb_coord_format (SbCoord x, char buffer[SB_COORD_TEXT_SIZE])
{
  unsigned __int128 rest = x < 0 ? -(unsigned __int128) x : (unsigned __int128) x;
  char *end = buffer;

  do
    *end++ = (char) ('0' + rest % 10);
  while ((rest /= 10) != 0);
  if (x < 0)
    *end++ = '-';
  *end = '\0';
  return g_strreverse (buffer);
}

gboolean
sb_coord_parse (const char *text, SbCoord *x)
{
  gboolean negative = *text == '-';
  SbCoord magnitude = 0;

  text += negative || *text == '+';
  if (*text == '\0')
    return FALSE;
  for (; *text != '\0'; text++)
    {
      if (!g_ascii_isdigit (*text))
        return FALSE;
      magnitude = magnitude * 10 + (*text - '0');
      if (magnitude > SB_COORD_MAX)
        return FALSE;
    }
  *x = negative ? -magnitude : magnitude;
  return TRUE;
}

SbCoord
sb_coord_from_double (double x)
{
  /* Converting to 128 bits, and round(), are calls into libraries. */
  if (fabs (x) < 0x1p52)
    {
      gint64 whole = (gint64) x;
      double rest = x - (double) whole;

      return whole + (rest >= 0.5) - (rest <= -0.5);
    }
  return isnan (x) ? 0 : (SbCoord) round (CLAMP (x, -0x1p120, 0x1p120));
}

SbCoord
sb_coord_from_ordered (double x)
{
  gint64 bits;

  if (isnan (x))
    return INFINITY_BITS + 1;
  memcpy (&bits, &x, sizeof bits);
  return bits < 0 ? -1 - (bits & G_MAXINT64) : bits;
}

double
sb_coord_to_ordered (SbCoord x)
{
  SbCoord magnitude = x < 0 ? -1 - x : x;
  gint64 bits = (gint64) magnitude;
  double real;

  if (magnitude > INFINITY_BITS)
    return NAN;
  memcpy (&real, &bits, sizeof real);
  return x < 0 ? -real : real;
}

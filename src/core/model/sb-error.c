#include "model/sb-error.h"

#include <glib/gi18n.h>

static gsize
edit_distance (const char *a, const char *b)
{
  gsize n = strlen (b);
  g_autofree gsize *row = g_new (gsize, n + 1);

  for (gsize j = 0; j <= n; j++)
    row[j] = j;
  for (gsize i = 0; a[i] != '\0'; i++)
    {
      gsize diagonal = row[0]++;

      for (gsize j = 0; j < n; j++)
        {
          gsize substituted = diagonal + (g_ascii_tolower (a[i]) != g_ascii_tolower (b[j]));

          diagonal = row[j + 1];
          row[j + 1] = MIN (substituted, MIN (row[j], diagonal) + 1);
        }
    }
  return row[n];
}

const char *
sb_nearest_name (const char *name, const char *const *known)
{
  const char *nearest = NULL;
  gsize least = strlen (name) / 2 + 2;

  for (; *known != NULL; known++)
    {
      gsize distance = edit_distance (name, *known);

      if (distance < least)
        {
          least = distance;
          nearest = *known;
        }
    }
  return nearest;
}

gboolean
sb_error_unknown_name (
    GError **error, SbError code, const char *what, const char *name, const char *const *known)
{
  const char *nearest = sb_nearest_name (name, known);
  g_autofree char *all = g_strjoinv (", ", (char **) known);

  if (nearest != NULL)
    /* Translators: the first %s is a noun, such as "key" or "algorithm". */
    g_set_error (error, SB_ERROR, code, _ ("Unknown %s “%s”. Did you mean “%s”?"), what, name,
                 nearest);
  else
    /* Translators: the first %s is a noun, such as "key" or "algorithm". */
    g_set_error (error, SB_ERROR, code, _ ("Unknown %s “%s”. The choices are: %s"), what, name,
                 all);
  return FALSE;
}

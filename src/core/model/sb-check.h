/* For the functions that validate records from outside. */
#pragma once

#include <glib/gi18n.h>

#include "model/sb-error.h"

static inline gboolean
sb_check_index (int index, guint length)
{
  return index >= 0 && (guint) index < length;
}

static inline gboolean
sb_check_optional_index (int index, guint length)
{
  return index == -1 || sb_check_index (index, length);
}

static inline gboolean
sb_check_indices (const GArray *indices, guint length)
{
  for (guint i = 0; i < indices->len; i++)
    if (!sb_check_index (g_array_index (indices, int, i), length))
      return FALSE;
  return TRUE;
}

/* Asks @is_valid about each of @records, which lie under @key, and names the first that fails. */
static inline gboolean
sb_check_each (gconstpointer owner,
               const char *key,
               const GPtrArray *records,
               gboolean (*is_valid) (gconstpointer owner, gconstpointer record, guint index),
               GError **error)
{
  for (guint i = 0; i < records->len; i++)
    if (!is_valid (owner, records->pdata[i], i))
      {
        g_set_error (error, SB_ERROR, SB_ERROR_FORMAT,
                     _ ("%s[%u] does not fit the rest of the data"), key, i);
        return FALSE;
      }
  return TRUE;
}

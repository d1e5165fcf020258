#include "widgets/sb-assignments.h"

#include <string.h>

static const char *
get_value (const char *entry, const char *key)
{
  if (key == NULL)
    return strchr (entry, '=') == NULL ? entry : NULL;
  return g_str_has_prefix (entry, key) && entry[strlen (key)] == '=' ? entry + strlen (key) + 1
                                                                     : NULL;
}

const char *
sb_assignments_get (const GPtrArray *list, const char *key)
{
  const char *value = NULL;

  for (guint i = list->len; i > 0 && value == NULL; i--)
    value = get_value (list->pdata[i - 1], key);
  return value;
}

void
sb_assignments_set (GPtrArray *list, const char *key, const char *value)
{
  for (guint i = list->len; i > 0; i--)
    if (get_value (list->pdata[i - 1], key) != NULL)
      g_ptr_array_remove_index (list, i - 1);
  if (value != NULL && *value != '\0')
    g_ptr_array_add (list, key != NULL ? g_strconcat (key, "=", value, NULL) : g_strdup (value));
}

gboolean
sb_strings_have (const GPtrArray *list, const char *text)
{
  return g_ptr_array_find_with_equal_func ((GPtrArray *) list, text, g_str_equal, NULL);
}

void
sb_strings_toggle (GPtrArray *list, const char *text, gboolean present)
{
  guint index;

  while (!present && g_ptr_array_find_with_equal_func (list, text, g_str_equal, &index))
    g_ptr_array_remove_index (list, index);
  if (present && !sb_strings_have (list, text))
    g_ptr_array_add (list, g_strdup (text));
}

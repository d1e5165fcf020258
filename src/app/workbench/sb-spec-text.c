#include "app/workbench/sb-spec-text.h"

#include <math.h>
#include <string.h>

#define MAX_SPAN 100000

char *
sb_spec_text_from_value (JsonNode *value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (!value)
    return g_strdup ("");
  if (json_node_get_value_type (value) == G_TYPE_STRING)
    return json_node_dup_string (value);
  if (json_node_get_value_type (value) == G_TYPE_BOOLEAN)
    return g_strdup (json_node_get_boolean (value) ? "true" : "false");
  return g_strdup (g_ascii_formatd (digits, sizeof digits, "%.15g", json_node_get_double (value)));
}

JsonNode *
sb_spec_text_to_value (const char *text)
{
  JsonNode *node = json_node_alloc ();
  gint64 whole;
  char *end;
  double number = g_strtod (text, &end);

  if (g_ascii_string_to_signed (text, 10, G_MININT64, G_MAXINT64, &whole, NULL))
    return json_node_init_int (node, whole);
  if (*text && !*end && isfinite (number))
    return json_node_init_double (node, number);
  if (g_str_equal (text, "true") || g_str_equal (text, "false"))
    return json_node_init_boolean (node, *text == 't');
  return json_node_init_string (node, text);
}

static void
append_span (GString *text, gint64 from, gint64 to)
{
  g_string_append_printf (text, "%s%" G_GINT64_FORMAT, text->len > 0 ? ", " : "", from);
  if (to > from)
    g_string_append_printf (text, "-%" G_GINT64_FORMAT, to);
}

char *
sb_spec_text_from_seeds (JsonNode *seeds)
{
  JsonArray *list = seeds && JSON_NODE_HOLDS_ARRAY (seeds) ? json_node_get_array (seeds) : NULL;
  guint length = list ? json_array_get_length (list) : 0;
  GString *text = g_string_new (NULL);

  if (seeds && !list)
    append_span (text, json_object_get_int_member (json_node_get_object (seeds), "from"),
                 json_object_get_int_member (json_node_get_object (seeds), "to"));
  for (guint i = 0; i < length;)
    {
      gint64 from = json_array_get_int_element (list, i++), to = from;

      for (; i < length && json_array_get_int_element (list, i) == to + 1; i++)
        to++;
      append_span (text, from, to);
    }
  return g_string_free (text, FALSE);
}

static gboolean
add_span (JsonArray *seeds, const char *word)
{
  g_auto (GStrv) ends = g_strsplit (word, "-", 2);
  gint64 from, to;

  if (!ends[1] || !g_ascii_string_to_signed (ends[0], 10, 0, G_MAXINT64 - MAX_SPAN, &from, NULL)
      || !g_ascii_string_to_signed (ends[1], 10, from, from + MAX_SPAN - 1, &to, NULL))
    return FALSE;
  while (from <= to)
    json_array_add_int_element (seeds, from++);
  return TRUE;
}

/* Splits at @separators, after taking away the spaces around the signs in @tight. */
static GStrv
split_words (const char *text, const char *tight, const char *separators)
{
  g_autofree char *pattern = g_strdup_printf ("\\s*([%s])\\s*", tight);
  g_autoptr (GRegex) spaces = g_regex_new (pattern, 0, 0, NULL);
  g_autofree char *packed = g_regex_replace (spaces, text, -1, 0, "\\1", 0, NULL);

  return g_strsplit_set (packed, separators, 0);
}

JsonNode *
sb_spec_text_to_seeds (const char *text)
{
  g_auto (GStrv) words = split_words (text, "-", ", ");
  g_autoptr (JsonArray) seeds = json_array_new ();

  for (char **word = words; *word; word++)
    if (**word && !add_span (seeds, *word))
      json_array_add_element (seeds, sb_spec_text_to_value (*word));
  return json_node_init_array (json_node_alloc (), seeds);
}

static void
append_hyper (JsonObject *hypers, const char *name, JsonNode *values, gpointer data)
{
  JsonArray *list = JSON_NODE_HOLDS_ARRAY (values) ? json_node_get_array (values) : NULL;
  GString *text = data;

  g_string_append_printf (text, "%s%s", text->len > 0 ? " " : "", name);
  for (guint i = 0; i < (list ? json_array_get_length (list) : 1); i++)
    {
      g_autofree char *value =
          sb_spec_text_from_value (list ? json_array_get_element (list, i) : values);

      g_string_append_printf (text, "%c%s", i == 0 ? '=' : ',', value);
    }
}

char *
sb_spec_text_from_hypers (JsonNode *hypers)
{
  GString *text = g_string_new (NULL);

  if (hypers)
    json_object_foreach_member (json_node_get_object (hypers), append_hyper, text);
  return g_string_free (text, FALSE);
}

JsonNode *
sb_spec_text_to_hypers (const char *text)
{
  g_auto (GStrv) words = split_words (text, "=,", "; ");
  g_autoptr (JsonObject) hypers = json_object_new ();

  for (char **word = words; *word; word++)
    {
      g_auto (GStrv) parts = g_strsplit_set (*word, "=,", 0);

      if (!parts[0])
        continue;
      if (!json_object_has_member (hypers, parts[0]))
        json_object_set_array_member (hypers, parts[0], json_array_new ());
      for (char **value = parts + 1; *value; value++)
        json_array_add_element (json_object_get_array_member (hypers, parts[0]),
                                sb_spec_text_to_value (*value));
    }
  return json_node_init_object (json_node_alloc (), hypers);
}

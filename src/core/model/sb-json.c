#include "model/sb-json.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "model/sb-error.h"

/* json-glib parses by recursion, so the depth must be known before it starts. It also knows
 * comments and single quotes, behind which brackets could hide from this count. */
static gboolean
check_structure (const char *text, gsize length, GError **error)
{
  gboolean in_string = FALSE;
  int depth = 0;
  int line = 1;

  for (gsize i = 0; i < length; i++)
    {
      char c = text[i];

      line += c == '\n';
      if (in_string)
        {
          i += c == '\\';
          in_string = c != '"';
        }
      else if (c == '"')
        in_string = TRUE;
      else if (c == ']' || c == '}')
        depth = MAX (depth - 1, 0);
      else if ((c == '[' || c == '{') && ++depth > SB_JSON_MAX_DEPTH)
        {
          g_set_error (error, SB_ERROR, SB_ERROR_FORMAT,
                       _ ("Line %d: JSON may be nested at most %d deep"), line, SB_JSON_MAX_DEPTH);
          return FALSE;
        }
      else if (c == '\'' || c == '/' || c == '#')
        {
          g_set_error (error, SB_ERROR, SB_ERROR_FORMAT,
                       _ ("Line %d: JSON has no comments and no single quotes"), line);
          return FALSE;
        }
    }
  return TRUE;
}

static gboolean
check_size (gsize size, GError **error)
{
  if (size <= SB_JSON_MAX_SIZE)
    return TRUE;
  g_set_error (error, SB_ERROR, SB_ERROR_FORMAT, _ ("JSON may be at most %d MiB long"),
               (int) (SB_JSON_MAX_SIZE >> 20));
  return FALSE;
}

JsonNode *
sb_json_parse (const char *text, gsize length, GError **error)
{
  g_autoptr (JsonParser) parser = NULL;
  g_autoptr (GError) cause = NULL;
  g_autofree char *converted = NULL;
  JsonNode *root;

  if (!check_size (length, error))
    return NULL;
  if (length >= 2 && (memcmp (text, "\xff\xfe", 2) == 0 || memcmp (text, "\xfe\xff", 2) == 0))
    text = converted = g_convert (text, (gssize) length, "UTF-8", "UTF-16", NULL, &length, NULL);
  else if (length >= 3 && memcmp (text, "\xef\xbb\xbf", 3) == 0)
    {
      text += 3;
      length -= 3;
    }

  if (length > 0 && (text == NULL || !g_utf8_validate_len (text, length, NULL)))
    {
      g_set_error_literal (error, SB_ERROR, SB_ERROR_FORMAT,
                           _ ("The text is not UTF-8. Save it with that encoding."));
      return NULL;
    }
  if (!check_structure (text, length, error))
    return NULL;

  parser = json_parser_new ();
  if (length > 0 && !json_parser_load_from_data (parser, text, (gssize) length, &cause))
    {
      g_autofree char *message = g_utf8_make_valid (cause->message, -1);
      const char *place =
          g_str_has_prefix (message, "<data>:") ? strchr (message, ':') + 1 : message;

      g_set_error (error, SB_ERROR, SB_ERROR_FORMAT, _ ("Not valid JSON: %s"), place);
      return NULL;
    }

  root = json_parser_steal_root (parser);
  if (root == NULL)
    g_set_error_literal (error, SB_ERROR, SB_ERROR_FORMAT, _ ("Not valid JSON: it is empty"));
  return root;
}

JsonNode *
sb_json_load (const char *path, GError **error)
{
  g_autofree char *name = g_filename_display_name (path);
  g_autofree char *text = NULL;
  JsonNode *root = NULL;
  GStatBuf info;
  gsize length;

  if (g_stat (path, &info) != 0 || check_size (info.st_size, error))
    {
      if (!g_file_get_contents (path, &text, &length, error))
        return NULL;
      root = sb_json_parse (text, length, error);
    }
  if (root == NULL)
    g_prefix_error (error, "%s: ", name);
  return root;
}

char *
sb_json_to_text (JsonNode *node, gboolean pretty)
{
  g_autoptr (JsonGenerator) generator = json_generator_new ();
  GString *text = g_string_new (NULL);

  json_generator_set_pretty (generator, pretty);
  json_generator_set_root (generator, node);
  json_generator_to_gstring (generator, text);

  /* json-glib 1.6 escapes every control character but this one. */
  g_string_replace (text, "\x1f", "\\u001f", 0);
  return g_string_free (text, FALSE);
}

gboolean
sb_file_write (const char *path, const char *data, gssize length, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autofree char *name = NULL;
  const char *reason;

  if (g_file_set_contents_full (path, data, length,
                                G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING,
                                0666, &cause))
    return TRUE;

  /* GLib's message names its temporary file, and ends with the system's reason. */
  name = g_filename_display_name (path);
  reason = g_strrstr (cause->message, ": ");
  g_set_error (error, SB_ERROR, SB_ERROR_WRITE, _ ("Cannot write %s: %s"), name,
               reason != NULL ? reason + 2 : cause->message);
  return FALSE;
}

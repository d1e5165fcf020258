#include "model/sb-json.h"

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-error.h"

/* How long the number at the start of @text is, as json-glib would take it. */
static gsize
span_number (const char *text, gsize length)
{
  gsize n = 1;

  while (n < length
         && (g_ascii_isalnum (text[n]) || text[n] == '.' || text[n] == '+' || text[n] == '-'))
    n++;
  return n;
}

/* json-glib reads 010 as octal and 0x10 as hexadecimal, and lets a long integer wrap around. */
static gboolean
check_number (const char *text, gsize length, int line, GError **error)
{
  gsize first = *text == '-';
  gsize end = first;
  gboolean is_plain;

  while (end < length && g_ascii_isdigit (text[end]))
    end++;
  is_plain = (end - first < 2 || text[first] != '0')
             && (end == length || g_ascii_tolower (text[end]) != 'x');
  if (is_plain && end == length && length > 18)
    {
      g_autofree char *integer = g_strndup (text, length);

      is_plain = g_ascii_string_to_signed (integer, 10, G_MININT64, G_MAXINT64, NULL, NULL);
    }
  if (!is_plain)
    {
      g_autofree char *shown = g_strndup (text, MIN (length, 40));

      g_set_error (
          error, SB_ERROR, SB_ERROR_FORMAT,
          _ ("Line %d: “%s” is not a decimal number of at most 64 bits, without leading zeros"),
          line, shown);
    }
  return is_plain;
}

/* json-glib parses by recursion, so the depth must be known before it starts. It also knows
 * comments and single quotes, behind which brackets could hide from this count, and of several
 * documents in a row it silently keeps the last. */
static gboolean
check_structure (const char *text, gsize length, GError **error)
{
  gboolean in_string = FALSE;
  gboolean has_ended = FALSE;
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
      else if (c == '\'' || c == '/' || c == '#')
        {
          g_set_error (error, SB_ERROR, SB_ERROR_FORMAT,
                       _ ("Line %d: JSON has no comments and no single quotes"), line);
          return FALSE;
        }
      else if (has_ended && !g_ascii_isspace (c))
        {
          g_set_error (error, SB_ERROR, SB_ERROR_FORMAT,
                       _ ("Line %d: More follows the end of the JSON"), line);
          return FALSE;
        }
      else if (depth == 0 && c != '{' && c != '[' && !g_ascii_isspace (c))
        {
          g_set_error (error, SB_ERROR, SB_ERROR_FORMAT,
                       _ ("Line %d: Expected JSON, which begins with { or ["), line);
          return FALSE;
        }
      else if (c == '"')
        in_string = TRUE;
      else if (c == ']' || c == '}')
        has_ended = --depth <= 0;
      else if ((c == '[' || c == '{') && ++depth > SB_JSON_MAX_DEPTH)
        {
          g_set_error (error, SB_ERROR, SB_ERROR_FORMAT,
                       _ ("Line %d: JSON may be nested at most %d deep"), line, SB_JSON_MAX_DEPTH);
          return FALSE;
        }
      else if (c == '-' || g_ascii_isdigit (c))
        {
          gsize n = span_number (text + i, length - i);

          if (!check_number (text + i, n, line, error))
            return FALSE;
          i += n - 1;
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

/* Of two members with one key, json-glib silently keeps the last. */
typedef struct
{
  guint n_members[SB_JSON_MAX_DEPTH + 1]; /* read so far, in each object that is open */
  guint depth;
  GError *repeat;
} KeyCheck;

static void
on_object_start (KeyCheck *check)
{
  check->n_members[++check->depth] = 0;
}

static void
on_object_end (KeyCheck *check)
{
  check->depth--;
}

static void
on_object_member (JsonParser *parser, JsonObject *object, const char *key, KeyCheck *check)
{
  if (++check->n_members[check->depth] > json_object_get_size (object) && check->repeat == NULL)
    {
      g_autofree char *shown = g_utf8_make_valid (key, -1);

      g_set_error (&check->repeat, SB_ERROR, SB_ERROR_FORMAT,
                   _ ("Line %u: The key “%s” is given twice"),
                   json_parser_get_current_line (parser), shown);
    }
}

static JsonNode *
parse (const char *text, gsize length, KeyCheck *check, GError **error)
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
  if (check != NULL)
    {
      g_signal_connect_swapped (parser, "object-start", G_CALLBACK (on_object_start), check);
      g_signal_connect_swapped (parser, "object-end", G_CALLBACK (on_object_end), check);
      g_signal_connect (parser, "object-member", G_CALLBACK (on_object_member), check);
    }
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
sb_json_parse (const char *text, gsize length, GError **error)
{
  return parse (text, length, NULL, error);
}

/* For text that a person may have edited. */
static JsonNode *
parse_with_unique_keys (const char *text, gsize length, GError **error)
{
  KeyCheck check = { 0 };
  g_autoptr (JsonNode) root = parse (text, length, &check, error);
  g_autoptr (GError) repeat = check.repeat;

  if (root == NULL || repeat == NULL)
    return g_steal_pointer (&root);
  g_propagate_error (error, g_steal_pointer (&repeat));
  return NULL;
}

JsonNode *
sb_json_load (const char *path, GError **error)
{
  g_autofree char *name = g_filename_display_name (path);
  gsize length;
  g_autofree char *text = sb_file_read_or_drain (path, SB_JSON_MAX_SIZE, &length, error);
  JsonNode *root;

  if (text == NULL)
    return NULL;
  root = parse_with_unique_keys (text, length, error);
  if (root == NULL)
    g_prefix_error (error, "%s: ", name);
  return root;
}

gboolean
sb_json_get_whole (JsonNode *node, gint64 *number)
{
  GType type = node != NULL ? json_node_get_value_type (node) : G_TYPE_INVALID;
  double real = type == G_TYPE_DOUBLE ? json_node_get_double (node) : NAN;
  gboolean is_exact = fabs (real) < 0x1p53 && real == floor (real);

  *number = type == G_TYPE_INT64 ? json_node_get_int (node) : is_exact ? (gint64) real : 0;
  return type == G_TYPE_INT64 || is_exact;
}

/* json-glib 1.6 writes 1e+20 as "1e+20.0", which is no JSON. */
static void
mend_exponents (GString *text)
{
  gboolean in_string = FALSE;
  char *out = text->str;

  for (const char *in = text->str; *in != '\0';)
    {
      if (in_string && *in == '\\')
        *out++ = *in++;
      else if (*in == '"')
        in_string = !in_string;
      else if (!in_string && *in == 'e' && (in[1] == '+' || in[1] == '-'))
        {
          for (gsize n = 2 + strspn (in + 2, "0123456789"); n > 0; n--)
            *out++ = *in++;
          in += strspn (in, ".0");
          continue;
        }
      *out++ = *in++;
    }
  g_string_truncate (text, out - text->str);
}

char *
sb_json_to_text (JsonNode *node, gboolean pretty)
{
  g_autoptr (JsonGenerator) generator = json_generator_new ();
  GString *text = g_string_new (NULL);

  json_generator_set_pretty (generator, pretty);
  json_generator_set_root (generator, node);
  json_generator_to_gstring (generator, text);

  mend_exponents (text);
  /* json-glib 1.6 escapes every control character but this one. */
  g_string_replace (text, "\x1f", "\\u001f", 0);
  return g_string_free (text, FALSE);
}

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-error.h"
#include "model/sb-json.h"
#include "model/sb-value.h"

static const char *const tags[] = {
  [SB_NODE_INT] = "int",       [SB_NODE_FLOAT] = "float",
  [SB_NODE_BIG_INT] = "int",   [SB_NODE_STR] = "str",
  [SB_NODE_BYTES] = "bytes",   [SB_NODE_LIST] = "list",
  [SB_NODE_TUPLE] = "tuple",   [SB_NODE_SET] = "set",
  [SB_NODE_DICT] = "dict",     [SB_NODE_FROZENSET] = "frozenset",
  [SB_NODE_CALL] = "call",     [SB_NODE_CONSTANT] = "constant",
  [SB_NODE_OBJECT] = "object", [SB_NODE_SELF] = "self",
  [SB_NODE_ABSENT] = "absent",
};

/* NULL if the text has a unit that a JSON string cannot carry. */
static char *
dup_utf8 (const SbNode *node)
{
  for (guint i = 0; i < node->count; i++)
    if (sb_node_text (node)[i] == 0 || !g_unichar_validate (sb_node_text (node)[i]))
      return NULL;
  return g_ucs4_to_utf8 (sb_node_text (node), node->count, NULL, NULL, NULL);
}

static JsonNode *
write_node (const SbNode *node)
{
  g_autofree char *text = sb_node_is_text (node) ? dup_utf8 (node) : NULL;
  g_autoptr (JsonArray) array = NULL;
  char number[SB_COORD_TEXT_SIZE];

  if (node->kind == SB_NODE_NONE)
    return json_node_new (JSON_NODE_NULL);
  if (node->kind == SB_NODE_BOOL)
    return json_node_init_boolean (json_node_alloc (), node->integer != 0);
  if (node->kind == SB_NODE_STR && text != NULL)
    return json_node_init_string (json_node_alloc (), text);

  array = json_array_new ();
  json_array_add_string_element (array, tags[node->kind]);
  if (node->kind == SB_NODE_INT)
    json_array_add_string_element (array, sb_coord_format (node->integer, number));
  else if (node->kind == SB_NODE_FLOAT)
    json_array_add_string_element (array, g_ascii_dtostr (number, sizeof number, node->real));
  else if (node->kind == SB_NODE_BIG_INT)
    json_array_add_string_element (array, text);
  else if (sb_node_is_text (node))
    {
      JsonArray *units = json_array_sized_new (node->count);

      for (guint i = 0; i < node->count; i++)
        json_array_add_int_element (units, sb_node_text (node)[i]);
      json_array_add_array_element (array, units);
    }
  else if (node->kind == SB_NODE_CONSTANT || node->kind == SB_NODE_CALL)
    json_array_add_int_element (array, node->id);

  SB_NODE_FOREACH (child, node)
    json_array_add_element (array, write_node (child));
  return json_node_init_array (json_node_alloc (), array);
}

JsonNode *
sb_value_to_json (const SbValue *self)
{
  return write_node (self->nodes);
}

static const char *
get_string (JsonNode *node)
{
  const char *text = node != NULL && json_node_get_value_type (node) == G_TYPE_STRING
                         ? json_node_get_string (node)
                         : NULL;

  return text != NULL && g_utf8_validate (text, -1, NULL) ? text : NULL;
}

static gboolean
get_unsigned (JsonNode *node, guint *number)
{
  gint64 whole;

  if (!sb_json_get_whole (node, &whole))
    return FALSE;
  *number = (guint) whole;
  return *number == whole;
}

static gboolean
read_int (SbValue *self, const char *text)
{
  gboolean negative = *text == '-';
  const char *digits = text + negative;
  SbCoord x = 0;

  if (!g_str_has_prefix (digits, "0x"))
    {
      if (!sb_coord_parse (text, &x))
        return FALSE;
      sb_value_add_int (self, x);
      return TRUE;
    }

  for (digits += 2; g_ascii_isxdigit (*digits) && x <= SB_COORD_MAX; digits++)
    x = 16 * x + g_ascii_xdigit_value (*digits);
  if (*digits == '\0' && x <= SB_COORD_MAX)
    sb_value_add_int (self, negative ? -x : x);
  else
    sb_value_add_utf8 (self, SB_NODE_BIG_INT, text);
  return TRUE;
}

static gboolean
read_units (SbValue *self, SbNodeKind kind, JsonNode *node)
{
  JsonArray *units =
      node != NULL && JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
  guint at;

  if (units == NULL)
    return FALSE;
  at = sb_value_add_text (self, kind, NULL, json_array_get_length (units));
  for (guint i = 0; i < self->nodes[at].count; i++)
    if (!get_unsigned (json_array_get_element (units, i), &sb_node_text (&self->nodes[at])[i]))
      return FALSE;
  return TRUE;
}

static gboolean read_node (SbValue *self, JsonNode *node);

static gboolean
read_tagged (SbValue *self, JsonArray *array)
{
  guint length = json_array_get_length (array);
  const char *tag = length > 0 ? get_string (json_array_get_element (array, 0)) : NULL;
  JsonNode *second = length > 1 ? json_array_get_element (array, 1) : NULL;
  const char *text = get_string (second);
  guint kind = SB_NODE_INT;
  guint first_child = 1;
  guint id = 0;
  guint at;

  while (kind < G_N_ELEMENTS (tags) && g_strcmp0 (tags[kind], tag) != 0)
    kind++;

  switch (kind)
    {
    case G_N_ELEMENTS (tags):
      return FALSE;
    case SB_NODE_INT:
      return text != NULL && read_int (self, text);
    case SB_NODE_FLOAT:
      sb_value_add_float (self, text != NULL ? g_ascii_strtod (text, NULL) : NAN);
      return text != NULL;
    case SB_NODE_STR:
    case SB_NODE_BYTES:
      return read_units (self, kind, second);
    case SB_NODE_CONSTANT:
    case SB_NODE_CALL:
      if (!get_unsigned (second, &id))
        return FALSE;
      first_child = 2;
      break;
    default:
      break;
    }

  at = sb_value_add (self, kind, id);
  for (guint i = first_child; i < length; i++)
    if (!read_node (self, json_array_get_element (array, i)))
      return FALSE;
  sb_value_close (self, at);
  return TRUE;
}

static gboolean
read_node (SbValue *self, JsonNode *node)
{
  if (JSON_NODE_HOLDS_ARRAY (node))
    return read_tagged (self, json_node_get_array (node));

  if (JSON_NODE_HOLDS_NULL (node))
    sb_value_add (self, SB_NODE_NONE, 0);
  else if (json_node_get_value_type (node) == G_TYPE_BOOLEAN)
    sb_value_add_bool (self, json_node_get_boolean (node));
  else if (get_string (node) != NULL)
    sb_value_add_utf8 (self, SB_NODE_STR, get_string (node));
  else
    return FALSE;
  return TRUE;
}

SbValue *
sb_value_from_json (JsonNode *node, GError **error)
{
  g_autoptr (SbValue) unchecked = sb_value_new ();
  SbValue *self = NULL;

  if (read_node (unchecked, node))
    self = sb_value_new_from_data (unchecked->nodes, unchecked->len * sizeof (SbNode));
  if (self == NULL)
    g_set_error_literal (error, SB_ERROR, SB_ERROR_FORMAT, _ ("Not a well-formed Python value"));
  return self;
}

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-error.h"
#include "model/sb-field.h"
#include "model/sb-json.h"
#include "model/sb-reason.h"
#include "model/sb-value.h"

#define EXACT_IN_DOUBLE (G_GINT64_CONSTANT (1) << 53)

/* The English wording that a file has beside a reason. */
static const SbField text_field = { .kind = SB_FIELD_STRING };

static JsonNode *
write_coord (SbCoord x)
{
  char text[SB_COORD_TEXT_SIZE];

  if (x >= -EXACT_IN_DOUBLE && x <= EXACT_IN_DOUBLE)
    return json_node_init_int (json_node_alloc (), (gint64) x);
  return json_node_init_string (json_node_alloc (), sb_coord_format (x, text));
}

static JsonNode *
write_string (const char *text)
{
  g_autofree char *valid = g_utf8_validate (text, -1, NULL) ? NULL : g_utf8_make_valid (text, -1);

  return json_node_init_string (json_node_alloc (), valid != NULL ? valid : text);
}

static JsonNode *
write_bytes (GBytes *bytes)
{
  g_autofree char *text =
      g_base64_encode (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));

  return write_string (text);
}

static JsonNode *write_field (const SbField *field, gconstpointer slot, SbJsonUse use);

static JsonNode *
write_array (const SbField *field, gpointer held, SbJsonUse use)
{
  g_autoptr (JsonArray) array = json_array_new ();
  SbField element = sb_field_element (field);
  GArray *numbers = held;
  GPtrArray *items = held;

  if (sb_field_is_number_array (field))
    for (gsize i = 0, size = g_array_get_element_size (numbers); i < numbers->len; i++)
      json_array_add_element (array, write_field (&element, numbers->data + i * size, use));
  else
    for (guint i = 0; i < items->len; i++)
      json_array_add_element (array, write_field (&element, &items->pdata[i], use));
  return json_node_init_array (json_node_alloc (), array);
}

static JsonNode *
write_field (const SbField *field, gconstpointer slot, SbJsonUse use)
{
  gpointer held = field->kind >= SB_FIELD_STRING ? *(const gpointer *) slot : NULL;

  if (field->kind >= SB_FIELD_STRING && held == NULL)
    return json_node_new (JSON_NODE_NULL);

  switch (field->kind)
    {
    case SB_FIELD_BOOLEAN:
      return json_node_init_boolean (json_node_alloc (), *(const gboolean *) slot != 0);
    case SB_FIELD_INT:
      return json_node_init_int (json_node_alloc (), *(const int *) slot);
    case SB_FIELD_INT64:
      return json_node_init_int (json_node_alloc (), *(const gint64 *) slot);
    case SB_FIELD_DOUBLE:
      return isfinite (*(const double *) slot)
                 ? json_node_init_double (json_node_alloc (), *(const double *) slot)
                 : json_node_new (JSON_NODE_NULL);
    case SB_FIELD_COORD:
      return write_coord (*(const SbCoord *) slot);
    case SB_FIELD_ENUM:
      return write_string (((const char *const *) field->detail)[*(const int *) slot]);
    case SB_FIELD_STRING:
    case SB_FIELD_TEXT:
      return write_string (held);
    case SB_FIELD_VALUE:
      return sb_value_to_json (held);
    case SB_FIELD_BYTES:
      return write_bytes (held);
    case SB_FIELD_RECORD:
      return sb_record_to_json (field->detail, held, use);
    default:
      return write_array (field, held, use);
    }
}

static gboolean
is_initial (const SbField *field, gconstpointer slot)
{
  if (sb_field_is_number_array (field))
    return (*(GArray *const *) slot)->len == 0;
  if (sb_field_is_array (field))
    return (*(GPtrArray *const *) slot)->len == 0;
  if (field->kind == SB_FIELD_TEXT)
    return (*(const char *const *) slot ?: "")[0] == '\0';
  if (field->kind >= SB_FIELD_STRING)
    return *(const gpointer *) slot == NULL;
  if (field->kind == SB_FIELD_INT64)
    return *(const gint64 *) slot == (gint64) field->initial;
  if (field->kind == SB_FIELD_DOUBLE)
    return *(const double *) slot == field->initial;
  if (field->kind == SB_FIELD_COORD)
    return *(const SbCoord *) slot == (gint64) field->initial;
  return *(const int *) slot == (int) field->initial;
}

JsonNode *
sb_record_to_json (const SbSchema *schema, gconstpointer record, SbJsonUse use)
{
  g_autoptr (JsonObject) object = json_object_new ();

  for (const SbField *field = schema->fields; field->key != NULL; field++)
    {
      gconstpointer slot = (const char *) record + field->offset;

      if (use == SB_JSON_FILE && field->text_key != NULL)
        {
          g_autofree char *text = sb_reason_dup_text (*(const SbReason *const *) slot);

          json_object_set_member (object, field->text_key, write_field (&text_field, &text, use));
        }
      if (use == SB_JSON_FILE ? !field->transient : !is_initial (field, slot))
        json_object_set_member (object, field->key, write_field (field, slot, use));
    }
  return json_node_init_object (json_node_alloc (), object);
}

static gboolean
expect (gboolean holds, const char *what, GError **error)
{
  if (!holds)
    /* Translators: %s is a kind of JSON value, such as "a list". */
    g_set_error (error, SB_ERROR, SB_ERROR_FORMAT, _ ("Expected %s"), _ (what));
  return holds;
}

static gboolean
holds (JsonNode *node, GType type)
{
  return JSON_NODE_HOLDS_VALUE (node) && json_node_get_value_type (node) == type;
}

static gboolean
read_enum (const char *const *names, const char *name, int *slot, GError **error)
{
  for (int i = 0; names[i] != NULL; i++)
    if (g_str_equal (names[i], name))
      {
        *slot = i;
        return TRUE;
      }
  return sb_error_unknown_name (error, SB_ERROR_FORMAT, _ ("value"), name, names);
}

static gboolean
read_scalar (const SbField *field, JsonNode *node, gpointer slot, GError **error)
{
  gint64 integer;
  gboolean is_integer = sb_json_get_whole (node, &integer);
  const char *text = holds (node, G_TYPE_STRING) ? json_node_get_string (node) : NULL;

  switch (field->kind)
    {
    case SB_FIELD_BOOLEAN:
      *(gboolean *) slot = holds (node, G_TYPE_BOOLEAN) && json_node_get_boolean (node);
      return expect (holds (node, G_TYPE_BOOLEAN), N_ ("true or false"), error);
    case SB_FIELD_INT:
      *(int *) slot = (int) integer;
      return expect (is_integer && integer == (int) integer, N_ ("a whole number"), error);
    case SB_FIELD_INT64:
      *(gint64 *) slot = integer;
      return expect (is_integer, N_ ("a whole number"), error);
    case SB_FIELD_DOUBLE:
      *(double *) slot =
          is_integer || holds (node, G_TYPE_DOUBLE) ? json_node_get_double (node) : NAN;
      return expect (!isnan (*(double *) slot) || JSON_NODE_HOLDS_NULL (node), N_ ("a number"),
                     error);
    case SB_FIELD_COORD:
      *(SbCoord *) slot = integer;
      return expect (is_integer || (text != NULL && sb_coord_parse (text, slot)),
                     N_ ("a whole number"), error);
    default:
      return expect (text != NULL, N_ ("a string"), error)
             && read_enum (field->detail, text, slot, error);
    }
}

static gpointer read_record (const SbSchema *schema, JsonNode *node, SbJsonUse use, GError **error);

static gpointer
read_pointer (const SbField *field, JsonNode *node, SbJsonUse use, GError **error)
{
  const char *text = holds (node, G_TYPE_STRING) ? json_node_get_string (node) : NULL;
  guchar *data;
  gsize size;

  if (field->kind == SB_FIELD_VALUE)
    return sb_value_from_json (node, error);
  if (field->kind == SB_FIELD_RECORD)
    return read_record (field->detail, node, use, error);
  if (!expect (text != NULL, N_ ("a string"), error))
    return NULL;
  if (field->kind != SB_FIELD_BYTES)
    return g_utf8_make_valid (text, -1);

  data = g_base64_decode (text, &size);
  return g_bytes_new_take (data, size);
}

static gboolean
read_array (const SbField *field, JsonNode *node, gpointer held, SbJsonUse use, GError **error)
{
  SbField element = sb_field_element (field);
  JsonArray *array;

  if (!expect (JSON_NODE_HOLDS_ARRAY (node), N_ ("a list"), error))
    return FALSE;

  array = json_node_get_array (node);
  for (guint i = 0, n = json_array_get_length (array); i < n; i++)
    {
      JsonNode *item = json_array_get_element (array, i);
      gboolean good;

      if (sb_field_is_number_array (field))
        {
          GArray *numbers = g_array_set_size (held, i + 1);

          good =
              read_scalar (&element, item,
                           numbers->data + (gsize) i * g_array_get_element_size (numbers), error);
        }
      else
        {
          gpointer pointer = read_pointer (&element, item, use, error);

          if ((good = pointer != NULL))
            g_ptr_array_add (held, pointer);
        }
      if (!good)
        {
          g_prefix_error (error, "[%u]: ", i);
          return FALSE;
        }
    }
  return TRUE;
}

static gboolean
read_field (const SbField *field, JsonNode *node, gpointer slot, SbJsonUse use, GError **error)
{
  if (field->kind < SB_FIELD_STRING)
    return read_scalar (field, node, slot, error);
  if (sb_field_is_array (field))
    return read_array (field, node, *(gpointer *) slot, use, error);

  sb_field_clear (field, slot);
  if (JSON_NODE_HOLDS_NULL (node) && field->kind != SB_FIELD_TEXT)
    return TRUE;
  return (*(gpointer *) slot = read_pointer (field, node, use, error)) != NULL;
}

/* Files of the first release have only the English wording, and a later release may have codes that
 * this one lacks. In both cases the wording becomes the reason. */
static void
fall_back_on_text (const SbField *field, JsonObject *object, SbReason **slot)
{
  JsonNode *node = json_object_get_member (object, field->text_key);

  if (node == NULL || !holds (node, G_TYPE_STRING) || sb_reason_is_known (*slot))
    return;

  g_autofree char *text = g_utf8_make_valid (json_node_get_string (node), -1);
  sb_reason_free (*slot);
  *slot = sb_reason_copy (&(SbReason){ SB_REASON_TEXT, .detail = text });
}

static const SbField *
find_field (const SbSchema *schema, const char *key, SbJsonUse use, GError **error)
{
  g_autoptr (GPtrArray) known = NULL;
  g_autofree char *valid = NULL;

  for (const SbField *field = schema->fields; field->key != NULL; field++)
    if ((strcmp (field->key, key) == 0 || g_strcmp0 (field->text_key, key) == 0)
        && (use == SB_JSON_WIRE || !field->transient))
      return field;

  known = g_ptr_array_new ();
  for (const SbField *field = schema->fields; field->key != NULL; field++)
    if (!field->transient)
      g_ptr_array_add (known, (gpointer) field->key);
  g_ptr_array_add (known, NULL);
  valid = g_utf8_make_valid (key, -1);
  sb_error_unknown_name (error, SB_ERROR_FORMAT, _ ("key"), valid,
                         (const char *const *) known->pdata);
  return NULL;
}

static gpointer
read_record (const SbSchema *schema, JsonNode *node, SbJsonUse use, GError **error)
{
  JsonObjectIter members;
  gpointer record;
  const char *key;
  JsonNode *member;

  if (!expect (JSON_NODE_HOLDS_OBJECT (node), N_ ("an object"), error))
    return NULL;

  record = sb_record_new (schema);
  json_object_iter_init (&members, json_node_get_object (node));
  while (json_object_iter_next (&members, &key, &member))
    {
      const SbField *field = find_field (schema, key, use, error);

      if (field != NULL
          && (field->text_key != NULL && g_str_equal (key, field->text_key)
                  ? expect (JSON_NODE_HOLDS_NULL (member) || holds (member, G_TYPE_STRING),
                            N_ ("a string"), error)
                  : read_field (field, member, G_STRUCT_MEMBER_P (record, field->offset), use,
                                error)))
        continue;
      if (field != NULL)
        g_prefix_error (error, error != NULL && (*error)->message[0] == '[' ? "%s" : "%s: ", key);
      sb_record_free (schema, record);
      return NULL;
    }
  for (const SbField *field = schema->fields; field->key != NULL; field++)
    if (field->text_key != NULL)
      fall_back_on_text (field, json_node_get_object (node),
                         G_STRUCT_MEMBER_P (record, field->offset));
  return record;
}

gpointer
sb_record_from_json (const SbSchema *schema, JsonNode *node, GError **error)
{
  return read_record (schema, node, SB_JSON_FILE, error);
}

GBytes *
sb_record_encode (const SbSchema *schema, gconstpointer record)
{
  g_autoptr (JsonNode) node = sb_record_to_json (schema, record, SB_JSON_WIRE);
  char *text = sb_json_to_text (node, FALSE);

  return g_bytes_new_take (text, strlen (text));
}

gpointer
sb_record_decode (const SbSchema *schema, const char *text, gsize length, GError **error)
{
  g_autoptr (JsonNode) node = sb_json_parse (text, length, error);

  return node != NULL ? read_record (schema, node, SB_JSON_WIRE, error) : NULL;
}

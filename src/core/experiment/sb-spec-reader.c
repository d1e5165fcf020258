#include "experiment/sb-spec-reader.h"

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-error.h"

void
sb_spec_reader_clear (SbSpecReader *self)
{
  g_return_if_fail (self != NULL);

  g_clear_error (&self->error);
  g_clear_pointer (&self->keys, g_string_chunk_free);
}

void
sb_spec_reader_fail (SbSpecReader *self, SbSpecItem item, const char *format, ...)
{
  g_return_if_fail (self != NULL && format != NULL);

  va_list arguments;

  if (self->error)
    return;
  va_start (arguments, format);
  self->error = g_error_new_valist (SB_ERROR, SB_ERROR_USAGE, format, arguments);
  va_end (arguments);
  if (*item.key)
    g_prefix_error (&self->error, "%s: ", item.key);
}

static void
fail_unknown (SbSpecReader *self,
              SbSpecItem item,
              const char *what,
              const char *name,
              const char *const *known)
{
  g_autoptr (GError) error = NULL;

  sb_error_unknown_name (&error, SB_ERROR_USAGE, what, name, known);
  sb_spec_reader_fail (self, item, "%s", error->message);
}

/* G_TYPE_INVALID where there is nothing to read. */
static GType
type_of (const SbSpecReader *self, SbSpecItem item)
{
  if (self->error || !item.node)
    return G_TYPE_INVALID;
  return JSON_NODE_HOLDS_NULL (item.node) ? G_TYPE_NONE : json_node_get_value_type (item.node);
}

static gboolean
expect (SbSpecReader *self, SbSpecItem item, gboolean fits, const char *complaint)
{
  if (!fits && item.node)
    sb_spec_reader_fail (self, item, "%s", complaint);
  return fits;
}

static const char *
take_key (SbSpecReader *self, char *key)
{
  g_autofree char *owned = key;

  if (!self->keys)
    self->keys = g_string_chunk_new (1024);
  return g_string_chunk_insert (self->keys, owned);
}

gboolean
sb_spec_reader_object (SbSpecReader *self, SbSpecItem item, const char *const *known)
{
  g_return_val_if_fail (self != NULL, FALSE);

  g_autoptr (GList) names = NULL;

  if (!expect (self, item, type_of (self, item) == JSON_TYPE_OBJECT, _ ("Expected an object")))
    return FALSE;
  names = json_object_get_members (json_node_get_object (item.node));
  for (const GList *name = names; name && known; name = name->next)
    if (!g_strv_contains (known, name->data))
      fail_unknown (self, item, _ ("key"), name->data, known);
    else if (json_object_get_null_member (json_node_get_object (item.node), name->data))
      json_object_remove_member (json_node_get_object (item.node), name->data);
  return !self->error;
}

SbSpecItem
sb_spec_reader_member (SbSpecReader *self, SbSpecItem object, const char *name)
{
  g_return_val_if_fail (self != NULL && name != NULL, (SbSpecItem){ 0 });

  SbSpecItem item = { NULL, take_key (self, g_strconcat (object.key, *object.key ? "." : "", name,
                                                         NULL)) };

  if (type_of (self, object) == JSON_TYPE_OBJECT)
    item.node = json_object_get_member (json_node_get_object (object.node), name);
  return item;
}

SbSpecItem
sb_spec_reader_require (SbSpecReader *self, SbSpecItem object, const char *name)
{
  g_return_val_if_fail (self != NULL && name != NULL, (SbSpecItem){ 0 });

  SbSpecItem item = sb_spec_reader_member (self, object, name);

  if (!item.node)
    sb_spec_reader_fail (self, item, _ ("This key is required"));
  return item;
}

guint
sb_spec_reader_length (SbSpecReader *self, SbSpecItem list)
{
  g_return_val_if_fail (self != NULL, 0);

  guint length;

  if (!expect (self, list, type_of (self, list) == JSON_TYPE_ARRAY, _ ("Expected a list")))
    return 0;
  length = json_array_get_length (json_node_get_array (list.node));
  expect (self, list, length > 0, _ ("The list is empty"));
  return length;
}

SbSpecItem
sb_spec_reader_element (SbSpecReader *self, SbSpecItem list, guint index)
{
  g_return_val_if_fail (self != NULL, (SbSpecItem){ 0 });

  return (SbSpecItem){ json_array_get_element (json_node_get_array (list.node), index),
                       take_key (self, g_strdup_printf ("%s[%u]", list.key, index)) };
}

const char *
sb_spec_reader_string (SbSpecReader *self, SbSpecItem item)
{
  g_return_val_if_fail (self != NULL, NULL);

  const char *text;

  if (!expect (self, item, type_of (self, item) == G_TYPE_STRING, _ ("Expected a string")))
    return NULL;
  text = json_node_get_string (item.node);
  return expect (self, item, *text != '\0', _ ("The string is empty")) ? text : NULL;
}

int
sb_spec_reader_choice (SbSpecReader *self,
                       SbSpecItem item,
                       const char *what,
                       const char *const *known)
{
  g_return_val_if_fail (self != NULL && what != NULL && known != NULL, 0);

  const char *text = sb_spec_reader_string (self, item);

  if (!text)
    return 0;
  for (int i = 0; known[i]; i++)
    if (g_str_equal (text, known[i]))
      return i;
  fail_unknown (self, item, what, text, known);
  return 0;
}

static double
number_of (const SbSpecReader *self, SbSpecItem item)
{
  GType type = type_of (self, item);

  return type == G_TYPE_INT64 || type == G_TYPE_DOUBLE ? json_node_get_double (item.node) : NAN;
}

gint64
sb_spec_reader_integer (
    SbSpecReader *self, SbSpecItem item, gint64 low, gint64 high, gint64 fallback)
{
  g_return_val_if_fail (self != NULL, fallback);

  /* People write a million as 1e6. */
  double number = number_of (self, item);
  g_autofree char *bound = NULL;

  if (!expect (self, item, number == floor (number), _ ("Expected a whole number")))
    return fallback;
  if (fabs (number) < 0x1p63)
    {
      /* Not by way of the double, which rounds from 2^53 on. */
      gint64 integer = json_node_get_int (item.node);

      if (integer >= low && integer <= high)
        return integer;
    }

  bound = g_strdup_printf ("%" G_GINT64_FORMAT, number < (double) low ? low : high);
  sb_spec_reader_fail (self, item,
                       number < (double) low ? _ ("Must be at least %s") : _ ("Must be at most %s"),
                       bound);
  return fallback;
}

double
sb_spec_reader_positive (SbSpecReader *self, SbSpecItem item, double fallback)
{
  g_return_val_if_fail (self != NULL, fallback);

  double number = number_of (self, item);

  return expect (self, item, number > 0 && isfinite (number), _ ("Expected a number above 0"))
             ? number
             : fallback;
}

char *
sb_spec_reader_dup_scalar (SbSpecReader *self, SbSpecItem item)
{
  g_return_val_if_fail (self != NULL, NULL);

  char text[G_ASCII_DTOSTR_BUF_SIZE];
  double number = number_of (self, item);

  if (type_of (self, item) == G_TYPE_BOOLEAN)
    return g_strdup (json_node_get_boolean (item.node) ? "true" : "false");
  if (!isnan (number))
    return g_strdup (g_ascii_formatd (text, sizeof text, "%.15g", number));
  expect (self, item, type_of (self, item) == G_TYPE_STRING,
          _ ("Expected a number, a string, true or false"));
  return g_strdup (sb_spec_reader_string (self, item));
}

#include "model/sb-record.h"

#include "model/sb-field.h"
#include "model/sb-value.h"

SbField
sb_field_element (const SbField *field)
{
  static const SbFieldKind kinds[] = {
    [SB_FIELD_INTS] = SB_FIELD_INT,       [SB_FIELD_INT64S] = SB_FIELD_INT64,
    [SB_FIELD_DOUBLES] = SB_FIELD_DOUBLE, [SB_FIELD_COORDS] = SB_FIELD_COORD,
    [SB_FIELD_STRINGS] = SB_FIELD_TEXT,   [SB_FIELD_VALUES] = SB_FIELD_VALUE,
    [SB_FIELD_RECORDS] = SB_FIELD_RECORD,
  };

  return (SbField){ .key = field->key, .kind = kinds[field->kind], .detail = field->detail };
}

static void
init_field (const SbField *field, gpointer slot)
{
  switch (field->kind)
    {
    case SB_FIELD_BOOLEAN:
    case SB_FIELD_INT:
    case SB_FIELD_ENUM:
      *(int *) slot = (int) field->initial;
      break;
    case SB_FIELD_INT64:
      *(gint64 *) slot = (gint64) field->initial;
      break;
    case SB_FIELD_DOUBLE:
      *(double *) slot = field->initial;
      break;
    case SB_FIELD_COORD:
      *(SbCoord *) slot = (gint64) field->initial;
      break;
    case SB_FIELD_TEXT:
      *(char **) slot = g_strdup ("");
      break;
    case SB_FIELD_INTS:
      *(GArray **) slot = g_array_new (FALSE, TRUE, sizeof (int));
      break;
    case SB_FIELD_INT64S:
      *(GArray **) slot = g_array_new (FALSE, TRUE, sizeof (gint64));
      break;
    case SB_FIELD_DOUBLES:
      *(GArray **) slot = g_array_new (FALSE, TRUE, sizeof (double));
      break;
    case SB_FIELD_COORDS:
      *(GArray **) slot = g_array_new (FALSE, TRUE, sizeof (SbCoord));
      break;
    case SB_FIELD_STRINGS:
      *(GPtrArray **) slot = g_ptr_array_new_with_free_func (g_free);
      break;
    case SB_FIELD_VALUES:
      *(GPtrArray **) slot = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_value_free);
      break;
    case SB_FIELD_RECORDS:
      *(GPtrArray **) slot =
          g_ptr_array_new_with_free_func (((const SbSchema *) field->detail)->free);
      break;
    default:
      *(gpointer *) slot = NULL;
    }
}

void
sb_field_clear (const SbField *field, gpointer slot)
{
  gpointer held = field->kind >= SB_FIELD_STRING ? g_steal_pointer ((gpointer *) slot) : NULL;

  if (held == NULL)
    return;
  if (sb_field_is_number_array (field))
    g_array_unref (held);
  else if (sb_field_is_array (field))
    g_ptr_array_unref (held);
  else if (field->kind == SB_FIELD_VALUE)
    sb_value_free (held);
  else if (field->kind == SB_FIELD_BYTES)
    g_bytes_unref (held);
  else if (field->kind == SB_FIELD_RECORD)
    ((const SbSchema *) field->detail)->free (held);
  else
    g_free (held);
}

static gpointer
copy_pointer (const SbField *field, gpointer held)
{
  if (held == NULL)
    return NULL;
  if (field->kind == SB_FIELD_VALUE)
    return sb_value_copy (held);
  if (field->kind == SB_FIELD_BYTES)
    return g_bytes_ref (held);
  if (field->kind == SB_FIELD_RECORD)
    return sb_record_copy (field->detail, held);
  return g_strdup (held);
}

/* @slot holds the original's pointer, and gets its own. */
static void
deepen_field (const SbField *field, gpointer *slot)
{
  gpointer original = *slot;

  if (!sb_field_is_array (field))
    {
      *slot = copy_pointer (field, original);
      return;
    }

  init_field (field, slot);
  if (sb_field_is_number_array (field))
    g_array_append_vals (*slot, ((GArray *) original)->data, ((GArray *) original)->len);
  else
    {
      SbField element = sb_field_element (field);
      GPtrArray *items = original;

      for (guint i = 0; i < items->len; i++)
        g_ptr_array_add (*slot, copy_pointer (&element, items->pdata[i]));
    }
}

gpointer
sb_record_new (const SbSchema *schema)
{
  gpointer record = g_malloc0 (schema->size);

  for (const SbField *field = schema->fields; field->key != NULL; field++)
    init_field (field, G_STRUCT_MEMBER_P (record, field->offset));
  return record;
}

gpointer
sb_record_copy (const SbSchema *schema, gconstpointer record)
{
  gpointer copy = g_memdup2 (record, schema->size);

  for (const SbField *field = schema->fields; copy != NULL && field->key != NULL; field++)
    if (field->kind >= SB_FIELD_STRING)
      deepen_field (field, G_STRUCT_MEMBER_P (copy, field->offset));
  return copy;
}

void
sb_record_free (const SbSchema *schema, gpointer record)
{
  for (const SbField *field = schema->fields; record != NULL && field->key != NULL; field++)
    sb_field_clear (field, G_STRUCT_MEMBER_P (record, field->offset));
  g_free (record);
}

void
sb_set_text (char **field, const char *text)
{
  char *copy = g_strdup (text);

  g_free (*field);
  *field = copy;
}

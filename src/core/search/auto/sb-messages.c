#include "search/auto/sb-messages.h"

#define HEADER_SIZE G_STRUCT_OFFSET (SbMessage, data)

void
sb_messages_add (GByteArray *messages, SbMessage message)
{
  g_return_if_fail (messages != NULL);
  g_return_if_fail (message.data != NULL || message.size == 0);

  g_byte_array_append (messages, (const guint8 *) &message, HEADER_SIZE);
  if (message.size > 0)
    g_byte_array_append (messages, message.data, message.size);
}

void
sb_messages_add_value (GByteArray *messages, SbMessage message, const SbValue *value)
{
  g_return_if_fail (value != NULL);

  message.data = (const guint8 *) value->nodes;
  message.size = value->len * sizeof (SbNode);
  sb_messages_add (messages, message);
}

gboolean
sb_messages_next (GBytes *messages, gsize *offset, SbMessage *message)
{
  g_return_val_if_fail (offset != NULL, FALSE);
  g_return_val_if_fail (message != NULL, FALSE);

  gsize size = 0;
  const guint8 *data = messages != NULL ? g_bytes_get_data (messages, &size) : NULL;

  if (size - *offset < HEADER_SIZE)
    return FALSE;
  memcpy (message, data + *offset, HEADER_SIZE);
  if (message->size > size - *offset - HEADER_SIZE)
    return FALSE;

  message->data = data + *offset + HEADER_SIZE;
  *offset += HEADER_SIZE + message->size;
  return TRUE;
}

SbValue *
sb_message_dup_input (const SbMessage *message, const SbCatalog *catalog)
{
  g_return_val_if_fail (message != NULL, NULL);
  g_return_val_if_fail (catalog != NULL, NULL);

  g_autoptr (SbValue) input = sb_value_new_from_data (message->data, message->size);

  if (input == NULL || !sb_catalog_accepts_input (catalog, input))
    return NULL;
  return g_steal_pointer (&input);
}

#include "protocol/sb-wire.h"

#include <glib/gi18n.h>
#include <string.h>
#include <unistd.h>

#include "model/sb-error.h"

/* Tells a frame from what the code under test may write to the same descriptor. */
#define MAGIC 0xf5b1
#define READ_SIZE 65536

typedef struct
{
  guint16 magic;
  guint16 type;
  gint32 number;
  guint32 text_size;
  guint32 blob_size;
} Header;

static GBytes **
find_blob (const SbSchema *schema, gpointer record)
{
  for (const SbField *field = schema->fields; field->key != NULL; field++)
    if (field->kind == SB_FIELD_BYTES)
      return G_STRUCT_MEMBER_P (record, field->offset);
  return NULL;
}

static guint32
append_bytes (GByteArray *out, GBytes *bytes)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (bytes, &size);

  g_byte_array_append (out, data, size);
  return size;
}

void
sb_frame_append (
    GByteArray *out, SbFrameType type, int number, const SbSchema *schema, gconstpointer record)
{
  g_return_if_fail (out != NULL);

  Header header = { MAGIC, type, number };
  guint start = out->len;

  g_byte_array_set_size (out, start + sizeof header);
  if (schema != NULL)
    {
      g_autofree gpointer shallow = g_memdup2 (record, schema->size);
      GBytes **field = find_blob (schema, shallow);
      GBytes *blob = field && *field && g_bytes_get_size (*field) ? g_steal_pointer (field) : NULL;
      g_autoptr (GBytes) text = sb_record_encode (schema, shallow);

      header.text_size = append_bytes (out, text);
      if (blob != NULL)
        header.blob_size = append_bytes (out, blob);
    }
  memcpy (out->data + start, &header, sizeof header);
}

void
sb_frame_append_copy (GByteArray *out, const SbFrame *frame)
{
  g_return_if_fail (out != NULL && frame != NULL);

  Header header = { MAGIC, frame->type, frame->number, frame->text_size, frame->blob_size };

  g_byte_array_append (out, (const guint8 *) &header, sizeof header);
  g_byte_array_append (out, (const guint8 *) frame->text, frame->text_size);
  g_byte_array_append (out, frame->blob, frame->blob_size);
}

gboolean
sb_frame_send (int fd, SbFrameType type, int number, const SbSchema *schema, gconstpointer record)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();

  sb_frame_append (out, type, number, schema, record);
  for (gsize sent = 0; sent < out->len;)
    {
      gssize count = TEMP_FAILURE_RETRY (write (fd, out->data + sent, out->len - sent));

      if (count <= 0)
        return FALSE;
      sent += count;
    }
  return TRUE;
}

static gboolean
refuse (GError **error)
{
  g_set_error_literal (error, SB_ERROR, SB_ERROR_FORMAT, _ ("A message was malformed"));
  return FALSE;
}

gpointer
sb_frame_decode (const SbFrame *self, const SbSchema *schema, GError **error)
{
  g_return_val_if_fail (self != NULL && schema != NULL, 0);

  gpointer record = sb_record_decode (schema, self->text, self->text_size, error);

  if (record == NULL || self->blob_size == 0)
    return record;

  GBytes **field = find_blob (schema, record);
  if (field == NULL || *field != NULL)
    {
      schema->free (record);
      refuse (error);
      return NULL;
    }
  *field = g_bytes_new (self->blob, self->blob_size);
  return record;
}

void
sb_inbox_clear (SbInbox *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->bytes, g_byte_array_unref);
  self->start = 0;
}

static void
drop_taken (SbInbox *self)
{
  if (self->bytes == NULL)
    self->bytes = g_byte_array_new ();
  if (self->start > 0)
    g_byte_array_remove_range (self->bytes, 0, self->start);
  self->start = 0;
}

void
sb_inbox_add (SbInbox *self, const guint8 *data, gsize size)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (data != NULL || size == 0);

  drop_taken (self);
  g_byte_array_append (self->bytes, data, size);
}

gssize
sb_inbox_fill (SbInbox *self, int fd)
{
  g_return_val_if_fail (self != NULL, 0);

  drop_taken (self);

  guint length = self->bytes->len;
  g_byte_array_set_size (self->bytes, length + READ_SIZE);
  gssize count = TEMP_FAILURE_RETRY (read (fd, self->bytes->data + length, READ_SIZE));
  g_byte_array_set_size (self->bytes, length + MAX (count, 0));
  return count;
}

gboolean
sb_inbox_next (SbInbox *self, SbFrame *frame, GError **error)
{
  g_return_val_if_fail (self != NULL && frame != NULL, FALSE);

  gsize available = self->bytes != NULL ? self->bytes->len - self->start : 0;
  Header header;

  if (available < sizeof header)
    return FALSE;

  const guint8 *data = self->bytes->data + self->start;
  memcpy (&header, data, sizeof header);

  guint64 size = (guint64) header.text_size + header.blob_size;
  if (header.magic != MAGIC || header.type >= SB_N_FRAME_TYPES || size > SB_FRAME_MAX_SIZE)
    return refuse (error);
  if (available - sizeof header < size)
    return FALSE;

  *frame = (SbFrame){
    .type = header.type,
    .number = header.number,
    .text = (const char *) data + sizeof header,
    .text_size = header.text_size,
    .blob = data + sizeof header + header.text_size,
    .blob_size = header.blob_size,
  };
  self->start += sizeof header + size;
  return TRUE;
}

#include "search/sb-decode.h"

SbDecoder *
sb_decoder_new (SbDecoderKind kind, SbNodeKind node, int dimension)
{
  SbDecoder *self = g_new0 (SbDecoder, 1);

  self->kind = kind;
  self->node = node;
  self->dimension = dimension;
  self->children = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_decoder_free);
  return self;
}

void
sb_decoder_free (SbDecoder *self)
{
  g_ptr_array_unref (self->children);
  g_free (self);
}

void
sb_decoder_add (SbDecoder *self, SbDecoder *child)
{
  g_return_if_fail (self != NULL);

  g_ptr_array_add (self->children, child);
}

static void
decode_number (SbNodeKind kind, SbCoord x, SbValue *value)
{
  if (kind == SB_NODE_INT)
    sb_value_add_int (value, x);
  else if (kind == SB_NODE_FLOAT)
    sb_value_add_float (value, sb_coord_to_ordered (x));
  else
    sb_value_add_bool (value, x != 0);
}

static void
decode_text (SbNodeKind kind, const SbCoord *coords, SbValue *value)
{
  guint count = (guint) coords[0];
  guint at = sb_value_add_text (value, kind, NULL, count);
  gunichar *units = sb_node_text (&value->nodes[at]);

  for (guint i = 0; i < count; i++)
    units[i] = (gunichar) coords[1 + i];
}

static void
decode_children (const SbDecoder *self, const SbCoord *point, SbValue *value)
{
  guint count = self->dimension < 0 ? self->children->len : (guint) point[self->dimension];

  for (guint i = 0; i < count; i++)
    sb_decode (self->children->pdata[i], point, value);
}

void
sb_decode (const SbDecoder *self, const SbCoord *point, SbValue *value)
{
  guint at;

  switch (self->kind)
    {
    case SB_DECODER_FIXED:
      sb_value_add (value, self->node, 0);
      break;
    case SB_DECODER_COPY:
      sb_value_add_node (value, self->value->nodes);
      break;
    case SB_DECODER_KEY:
      sb_value_add_utf8 (value, SB_NODE_STR, self->key);
      break;
    case SB_DECODER_NUMBER:
      decode_number (self->node, point[self->dimension], value);
      break;
    case SB_DECODER_TEXT:
      decode_text (self->node, point + self->dimension, value);
      break;
    case SB_DECODER_PARENT:
      at = sb_value_add (value, self->node, self->id);
      decode_children (self, point, value);
      sb_value_close (value, at);
      break;
    case SB_DECODER_GROUP:
      decode_children (self, point, value);
      break;
    case SB_DECODER_SELECT:
      at = self->dimension < 0 ? 0 : (guint) point[self->dimension];
      sb_decode (self->children->pdata[at], point, value);
      break;
    }
}

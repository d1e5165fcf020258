#include "search/sb-shape.h"

SbShape *
sb_shape_new (SbShapeKind kind, SbNodeKind node, int dimension)
{
  SbShape *self = g_new0 (SbShape, 1);

  self->kind = kind;
  self->node = node;
  self->dimension = dimension;
  self->children = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_shape_free);
  return self;
}

void
sb_shape_free (SbShape *self)
{
  g_ptr_array_unref (self->children);
  g_free (self);
}

void
sb_shape_add (SbShape *self, SbShape *child)
{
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
decode_children (const SbShape *self, const SbCoord *point, SbValue *value)
{
  guint count = self->dimension < 0 ? self->children->len : (guint) point[self->dimension];

  for (guint i = 0; i < count; i++)
    sb_shape_decode (self->children->pdata[i], point, value);
}

void
sb_shape_decode (const SbShape *self, const SbCoord *point, SbValue *value)
{
  guint at;

  switch (self->kind)
    {
    case SB_SHAPE_FIXED:
      sb_value_add (value, self->node, 0);
      break;
    case SB_SHAPE_COPY:
      sb_value_add_node (value, self->value->nodes);
      break;
    case SB_SHAPE_KEY:
      sb_value_add_utf8 (value, SB_NODE_STR, self->key);
      break;
    case SB_SHAPE_NUMBER:
      decode_number (self->node, point[self->dimension], value);
      break;
    case SB_SHAPE_TEXT:
      decode_text (self->node, point + self->dimension, value);
      break;
    case SB_SHAPE_PARENT:
      at = sb_value_add (value, self->node, self->id);
      decode_children (self, point, value);
      sb_value_close (value, at);
      break;
    case SB_SHAPE_GROUP:
      decode_children (self, point, value);
      break;
    case SB_SHAPE_SELECT:
      at = self->dimension < 0 ? 0 : (guint) point[self->dimension];
      sb_shape_decode (self->children->pdata[at], point, value);
      break;
    }
}

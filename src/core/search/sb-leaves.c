#include "search/sb-leaves.h"

#define MAX_LENGTH 4096

static void
add_leaf (GArray *leaves, SbDimensionKind kind, guint node, guint unit)
{
  SbLeaf leaf = { kind, node, unit };

  g_array_append_val (leaves, leaf);
}

void
sb_leaves_list (const SbValue *input, GArray *leaves)
{
  g_return_if_fail (input != NULL);
  g_return_if_fail (leaves != NULL);

  g_array_set_size (leaves, 0);
  SB_NODE_WALK (node, input->nodes)
    {
      guint at = node - input->nodes;

      if (node->kind == SB_NODE_INT)
        add_leaf (leaves, SB_DIMENSION_INT, at, 0);
      else if (node->kind == SB_NODE_FLOAT)
        add_leaf (leaves, SB_DIMENSION_FLOAT, at, 0);
      else if (sb_node_is_string (node))
        {
          for (guint i = 0; i < node->count; i++)
            add_leaf (leaves, SB_DIMENSION_CHARACTER, at, i);
          add_leaf (leaves, SB_DIMENSION_LENGTH, at, 0);
        }
    }
}

SbCoord
sb_leaf_get (const SbLeaf *self, const SbValue *input)
{
  const SbNode *node = &input->nodes[self->node];

  switch (self->kind)
    {
    case SB_DIMENSION_FLOAT:
      return sb_coord_from_ordered (node->real);
    case SB_DIMENSION_LENGTH:
      return node->count;
    case SB_DIMENSION_CHARACTER:
      return self->unit < node->count ? sb_node_text (node)[self->unit] : 0;
    default:
      return node->integer;
    }
}

/* Text grows by repeating its last character, which tends to keep it in its class. */
static void
resize_text (SbValue *input, guint at, guint count)
{
  const SbNode *node = &input->nodes[at];
  const gunichar *old = sb_node_text (node);
  g_autoptr (SbValue) resized = sb_value_new ();

  sb_value_add_text (resized, node->kind, NULL, count);
  for (guint i = 0; i < count; i++)
    sb_node_text (resized->nodes)[i] = node->count > 0 ? old[MIN (i, node->count - 1)] : 'a';
  if (input->len - node->size + resized->len <= SB_VALUE_MAX_NODES)
    sb_value_replace (input, at, resized->nodes);
}

/* Clamps @x to what the leaf can hold. Setting a length moves the nodes after it. */
static void
set_leaf (const SbLeaf *self, SbValue *input, SbCoord x)
{
  SbNode *node = &input->nodes[self->node];

  switch (self->kind)
    {
    case SB_DIMENSION_FLOAT:
      node->real = sb_coord_to_ordered (x);
      break;
    case SB_DIMENSION_LENGTH:
      if (x != node->count)
        resize_text (input, self->node, (guint) sb_coord_clamp (x, 0, MAX_LENGTH));
      break;
    case SB_DIMENSION_CHARACTER:
      if (self->unit < node->count)
        sb_node_text (node)[self->unit] =
            (gunichar) sb_coord_clamp (x, 0, node->kind == SB_NODE_STR ? 0x10ffff : 0xff);
      break;
    default:
      node->integer = sb_coord_clamp (x, -SB_COORD_MAX, SB_COORD_MAX);
    }
}

static void
append_step (GString *name, const SbCatalog *catalog, const SbNode *parent, guint index)
{
  const SbNode *child = sb_node_child (parent, index);

  if (parent->kind == SB_NODE_CALL)
    {
      const SbParam *param = sb_catalog_callable (catalog, parent->id)->params->pdata[index];

      g_string_append_printf (name, "%s%s", name->len > 0 ? "." : "", param->name);
    }
  else if (parent->kind == SB_NODE_OBJECT)
    {
      const SbCallable *step = sb_catalog_callable (catalog, child->id);

      if (index > 0)
        g_string_append_printf (name, ".%s#%u",
                                step->style == SB_STYLE_METHOD ? step->code : "step", index);
    }
  else if (parent->kind == SB_NODE_DICT)
    g_string_append_printf (name, ".%s[%u]", index % 2 == 0 ? "keys" : "values", index / 2);
  else
    g_string_append_printf (name, "[%u]", index);
}

char *
sb_leaf_dup_name (const SbLeaf *self, const SbValue *input, const SbCatalog *catalog)
{
  g_return_val_if_fail (self != NULL, NULL);
  g_return_val_if_fail (input != NULL, NULL);
  g_return_val_if_fail (catalog != NULL, NULL);

  const SbNode *leaf = &input->nodes[self->node];
  GString *name = g_string_new (NULL);

  for (const SbNode *node = input->nodes; node != leaf;)
    {
      const SbNode *child = node + 1;
      guint index = 0;

      for (; child + child->size <= leaf; index++)
        child += child->size;
      append_step (name, catalog, node, index);
      node = child;
    }

  if (self->kind == SB_DIMENSION_CHARACTER)
    g_string_append_printf (name, "[%u]", self->unit);
  else if (self->kind == SB_DIMENSION_LENGTH)
    g_string_append_c (g_string_prepend (name, "len("), ')');
  return g_string_free (name, FALSE);
}

void
sb_leaves_decode (const GArray *leaves, const SbValue *anchor, const SbCoord *point, SbValue *input)
{
  sb_value_assign (input, anchor->nodes);
  for (guint i = 0; i < leaves->len; i++)
    if (g_array_index (leaves, SbLeaf, i).kind != SB_DIMENSION_LENGTH)
      set_leaf (&g_array_index (leaves, SbLeaf, i), input, point[i]);

  /* Lengths last and backwards, so that no offset moves before it is used. */
  for (guint i = leaves->len; i-- > 0;)
    if (g_array_index (leaves, SbLeaf, i).kind == SB_DIMENSION_LENGTH)
      set_leaf (&g_array_index (leaves, SbLeaf, i), input, point[i]);
}

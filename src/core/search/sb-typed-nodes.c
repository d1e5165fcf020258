#include "search/sb-typed-nodes.h"

SbNodeKind
sb_type_get_node_kind (const SbType *type)
{
  static const SbNodeKind kinds[] = {
    [SB_TYPE_NONE] = SB_NODE_NONE,       [SB_TYPE_BOOL] = SB_NODE_BOOL,
    [SB_TYPE_INT] = SB_NODE_INT,         [SB_TYPE_FLOAT] = SB_NODE_FLOAT,
    [SB_TYPE_STR] = SB_NODE_STR,         [SB_TYPE_BYTES] = SB_NODE_BYTES,
    [SB_TYPE_LIST] = SB_NODE_LIST,       [SB_TYPE_TUPLE] = SB_NODE_TUPLE,
    [SB_TYPE_SET] = SB_NODE_SET,         [SB_TYPE_FROZENSET] = SB_NODE_FROZENSET,
    [SB_TYPE_DICT] = SB_NODE_DICT,       [SB_TYPE_RECORD] = SB_NODE_TUPLE,
    [SB_TYPE_TYPED_DICT] = SB_NODE_DICT, [SB_TYPE_OBJECT] = SB_NODE_OBJECT,
  };

  return kinds[type->kind];
}

static gboolean
has_shape (const SbType *type, const SbNode *node)
{
  switch (type->kind)
    {
    case SB_TYPE_ANY:
    case SB_TYPE_UNION:
      return FALSE;
    case SB_TYPE_RECORD:
      return node->kind == SB_NODE_TUPLE && node->count == type->members->len;
    case SB_TYPE_CHOICE:
      for (guint i = 0; i < type->choices->len; i++)
        if (sb_node_equal (((const SbValue *) type->choices->pdata[i])->nodes, node))
          return TRUE;
      return FALSE;
    case SB_TYPE_OBJECT:
      for (guint i = 0; node->kind == SB_NODE_OBJECT && i < type->makers->len; i++)
        if (g_array_index (type->makers, guint, i) == node[1].id)
          return TRUE;
      return FALSE;
    default:
      return sb_type_get_node_kind (type)
             == (node->kind == SB_NODE_BIG_INT ? SB_NODE_INT : node->kind);
    }
}

/* The members of a union, or else the type alone. */
static const int *
get_alternatives (const SbCatalog *catalog, const int *type, guint *n)
{
  const SbType *declared = sb_catalog_type (catalog, *type);

  *n = declared->kind == SB_TYPE_UNION ? declared->members->len : 1;
  return declared->kind == SB_TYPE_UNION ? (const int *) declared->members->data : type;
}

static int
find_key (const SbType *type, const SbNode *key)
{
  for (guint i = 0; key->kind == SB_NODE_STR && i < type->keys->len; i++)
    {
      const char *name = type->keys->pdata[i];
      guint n = 0;

      for (; *name != '\0' && n < key->count && g_utf8_get_char (name) == sb_node_text (key)[n];
           n++)
        name = g_utf8_next_char (name);
      if (*name == '\0' && n == key->count)
        return (int) i;
    }
  return -1;
}

int
sb_type_of_child (const SbType *type, const SbNode *container, guint index)
{
  int member;

  if (type == NULL || type->members->len == 0)
    return SB_ANY_TYPE;
  if (type->kind != SB_TYPE_TYPED_DICT)
    member = (int) (index % type->members->len);
  else
    member = index % 2 == 1 ? find_key (type, sb_node_child (container, index - 1)) : -1;
  return member >= 0 ? g_array_index (type->members, int, member) : SB_ANY_TYPE;
}

static gboolean
has_its_keys (const SbType *type, const SbNode *dict)
{
  guint64 present = 0;

  for (guint i = 0; i < dict->count; i += 2)
    {
      int key = find_key (type, sb_node_child (dict, i));

      if (key < 0)
        return FALSE;
      present |= G_GUINT64_CONSTANT (1) << key % 64;
    }
  for (int i = 0; i < type->n_required; i++)
    if (!(present >> i % 64 & 1))
      return FALSE;
  return TRUE;
}

const SbType *
sb_type_resolve (const SbCatalog *catalog, int type, const SbNode *node)
{
  guint n = 0;
  const int *alternatives = type != SB_ANY_TYPE ? get_alternatives (catalog, &type, &n) : NULL;
  const SbType *first = NULL;

  for (guint i = 0; i < n; i++)
    {
      const SbType *alternative = sb_catalog_type (catalog, alternatives[i]);

      if (!has_shape (alternative, node))
        continue;
      if (alternative->kind != SB_TYPE_TYPED_DICT || n == 1 || has_its_keys (alternative, node))
        return alternative;
      first = first ?: alternative;
    }
  return first;
}

static gboolean
admits_parts (const SbCatalog *catalog, const SbType *type, const SbNode *node)
{
  guint index = 0;

  if (type->kind == SB_TYPE_INT && type->bounded)
    return node->kind == SB_NODE_INT && node->integer >= type->low && node->integer <= type->high;
  if (type->kind == SB_TYPE_CHOICE || !sb_node_is_container (node))
    return TRUE;

  SB_NODE_FOREACH (child, node)
    if (!sb_type_admits (catalog, sb_type_of_child (type, node, index++), child))
      return FALSE;
  return type->kind != SB_TYPE_TYPED_DICT || has_its_keys (type, node);
}

gboolean
sb_type_admits (const SbCatalog *catalog, int type, const SbNode *node)
{
  guint n = 0;
  const int *alternatives = type != SB_ANY_TYPE ? get_alternatives (catalog, &type, &n) : NULL;

  for (guint i = 0; i < n; i++)
    {
      const SbType *alternative = sb_catalog_type (catalog, alternatives[i]);

      if (alternative->kind == SB_TYPE_ANY
          || (has_shape (alternative, node) && admits_parts (catalog, alternative, node)))
        return TRUE;
    }
  return n == 0;
}

static void
list_subtree (const SbCatalog *catalog,
              const SbValue *input,
              SbTypedNode typed,
              GArray *typed_nodes)
{
  const SbNode *node = &input->nodes[typed.at];
  const SbType *type;
  SbTypedNode inner = typed;

  g_array_append_val (typed_nodes, typed);
  if (sb_node_is_text (node) || node->count == 0)
    return;

  type = sb_node_is_container (node) ? sb_type_resolve (catalog, typed.type, node) : NULL;
  inner.parent = (int) typed_nodes->len - 1;
  inner.index = 0;
  inner.depth++;
  inner.is_argument = node->kind == SB_NODE_CALL;
  SB_NODE_FOREACH (child, node)
    {
      inner.at = child - input->nodes;
      if (inner.is_argument)
        {
          inner.callable = sb_catalog_callable (catalog, node->id);
          inner.param = inner.callable->params->pdata[inner.index];
          if (inner.param->kind == SB_PARAM_SURROUNDINGS && typed.depth > 0)
            break;
        }
      inner.type =
          inner.is_argument ? inner.param->type : sb_type_of_child (type, node, inner.index);
      list_subtree (catalog, input, inner, typed_nodes);
      inner.index++;
    }
}

void
sb_typed_nodes_list (const SbCatalog *catalog, const SbValue *input, GArray *typed_nodes)
{
  g_array_set_size (typed_nodes, 0);
  list_subtree (catalog, input, (SbTypedNode){ .parent = -1, .type = SB_ANY_TYPE }, typed_nodes);
}

gboolean
sb_typed_node_is_fixed (const SbCatalog *catalog,
                        const SbValue *input,
                        const GArray *typed_nodes,
                        const SbTypedNode *typed)
{
  const SbTypedNode *parent = typed->parent >= 0 && !typed->is_argument
                                  ? &g_array_index (typed_nodes, SbTypedNode, typed->parent)
                                  : NULL;
  const SbType *outer =
      parent != NULL ? sb_type_resolve (catalog, parent->type, &input->nodes[parent->at]) : NULL;

  return outer != NULL
         && (outer->kind == SB_TYPE_CHOICE
             || (outer->kind == SB_TYPE_TYPED_DICT && typed->index % 2 == 0));
}

/* The nearest number to @node from @low to @high. */
static SbNode
clamp_number (const SbNode *node, SbCoord low, SbCoord high)
{
  SbNode clamped = *node;

  if (node->kind == SB_NODE_BIG_INT)
    return (SbNode){ SB_NODE_INT, .size = 1, .integer = high };
  if (node->kind == SB_NODE_INT)
    clamped.integer = sb_coord_clamp (node->integer, low, high);
  else if (!(node->real >= (double) low && node->real <= (double) high))
    clamped.real = node->real > (double) high ? (double) high : (double) low;
  return clamped;
}

gboolean
sb_typed_nodes_apply_ranges (const SbModule *module,
                             const SbSettings *settings,
                             SbValue *input,
                             GArray *typed_nodes)
{
  gboolean moved = FALSE;

  if (settings->ranges->len == 0)
    return FALSE;

  sb_typed_nodes_list (module->catalog, input, typed_nodes);
  for (guint i = typed_nodes->len; i-- > 1;)
    {
      const SbTypedNode *typed = &g_array_index (typed_nodes, SbTypedNode, i);
      const SbNode *node = &input->nodes[typed->at];
      const SbFunction *function;
      const SbType *type;
      SbCoord low, high;
      SbNode clamped;

      if (node->kind < SB_NODE_INT || node->kind > SB_NODE_BIG_INT || typed->callable->function < 0)
        continue;
      function = module->functions->pdata[typed->callable->function];
      if (!sb_settings_get_range (settings, function->name, typed->param->name, &low, &high))
        continue;

      clamped = clamp_number (node, low, high);
      type = sb_type_resolve (module->catalog, typed->type, node);
      if (sb_node_equal (&clamped, node)
          || (type != NULL && type->kind == SB_TYPE_CHOICE
              && typed->param->origin >= SB_ORIGIN_ANNOTATION
              && !sb_type_admits (module->catalog, typed->type, &clamped)))
        continue;
      sb_value_replace (input, typed->at, &clamped);
      moved = TRUE;
    }
  return moved;
}

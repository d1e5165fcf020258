#include "model/sb-value.h"

#include <math.h>
#include <string.h>

G_STATIC_ASSERT (sizeof (SbNode) == 32);

const SbNode *
sb_node_child (const SbNode *node, guint index)
{
  const SbNode *child = node + 1;

  for (; index > 0; index--)
    child += child->size;
  return child;
}

gboolean
sb_node_equal (const SbNode *a, const SbNode *b)
{
  return a->size == b->size
         && memcmp ((const char *) a, (const char *) b, a->size * sizeof (SbNode)) == 0;
}

guint64
sb_node_hash (const SbNode *node)
{
  guint64 hash = 0;

  for (gsize i = 0; i < node->size * sizeof (SbNode); i += sizeof hash)
    {
      guint64 word;

      memcpy (&word, (const char *) node + i, sizeof word);
      hash = (hash ^ word) * 0x9e3779b97f4a7c15 + 1;
      hash ^= hash >> 29;
    }
  return hash;
}

static guint
number_complexity (double x)
{
  guint digits = 0;

  if (!isfinite (x))
    return 40;
  for (double scaled = x; scaled != round (scaled) && digits < 17; digits++)
    scaled = x * pow (10, digits + 1);
  return 2 * digits + (x < 0) + (guint) MIN (log2 (1 + fabs (x)), 130);
}

guint
sb_node_complexity (const SbNode *root)
{
  guint sum = 0;

  SB_NODE_WALK (node, root)
    {
      if (node->kind == SB_NODE_INT)
        sum += number_complexity ((double) node->integer);
      else if (node->kind == SB_NODE_FLOAT)
        sum += 1 + number_complexity (node->real);
      else if (node->kind == SB_NODE_CALL)
        sum += 12;
      else if (sb_node_is_text (node))
        for (guint i = 0; i < node->count; i++)
          {
            gunichar c = sb_node_text (node)[i];

            sum += c > '~' || c < ' ' ? 8 : g_ascii_isalnum (c) ? 3 : 4;
          }
      sum += node->kind == SB_NODE_ABSENT || node->kind == SB_NODE_SELF ? 0 : 4;
    }
  return sum;
}

static void
reserve (SbValue *self, guint len)
{
  if (G_LIKELY (len <= self->capacity))
    return;
  self->capacity = MAX (len, 2 * self->capacity);
  self->nodes = g_renew (SbNode, self->nodes, self->capacity);
}

SbValue *
sb_value_new (void)
{
  return g_new0 (SbValue, 1);
}

SbValue *
sb_value_copy (const SbValue *self)
{
  SbValue *copy = sb_value_new ();

  copy->nodes = g_memdup2 (self->nodes, self->len * sizeof (SbNode));
  copy->len = copy->capacity = self->len;
  return copy;
}

void
sb_value_free (SbValue *self)
{
  if (self != NULL)
    g_free (self->nodes);
  g_free (self);
}

void
sb_value_assign (SbValue *self, const SbNode *node)
{
  self->len = 0;
  sb_value_add_node (self, node);
}

static guint
add_slots (SbValue *self, SbNodeKind kind, guint size)
{
  guint at = self->len;

  reserve (self, at + size);
  memset (&self->nodes[at], 0, size * sizeof (SbNode));
  self->nodes[at].kind = kind;
  self->nodes[at].size = size;
  self->len += size;
  return at;
}

guint
sb_value_add (SbValue *self, SbNodeKind kind, guint id)
{
  guint at = add_slots (self, kind, 1);

  self->nodes[at].id = id;
  return at;
}

guint
sb_value_add_bool (SbValue *self, gboolean truth)
{
  guint at = add_slots (self, SB_NODE_BOOL, 1);

  self->nodes[at].integer = truth != 0;
  return at;
}

guint
sb_value_add_int (SbValue *self, SbCoord integer)
{
  guint at = add_slots (self, SB_NODE_INT, 1);

  self->nodes[at].integer = sb_coord_clamp (integer, -SB_COORD_MAX, SB_COORD_MAX);
  return at;
}

guint
sb_value_add_float (SbValue *self, double real)
{
  guint at = add_slots (self, SB_NODE_FLOAT, 1);

  self->nodes[at].real = isnan (real) ? NAN : real;
  return at;
}

static guint
text_size (guint count)
{
  return 1 + (guint) ((count + SB_UNITS_PER_NODE - 1) / SB_UNITS_PER_NODE);
}

guint
sb_value_add_text (SbValue *self, SbNodeKind kind, const gunichar *units, guint count)
{
  guint at = add_slots (self, kind, text_size (count));

  self->nodes[at].count = count;
  if (units != NULL)
    memcpy (sb_node_text (&self->nodes[at]), units, count * sizeof (gunichar));
  return at;
}

guint
sb_value_add_utf8 (SbValue *self, SbNodeKind kind, const char *text)
{
  guint at = sb_value_add_text (self, kind, NULL, g_utf8_strlen (text, -1));
  gunichar *unit = sb_node_text (&self->nodes[at]);

  for (; *text != '\0'; text = g_utf8_next_char (text))
    *unit++ = g_utf8_get_char (text);
  return at;
}

guint
sb_value_add_node (SbValue *self, const SbNode *node)
{
  guint at = self->len;

  reserve (self, at + node->size);
  memcpy (&self->nodes[at], node, node->size * sizeof (SbNode));
  self->len += node->size;
  return at;
}

void
sb_value_close (SbValue *self, guint parent)
{
  SbNode *node = &self->nodes[parent];

  node->size = self->len - parent;
  node->count = 0;
  SB_NODE_FOREACH (child, node)
    node->count++;
}

/* Puts @subtree, or nothing, in place of @n_old slots at @at. @inner is the innermost node whose
 * size must follow: the parent, or the replaced node itself. */
static void
splice (SbValue *self, guint inner, guint at, guint n_old, const SbNode *subtree)
{
  guint n_new = subtree != NULL ? subtree->size : 0;

  if (n_new != n_old)
    {
      for (guint i = 0;;)
        {
          self->nodes[i].size += n_new - n_old;
          if (i == inner)
            break;
          for (i++; i + self->nodes[i].size <= inner;)
            i += self->nodes[i].size;
        }
      reserve (self, self->len + n_new);
      memmove (&self->nodes[at + n_new], &self->nodes[at + n_old],
               (self->len - at - n_old) * sizeof (SbNode));
      self->len += n_new - n_old;
    }
  if (subtree != NULL)
    memcpy (&self->nodes[at], subtree, n_new * sizeof (SbNode));
}

void
sb_value_replace (SbValue *self, guint at, const SbNode *subtree)
{
  splice (self, at, at, self->nodes[at].size, subtree);
}

void
sb_value_insert_child (SbValue *self, guint parent, guint index, const SbNode *subtree)
{
  splice (self, parent, sb_node_child (&self->nodes[parent], index) - self->nodes, 0, subtree);
  self->nodes[parent].count++;
}

void
sb_value_remove_child (SbValue *self, guint parent, guint index)
{
  const SbNode *child = sb_node_child (&self->nodes[parent], index);

  splice (self, parent, child - self->nodes, child->size, NULL);
  self->nodes[parent].count--;
}

static gboolean
text_is_valid (const SbNode *node)
{
  const gunichar *units = sb_node_text (node);
  guint start = 0;

  if (node->size != text_size (node->count))
    return FALSE;
  if (node->kind == SB_NODE_BIG_INT)
    {
      start = node->count > 0 && units[0] == '-' ? 3 : 2;
      if (node->count <= start || units[start - 2] != '0' || units[start - 1] != 'x')
        return FALSE;
    }
  for (guint i = start; i < node->count; i++)
    if (units[i] > (node->kind == SB_NODE_STR ? 0x10ffff : 0xff)
        || (node->kind == SB_NODE_BIG_INT && !g_ascii_isxdigit (units[i])))
      return FALSE;
  return TRUE;
}

static gboolean
node_is_valid (const SbNode *node, gsize room, guint depth)
{
  guint count = 0;

  if (node->kind > SB_NODE_ABSENT || node->size == 0 || node->size > room
      || depth > SB_VALUE_MAX_DEPTH)
    return FALSE;
  if (sb_node_is_text (node))
    return text_is_valid (node);
  if (!sb_node_is_container (node) && node->kind != SB_NODE_CALL && node->kind != SB_NODE_OBJECT)
    return node->size == 1 && node->count == 0
           && (node->kind != SB_NODE_INT
               || (node->integer >= -SB_COORD_MAX && node->integer <= SB_COORD_MAX));

  SB_NODE_FOREACH (child, node)
    {
      if (!node_is_valid (child, node + node->size - child, depth + 1)
          || (node->kind == SB_NODE_OBJECT && child->kind != SB_NODE_CALL))
        return FALSE;
      count++;
    }
  return count == node->count && (node->kind != SB_NODE_DICT || count % 2 == 0)
         && (node->kind != SB_NODE_OBJECT || count > 0);
}

SbValue *
sb_value_new_from_data (gconstpointer data, gsize size)
{
  g_autoptr (SbValue) self = sb_value_new ();
  SbNode root;

  if (size < sizeof root)
    return NULL;
  memcpy (&root, data, sizeof root);
  if (root.size == 0 || root.size > MIN (size / sizeof root, SB_VALUE_MAX_NODES))
    return NULL;

  /* The memory may be shared and still changing, so only the copy is checked. */
  self->nodes = g_memdup2 (data, root.size * sizeof root);
  self->len = self->capacity = root.size;
  if (self->nodes->size != self->len || !node_is_valid (self->nodes, self->len, 0))
    return NULL;
  return g_steal_pointer (&self);
}

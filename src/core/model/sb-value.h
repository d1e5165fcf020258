/* A test input, or any part of one: a tree of Python values and calls.
 *
 * The tree lies flat, in prefix order and without pointers, so that copying it, keeping it in
 * shared memory and sending it are each one memcpy. A whole input has a CALL at its root. */
#pragma once

#include <json-glib/json-glib.h>

#include "model/sb-coord.h"

#define SB_VALUE_MAX_NODES 32768
#define SB_VALUE_MAX_DEPTH 32

typedef enum
{
  SB_NODE_NONE,
  SB_NODE_BOOL,    /* @integer is 0 or 1 */
  SB_NODE_INT,     /* @integer */
  SB_NODE_FLOAT,   /* @real */
  SB_NODE_BIG_INT, /* beyond SB_COORD_MAX: text that matches -?0x[0-9a-f]+ */
  SB_NODE_STR,     /* text: code points, lone surrogates included */
  SB_NODE_BYTES,   /* text: each unit below 256 */
  SB_NODE_LIST,
  SB_NODE_TUPLE,
  SB_NODE_SET,
  SB_NODE_FROZENSET,
  SB_NODE_DICT,     /* children: key, value, key, value… */
  SB_NODE_CONSTANT, /* the catalog's constant @id: an enum member, a class, a lambda… */
  SB_NODE_CALL,     /* the catalog's callable @id; a child for each of its parameters */
  SB_NODE_OBJECT,   /* children: the CALL that makes it, then CALLs that act on it */
  SB_NODE_SELF,     /* first argument of such an acting CALL: the object */
  SB_NODE_ABSENT,   /* an optional argument that is not passed */
} SbNodeKind;

typedef struct
{
  guint32 kind;  /* SbNodeKind */
  guint32 size;  /* slots that the subtree takes, this one included */
  guint32 count; /* children, or units of text, which fill the following slots */
  guint32 id;
  union
  {
    SbCoord integer;
    double real;
  };
} SbNode;

#define SB_UNITS_PER_NODE (sizeof (SbNode) / sizeof (gunichar))

/* Unused bytes are always zero, so equal trees are equal byte for byte. */
typedef struct
{
  SbNode *nodes;
  guint len;
  guint capacity;
} SbValue;

static inline gboolean
sb_node_is_text (const SbNode *node)
{
  return node->kind >= SB_NODE_BIG_INT && node->kind <= SB_NODE_BYTES;
}

static inline gboolean
sb_node_is_container (const SbNode *node)
{
  return node->kind >= SB_NODE_LIST && node->kind <= SB_NODE_DICT;
}

static inline gboolean
sb_node_is_string (const SbNode *node)
{
  return node->kind == SB_NODE_STR || node->kind == SB_NODE_BYTES;
}

static inline gboolean
sb_node_is_number (const SbNode *node)
{
  return node->kind == SB_NODE_INT || node->kind == SB_NODE_FLOAT;
}

/* Of a number. */
static inline double
sb_node_to_double (const SbNode *node)
{
  return node->kind == SB_NODE_FLOAT ? node->real : (double) node->integer;
}

static inline gunichar *
sb_node_text (const SbNode *node)
{
  return (gunichar *) (node + 1);
}

/* The node after @node in prefix order: its first child, if it has any. */
static inline const SbNode *
sb_node_next (const SbNode *node)
{
  return node + (sb_node_is_text (node) ? node->size : 1);
}

/* Loops over the children of @parent, and over @root with all that is below it. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define SB_NODE_FOREACH(child, parent) \
  for (const SbNode *child = sb_node_next (parent); child < (parent) + (parent)->size; \
       child += child->size)
#define SB_NODE_WALK(node, root) \
  for (const SbNode *node = (root); node < (root) + (root)->size; node = sb_node_next (node))
/* NOLINTEND(bugprone-macro-parentheses) */

const SbNode *sb_node_child (const SbNode *node, guint index);
gboolean sb_node_equal (const SbNode *a, const SbNode *b);
guint64 sb_node_hash (const SbNode *node);

/* How hard the tree is to read: the smaller, the simpler. */
guint sb_node_complexity (const SbNode *root);

SbValue *sb_value_new (void);
SbValue *sb_value_copy (const SbValue *self);
void sb_value_free (SbValue *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbValue, sb_value_free)

/* Makes @self a copy of the tree at @node, which must lie elsewhere. */
void sb_value_assign (SbValue *self, const SbNode *node);

/* Building. Each appends a tree and returns its offset; pointers to nodes go stale. One value may
 * serve as an arena for many trees, and `len = 0` empties it. */
guint sb_value_add (SbValue *self, SbNodeKind kind, guint id);
guint sb_value_add_bool (SbValue *self, gboolean truth);
guint sb_value_add_int (SbValue *self, SbCoord integer);
guint sb_value_add_float (SbValue *self, double real);
/* With @units NULL, the text is zeros, for the caller to fill. */
guint sb_value_add_text (SbValue *self, SbNodeKind kind, const gunichar *units, guint count);
guint sb_value_add_utf8 (SbValue *self, SbNodeKind kind, const char *text);
guint sb_value_add_node (SbValue *self, const SbNode *node);
/* Makes all that was appended after the node at @parent its children. */
void sb_value_close (SbValue *self, guint parent);

/* Editing a value that is one tree. New subtrees must lie outside @self. */
void sb_value_replace (SbValue *self, guint at, const SbNode *subtree);
void sb_value_insert_child (SbValue *self, guint parent, guint index, const SbNode *subtree);
void sb_value_remove_child (SbValue *self, guint parent, guint index);

/* Copies one tree out of untrusted memory; NULL if it is malformed or beyond the limits. */
SbValue *sb_value_new_from_data (gconstpointer data, gsize size);

/* JSON: null, true, false and plain strings stand for themselves. All else is a tagged array:
 * ["int", "12"] (or "0x…", of any size), ["float", "1.5"], ["str", [55296]], ["bytes", [0, 255]],
 * ["list", …], ["tuple", …], ["set", …], ["frozenset", …], ["dict", key, value, …],
 * ["constant", id], ["call", id, argument…], ["object", maker, step…], ["self"], ["absent"]. */
JsonNode *sb_value_to_json (const SbValue *self);
SbValue *sb_value_from_json (JsonNode *node, GError **error);

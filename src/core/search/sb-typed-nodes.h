/* The nodes of an input, each with the type that belongs in its place. */
#pragma once

#include "model/sb-module.h"
#include "model/sb-settings.h"

#define SB_ANY_TYPE (-1)

typedef struct
{
  guint at;    /* the node's offset */
  int parent;  /* the index of its parent in the list; -1 for the root */
  guint index; /* among the parent's children */
  guint depth;
  int type;                   /* as declared, or SB_ANY_TYPE */
  const SbCallable *callable; /* the innermost call whose argument holds the node */
  const SbParam *param;       /* that argument's parameter; NULL for the root */
  gboolean is_argument;       /* whether it is the whole argument */
} SbTypedNode;

/* Fills @typed_nodes, a GArray of SbTypedNode, with an element for each node of @input, in the
 * order of the tree. */
void sb_typed_nodes_list (const SbCatalog *catalog, const SbValue *input, GArray *typed_nodes);

/* The kind of node that a value of @type is, unless @type is ANY, a UNION or a CHOICE. */
SbNodeKind sb_type_get_node_kind (const SbType *type);

/* The alternative of @type that has the shape of @node, or NULL; ANY has no alternatives. For a
 * dict, an alternative that allows its keys is preferred. */
const SbType *sb_type_resolve (const SbCatalog *catalog, int type, const SbNode *node);

/* Whether all of the tree at @node is of @type. */
gboolean sb_type_admits (const SbCatalog *catalog, int type, const SbNode *node);

/* The type of child @index of a container that resolved to @type, which may be NULL. */
int sb_type_of_child (const SbType *type, const SbNode *container, guint index);

/* Whether the type around @typed, one of @typed_nodes, leaves it no freedom: it is part of a
 * literal, or a key of a TypedDict. */
gboolean sb_typed_node_is_fixed (const SbCatalog *catalog,
                                 const SbValue *input,
                                 const GArray *typed_nodes,
                                 const SbTypedNode *typed);

/* Moves the numbers of @input into the ranges that the user set, but not off the values that a
 * declared Literal has. Returns whether any moved. @typed_nodes is scratch space. */
gboolean sb_typed_nodes_apply_ranges (const SbModule *module,
                                      const SbSettings *settings,
                                      SbValue *input,
                                      GArray *typed_nodes);

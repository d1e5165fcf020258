/* A module, a function or a branch in the program tree. */
#pragma once

#include "widgets/sb-run-model.h"

#define SB_TYPE_TREE_ITEM (sb_tree_item_get_type ())
G_DECLARE_FINAL_TYPE (SbTreeItem, sb_tree_item, SB, TREE_ITEM, GObject)

SbPlace sb_tree_item_get_place (SbTreeItem *self);

/* The items directly within @place that have @filter, folded in case, in their own text or in that
 * of anything above or below them. NULL if there are none. */
GListModel *sb_tree_item_list (SbRunModel *model, SbPlace place, const char *filter);

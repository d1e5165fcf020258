#include "widgets/sb-tree-item.h"

#include "widgets/sb-phrases.h"

struct _SbTreeItem
{
  GObject parent_instance;
  SbPlace place;
};

G_DEFINE_FINAL_TYPE (SbTreeItem, sb_tree_item, G_TYPE_OBJECT)

static void
sb_tree_item_class_init (SbTreeItemClass *klass)
{
}

static void
sb_tree_item_init (SbTreeItem *self)
{
}

SbPlace
sb_tree_item_get_place (SbTreeItem *self)
{
  return self->place;
}

static guint
count_children (SbRunModel *model, SbPlace place)
{
  const SbRun *run = sb_run_model_get_run (model);

  if (run == NULL || place.branch >= 0)
    return 0;
  if (place.module < 0)
    return run->modules->len;
  if (place.function < 0)
    return sb_run_module (run, place.module)->functions->len;
  return sb_run_model_get_branches (model, place.module, place.function)->len;
}

static SbPlace
get_child (SbRunModel *model, SbPlace place, guint index)
{
  if (place.module < 0)
    place.module = index;
  else if (place.function < 0)
    place.function = index;
  else
    place.branch =
        g_array_index (sb_run_model_get_branches (model, place.module, place.function), int, index);
  return place;
}

static gboolean
matches (SbRunModel *model, SbPlace place, const char *filter)
{
  const SbModule *module = sb_run_module (sb_run_model_get_run (model), place.module);

  /* The name of a lone module would match all that is in it, which narrows nothing. */
  if (sb_run_model_get_run (model)->modules->len > 1 && sb_text_matches (module->name, filter))
    return TRUE;
  if (place.function >= 0
      && sb_text_matches (((SbFunction *) module->functions->pdata[place.function])->name, filter))
    return TRUE;
  if (place.branch >= 0)
    return sb_text_matches (((SbBranch *) module->branches->pdata[place.branch])->condition,
                            filter);

  for (guint i = 0; i < count_children (model, place); i++)
    if (matches (model, get_child (model, place, i), filter))
      return TRUE;
  return FALSE;
}

GListModel *
sb_tree_item_list (SbRunModel *model, SbPlace place, const char *filter)
{
  g_autoptr (GPtrArray) items = g_ptr_array_new_with_free_func (g_object_unref);
  GListStore *store;

  for (guint i = 0; i < count_children (model, place); i++)
    {
      SbPlace child = get_child (model, place, i);
      SbTreeItem *item;

      if (*filter != '\0' && !matches (model, child, filter))
        continue;
      item = g_object_new (SB_TYPE_TREE_ITEM, NULL);
      item->place = child;
      g_ptr_array_add (items, item);
    }
  if (items->len == 0)
    return NULL;

  store = g_list_store_new (SB_TYPE_TREE_ITEM);
  g_list_store_splice (store, 0, 0, items->pdata, items->len);
  return G_LIST_MODEL (store);
}

#include "widgets/sb-program-tree.h"

#include "widgets/sb-tree-item.h"
#include "widgets/sb-tree-row.h"
#include "widgets/sb-util.h"

/* A program with no more branches than this starts with all of them showing. */
#define MAX_EXPANDED_BRANCHES 60

struct _SbProgramTree
{
  GtkBox parent_instance;
  GtkEditable *filter;
  GtkWidget *nothing;
  GtkListView *list;
  GtkSingleSelection *selection;
  SbRunModel *model;
  char *needle;
  gboolean following; /* the selection is being changed by code, not by the user */
};

G_DEFINE_FINAL_TYPE (SbProgramTree, sb_program_tree, GTK_TYPE_BOX)

static SbPlace
get_row_place (GtkTreeListRow *row)
{
  g_autoptr (SbTreeItem) item = gtk_tree_list_row_get_item (row);

  return sb_tree_item_get_place (item);
}

static void
on_setup (SbProgramTree *self, GtkListItem *item)
{
  GtkWidget *expander = gtk_tree_expander_new ();

  gtk_tree_expander_set_child (GTK_TREE_EXPANDER (expander), sb_tree_row_new (self->model));
  gtk_list_item_set_child (item, expander);
}

static void
show_row (GtkListItem *item, GtkTreeListRow *row)
{
  GtkTreeExpander *expander = GTK_TREE_EXPANDER (gtk_list_item_get_child (item));

  gtk_tree_expander_set_list_row (expander, row);
  sb_tree_row_set_place (SB_TREE_ROW (gtk_tree_expander_get_child (expander)),
                         row != NULL ? get_row_place (row) : SB_EVERYWHERE);
}

static void
on_bind (SbProgramTree *self, GtkListItem *item)
{
  show_row (item, gtk_list_item_get_item (item));
}

static void
on_unbind (SbProgramTree *self, GtkListItem *item)
{
  show_row (item, NULL);
}

static GListModel *
list_children (gpointer item, gpointer data)
{
  SbProgramTree *self = data;

  return sb_tree_item_list (self->model, sb_tree_item_get_place (item), self->needle);
}

/* The position in @items of the one that is, or holds, @place; or GTK_INVALID_LIST_POSITION. */
static guint
find_ancestor (GListModel *items, SbPlace place)
{
  for (guint i = 0; items != NULL && i < g_list_model_get_n_items (items); i++)
    {
      g_autoptr (SbTreeItem) item = g_list_model_get_item (items, i);
      SbPlace at = sb_tree_item_get_place (item);

      if (at.module == place.module && (at.function < 0 || at.function == place.function)
          && (at.branch < 0 || at.branch == place.branch))
        return i;
    }
  return GTK_INVALID_LIST_POSITION;
}

/* Expands the rows above @place, and returns its position unless the filter hides it. */
static guint
reveal (GtkTreeListModel *tree, SbPlace place)
{
  guint index = find_ancestor (gtk_tree_list_model_get_model (tree), place);
  int depth = (place.function >= 0) + (place.branch >= 0);
  g_autoptr (GtkTreeListRow) row = NULL;

  if (index == GTK_INVALID_LIST_POSITION)
    return index;

  row = gtk_tree_list_model_get_child_row (tree, index);
  for (int i = 0; i < depth; i++)
    {
      g_autoptr (GtkTreeListRow) parent = g_steal_pointer (&row);

      gtk_tree_list_row_set_expanded (parent, TRUE);
      index = find_ancestor (gtk_tree_list_row_get_children (parent), place);
      if (index == GTK_INVALID_LIST_POSITION)
        return index;
      row = gtk_tree_list_row_get_child_row (parent, index);
    }
  return gtk_tree_list_row_get_position (row);
}

static void
follow_selection (SbProgramTree *self)
{
  GListModel *tree = gtk_single_selection_get_model (self->selection);
  guint position;

  if (tree == NULL || self->following)
    return;

  self->following = TRUE;
  position = reveal (GTK_TREE_LIST_MODEL (tree), sb_run_model_get_place (self->model));
  gtk_single_selection_set_selected (self->selection, position);
  if (position != GTK_INVALID_LIST_POSITION)
    gtk_widget_activate_action (GTK_WIDGET (self->list), "list.scroll-to-item", "u", position);
  self->following = FALSE;
}

static void
on_row_selected (SbProgramTree *self)
{
  GtkTreeListRow *row = gtk_single_selection_get_selected_item (self->selection);

  if (row == NULL || self->following)
    return;

  self->following = TRUE;
  sb_run_model_select_place (self->model, get_row_place (row));
  self->following = FALSE;
}

static void
on_activate (SbProgramTree *self, guint position)
{
  g_autoptr (GtkTreeListRow) row = g_list_model_get_item (G_LIST_MODEL (self->selection), position);

  gtk_tree_list_row_set_expanded (row, !gtk_tree_list_row_get_expanded (row));
}

static void
rebuild (SbProgramTree *self)
{
  GListModel *modules = sb_tree_item_list (self->model, SB_EVERYWHERE, self->needle);
  g_autoptr (GtkTreeListModel) tree = NULL;

  if (modules != NULL)
    {
      int branches = sb_run_model_count (self->model, SB_EVERYWHERE).branches;
      gboolean expand = *self->needle != '\0' || branches <= MAX_EXPANDED_BRANCHES;
      g_autoptr (GtkTreeListRow) first = NULL;

      tree = gtk_tree_list_model_new (modules, FALSE, expand, list_children, self, NULL);
      gtk_tree_list_model_set_autoexpand (tree, FALSE);
      first = gtk_tree_list_model_get_child_row (tree, 0);
      if (g_list_model_get_n_items (modules) == 1)
        gtk_tree_list_row_set_expanded (first, TRUE);
    }

  self->following = TRUE;
  gtk_single_selection_set_model (self->selection, G_LIST_MODEL (tree));
  self->following = FALSE;
  gtk_widget_set_visible (self->nothing, tree == NULL && *self->needle != '\0');
}

static void
on_filter_changed (SbProgramTree *self)
{
  g_free (self->needle);
  self->needle = g_utf8_casefold (gtk_editable_get_text (self->filter), -1);
  rebuild (self);
  follow_selection (self);
}

static void
tick (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SbRunModel *model = SB_PROGRAM_TREE (widget)->model;

  sb_run_model_tick (model, SB_EVERYWHERE, g_str_equal (action, "tree.tick-all"));
  if (g_str_equal (action, "tree.tick-selected"))
    sb_run_model_tick (model, sb_run_model_get_place (model), TRUE);
}

void
sb_program_tree_set_model (SbProgramTree *self, SbRunModel *model)
{
  self->model = g_object_ref (model);
  sb_follow (model, "reset", rebuild, self);
  sb_follow (model, "selected", follow_selection, self);
}

void
sb_program_tree_focus_filter (SbProgramTree *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->filter));
}

static void
sb_program_tree_finalize (GObject *object)
{
  SbProgramTree *self = SB_PROGRAM_TREE (object);

  g_clear_object (&self->selection);
  g_clear_object (&self->model);
  g_free (self->needle);
  G_OBJECT_CLASS (sb_program_tree_parent_class)->finalize (object);
}

static void
sb_program_tree_class_init (SbProgramTreeClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = sb_program_tree_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-program-tree.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbProgramTree, filter);
  gtk_widget_class_bind_template_child (widget_class, SbProgramTree, nothing);
  gtk_widget_class_bind_template_child (widget_class, SbProgramTree, list);
  gtk_widget_class_bind_template_callback (widget_class, on_filter_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_activate);
  gtk_widget_class_install_action (widget_class, "tree.tick-all", NULL, tick);
  gtk_widget_class_install_action (widget_class, "tree.tick-selected", NULL, tick);
  gtk_widget_class_install_action (widget_class, "tree.tick-none", NULL, tick);
}

static void
sb_program_tree_init (SbProgramTree *self)
{
  g_autoptr (GtkListItemFactory) factory = gtk_signal_list_item_factory_new ();

  gtk_widget_init_template (GTK_WIDGET (self));
  self->needle = g_strdup ("");
  self->selection =
      g_object_new (GTK_TYPE_SINGLE_SELECTION, "autoselect", FALSE, "can-unselect", TRUE, NULL);
  sb_follow (self->selection, "selection-changed", on_row_selected, self);
  sb_follow (factory, "setup", on_setup, self);
  sb_follow (factory, "bind", on_bind, self);
  sb_follow (factory, "unbind", on_unbind, self);
  gtk_list_view_set_factory (self->list, factory);
  gtk_list_view_set_model (self->list, GTK_SELECTION_MODEL (self->selection));
}

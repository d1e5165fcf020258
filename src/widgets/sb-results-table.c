#include "widgets/sb-results-table.h"

#include <glib/gi18n.h>

#include "search/sb-algorithm.h"
#include "widgets/sb-result-column.h"
#include "widgets/sb-result-list.h"
#include "widgets/sb-scorecards.h"
#include "widgets/sb-util.h"

/* The order on screen. */
static const SbColumn order[SB_N_COLUMNS] = {
  SB_COLUMN_STATUS,
  SB_COLUMN_MODULE,
  SB_COLUMN_FUNCTION,
  SB_COLUMN_LINENO,
  SB_COLUMN_LINE,
  SB_COLUMN_CONDITION,
  SB_COLUMN_OUTCOME,
  SB_COLUMN_ALGORITHM,
  SB_COLUMN_NFE,
  SB_COLUMN_BEST_FITNESS,
  SB_COLUMN_CONVERGENCE_SPEED,
  SB_COLUMN_NUM_TRIALS,
  SB_COLUMN_GENERATIONS,
  SB_COLUMN_TOTAL_TIME,
  SB_COLUMN_TIME_TO_SOLUTION,
  SB_COLUMN_SUCCESS,
  SB_COLUMN_SEED,
  SB_COLUMN_BEST_SOLUTION,
  SB_COLUMN_CALL,
  SB_COLUMN_REASON,
};

struct _SbResultsTable
{
  AdwBin parent_instance;
  GtkStack *stack;
  AdwStatusPage *empty;
  SbScorecards *summary;
  GtkEditable *text;
  GtkDropDown *status;
  GtkDropDown *algorithm;
  GtkMenuButton *options;
  GtkColumnView *view;
  GtkWidget *nothing;

  SbRunModel *model;
  SbResultList *list;
  GtkSelectionModel *selection;
  GSimpleActionGroup *actions;
  GMenu *column_menu;
  GMenu *sort_menu;
  GtkColumnViewColumn
      *columns[SB_N_COLUMNS]; /* NULL while hidden: GTK would still fill its cells */
  GHashTable *selected;       /* SbResult */
  int sorted_by;
  gboolean following;
};

static GParamSpec *columns_property;

G_DEFINE_FINAL_TYPE (SbResultsTable, sb_results_table, ADW_TYPE_BIN)

static const SbResult *
get_row (SbResultsTable *self, guint position)
{
  g_autoptr (SbResultItem) item = g_list_model_get_item (G_LIST_MODEL (self->selection), position);

  return sb_result_item_get_result (item);
}

static guint
count_rows (SbResultsTable *self)
{
  return g_list_model_get_n_items (G_LIST_MODEL (self->selection));
}

static void
update_state (SbResultsTable *self)
{
  const SbRun *run = sb_run_model_get_run (self->model);
  gboolean filtered = *gtk_editable_get_text (self->text) != '\0'
                      || gtk_drop_down_get_selected (self->status) > 0
                      || gtk_drop_down_get_selected (self->algorithm) > 0;

  adw_status_page_set_description (
      self->empty, sb_run_model_count (self->model, SB_EVERYWHERE).targets > 0
                       ? _ ("Press Run to search for inputs that reach every branch.")
                       : _ ("Only the functions of a module that loads can be searched."));
  gtk_stack_set_visible_child_name (self->stack,
                                    run != NULL && run->results->len > 0 ? "table" : "empty");
  gtk_widget_set_visible (self->nothing, filtered && count_rows (self) == 0);
}

/* Before GTK 4.12 only the list inside a column view can be asked to scroll. */
static void
scroll_to (SbResultsTable *self, guint position)
{
  for (GtkWidget *child = gtk_widget_get_first_child (GTK_WIDGET (self->view)); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    if (GTK_IS_LIST_VIEW (child))
      gtk_widget_activate_action (child, "list.scroll-to-item", "u", position);
}

static void
refilter (SbResultsTable *self)
{
  guint status = gtk_drop_down_get_selected (self->status);
  guint algorithm = gtk_drop_down_get_selected (self->algorithm);

  sb_result_list_filter (self->list, status == 0 ? G_MAXUINT : 1u << (status - 1),
                         algorithm == 0 ? NULL : sb_algorithm_list ()[algorithm - 1]->id,
                         gtk_editable_get_text (self->text));
  update_state (self);
}

static void
on_rows_selected (SbResultsTable *self)
{
  g_autoptr (GtkBitset) rows = gtk_selection_model_get_selection (self->selection);
  const SbResult *result = NULL;

  if (self->following)
    return;

  g_hash_table_remove_all (self->selected);
  for (guint i = 0; i < count_rows (self); i++)
    if (gtk_bitset_contains (rows, i) && get_row (self, i) != NULL)
      {
        result = get_row (self, i);
        g_hash_table_add (self->selected, (gpointer) result);
      }
  if (g_hash_table_size (self->selected) != 1)
    return;

  self->following = TRUE;
  sb_run_model_select_target (self->model, result->module, result->target);
  self->following = FALSE;
}

/* Selects the items that hold the selected rows now. */
static void
show_selected (SbResultsTable *self)
{
  g_autoptr (GtkBitset) rows = gtk_bitset_new_empty ();
  g_autoptr (GtkBitset) all = gtk_bitset_new_range (0, count_rows (self));

  for (guint i = 0; g_hash_table_size (self->selected) > 0 && i < count_rows (self); i++)
    if (g_hash_table_contains (self->selected, get_row (self, i)))
      gtk_bitset_add (rows, i);

  self->following = TRUE;
  gtk_selection_model_set_selection (self->selection, rows, all);
  self->following = FALSE;
}

static gboolean
is_below_view (SbResultsTable *self, guint position)
{
  GtkAdjustment *scroll = gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self->view));

  return gtk_adjustment_get_upper (scroll) * position / count_rows (self)
         > gtk_adjustment_get_value (scroll);
}

static void
follow_selection (SbResultsTable *self)
{
  SbTargetRef ref = sb_run_model_get_selection (self->model);
  const SbRun *run = sb_run_model_get_run (self->model);
  g_autoptr (GtkBitset) rows = NULL;

  if (self->following)
    return;

  g_hash_table_remove_all (self->selected);
  for (guint i = 0; ref.target >= 0 && i < run->results->len; i++)
    {
      SbResult *result = run->results->pdata[i];

      if (result->module == ref.module && result->target == ref.target)
        g_hash_table_add (self->selected, result);
    }
  show_selected (self);
  rows = gtk_selection_model_get_selection (self->selection);
  if (gtk_bitset_is_empty (rows))
    return;

  /* The list scrolls as little as it can, so ask for the row that is farther away. */
  scroll_to (self, is_below_view (self, gtk_bitset_get_minimum (rows))
                       ? gtk_bitset_get_maximum (rows)
                       : gtk_bitset_get_minimum (rows));
}

static void
on_cleared (SbResultsTable *self)
{
  g_hash_table_remove_all (self->selected);
  if (count_rows (self) > 0)
    scroll_to (self, 0);
}

/* Copies the selected rows, or all that show, as the CSV has them. */
static void
copy_rows (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  SbResultsTable *self = data;
  g_autoptr (GtkBitset) rows = gtk_selection_model_get_selection (self->selection);
  g_autoptr (GString) csv = g_string_new (NULL);

  sb_csv_add_names (csv);
  sb_csv_end_row (csv);
  for (guint i = 0; i < count_rows (self); i++)
    if (get_row (self, i) != NULL && (gtk_bitset_is_empty (rows) || gtk_bitset_contains (rows, i)))
      {
        sb_csv_add_result (csv, sb_run_model_get_run (self->model), get_row (self, i));
        sb_csv_end_row (csv);
      }
  sb_copy_text (self, csv->str);
}

/* The headers cannot take the focus, so the keyboard sorts through a menu. */
static void
sort_by (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  SbResultsTable *self = data;
  int column = g_variant_get_int32 (parameter);
  gboolean again = column == self->sorted_by;

  gtk_column_view_sort_by_column (self->view, NULL, GTK_SORT_ASCENDING);
  if (column >= 0 && column < SB_N_COLUMNS && self->columns[column] != NULL)
    gtk_column_view_sort_by_column (self->view, self->columns[column],
                                    again ? GTK_SORT_DESCENDING : GTK_SORT_ASCENDING);
  self->sorted_by = again ? -1 : column;
}

static void
add_sort_item (SbResultsTable *self, const char *label, int column)
{
  g_autoptr (GMenuItem) item = g_menu_item_new (label, NULL);

  g_menu_item_set_action_and_target (item, "table.sort", "i", column);
  g_menu_append_item (self->sort_menu, item);
}

static void
show_columns (SbResultsTable *self, const char *const *names)
{
  guint position = 0;

  g_menu_remove_all (self->sort_menu);
  add_sort_item (self, _ ("Source Order"), -1);
  for (int i = 0; i < SB_N_COLUMNS; i++)
    {
      const SbColumnInfo *info = &sb_columns[order[i]];
      GtkColumnViewColumn **column = &self->columns[order[i]];
      gboolean shown = g_strv_contains (names, info->name);

      if (shown && *column == NULL)
        {
          g_autoptr (GtkColumnViewColumn) made = sb_result_column_new (self->model, order[i]);

          *column = made;
          gtk_column_view_column_set_header_menu (made, G_MENU_MODEL (self->column_menu));
          gtk_column_view_insert_column (self->view, position, made);
        }
      else if (!shown && *column != NULL)
        gtk_column_view_remove_column (self->view, g_steal_pointer (column));

      if (shown)
        add_sort_item (self, _ (info->title), order[i]);
      position += shown;
      g_simple_action_set_state (
          G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self->actions), info->name)),
          g_variant_new_boolean (shown));
    }
  sb_column_view_align_titles (self->view);
}

/* The names of the columns that show, with the one named @toggled, if any, the other way. */
static GStrv
dup_column_names (SbResultsTable *self, const char *toggled)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  for (int i = 0; i < SB_N_COLUMNS; i++)
    if ((self->columns[i] != NULL) != (g_strcmp0 (sb_columns[i].name, toggled) == 0))
      g_strv_builder_add (names, sb_columns[i].name);
  return g_strv_builder_end (names);
}

static void
toggle_column (SbResultsTable *self, GVariant *parameter, GAction *action)
{
  g_auto (GStrv) names = dup_column_names (self, g_action_get_name (action));

  if (names[0] != NULL)
    g_object_set (self, "columns", names, NULL);
}

static void
add_actions (SbResultsTable *self)
{
  static const GActionEntry entries[] = { { "copy", copy_rows }, { "sort", sort_by, "i" } };
  g_autoptr (GMenu) menu = g_menu_new ();

  self->actions = g_simple_action_group_new ();
  self->column_menu = g_menu_new ();
  self->sort_menu = g_menu_new ();
  g_action_map_add_action_entries (G_ACTION_MAP (self->actions), entries, G_N_ELEMENTS (entries),
                                   self);
  for (int i = 0; i < SB_N_COLUMNS; i++)
    {
      const SbColumnInfo *info = &sb_columns[order[i]];
      g_autofree char *full_name = g_strconcat ("table.", info->name, NULL);
      g_autoptr (GSimpleAction) action =
          g_simple_action_new_stateful (info->name, NULL, g_variant_new_boolean (FALSE));
      g_autoptr (GMenuItem) item = g_menu_item_new (_ (info->title), NULL);

      sb_follow (action, "activate", toggle_column, self);
      g_action_map_add_action (G_ACTION_MAP (self->actions), G_ACTION (action));
      g_menu_item_set_action_and_target_value (item, full_name, NULL);
      g_menu_append_item (self->column_menu, item);
    }
  gtk_widget_insert_action_group (GTK_WIDGET (self), "table", G_ACTION_GROUP (self->actions));

  g_menu_append_submenu (menu, _ ("_Columns"), G_MENU_MODEL (self->column_menu));
  g_menu_append_submenu (menu, _ ("_Sort By"), G_MENU_MODEL (self->sort_menu));
  gtk_menu_button_set_menu_model (self->options, G_MENU_MODEL (menu));
}

static void
fill_filters (SbResultsTable *self)
{
  g_autoptr (GtkStringList) statuses = gtk_string_list_new (NULL);
  g_autoptr (GtkStringList) algorithms = gtk_string_list_new (NULL);

  gtk_string_list_append (statuses, _ ("Any Status"));
  for (SbStatus status = 0; status <= SB_STATUS_SEARCHING; status++)
    gtk_string_list_append (statuses, sb_verdict_get_label (sb_verdict_from_status (status)));
  gtk_string_list_append (algorithms, _ ("Any Algorithm"));
  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm != NULL; algorithm++)
    gtk_string_list_append (algorithms, (*algorithm)->title);

  gtk_drop_down_set_model (self->status, G_LIST_MODEL (statuses));
  gtk_drop_down_set_model (self->algorithm, G_LIST_MODEL (algorithms));
  sb_follow (self->status, "notify::selected", refilter, self);
  sb_follow (self->algorithm, "notify::selected", refilter, self);
}

void
sb_results_table_set_model (SbResultsTable *self, SbRunModel *model)
{
  self->model = g_object_ref (model);
  self->list = sb_result_list_new (model, gtk_column_view_get_sorter (self->view));
  self->selection = GTK_SELECTION_MODEL (
      gtk_multi_selection_new (g_object_ref (sb_result_list_get_rows (self->list))));
  gtk_column_view_set_model (self->view, self->selection);
  g_signal_connect (self->view, "realize", G_CALLBACK (sb_column_view_align_titles), NULL);
  sb_scorecards_set_model (self->summary, model);
  fill_filters (self);

  sb_follow (self->selection, "selection-changed", on_rows_selected, self);
  sb_follow (self->selection, "items-changed", update_state, self);
  sb_follow (self->selection, "items-changed", show_selected, self);
  sb_follow (self->list, "moved", show_selected, self);
  sb_follow (model, "cleared", on_cleared, self);
  sb_follow (model, "changed", update_state, self);
  sb_follow (model, "selected", follow_selection, self);
}

void
sb_results_table_set_phase (SbResultsTable *self, SbPhase phase)
{
  sb_scorecards_set_phase (self->summary, phase);
}

static void
sb_results_table_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_take_boxed (value, dup_column_names (SB_RESULTS_TABLE (object), NULL));
}

static void
sb_results_table_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  show_columns (SB_RESULTS_TABLE (object), g_value_get_boxed (value));
}

static void
sb_results_table_finalize (GObject *object)
{
  SbResultsTable *self = SB_RESULTS_TABLE (object);

  g_clear_object (&self->selection);
  g_clear_object (&self->list);
  g_clear_object (&self->model);
  g_hash_table_unref (self->selected);
  g_object_unref (self->actions);
  g_object_unref (self->column_menu);
  g_object_unref (self->sort_menu);
  G_OBJECT_CLASS (sb_results_table_parent_class)->finalize (object);
}

static void
sb_results_table_class_init (SbResultsTableClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->get_property = sb_results_table_get_property;
  object_class->set_property = sb_results_table_set_property;
  object_class->finalize = sb_results_table_finalize;
  columns_property = g_param_spec_boxed ("columns", NULL, NULL, G_TYPE_STRV,
                                         G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS);
  g_object_class_install_property (object_class, 1, columns_property);

  g_type_ensure (SB_TYPE_SCORECARDS);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-results-table.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbResultsTable, stack);
  gtk_widget_class_bind_template_child (widget_class, SbResultsTable, empty);
  gtk_widget_class_bind_template_child (widget_class, SbResultsTable, summary);
  gtk_widget_class_bind_template_child (widget_class, SbResultsTable, text);
  gtk_widget_class_bind_template_child (widget_class, SbResultsTable, status);
  gtk_widget_class_bind_template_child (widget_class, SbResultsTable, algorithm);
  gtk_widget_class_bind_template_child (widget_class, SbResultsTable, options);
  gtk_widget_class_bind_template_child (widget_class, SbResultsTable, view);
  gtk_widget_class_bind_template_child (widget_class, SbResultsTable, nothing);
  gtk_widget_class_bind_template_callback (widget_class, refilter);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_c, GDK_CONTROL_MASK, "table.copy",
                                       NULL);
}

static void
sb_results_table_init (SbResultsTable *self)
{
  self->sorted_by = -1;
  self->selected = g_hash_table_new (NULL, NULL);
  gtk_widget_init_template (GTK_WIDGET (self));
  add_actions (self);
}

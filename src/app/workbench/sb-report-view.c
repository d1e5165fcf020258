#include "app/workbench/sb-report-view.h"

#include <stdlib.h>

#include "widgets/sb-plot-view.h"
#include "widgets/sb-util.h"

struct _SbReportView
{
  AdwBin parent_instance;

  GtkDropDown *table_chooser;
  GtkDropDown *figure_chooser;
  GtkColumnView *table;
  GtkColumnView *cells;
  SbPlotView *plot;

  SbExperimentReport *report;
  SbNamedFigure *lender; /* of the figure that the plot view has */
};

G_DEFINE_FINAL_TYPE (SbReportView, sb_report_view, ADW_TYPE_BIN)

static guint cell_activated_signal;

typedef struct
{
  const SbTable *table;
  guint column;
} Column;

/* A row is its number, as a string. */
static guint
get_row (gconstpointer item)
{
  return (guint) strtoul (gtk_string_object_get_string ((GtkStringObject *) item), NULL, 10);
}

static const char *
get_text (const Column *column, gconstpointer item)
{
  return sb_table_get_text (column->table, get_row (item), column->column);
}

static void
setup_cell (GtkListItemFactory *factory, GtkListItem *item, const Column *column)
{
  gboolean numeric = sb_table_is_numeric (column->table, column->column);
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "xalign", numeric ? 1.0 : 0.0, NULL);

  gtk_widget_add_css_class (label, "numeric");
  gtk_widget_set_margin_start (label, numeric ? 12 : 0);
  gtk_list_item_set_child (item, label);
}

static void
bind_cell (GtkListItemFactory *factory, GtkListItem *item, const Column *column)
{
  sb_label_printf (GTK_LABEL (gtk_list_item_get_child (item)), "%s",
                   get_text (column, gtk_list_item_get_item (item)));
}

static int
compare_rows (gconstpointer a, gconstpointer b, gpointer data)
{
  const Column *column = data;
  double x = g_ascii_strtod (get_text (column, a), NULL),
         y = g_ascii_strtod (get_text (column, b), NULL);

  if (sb_table_is_numeric (column->table, column->column))
    return (x > y) - (x < y);
  return gtk_ordering_from_cmpfunc (g_utf8_collate (get_text (column, a), get_text (column, b)));
}

static void
add_column (GtkColumnView *view, const SbTable *table, guint index)
{
  Column *data = g_memdup2 (&(Column){ table, index }, sizeof (Column));
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();
  g_autoptr (GtkSorter) sorter = GTK_SORTER (gtk_custom_sorter_new (compare_rows, data, NULL));
  g_autoptr (GtkColumnViewColumn) column = NULL;

  g_signal_connect (factory, "setup", G_CALLBACK (setup_cell), data);
  g_signal_connect (factory, "bind", G_CALLBACK (bind_cell), data);
  g_object_set_data_full (G_OBJECT (factory), "column", data, g_free);
  column = gtk_column_view_column_new (sb_table_get_title (table, index), factory);
  gtk_column_view_column_set_sorter (column, sorter);
  gtk_column_view_column_set_expand (column, TRUE);
  if (sb_table_is_numeric (table, index))
    sb_column_mark_numeric (column);
  gtk_column_view_append_column (view, column);
}

static void
clear_table (GtkColumnView *view)
{
  GListModel *columns = gtk_column_view_get_columns (view);

  gtk_column_view_set_model (view, NULL);
  gtk_column_view_sort_by_column (view, NULL, GTK_SORT_ASCENDING);
  while (g_list_model_get_n_items (columns) > 0)
    {
      g_autoptr (GtkColumnViewColumn) column = g_list_model_get_item (columns, 0);

      gtk_column_view_remove_column (view, column);
    }
}

static void
show_table (GtkColumnView *view, const SbTable *table, guint n_columns)
{
  GtkStringList *rows = gtk_string_list_new (NULL);
  g_autoptr (GtkSingleSelection) selection = NULL;
  GtkSortListModel *sorted;

  clear_table (view);
  for (guint column = 0; column < n_columns; column++)
    add_column (view, table, column);
  for (guint row = 0; row < sb_table_get_n_rows (table); row++)
    gtk_string_list_take (rows, g_strdup_printf ("%u", row));
  sorted = gtk_sort_list_model_new (G_LIST_MODEL (rows),
                                    g_object_ref (gtk_column_view_get_sorter (view)));
  selection = gtk_single_selection_new (G_LIST_MODEL (sorted));
  gtk_column_view_set_model (view, GTK_SELECTION_MODEL (selection));
  sb_column_view_align_titles (view);
}

static void
on_table_chosen (SbReportView *self)
{
  guint chosen = gtk_drop_down_get_selected (self->table_chooser);

  if (self->report && chosen < self->report->tables->len)
    show_table (self->table, self->report->tables->pdata[chosen],
                sb_table_get_n_columns (self->report->tables->pdata[chosen]));
}

static void
return_figure (SbReportView *self)
{
  if (self->lender)
    self->lender->figure = sb_plot_view_steal_figure (self->plot);
  self->lender = NULL;
}

static void
on_figure_chosen (SbReportView *self)
{
  guint chosen = gtk_drop_down_get_selected (self->figure_chooser);

  return_figure (self);
  if (!self->report || chosen >= self->report->figures->len)
    return;
  self->lender = self->report->figures->pdata[chosen];
  sb_plot_view_take_figure (self->plot, g_steal_pointer (&self->lender->figure), FALSE);
}

static void
on_cell_activated (SbReportView *self, guint position)
{
  g_autoptr (GObject) item =
      g_list_model_get_item (G_LIST_MODEL (gtk_column_view_get_model (self->cells)), position);
  const SbTable *cells = self->report->cells;
  const char *file = sb_table_get_text (cells, get_row (item), sb_table_get_n_columns (cells) - 1);
  g_autofree char *path = g_build_filename (self->report->folder, file, NULL);

  g_signal_emit (self, cell_activated_signal, 0, path);
}

static void
on_open_clicked (SbReportView *self)
{
  GtkSelectionModel *selection = gtk_column_view_get_model (self->cells);

  on_cell_activated (self, gtk_single_selection_get_selected (GTK_SINGLE_SELECTION (selection)));
}

static void
drop_report (SbReportView *self)
{
  if (!self->report)
    return;
  return_figure (self);
  clear_table (self->table);
  clear_table (self->cells);
  g_clear_pointer (&self->report, sb_experiment_report_free);
}

void
sb_report_view_take_report (SbReportView *self, SbExperimentReport *report)
{
  g_autoptr (GtkStringList) tables = gtk_string_list_new (NULL);
  g_autoptr (GtkStringList) figures = gtk_string_list_new (NULL);

  drop_report (self);
  for (guint i = 0; i < report->tables->len; i++)
    gtk_string_list_append (tables, sb_table_get_caption (report->tables->pdata[i]));
  for (guint i = 0; i < report->figures->len; i++)
    gtk_string_list_append (figures, ((SbNamedFigure *) report->figures->pdata[i])->caption);
  gtk_drop_down_set_model (self->table_chooser, G_LIST_MODEL (tables));
  gtk_drop_down_set_model (self->figure_chooser, G_LIST_MODEL (figures));

  self->report = report;
  on_table_chosen (self);
  on_figure_chosen (self);
  show_table (self->cells, report->cells, sb_table_get_n_columns (report->cells) - 1);
}

static void
sb_report_view_dispose (GObject *object)
{
  drop_report (SB_REPORT_VIEW (object));
  G_OBJECT_CLASS (sb_report_view_parent_class)->dispose (object);
}

static void
sb_report_view_class_init (SbReportViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = sb_report_view_dispose;
  cell_activated_signal = g_signal_new ("cell-activated", SB_TYPE_REPORT_VIEW, G_SIGNAL_RUN_LAST, 0,
                                        NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_STRING);

  g_type_ensure (SB_TYPE_PLOT_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-report-view.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbReportView, table_chooser);
  gtk_widget_class_bind_template_child (widget_class, SbReportView, figure_chooser);
  gtk_widget_class_bind_template_child (widget_class, SbReportView, table);
  gtk_widget_class_bind_template_child (widget_class, SbReportView, cells);
  gtk_widget_class_bind_template_child (widget_class, SbReportView, plot);
  gtk_widget_class_bind_template_callback (widget_class, on_table_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_figure_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_cell_activated);
  gtk_widget_class_bind_template_callback (widget_class, on_open_clicked);
}

static void
sb_report_view_init (SbReportView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  g_signal_connect (self->table, "realize", G_CALLBACK (sb_column_view_align_titles), NULL);
  g_signal_connect (self->cells, "realize", G_CALLBACK (sb_column_view_align_titles), NULL);
}

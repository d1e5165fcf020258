#include "widgets/sb-result-column.h"

#include <glib/gi18n.h>
#include <math.h>

#include "plot/sb-pen.h"
#include "widgets/sb-phrases.h"
#include "widgets/sb-result-item.h"
#include "widgets/sb-util.h"
#include "widgets/sb-verdict-icon.h"

typedef struct
{
  SbRunModel *model;
  SbColumn column;
} Column;

/* In characters. Cells ask for a fixed width, so that new rows never make the table measure text.
 */
static const guint widths[SB_N_COLUMNS] = {
  [SB_COLUMN_FUNCTION] = 10,  [SB_COLUMN_NFE] = 8,     [SB_COLUMN_BEST_SOLUTION] = 14,
  [SB_COLUMN_TOTAL_TIME] = 8, [SB_COLUMN_MODULE] = 12, [SB_COLUMN_TIME_TO_SOLUTION] = 8,
  [SB_COLUMN_ALGORITHM] = 9,  [SB_COLUMN_STATUS] = 10, [SB_COLUMN_CONDITION] = 12,
  [SB_COLUMN_CALL] = 12,      [SB_COLUMN_SEED] = 6,    [SB_COLUMN_BEST_FITNESS] = 8,
  [SB_COLUMN_REASON] = 16,
};

static gboolean
is_code (SbColumn column)
{
  return column == SB_COLUMN_CONDITION || column == SB_COLUMN_CALL
         || column == SB_COLUMN_BEST_SOLUTION;
}

static char *
dup_cell_text (SbColumn column, const SbRun *run, const SbResult *result)
{

  g_autofree char *text = NULL;

  if (column == SB_COLUMN_STATUS)
    return g_strdup (sb_verdict_get_label (sb_verdict_from_status (result->status)));
  if (column == SB_COLUMN_ALGORITHM)
    return g_strdup (sb_algorithm_label (result->algorithm));
  if (column == SB_COLUMN_CONDITION)
    return sb_dup_branch_text (
        sb_module_target_branch (sb_run_module (run, result->module), result->target));
  /* The user's input may be one statement on several lines. */
  if (column == SB_COLUMN_CALL && result->call != NULL && !result->by_user)
    return sb_dup_one_line (sb_input_get_call (result->call, NULL));
  if (column == SB_COLUMN_NFE)
    return g_strdup_printf ("%'" G_GINT64_FORMAT, result->nfe);
  if (column == SB_COLUMN_BEST_FITNESS && isfinite (result->best_fitness))
    return g_strdup_printf ("%.4g", result->best_fitness);

  text = column == SB_COLUMN_REASON ? sb_reason_translate (result->reason)
                                    : sb_column_dup_text (column, run, result);
  return sb_dup_one_line (text ?: "");
}

/* The cell has room only for the call. A badge before it counts the lines that set it up. */
static void
show_set_up (GtkLabel *badge, const SbResult *result)
{
  g_autofree char *name = NULL;
  g_autofree char *input = NULL;
  int n_lines = 0;

  if (result->call != NULL && !result->by_user)
    sb_input_get_call (result->call, &n_lines);
  gtk_widget_set_visible (GTK_WIDGET (badge), n_lines > 0);
  if (n_lines == 0)
    return;

  name = g_strdup_printf (ngettext ("After %d line of set-up", "After %d lines of set-up", n_lines),
                          n_lines);
  input = sb_dup_shortened (result->call);
  sb_label_printf (badge, "+%d", n_lines);
  sb_set_accessible_name (badge, name);
  g_object_set_data_full (G_OBJECT (badge), "tooltip", g_strconcat (name, ":\n", input, NULL),
                          g_free);
}

/* Setting a tooltip asks the display where the pointer is, which is too slow for every row. */
static gboolean
on_query_badge (GObject *badge, int x, int y, gboolean keyboard, GtkTooltip *tooltip)
{
  gtk_tooltip_set_text (tooltip, g_object_get_data (badge, "tooltip"));
  return TRUE;
}

static void
fill_cell (GtkListItem *cell)
{
  const Column *column = g_object_get_data (G_OBJECT (cell), "column");
  const SbRun *run = sb_run_model_get_run (column->model);
  const SbResult *result = sb_result_item_get_result (gtk_list_item_get_item (cell));
  GtkWidget *child = gtk_list_item_get_child (cell);
  g_autofree char *text = NULL;

  gtk_widget_set_child_visible (child, result != NULL);
  if (result == NULL)
    return;

  text = dup_cell_text (column->column, run, result);

  if (column->column == SB_COLUMN_STATUS)
    {
      sb_verdict_icon_set (
          SB_VERDICT_ICON (gtk_widget_get_first_child (child)),
          sb_verdict_from_status (result->status),
          sb_module_target (sb_run_module (run, result->module), result->target)->outcome);
      child = gtk_widget_get_last_child (child);
    }
  else if (column->column == SB_COLUMN_CALL)
    {
      show_set_up (GTK_LABEL (gtk_widget_get_first_child (child)), result);
      child = gtk_widget_get_last_child (child);
    }
  if (g_strcmp0 (text, gtk_inscription_get_text (GTK_INSCRIPTION (child))) != 0)
    {
      gtk_inscription_set_text (GTK_INSCRIPTION (child), text);
      sb_set_accessible_name (child, text);
    }
}

static gboolean
on_query_tooltip (GtkInscription *text, int x, int y, gboolean keyboard, GtkTooltip *tooltip)
{
  const char *whole = gtk_inscription_get_text (text);

  gtk_tooltip_set_text (tooltip, whole);
  return whole != NULL && g_utf8_strlen (whole, -1) > gtk_inscription_get_min_chars (text);
}

static void
on_setup (GtkListItemFactory *factory, GtkListItem *cell, Column *column)
{
  guint width = MAX (widths[column->column], 3);
  GtkWidget *child =
      g_object_new (GTK_TYPE_INSCRIPTION, "min-chars", width, "nat-chars", width, "text-overflow",
                    GTK_INSCRIPTION_OVERFLOW_ELLIPSIZE_END, "xalign",
                    sb_columns[column->column].numeric ? 1.0 : 0.0, "valign", GTK_ALIGN_CENTER,
                    "has-tooltip", !sb_columns[column->column].numeric, NULL);

  g_signal_connect (child, "query-tooltip", G_CALLBACK (on_query_tooltip), NULL);
  if (is_code (column->column))
    gtk_widget_add_css_class (child, "condition");
  if (column->column == SB_COLUMN_STATUS)
    {
      GtkWidget *box = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 6);

      gtk_box_append (GTK_BOX (box), sb_verdict_icon_new ());
      gtk_box_append (GTK_BOX (box), child);
      child = box;
    }
  else if (column->column == SB_COLUMN_CALL)
    {
      GtkWidget *box = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 4);
      GtkWidget *badge =
          g_object_new (GTK_TYPE_LABEL, "valign", GTK_ALIGN_CENTER, "has-tooltip", TRUE, NULL);

      g_signal_connect (badge, "query-tooltip", G_CALLBACK (on_query_badge), NULL);
      gtk_widget_add_css_class (badge, "set-up");
      gtk_widget_set_hexpand (child, TRUE);
      gtk_box_append (GTK_BOX (box), badge);
      gtk_box_append (GTK_BOX (box), child);
      child = box;
    }
  g_object_set_data (G_OBJECT (cell), "column", column);
  gtk_list_item_set_child (cell, child);
}

static void
on_bind (GtkListItemFactory *factory, GtkListItem *cell)
{
  g_signal_connect_swapped (gtk_list_item_get_item (cell), "changed", G_CALLBACK (fill_cell), cell);
  fill_cell (cell);
}

static void
on_unbind (GtkListItemFactory *factory, GtkListItem *cell)
{
  g_signal_handlers_disconnect_by_data (gtk_list_item_get_item (cell), cell);
}

static int
compare_items (gconstpointer a, gconstpointer b, gpointer data)
{
  const Column *column = data;

  return sb_column_compare (column->column, sb_run_model_get_run (column->model),
                            sb_result_item_get_result ((SbResultItem *) a),
                            sb_result_item_get_result ((SbResultItem *) b));
}

GtkColumnViewColumn *
sb_result_column_new (SbRunModel *model, SbColumn which)
{
  Column column = { model, which };
  Column *shared = g_memdup2 (&column, sizeof column);
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();
  g_autoptr (GtkCustomSorter) sorter =
      gtk_custom_sorter_new (compare_items, g_memdup2 (&column, sizeof column), g_free);
  GtkColumnViewColumn *view_column;

  g_object_set_data_full (G_OBJECT (factory), "column", shared, g_free);
  g_signal_connect (factory, "setup", G_CALLBACK (on_setup), shared);
  g_signal_connect (factory, "bind", G_CALLBACK (on_bind), NULL);
  g_signal_connect (factory, "unbind", G_CALLBACK (on_unbind), NULL);

  view_column = gtk_column_view_column_new (_ (sb_columns[which].title), factory);
  gtk_column_view_column_set_sorter (view_column, GTK_SORTER (sorter));
  gtk_column_view_column_set_resizable (view_column, TRUE);
  gtk_column_view_column_set_expand (view_column, is_code (which) || which == SB_COLUMN_REASON);
  if (sb_columns[which].numeric)
    sb_column_mark_numeric (view_column);
  return view_column;
}

#include "widgets/sb-findings-view.h"

#include "widgets/sb-finding-row.h"
#include "widgets/sb-util.h"

struct _SbFindingsView
{
  AdwBin parent_instance;
  GtkStack *stack;
  GtkListView *list;
  GtkStringList *slots; /* one for each finding; a row looks its own up by position */
  SbRunModel *model;
};

G_DEFINE_FINAL_TYPE (SbFindingsView, sb_findings_view, ADW_TYPE_BIN)

static void
on_setup (SbFindingsView *self, GtkListItem *item)
{
  gtk_list_item_set_child (item, sb_finding_row_new (self->model));
}

static void
on_bind (SbFindingsView *self, GtkListItem *item)
{
  sb_finding_row_set_position (SB_FINDING_ROW (gtk_list_item_get_child (item)),
                               gtk_list_item_get_position (item));
}

static void
on_activate (SbFindingsView *self, guint position)
{
  const SbFinding *finding = sb_run_model_get_run (self->model)->findings->pdata[position];

  sb_run_model_select_place (self->model, (SbPlace){ finding->module, finding->function, -1 });
  if (finding->line > 0)
    gtk_widget_activate_action (GTK_WIDGET (self), "win.show-line", "i", finding->line);
}

static void
on_cleared (SbFindingsView *self)
{
  gtk_string_list_splice (self->slots, 0, g_list_model_get_n_items (G_LIST_MODEL (self->slots)),
                          NULL);
}

static void
update (SbFindingsView *self)
{
  const SbRun *run = sb_run_model_get_run (self->model);
  guint count = run != NULL ? run->findings->len : 0;

  if (!gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;
  while (g_list_model_get_n_items (G_LIST_MODEL (self->slots)) < count)
    gtk_string_list_append (self->slots, "");
  gtk_stack_set_visible_child_name (self->stack, count > 0 ? "list" : "empty");
}

void
sb_findings_view_set_model (SbFindingsView *self, SbRunModel *model)
{
  self->model = g_object_ref (model);
  sb_follow (model, "cleared", on_cleared, self);
  sb_follow (model, "changed", update, self);
  g_signal_connect_after (self, "map", G_CALLBACK (update), NULL);
}

static void
sb_findings_view_finalize (GObject *object)
{
  SbFindingsView *self = SB_FINDINGS_VIEW (object);

  g_clear_object (&self->model);
  g_object_unref (self->slots);
  G_OBJECT_CLASS (sb_findings_view_parent_class)->finalize (object);
}

static void
sb_findings_view_class_init (SbFindingsViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = sb_findings_view_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-findings-view.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbFindingsView, stack);
  gtk_widget_class_bind_template_child (widget_class, SbFindingsView, list);
  gtk_widget_class_bind_template_callback (widget_class, on_activate);
}

static void
sb_findings_view_init (SbFindingsView *self)
{
  g_autoptr (GtkListItemFactory) factory = gtk_signal_list_item_factory_new ();
  g_autoptr (GtkNoSelection) selection = NULL;

  gtk_widget_init_template (GTK_WIDGET (self));
  self->slots = gtk_string_list_new (NULL);
  selection = gtk_no_selection_new (G_LIST_MODEL (g_object_ref (self->slots)));
  sb_follow (factory, "setup", on_setup, self);
  sb_follow (factory, "bind", on_bind, self);
  gtk_list_view_set_factory (self->list, factory);
  gtk_list_view_set_model (self->list, GTK_SELECTION_MODEL (selection));
}

#include "widgets/sb-tree-row.h"

#include <glib/gi18n.h>

#include "model/sb-reason.h"
#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"
#include "widgets/sb-verdict-icon.h"

struct _SbTreeRow
{
  GtkBox parent_instance;
  GtkCheckButton *tick;
  GtkLabel *line;
  GtkLabel *title;
  GtkLabel *count;
  GtkWidget *marks[SB_SLOTS]; /* made when first needed */
  SbRunModel *model;
  SbPlace place;
  gboolean updating;
};

G_DEFINE_FINAL_TYPE (SbTreeRow, sb_tree_row, GTK_TYPE_BOX)

static const SbModule *
get_module (SbTreeRow *self)
{
  return sb_run_module (sb_run_model_get_run (self->model), self->place.module);
}

/* Why the row's module or function cannot be searched, or NULL. */
static const SbReason *
get_problem (SbTreeRow *self)
{
  if (self->place.function < 0)
    return get_module (self)->error;
  return ((SbFunction *) get_module (self)->functions->pdata[self->place.function])->unsupported;
}

static void
on_toggled (SbTreeRow *self)
{
  if (!self->updating)
    sb_run_model_tick (self->model, self->place, gtk_check_button_get_active (self->tick));
}

static void
on_mark_pressed (SbTreeRow *self, int n_presses, double x, double y, GtkGesture *click)
{
  for (int slot = 0; slot < SB_SLOTS; slot++)
    if (self->marks[slot] == gtk_event_controller_get_widget (GTK_EVENT_CONTROLLER (click)))
      {
        gtk_gesture_set_state (click, GTK_EVENT_SEQUENCE_CLAIMED);
        sb_run_model_select_target (
            self->model, self->place.module,
            sb_run_model_get_target (self->model, self->place.module, self->place.branch, slot));
      }
}

static void
add_marks (SbTreeRow *self, int last_slot)
{
  for (int slot = 0; slot <= last_slot; slot++)
    if (self->marks[slot] == NULL)
      {
        GtkGesture *click = gtk_gesture_click_new ();

        self->marks[slot] = sb_verdict_icon_new ();
        sb_follow (click, "pressed", on_mark_pressed, self);
        gtk_widget_add_controller (self->marks[slot], GTK_EVENT_CONTROLLER (click));
        gtk_widget_hide (self->marks[slot]);
        gtk_box_append (GTK_BOX (self), self->marks[slot]);
      }
}

static void
update_marks (SbTreeRow *self)
{
  SbPlace place = self->place;

  for (int slot = 0; slot < SB_SLOTS; slot++)
    {
      int target = place.branch < 0
                       ? -1
                       : sb_run_model_get_target (self->model, place.module, place.branch, slot);

      if (target >= 0)
        {
          add_marks (self, slot);
          sb_verdict_icon_set (SB_VERDICT_ICON (self->marks[slot]),
                               sb_run_model_get_verdict (self->model, place.module, target),
                               sb_module_target (get_module (self), target)->outcome);
        }
      if (self->marks[slot] != NULL)
        gtk_widget_set_visible (self->marks[slot], target >= 0);
    }
}

static void
update (SbTreeRow *self)
{
  SbCounts counts;

  if (self->place.module < 0)
    return;

  counts = sb_run_model_count (self->model, self->place);
  self->updating = TRUE;
  gtk_check_button_set_active (self->tick, counts.ticked > 0);
  gtk_check_button_set_inconsistent (self->tick,
                                     counts.ticked > 0 && counts.ticked < counts.branches);
  gtk_widget_set_sensitive (GTK_WIDGET (self->tick), counts.branches > 0);
  self->updating = FALSE;

  update_marks (self);
  if (self->place.branch >= 0)
    return;

  if (get_problem (self) != NULL)
    sb_label_printf (self->count, "%s",
                     self->place.function < 0 ? _ ("failed") : _ ("unsupported"));
  else
    sb_label_printf (self->count, "%d/%d", counts.covered, counts.targets);
  sb_set_css_class (self->count, "error", get_problem (self) != NULL);
  sb_set_css_class (self->count, "success", counts.covered > 0 && counts.covered == counts.targets);
}

void
sb_tree_row_set_place (SbTreeRow *self, SbPlace place)
{
  g_autofree char *tick_name = NULL;
  g_autofree char *condition = NULL;
  const SbModule *module;
  const char *title;

  self->place = place;
  if (place.module < 0)
    return;

  module = get_module (self);
  title = module->name;
  if (place.branch >= 0)
    {
      const SbBranch *branch = module->branches->pdata[place.branch];

      title = condition = sb_dup_branch_text (branch);
      sb_label_printf (self->line, "%d", branch->line);
    }
  else if (place.function >= 0)
    title = ((SbFunction *) module->functions->pdata[place.function])->name;

  tick_name = g_strdup_printf (_ ("Search %s"), title);
  sb_set_accessible_name (self->tick, tick_name);
  sb_label_printf (self->title, "%s", title);
  sb_set_css_class (self->title, "heading", place.function < 0);
  sb_set_css_class (self->title, "condition", place.branch >= 0);
  gtk_widget_set_visible (GTK_WIDGET (self->line), place.branch >= 0);
  gtk_widget_set_visible (GTK_WIDGET (self->count), place.branch < 0);
  update (self);
}

static gboolean
sb_tree_row_query_tooltip (GtkWidget *widget, int x, int y, gboolean keyboard, GtkTooltip *tooltip)
{
  SbTreeRow *self = SB_TREE_ROW (widget);

  if (self->place.module < 0)
    return FALSE;
  if (self->place.branch < 0 && get_problem (self) != NULL)
    {
      g_autofree char *reason = sb_reason_translate (get_problem (self));
      g_autofree char *shown = sb_dup_shortened (reason);

      gtk_tooltip_set_text (tooltip, shown);
    }
  else if (pango_layout_is_ellipsized (gtk_label_get_layout (self->title)))
    gtk_tooltip_set_text (tooltip, gtk_label_get_text (self->title));
  else
    return FALSE;
  return TRUE;
}

static void
sb_tree_row_finalize (GObject *object)
{
  g_clear_object (&SB_TREE_ROW (object)->model);
  G_OBJECT_CLASS (sb_tree_row_parent_class)->finalize (object);
}

static void
sb_tree_row_class_init (SbTreeRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = sb_tree_row_finalize;
  widget_class->query_tooltip = sb_tree_row_query_tooltip;
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-tree-row.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbTreeRow, tick);
  gtk_widget_class_bind_template_child (widget_class, SbTreeRow, line);
  gtk_widget_class_bind_template_child (widget_class, SbTreeRow, title);
  gtk_widget_class_bind_template_child (widget_class, SbTreeRow, count);
  gtk_widget_class_bind_template_callback (widget_class, on_toggled);
}

static void
sb_tree_row_init (SbTreeRow *self)
{
  self->place = SB_EVERYWHERE;
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
sb_tree_row_new (SbRunModel *model)
{
  SbTreeRow *self = g_object_new (SB_TYPE_TREE_ROW, NULL);

  self->model = g_object_ref (model);
  sb_follow (model, "changed", update, self);
  sb_follow (model, "ticked", update, self);
  return GTK_WIDGET (self);
}

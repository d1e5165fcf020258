#include "widgets/sb-verdict-icon.h"

#include <glib/gi18n.h>

struct _SbVerdictIcon
{
  GtkWidget parent_instance;
  gboolean is_set;
  SbVerdict verdict;
  SbOutcome outcome;
};

G_DEFINE_FINAL_TYPE (SbVerdictIcon, sb_verdict_icon, GTK_TYPE_WIDGET)

char *
sb_verdict_dup_description (SbVerdict verdict, SbOutcome outcome)
{
  /* Translators: an outcome and its state, as in “True: Covered”. */
  return g_strdup_printf (C_ ("mark", "%s: %s"), sb_outcome_names[outcome],
                          sb_verdict_get_label (verdict));
}

static void
sb_verdict_icon_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  SbVerdictIcon *self = SB_VERDICT_ICON (widget);
  cairo_t *cr = gtk_snapshot_append_cairo (
      snapshot, &GRAPHENE_RECT_INIT (0, 0, SB_VERDICT_SIZE, SB_VERDICT_SIZE));

  sb_verdict_draw (cr, self->verdict, self->outcome);
  cairo_destroy (cr);
}

static gboolean
sb_verdict_icon_query_tooltip (
    GtkWidget *widget, int x, int y, gboolean keyboard, GtkTooltip *tooltip)
{
  SbVerdictIcon *self = SB_VERDICT_ICON (widget);
  g_autofree char *text = sb_verdict_dup_description (self->verdict, self->outcome);

  gtk_tooltip_set_text (tooltip, text);
  return TRUE;
}

static void
sb_verdict_icon_class_init (SbVerdictIconClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->snapshot = sb_verdict_icon_snapshot;
  widget_class->query_tooltip = sb_verdict_icon_query_tooltip;
  gtk_widget_class_set_css_name (widget_class, "verdict");
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
sb_verdict_icon_init (SbVerdictIcon *self)
{
  gtk_widget_set_size_request (GTK_WIDGET (self), SB_VERDICT_SIZE, SB_VERDICT_SIZE);
  gtk_widget_set_valign (GTK_WIDGET (self), GTK_ALIGN_CENTER);
  gtk_widget_set_has_tooltip (GTK_WIDGET (self), TRUE);
}

GtkWidget *
sb_verdict_icon_new (void)
{
  return g_object_new (SB_TYPE_VERDICT_ICON, NULL);
}

void
sb_verdict_icon_set (SbVerdictIcon *self, SbVerdict verdict, SbOutcome outcome)
{
  g_autofree char *description = NULL;

  if (self->is_set && self->verdict == verdict && self->outcome == outcome)
    return;

  self->is_set = TRUE;
  self->verdict = verdict;
  self->outcome = outcome;
  description = sb_verdict_dup_description (verdict, outcome);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL, description,
                                  -1);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

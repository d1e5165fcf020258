#include "widgets/sb-field-row.h"

#include "widgets/sb-util.h"

typedef struct
{
  GtkEditable *entry;
  gboolean setting;
} SbFieldRowPrivate;

static guint edited_signal;

G_DEFINE_TYPE_WITH_PRIVATE (SbFieldRow, sb_field_row, ADW_TYPE_ACTION_ROW)

static GtkEditable *
get_entry (gpointer self)
{
  return ((SbFieldRowPrivate *) sb_field_row_get_instance_private (self))->entry;
}

char *
sb_field_row_dup_text (SbFieldRow *self)
{
  return g_strstrip (g_strdup (gtk_editable_get_text (get_entry (self))));
}

void
sb_field_row_set_text (SbFieldRow *self, const char *text)
{
  SbFieldRowPrivate *priv = sb_field_row_get_instance_private (self);

  priv->setting = TRUE;
  gtk_editable_set_text (priv->entry, text != NULL ? text : "");
  priv->setting = FALSE;
  sb_field_row_set_problem (self, NULL);
}

void
sb_field_row_set_width (SbFieldRow *self, int characters)
{
  gtk_editable_set_width_chars (get_entry (self), characters);
  gtk_editable_set_max_width_chars (get_entry (self), characters);
}

void
sb_field_row_set_problem (SbFieldRow *self, const char *problem)
{
  if (problem == NULL && !gtk_widget_has_css_class (GTK_WIDGET (self), "problem"))
    return;

  adw_action_row_set_subtitle (ADW_ACTION_ROW (self), problem != NULL ? problem : "");
  sb_set_css_class (self, "problem", problem != NULL);
  sb_set_css_class (get_entry (self), "error", problem != NULL);
  gtk_accessible_update_state (
      GTK_ACCESSIBLE (get_entry (self)), GTK_ACCESSIBLE_STATE_INVALID,
      problem != NULL ? GTK_ACCESSIBLE_INVALID_TRUE : GTK_ACCESSIBLE_INVALID_FALSE, -1);
}

SbFieldRow *
sb_field_row_find_problem (GtkWidget *widget)
{
  SbFieldRow *found = NULL;

  if (SB_IS_FIELD_ROW (widget))
    return gtk_widget_has_css_class (widget, "problem") ? SB_FIELD_ROW (widget) : NULL;
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL && found == NULL;
       child = gtk_widget_get_next_sibling (child))
    found = sb_field_row_find_problem (child);
  return found;
}

void
sb_field_row_reveal (SbFieldRow *self)
{
  GtkWidget *expander = gtk_widget_get_ancestor (GTK_WIDGET (self), ADW_TYPE_EXPANDER_ROW);

  if (expander != NULL)
    adw_expander_row_set_expanded (ADW_EXPANDER_ROW (expander), TRUE);
  gtk_widget_grab_focus (GTK_WIDGET (get_entry (self)));
}

static void
on_changed (SbFieldRow *self)
{
  SbFieldRowPrivate *priv = sb_field_row_get_instance_private (self);

  if (!priv->setting)
    g_signal_emit (self, edited_signal, 0);
}

static void
name_entry (SbFieldRow *self)
{
  sb_set_accessible_name (get_entry (self),
                          adw_preferences_row_get_title (ADW_PREFERENCES_ROW (self)));
}

static void
sb_field_row_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  gtk_entry_set_placeholder_text (GTK_ENTRY (get_entry (object)), g_value_get_string (value));
}

static void
sb_field_row_class_init (SbFieldRowClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->set_property = sb_field_row_set_property;
  g_object_class_install_property (object_class, 1,
                                   g_param_spec_string ("placeholder", NULL, NULL, NULL,
                                                        G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS));
  edited_signal = g_signal_new ("edited", SB_TYPE_FIELD_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
}

static void
sb_field_row_init (SbFieldRow *self)
{
  SbFieldRowPrivate *priv = sb_field_row_get_instance_private (self);

  priv->entry = g_object_new (GTK_TYPE_ENTRY, "valign", GTK_ALIGN_CENTER, "xalign", 1.0, NULL);
  sb_field_row_set_width (self, 8);
  adw_preferences_row_set_use_markup (ADW_PREFERENCES_ROW (self), FALSE);
  adw_action_row_add_suffix (ADW_ACTION_ROW (self), GTK_WIDGET (priv->entry));
  gtk_widget_set_focusable (GTK_WIDGET (self), FALSE);
  sb_follow (priv->entry, "changed", on_changed, self);
  g_signal_connect (self, "notify::title", G_CALLBACK (name_entry), NULL);
}

#include "widgets/sb-algorithm-row.h"

#include <glib/gi18n.h>

#include "widgets/sb-assignments.h"
#include "widgets/sb-number-row.h"
#include "widgets/sb-util.h"

struct _SbAlgorithmRow
{
  AdwExpanderRow parent_instance;
  const SbAlgorithm *algorithm;
  GtkCheckButton *tick;
  GtkWidget *changed_mark;
  GPtrArray *controls;  /* one for each hyperparameter */
  SbSettings *settings; /* NULL while the controls are being filled */
};

G_DEFINE_FINAL_TYPE (SbAlgorithmRow, sb_algorithm_row, ADW_TYPE_EXPANDER_ROW)

static void
mark_changes (SbAlgorithmRow *self)
{
  gboolean changed = FALSE;

  for (const SbHyper *hyper = self->algorithm->hypers; hyper->name != NULL; hyper++)
    changed |= sb_algorithm_get (self->algorithm, self->settings, hyper->name) != hyper->initial;
  gtk_widget_set_visible (self->changed_mark, changed);
}

static double
read_control (gpointer control)
{
  if (SB_IS_NUMBER_ROW (control))
    return sb_number_row_get_value (control);
  if (GTK_IS_SWITCH (control))
    return gtk_switch_get_active (control);
  return adw_combo_row_get_selected (control);
}

static void
write_control (gpointer control, double value)
{
  if (SB_IS_NUMBER_ROW (control))
    sb_number_row_set_value (control, value);
  else if (GTK_IS_SWITCH (control))
    gtk_switch_set_active (control, value != 0);
  else
    adw_combo_row_set_selected (control, (guint) value);
}

static void
store_hypers (SbAlgorithmRow *self)
{
  if (self->settings == NULL)
    return;

  for (guint i = 0; i < self->controls->len; i++)
    {
      const SbHyper *hyper = &self->algorithm->hypers[i];
      double value = read_control (self->controls->pdata[i]);
      g_autofree char *key = g_strconcat (self->algorithm->id, ".", hyper->name, NULL);
      g_autofree char *text = sb_hyper_format (hyper, value);

      sb_assignments_set (self->settings->set, key, NULL);
      if (sb_algorithm_get (self->algorithm, self->settings, hyper->name) != value)
        sb_assignments_set (self->settings->set, key, text);
    }
  mark_changes (self);
}

static void
store_tick (SbAlgorithmRow *self)
{
  if (self->settings != NULL)
    sb_strings_toggle (self->settings->algorithms, self->algorithm->id,
                       gtk_check_button_get_active (self->tick));
}

static GtkWidget *
new_number_row (SbAlgorithmRow *self, const SbHyper *hyper)
{
  SbNumberRow *row = g_object_new (SB_TYPE_NUMBER_ROW, NULL);

  sb_number_row_set_range (row,
                           (SbNumberRange){ hyper->low, hyper->high, hyper->kind == SB_HYPER_INT });
  sb_follow (row, "value-changed", store_hypers, self);
  g_ptr_array_add (self->controls, row);
  return GTK_WIDGET (row);
}

static GtkWidget *
new_switch_row (SbAlgorithmRow *self, const SbHyper *hyper)
{
  GtkWidget *control = g_object_new (GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL);
  AdwActionRow *row = g_object_new (ADW_TYPE_ACTION_ROW, "activatable-widget", control, NULL);

  adw_action_row_add_suffix (row, control);

  sb_follow (control, "notify::active", store_hypers, self);
  g_ptr_array_add (self->controls, control);
  return GTK_WIDGET (row);
}

static GtkWidget *
new_choice_row (SbAlgorithmRow *self, const SbHyper *hyper)
{
  g_autoptr (GtkStringList) choices = gtk_string_list_new (hyper->choices);
  GtkWidget *row = g_object_new (ADW_TYPE_COMBO_ROW, "model", choices, NULL);

  sb_follow (row, "notify::selected", store_hypers, self);
  g_ptr_array_add (self->controls, row);
  return row;
}

static void
add_hyper (SbAlgorithmRow *self, const SbHyper *hyper)
{
  g_autofree char *initial = sb_hyper_format (hyper, hyper->initial);
  /* Translators: what a hyperparameter does, its name on the command line, and its default. */
  g_autofree char *help =
      g_strdup_printf (_ ("%s\n\n%s, by default %s"), _ (hyper->help), hyper->name, initial);
  GtkWidget *row = hyper->kind == SB_HYPER_CHOICE    ? new_choice_row (self, hyper)
                   : hyper->kind == SB_HYPER_BOOLEAN ? new_switch_row (self, hyper)
                                                     : new_number_row (self, hyper);

  g_object_set (row, "use-markup", FALSE, "title", _ (hyper->title), "tooltip-text", help, NULL);
  adw_expander_row_add_row (ADW_EXPANDER_ROW (self), row);
}

void
sb_algorithm_row_set_settings (SbAlgorithmRow *self, SbSettings *settings)
{
  self->settings = NULL;
  gtk_check_button_set_active (self->tick,
                               sb_strings_have (settings->algorithms, self->algorithm->id));
  for (guint i = 0; i < self->controls->len; i++)
    write_control (self->controls->pdata[i],
                   sb_algorithm_get (self->algorithm, settings, self->algorithm->hypers[i].name));
  self->settings = settings;
  mark_changes (self);
}

static void
sb_algorithm_row_finalize (GObject *object)
{
  g_ptr_array_unref (SB_ALGORITHM_ROW (object)->controls);
  G_OBJECT_CLASS (sb_algorithm_row_parent_class)->finalize (object);
}

static void
sb_algorithm_row_class_init (SbAlgorithmRowClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = sb_algorithm_row_finalize;
}

static void
sb_algorithm_row_init (SbAlgorithmRow *self)
{
  self->controls = g_ptr_array_new ();
  self->tick = g_object_new (GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, NULL);
  sb_follow (self->tick, "toggled", store_tick, self);
  adw_expander_row_add_prefix (ADW_EXPANDER_ROW (self), GTK_WIDGET (self->tick));

  self->changed_mark = gtk_label_new (_ ("customized"));
  gtk_widget_add_css_class (self->changed_mark, "caption");
  gtk_widget_add_css_class (self->changed_mark, "accent");
  adw_expander_row_add_action (ADW_EXPANDER_ROW (self), self->changed_mark);
}

GtkWidget *
sb_algorithm_row_new (const SbAlgorithm *algorithm)
{
  SbAlgorithmRow *self = g_object_new (SB_TYPE_ALGORITHM_ROW, "use-markup", FALSE, "title",
                                       algorithm->title, "tooltip-text", _ (algorithm->help), NULL);

  self->algorithm = algorithm;
  sb_set_accessible_name (self->tick, algorithm->title);
  for (const SbHyper *hyper = algorithm->hypers; hyper->name != NULL; hyper++)
    add_hyper (self, hyper);
  return GTK_WIDGET (self);
}

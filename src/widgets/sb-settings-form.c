#include "widgets/sb-settings-form.h"

#include <glib/gi18n.h>

#include "widgets/sb-algorithm-row.h"
#include "widgets/sb-assignments.h"
#include "widgets/sb-number-row.h"
#include "widgets/sb-path-row.h"
#include "widgets/sb-util.h"

/* Above this a double cannot hold every integer. */
#define MAX_WHOLE 9007199254740991.0

/* Each key names both a field of SbSettings and a row of the template. */
static const struct
{
  const char *key;
  SbNumberRange range;
} numbers[] = {
  { "budget", { 0.001, MAX_WHOLE, .optional = TRUE } },
  { "module_budget", { 0.001, MAX_WHOLE, .optional = TRUE } },
  { "max_evals", { 1, MAX_WHOLE, .whole = TRUE, .optional = TRUE } },
  { "seed", { -MAX_WHOLE, MAX_WHOLE, .whole = TRUE } },
  { "jobs", { 1, 1024, .whole = TRUE, .optional = TRUE } },
  { "step_limit", { 1, MAX_WHOLE, .whole = TRUE } },
  { "call_timeout", { 0.001, MAX_WHOLE } },
  { "memory_limit", { 64, 1 << 24, .whole = TRUE } },
};

struct _SbSettingsForm
{
  AdwBin parent_instance;
  AdwPreferencesGroup *algorithms;
  SbNumberRow *budget;
  AdwComboRow *init;
  AdwPreferencesGroup *python_group;
  SbPathRow *python;
  SbPathRow *venv;
  SbPathRow *skip_covered;
  GtkSwitch *mock;
  SbPathRow *from_tests;
  AdwPreferencesGroup *sandbox_group;
  GtkSwitch *sandbox;
  GtkSwitch *network;
  GtkSwitch *processes;
  GPtrArray *algorithm_rows;
  GPtrArray *folder_rows; /* one for each writable folder, and an empty one */
  SbSettings *settings;   /* NULL while the controls are being filled */
};

G_DEFINE_FINAL_TYPE (SbSettingsForm, sb_settings_form, ADW_TYPE_BIN)

static SbNumberRow *
get_number_row (SbSettingsForm *self, const char *key)
{
  return SB_NUMBER_ROW (
      gtk_widget_get_template_child (GTK_WIDGET (self), SB_TYPE_SETTINGS_FORM, key));
}

static const SbField *
find_field (const char *key)
{
  const SbField *field = sb_settings_schema.fields;

  while (!g_str_equal (field->key, key))
    field++;
  return field;
}

static double
read_number (const SbSettings *settings, const SbField *field)
{
  if (field->kind == SB_FIELD_DOUBLE)
    return G_STRUCT_MEMBER (double, settings, field->offset);
  if (field->kind == SB_FIELD_INT64)
    return G_STRUCT_MEMBER (gint64, settings, field->offset);
  return G_STRUCT_MEMBER (int, settings, field->offset);
}

static void
show_default_budget (SbSettingsForm *self)
{
  g_autofree char *text =
      g_strdup_printf ("%g", sb_settings_get_target_seconds (&(SbSettings){ 0 }));

  g_object_set (self->budget, "placeholder", self->settings->max_evals > 0 ? _ ("No limit") : text,
                NULL);
}

static void
store_number (SbSettingsForm *self, SbNumberRow *row)
{
  const SbField *field = find_field (gtk_buildable_get_buildable_id (GTK_BUILDABLE (row)));
  double value = sb_number_row_get_value (row);

  if (field->kind == SB_FIELD_DOUBLE)
    G_STRUCT_MEMBER (double, self->settings, field->offset) = value;
  else if (field->kind == SB_FIELD_INT64)
    G_STRUCT_MEMBER (gint64, self->settings, field->offset) = (gint64) value;
  else
    G_STRUCT_MEMBER (int, self->settings, field->offset) = (int) value;
  show_default_budget (self);
}

static void
store_choices (SbSettingsForm *self)
{
  SbSettings *settings = self->settings;

  if (settings == NULL)
    return;

  settings->init = adw_combo_row_get_selected (self->init);
  sb_set_text (&settings->python, sb_path_row_get_path (self->python));
  sb_set_text (&settings->venv, sb_path_row_get_path (self->venv));
  sb_set_text (&settings->skip_covered, sb_path_row_get_path (self->skip_covered));
  sb_set_text (&settings->from_tests, sb_path_row_get_path (self->from_tests));
  settings->mock = gtk_switch_get_active (self->mock);
  settings->sandbox = gtk_switch_get_active (self->sandbox);
  sb_strings_toggle (settings->allow, "network", gtk_switch_get_active (self->network));
  sb_strings_toggle (settings->allow, "processes", gtk_switch_get_active (self->processes));
}

static void add_folder_row (SbSettingsForm *self, const char *path);

static void
store_folders (SbSettingsForm *self, SbPathRow *edited)
{
  gboolean is_last = edited == self->folder_rows->pdata[self->folder_rows->len - 1];

  sb_assignments_set (self->settings->allow, "write", NULL);
  for (guint i = 0; i < self->folder_rows->len; i++)
    if (sb_path_row_get_path (self->folder_rows->pdata[i]) != NULL)
      g_ptr_array_add (
          self->settings->allow,
          g_strconcat ("write=", sb_path_row_get_path (self->folder_rows->pdata[i]), NULL));

  if (is_last)
    add_folder_row (self, NULL);
  else if (sb_path_row_get_path (edited) == NULL)
    {
      g_ptr_array_remove (self->folder_rows, edited);
      adw_preferences_group_remove (self->sandbox_group, GTK_WIDGET (edited));
    }
}

static void
add_folder_row (SbSettingsForm *self, const char *path)
{
  SbPathRow *row = g_object_new (SB_TYPE_PATH_ROW, "title", _ ("Allow writing in"), "folder", TRUE,
                                 "placeholder", _ ("Choose a folder"), NULL);

  sb_path_row_set_path (row, path);
  sb_follow (row, "edited", store_folders, self);
  g_object_bind_property (self->sandbox, "active", row, "sensitive", G_BINDING_SYNC_CREATE);
  g_ptr_array_add (self->folder_rows, row);
  adw_preferences_group_add (self->sandbox_group, GTK_WIDGET (row));
}

static void
show_sandbox (SbSettingsForm *self, const SbSettings *settings)
{
  gtk_switch_set_active (self->sandbox, settings->sandbox);
  gtk_switch_set_active (self->network, sb_strings_have (settings->allow, "network"));
  gtk_switch_set_active (self->processes, sb_strings_have (settings->allow, "processes"));

  while (self->folder_rows->len > 0)
    adw_preferences_group_remove (self->sandbox_group,
                                  g_ptr_array_steal_index (self->folder_rows, 0));
  for (guint i = 0; i < settings->allow->len; i++)
    if (g_str_has_prefix (settings->allow->pdata[i], "write="))
      add_folder_row (self, (char *) settings->allow->pdata[i] + strlen ("write="));
  add_folder_row (self, NULL);
}

static void
show_algorithms (SbSettingsForm *self)
{
  for (guint i = 0; i < self->algorithm_rows->len; i++)
    sb_algorithm_row_set_settings (self->algorithm_rows->pdata[i], self->settings);
}

static void
reset_hypers (SbSettingsForm *self)
{
  g_ptr_array_set_size (self->settings->set, 0);
  show_algorithms (self);
  gtk_widget_activate_action (GTK_WIDGET (self), "win.toast", "s",
                              _ ("The hyperparameters have the paper’s values"));
}

void
sb_settings_form_set_settings (SbSettingsForm *self, SbSettings *settings)
{
  self->settings = NULL;
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    sb_number_row_set_value (get_number_row (self, numbers[i].key),
                             read_number (settings, find_field (numbers[i].key)));
  adw_combo_row_set_selected (self->init, settings->init);
  sb_path_row_set_path (self->python, settings->python);
  sb_path_row_set_path (self->venv, settings->venv);
  sb_path_row_set_path (self->skip_covered, settings->skip_covered);
  sb_path_row_set_path (self->from_tests, settings->from_tests);
  gtk_switch_set_active (self->mock, settings->mock);
  show_sandbox (self, settings);

  self->settings = settings;
  show_algorithms (self);
  show_default_budget (self);
}

void
sb_settings_form_show_pythons (SbSettingsForm *self, const char *pythons)
{
  g_autofree char *markup = g_markup_escape_text (pythons, -1);

  adw_preferences_group_set_description (self->python_group, markup);
}

static void
sb_settings_form_finalize (GObject *object)
{
  g_ptr_array_unref (SB_SETTINGS_FORM (object)->algorithm_rows);
  g_ptr_array_unref (SB_SETTINGS_FORM (object)->folder_rows);
  G_OBJECT_CLASS (sb_settings_form_parent_class)->finalize (object);
}

static void
sb_settings_form_class_init (SbSettingsFormClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = sb_settings_form_finalize;
  g_type_ensure (SB_TYPE_NUMBER_ROW);
  g_type_ensure (SB_TYPE_PATH_ROW);
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-settings-form.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, algorithms);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, init);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, python_group);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, python);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, venv);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, skip_covered);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, mock);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, from_tests);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, sandbox_group);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, sandbox);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, network);
  gtk_widget_class_bind_template_child (widget_class, SbSettingsForm, processes);
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    gtk_widget_class_bind_template_child_full (widget_class, numbers[i].key, FALSE, 0);
  gtk_widget_class_bind_template_callback (widget_class, store_choices);
  gtk_widget_class_bind_template_callback (widget_class, reset_hypers);
}

static void
sb_settings_form_init (SbSettingsForm *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->budget = get_number_row (self, "budget");
  self->algorithm_rows = g_ptr_array_new ();
  self->folder_rows = g_ptr_array_new ();

  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm != NULL; algorithm++)
    {
      GtkWidget *row = sb_algorithm_row_new (*algorithm);

      g_ptr_array_add (self->algorithm_rows, row);
      adw_preferences_group_add (self->algorithms, row);
    }
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    {
      SbNumberRow *row = get_number_row (self, numbers[i].key);

      sb_number_row_set_range (row, numbers[i].range);
      sb_follow (row, "value-changed", store_number, self);
    }
}

#include "widgets/sb-parameters-page.h"

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-reason.h"
#include "search/sb-domain.h"
#include "widgets/sb-assignments.h"
#include "widgets/sb-number-row.h"
#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"

#define MAX_PARAMETERS 40
#define FIELD_WIDTH 14

struct _SbParametersPage
{
  AdwBin parent_instance;
  GtkLabel *title;
  GtkLabel *note;
  GtkBox *parameters;
  GtkWidget *objective;
  GtkSwitch *minimize;
  SbNumberRow *goal;
  SbFieldRow *range;
  SbFieldRow *factories;

  SbRunModel *model;
  SbSettings *settings;
  SbPlace shown;
  gboolean outdated;
  gboolean filling;
};

G_DEFINE_FINAL_TYPE (SbParametersPage, sb_parameters_page, ADW_TYPE_BIN)

static const char *const origin_texts[] = {
  [SB_ORIGIN_UNKNOWN] = N_ ("A guess"),
  [SB_ORIGIN_USAGE] = N_ ("From its use"),
  [SB_ORIGIN_DOCSTRING] = N_ ("From the docstring"),
  [SB_ORIGIN_DOCTEST] = N_ ("From a doctest"),
  [SB_ORIGIN_DEFAULT] = N_ ("From its default"),
  [SB_ORIGIN_ANNOTATION] = N_ ("Annotated"),
  [SB_ORIGIN_USER] = N_ ("Set by you"),
};

static const SbFunction *
get_function (SbParametersPage *self)
{
  if (self->shown.function < 0)
    return NULL;
  return sb_run_module (sb_run_model_get_run (self->model), self->shown.module)
      ->functions->pdata[self->shown.function];
}

static void
store_objective (SbParametersPage *self)
{
  if (self->filling)
    return;

  g_clear_pointer (&self->settings->minimize, g_free);
  if (gtk_switch_get_active (self->minimize))
    self->settings->minimize = g_strdup (get_function (self)->name);
  self->settings->goal = sb_number_row_get_value (self->goal);
}

static void
store_type (SbParametersPage *self, SbFieldRow *row)
{
  g_autofree char *text = sb_field_row_dup_text (row);
  SbOrigin origin = GPOINTER_TO_INT (g_object_get_data (G_OBJECT (row), "origin"));

  sb_assignments_set (self->settings->types, g_object_get_data (G_OBJECT (row), "key"), text);
  if (*text != '\0')
    origin = SB_ORIGIN_USER;
  else if (origin == SB_ORIGIN_USER)
    origin = SB_ORIGIN_UNKNOWN;
  adw_action_row_set_subtitle (ADW_ACTION_ROW (row), _ (origin_texts[origin]));
}

static void
store_range (SbParametersPage *self, SbFieldRow *row)
{
  g_autofree char *text = sb_field_row_dup_text (row);
  g_autoptr (SbSettings) trial = sb_settings_new ();
  gboolean valid;

  sb_assignments_set (trial->ranges, "x", text);
  valid = sb_settings_validate (trial, NULL);
  sb_field_row_set_problem (row, valid ? NULL : _ ("Enter LOW:HIGH, as in -10:10"));
  if (valid)
    sb_assignments_set (self->settings->ranges, g_object_get_data (G_OBJECT (row), "key"), text);
}

static void
store_factories (SbParametersPage *self, SbFieldRow *row)
{
  g_autofree char *text = sb_field_row_dup_text (row);
  g_auto (GStrv) entries = g_strsplit (text, ",", -1);
  g_autoptr (SbSettings) trial = sb_settings_new ();
  gboolean valid;

  for (guint i = 0; entries[i] != NULL; i++)
    if (*g_strstrip (entries[i]) != '\0')
      g_ptr_array_add (trial->factories, g_strdup (entries[i]));
  valid = sb_settings_validate (trial, NULL);
  sb_field_row_set_problem (row, valid ? NULL : _ ("Enter TYPE=MODULE:FUNCTION"));
  if (valid)
    SB_SWAP (self->settings->factories, trial->factories);
}

static void
show_factories (SbParametersPage *self)
{
  const GPtrArray *factories = self->settings->factories;
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < factories->len; i++)
    g_string_append_printf (text, "%s%s", i > 0 ? ", " : "", (const char *) factories->pdata[i]);
  sb_field_row_set_text (self->factories, text->str);
}

/* The integers that a search starts from when the user sets no range, where they are known. */
static char *
dup_domain (SbParametersPage *self)
{
  const SbModule *module = sb_run_module (sb_run_model_get_run (self->model), self->shown.module);
  char low[SB_COORD_TEXT_SIZE], high[SB_COORD_TEXT_SIZE];
  char *text = NULL;

  if (module->catalog == NULL || get_function (self)->callable < 0)
    return NULL;

  for (guint i = 0; text == NULL && i < module->targets->len; i++)
    if (sb_module_target_branch (module, i)->function == self->shown.function)
      {
        SbDomain domain;
        SbAxis axis;

        sb_domain_init (&domain, module, i);
        axis = sb_domain_make_int (&domain, (SbBounds){ 0 }, NULL);
        text = g_strconcat (sb_coord_format (axis.low, low), ":", sb_coord_format (axis.high, high),
                            NULL);
        sb_axis_clear (&axis);
        sb_domain_clear (&domain);
      }
  return text;
}

static SbFieldRow *
add_field (AdwPreferencesGroup *group, const char *key, const char *title, const char *placeholder)
{
  SbFieldRow *row =
      g_object_new (SB_TYPE_FIELD_ROW, "title", title, "placeholder", placeholder, NULL);

  g_object_set_data_full (G_OBJECT (row), "key", g_strdup (key), g_free);
  sb_field_row_set_width (row, FIELD_WIDTH);
  adw_preferences_group_add (group, GTK_WIDGET (row));
  return row;
}

static void
add_parameter (SbParametersPage *self, const SbParameter *parameter, const char *domain)
{
  g_autofree char *key = g_strconcat (get_function (self)->name, ".",
                                      parameter->name + strspn (parameter->name, "*"), NULL);
  g_autofree char *name = sb_dup_one_line (parameter->name);
  g_autofree char *title = g_markup_escape_text (name, -1);
  g_autofree char *inferred = sb_dup_shortened (parameter->type);
  AdwPreferencesGroup *group = g_object_new (ADW_TYPE_PREFERENCES_GROUP, "title", title, NULL);
  gboolean is_int = parameter->type != NULL && strstr (parameter->type, "int") != NULL;
  SbFieldRow *type = add_field (group, key, _ ("Type"), inferred);
  SbFieldRow *range =
      add_field (group, key, _ ("Range"), is_int && domain != NULL ? domain : _ ("LOW:HIGH"));

  g_object_set_data (G_OBJECT (type), "origin", GINT_TO_POINTER (parameter->origin));
  gtk_widget_set_tooltip_text (GTK_WIDGET (type), inferred);
  sb_field_row_set_text (type, sb_assignments_get (self->settings->types, key));
  store_type (self, type);
  sb_follow (type, "edited", store_type, self);

  gtk_widget_set_tooltip_text (GTK_WIDGET (range),
                               _ ("A search starts within the inferred range and may leave it. "
                                  "One that you enter binds every algorithm."));
  sb_field_row_set_text (range, sb_assignments_get (self->settings->ranges, key));
  sb_follow (range, "edited", store_range, self);
  gtk_box_append (self->parameters, GTK_WIDGET (group));
}

static void
show_function (SbParametersPage *self, const SbFunction *function)
{
  g_autofree char *domain = dup_domain (self);
  g_autofree char *reason = sb_reason_translate (function->unsupported);
  const char *note = reason;

  if (note == NULL && function->parameters->len == 0)
    note = _ ("This function has no parameters.");
  else if (note == NULL && function->parameters->len > MAX_PARAMETERS)
    note = _ ("Only the first parameters are shown. The command line can set them all.");
  sb_label_show (self->note, note);

  for (guint i = 0; i < MIN (function->parameters->len, MAX_PARAMETERS); i++)
    add_parameter (self, function->parameters->pdata[i], domain);
  gtk_switch_set_active (self->minimize, g_strcmp0 (self->settings->minimize, function->name) == 0);
}

static void
update (SbParametersPage *self)
{
  SbPlace place = sb_run_model_get_place (self->model);
  const SbFunction *function;
  GtkWidget *child;

  if (place.module >= 0 && place.function < 0
      && sb_run_module (sb_run_model_get_run (self->model), place.module)->functions->len > 0)
    place.function = 0;
  if (!gtk_widget_get_mapped (GTK_WIDGET (self))
      || (!self->outdated && place.module == self->shown.module
          && place.function == self->shown.function))
    return;

  self->shown = place;
  self->outdated = FALSE;
  self->filling = TRUE;
  while ((child = gtk_widget_get_first_child (GTK_WIDGET (self->parameters))) != NULL)
    gtk_box_remove (self->parameters, child);

  function = get_function (self);
  sb_label_show (self->title, function != NULL ? function->name : NULL);
  gtk_widget_set_visible (self->objective, function != NULL);
  if (function != NULL)
    show_function (self, function);
  else
    sb_label_show (self->note, _ ("Select a function to see its parameters."));
  self->filling = FALSE;
}

static void
on_reset (SbParametersPage *self)
{
  self->outdated = TRUE;
}

void
sb_parameters_page_set_settings (SbParametersPage *self, SbSettings *settings)
{
  self->settings = settings;
  self->outdated = TRUE;
  sb_field_row_set_text (self->range, sb_assignments_get (settings->ranges, NULL));
  show_factories (self);
  sb_number_row_set_value (self->goal, settings->goal);
  update (self);
}

void
sb_parameters_page_set_model (SbParametersPage *self, SbRunModel *model)
{
  self->model = g_object_ref (model);
  sb_follow (model, "reset", on_reset, self);
  sb_follow (model, "selected", update, self);
  g_signal_connect_after (self, "map", G_CALLBACK (update), NULL);
}

static void
sb_parameters_page_finalize (GObject *object)
{
  g_clear_object (&SB_PARAMETERS_PAGE (object)->model);
  G_OBJECT_CLASS (sb_parameters_page_parent_class)->finalize (object);
}

static void
sb_parameters_page_class_init (SbParametersPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = sb_parameters_page_finalize;
  g_type_ensure (SB_TYPE_NUMBER_ROW);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-parameters-page.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbParametersPage, title);
  gtk_widget_class_bind_template_child (widget_class, SbParametersPage, note);
  gtk_widget_class_bind_template_child (widget_class, SbParametersPage, parameters);
  gtk_widget_class_bind_template_child (widget_class, SbParametersPage, objective);
  gtk_widget_class_bind_template_child (widget_class, SbParametersPage, minimize);
  gtk_widget_class_bind_template_child (widget_class, SbParametersPage, goal);
  gtk_widget_class_bind_template_child (widget_class, SbParametersPage, range);
  gtk_widget_class_bind_template_child (widget_class, SbParametersPage, factories);
  gtk_widget_class_bind_template_callback (widget_class, store_objective);
}

static void
sb_parameters_page_init (SbParametersPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->shown = SB_EVERYWHERE;
  sb_number_row_set_range (self->goal,
                           (SbNumberRange){ -DBL_MAX, DBL_MAX, .optional = TRUE, .absent = NAN });
  sb_field_row_set_width (self->range, FIELD_WIDTH);
  sb_follow (self->range, "edited", store_range, self);
  sb_field_row_set_width (self->factories, FIELD_WIDTH);
  sb_follow (self->factories, "edited", store_factories, self);
}

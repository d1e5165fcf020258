#include "app/workbench/sb-spec-form.h"

#include <glib/gi18n.h>
#include <string.h>

#include "app/workbench/sb-spec-text.h"
#include "model/sb-json.h"
#include "search/sb-algorithm.h"
#include "widgets/sb-file-dialog.h"
#include "widgets/sb-util.h"

#define NEW_SPEC \
  "{\"format\": 1, \"programs\": [], \"algorithms\": [\"hc-shift\", \"hc\", \"ga\"]," \
  " \"seeds\": {\"from\": 41, \"to\": 50}, \"max_evals\": 100000}"

struct _SbSpecForm
{
  AdwBin parent_instance;

  GtkListBox *programs;
  GtkFlowBox *algorithms;
  GtkFlowBox *inits;
  GtkEditable *title;
  GtkEditable *seeds;
  GtkEditable *hyperparameters;
  GtkEditable *budget;
  GtkEditable *max_evals;
  GtkWidget *quick_row;
  GtkSwitch *quick;

  JsonNode *spec;
};

G_DEFINE_FINAL_TYPE (SbSpecForm, sb_spec_form, ADW_TYPE_BIN)

static JsonObject *
get_members (SbSpecForm *self)
{
  return json_node_get_object (self->spec);
}

static JsonArray *
get_programs (SbSpecForm *self)
{
  return json_object_get_array_member (get_members (self), "programs");
}

static void
on_remove_clicked (GtkWidget *button, SbSpecForm *self)
{
  GtkWidget *row = gtk_widget_get_ancestor (button, GTK_TYPE_LIST_BOX_ROW);

  json_array_remove_element (get_programs (self),
                             gtk_list_box_row_get_index (GTK_LIST_BOX_ROW (row)));
  gtk_list_box_remove (self->programs, row);
}

static void
show_program (SbSpecForm *self, JsonNode *entry)
{
  JsonObject *members = JSON_NODE_HOLDS_OBJECT (entry) ? json_node_get_object (entry) : NULL;
  const char *path =
      members ? json_object_get_string_member (members, "path") : json_node_get_string (entry);
  g_autofree char *name = g_filename_display_basename (path);
  GtkWidget *row = g_object_new (ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title-lines", 1, NULL);
  GtkWidget *button = gtk_button_new_from_icon_name ("list-remove-symbolic");
  const char *function = NULL;
  g_autofree char *title = NULL;
  g_autofree char *action = NULL;

  if (members)
    function = json_object_get_string_member_with_default (
        members, json_object_has_member (members, "minimize") ? "minimize" : "function", NULL);
  title = function ? g_strdup_printf ("%s: %s", name, function) : g_strdup (name);
  action = g_strdup_printf (_ ("Remove %s"), title);
  adw_preferences_row_set_title (ADW_PREFERENCES_ROW (row), title);
  gtk_widget_set_tooltip_text (row, path);

  gtk_widget_set_valign (button, GTK_ALIGN_CENTER);
  gtk_widget_add_css_class (button, "flat");
  gtk_widget_set_tooltip_text (button, action);
  sb_set_accessible_name (button, action);
  g_signal_connect (button, "clicked", G_CALLBACK (on_remove_clicked), self);
  adw_action_row_add_suffix (ADW_ACTION_ROW (row), button);
  gtk_list_box_append (self->programs, row);
}

void
sb_spec_form_add_program (SbSpecForm *self, const char *path)
{
  JsonArray *programs = get_programs (self);

  json_array_add_string_element (programs, path);
  show_program (self, json_array_get_element (programs, json_array_get_length (programs) - 1));
}

/* Each check button is named after the value that it stands for. */
static void
add_choice (GtkFlowBox *choices, const char *id, const char *label)
{
  GtkWidget *check = g_object_new (GTK_TYPE_CHECK_BUTTON, "label", label, "name", id, NULL);

  gtk_flow_box_append (choices, check);
  gtk_widget_set_focusable (gtk_widget_get_parent (check), FALSE);
}

static GtkWidget *
get_choice (GtkFlowBox *choices, int index)
{
  GtkFlowBoxChild *child = gtk_flow_box_get_child_at_index (choices, index);

  return child ? gtk_flow_box_child_get_child (child) : NULL;
}

static gboolean
lists (JsonArray *list, const char *id)
{
  for (guint i = 0; i < json_array_get_length (list); i++)
    if (g_str_equal (json_array_get_string_element (list, i), id))
      return TRUE;
  return FALSE;
}

/* Without a @list, the first choice holds. */
static void
show_choices (GtkFlowBox *choices, JsonNode *list)
{
  GtkWidget *check;

  for (int i = 0; (check = get_choice (choices, i)); i++)
    gtk_check_button_set_active (
        GTK_CHECK_BUTTON (check),
        list ? lists (json_node_get_array (list), gtk_widget_get_name (check)) : i == 0);
}

/* Keeps the order of the spec, which is that of the report. */
static void
store_choices (GtkFlowBox *choices, JsonObject *members, const char *key)
{
  GtkWidget *check;
  JsonArray *list;

  if (!json_object_has_member (members, key))
    json_object_set_array_member (members, key, json_array_new ());
  list = json_object_get_array_member (members, key);
  for (int i = 0; (check = get_choice (choices, i)); i++)
    {
      const char *id = gtk_widget_get_name (check);
      gboolean wanted = gtk_check_button_get_active (GTK_CHECK_BUTTON (check));

      if (wanted && !lists (list, id))
        json_array_add_string_element (list, id);
      for (guint j = json_array_get_length (list); !wanted && j-- > 0;)
        if (g_str_equal (json_array_get_string_element (list, j), id))
          json_array_remove_element (list, j);
    }
}

/* Takes @text. */
static void
show_text (GtkEditable *field, char *text)
{
  gtk_editable_set_text (field, text);
  g_free (text);
}

void
sb_spec_form_set_spec (SbSpecForm *self, const SbSpec *spec)
{
  const char *json = spec ? spec->json : NEW_SPEC;
  JsonObject *members;

  g_clear_pointer (&self->spec, json_node_unref);
  self->spec = sb_json_parse (json, strlen (json), NULL);
  members = get_members (self);

  sb_list_box_clear (self->programs);
  for (guint i = 0; i < json_array_get_length (get_programs (self)); i++)
    show_program (self, json_array_get_element (get_programs (self), i));
  show_choices (self->algorithms, json_object_get_member (members, "algorithms"));
  show_choices (self->inits, json_object_get_member (members, "inits"));

  gtk_editable_set_text (self->title, spec ? spec->title : _ ("Experiment"));
  show_text (self->seeds, sb_spec_text_from_seeds (json_object_get_member (members, "seeds")));
  show_text (self->hyperparameters,
             sb_spec_text_from_hypers (json_object_get_member (members, "hyperparameters")));
  show_text (self->budget, sb_spec_text_from_value (json_object_get_member (members, "budget")));
  show_text (self->max_evals,
             sb_spec_text_from_value (json_object_get_member (members, "max_evals")));
  gtk_widget_set_visible (self->quick_row, json_object_has_member (members, "quick"));
  gtk_switch_set_active (self->quick, json_object_has_member (members, "quick"));
}

/* An empty field leaves its key out. */
static void
store_field (SbSpecForm *self,
             const char *key,
             GtkEditable *field,
             JsonNode *(*read) (const char *) )
{
  g_autofree char *text = g_strstrip (g_strdup (gtk_editable_get_text (field)));

  if (*text)
    json_object_set_member (get_members (self), key, read (text));
  else
    json_object_remove_member (get_members (self), key);
}

static JsonNode *
read_string (const char *text)
{
  return json_node_init_string (json_node_alloc (), text);
}

SbSpec *
sb_spec_form_dup_spec (SbSpecForm *self, GError **error)
{
  store_choices (self->algorithms, get_members (self), "algorithms");
  store_choices (self->inits, get_members (self), "inits");
  store_field (self, "title", self->title, read_string);
  store_field (self, "seeds", self->seeds, sb_spec_text_to_seeds);
  store_field (self, "hyperparameters", self->hyperparameters, sb_spec_text_to_hypers);
  store_field (self, "budget", self->budget, sb_spec_text_to_value);
  store_field (self, "max_evals", self->max_evals, sb_spec_text_to_value);
  return sb_spec_from_json (self->spec, ".", gtk_switch_get_active (self->quick), error);
}

static void
on_program_chosen (GtkWidget *form, const char *path, gpointer data)
{
  sb_spec_form_add_program (SB_SPEC_FORM (form), path);
}

static void
add_file (GtkWidget *form, const char *action, GVariant *parameter)
{
  SbFileRequest request = { .action = GTK_FILE_CHOOSER_ACTION_OPEN,
                            .title = _ ("Add a Program"),
                            .filter = _ ("Python files"),
                            .suffixes = (const char *[]){ "py", NULL } };

  sb_choose_file (form, &request, on_program_chosen, NULL);
}

static void
add_folder (GtkWidget *form, const char *action, GVariant *parameter)
{
  SbFileRequest request = { .action = GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER,
                            .title = _ ("Add a Folder of Programs") };

  sb_choose_file (form, &request, on_program_chosen, NULL);
}

static void
sb_spec_form_dispose (GObject *object)
{
  SbSpecForm *self = SB_SPEC_FORM (object);

  g_clear_pointer (&self->spec, json_node_unref);
  G_OBJECT_CLASS (sb_spec_form_parent_class)->dispose (object);
}

static void
sb_spec_form_class_init (SbSpecFormClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = sb_spec_form_dispose;
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-spec-form.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, programs);
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, algorithms);
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, inits);
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, title);
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, seeds);
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, hyperparameters);
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, budget);
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, max_evals);
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, quick_row);
  gtk_widget_class_bind_template_child (widget_class, SbSpecForm, quick);
  gtk_widget_class_install_action (widget_class, "spec.add-file", NULL, add_file);
  gtk_widget_class_install_action (widget_class, "spec.add-folder", NULL, add_folder);
}

static void
sb_spec_form_init (SbSpecForm *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm; algorithm++)
    add_choice (self->algorithms, (*algorithm)->id, (*algorithm)->title);
  add_choice (self->inits, sb_init_names[SB_INIT_BIASED], C_ ("initialization", "Biased"));
  add_choice (self->inits, sb_init_names[SB_INIT_RANDOM], C_ ("initialization", "Random"));
  sb_spec_form_set_spec (self, NULL);
}

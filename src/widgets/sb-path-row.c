#include "widgets/sb-path-row.h"

#include <glib/gi18n.h>

#include "widgets/sb-file-dialog.h"
#include "widgets/sb-util.h"

struct _SbPathRow
{
  AdwActionRow parent_instance;
  GtkWidget *choose;
  GtkWidget *clear;
  gboolean folder;
  gboolean any_file;
  char *placeholder;
  char *path;
};

enum
{
  PROP_FOLDER = 1,
  PROP_ANY_FILE,
  PROP_PLACEHOLDER,
};

static guint edited_signal;

G_DEFINE_FINAL_TYPE (SbPathRow, sb_path_row, ADW_TYPE_ACTION_ROW)

const char *
sb_path_row_get_path (SbPathRow *self)
{
  return self->path;
}

void
sb_path_row_set_path (SbPathRow *self, const char *path)
{
  char *copy = g_strdup (path);
  g_autofree char *shown = path != NULL ? g_filename_display_name (path) : NULL;

  g_free (self->path);
  self->path = copy;
  adw_action_row_set_subtitle (ADW_ACTION_ROW (self), copy != NULL ? shown : self->placeholder);
  gtk_widget_set_visible (self->clear, copy != NULL);
}

static void
on_chosen (GtkWidget *widget, const char *path, gpointer data)
{
  sb_path_row_set_path (SB_PATH_ROW (widget), path);
  g_signal_emit (widget, edited_signal, 0);
}

static void
clear (SbPathRow *self)
{
  on_chosen (GTK_WIDGET (self), NULL, NULL);
}

static void
choose (SbPathRow *self)
{
  SbFileRequest request = {
    .action = self->folder ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER : GTK_FILE_CHOOSER_ACTION_OPEN,
    .title = adw_preferences_row_get_title (ADW_PREFERENCES_ROW (self)),
    .accept = _ ("_Select"),
    .filter = self->folder || self->any_file ? NULL : _ ("JSON Files"),
    .suffixes = (const char *const[]){ "json", NULL },
  };

  sb_choose_file (GTK_WIDGET (self), &request, on_chosen, NULL);
}

static void
name_buttons (SbPathRow *self)
{
  const char *title = adw_preferences_row_get_title (ADW_PREFERENCES_ROW (self));

  g_autofree char *clear_name = g_strdup_printf (_ ("Clear: %s"), title);

  /* The row adds its title to the name of its activatable widget. */
  sb_set_accessible_name (self->choose, _ ("Choose"));
  sb_set_accessible_name (self->clear, clear_name);
}

static GtkWidget *
add_button (SbPathRow *self, const char *icon, const char *tooltip, GCallback clicked)
{
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "icon-name", icon, "tooltip-text", tooltip,
                                    "valign", GTK_ALIGN_CENTER, "has-frame", FALSE, NULL);

  sb_follow (button, "clicked", clicked, self);
  adw_action_row_add_suffix (ADW_ACTION_ROW (self), button);
  return button;
}

static void
sb_path_row_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  SbPathRow *self = SB_PATH_ROW (object);

  if (id == PROP_FOLDER)
    self->folder = g_value_get_boolean (value);
  else if (id == PROP_ANY_FILE)
    self->any_file = g_value_get_boolean (value);
  else
    {
      g_free (self->placeholder);
      self->placeholder = g_value_dup_string (value);
      sb_path_row_set_path (self, self->path);
    }
}

static void
sb_path_row_finalize (GObject *object)
{
  g_free (SB_PATH_ROW (object)->placeholder);
  g_free (SB_PATH_ROW (object)->path);
  G_OBJECT_CLASS (sb_path_row_parent_class)->finalize (object);
}

static void
sb_path_row_class_init (SbPathRowClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GParamFlags flags = G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS;

  object_class->set_property = sb_path_row_set_property;
  object_class->finalize = sb_path_row_finalize;
  g_object_class_install_property (object_class, PROP_FOLDER,
                                   g_param_spec_boolean ("folder", NULL, NULL, FALSE, flags));
  g_object_class_install_property (object_class, PROP_ANY_FILE,
                                   g_param_spec_boolean ("any-file", NULL, NULL, FALSE, flags));
  g_object_class_install_property (object_class, PROP_PLACEHOLDER,
                                   g_param_spec_string ("placeholder", NULL, NULL, "", flags));
  edited_signal = g_signal_new ("edited", SB_TYPE_PATH_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
}

static void
sb_path_row_init (SbPathRow *self)
{
  self->clear = add_button (self, "edit-clear-symbolic", _ ("Clear"), G_CALLBACK (clear));
  self->choose = add_button (self, "folder-open-symbolic", _ ("Choose"), G_CALLBACK (choose));
  g_object_set (self, "use-markup", FALSE, "activatable-widget", self->choose, NULL);
  g_signal_connect (self, "notify::title", G_CALLBACK (name_buttons), NULL);
}

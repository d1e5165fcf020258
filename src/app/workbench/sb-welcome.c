#include "app/workbench/sb-welcome.h"

#include <glib/gi18n.h>

#include "app/workbench/sb-preferences.h"
#include "pool/sb-paths.h"
#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"

static const struct
{
  const char *file;
  const char *title;
  const char *description;
} examples[] = {
  { "triangle.py", N_ ("Triangle"), N_ ("The classic: what do three sides make?") },
  { "plateau.py", N_ ("Plateau"), N_ ("Flat stretches, where hill climbing stalls") },
  { "rugged.py", N_ ("Rugged"), N_ ("A local minimum every few steps") },
  { "needle.py", N_ ("Needle"), N_ ("One point to find in two dimensions") },
};

struct _SbWelcome
{
  AdwBin parent_instance;
  GtkWidget *recent_group;
  GtkListBox *recent;
  GtkListBox *examples;
};

G_DEFINE_FINAL_TYPE (SbWelcome, sb_welcome, ADW_TYPE_BIN)

static char *
dup_example_path (guint index)
{
  return g_build_filename (sb_paths_get_data (), "examples", examples[index].file, NULL);
}

static GStrv
dup_recent_paths (void)
{
  g_auto (GStrv) all = g_settings_get_strv (sb_preferences_get (), "recent-files");
  g_autoptr (GStrvBuilder) existing = g_strv_builder_new ();

  for (char **path = all; *path != NULL; path++)
    if (!g_str_has_prefix (*path, sb_paths_get_data ()) && g_file_test (*path, G_FILE_TEST_EXISTS))
      g_strv_builder_add (existing, *path);
  return g_strv_builder_end (existing);
}

static void
add_item (GMenu *menu, const char *label, const char *path)
{
  g_autoptr (GString) escaped = g_string_new (label);
  g_autoptr (GMenuItem) item = NULL;

  g_string_replace (escaped, "_", "__", 0);
  item = g_menu_item_new (escaped->str, NULL);
  g_menu_item_set_action_and_target_value (item, "win.open-path", g_variant_new_bytestring (path));
  g_menu_append_item (menu, item);
}

void
sb_welcome_list_examples (GMenu *menu)
{
  g_menu_remove_all (menu);
  for (guint i = 0; i < G_N_ELEMENTS (examples); i++)
    {
      g_autofree char *path = dup_example_path (i);

      add_item (menu, _ (examples[i].title), path);
    }
}

void
sb_welcome_list_recent (GMenu *menu)
{
  g_auto (GStrv) paths = dup_recent_paths ();

  g_menu_remove_all (menu);
  for (char **path = paths; *path != NULL; path++)
    {
      g_autofree char *folder = g_path_get_dirname (*path);
      g_autofree char *folder_name = g_filename_display_basename (folder);
      g_autofree char *name = g_filename_display_basename (*path);
      g_autofree char *label = g_build_filename (folder_name, name, NULL);

      add_item (menu, label, *path);
    }
}

static void
add_row (GtkListBox *list, const char *title, const char *subtitle, const char *path)
{
  AdwActionRow *row =
      g_object_new (ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "activatable", TRUE, NULL);

  g_object_set (row, "title", title, "subtitle", subtitle, "action-target",
                g_variant_new_bytestring (path), "action-name", "win.open-path", NULL);
  adw_action_row_add_suffix (row, gtk_image_new_from_icon_name ("go-next-symbolic"));
  gtk_list_box_append (list, GTK_WIDGET (row));
}

static void
show_recent (SbWelcome *self)
{
  g_auto (GStrv) paths = dup_recent_paths ();

  sb_list_box_clear (self->recent);
  for (guint i = 0; paths[i] != NULL && i < G_N_ELEMENTS (examples); i++)
    {
      g_autofree char *name = g_filename_display_basename (paths[i]);
      g_autofree char *folder = sb_dup_folder_name (paths[i]);

      add_row (self->recent, name, folder, paths[i]);
    }
  gtk_widget_set_visible (self->recent_group, paths[0] != NULL);
}

static void
sb_welcome_class_init (SbWelcomeClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-welcome.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbWelcome, recent_group);
  gtk_widget_class_bind_template_child (widget_class, SbWelcome, recent);
  gtk_widget_class_bind_template_child (widget_class, SbWelcome, examples);
}

static void
sb_welcome_init (SbWelcome *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (guint i = 0; i < G_N_ELEMENTS (examples); i++)
    {
      g_autofree char *path = dup_example_path (i);

      add_row (self->examples, _ (examples[i].title), _ (examples[i].description), path);
    }
  sb_follow (sb_preferences_get (), "changed::recent-files", show_recent, self);
  show_recent (self);
}

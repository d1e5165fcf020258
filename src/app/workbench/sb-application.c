#include "app/workbench/sb-application.h"

#include <glib/gi18n.h>
#include <gtksourceview/gtksource.h>

#include "app/workbench/sb-experiment-window.h"
#include "app/workbench/sb-preferences.h"
#include "app/workbench/sb-window.h"
#include "protocol/sb-error-log.h"
#include "sb-config.h"
#include "widgets/sb-util.h"

#define PAPER_TITLE \
  "SHIFT: Sigmoid-Based Heuristic Invertible Fitness-Landscape Transformation for Accelerating " \
  "SBST"

struct _SbApplication
{
  AdwApplication parent_instance;
};

G_DEFINE_FINAL_TYPE (SbApplication, sb_application, ADW_TYPE_APPLICATION)

static const struct
{
  const char *action;
  const char *accels[3];
} shortcuts[] = {
  { "app.new-window", { "<Control>n" } },
  { "app.quit", { "<Control>q" } },
  { "window.close", { "<Control>w" } },
  { "win.open", { "<Control>o" } },
  { "win.open-folder", { "<Control><Shift>o" } },
  { "win.reload", { "F5" } },
  { "win.save", { "<Control>s" } },
  { "win.export-tests", { "<Control>t" } },
  { "win.export-all", { "<Control>e" } },
  { "win.run", { "<Control>r" } },
  { "win.search-longer", { "<Control><Shift>r" } },
  { "win.stop", { "<Control>period" } },
  { "win.copy-command", { "<Control><Shift>c" } },
  { "win.next-missed", { "F8" } },
  { "win.find", { "<Control>f" } },
  { "win.next-pane", { "F6" } },
  { "win.show-program", { "F9" } },
  { "win.show-sidebar", { "<Shift>F9" } },
  { "win.enlarge", { "F11" } },
  { "win.side-page::search", { "<Control>1" } },
  { "win.side-page::parameters", { "<Control>2" } },
  { "win.side-page::target", { "<Control>3" } },
  { "win.tab::results", { "<Alt>1" } },
  { "win.tab::coverage", { "<Alt>2" } },
  { "win.tab::effort", { "<Alt>3" } },
  { "win.tab::convergence", { "<Alt>4" } },
  { "win.tab::warp", { "<Alt>5" } },
  { "win.tab::landscape", { "<Alt>6" } },
  { "win.tab::tests", { "<Alt>7" } },
  { "win.tab::findings", { "<Alt>8" } },
};

static void
show_about (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  static const char *authors[] = {
    "Jeongjin Han", "Seunghoon Sim", "Jian Lee", "Seongyoon Park", NULL,
  };
  g_autofree char *comments = g_strdup_printf (
      /* Translators: %s is the title of a paper. */
      _ ("Finds inputs that reach every branch of a Python program, and turns them into tests.\n\n"
         "It implements “%s”, by Jeongjin Han, Seunghoon Sim, Jian Lee and Seongyoon Park of "
         "KAIST."),
      PAPER_TITLE);
  AdwAboutWindow *about = g_object_new (
      ADW_TYPE_ABOUT_WINDOW, "transient-for", gtk_application_get_active_window (data),
      "application-name", "Shiftbench", "application-icon", SB_APP_ID, "version", SB_VERSION,
      "developer-name", _ ("After the SHIFT paper by Han, Sim, Lee and Park"), "comments", comments,
      "license-type", GTK_LICENSE_MIT_X11, NULL);

  adw_about_window_add_acknowledgement_section (about, _ ("The SHIFT Paper"), authors);
  gtk_window_present (GTK_WINDOW (about));
}

static void
new_window (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  gtk_window_present (GTK_WINDOW (sb_window_new (data)));
}

static void
new_experiment (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  sb_experiment_window_present (data);
}

/* Each window gets to ask about its unsaved results. */
static void
quit (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  g_autoptr (GList) windows = g_list_copy (gtk_application_get_windows (data));

  for (GList *link = windows; link != NULL; link = link->next)
    if (g_list_find (gtk_application_get_windows (data), link->data) != NULL)
      gtk_window_close (link->data);
}

static void
follow_style (SbApplication *self)
{
  static const AdwColorScheme schemes[] = {
    ADW_COLOR_SCHEME_DEFAULT,
    ADW_COLOR_SCHEME_FORCE_LIGHT,
    ADW_COLOR_SCHEME_FORCE_DARK,
  };

  adw_style_manager_set_color_scheme (
      adw_style_manager_get_default (),
      schemes[g_settings_get_enum (sb_preferences_get (), "style")]);
}

static void
sb_application_startup (GApplication *application)
{
  static const GActionEntry actions[] = {
    { "about", show_about },
    { "experiment", new_experiment },
    { "new-window", new_window },
    { "quit", quit },
  };
  g_autoptr (GAction) style = g_settings_create_action (sb_preferences_get (), "style");

  G_APPLICATION_CLASS (sb_application_parent_class)->startup (application);
  gtk_source_init ();
  gtk_window_set_default_icon_name (SB_APP_ID);

  g_action_map_add_action_entries (G_ACTION_MAP (application), actions, G_N_ELEMENTS (actions),
                                   application);
  g_action_map_add_action (G_ACTION_MAP (application), style);
  for (guint i = 0; i < G_N_ELEMENTS (shortcuts); i++)
    gtk_application_set_accels_for_action (GTK_APPLICATION (application), shortcuts[i].action,
                                           shortcuts[i].accels);

  sb_follow (sb_preferences_get (), "changed::style", follow_style, application);
  follow_style (SB_APPLICATION (application));
}

static void
sb_application_activate (GApplication *application)
{
  new_window (NULL, NULL, application);
}

static void
sb_application_open (GApplication *application, GFile **files, int n_files, const char *hint)
{
  SbWindow *window = sb_window_new (GTK_APPLICATION (application));

  gtk_window_present (GTK_WINDOW (window));
  sb_window_open_files (window, files, n_files);
}

static int
sb_application_handle_local_options (GApplication *application, GVariantDict *options)
{
  if (g_variant_dict_contains (options, "verbose"))
    sb_error_log_set_verbose ();
  if (!g_variant_dict_contains (options, "version"))
    return -1;
  g_print ("shiftbench %s\n", SB_VERSION);
  return 0;
}

static void
sb_application_class_init (SbApplicationClass *klass)
{
  GApplicationClass *application_class = G_APPLICATION_CLASS (klass);

  application_class->startup = sb_application_startup;
  application_class->activate = sb_application_activate;
  application_class->open = sb_application_open;
  application_class->handle_local_options = sb_application_handle_local_options;
}

static void
sb_application_init (SbApplication *self)
{
  GApplication *application = G_APPLICATION (self);

  g_set_application_name ("Shiftbench");
  g_application_set_option_context_parameter_string (application, _ ("[FILE|FOLDER|RUN.json]"));
  g_application_set_option_context_summary (
      application, _ ("Finds inputs that reach every branch of a Python program."));
  g_application_add_main_option (
      application, "verbose", 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_NONE,
      _ ("Print the Python errors that are otherwise ignored, with tracebacks"), NULL);
  g_application_add_main_option (application, "version", 0, G_OPTION_FLAG_NONE, G_OPTION_ARG_NONE,
                                 _ ("Show the version"), NULL);
}

SbApplication *
sb_application_new (void)
{
  /* Not unique: the environment of each start, VIRTUAL_ENV above all, must reach its workers. */
  return g_object_new (SB_TYPE_APPLICATION, "application-id", SB_APP_ID, "flags",
                       G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE, NULL);
}

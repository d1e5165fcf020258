#include <glib/gi18n.h>

#include "app/workbench/sb-preferences.h"
#include "app/workbench/sb-welcome.h"
#include "app/workbench/sb-window-private.h"
#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"

G_DEFINE_FINAL_TYPE (SbWindow, sb_window, ADW_TYPE_APPLICATION_WINDOW)

void
sb_window_toast (SbWindow *self, const char *text)
{
  g_autofree char *shown = sb_dup_shortened (text);
  g_autofree char *markup = g_markup_escape_text (shown, -1);
  AdwToast *toast = adw_toast_new (markup);

  /* Toasts would queue up behind each other, and speak of things long past. */
  if (self->toast != NULL)
    adw_toast_dismiss (self->toast);
  g_set_weak_pointer (&self->toast, toast);
  adw_toast_set_timeout (toast, g_utf8_strlen (text, -1) > 60 ? 8 : 3);
  adw_toast_overlay_add_toast (self->toasts, toast);
}

void
sb_window_show_error (SbWindow *self, const char *heading, const char *reason)
{
  g_autofree char *text = g_utf8_make_valid (reason, -1);
  GtkWidget *dialog = sb_message_dialog_new (GTK_WINDOW (self), heading, text);

  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
update_title (SbWindow *self)
{
  const char *const *paths = sb_session_get_paths (self->session);
  g_autoptr (GString) title = g_string_new (NULL);
  g_autofree char *folder = paths != NULL ? sb_dup_folder_name (paths[0]) : NULL;

  for (guint i = 0; paths != NULL && paths[i] != NULL; i++)
    {
      g_autofree char *name = g_filename_display_basename (paths[i]);

      g_string_append_printf (title, i > 0 ? ", %s" : "%s", name);
    }
  if (paths == NULL)
    g_string_append (title, g_get_application_name ());

  gtk_window_set_title (GTK_WINDOW (self), title->str);
  if (sb_session_has_unsaved_results (self->session))
    g_string_prepend (title, "• ");
  adw_window_title_set_title (self->title, title->str);
  adw_window_title_set_subtitle (self->title, folder != NULL ? folder : "");
}

static void
update (SbWindow *self)
{
  gboolean has_run = sb_session_get_run (self->session) != NULL;
  gboolean idle = sb_session_get_phase (self->session) == SB_PHASE_IDLE;

  gtk_stack_set_visible_child_name (self->pages, has_run ? "workspace"
                                                 : idle  ? "welcome"
                                                         : "loading");
  gtk_spinner_set_spinning (self->spinner, !has_run && !idle);
  gtk_stack_set_visible_child_name (self->run_buttons, idle ? "run" : "stop");
  gtk_widget_set_visible (GTK_WIDGET (self->run_buttons), has_run || !idle);
  gtk_widget_set_visible (self->program_button, has_run);
  gtk_widget_set_visible (self->sidebar_button, has_run);
  gtk_widget_set_visible (self->export_button, has_run);
  update_title (self);
  sb_window_update_actions (self);
}

static void
on_opened (SbWindow *self)
{
  const char *const *paths = sb_session_get_paths (self->session);

  if (paths[1] == NULL)
    sb_preferences_add_recent (paths[0]);
}

static void
open_next_paths (SbWindow *self)
{
  sb_session_open (self->session, (const char *const *) self->next_paths);
}

void
sb_window_open_files (SbWindow *self, GFile **files, int n_files)
{
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();

  for (int i = 0; i < n_files; i++)
    {
      if (g_file_peek_path (files[i]) == NULL)
        {
          sb_window_toast (self, _ ("Only files on this computer can be used"));
          return;
        }
      g_strv_builder_add (paths, g_file_peek_path (files[i]));
    }

  g_strfreev (self->next_paths);
  self->next_paths = g_strv_builder_end (paths);
  if (n_files > 0)
    sb_window_guard_results (self, open_next_paths);
}

void
sb_window_open (SbWindow *self, const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);

  sb_window_open_files (self, &file, 1);
}

static gboolean
on_drop (SbWindow *self, const GValue *value)
{
  g_autoptr (GPtrArray) files = g_ptr_array_new ();
  g_autoptr (GSList) list = gdk_file_list_get_files (g_value_get_boxed (value));

  for (GSList *link = list; link != NULL; link = link->next)
    g_ptr_array_add (files, link->data);
  sb_window_open_files (self, (GFile **) files->pdata, files->len);
  return TRUE;
}

static void
destroy_when_idle (SbWindow *self)
{
  if (sb_session_get_phase (self->session) == SB_PHASE_IDLE)
    gtk_window_destroy (GTK_WINDOW (self));
}

static void
close_for_good (SbWindow *self)
{
  int width, height;

  gtk_window_get_default_size (GTK_WINDOW (self), &width, &height);
  g_settings_set (sb_preferences_get (), "window-size", "(ii)", width, height);
  g_settings_set_boolean (sb_preferences_get (), "window-maximized",
                          gtk_window_is_maximized (GTK_WINDOW (self)));
  sb_workspace_store_layout (self->workspace);
  sb_preferences_store_search (sb_session_get_settings (self->session));

  /* The last window ends the program, which must wait for its threads and workers. */
  gtk_widget_hide (GTK_WIDGET (self));
  sb_session_close (self->session);
  sb_follow (self->session, "changed", destroy_when_idle, self);
  destroy_when_idle (self);
}

static gboolean
sb_window_close_request (GtkWindow *window)
{
  sb_window_guard_results (SB_WINDOW (window), close_for_good);
  return GDK_EVENT_STOP;
}

SbSession *
sb_window_get_session (SbWindow *self)
{
  return self->session;
}

static void
sb_window_dispose (GObject *object)
{
  SbWindow *self = SB_WINDOW (object);

  if (self->session != NULL)
    {
      g_signal_handlers_disconnect_by_data (self->session, self);
      g_signal_handlers_disconnect_by_data (sb_session_get_model (self->session), self);
      sb_session_close (self->session);
    }
  g_clear_weak_pointer (&self->toast);
  g_clear_pointer (&self->next_paths, g_strfreev);
  G_OBJECT_CLASS (sb_window_parent_class)->dispose (object);
  g_clear_object (&self->session);
}

static void
sb_window_class_init (SbWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = sb_window_dispose;
  GTK_WINDOW_CLASS (klass)->close_request = sb_window_close_request;

  g_type_ensure (SB_TYPE_WELCOME);
  g_type_ensure (SB_TYPE_WORKSPACE);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-window.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbWindow, toasts);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, title);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, open_button);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, program_button);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, sidebar_button);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, export_button);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, run_buttons);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, pages);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, spinner);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, workspace);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, recent_menu);
  gtk_widget_class_bind_template_child (widget_class, SbWindow, examples_menu);
}

static void
restore_geometry (SbWindow *self)
{
  int width, height;

  g_settings_get (sb_preferences_get (), "window-size", "(ii)", &width, &height);
  gtk_window_set_default_size (GTK_WINDOW (self), width, height);
  if (g_settings_get_boolean (sb_preferences_get (), "window-maximized"))
    gtk_window_maximize (GTK_WINDOW (self));
}

static void
sb_window_init (SbWindow *self)
{
  GtkDropTarget *drop = gtk_drop_target_new (GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);

  gtk_widget_init_template (GTK_WIDGET (self));
  restore_geometry (self);
  sb_set_accessible_name (gtk_widget_get_last_child (self->open_button),
                          _ ("Folders, Recent Files and Examples"));
  self->session = sb_session_new (sb_preferences_dup_search ());
  sb_workspace_set_session (self->workspace, self->session);
  sb_window_add_actions (self);

  sb_welcome_list_examples (self->examples_menu);
  sb_follow (sb_preferences_get (), "changed::recent-files", sb_welcome_list_recent,
             self->recent_menu);
  sb_welcome_list_recent (self->recent_menu);

  /* Before the text views, which would take the drop for text. */
  gtk_event_controller_set_propagation_phase (GTK_EVENT_CONTROLLER (drop), GTK_PHASE_CAPTURE);
  sb_follow (drop, "drop", on_drop, self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (drop));

  sb_follow (self->session, "changed", update, self);
  sb_follow (self->session, "opened", on_opened, self);
  sb_follow (self->session, "message", sb_window_toast, self);
  sb_follow (self->session, "failed", sb_window_show_error, self);
  update (self);
}

SbWindow *
sb_window_new (GtkApplication *application)
{
  return g_object_new (SB_TYPE_WINDOW, "application", application, NULL);
}

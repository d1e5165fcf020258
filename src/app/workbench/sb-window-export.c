/* The window's actions that write files, and the question about unsaved results. */
#include <glib/gi18n.h>

#include "app/workbench/sb-preferences.h"
#include "app/workbench/sb-window-private.h"
#include "pool/sb-paths.h"
#include "suite/sb-test-export.h"
#include "widgets/sb-file-dialog.h"
#include "widgets/sb-util.h"

#define NOTES_WIDTH 460
#define NOTES_HEIGHT 180

typedef struct
{
  SbWriteFunc write;
  gboolean saves;
} Export;

static gboolean
write_run (SbRun *run, int module, const char *path, GPtrArray *notes, GError **error)
{
  return sb_run_save (run, path, error);
}

static gboolean
write_csv (SbRun *run, int module, const char *path, GPtrArray *notes, GError **error)
{
  return sb_export_csv (run, -1, sb_preferences_get_for_excel (), path, error);
}

static gboolean
write_all_tests (SbRun *run, int module, const char *folder, GPtrArray *notes, GError **error)
{
  return sb_test_export_folder (run, SB_EXPORT_TESTS, folder, notes, error);
}

static gboolean
write_everything (SbRun *run, int module, const char *folder, GPtrArray *notes, GError **error)
{
  g_autofree char *size = g_settings_get_string (sb_preferences_get (), "figure-size");
  gboolean narrow = g_str_equal (size, sb_figure_size_names[SB_SIZE_ONE_COLUMN]);
  g_autofree char *plots = g_build_filename (folder, "plots", NULL);
  SbExportParts parts = run->suites->len > 0 ? SB_EXPORT_ALL : SB_EXPORT_RUN | SB_EXPORT_CSV;
  gboolean for_excel = sb_preferences_get_for_excel ();

  if (for_excel)
    parts |= SB_EXPORT_FOR_EXCEL;
  return sb_test_export_folder (run, parts, folder, notes, error)
         && sb_plot_save_all (run, plots, narrow ? SB_SIZE_ONE_COLUMN : SB_SIZE_TWO_COLUMN,
                              for_excel, error)
                >= 0;
}

/* The notes can name hundreds of tests, so they scroll. */
static void
show_notes (SbWindow *self, const char *heading, const GError *error, const GPtrArray *notes)
{
  g_autofree char *body = error != NULL ? g_utf8_make_valid (error->message, -1) : NULL;
  g_autoptr (GString) text = g_string_new (NULL);
  GtkWidget *dialog = sb_message_dialog_new (GTK_WINDOW (self), heading, body);

  for (guint i = 0; i < notes->len; i++)
    g_string_append (g_string_append (text, i > 0 ? "\n\n" : ""), notes->pdata[i]);

  g_autofree char *valid = g_utf8_make_valid (text->str, -1);
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "label", valid, "wrap", TRUE, "wrap-mode",
                                   PANGO_WRAP_WORD_CHAR, "xalign", 0.0, "yalign", 0.0, NULL);
  GtkWidget *scroller =
      g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", label, "hscrollbar-policy", GTK_POLICY_NEVER,
                    "width-request", NOTES_WIDTH, "height-request", NOTES_HEIGHT, NULL);

  adw_message_dialog_set_extra_child (ADW_MESSAGE_DIALOG (dialog), scroller);
  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
on_written (GObject *session, GAsyncResult *result, gpointer data)
{
  g_autoptr (SbWindow) self = data;
  g_autoptr (GError) error = NULL;
  const GPtrArray *notes;
  g_autofree char *path = sb_session_write_finish (SB_SESSION (session), result, &notes, &error);
  g_autofree char *name = path != NULL ? g_filename_display_basename (path) : NULL;
  g_autofree char *text = NULL;
  SbWindowSequel sequel = self->after_saving;

  self->after_saving = NULL;
  g_application_release (g_application_get_default ());
  if (gtk_window_get_application (GTK_WINDOW (self)) == NULL)
    return;

  if (notes->len > 0)
    show_notes (self, path != NULL ? _ ("Tests Exported") : _ ("Could Not Write"), error, notes);
  else if (path == NULL)
    sb_window_show_error (self, _ ("Could Not Write"), error->message);
  if (path == NULL)
    return;

  text = g_strdup_printf (_ ("Saved to “%s”"), name);
  sb_window_toast (self, text);
  if (g_str_has_suffix (path, ".json"))
    sb_preferences_add_recent (path);
  if (sequel != NULL)
    sb_window_guard_results (self, sequel);
}

static void
start_export (GtkWidget *window, const char *path, gpointer data)
{
  const Export *export = data;

  /* Closing the window must not cut a write short. */
  g_application_hold (g_application_get_default ());
  sb_session_write_async (SB_WINDOW (window)->session, export->write, path, export->saves,
                          on_written, g_object_ref (window));
}

/* Beside what is open, unless that is one of our examples. */
static char *
dup_start_folder (SbWindow *self)
{
  const char *path = sb_session_get_paths (self->session)[0];

  if (g_str_has_prefix (path, sb_paths_get_data ()))
    return g_strdup (g_get_home_dir ());
  return g_file_test (path, G_FILE_TEST_IS_DIR) ? g_strdup (path) : g_path_get_dirname (path);
}

static void
ask_where (SbWindow *self, const Export *export, const char *title, const char *name)
{
  g_autofree char *folder = dup_start_folder (self);
  SbFileRequest request = {
    .action = name != NULL ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER,
    .title = title,
    .accept = name != NULL ? NULL : _ ("_Export"),
    .name = name,
    .folder = folder,
  };

  self->after_saving = NULL;
  sb_choose_file (GTK_WIDGET (self), &request, start_export, (gpointer) export);
}

static void
save (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  static const Export export = { write_run, TRUE };

  ask_where (window, &export, _ ("Save the Run"), SB_EXPORT_RUN_NAME);
}

static void
export_csv (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  static const Export export = { write_csv };
  const SbRun *run = sb_session_get_run (SB_WINDOW (window)->session);
  g_autofree char *name = run->modules->len == 1 ? sb_export_dup_csv_name (sb_run_module (run, 0))
                                                 : g_strdup ("results.csv");

  ask_where (window, &export, _ ("Export the Results"), name);
}

static void
export_tests (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  static const Export one = { sb_test_export_file };
  static const Export all = { write_all_tests };
  const SbRun *run = sb_session_get_run (SB_WINDOW (window)->session);
  g_autofree char *name =
      run->modules->len == 1 ? sb_export_dup_tests_name (sb_run_module (run, 0)) : NULL;

  ask_where (window, name != NULL ? &one : &all, _ ("Export the Tests"), name);
}

static void
export_all (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  static const Export export = { write_everything, TRUE };

  ask_where (window, &export, _ ("Export Everything"), NULL);
}

static void
export_plot (GSimpleAction *action, GVariant *format, gpointer window)
{
  sb_plot_page_export (sb_tabs_get_plot (sb_workspace_get_tabs (SB_WINDOW (window)->workspace)),
                       g_variant_get_string (format, NULL));
}

static void
on_answer (SbWindow *self, const char *response, GObject *dialog)
{
  SbWindowSequel sequel = (SbWindowSequel) g_object_get_data (dialog, "sequel");

  if (g_str_equal (response, "discard"))
    sequel (self);
  else if (g_str_equal (response, "save"))
    {
      if (sb_session_get_phase (self->session) == SB_PHASE_SEARCHING)
        sb_session_stop (self->session);
      save (NULL, NULL, self);
      self->after_saving = sequel;
    }
}

void
sb_window_guard_results (SbWindow *self, SbWindowSequel sequel)
{
  gboolean searching = sb_session_get_phase (self->session) == SB_PHASE_SEARCHING;
  AdwMessageDialog *dialog;

  if (!sb_session_has_unsaved_results (self->session))
    {
      sequel (self);
      return;
    }

  dialog = ADW_MESSAGE_DIALOG (sb_message_dialog_new (
      GTK_WINDOW (self), _ ("Save the Results?"),
      searching ? _ ("The search will stop, and results that are not saved will be lost.")
                : _ ("Results that are not saved will be lost.")));
  adw_message_dialog_add_responses (dialog, "cancel", _ ("_Cancel"), "discard", _ ("_Discard"),
                                    "save", _ ("_Save…"), NULL);
  adw_message_dialog_set_response_appearance (dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
  adw_message_dialog_set_response_appearance (dialog, "save", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response (dialog, "save");
  adw_message_dialog_set_close_response (dialog, "cancel");
  g_object_set_data (G_OBJECT (dialog), "sequel", (gpointer) sequel);
  sb_follow (dialog, "response", on_answer, self);
  gtk_window_present (GTK_WINDOW (dialog));
}

void
sb_window_add_export_actions (SbWindow *self)
{
  static const GActionEntry entries[] = {
    { "save", save },
    { "export-csv", export_csv },
    { "export-tests", export_tests },
    { "export-all", export_all },
    { "export-plot", export_plot, "s" },
  };
  g_autoptr (GAction) for_excel = g_settings_create_action (sb_preferences_get (), "csv-for-excel");

  g_action_map_add_action (G_ACTION_MAP (self), for_excel);
  g_action_map_add_action_entries (G_ACTION_MAP (self), entries, G_N_ELEMENTS (entries), self);
}

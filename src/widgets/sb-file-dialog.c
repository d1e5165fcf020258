#include "widgets/sb-file-dialog.h"

#include <glib/gi18n.h>

#define DIALOG_KEY "sb-file-dialog"

typedef struct
{
  GtkWidget *owner;
  SbFileChosen chosen;
  gpointer data;
} Question;

static void
on_response (GtkNativeDialog *dialog, int response, Question *question)
{
  g_autoptr (GtkFileChooserNative) chooser =
      g_object_steal_data (G_OBJECT (question->owner), DIALOG_KEY);
  g_autoptr (GFile) file = gtk_file_chooser_get_file (GTK_FILE_CHOOSER (chooser));

  if (response != GTK_RESPONSE_ACCEPT || file == NULL)
    return;
  if (g_file_peek_path (file) != NULL)
    question->chosen (question->owner, g_file_peek_path (file), question->data);
  else
    gtk_widget_activate_action (question->owner, "win.toast", "s",
                                _ ("Only files on this computer can be used"));
}

static void
add_filters (GtkFileChooser *chooser, const SbFileRequest *request)
{
  g_autoptr (GtkFileFilter) some = gtk_file_filter_new ();
  g_autoptr (GtkFileFilter) all = gtk_file_filter_new ();

  gtk_file_filter_set_name (some, request->filter);
  for (const char *const *suffix = request->suffixes; *suffix != NULL; suffix++)
    gtk_file_filter_add_suffix (some, *suffix);
  gtk_file_filter_set_name (all, _ ("All Files"));
  gtk_file_filter_add_pattern (all, "*");
  gtk_file_chooser_add_filter (chooser, some);
  gtk_file_chooser_add_filter (chooser, all);
}

void
sb_choose_file (GtkWidget *owner, const SbFileRequest *request, SbFileChosen chosen, gpointer data)
{
  GtkFileChooserNative *dialog =
      gtk_file_chooser_native_new (request->title, GTK_WINDOW (gtk_widget_get_root (owner)),
                                   request->action, request->accept, NULL);
  Question *question = g_new (Question, 1);

  *question = (Question){ owner, chosen, data };
  if (request->folder != NULL)
    {
      g_autoptr (GFile) folder = g_file_new_for_path (request->folder);

      gtk_file_chooser_set_current_folder (GTK_FILE_CHOOSER (dialog), folder, NULL);
    }
  if (request->name != NULL)
    gtk_file_chooser_set_current_name (GTK_FILE_CHOOSER (dialog), request->name);
  if (request->filter != NULL)
    add_filters (GTK_FILE_CHOOSER (dialog), request);

  /* GTK keeps no reference to a native dialog, so its owner does. */
  g_object_set_data_full (G_OBJECT (owner), DIALOG_KEY, dialog, g_object_unref);
  g_object_set_data_full (G_OBJECT (dialog), "question", question, g_free);
  g_signal_connect (dialog, "response", G_CALLBACK (on_response), question);
  gtk_native_dialog_set_modal (GTK_NATIVE_DIALOG (dialog), TRUE);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (dialog));
}

#include "app/workbench/sb-experiment-window.h"

#include <glib/gi18n.h>

#include "app/workbench/sb-experiment-page.h"
#include "app/workbench/sb-window.h"
#include "widgets/sb-util.h"

static void
open_cell (GtkApplication *application, const char *path)
{
  SbWindow *window = sb_window_new (application);

  gtk_window_present (GTK_WINDOW (window));
  sb_window_open (window, path);
}

static void
add_open_programs (SbExperimentPage *page, GtkWindow *active)
{
  const SbRun *run = SB_IS_WINDOW (active)
                         ? sb_session_get_run (sb_window_get_session (SB_WINDOW (active)))
                         : NULL;

  for (guint i = 0; run && i < run->paths->len; i++)
    sb_experiment_page_add_program (page, run->paths->pdata[i]);
}

void
sb_experiment_window_present (GtkApplication *application)
{
  GtkWidget *page = g_object_new (SB_TYPE_EXPERIMENT_PAGE, "vexpand", TRUE, NULL);
  GtkWidget *content = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);

  add_open_programs (SB_EXPERIMENT_PAGE (page), gtk_application_get_active_window (application));
  sb_follow (page, "cell-activated", open_cell, application);
  gtk_box_append (GTK_BOX (content), adw_header_bar_new ());
  gtk_box_append (GTK_BOX (content), page);
  gtk_window_present (g_object_new (ADW_TYPE_APPLICATION_WINDOW, "application", application,
                                    "title", _ ("Experiment"), "default-width", 1180,
                                    "default-height", 800, "content", content, NULL));
}

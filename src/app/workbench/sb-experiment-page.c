#include "app/workbench/sb-experiment-page.h"

#include <glib/gi18n.h>

#include "app/workbench/sb-preferences.h"
#include "app/workbench/sb-report-view.h"
#include "app/workbench/sb-spec-form.h"
#include "experiment/sb-experiment.h"
#include "model/sb-json.h"
#include "pool/sb-paths.h"
#include "widgets/sb-file-dialog.h"
#include "widgets/sb-util.h"

#define TICK_MS 200

struct _SbExperimentPage
{
  AdwBin parent_instance;

  SbSpecForm *form;
  GMenu *studies;
  GtkStack *buttons;
  GtkStack *outcome;
  AdwStatusPage *failure;
  GtkProgressBar *progress;
  GtkLabel *notices;
  GtkLabel *destination;
  SbReportView *report;

  char *folder;             /* the user's choice, or NULL */
  SbExperiment *experiment; /* while it runs; its task owns it */
  GCancellable *cancellable;
  guint ticker;
};

G_DEFINE_FINAL_TYPE (SbExperimentPage, sb_experiment_page, ADW_TYPE_BIN)

static guint cell_activated_signal;

static const struct
{
  const char *file;
  const char *title;
} studies[] = {
  { "pilot.json", N_ ("Pilot Study") },
  { "coverage.json", N_ ("Coverage") },
  { "plateau-length.json", N_ ("Plateau Length") },
  { "plateau-cycle.json", N_ ("Plateau Cycle") },
  { "ruggedness.json", N_ ("Ruggedness") },
  { "dimensions.json", N_ ("Irrelevant Dimensions") },
  { "seeds.json", N_ ("Seed Dependency") },
  { "smoke.json", N_ ("Smoke Test") },
};

static void
show_failure (SbExperimentPage *self, const char *title, const char *text)
{
  adw_status_page_set_title (self->failure, title);
  sb_status_page_describe (self->failure, text);
  gtk_stack_set_visible_child_name (self->outcome, "failure");
}

static void
show_idle (SbExperimentPage *self, const SbSpec *spec)
{
  sb_label_show (self->notices, spec ? spec->description : NULL);
  sb_label_show (self->destination, self->folder);
  gtk_stack_set_visible_child_name (self->outcome, "idle");
}

static void
update_actions (SbExperimentPage *self)
{
  static const char *const while_idle[] = { "experiment.run", "experiment.new", "experiment.open",
                                            "experiment.study", "experiment.folder" };
  gboolean running = self->experiment != NULL;

  for (guint i = 0; i < G_N_ELEMENTS (while_idle); i++)
    gtk_widget_action_set_enabled (GTK_WIDGET (self), while_idle[i], !running);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "experiment.stop", running);
  gtk_widget_set_sensitive (GTK_WIDGET (self->form), !running);
  gtk_stack_set_visible_child_name (self->buttons, running ? "stop" : "run");
}

static void
open_spec (SbExperimentPage *self, const char *path)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SbSpec) spec = NULL;

  if (self->experiment)
    return;
  spec = sb_spec_load (path, FALSE, &error);
  if (!spec)
    {
      show_failure (self, _ ("Cannot Open the Spec"), error->message);
      return;
    }
  g_clear_pointer (&self->folder, g_free);
  sb_spec_form_set_spec (self->form, spec);
  show_idle (self, spec);
}

void
sb_experiment_page_add_program (SbExperimentPage *self, const char *path)
{
  sb_spec_form_add_program (self->form, path);
}

static SbSpec *
dup_spec_or_complain (SbExperimentPage *self)
{
  g_autoptr (GError) error = NULL;
  SbSpec *spec = sb_spec_form_dup_spec (self->form, &error);

  if (!spec)
    show_failure (self, _ ("The Spec Has a Fault"), error->message);
  return spec;
}

/* The same title leads to the same folder, so that Run resumes. */
static char *
dup_folder (SbExperimentPage *self, const SbSpec *spec)
{
  g_autofree char *lower = g_ascii_strdown (spec->title, -1);
  g_autofree char *stem = sb_dup_file_stem (lower);

  if (self->folder)
    return g_strdup (self->folder);
  return g_strconcat (g_get_user_data_dir (), "/shiftbench/experiments/", stem,
                      spec->quick ? "-quick" : "", NULL);
}

static gboolean
show_progress (gpointer data)
{
  SbExperimentPage *self = data;
  SbExperimentProgress progress = sb_experiment_get_progress (self->experiment);
  g_autofree char *text = sb_experiment_progress_describe (&progress);

  gtk_progress_bar_set_fraction (self->progress, (double) progress.done / MAX (progress.total, 1));
  gtk_progress_bar_set_text (self->progress, text);
  for (char *notice; (notice = sb_experiment_pop_notice (self->experiment)); g_free (notice))
    {
      g_autofree char *all = g_strconcat (gtk_label_get_text (self->notices), "\n", notice, NULL);

      sb_label_show (self->notices, g_strchug (all));
    }
  return G_SOURCE_CONTINUE;
}

static void
conduct (GTask *task, gpointer source, gpointer experiment, GCancellable *cancellable)
{
  SbExperimentReport *report = NULL;
  GError *error = NULL;

  if (sb_experiment_prepare (experiment, cancellable, &error)
      && sb_experiment_run (experiment, cancellable, &error))
    report = sb_experiment_report (experiment, cancellable, &error);
  if (report)
    g_task_return_pointer (task, report, (GDestroyNotify) sb_experiment_report_free);
  else
    g_task_return_error (task, error);
}

static void
on_conducted (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autofree GWeakRef *page = data;
  g_autoptr (SbExperimentPage) self = g_weak_ref_get (page);
  g_autoptr (GError) error = NULL;
  g_autoptr (SbExperimentReport) report = g_task_propagate_pointer (G_TASK (result), &error);

  g_weak_ref_clear (page);
  if (!self || !self->experiment)
    return;
  show_progress (self);
  g_clear_handle_id (&self->ticker, g_source_remove);
  g_clear_object (&self->cancellable);
  self->experiment = NULL;
  update_actions (self);

  if (report)
    {
      sb_report_view_take_report (self->report, g_steal_pointer (&report));
      gtk_stack_set_visible_child_name (self->outcome, "report");
    }
  else if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    gtk_stack_set_visible_child_name (self->outcome, "stopped");
  else
    show_failure (self, _ ("The Experiment Failed"), error->message);
}

static void
run (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SbExperimentPage *self = SB_EXPERIMENT_PAGE (widget);
  g_autoptr (SbSpec) spec = dup_spec_or_complain (self);
  g_autofree char *folder = spec ? dup_folder (self, spec) : NULL;
  g_autoptr (GTask) task = NULL;
  GWeakRef *page;

  if (!spec)
    return;
  self->experiment = sb_experiment_new (
      spec, folder, (SbExperimentOptions){ .for_excel = sb_preferences_get_for_excel () });
  self->cancellable = g_cancellable_new ();
  self->ticker = g_timeout_add (TICK_MS, show_progress, self);
  sb_label_show (self->notices, NULL);
  sb_label_show (self->destination, folder);
  gtk_stack_set_visible_child_name (self->outcome, "running");
  update_actions (self);
  show_progress (self);

  /* The task must not keep the page alive, or closing the window would not stop it. */
  page = g_new (GWeakRef, 1);
  g_weak_ref_init (page, self);
  task = g_task_new (NULL, self->cancellable, on_conducted, page);
  g_task_set_task_data (task, self->experiment, (GDestroyNotify) sb_experiment_free);
  g_task_run_in_thread (task, conduct);
}

static void
stop (GtkWidget *widget, const char *action, GVariant *parameter)
{
  g_cancellable_cancel (SB_EXPERIMENT_PAGE (widget)->cancellable);
}

static void
start_anew (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SbExperimentPage *self = SB_EXPERIMENT_PAGE (widget);

  g_clear_pointer (&self->folder, g_free);
  sb_spec_form_set_spec (self->form, NULL);
  show_idle (self, NULL);
}

static void
open_study (GtkWidget *widget, const char *action, GVariant *file)
{
  g_autofree char *path =
      g_build_filename (sb_paths_get_experiments (), g_variant_get_string (file, NULL), NULL);

  open_spec (SB_EXPERIMENT_PAGE (widget), path);
}

static void
on_open_chosen (GtkWidget *widget, const char *path, gpointer data)
{
  open_spec (SB_EXPERIMENT_PAGE (widget), path);
}

static void
ask_to_open (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SbFileRequest request = { .action = GTK_FILE_CHOOSER_ACTION_OPEN,
                            .title = _ ("Open a Spec"),
                            .filter = _ ("Specs"),
                            .suffixes = (const char *[]){ "json", NULL } };

  sb_choose_file (widget, &request, on_open_chosen, NULL);
}

static void
on_save_chosen (GtkWidget *widget, const char *path, gpointer data)
{
  SbExperimentPage *self = SB_EXPERIMENT_PAGE (widget);
  g_autoptr (SbSpec) spec = dup_spec_or_complain (self);
  g_autoptr (GError) error = NULL;

  if (spec && !sb_file_write (path, spec->json, -1, &error))
    show_failure (self, _ ("Cannot Save the Spec"), error->message);
}

static void
ask_to_save (GtkWidget *widget, const char *action, GVariant *parameter)
{
  g_autoptr (SbSpec) spec = dup_spec_or_complain (SB_EXPERIMENT_PAGE (widget));
  SbFileRequest request = { .action = GTK_FILE_CHOOSER_ACTION_SAVE,
                            .title = _ ("Save the Spec"),
                            .name = "experiment.json" };

  if (spec)
    sb_choose_file (widget, &request, on_save_chosen, NULL);
}

static void
on_folder_chosen (GtkWidget *widget, const char *path, gpointer data)
{
  SbExperimentPage *self = SB_EXPERIMENT_PAGE (widget);

  sb_set_text (&self->folder, path);
  show_idle (self, NULL);
}

static void
ask_for_folder (GtkWidget *widget, const char *action, GVariant *parameter)
{
  SbFileRequest request = { .action = GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER,
                            .title = _ ("Choose a Folder for the Results") };

  sb_choose_file (widget, &request, on_folder_chosen, NULL);
}

static void
on_cell_activated (SbExperimentPage *self, const char *path)
{
  g_signal_emit (self, cell_activated_signal, 0, path);
}

static void
sb_experiment_page_dispose (GObject *object)
{
  SbExperimentPage *self = SB_EXPERIMENT_PAGE (object);

  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_handle_id (&self->ticker, g_source_remove);
  g_clear_pointer (&self->folder, g_free);
  self->experiment = NULL;
  G_OBJECT_CLASS (sb_experiment_page_parent_class)->dispose (object);
}

static void
sb_experiment_page_class_init (SbExperimentPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = sb_experiment_page_dispose;
  cell_activated_signal =
      g_signal_new ("cell-activated", SB_TYPE_EXPERIMENT_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                    NULL, G_TYPE_NONE, 1, G_TYPE_STRING);

  g_type_ensure (SB_TYPE_SPEC_FORM);
  g_type_ensure (SB_TYPE_REPORT_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-experiment-page.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbExperimentPage, form);
  gtk_widget_class_bind_template_child (widget_class, SbExperimentPage, studies);
  gtk_widget_class_bind_template_child (widget_class, SbExperimentPage, buttons);
  gtk_widget_class_bind_template_child (widget_class, SbExperimentPage, outcome);
  gtk_widget_class_bind_template_child (widget_class, SbExperimentPage, failure);
  gtk_widget_class_bind_template_child (widget_class, SbExperimentPage, progress);
  gtk_widget_class_bind_template_child (widget_class, SbExperimentPage, notices);
  gtk_widget_class_bind_template_child (widget_class, SbExperimentPage, destination);
  gtk_widget_class_bind_template_child (widget_class, SbExperimentPage, report);
  gtk_widget_class_bind_template_callback (widget_class, on_cell_activated);

  gtk_widget_class_install_action (widget_class, "experiment.run", NULL, run);
  gtk_widget_class_install_action (widget_class, "experiment.stop", NULL, stop);
  gtk_widget_class_install_action (widget_class, "experiment.new", NULL, start_anew);
  gtk_widget_class_install_action (widget_class, "experiment.open", NULL, ask_to_open);
  gtk_widget_class_install_action (widget_class, "experiment.save", NULL, ask_to_save);
  gtk_widget_class_install_action (widget_class, "experiment.study", "s", open_study);
  gtk_widget_class_install_action (widget_class, "experiment.folder", NULL, ask_for_folder);
}

static void
sb_experiment_page_init (SbExperimentPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  for (guint i = 0; i < G_N_ELEMENTS (studies); i++)
    {
      g_autofree char *action = g_strconcat ("experiment.study::", studies[i].file, NULL);

      g_menu_append (self->studies, _ (studies[i].title), action);
    }
  update_actions (self);
  show_idle (self, NULL);
}

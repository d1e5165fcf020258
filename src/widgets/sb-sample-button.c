#include "widgets/sb-sample-button.h"

#include <glib/gi18n.h>

#include "widgets/sb-util.h"

struct _SbSampleButton
{
  GtkBox parent_instance;

  GtkSpinner *spinner;
  GtkWidget *button;

  SbRun *run;
  SbRunner *runner;
  SbSample *request;
  gboolean busy;
  GCancellable *cancellable; /* while it samples */
};

typedef struct
{
  SbSampleButton *button; /* valid unless cancelled */
  GCancellable *cancellable;
  SbRun *run;
} Sampling;

static guint sampling_signal;
static guint sampled_signal;

G_DEFINE_FINAL_TYPE (SbSampleButton, sb_sample_button, GTK_TYPE_BOX)

static void
update (SbSampleButton *self)
{
  gboolean sampling = self->cancellable != NULL;

  gtk_spinner_set_spinning (self->spinner, sampling);
  gtk_widget_set_visible (GTK_WIDGET (self->spinner), sampling);
  gtk_button_set_label (GTK_BUTTON (self->button), sampling ? _ ("Cancel") : _ ("Sample"));
  gtk_widget_set_sensitive (self->button, sampling || !self->busy);
  gtk_widget_set_visible (GTK_WIDGET (self),
                          sampling || (self->request != NULL && self->runner != NULL));
}

static void
end (SbSampleButton *self)
{
  if (self->cancellable == NULL)
    return;
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  update (self);
  g_signal_emit (self, sampling_signal, 0, FALSE);
}

static void
on_sampled (GObject *runner, GAsyncResult *result, gpointer data)
{
  g_autofree Sampling *sampling = data;
  g_autoptr (GCancellable) cancellable = sampling->cancellable;
  g_autoptr (SbRun) part = sampling->run;
  g_autoptr (GError) error = NULL;
  gboolean succeeded = sb_runner_sample_finish (SB_RUNNER (runner), result, &error);
  SbSampleButton *self = sampling->button;

  if (g_cancellable_is_cancelled (cancellable))
    return;
  while (part->samples->len > 0)
    g_ptr_array_add (self->run->samples, g_ptr_array_steal_index (part->samples, 0));
  g_signal_emit (self, sampled_signal, 0, succeeded ? NULL : error->message);
  end (self);
}

/* What sampling needs of a run, which the window is then free to close. */
static SbRun *
copy_for_sampling (const SbRun *run, const SbSample *request)
{
  SbRun *part = sb_run_new (run->settings);

  for (guint i = 0; i < run->modules->len; i++)
    g_ptr_array_add (part->modules, sb_module_copy (run->modules->pdata[i]));
  sb_run_take_result (part, sb_result_copy (sb_run_get_result (
                                run, request->module, request->target, request->algorithm)));
  return part;
}

static void
begin (SbSampleButton *self)
{
  Sampling *sampling = g_new (Sampling, 1);

  self->cancellable = g_cancellable_new ();
  *sampling = (Sampling){ self, g_object_ref (self->cancellable),
                          copy_for_sampling (self->run, self->request) };
  sb_runner_sample_async (self->runner, sampling->run, self->request, self->cancellable, on_sampled,
                          sampling);
  update (self);
  g_signal_emit (self, sampling_signal, 0, TRUE);
}

static void
on_clicked (SbSampleButton *self)
{
  if (self->cancellable != NULL)
    end (self);
  else if (self->request != NULL && !self->busy)
    begin (self);
}

void
sb_sample_button_set_run (SbSampleButton *self, SbRun *run, SbRunner *runner)
{
  end (self);
  self->run = run;
  g_set_object (&self->runner, runner);
  sb_sample_button_take_request (self, NULL);
}

void
sb_sample_button_take_request (SbSampleButton *self, SbSample *request)
{
  sb_sample_free (self->request);
  self->request = request;
  update (self);
}

void
sb_sample_button_set_busy (SbSampleButton *self, gboolean busy)
{
  self->busy = busy;
  update (self);
}

static void
sb_sample_button_dispose (GObject *object)
{
  SbSampleButton *self = SB_SAMPLE_BUTTON (object);

  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_object (&self->runner);
  g_clear_pointer (&self->request, sb_sample_free);
  G_OBJECT_CLASS (sb_sample_button_parent_class)->dispose (object);
}

static void
sb_sample_button_class_init (SbSampleButtonClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = sb_sample_button_dispose;
  sampling_signal = g_signal_new ("sampling", SB_TYPE_SAMPLE_BUTTON, G_SIGNAL_RUN_LAST, 0, NULL,
                                  NULL, NULL, G_TYPE_NONE, 1, G_TYPE_BOOLEAN);
  sampled_signal = g_signal_new ("sampled", SB_TYPE_SAMPLE_BUTTON, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
sb_sample_button_init (SbSampleButton *self)
{
  self->spinner = GTK_SPINNER (gtk_spinner_new ());
  self->button = g_object_new (
      GTK_TYPE_BUTTON, "valign", GTK_ALIGN_CENTER, "tooltip-text",
      _ ("Run the function across the plotted range. These calls are not counted as evaluations."),
      NULL);
  sb_follow (self->button, "clicked", on_clicked, self);
  gtk_box_set_spacing (GTK_BOX (self), 6);
  gtk_box_append (GTK_BOX (self), GTK_WIDGET (self->spinner));
  gtk_box_append (GTK_BOX (self), self->button);
  update (self);
}

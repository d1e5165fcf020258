#include "widgets/sb-tests-view.h"

#include <glib/gi18n.h>

#include "model/sb-reason.h"
#include "report/sb-export.h"
#include "widgets/sb-code-view.h"
#include "widgets/sb-util.h"

/* Bytes. A long file would hold up the window if it went into the view at once. */
#define PORTION 8192

#define MAX_LISTED 200

struct _SbTestsView
{
  AdwBin parent_instance;
  GtkStack *stack;
  AdwStatusPage *empty;
  GtkWidget *write;
  GtkLabel *name;
  GtkLabel *size;
  GtkExpander *untested;
  GtkLabel *reasons;
  SbCodeView *text;
  SbRunModel *model;
  SbPhase phase;
  char *shown;
  const char *unread; /* the part of it that is not in the view yet */
  guint feed_source;
};

G_DEFINE_FINAL_TYPE (SbTestsView, sb_tests_view, ADW_TYPE_BIN)

static void
show_empty (SbTestsView *self, const SbRun *run)
{
  gboolean unwritten =
      self->phase == SB_PHASE_IDLE && run != NULL && run->cases->len > 0 && run->suites->len == 0;
  const char *why = _ ("When a search ends, its inputs become a pytest file.");

  if (self->phase == SB_PHASE_WRITING_TESTS)
    why = _ ("The inputs are being simplified and replayed…");
  else if (unwritten)
    why = _ ("Writing the tests runs the module on the inputs that were found.");
  sb_status_page_describe (self->empty, why);
  gtk_widget_set_visible (self->write, unwritten);
  gtk_stack_set_visible_child_name (self->stack, "empty");
}

static gboolean
feed (gpointer data)
{
  SbTestsView *self = data;
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (GTK_TEXT_VIEW (self->text));
  const char *stop = strchrnul (self->unread + strnlen (self->unread, PORTION), '\n');
  gboolean is_first = self->unread == self->shown;
  g_autofree char *portion = g_strndup (self->unread, stop - self->unread);
  GtkTextIter end;

  gtk_text_buffer_get_end_iter (buffer, &end);
  if (is_first)
    sb_code_view_set_text (self->text, portion);
  else
    gtk_text_buffer_insert (buffer, &end, portion, -1);

  self->unread = stop;
  if (*stop == '\0')
    self->feed_source = 0;
  return *stop != '\0';
}

/* The targets that the search reached and no test covers, with the reasons where they are known. */
static void
show_untested (SbTestsView *self, const SbRun *run, const SbSuite *suite)
{
  const SbModule *module = sb_run_module (run, suite->module);
  int count =
      sb_run_tally (run, suite->module, NULL).covered - sb_run_count_tested (run, suite->module);
  g_autoptr (GPtrArray) list = sb_run_list_dropped (run, suite);
  g_autoptr (GString) reasons = g_string_new (NULL);
  g_autofree char *title =
      g_strdup_printf (ngettext ("The search reached %d target that no test covers",
                                 "The search reached %d targets that no test covers", count),
                       count);

  for (guint i = 0; i < MIN (list->len, MAX_LISTED); i++)
    {
      const SbDropped *dropped = list->pdata[i];
      g_autofree char *reason = sb_reason_translate (dropped->reason);

      /* Translators: a function, a line, an outcome such as True, and a reason. */
      g_string_append_printf (reasons, _ ("%s, line %d, %s: %s"),
                              sb_module_target_function (module, dropped->target)->name,
                              sb_module_target_branch (module, dropped->target)->line,
                              sb_outcome_names[sb_module_target (module, dropped->target)->outcome],
                              reason);
      g_string_append_c (reasons, '\n');
    }
  gtk_label_set_text (self->reasons, list->len > 0 ? g_strchomp (reasons->str)
                                                   : _ ("This run does not record the reasons."));
  gtk_expander_set_label (self->untested, title);
  gtk_widget_set_visible (GTK_WIDGET (self->untested), count > 0 && self->phase == SB_PHASE_IDLE);
}

static void
show_suite (SbTestsView *self, const SbRun *run, const SbSuite *suite)
{
  g_autofree char *name = sb_export_dup_tests_name (sb_run_module (run, suite->module));
  g_autofree char *tests =
      g_strdup_printf (ngettext ("%d test", "%d tests", suite->n_tests), suite->n_tests);
  g_autofree char *targets = g_strdup_printf (
      ngettext ("%d target covered", "%d targets covered", suite->covered), suite->covered);

  sb_label_show (self->name, name);
  sb_label_printf (self->size, "%s · %s", tests, targets);
  show_untested (self, run, suite);
  if (g_strcmp0 (self->shown, suite->text) != 0)
    {
      sb_set_text (&self->shown, suite->text);
      self->unread = self->shown;
      if (self->feed_source == 0)
        self->feed_source = g_idle_add (feed, self);
    }
  gtk_stack_set_visible_child_name (self->stack, "file");
}

static void
update (SbTestsView *self)
{
  const SbRun *run = sb_run_model_get_run (self->model);
  const SbSuite *suite = NULL;

  if (!gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;

  if (run != NULL && self->phase != SB_PHASE_SEARCHING)
    suite = sb_export_get_suite (run, sb_run_model_get_place (self->model).module);
  if (suite != NULL)
    show_suite (self, run, suite);
  else
    show_empty (self, run);
}

static void
copy_tests (SbTestsView *self)
{
  sb_copy_text (self, self->shown);
}

void
sb_tests_view_set_phase (SbTestsView *self, SbPhase phase)
{
  self->phase = phase;
  update (self);
}

void
sb_tests_view_set_model (SbTestsView *self, SbRunModel *model)
{
  self->model = g_object_ref (model);
  sb_follow (model, "changed", update, self);
  sb_follow (model, "selected", update, self);
  g_signal_connect_after (self, "map", G_CALLBACK (update), NULL);
}

static void
sb_tests_view_dispose (GObject *object)
{
  g_clear_handle_id (&SB_TESTS_VIEW (object)->feed_source, g_source_remove);
  G_OBJECT_CLASS (sb_tests_view_parent_class)->dispose (object);
}

static void
sb_tests_view_finalize (GObject *object)
{
  SbTestsView *self = SB_TESTS_VIEW (object);

  g_clear_object (&self->model);
  g_free (self->shown);
  G_OBJECT_CLASS (sb_tests_view_parent_class)->finalize (object);
}

static void
sb_tests_view_class_init (SbTestsViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = sb_tests_view_dispose;
  G_OBJECT_CLASS (klass)->finalize = sb_tests_view_finalize;
  g_type_ensure (SB_TYPE_CODE_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-tests-view.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbTestsView, stack);
  gtk_widget_class_bind_template_child (widget_class, SbTestsView, empty);
  gtk_widget_class_bind_template_child (widget_class, SbTestsView, write);
  gtk_widget_class_bind_template_child (widget_class, SbTestsView, name);
  gtk_widget_class_bind_template_child (widget_class, SbTestsView, size);
  gtk_widget_class_bind_template_child (widget_class, SbTestsView, untested);
  gtk_widget_class_bind_template_child (widget_class, SbTestsView, reasons);
  gtk_widget_class_bind_template_child (widget_class, SbTestsView, text);
  gtk_widget_class_bind_template_callback (widget_class, copy_tests);
}

static void
sb_tests_view_init (SbTestsView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

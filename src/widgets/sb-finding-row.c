#include "widgets/sb-finding-row.h"

#include <glib/gi18n.h>

#include "model/sb-reason.h"
#include "widgets/sb-util.h"

struct _SbFindingRow
{
  GtkBox parent_instance;
  GtkLabel *title;
  GtkLabel *message;
  GtkLabel *set_up;
  GtkLabel *call;
  GtkWidget *copy;
  SbRunModel *model;
  guint position;
};

G_DEFINE_FINAL_TYPE (SbFindingRow, sb_finding_row, GTK_TYPE_BOX)

static const char *const kind_titles[] = {
  [SB_FINDING_HANG] = N_ ("Hang"),
  [SB_FINDING_RECURSION] = N_ ("Runaway recursion"),
  [SB_FINDING_MEMORY] = N_ ("Out of memory"),
  [SB_FINDING_CRASH] = N_ ("Crash"),
  [SB_FINDING_EXIT] = N_ ("Process exit"),
  [SB_FINDING_FORBIDDEN] = N_ ("Forbidden action"),
  [SB_FINDING_EXCEPTION] = N_ ("Probable bug"),
};

static char *
dup_place (const SbRun *run, const SbFinding *finding)
{
  const SbModule *module = sb_run_module (run, finding->module);
  g_autoptr (GString) name = g_string_new (NULL);

  if (run->modules->len > 1 || finding->function < 0)
    g_string_append (name, module->name);
  if (finding->function >= 0)
    g_string_append_printf (name, name->len > 0 ? ".%s" : "%s",
                            ((SbFunction *) module->functions->pdata[finding->function])->name);
  return finding->line > 0 ? g_strdup_printf (_ ("%s, line %d"), name->str, finding->line)
                           : g_strdup (name->str);
}

static void
update (SbFindingRow *self)
{
  const SbRun *run = sb_run_model_get_run (self->model);
  g_autofree char *place = NULL;
  g_autofree char *message = NULL;
  g_autofree char *set_up = NULL;
  const SbFinding *finding;
  const char *call;

  if (run == NULL || self->position >= run->findings->len)
    return;

  finding = run->findings->pdata[self->position];
  place = dup_place (run, finding);
  message = sb_reason_translate (finding->reason);
  /* Translators: a kind of finding and its place, as in “Hang in collatz, line 7”. */
  sb_label_printf (self->title, C_ ("finding", "%s in %s"), _ (kind_titles[finding->kind]), place);
  sb_label_show (self->message, message);
  call = sb_input_get_call (finding->call, NULL);
  set_up = g_strchomp (g_strndup (finding->call, call - finding->call));
  sb_label_show (self->set_up, set_up);
  sb_label_show (self->call, call);
  gtk_widget_set_visible (self->copy, gtk_widget_get_visible (GTK_WIDGET (self->call)));
}

static void
copy_input (SbFindingRow *self)
{
  const SbRun *run = sb_run_model_get_run (self->model);

  /* The label may show only the start of it. */
  if (run != NULL && self->position < run->findings->len)
    sb_copy_text (self, ((SbFinding *) run->findings->pdata[self->position])->call);
}

void
sb_finding_row_set_position (SbFindingRow *self, guint position)
{
  self->position = position;
  update (self);
}

static void
sb_finding_row_finalize (GObject *object)
{
  g_clear_object (&SB_FINDING_ROW (object)->model);
  G_OBJECT_CLASS (sb_finding_row_parent_class)->finalize (object);
}

static void
sb_finding_row_class_init (SbFindingRowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = sb_finding_row_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-finding-row.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbFindingRow, title);
  gtk_widget_class_bind_template_child (widget_class, SbFindingRow, message);
  gtk_widget_class_bind_template_child (widget_class, SbFindingRow, set_up);
  gtk_widget_class_bind_template_child (widget_class, SbFindingRow, call);
  gtk_widget_class_bind_template_child (widget_class, SbFindingRow, copy);
  gtk_widget_class_bind_template_callback (widget_class, copy_input);
}

static void
sb_finding_row_init (SbFindingRow *self)
{
  self->position = GTK_INVALID_LIST_POSITION;
  gtk_widget_init_template (GTK_WIDGET (self));
}

GtkWidget *
sb_finding_row_new (SbRunModel *model)
{
  SbFindingRow *self = g_object_new (SB_TYPE_FINDING_ROW, NULL);

  self->model = g_object_ref (model);
  sb_follow (model, "changed", update, self);
  return GTK_WIDGET (self);
}

#include "app/workbench/sb-status-bar.h"

#include <glib/gi18n.h>

#include "model/sb-run-python.h"
#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"

#define MAX_NAMED 20

struct _SbStatusBar
{
  GtkBox parent_instance;
  GtkProgressBar *progress;
  GtkInscription *text;
  GtkLabel *python;
  GtkWidget *missed;
  SbSession *session;
};

G_DEFINE_FINAL_TYPE (SbStatusBar, sb_status_bar, GTK_TYPE_BOX)

G_GNUC_PRINTF (2, 3)
static void
add_part (GString *text, const char *format, ...)
{
  va_list args;

  if (text->len > 0)
    g_string_append (text, " · ");
  va_start (args, format);
  g_string_append_vprintf (text, format, args);
  va_end (args);
}

/* Once the tests are written, they are what counts; until then, what the search has reached. */
static int
count_covered (const SbRun *run, SbCounts counts, SbPhase phase)
{
  if (phase != SB_PHASE_IDLE || run->suites->len == 0)
    return counts.covered;
  return MIN (sb_run_count_tested (run, -1), counts.covered);
}

static void
describe_results (GString *text, const SbRun *run, SbCounts counts, SbPhase phase)
{
  int covered = count_covered (run, counts, phase);
  SbTally tally = sb_run_tally (run, -1, NULL);
  g_autofree char *evaluations = sb_dup_evaluations (tally.nfe);
  g_autofree char *duration = sb_dup_duration (run->seconds);
  int skipped = counts.targets - tally.targets;

  if (run->settings->minimize != NULL)
    add_part (text, _ ("The minimum of %s"), run->settings->minimize);
  else
    add_part (text,
              ngettext ("%d of %d target covered", "%d of %d targets covered", counts.targets),
              covered, counts.targets);
  if (covered < counts.covered)
    add_part (text,
              ngettext ("%d more reached, without a test", "%d more reached, without a test",
                        counts.covered - covered),
              counts.covered - covered);
  if (skipped > 0 && phase != SB_PHASE_SEARCHING && run->settings->minimize == NULL)
    add_part (text, ngettext ("%d not searched", "%d not searched", skipped), skipped);
  add_part (text, "%s", evaluations);
  add_part (text, "%s", duration);
  if (run->findings->len > 0)
    add_part (text, ngettext ("%u finding", "%u findings", run->findings->len), run->findings->len);
}

/* Says how many files were taken for tests, and names them in the tooltip. */
static void
describe_passed_over (SbStatusBar *self, GString *text, const GPtrArray *paths)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < MIN (paths->len, MAX_NAMED); i++)
    g_string_append_printf (names, "%s%s", i > 0 ? "\n" : "", (const char *) paths->pdata[i]);
  if (paths->len > MAX_NAMED)
    g_string_append (names, "\n…");
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->text), paths->len > 0 ? names->str : NULL);
  if (paths->len > 0)
    add_part (
        text,
        ngettext ("%u path passed over as tests", "%u paths passed over as tests", paths->len),
        paths->len);
}

static void
update (SbStatusBar *self)
{
  static const char *const activities[] = {
    [SB_PHASE_LOADING] = N_ ("Loading…"),
    [SB_PHASE_SEARCHING] = N_ ("Searching…"),
    [SB_PHASE_WRITING_TESTS] = N_ ("Writing tests…"),
  };
  const SbRun *run = sb_session_get_run (self->session);
  SbPhase phase = sb_session_get_phase (self->session);
  SbCounts counts = sb_run_model_count (sb_session_get_model (self->session), SB_EVERYWHERE);
  gboolean idle = phase == SB_PHASE_IDLE;
  g_autoptr (GString) text = g_string_new (idle ? NULL : _ (activities[phase]));

  if (run == NULL)
    return;

  if (run->results->len > 0 && sb_session_get_stale_path (self->session) != NULL)
    add_part (text, "%s", _ ("Stale"));
  if (run->results->len > 0 || phase == SB_PHASE_SEARCHING)
    describe_results (text, run, counts, phase);
  else if (counts.targets > 0)
    add_part (text, ngettext ("%d target", "%d targets", counts.targets), counts.targets);
  else
    add_part (text, "%s", _ ("Nothing to search"));
  describe_passed_over (self, text, run->passed_over);

  gtk_inscription_set_text (self->text, text->str);
  sb_set_accessible_name (self->text, text->str);
  gtk_progress_bar_set_fraction (
      self->progress, idle ? (double) count_covered (run, counts, phase) / MAX (counts.targets, 1)
                           : sb_runner_get_fraction (sb_session_get_runner (self->session)));
  sb_set_css_class (self->progress, "coverage", idle);
  gtk_widget_set_visible (self->missed, counts.missed > 0 && phase != SB_PHASE_SEARCHING);
}

static void
show_pythons (SbStatusBar *self)
{
  const SbRun *run = sb_session_get_run (self->session);

  if (run == NULL)
    return;

  g_autofree char *versions = sb_run_describe_pythons (run, FALSE, ", ");
  g_autofree char *paths = sb_run_describe_pythons (run, TRUE, "\n");
  gtk_label_set_text (self->python, versions);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->python), paths);
}

void
sb_status_bar_set_session (SbStatusBar *self, SbSession *session)
{
  self->session = g_object_ref (session);
  sb_follow (session, "changed", update, self);
  sb_follow (session, "changed", show_pythons, self);
  sb_follow (sb_session_get_model (session), "changed", update, self);
}

static void
sb_status_bar_finalize (GObject *object)
{
  g_clear_object (&SB_STATUS_BAR (object)->session);
  G_OBJECT_CLASS (sb_status_bar_parent_class)->finalize (object);
}

static void
sb_status_bar_class_init (SbStatusBarClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = sb_status_bar_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-status-bar.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbStatusBar, progress);
  gtk_widget_class_bind_template_child (widget_class, SbStatusBar, text);
  gtk_widget_class_bind_template_child (widget_class, SbStatusBar, python);
  gtk_widget_class_bind_template_child (widget_class, SbStatusBar, missed);
}

static void
sb_status_bar_init (SbStatusBar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

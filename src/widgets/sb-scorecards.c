#include "widgets/sb-scorecards.h"

#include <glib/gi18n.h>

#include "model/sb-accident.h"
#include "model/sb-near-limit.h"
#include "model/sb-stand-ins.h"
#include "plot/sb-pen.h"
#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"

struct _SbScorecards
{
  GtkBox parent_instance;
  SbRunModel *model;
  GtkWidget *warning; /* these three cards come after those of the algorithms */
  GtkWidget *accidents;
  GtkWidget *stand_ins;
  gboolean searching;
};

G_DEFINE_FINAL_TYPE (SbScorecards, sb_scorecards, GTK_TYPE_BOX)

static GtkWidget *
add_card (SbScorecards *self)
{
  static const char *const styles[] = { "heading", "caption" };
  GtkWidget *card = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);

  for (guint i = 0; i < G_N_ELEMENTS (styles); i++)
    {
      GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, NULL);

      gtk_widget_add_css_class (label, styles[i]);
      gtk_box_append (GTK_BOX (card), label);
    }
  gtk_widget_insert_before (card, GTK_WIDGET (self), self->warning);
  return card;
}

static void
fill_card (GtkWidget *card, const SbRun *run, const char *algorithm, gboolean searching)
{
  GtkLabel *heading = GTK_LABEL (gtk_widget_get_first_child (card));
  SbTally tally = sb_run_tally (run, -1, algorithm);
  g_autofree char *evaluations = sb_dup_evaluations (tally.nfe);
  g_autofree char *duration = sb_dup_duration (tally.seconds);

  /* Until the end, the tally's targets are only those that have had their turn. */
  if (searching)
    /* Translators: an algorithm, and how many targets it has covered. */
    sb_label_printf (heading, _ ("%s: %d so far"), sb_algorithm_label (algorithm), tally.covered);
  else
    /* Translators: an algorithm, and how many targets it covered of how many. */
    sb_label_printf (heading, _ ("%s: %d of %d"), sb_algorithm_label (algorithm), tally.covered,
                     tally.targets);
  sb_label_printf (GTK_LABEL (gtk_widget_get_last_child (card)), "%s · %s", evaluations, duration);
}

static void
fill_warning (GtkWidget *card, const char *heading, const char *text)
{
  g_auto (GStrv) lines = g_strsplit (text != NULL ? text : "", "\n", 2);

  gtk_widget_set_visible (card, text != NULL);
  if (text == NULL)
    return;
  sb_label_printf (GTK_LABEL (gtk_widget_get_first_child (card)), "%s", heading);
  sb_label_printf (GTK_LABEL (gtk_widget_get_last_child (card)), "%s", lines[0]);
  gtk_widget_set_tooltip_text (card, text);
}

static void
update (SbScorecards *self)
{
  const SbRun *run = sb_run_model_get_run (self->model);
  g_autoptr (GPtrArray) algorithms = NULL;
  GtkWidget *card = gtk_widget_get_first_child (GTK_WIDGET (self));

  if (run == NULL || !gtk_widget_get_mapped (GTK_WIDGET (self)))
    return;

  algorithms = sb_run_list_algorithms (run);
  for (guint i = 0; i < algorithms->len; i++)
    {
      if (g_str_equal (algorithms->pdata[i], SB_USER_ALGORITHM))
        continue;
      if (card == self->warning)
        {
          card = add_card (self);
          gtk_widget_set_tooltip_text (card, _ ("The time is that of all workers added up"));
        }
      fill_card (card, run, algorithms->pdata[i], self->searching);
      gtk_widget_show (card);
      card = gtk_widget_get_next_sibling (card);
    }
  for (; card != self->warning; card = gtk_widget_get_next_sibling (card))
    gtk_widget_hide (card);

  g_autofree char *near_limit = sb_near_limit_dup_text (run);
  g_autofree char *accidents = sb_accident_dup_text (run);
  g_autofree char *stand_ins = sb_stand_ins_dup_text (run);
  fill_warning (self->warning, _ ("May not repeat"), near_limit);
  fill_warning (self->accidents, _ ("Calls left out"), accidents);
  fill_warning (self->stand_ins, _ ("Missing packages"), stand_ins);
}

void
sb_scorecards_set_phase (SbScorecards *self, SbPhase phase)
{
  self->searching = phase == SB_PHASE_SEARCHING;
  update (self);
}

void
sb_scorecards_set_model (SbScorecards *self, SbRunModel *model)
{
  self->model = g_object_ref (model);
  sb_follow (model, "changed", update, self);
  g_signal_connect_after (self, "map", G_CALLBACK (update), NULL);
}

static void
sb_scorecards_finalize (GObject *object)
{
  g_clear_object (&SB_SCORECARDS (object)->model);
  G_OBJECT_CLASS (sb_scorecards_parent_class)->finalize (object);
}

static void
sb_scorecards_class_init (SbScorecardsClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = sb_scorecards_finalize;
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "summary");
}

static GtkWidget *
add_warning (SbScorecards *self)
{
  GtkWidget *card = add_card (self);

  gtk_widget_add_css_class (gtk_widget_get_first_child (card), "warning");
  gtk_label_set_ellipsize (GTK_LABEL (gtk_widget_get_last_child (card)), PANGO_ELLIPSIZE_END);
  gtk_widget_hide (card);
  return card;
}

static void
sb_scorecards_init (SbScorecards *self)
{
  self->accidents = add_warning (self);
  self->stand_ins = add_warning (self);
  self->warning = add_warning (self);
  gtk_box_reorder_child_after (GTK_BOX (self), self->accidents, self->warning);
  gtk_box_reorder_child_after (GTK_BOX (self), self->stand_ins, self->accidents);
}

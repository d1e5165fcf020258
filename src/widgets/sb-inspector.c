#include "widgets/sb-inspector.h"

#include <glib/gi18n.h>

#include "model/sb-reason.h"
#include "plot/sb-pen.h"
#include "widgets/sb-code-view.h"
#include "widgets/sb-guard-list.h"
#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"
#include "widgets/sb-verdict-icon.h"

struct _SbInspector
{
  AdwBin parent_instance;
  GtkStack *stack;
  GtkLabel *place;
  GtkBox *outcomes;
  GtkLabel *meaning;
  GtkLabel *verdict;
  GtkWidget *input_box;
  GtkLabel *input_title;
  SbCodeView *input;
  GtkActionable *try_button;
  GtkLabel *outcome;
  SbGuardList *guards;
  GtkWidget *efforts_title;
  GtkGrid *efforts;
  GtkWidget *longer;
  GtkToggleButton *slots[SB_SLOTS];

  SbRunModel *model;
  char *offered; /* the input as it was put in the editor */
};

G_DEFINE_FINAL_TYPE (SbInspector, sb_inspector, ADW_TYPE_BIN)

static char *
dup_verdict_text (const SbModule *module, int target, SbVerdict verdict, const SbResult *best)
{
  g_autofree char *unsupported =
      sb_reason_translate (sb_module_target_function (module, target)->unsupported);
  g_autofree char *left_out = sb_reason_translate (sb_module_target (module, target)->left_out);
  g_autofree char *reason = best != NULL ? sb_reason_translate (best->reason) : NULL;

  switch (verdict)
    {
    case SB_VERDICT_OPEN:
      /* Only a run that minimizes has rows that say nothing of their targets. */
      return g_strdup (best != NULL ? _ ("The run looked for this function’s smallest result.")
                                    : _ ("This target has not been searched yet."));
    case SB_VERDICT_SEARCHING:
      return g_strdup (_ ("The search for this target is under way."));
    case SB_VERDICT_COVERED:
      return g_strdup (best->by_user ? _ ("Covered by your input.") : _ ("Covered."));
    case SB_VERDICT_MISSED:
      return reason != NULL ? g_strdup_printf (_ ("Missed. %s"), reason)
                            : g_strdup (_ ("Missed: no input reached it within the budget."));
    case SB_VERDICT_FINDING:
      return g_strjoin ("\n", _ ("Reached only by calls that misbehaved. See the Findings tab."),
                        reason, NULL);
    case SB_VERDICT_STOPPED:
      return g_strjoin ("\n", _ ("The search was stopped before it reached this target."), reason,
                        NULL);
    case SB_VERDICT_UNSUPPORTED:
      return unsupported != NULL
                 ? g_strdup_printf (_ ("Cannot be searched: %s"), unsupported)
                 : g_strdup (_ ("The chosen algorithms cannot search this target."));
    case SB_VERDICT_LEFT_OUT:
      break;
    }
  return g_strdup_printf (_ ("Left out: %s"), left_out);
}

/* What an outcome means, where True and False do not speak for themselves. */
static const char *
get_meaning (SbBranchKind kind, SbOutcome outcome)
{
  if (kind == SB_BRANCH_FOR && outcome == SB_OUTCOME_DONE)
    return _ ("The loop runs out of items, without leaving early.");
  if (kind == SB_BRANCH_FOR)
    return outcome == SB_OUTCOME_TRUE ? _ ("The loop’s body runs.")
                                      : _ ("The loop’s body never runs.");
  if (kind == SB_BRANCH_EXCEPT)
    return outcome == SB_OUTCOME_TRUE ? _ ("This clause catches an exception.")
                                      : _ ("This clause catches nothing.");
  return kind == SB_BRANCH_ENTRY ? _ ("The function is called.") : NULL;
}

/* Something to start from, where no search has found anything. */
static char *
dup_call_outline (const SbFunction *function)
{
  GString *call = g_string_new (function->name);

  g_string_append_c (call, '(');
  for (guint i = 0; i < function->parameters->len; i++)
    g_string_append_printf (call, i > 0 ? ", %s" : "%s",
                            ((SbParameter *) function->parameters->pdata[i])->name);
  return g_string_free (g_string_append_c (call, ')'), FALSE);
}

static void
update_input (SbInspector *self, const SbFunction *function, const SbResult *best)
{
  gboolean found = best != NULL && best->call != NULL;
  g_autofree char *call = found ? g_strdup (best->call) : dup_call_outline (function);
  g_autofree char *shown = sb_code_view_dup_text (self->input);
  const char *title = _ ("Try an Input");

  /* What the user is typing is never replaced by a search's progress. */
  if (self->offered == NULL || g_str_equal (shown, self->offered) || g_str_equal (shown, call))
    {
      if (!g_str_equal (shown, call))
        sb_code_view_set_text (self->input, call);
      g_free (self->offered);
      self->offered = g_steal_pointer (&call);
      if (found && sb_run_model_get_run (self->model)->settings->minimize != NULL)
        title = _ ("Best Input");
      else if (found)
        title = best->status == SB_STATUS_COVERED ? _ ("Covering Input") : _ ("Closest Input");
    }
  sb_label_printf (self->input_title, "%s", title);
}

static void
update_outcomes (SbInspector *self, const SbModule *module, SbTargetRef selected)
{
  int branch = sb_module_target (module, selected.target)->branch;

  for (int slot = 0; slot < SB_SLOTS; slot++)
    {
      int target = sb_run_model_get_target (self->model, selected.module, branch, slot);
      GtkWidget *content = gtk_button_get_child (GTK_BUTTON (self->slots[slot]));
      SbOutcome outcome;

      gtk_widget_set_visible (GTK_WIDGET (self->slots[slot]), target >= 0);
      gtk_toggle_button_set_active (self->slots[slot], target == selected.target);
      if (target < 0)
        continue;

      outcome = sb_module_target (module, target)->outcome;
      sb_verdict_icon_set (SB_VERDICT_ICON (gtk_widget_get_first_child (content)),
                           sb_run_model_get_verdict (self->model, selected.module, target),
                           outcome);
      sb_label_printf (GTK_LABEL (gtk_widget_get_last_child (content)), "%s",
                       sb_outcome_names[outcome]);
      sb_set_accessible_name (self->slots[slot], sb_outcome_names[outcome]);
    }
}

static void
show_effort (SbInspector *self, int row, const SbResult *result, SbOutcome outcome)
{
  g_autofree char *evaluations = sb_dup_evaluations (result->nfe);

  if (gtk_grid_get_child_at (self->efforts, 0, row) == NULL)
    {
      GtkWidget *cost = g_object_new (GTK_TYPE_LABEL, "xalign", 1.0, "hexpand", TRUE, NULL);

      gtk_widget_add_css_class (cost, "numeric");
      gtk_grid_attach (self->efforts, sb_verdict_icon_new (), 0, row, 1, 1);
      gtk_grid_attach (self->efforts, g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, NULL), 1, row, 1,
                       1);
      gtk_grid_attach (self->efforts, cost, 2, row, 1, 1);
    }
  sb_verdict_icon_set (SB_VERDICT_ICON (gtk_grid_get_child_at (self->efforts, 0, row)),
                       sb_verdict_from_status (result->status), outcome);
  sb_label_printf (GTK_LABEL (gtk_grid_get_child_at (self->efforts, 1, row)), "%s",
                   sb_algorithm_label (result->algorithm));
  sb_label_printf (GTK_LABEL (gtk_grid_get_child_at (self->efforts, 2, row)), "%s", evaluations);
}

static void
update_efforts (SbInspector *self, const SbRun *run, SbTargetRef ref)
{
  g_autoptr (GPtrArray) algorithms = sb_run_list_algorithms (run);
  SbOutcome outcome = sb_module_target (sb_run_module (run, ref.module), ref.target)->outcome;
  int rows = 0;

  for (guint i = 0; i < algorithms->len; i++)
    {
      const SbResult *result =
          sb_run_get_result (run, ref.module, ref.target, algorithms->pdata[i]);

      if (result != NULL)
        show_effort (self, rows++, result, outcome);
    }
  while (gtk_grid_get_child_at (self->efforts, 0, rows) != NULL)
    gtk_grid_remove_row (self->efforts, rows);
  gtk_widget_set_visible (self->efforts_title, rows > 0);
}

static void
update (SbInspector *self)
{
  const SbRun *run = sb_run_model_get_run (self->model);
  SbTargetRef ref = sb_run_model_get_selection (self->model);
  g_autofree char *text = NULL;
  const SbFunction *function;
  const SbModule *module;
  const SbResult *best;
  SbVerdict verdict;

  gtk_stack_set_visible_child_name (self->stack, ref.target >= 0 ? "target" : "empty");
  if (ref.target < 0)
    return;

  module = sb_run_module (run, ref.module);
  function = sb_module_target_function (module, ref.target);
  best = sb_run_get_best_result (run, ref.module, ref.target);
  verdict = sb_run_model_get_verdict (self->model, ref.module, ref.target);
  text = dup_verdict_text (module, ref.target, verdict, best);

  /* Translators: a function's name and a line number. */
  sb_label_printf (self->place, _ ("%s, line %d"), function->name,
                   sb_module_target_branch (module, ref.target)->line);
  sb_label_show (self->meaning, get_meaning (sb_module_target_branch (module, ref.target)->kind,
                                             sb_module_target (module, ref.target)->outcome));
  sb_label_show (self->verdict, text);
  gtk_widget_set_visible (self->input_box, verdict != SB_VERDICT_LEFT_OUT);
  gtk_widget_set_visible (self->longer, sb_verdict_is_missed (verdict));
  update_outcomes (self, module, ref);
  update_input (self, function, best);
  update_efforts (self, run, ref);
}

static void
show_explanation (SbInspector *self)
{
  const SbExplanation *explanation = sb_run_model_get_explanation (self->model);
  g_autofree char *text = NULL;

  if (explanation != NULL && explanation->finding != NULL)
    text = sb_reason_translate (explanation->finding->reason);
  else if (explanation != NULL && explanation->outcome != NULL)
    text = g_strdup_printf (explanation->raised ? _ ("Raises %s") : _ ("Returns %s"),
                            explanation->outcome);
  sb_label_show (self->outcome, text);
}

static void
on_selected (SbInspector *self)
{
  g_clear_pointer (&self->offered, g_free);
  update (self);
  show_explanation (self);
}

static void
on_slot_clicked (SbInspector *self, GtkToggleButton *button)
{
  SbPlace place = sb_run_model_get_place (self->model);

  for (int slot = 0; slot < SB_SLOTS; slot++)
    if (self->slots[slot] == button)
      sb_run_model_select_target (
          self->model, place.module,
          sb_run_model_get_target (self->model, place.module, place.branch, slot));
  update (self);
}

static void
on_input_changed (SbInspector *self)
{
  g_autofree char *text = sb_code_view_dup_text (self->input);
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (GTK_TEXT_VIEW (self->input));
  GtkTextIter start, end;

  /* A hyphen where a long name wraps would read as a minus. */
  gtk_text_buffer_get_bounds (buffer, &start, &end);
  gtk_text_buffer_apply_tag_by_name (buffer, "code", &start, &end);
  gtk_actionable_set_action_target (self->try_button, "s", text);
}

static void
copy_input (SbInspector *self)
{
  g_autofree char *text = sb_code_view_dup_text (self->input);

  sb_copy_text (self, text);
}

static gboolean
run_input (GtkWidget *widget, GVariant *args, gpointer data)
{
  return gtk_widget_activate (GTK_WIDGET (SB_INSPECTOR (data)->try_button));
}

void
sb_inspector_set_model (SbInspector *self, SbRunModel *model)
{
  self->model = g_object_ref (model);
  sb_guard_list_set_model (self->guards, model);
  sb_follow (model, "selected", on_selected, self);
  sb_follow (model, "changed", update, self);
  sb_follow (model, "tried", show_explanation, self);
}

static void
sb_inspector_finalize (GObject *object)
{
  SbInspector *self = SB_INSPECTOR (object);

  g_clear_object (&self->model);
  g_free (self->offered);
  G_OBJECT_CLASS (sb_inspector_parent_class)->finalize (object);
}

static void
sb_inspector_class_init (SbInspectorClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = sb_inspector_finalize;
  g_type_ensure (SB_TYPE_CODE_VIEW);
  g_type_ensure (SB_TYPE_GUARD_LIST);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-inspector.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbInspector, stack);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, place);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, outcomes);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, meaning);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, verdict);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, input_box);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, input_title);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, input);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, try_button);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, outcome);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, guards);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, efforts_title);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, efforts);
  gtk_widget_class_bind_template_child (widget_class, SbInspector, longer);
  gtk_widget_class_bind_template_callback (widget_class, copy_input);
}

static GtkToggleButton *
add_slot (SbInspector *self)
{
  GtkWidget *button = gtk_toggle_button_new ();
  GtkWidget *content = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 6);

  gtk_widget_set_halign (content, GTK_ALIGN_CENTER);
  gtk_box_append (GTK_BOX (content), sb_verdict_icon_new ());
  gtk_box_append (GTK_BOX (content), gtk_label_new (NULL));
  gtk_button_set_child (GTK_BUTTON (button), content);
  sb_follow (button, "clicked", on_slot_clicked, self);
  gtk_box_append (self->outcomes, button);
  return GTK_TOGGLE_BUTTON (button);
}

static void
sb_inspector_init (SbInspector *self)
{
  GtkEventController *keys = gtk_shortcut_controller_new ();

  gtk_widget_init_template (GTK_WIDGET (self));
  for (int slot = 0; slot < SB_SLOTS; slot++)
    self->slots[slot] = add_slot (self);
  gtk_text_buffer_create_tag (gtk_text_view_get_buffer (GTK_TEXT_VIEW (self->input)), "code",
                              "insert-hyphens", FALSE, NULL);
  sb_follow (gtk_text_view_get_buffer (GTK_TEXT_VIEW (self->input)), "changed", on_input_changed,
             self);

  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  gtk_shortcut_controller_add_shortcut (
      GTK_SHORTCUT_CONTROLLER (keys),
      gtk_shortcut_new (gtk_keyval_trigger_new (GDK_KEY_Return, GDK_CONTROL_MASK),
                        gtk_callback_action_new (run_input, self, NULL)));
  gtk_widget_add_controller (GTK_WIDGET (self->input), keys);
}

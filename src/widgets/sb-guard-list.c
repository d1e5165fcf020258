#include "widgets/sb-guard-list.h"

#include <glib/gi18n.h>

#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"

/* Of a longer chain, only the links around the one that matters show. */
#define MAX_LINKS 12

typedef enum
{
  LINK_UNKNOWN,
  LINK_PASSED,
  LINK_STOPPED,
} LinkState;

struct _SbGuardList
{
  AdwBin parent_instance;
  GtkListBox *list;
  SbRunModel *model;
};

G_DEFINE_FINAL_TYPE (SbGuardList, sb_guard_list, ADW_TYPE_BIN)

/* The guards (SbGuard) from the outermost, and last the target itself. */
static GArray *
list_links (const SbModule *module, int target)
{
  GArray *links = g_array_new (FALSE, FALSE, sizeof (SbGuard));
  SbGuard link = { sb_module_target (module, target)->branch,
                   sb_module_target (module, target)->outcome,
                   sb_module_target_branch (module, target)->guard, -1 };

  g_array_append_val (links, link);
  while (link.previous >= 0)
    {
      link = *(SbGuard *) module->guards->pdata[link.previous];
      g_array_prepend_val (links, link);
    }
  return links;
}

static const SbGuard *
get_alternative (const SbModule *module, const SbGuard *link)
{
  return link->alternative >= 0 ? module->guards->pdata[link->alternative] : NULL;
}

static LinkState
judge_link (const SbModule *module, const SbExplanation *explanation, const SbGuard *link)
{
  LinkState state = LINK_UNKNOWN;

  for (; explanation != NULL && link != NULL; link = get_alternative (module, link))
    {
      if (!explanation->covered && explanation->stopper == link->branch)
        state = LINK_STOPPED;
      for (guint i = 0; i < explanation->goals->len; i++)
        if (g_array_index (explanation->goals, int, i) == SB_GOAL (link->branch, link->outcome))
          return LINK_PASSED;
    }
  return state;
}

static char *
dup_demand (const SbModule *module, const SbGuard *link)
{
  GString *text = g_string_new (NULL);

  for (; link != NULL; link = get_alternative (module, link))
    /* Translators: %s is True, False, Done or Entry. */
    g_string_append_printf (text, text->len == 0 ? _ ("Line %d must be %s") : _ (", or line %d %s"),
                            ((SbBranch *) module->branches->pdata[link->branch])->line,
                            sb_outcome_names[link->outcome]);
  return g_string_free (text, FALSE);
}

static GtkWidget *
add_label (GtkWidget *box, const char *text, const char *css_class)
{
  g_autofree char *line = sb_dup_one_line (text);
  GtkWidget *label =
      g_object_new (GTK_TYPE_LABEL, "label", line, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                    PANGO_WRAP_WORD_CHAR, "max-width-chars", 10, "hexpand", TRUE, NULL);

  gtk_widget_add_css_class (label, css_class);
  gtk_box_append (GTK_BOX (box), label);
  return label;
}

static GtkWidget *
new_state_icon (LinkState state)
{
  static const struct
  {
    const char *icon;
    const char *css_class;
    const char *name;
  } looks[] = {
    [LINK_UNKNOWN] = { "radio-symbolic", "dim-label", N_ ("Not passed") },
    [LINK_PASSED] = { "emblem-ok-symbolic", "success", N_ ("Passed") },
    [LINK_STOPPED] = { "process-stop-symbolic", "error", N_ ("Stopped here") },
  };
  GtkWidget *icon = gtk_image_new_from_icon_name (looks[state].icon);

  gtk_widget_set_valign (icon, GTK_ALIGN_START);
  gtk_widget_add_css_class (icon, looks[state].css_class);
  sb_set_accessible_name (icon, _ (looks[state].name));
  return icon;
}

static void
add_link (SbGuardList *self, const SbModule *module, SbGuard link)
{
  const SbExplanation *explanation = sb_run_model_get_explanation (self->model);
  const SbBranch *branch = module->branches->pdata[link.branch];
  LinkState state = judge_link (module, explanation, &link);
  GtkWidget *row = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 8);
  GtkWidget *text = gtk_box_new (GTK_ORIENTATION_VERTICAL, 2);
  g_autofree char *condition = sb_dup_branch_text (branch);
  g_autofree char *demand = dup_demand (module, &link);

  add_label (text, condition, "condition");
  gtk_widget_add_css_class (add_label (text, demand, "caption"), "dim-label");
  if (state == LINK_STOPPED)
    {
      gtk_widget_add_css_class (
          add_label (
              text, explanation->operands->len > 0 ? _ ("Stopped here, with:") : _ ("Stopped here"),
              "caption-heading"),
          "error");
      for (guint i = 0; i < explanation->operands->len; i++)
        gtk_widget_add_css_class (add_label (text, explanation->operands->pdata[i], "condition"),
                                  "error");
    }

  gtk_box_append (GTK_BOX (row), new_state_icon (state));
  gtk_box_append (GTK_BOX (row), text);
  g_object_set_data (G_OBJECT (row), "line", GINT_TO_POINTER (branch->line));
  gtk_list_box_append (self->list, row);
}

static void
add_gap (SbGuardList *self, int count)
{
  g_autofree char *text =
      g_strdup_printf (ngettext ("%d more guard", "%d more guards", count), count);
  GtkWidget *row;

  if (count == 0)
    return;
  row = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0);
  add_label (row, text, "dim-label");
  gtk_list_box_append (self->list, row);
}

static void
update (SbGuardList *self)
{
  SbTargetRef ref = sb_run_model_get_selection (self->model);
  const SbExplanation *explanation = sb_run_model_get_explanation (self->model);
  g_autoptr (GArray) links = NULL;
  const SbModule *module;
  int first, end;

  sb_list_box_clear (self->list);
  if (ref.target < 0)
    return;

  module = sb_run_module (sb_run_model_get_run (self->model), ref.module);
  links = list_links (module, ref.target);
  first = MAX ((int) links->len - MAX_LINKS, 0);
  for (int i = 0; explanation != NULL && i < first; i++)
    if (g_array_index (links, SbGuard, i).branch == explanation->stopper)
      first = i;
  end = MIN (first + MAX_LINKS, (int) links->len);

  add_gap (self, first);
  for (int i = first; i < end; i++)
    add_link (self, module, g_array_index (links, SbGuard, i));
  add_gap (self, links->len - end);
}

static void
on_row_activated (SbGuardList *self, GtkListBoxRow *row)
{
  int line =
      GPOINTER_TO_INT (g_object_get_data (G_OBJECT (gtk_list_box_row_get_child (row)), "line"));

  if (line > 0)
    gtk_widget_activate_action (GTK_WIDGET (self), "win.show-line", "i", line);
}

void
sb_guard_list_set_model (SbGuardList *self, SbRunModel *model)
{
  self->model = g_object_ref (model);
  sb_follow (model, "selected", update, self);
  sb_follow (model, "tried", update, self);
}

static void
sb_guard_list_finalize (GObject *object)
{
  g_clear_object (&SB_GUARD_LIST (object)->model);
  G_OBJECT_CLASS (sb_guard_list_parent_class)->finalize (object);
}

static void
sb_guard_list_class_init (SbGuardListClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = sb_guard_list_finalize;
}

static void
sb_guard_list_init (SbGuardList *self)
{
  self->list = g_object_new (GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);
  gtk_widget_add_css_class (GTK_WIDGET (self->list), "boxed-list");
  gtk_widget_add_css_class (GTK_WIDGET (self->list), "padded");
  sb_set_accessible_name (self->list, _ ("Guard chain"));
  sb_follow (self->list, "row-activated", on_row_activated, self);
  adw_bin_set_child (ADW_BIN (self), GTK_WIDGET (self->list));
}

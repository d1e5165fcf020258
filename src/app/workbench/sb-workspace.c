#include "app/workbench/sb-workspace.h"

#include <glib/gi18n.h>

#include "app/workbench/sb-preferences.h"
#include "app/workbench/sb-status-bar.h"
#include "model/sb-reason.h"
#include "model/sb-run-python.h"
#include "widgets/sb-field-row.h"
#include "widgets/sb-inspector.h"
#include "widgets/sb-notice.h"
#include "widgets/sb-parameters-page.h"
#include "widgets/sb-program-tree.h"
#include "widgets/sb-settings-form.h"
#include "widgets/sb-source-view.h"
#include "widgets/sb-util.h"

struct _SbWorkspace
{
  GtkBox parent_instance;
  SbNotice *stale_notice;
  SbNotice *sandbox_notice;
  SbNotice *report_notice;
  SbNotice *error_notice;
  AdwFlap *flap;
  SbProgramTree *tree;
  GtkPaned *paned;
  GtkWidget *source_box;
  SbSourceView *source;
  SbTabs *tabs;
  GtkWidget *sidebar;
  GtkStack *side_stack;
  SbSettingsForm *form;
  SbParametersPage *parameters;
  SbInspector *inspector;
  SbStatusBar *status_bar;
  SbSession *session;
};

G_DEFINE_FINAL_TYPE (SbWorkspace, sb_workspace, GTK_TYPE_BOX)

static char *
dup_stale_text (SbSession *session)
{
  const char *path = sb_session_get_stale_path (session);
  g_autofree char *name = path != NULL ? g_filename_display_basename (path) : NULL;

  if (path == NULL)
    return NULL;
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return g_strdup_printf (_ ("“%s” is not where it was, so it cannot be searched again."), name);
  if (sb_session_get_run (session)->results->len == 0)
    return g_strdup_printf (_ ("“%s” has changed on disk."), name);
  return g_strdup_printf (
      _ ("“%s” has changed on disk, so these results are stale. Reloading drops them."), name);
}

static const char *
get_sandbox_text (SbSession *session)
{
  const SbRun *run = sb_session_get_run (session);

  if (run == NULL || sb_session_is_from_file (session))
    return NULL;
  if (g_strcmp0 (run->sandbox, "none") == 0)
    return _ ("The sandbox is off. The code can change your files and use the network.");
  if (g_strcmp0 (run->sandbox, "audit") == 0)
    return _ ("This kernel has no Landlock, so a weaker sandbox is in use: it does not stop C "
              "extensions from changing your files.");
  return NULL;
}

/* The warning that the report for “Skip what is covered” is out of date, or NULL. */
static char *
dup_report_text (const SbRun *run)
{
  const char *first = NULL;
  guint count = 0;

  for (int i = 0; run != NULL && i < (int) run->modules->len; i++)
    if (sb_run_module (run, i)->has_stale_report && count++ == 0)
      first = sb_run_module (run, i)->name;
  if (count == 0)
    return NULL;
  if (count == 1)
    return g_strdup_printf (_ ("“%s” has changed since the coverage report was made, so none of "
                               "its targets were skipped."),
                            first);
  return g_strdup_printf (ngettext ("“%s” and %u other module have changed since the coverage "
                                    "report was made, so none of their targets were skipped.",
                                    "“%s” and %u other modules have changed since the coverage "
                                    "report was made, so none of their targets were skipped.",
                                    count - 1),
                          first, count - 1);
}

static void
on_session_changed (SbWorkspace *self)
{
  g_autofree char *stale = dup_stale_text (self->session);
  const SbRun *run = sb_session_get_run (self->session);
  g_autofree char *report = dup_report_text (run);
  g_autofree char *pythons = run != NULL ? sb_run_describe_pythons (run, TRUE, "\n") : NULL;

  sb_settings_form_show_pythons (self->form, pythons ?: "");
  sb_notice_set_text (self->stale_notice, stale);
  sb_notice_set_text (self->report_notice, report);
  sb_notice_set_text (self->sandbox_notice, get_sandbox_text (self->session));
  sb_set_css_class (self, "stale", stale != NULL);
  if (sb_session_get_phase (self->session) == SB_PHASE_SEARCHING)
    sb_source_view_reveal_marks (self->source);
}

static void
show_settings (SbWorkspace *self)
{
  sb_settings_form_set_settings (self->form, sb_session_get_settings (self->session));
  sb_parameters_page_set_settings (self->parameters, sb_session_get_settings (self->session));
}

static void
on_opened (SbWorkspace *self)
{
  gtk_stack_set_visible_child_name (self->side_stack, "search");
  g_object_set (self->tabs, "tab", "results", NULL);
  gtk_widget_grab_focus (GTK_WIDGET (self->source));
}

static void
on_selected (SbWorkspace *self, SbRunModel *model)
{
  const SbRun *run = sb_run_model_get_run (model);
  SbTargetRef ref = sb_run_model_get_selection (model);
  g_autofree char *reason =
      ref.module >= 0 ? sb_reason_translate (sb_run_module (run, ref.module)->error) : NULL;

  sb_notice_set_text (self->error_notice, reason);
  if (ref.target >= 0 && sb_run_get_best_result (run, ref.module, ref.target) != NULL
      && gtk_stack_get_visible_child (self->side_stack) == GTK_WIDGET (self->form))
    gtk_stack_set_visible_child (self->side_stack, GTK_WIDGET (self->inspector));
}

void
sb_workspace_set_session (SbWorkspace *self, SbSession *session)
{
  SbRunModel *model = sb_session_get_model (session);

  self->session = g_object_ref (session);
  sb_program_tree_set_model (self->tree, model);
  sb_source_view_set_model (self->source, model);
  sb_parameters_page_set_model (self->parameters, model);
  sb_inspector_set_model (self->inspector, model);
  sb_tabs_set_session (self->tabs, session);
  sb_status_bar_set_session (self->status_bar, session);
  show_settings (self);

  sb_follow (session, "changed", on_session_changed, self);
  sb_follow (session, "settings-replaced", show_settings, self);
  sb_follow (session, "opened", on_opened, self);
  sb_follow (model, "selected", on_selected, self);
}

SbTabs *
sb_workspace_get_tabs (SbWorkspace *self)
{
  return self->tabs;
}

gboolean
sb_workspace_check_fields (SbWorkspace *self)
{
  GtkWidget *pages[] = { GTK_WIDGET (self->form), GTK_WIDGET (self->parameters) };

  for (guint i = 0; i < G_N_ELEMENTS (pages); i++)
    {
      SbFieldRow *row = sb_field_row_find_problem (pages[i]);

      if (row == NULL)
        continue;
      gtk_widget_show (self->sidebar);
      gtk_stack_set_visible_child (self->side_stack, pages[i]);

      /* Showing a page may rebuild its rows. */
      row = sb_field_row_find_problem (pages[i]);
      if (row != NULL)
        {
          sb_field_row_reveal (row);
          return FALSE;
        }
    }
  return TRUE;
}

static void
find (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  SbWorkspace *self = data;

  adw_flap_set_reveal_flap (self->flap, TRUE);
  sb_program_tree_focus_filter (self->tree);
}

/* Tab stops at every row of a list, which is a long way round. */
static void
next_pane (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  SbWorkspace *self = data;
  GtkWidget *panes[] = { GTK_WIDGET (self->tree), self->source_box, GTK_WIDGET (self->tabs),
                         self->sidebar };
  guint count = G_N_ELEMENTS (panes);
  guint next = 0;

  for (guint i = 0; i < count; i++)
    if (gtk_widget_get_state_flags (panes[i]) & GTK_STATE_FLAG_FOCUS_WITHIN)
      next = i + 1;
  for (guint i = next; i < next + count; i++)
    if (gtk_widget_get_mapped (panes[i % count])
        && gtk_widget_child_focus (panes[i % count], GTK_DIR_TAB_FORWARD))
      return;
}

static void
show_line (GSimpleAction *action, GVariant *line, gpointer data)
{
  sb_source_view_show_line (SB_WORKSPACE (data)->source, g_variant_get_int32 (line));
}

void
sb_workspace_add_actions (SbWorkspace *self, GActionMap *map)
{
  static const GActionEntry entries[] = {
    { "find", find },
    { "next-pane", next_pane },
    { "show-line", show_line, "i" },
  };
  const struct
  {
    const char *name;
    gpointer object;
    const char *property;
    gboolean inverted;
  } properties[] = {
    { "show-program", self->flap, "reveal-flap" },
    { "show-sidebar", self->sidebar, "visible" },
    { "side-page", self->side_stack, "visible-child-name" },
    { "tab", self->tabs, "tab" },
    { "enlarge", self->source_box, "visible", TRUE },
  };

  g_action_map_add_action_entries (map, entries, G_N_ELEMENTS (entries), self);
  for (guint i = 0; i < G_N_ELEMENTS (properties); i++)
    {
      g_autoptr (GAction) action = g_object_new (
          G_TYPE_PROPERTY_ACTION, "name", properties[i].name, "object", properties[i].object,
          "property-name", properties[i].property, "invert-boolean", properties[i].inverted, NULL);

      g_action_map_add_action (map, action);
    }
}

static void
sb_workspace_finalize (GObject *object)
{
  g_clear_object (&SB_WORKSPACE (object)->session);
  G_OBJECT_CLASS (sb_workspace_parent_class)->finalize (object);
}

static void
sb_workspace_class_init (SbWorkspaceClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = sb_workspace_finalize;
  g_type_ensure (SB_TYPE_INSPECTOR);
  g_type_ensure (SB_TYPE_NOTICE);
  g_type_ensure (SB_TYPE_PARAMETERS_PAGE);
  g_type_ensure (SB_TYPE_PROGRAM_TREE);
  g_type_ensure (SB_TYPE_SETTINGS_FORM);
  g_type_ensure (SB_TYPE_SOURCE_VIEW);
  g_type_ensure (SB_TYPE_STATUS_BAR);
  g_type_ensure (SB_TYPE_TABS);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-workspace.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, stale_notice);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, sandbox_notice);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, report_notice);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, error_notice);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, flap);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, tree);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, paned);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, source_box);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, source);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, tabs);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, sidebar);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, side_stack);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, form);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, parameters);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, inspector);
  gtk_widget_class_bind_template_child (widget_class, SbWorkspace, status_bar);
}

/* A share can become a position only once the height is known. GTK keeps the share from then on. */
static void
restore_source_share (SbWorkspace *self)
{
  int height = gtk_widget_get_height (GTK_WIDGET (self->paned));

  if (height == 0)
    return;
  g_signal_handlers_disconnect_by_func (self->paned, restore_source_share, self);
  gtk_paned_set_position (self->paned,
                          height * g_settings_get_double (sb_preferences_get (), "source-share"));
}

void
sb_workspace_store_layout (SbWorkspace *self)
{
  int height = gtk_widget_get_height (GTK_WIDGET (self->paned));

  g_settings_set_boolean (sb_preferences_get (), "show-sidebar",
                          gtk_widget_get_visible (self->sidebar));
  if (height > 0 && gtk_widget_get_visible (self->source_box))
    g_settings_set_double (sb_preferences_get (), "source-share",
                           CLAMP ((double) gtk_paned_get_position (self->paned) / height, 0, 1));
}

static void
sb_workspace_init (SbWorkspace *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_widget_set_visible (self->sidebar,
                          g_settings_get_boolean (sb_preferences_get (), "show-sidebar"));
  sb_follow (self->paned, "notify::max-position", restore_source_share, self);
}

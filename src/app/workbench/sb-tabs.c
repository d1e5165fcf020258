#include "app/workbench/sb-tabs.h"

#include <glib/gi18n.h>

#include "app/workbench/sb-preferences.h"
#include "widgets/sb-findings-view.h"
#include "widgets/sb-results-table.h"
#include "widgets/sb-tests-view.h"
#include "widgets/sb-util.h"

struct _SbTabs
{
  GtkBox parent_instance;
  GtkWidget *switcher;
  GtkStack *stack;
  SbResultsTable *results;
  SbPlotPage *plots[SB_N_PLOT_KINDS];
  SbTestsView *tests;
  SbFindingsView *findings;
  SbSession *session;
};

static GParamSpec *tab_property;

G_DEFINE_FINAL_TYPE (SbTabs, sb_tabs, GTK_TYPE_BOX)

static void
on_cleared (SbTabs *self, SbRunModel *model)
{
  for (int i = 0; i < SB_N_PLOT_KINDS; i++)
    sb_plot_page_set_run (self->plots[i], sb_run_model_get_run (model),
                          sb_session_get_runner (self->session));
}

static void
on_selected (SbTabs *self, SbRunModel *model)
{
  SbTargetRef ref = sb_run_model_get_selection (model);

  for (int i = 0; i < SB_N_PLOT_KINDS; i++)
    sb_plot_page_set_target (self->plots[i], ref.target >= 0 ? ref.module : -1, ref.target);
}

static void
on_run_changed (SbTabs *self, SbRunModel *model)
{
  const SbRun *run = sb_run_model_get_run (model);
  GtkStackPage *page = gtk_stack_get_page (self->stack, GTK_WIDGET (self->findings));
  g_autofree char *title = run != NULL && run->findings->len > 0
                               ? g_strdup_printf (_ ("Findings (%u)"), run->findings->len)
                               : g_strdup (_ ("Findings"));

  if (!g_str_equal (title, gtk_stack_page_get_title (page)))
    gtk_stack_page_set_title (page, title);
  for (int i = 0; i < SB_N_PLOT_KINDS; i++)
    sb_plot_page_run_changed (self->plots[i]);
}

static void
on_session_changed (SbTabs *self)
{
  sb_results_table_set_phase (self->results, sb_session_get_phase (self->session));
  sb_tests_view_set_phase (self->tests, sb_session_get_phase (self->session));
  for (int i = 0; i < SB_N_PLOT_KINDS; i++)
    sb_plot_page_set_busy (self->plots[i], sb_session_get_phase (self->session) != SB_PHASE_IDLE);
}

static void
toast (SbTabs *self, const char *text)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "win.toast", "s", text);
}

void
sb_tabs_set_session (SbTabs *self, SbSession *session)
{
  SbRunModel *model = sb_session_get_model (session);

  self->session = g_object_ref (session);
  sb_results_table_set_model (self->results, model);
  sb_tests_view_set_model (self->tests, model);
  sb_findings_view_set_model (self->findings, model);
  g_settings_bind (sb_preferences_get (), "columns", self->results, "columns",
                   G_SETTINGS_BIND_NO_SENSITIVITY);

  sb_follow (model, "cleared", on_cleared, self);
  sb_follow (model, "selected", on_selected, self);
  sb_follow (model, "changed", on_run_changed, self);
  sb_follow (session, "changed", on_session_changed, self);
  for (int i = 0; i < SB_N_PLOT_KINDS; i++)
    {
      sb_follow (self->plots[i], "target-picked", sb_run_model_select_target, model);
      sb_follow (self->plots[i], "sampling", sb_session_set_sampling, session);
      sb_follow (self->plots[i], "run-modified", sb_session_mark_unsaved, session);
      sb_follow (self->plots[i], "message", toast, self);
      g_settings_bind (sb_preferences_get (), "figure-size", self->plots[i], "figure-size",
                       G_SETTINGS_BIND_NO_SENSITIVITY);
      g_settings_bind (sb_preferences_get (), "csv-for-excel", self->plots[i], "csv-for-excel",
                       G_SETTINGS_BIND_GET | G_SETTINGS_BIND_NO_SENSITIVITY);
    }
}

SbPlotPage *
sb_tabs_get_plot (SbTabs *self)
{
  GtkWidget *child = gtk_stack_get_visible_child (self->stack);

  return SB_IS_PLOT_PAGE (child) ? SB_PLOT_PAGE (child) : NULL;
}

static void
on_tab_changed (SbTabs *self)
{
  g_object_notify_by_pspec (G_OBJECT (self), tab_property);
}

static void
sb_tabs_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  const char *name = gtk_stack_get_visible_child_name (SB_TABS (object)->stack);

  g_value_set_string (value, name != NULL ? name : "results");
}

static void
sb_tabs_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  gtk_stack_set_visible_child_name (SB_TABS (object)->stack, g_value_get_string (value));
}

static void
sb_tabs_finalize (GObject *object)
{
  g_clear_object (&SB_TABS (object)->session);
  G_OBJECT_CLASS (sb_tabs_parent_class)->finalize (object);
}

static void
sb_tabs_class_init (SbTabsClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->get_property = sb_tabs_get_property;
  object_class->set_property = sb_tabs_set_property;
  object_class->finalize = sb_tabs_finalize;
  tab_property =
      g_param_spec_string ("tab", NULL, NULL, NULL, G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS);
  g_object_class_install_property (object_class, 1, tab_property);

  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-tabs.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbTabs, switcher);
  gtk_widget_class_bind_template_child (widget_class, SbTabs, stack);
}

static gpointer
add_tab (SbTabs *self, gpointer page, const char *name, const char *title)
{
  gtk_stack_add_titled (self->stack, page, name, title);
  return page;
}

static void
sb_tabs_init (SbTabs *self)
{
  static const char *const plot_titles[SB_N_PLOT_KINDS] = {
    N_ ("Coverage"), N_ ("Effort"), N_ ("Convergence"), N_ ("Warp"), N_ ("Landscape"),
  };

  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_widget_remove_css_class (self->switcher, "linked");
  gtk_box_layout_set_homogeneous (GTK_BOX_LAYOUT (gtk_widget_get_layout_manager (self->switcher)),
                                  FALSE);

  self->results =
      add_tab (self, g_object_new (SB_TYPE_RESULTS_TABLE, NULL), "results", _ ("Results"));
  for (int i = 0; i < SB_N_PLOT_KINDS; i++)
    self->plots[i] =
        add_tab (self, sb_plot_page_new (i), sb_plot_kind_names[i], _ (plot_titles[i]));
  self->tests = add_tab (self, g_object_new (SB_TYPE_TESTS_VIEW, NULL), "tests", _ ("Tests"));
  self->findings =
      add_tab (self, g_object_new (SB_TYPE_FINDINGS_VIEW, NULL), "findings", _ ("Findings"));
  sb_follow (self->stack, "notify::visible-child", on_tab_changed, self);
}

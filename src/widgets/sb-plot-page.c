#include "widgets/sb-plot-page.h"

#include <glib/gi18n.h>

#include "widgets/sb-file-dialog.h"
#include "widgets/sb-plot-controls.h"
#include "widgets/sb-plot-view.h"
#include "widgets/sb-sample-button.h"
#include "widgets/sb-util.h"

#define REFRESH_MILLISECONDS 250

/* A large plot waits this many times as long as it took to build, to leave time for the rest. */
#define REST_FACTOR 25

struct _SbPlotPage
{
  AdwBin parent_instance;

  GtkWidget *bar;
  SbPlotControls *controls;
  SbSampleButton *sample_button;
  GtkWidget *export_button;
  SbPlotView *view;
  AdwStatusPage *empty;
  GtkWidget *suitable_button;

  SbPlotKind kind;
  SbFigureSize size;
  gboolean for_excel;
  SbRun *run;
  int module;
  int target;
  gint64 shown; /* the tag of the target in the figure, or -1 */
  gboolean stale;
  guint timer;
  guint pause;
};

G_DEFINE_FINAL_TYPE (SbPlotPage, sb_plot_page, ADW_TYPE_BIN)

enum
{
  TARGET_PICKED,
  SAMPLING,
  RUN_MODIFIED,
  MESSAGE,
  N_SIGNALS,
};

static guint signals[N_SIGNALS];

static const struct
{
  const char *name;
  const char *empty;
  const char *help;
} kinds[] = {
  { N_ ("Coverage plot"), N_ ("No Coverage Yet"),
    N_ ("Run a search to watch each algorithm’s coverage grow.") },
  { N_ ("Effort plot"), N_ ("No Effort to Compare"),
    N_ ("Run a search to see how many evaluations each target takes.") },
  { N_ ("Convergence plot"), N_ ("No Convergence to Show"),
    N_ ("Run a search and select a target to see its fitness fall.") },
  { N_ ("Warp plot"), N_ ("No Warp to Show"),
    N_ ("Run HC-SHIFT or Auto to see how they compress the plateaus of a target.") },
  { N_ ("Landscape plot"), N_ ("No Landscape to Show"),
    N_ ("Search a function of two or more numbers to see the paths of the algorithms.") },
};

/* An unknown name gives the first. */
static int
find_name (const char *const *names, const char *name)
{
  for (int i = 0; names[i] != NULL; i++)
    if (g_strcmp0 (names[i], name) == 0)
      return i;
  return 0;
}

static gboolean
has_target (const SbPlotPage *self)
{
  return self->kind >= SB_PLOT_CONVERGENCE;
}

static void
show_empty (SbPlotPage *self, const GError *error)
{
  gboolean searched = self->run != NULL && self->run->results->len > 0 && error != NULL;
  SbFocus focus;

  sb_status_page_describe (self->empty, searched ? error->message : _ (kinds[self->kind].help));
  gtk_widget_set_visible (
      self->suitable_button,
      searched && has_target (self)
          && sb_focus_choose (&focus, self->run, &SB_PLOT_OPTIONS (self->kind), NULL));
}

/* Also brings the controls up to date. */
static SbFigure *
build (SbPlotPage *self, gint64 *shown, GError **error)
{
  SbSample *request = NULL;
  SbPlotOptions options;
  SbFocus focus;
  gboolean focused;

  sb_plot_controls_show_run (self->controls, self->run);
  options = sb_plot_controls_get_options (self->controls);
  focused =
      self->run != NULL && has_target (self) && sb_focus_choose (&focus, self->run, &options, NULL);
  if (!focused && (options.params[0] != NULL || options.params[1] != NULL))
    {
      /* A search has changed the dimensions under the user's choice. */
      sb_plot_controls_set_target (self->controls, self->module, self->target);
      return build (self, shown, error);
    }
  sb_plot_controls_show_focus (self->controls, focused ? &focus : NULL);
  options = sb_plot_controls_get_options (self->controls);
  if (focused)
    {
      options.module = focus.result->module;
      options.target = focus.result->target;
      *shown = SB_PLOT_TAG (options.module, options.target);
      request = sb_plot_request_sample (self->run, &options, NULL);
    }
  sb_sample_button_take_request (self->sample_button, request);
  return self->run != NULL ? sb_plot_build (self->run, &options, error) : NULL;
}

static void
refresh (SbPlotPage *self, gboolean keep_zoom)
{
  gint64 start = g_get_monotonic_time (), shown = -1;
  g_autoptr (GError) error = NULL;
  SbFigure *figure = build (self, &shown, &error);

  g_clear_handle_id (&self->timer, g_source_remove);
  self->stale = FALSE;
  sb_plot_view_take_figure (self->view, figure, keep_zoom && shown == self->shown);
  self->shown = shown;
  if (figure == NULL)
    show_empty (self, error);
  gtk_widget_set_visible (GTK_WIDGET (self->view), figure != NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->empty), figure == NULL);
  gtk_widget_set_visible (
      self->bar, figure != NULL || sb_plot_controls_get_options (self->controls).algorithm != NULL);
  gtk_widget_set_sensitive (self->export_button, figure != NULL);
  self->pause = (guint) CLAMP (REST_FACTOR * (g_get_monotonic_time () - start) / 1000,
                               REFRESH_MILLISECONDS, 2000);
}

static void
catch_up (SbPlotPage *self)
{
  if (self->stale)
    refresh (self, TRUE);
}

static gboolean
on_timer (gpointer data)
{
  SbPlotPage *self = data;

  self->timer = 0;
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    catch_up (self);
  return G_SOURCE_REMOVE;
}

/* For another plot altogether: at once if the page shows, and else when it does. */
static void
start_over (SbPlotPage *self)
{
  sb_plot_controls_set_target (self->controls, self->module, self->target);
  sb_plot_view_take_figure (self->view, NULL, FALSE);
  self->stale = TRUE;
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    catch_up (self);
}

static void
on_controls_changed (SbPlotPage *self)
{
  refresh (self, FALSE);
}

static void
on_picked (SbPlotPage *self, gint64 tag)
{
  g_signal_emit (self, signals[TARGET_PICKED], 0, SB_PLOT_TAG_MODULE (tag),
                 SB_PLOT_TAG_TARGET (tag));
}

static void
on_suitable_clicked (SbPlotPage *self)
{
  SbPlotOptions options = SB_PLOT_OPTIONS (self->kind);
  SbFocus focus;

  options.algorithm = sb_plot_controls_get_options (self->controls).algorithm;
  if (self->run == NULL || !sb_focus_choose (&focus, self->run, &options, NULL))
    return;
  sb_plot_page_set_target (self, focus.result->module, focus.result->target);
  on_picked (self, SB_PLOT_TAG (self->module, self->target));
}

static void
on_sampling (SbPlotPage *self, gboolean active)
{
  g_signal_emit (self, signals[SAMPLING], 0, active);
}

static void
on_sampled (SbPlotPage *self, const char *problem)
{
  refresh (self, TRUE);
  if (problem == NULL)
    g_signal_emit (self, signals[RUN_MODIFIED], 0);
  else
    g_signal_emit (self, signals[MESSAGE], 0, problem);
}

static gboolean
has_figure (SbPlotPage *self)
{
  catch_up (self);
  return sb_plot_view_get_figure (self->view) != NULL;
}
static void
on_file_chosen (GtkWidget *owner, const char *chosen, gpointer data)
{
  SbPlotPage *self = SB_PLOT_PAGE (owner);
  SbFigureFormat format = GPOINTER_TO_INT (data);
  gboolean named = sb_figure_format_for_path (chosen, &format, NULL);
  g_autofree char *path =
      g_strconcat (chosen, named ? NULL : ".", sb_figure_format_names[format], NULL);
  g_autofree char *name = g_filename_display_basename (path);
  g_autofree char *message = NULL;
  g_autoptr (GError) error = NULL;
  SbPlotOptions options;

  if (!has_figure (self))
    return;
  options = sb_plot_controls_get_options (self->controls);
  options.for_excel = self->for_excel;
  /* The dialog asked about replacing the name that was typed, not this one. */
  if (!named && g_file_test (path, G_FILE_TEST_EXISTS))
    message = g_strdup_printf (_ ("“%s” exists already, and was not replaced"), name);
  else if (format == SB_FORMAT_CSV
               ? sb_plot_save (self->run, &options, path, self->size, &error)
               : sb_figure_save (sb_plot_view_get_figure (self->view), path, self->size, &error))
    message = g_strdup_printf (_ ("Exported “%s”"), name);
  g_signal_emit (self, signals[MESSAGE], 0, error != NULL ? error->message : message);
}

void
sb_plot_page_export (SbPlotPage *self, const char *format_name)
{
  SbFigureFormat format = find_name (sb_figure_format_names, format_name);
  const char *const suffixes[] = { sb_figure_format_names[format], NULL };
  g_autofree char *name = g_strconcat (sb_plot_kind_names[self->kind], ".", suffixes[0], NULL);
  g_autofree char *filter = g_ascii_strup (suffixes[0], -1);
  SbFileRequest request = {
    GTK_FILE_CHOOSER_ACTION_SAVE, _ ("Export Plot"), _ ("_Export"), name, filter, suffixes
  };

  if (has_figure (self))
    sb_choose_file (GTK_WIDGET (self), &request, on_file_chosen, GINT_TO_POINTER (format));
  else
    g_signal_emit (self, signals[MESSAGE], 0, _ ("This tab has no plot yet"));
}

static void
activate_export (GtkWidget *widget, const char *action, GVariant *format)
{
  sb_plot_page_export (SB_PLOT_PAGE (widget), g_variant_get_string (format, NULL));
}

enum
{
  PROP_KIND = 1,
  PROP_SIZE,
  PROP_FOR_EXCEL,
};

static void
sb_plot_page_set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  SbPlotPage *self = SB_PLOT_PAGE (object);

  if (id == PROP_FOR_EXCEL)
    {
      self->for_excel = g_value_get_boolean (value);
      return;
    }
  if (id == PROP_SIZE)
    {
      self->size = find_name (sb_figure_size_names, g_value_get_string (value));
      return;
    }
  self->kind = find_name (sb_plot_kind_names, g_value_get_string (value));
  sb_plot_controls_set_kind (self->controls, self->kind);
  adw_status_page_set_title (self->empty, _ (kinds[self->kind].empty));
  sb_set_accessible_name (self->view, _ (kinds[self->kind].name));
}

static void
sb_plot_page_get_property (GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  SbPlotPage *self = SB_PLOT_PAGE (object);

  if (id == PROP_FOR_EXCEL)
    g_value_set_boolean (value, self->for_excel);
  else
    g_value_set_string (value, id == PROP_SIZE ? sb_figure_size_names[self->size]
                                               : sb_plot_kind_names[self->kind]);
}

static void
sb_plot_page_dispose (GObject *object)
{
  g_clear_handle_id (&SB_PLOT_PAGE (object)->timer, g_source_remove);
  G_OBJECT_CLASS (sb_plot_page_parent_class)->dispose (object);
}

static void
add_signals (GType type)
{
  signals[TARGET_PICKED] = g_signal_new ("target-picked", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                         NULL, G_TYPE_NONE, 2, G_TYPE_INT, G_TYPE_INT);
  signals[SAMPLING] = g_signal_new ("sampling", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                    G_TYPE_NONE, 1, G_TYPE_BOOLEAN);
  signals[RUN_MODIFIED] =
      g_signal_new ("run-modified", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  signals[MESSAGE] = g_signal_new ("message", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                   G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void
sb_plot_page_class_init (SbPlotPageClass *klass)
{
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->set_property = sb_plot_page_set_property;
  object_class->get_property = sb_plot_page_get_property;
  object_class->dispose = sb_plot_page_dispose;
  g_object_class_install_property (
      object_class, PROP_KIND,
      g_param_spec_string ("kind", NULL, NULL, "coverage", flags | G_PARAM_CONSTRUCT_ONLY));
  g_object_class_install_property (
      object_class, PROP_SIZE,
      g_param_spec_string ("figure-size", NULL, NULL, "two-column", flags | G_PARAM_CONSTRUCT));
  g_object_class_install_property (
      object_class, PROP_FOR_EXCEL,
      g_param_spec_boolean ("csv-for-excel", NULL, NULL, FALSE, flags));
  add_signals (SB_TYPE_PLOT_PAGE);
  gtk_widget_class_install_action (widget_class, "plot.export", "s", activate_export);
  gtk_widget_class_install_property_action (widget_class, "plot.size", "figure-size");

  g_type_ensure (SB_TYPE_PLOT_CONTROLS);
  g_type_ensure (SB_TYPE_PLOT_VIEW);
  g_type_ensure (SB_TYPE_SAMPLE_BUTTON);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-plot-page.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbPlotPage, bar);
  gtk_widget_class_bind_template_child (widget_class, SbPlotPage, controls);
  gtk_widget_class_bind_template_child (widget_class, SbPlotPage, sample_button);
  gtk_widget_class_bind_template_child (widget_class, SbPlotPage, export_button);
  gtk_widget_class_bind_template_child (widget_class, SbPlotPage, view);
  gtk_widget_class_bind_template_child (widget_class, SbPlotPage, empty);
  gtk_widget_class_bind_template_child (widget_class, SbPlotPage, suitable_button);
  gtk_widget_class_bind_template_callback (widget_class, on_controls_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_sampling);
  gtk_widget_class_bind_template_callback (widget_class, on_sampled);
  gtk_widget_class_bind_template_callback (widget_class, on_suitable_clicked);
  gtk_widget_class_bind_template_callback (widget_class, on_picked);
  gtk_widget_class_bind_template_callback (widget_class, sb_plot_view_reset_zoom);
}

static void
sb_plot_page_init (SbPlotPage *self)
{
  self->module = self->target = -1;
  self->stale = TRUE;
  gtk_widget_init_template (GTK_WIDGET (self));
  g_signal_connect_after (self, "map", G_CALLBACK (catch_up), NULL);
}

GtkWidget *
sb_plot_page_new (SbPlotKind kind)
{
  return g_object_new (SB_TYPE_PLOT_PAGE, "kind", sb_plot_kind_names[kind], NULL);
}

void
sb_plot_page_set_run (SbPlotPage *self, SbRun *run, SbRunner *runner)
{
  sb_sample_button_set_run (self->sample_button, run, runner);
  self->run = run;
  start_over (self);
}

void
sb_plot_page_set_target (SbPlotPage *self, int module, int target)
{
  if (target < 0)
    module = -1;
  if (module == self->module && target == self->target)
    return;
  self->module = module;
  self->target = target;
  if (has_target (self))
    start_over (self);
}

void
sb_plot_page_set_busy (SbPlotPage *self, gboolean busy)
{
  sb_sample_button_set_busy (self->sample_button, busy);
}

void
sb_plot_page_run_changed (SbPlotPage *self)
{
  self->stale = TRUE;
  if (self->timer == 0 && gtk_widget_get_mapped (GTK_WIDGET (self)))
    self->timer = g_timeout_add (self->pause, on_timer, self);
}

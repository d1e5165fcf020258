#include "widgets/sb-plot-controls.h"

#include <glib/gi18n.h>
#include <math.h>

#include "widgets/sb-util.h"

#define MAX_NAME 18
#define REPLAY_MILLISECONDS 6000

struct _SbPlotControls
{
  GtkBox parent_instance;

  GtkDropDown *algorithm_menu;
  GtkDropDown *x_menu;
  GtkDropDown *y_menu;
  GtkWidget *clock_box;
  GtkToggleButton *nfe_button;
  GtkToggleButton *compressed_button;
  GtkWidget *replay_box;
  GtkToggleButton *play_button;
  GtkAdjustment *replay;

  SbPlotKind kind;
  int module; /* what the window selected, or what the user's choices belong to */
  int target;
  int shown_module;
  int shown_target;
  char *algorithm;
  char *params[2];
  GStrv algorithms; /* what the menus list */
  GStrv names;
  gboolean updating;
  guint player;
};

G_DEFINE_FINAL_TYPE (SbPlotControls, sb_plot_controls, GTK_TYPE_BOX)

static guint changed_signal;

static gboolean
is_at_end (SbPlotControls *self)
{
  return round (gtk_adjustment_get_value (self->replay)) >= gtk_adjustment_get_upper (self->replay);
}

static void
go_to_end (SbPlotControls *self)
{
  self->updating = TRUE;
  gtk_toggle_button_set_active (self->play_button, FALSE);
  gtk_adjustment_set_value (self->replay, gtk_adjustment_get_upper (self->replay));
  self->updating = FALSE;
}

static void
forget_params (SbPlotControls *self)
{
  g_clear_pointer (&self->params[0], g_free);
  g_clear_pointer (&self->params[1], g_free);
  go_to_end (self);
}

static void
on_changed (SbPlotControls *self)
{
  if (!self->updating)
    g_signal_emit (self, changed_signal, 0);
}

static void
on_algorithm (SbPlotControls *self)
{
  guint position = gtk_drop_down_get_selected (self->algorithm_menu);

  if (self->updating || position == GTK_INVALID_LIST_POSITION)
    return;
  g_free (self->algorithm);
  self->algorithm = position > 0 ? g_strdup (self->algorithms[position - 1]) : NULL;
  forget_params (self);
  g_signal_emit (self, changed_signal, 0);
}

static void
on_param (SbPlotControls *self, GParamSpec *spec, GtkDropDown *menu)
{
  GtkDropDown *menus[] = { self->x_menu, self->y_menu };
  int chosen = menu == self->y_menu;

  if (self->updating || gtk_drop_down_get_selected (menu) == GTK_INVALID_LIST_POSITION)
    return;
  forget_params (self);
  for (int i = 0; i < (self->kind == SB_PLOT_LANDSCAPE ? 2 : 1); i++)
    self->params[i] = g_strdup (self->names[gtk_drop_down_get_selected (menus[i])]);
  if (g_strcmp0 (self->params[0], self->params[1]) == 0)
    g_clear_pointer (&self->params[!chosen], g_free);
  /* Another parameter must not bring up another target. */
  self->module = self->shown_module;
  self->target = self->shown_target;
  g_signal_emit (self, changed_signal, 0);
}

static gboolean
advance (gpointer data)
{
  SbPlotControls *self = data;

  gtk_adjustment_set_value (self->replay, round (gtk_adjustment_get_value (self->replay)) + 1);
  if (is_at_end (self) || !gtk_widget_get_mapped (GTK_WIDGET (self)))
    gtk_toggle_button_set_active (self->play_button, FALSE);
  return G_SOURCE_CONTINUE;
}

static void
on_play (SbPlotControls *self)
{
  gboolean playing = gtk_toggle_button_get_active (self->play_button);
  double pause = REPLAY_MILLISECONDS / fmax (gtk_adjustment_get_upper (self->replay), 1);

  g_clear_handle_id (&self->player, g_source_remove);
  gtk_button_set_icon_name (GTK_BUTTON (self->play_button), playing
                                                                ? "media-playback-pause-symbolic"
                                                                : "media-playback-start-symbolic");
  if (!playing)
    return;
  if (is_at_end (self))
    gtk_adjustment_set_value (self->replay, 0);
  self->player = g_timeout_add ((guint) CLAMP (pause, 80, 900), advance, self);
}

static void
sb_plot_controls_dispose (GObject *object)
{
  SbPlotControls *self = SB_PLOT_CONTROLS (object);

  self->updating = TRUE;
  g_clear_handle_id (&self->player, g_source_remove);
  g_clear_pointer (&self->algorithm, g_free);
  g_clear_pointer (&self->params[0], g_free);
  g_clear_pointer (&self->params[1], g_free);
  g_clear_pointer (&self->algorithms, g_strfreev);
  g_clear_pointer (&self->names, g_strfreev);
  G_OBJECT_CLASS (sb_plot_controls_parent_class)->dispose (object);
}

static void
sb_plot_controls_class_init (SbPlotControlsClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = sb_plot_controls_dispose;
  changed_signal = g_signal_new ("changed", SB_TYPE_PLOT_CONTROLS, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
  gtk_widget_class_set_template_from_resource (widget_class, SB_RESOURCE ("sb-plot-controls.ui"));
  gtk_widget_class_bind_template_child (widget_class, SbPlotControls, algorithm_menu);
  gtk_widget_class_bind_template_child (widget_class, SbPlotControls, x_menu);
  gtk_widget_class_bind_template_child (widget_class, SbPlotControls, y_menu);
  gtk_widget_class_bind_template_child (widget_class, SbPlotControls, clock_box);
  gtk_widget_class_bind_template_child (widget_class, SbPlotControls, nfe_button);
  gtk_widget_class_bind_template_child (widget_class, SbPlotControls, compressed_button);
  gtk_widget_class_bind_template_child (widget_class, SbPlotControls, replay_box);
  gtk_widget_class_bind_template_child (widget_class, SbPlotControls, play_button);
  gtk_widget_class_bind_template_child (widget_class, SbPlotControls, replay);
  gtk_widget_class_bind_template_callback (widget_class, on_algorithm);
  gtk_widget_class_bind_template_callback (widget_class, on_param);
  gtk_widget_class_bind_template_callback (widget_class, on_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_play);
}

static void
sb_plot_controls_init (SbPlotControls *self)
{
  self->module = self->target = -1;
  gtk_widget_init_template (GTK_WIDGET (self));
}

void
sb_plot_controls_set_kind (SbPlotControls *self, SbPlotKind kind)
{
  self->kind = kind;
  gtk_widget_set_visible (self->clock_box, kind == SB_PLOT_COVERAGE);
}

void
sb_plot_controls_set_target (SbPlotControls *self, int module, int target)
{
  self->module = module;
  self->target = target;
  forget_params (self);
}

/* Takes @list, and returns whether it differs from @kept, which it replaces. A menu that got a new
 * model for the same entries would close under the user's hand during a search. */
static gboolean
replace_list (GStrv *kept, GStrv list)
{
  gboolean same = *kept != NULL && g_strv_equal ((const char **) *kept, (const char **) list);

  g_strfreev (*kept);
  *kept = list;
  return !same;
}

void
sb_plot_controls_show_run (SbPlotControls *self, const SbRun *run)
{
  g_autoptr (GPtrArray) ids = run != NULL ? sb_run_list_algorithms (run) : g_ptr_array_new ();
  g_autoptr (GtkStringList) labels = gtk_string_list_new (NULL);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  guint selected = 0;

  gtk_string_list_append (labels, self->kind == SB_PLOT_WARP ? _ ("Most Compressed")
                                                             : _ ("All Algorithms"));
  for (guint i = 0; i < ids->len; i++)
    {
      g_strv_builder_add (builder, ids->pdata[i]);
      gtk_string_list_append (labels, sb_algorithm_label (ids->pdata[i]));
      if (g_strcmp0 (ids->pdata[i], self->algorithm) == 0)
        selected = i + 1;
    }
  if (selected == 0)
    g_clear_pointer (&self->algorithm, g_free);
  self->updating = TRUE;
  if (replace_list (&self->algorithms, g_strv_builder_end (builder)))
    gtk_drop_down_set_model (self->algorithm_menu, G_LIST_MODEL (labels));
  gtk_drop_down_set_selected (self->algorithm_menu, selected);
  self->updating = FALSE;
  gtk_widget_set_visible (GTK_WIDGET (self->algorithm_menu), ids->len > 1);
}

static void
show_params (SbPlotControls *self, const SbFocus *focus)
{
  const SbHistory *history = focus->result->history;
  g_autoptr (GtkStringList) labels = gtk_string_list_new (NULL);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  for (int i = 0; i < (int) history->dimensions->len; i++)
    {
      const char *name = sb_history_dimension (history, i)->name;
      glong length = g_utf8_strlen (name, -1);

      g_strv_builder_add (builder, name);
      /* The end tells `items[0].price` from `items[1].price`. */
      gtk_string_list_take (
          labels, g_strconcat (length > MAX_NAME ? "…" : "",
                               g_utf8_offset_to_pointer (name, MAX (length - MAX_NAME, 0)), NULL));
    }
  if (replace_list (&self->names, g_strv_builder_end (builder)))
    {
      gtk_drop_down_set_model (self->x_menu, G_LIST_MODEL (labels));
      gtk_drop_down_set_model (self->y_menu, G_LIST_MODEL (labels));
    }
  gtk_drop_down_set_selected (self->x_menu, focus->slices[0].dimension);
  gtk_drop_down_set_selected (self->y_menu, focus->slices[1].dimension);
}

void
sb_plot_controls_show_focus (SbPlotControls *self, const SbFocus *focus)
{
  gboolean line = focus != NULL && self->kind == SB_PLOT_WARP;
  gboolean plane = focus != NULL && self->kind == SB_PLOT_LANDSCAPE;
  g_autoptr (GPtrArray) basins = line ? sb_slice_list_basins (focus->slices) : g_ptr_array_new ();
  gboolean followed = is_at_end (self);

  self->updating = TRUE;
  if (line || plane)
    {
      self->shown_module = focus->result->module;
      self->shown_target = focus->result->target;
      show_params (self, focus);
    }
  gtk_adjustment_set_upper (self->replay, basins->len);
  if (followed || is_at_end (self))
    gtk_adjustment_set_value (self->replay, basins->len);
  self->updating = FALSE;
  gtk_widget_set_visible (GTK_WIDGET (self->x_menu), plane || (line && self->names[1] != NULL));
  gtk_widget_set_visible (GTK_WIDGET (self->y_menu), plane);
  gtk_widget_set_visible (GTK_WIDGET (self->compressed_button), plane);
  gtk_widget_set_visible (self->replay_box, basins->len > 0);
}

SbPlotOptions
sb_plot_controls_get_options (SbPlotControls *self)
{
  return (SbPlotOptions){
    .kind = self->kind,
    .module = self->module,
    .target = self->target,
    .algorithm = self->algorithm,
    .params = { self->params[0], self->params[1] },
    .by_nfe = gtk_toggle_button_get_active (self->nfe_button),
    .compressed = gtk_toggle_button_get_active (self->compressed_button),
    .replay = is_at_end (self) ? -1 : (int) round (gtk_adjustment_get_value (self->replay)),
  };
}

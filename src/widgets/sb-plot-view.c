#include "widgets/sb-plot-view.h"

#include <adwaita.h>
#include <glib/gi18n.h>
#include <math.h>

#include "widgets/sb-plot-paint.h"

#define ZOOM_STEP 1.25
#define PAN_STEP 0.1
#define CLICK_TOLERANCE 4

struct _SbPlotView
{
  GtkWidget parent_instance;

  SbFigure *figure;
  GdkTexture *texture; /* the figure as last drawn, so that a read-out costs no drawing */
  SbHit hit;
  gboolean zoomed;

  gboolean hovering;
  double pointer_x;
  double pointer_y;
  double drag_start_x;
  double drag_start_y;
  double dragged_x;
  double dragged_y;
  gboolean moved;
  double pinched;
};

G_DEFINE_FINAL_TYPE (SbPlotView, sb_plot_view, GTK_TYPE_WIDGET)

static GParamSpec *zoomed_property;
static guint picked_signal;

static void
redraw (SbPlotView *self)
{
  gboolean zoomed = self->figure != NULL && sb_figure_is_zoomed (self->figure);

  g_clear_object (&self->texture);
  gtk_widget_queue_draw (GTK_WIDGET (self));
  if (zoomed != self->zoomed)
    {
      self->zoomed = zoomed;
      g_object_notify_by_pspec (G_OBJECT (self), zoomed_property);
    }
}

static SbHit
hit_at (SbPlotView *self, double x, double y)
{
  double scale = sb_plot_paint_get_scale (GTK_WIDGET (self));

  return self->figure != NULL ? sb_figure_hit (self->figure, x / scale, y / scale) : SB_NO_HIT;
}

static gint64
get_tag (SbPlotView *self, SbHit hit)
{
  double x, y;
  const SbDatum *datum = self->figure != NULL ? sb_figure_locate (self->figure, hit, &x, &y) : NULL;

  return datum != NULL ? datum->tag : -1;
}

static void
set_hit (SbPlotView *self, SbHit hit)
{
  if (memcmp (&hit, &self->hit, sizeof hit) != 0)
    gtk_widget_queue_draw (GTK_WIDGET (self));
  self->hit = hit;
}

static void
describe (SbPlotView *self, const char *text)
{
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, text,
                                  -1);
}

static SbPanel *
panel_at (SbPlotView *self, double x, double y)
{
  double scale = sb_plot_paint_get_scale (GTK_WIDGET (self));
  SbPanel *panel = self->figure ? sb_figure_find_panel (self->figure, x / scale, y / scale) : NULL;

  return panel != NULL && panel->area.width > 0 ? panel : NULL;
}

/* Magnifies by a factor on each axis, around a position in pixels. */
static void
zoom_at (SbPlotView *self, double x, double y, double x_factor, double y_factor)
{
  double scale = sb_plot_paint_get_scale (GTK_WIDGET (self));
  SbPanel *panel = panel_at (self, x, y);

  if (panel == NULL)
    return;
  x = CLAMP ((x / scale - panel->area.x) / panel->area.width, 0, 1);
  y = CLAMP ((y / scale - panel->area.y) / panel->area.height, 0, 1);
  sb_figure_zoom (self->figure, panel,
                  (SbRect){ x - x / x_factor, y - y / y_factor, 1 / x_factor, 1 / y_factor });
  redraw (self);
}

static void
on_motion (SbPlotView *self, double x, double y)
{
  /* GTK repeats the last motion after each frame, which would undo the keyboard's choice. */
  if (self->hovering && x == self->pointer_x && y == self->pointer_y)
    return;
  self->hovering = TRUE;
  self->pointer_x = x;
  self->pointer_y = y;
  if (self->texture != NULL)
    set_hit (self, hit_at (self, x, y));
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self), get_tag (self, self->hit) >= 0 ? "pointer"
                                                      : self->zoomed                 ? "grab"
                                                                                     : NULL);
}

static void
on_leave (SbPlotView *self)
{
  self->hovering = FALSE;
  set_hit (self, SB_NO_HIT);
}

static gboolean
on_scroll (SbPlotView *self, double dx, double dy, GtkEventController *controller)
{
  GdkModifierType state = gtk_event_controller_get_current_event_state (controller);
  GdkScrollUnit unit =
      gtk_event_controller_scroll_get_unit (GTK_EVENT_CONTROLLER_SCROLL (controller));
  double factor = pow (ZOOM_STEP, -(dx + dy) / (unit == GDK_SCROLL_UNIT_WHEEL ? 1 : 25));

  zoom_at (self, self->pointer_x, self->pointer_y, state & GDK_CONTROL_MASK ? 1 : factor,
           state & GDK_SHIFT_MASK ? 1 : factor);
  return GDK_EVENT_STOP;
}

static void
on_pinch_begin (SbPlotView *self)
{
  self->pinched = 1;
}

static void
on_pinch (SbPlotView *self, double scale, GtkGesture *gesture)
{
  double x, y;

  if (gtk_gesture_get_bounding_box_center (gesture, &x, &y))
    zoom_at (self, x, y, scale / self->pinched, scale / self->pinched);
  self->pinched = scale;
}

static void
on_drag_begin (SbPlotView *self, double x, double y)
{
  gtk_widget_grab_focus (GTK_WIDGET (self));
  self->drag_start_x = x;
  self->drag_start_y = y;
  self->dragged_x = self->dragged_y = 0;
  self->moved = FALSE;
}

static void
on_drag (SbPlotView *self, double dx, double dy)
{
  double scale = sb_plot_paint_get_scale (GTK_WIDGET (self));
  SbPanel *panel = panel_at (self, self->drag_start_x, self->drag_start_y);

  self->moved |= hypot (dx, dy) > CLICK_TOLERANCE;
  if (panel == NULL || !self->moved || !self->zoomed)
    return;
  sb_figure_zoom (self->figure, panel,
                  (SbRect){ (self->dragged_x - dx) / scale / panel->area.width,
                            (self->dragged_y - dy) / scale / panel->area.height, 1, 1 });
  self->dragged_x = dx;
  self->dragged_y = dy;
  redraw (self);
}

static gboolean
pick (SbPlotView *self, SbHit hit)
{
  gint64 tag = get_tag (self, hit);

  if (tag >= 0)
    g_signal_emit (self, picked_signal, 0, tag);
  return tag >= 0;
}

static void
on_released (SbPlotView *self, int presses, double x, double y)
{
  if (presses == 2)
    sb_plot_view_reset_zoom (self);
  else if (!self->moved)
    pick (self, hit_at (self, x, y));
}

/* Where the keyboard zooms and pans: at the read-out, or else in the first panel. */
static void
find_key_position (SbPlotView *self, double *x, double *y)
{
  double scale = sb_plot_paint_get_scale (GTK_WIDGET (self));
  const SbRect *area = &((SbPanel *) self->figure->panels->pdata[0])->area;

  if (sb_figure_locate (self->figure, self->hit, x, y) == NULL || isnan (*x + *y))
    {
      *x = area->x + area->width / 2;
      *y = area->y + area->height / 2;
    }
  *x *= scale;
  *y *= scale;
}

static void
press_arrow (SbPlotView *self, int dx, int dy, gboolean pans)
{
  g_autofree char *text = NULL;
  double x, y;

  if (pans)
    {
      SbPanel *panel = self->figure->panels->pdata[MAX (self->hit.panel, 0)];

      sb_figure_zoom (self->figure, panel, (SbRect){ dx * PAN_STEP, dy * PAN_STEP, 1, 1 });
      redraw (self);
      return;
    }
  set_hit (self, sb_figure_step (self->figure, self->hit, dx + dy, dy != 0));
  if (sb_figure_locate (self->figure, self->hit, &x, &y) != NULL)
    describe (self, text = sb_figure_read_out (self->figure, self->hit));
}

static gboolean
on_key (SbPlotView *self, guint key, guint code, GdkModifierType state)
{
  int dx = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
  int dy = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
  gunichar character = gdk_keyval_to_unicode (key);
  double x, y, factor = character == '-' ? 1 / ZOOM_STEP : ZOOM_STEP;

  if (self->figure == NULL || self->figure->panels->len == 0
      || (state & (GDK_CONTROL_MASK | GDK_ALT_MASK)) != 0)
    return GDK_EVENT_PROPAGATE;
  if (dx != 0 || dy != 0)
    press_arrow (self, dx, dy, (state & GDK_SHIFT_MASK) != 0);
  else if (character == '+' || character == '=' || character == '-')
    {
      find_key_position (self, &x, &y);
      zoom_at (self, x, y, factor, factor);
    }
  else if (character == '0' || key == GDK_KEY_Home)
    sb_plot_view_reset_zoom (self);
  else if (key == GDK_KEY_Escape && self->hit.panel >= 0)
    set_hit (self, SB_NO_HIT);
  else
    return (key == GDK_KEY_Return || key == GDK_KEY_KP_Enter || key == GDK_KEY_space)
           && pick (self, self->hit);
  return GDK_EVENT_STOP;
}

static void
sb_plot_view_snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  SbPlotView *self = SB_PLOT_VIEW (widget);
  graphene_rect_t bounds = GRAPHENE_RECT_INIT (0, 0, (float) gtk_widget_get_width (widget),
                                               (float) gtk_widget_get_height (widget));

  if (self->figure == NULL)
    return;
  if (self->texture == NULL)
    {
      self->texture = sb_plot_paint_figure (widget, self->figure);
      if (self->hovering && !gtk_widget_has_visible_focus (widget))
        self->hit = hit_at (self, self->pointer_x, self->pointer_y);
    }
  if (self->texture != NULL)
    gtk_snapshot_append_texture (snapshot, self->texture, &bounds);
  sb_plot_paint_read_out (widget, snapshot, self->figure, self->hit);
  if (gtk_widget_has_visible_focus (widget))
    {
      GskRoundedRect outline;
      GdkRGBA c = { 0.21F, 0.52F, 0.89F, 0.6F };

      gtk_snapshot_append_border (snapshot, gsk_rounded_rect_init_from_rect (&outline, &bounds, 6),
                                  (float[]){ 2, 2, 2, 2 }, (GdkRGBA[]){ c, c, c, c });
    }
}

static void
sb_plot_view_size_allocate (GtkWidget *widget, int width, int height, int baseline)
{
  SbPlotView *self = SB_PLOT_VIEW (widget);
  int factor = gtk_widget_get_scale_factor (widget);

  if (self->texture != NULL
      && (gdk_texture_get_width (self->texture) != width * factor
          || gdk_texture_get_height (self->texture) != height * factor))
    g_clear_object (&self->texture);
}

static void
sb_plot_view_setting_changed (GtkWidget *widget, GtkSystemSetting setting)
{
  GTK_WIDGET_CLASS (sb_plot_view_parent_class)->system_setting_changed (widget, setting);
  redraw (SB_PLOT_VIEW (widget));
}

static void
sb_plot_view_get_property (GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  g_value_set_boolean (value, SB_PLOT_VIEW (object)->zoomed);
}

static void
sb_plot_view_finalize (GObject *object)
{
  SbPlotView *self = SB_PLOT_VIEW (object);

  sb_figure_free (self->figure);
  g_clear_object (&self->texture);
  G_OBJECT_CLASS (sb_plot_view_parent_class)->finalize (object);
}

static void
sb_plot_view_class_init (SbPlotViewClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  object_class->get_property = sb_plot_view_get_property;
  object_class->finalize = sb_plot_view_finalize;
  widget_class->snapshot = sb_plot_view_snapshot;
  widget_class->size_allocate = sb_plot_view_size_allocate;
  widget_class->system_setting_changed = sb_plot_view_setting_changed;
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_IMG);

  zoomed_property =
      g_param_spec_boolean ("zoomed", NULL, NULL, FALSE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  g_object_class_install_property (object_class, 1, zoomed_property);
  picked_signal = g_signal_new ("picked", SB_TYPE_PLOT_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 1, G_TYPE_INT64);
}

/* Connects one or two signals of a controller, which the view takes. */
static void
add_controller (SbPlotView *self,
                gpointer controller,
                const char *signal,
                GCallback callback,
                const char *other_signal,
                GCallback other_callback)
{
  g_signal_connect_swapped (controller, signal, callback, self);
  if (other_signal != NULL)
    g_signal_connect_swapped (controller, other_signal, other_callback, self);
  gtk_widget_add_controller (GTK_WIDGET (self), controller);
}

static void
sb_plot_view_init (SbPlotView *self)
{
  self->hit = SB_NO_HIT;
  g_object_set (self, "focusable", TRUE, "hexpand", TRUE, "vexpand", TRUE, "width-request", 240,
                "height-request", 130, "overflow", GTK_OVERFLOW_HIDDEN, NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL, _ ("Plot"),
                                  -1);
  add_controller (self, gtk_event_controller_motion_new (), "motion", G_CALLBACK (on_motion),
                  "leave", G_CALLBACK (on_leave));
  add_controller (self, gtk_event_controller_scroll_new (GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES),
                  "scroll", G_CALLBACK (on_scroll), NULL, NULL);
  add_controller (self, gtk_gesture_zoom_new (), "begin", G_CALLBACK (on_pinch_begin),
                  "scale-changed", G_CALLBACK (on_pinch));
  add_controller (self, gtk_gesture_drag_new (), "drag-begin", G_CALLBACK (on_drag_begin),
                  "drag-update", G_CALLBACK (on_drag));
  add_controller (self, gtk_gesture_click_new (), "released", G_CALLBACK (on_released), NULL, NULL);
  add_controller (self, gtk_event_controller_key_new (), "key-pressed", G_CALLBACK (on_key), NULL,
                  NULL);
  g_signal_connect_object (adw_style_manager_get_default (), "notify::dark", G_CALLBACK (redraw),
                           self, G_CONNECT_SWAPPED);
  g_signal_connect (self, "notify::scale-factor", G_CALLBACK (redraw), NULL);
  g_signal_connect (self, "state-flags-changed", G_CALLBACK (gtk_widget_queue_draw), NULL);
}

void
sb_plot_view_take_figure (SbPlotView *self, SbFigure *figure, gboolean keep_zoom)
{
  g_autofree char *description = figure != NULL ? sb_figure_describe (figure) : NULL;
  double x, y;

  if (keep_zoom && figure != NULL && self->figure != NULL)
    sb_figure_copy_zoom (figure, self->figure);
  if (figure != self->figure)
    sb_figure_free (self->figure);
  self->figure = figure;
  if (!keep_zoom || figure == NULL || sb_figure_locate (figure, self->hit, &x, &y) == NULL)
    self->hit = SB_NO_HIT;
  describe (self, description != NULL ? description : "");
  redraw (self);
}

SbFigure *
sb_plot_view_get_figure (SbPlotView *self)
{
  return self->figure;
}

SbFigure *
sb_plot_view_steal_figure (SbPlotView *self)
{
  SbFigure *figure = g_steal_pointer (&self->figure);

  sb_plot_view_take_figure (self, NULL, FALSE);
  return figure;
}

void
sb_plot_view_reset_zoom (SbPlotView *self)
{
  if (self->figure != NULL)
    sb_figure_reset_zoom (self->figure);
  redraw (self);
}

#include "widgets/sb-gutter-marks.h"

#include "widgets/sb-util.h"
#include "widgets/sb-verdict-icon.h"

#define PITCH (SB_VERDICT_SIZE + 4)
#define PADDING 4

/* One crowded line must not push all the text aside; the tree has the marks that do not fit. */
#define MAX_MARKS 6

struct _SbGutterMarks
{
  GtkSourceGutterRenderer parent_instance;
  SbRunModel *model;
  int module;
  GHashTable *lines; /* line → GArray of targets */
};

G_DEFINE_FINAL_TYPE (SbGutterMarks, sb_gutter_marks, GTK_SOURCE_TYPE_GUTTER_RENDERER)

static const SbModule *
get_module (SbGutterMarks *self)
{
  return sb_run_module (sb_run_model_get_run (self->model), self->module);
}

const GArray *
sb_gutter_marks_get_targets (SbGutterMarks *self, int line)
{
  return g_hash_table_lookup (self->lines, GINT_TO_POINTER (line));
}

/* GtkSourceView 5.16 deprecates the older function whatever version a program asks for. */
static int
find_middle (GtkSourceGutterLines *lines, guint line)
{
  const GtkSourceGutterRendererAlignmentMode mode = GTK_SOURCE_GUTTER_RENDERER_ALIGNMENT_MODE_CELL;
#if GTK_SOURCE_CHECK_VERSION(5, 16, 0)
  double top, height;

  gtk_source_gutter_lines_get_line_extent (lines, line, mode, &top, &height);
#else
  int top, height;

  gtk_source_gutter_lines_get_line_yrange (lines, line, mode, &top, &height);
#endif
  return (int) (top + height / 2);
}

static void
sb_gutter_marks_snapshot_line (GtkSourceGutterRenderer *renderer,
                               GtkSnapshot *snapshot,
                               GtkSourceGutterLines *lines,
                               guint line)
{
  SbGutterMarks *self = SB_GUTTER_MARKS (renderer);
  const GArray *targets = sb_gutter_marks_get_targets (self, line + 1);
  int top;
  cairo_t *cr;

  if (targets == NULL)
    return;

  top = find_middle (lines, line) - PITCH / 2;
  cr = gtk_snapshot_append_cairo (snapshot,
                                  &GRAPHENE_RECT_INIT (PADDING, top, PITCH * MAX_MARKS, PITCH));
  cairo_translate (cr, PADDING + 2, top + 2);
  for (guint i = 0; i < MIN (targets->len, MAX_MARKS); i++)
    {
      int target = g_array_index (targets, int, i);

      if (target == sb_run_model_get_selection (self->model).target)
        {
          cairo_set_source_rgba (cr, 0.21, 0.52, 0.89, 0.35);
          cairo_rectangle (cr, -2, -2, PITCH, PITCH);
          cairo_fill (cr);
        }
      sb_verdict_draw (cr, sb_run_model_get_verdict (self->model, self->module, target),
                       sb_module_target (get_module (self), target)->outcome);
      cairo_translate (cr, PITCH, 0);
    }
  cairo_destroy (cr);
}

static int
find_target_at (SbGutterMarks *self, int x, int y)
{
  GtkTextView *view =
      GTK_TEXT_VIEW (gtk_source_gutter_renderer_get_view (GTK_SOURCE_GUTTER_RENDERER (self)));
  guint index = MAX (x - PADDING, 0) / PITCH;
  const GArray *targets;
  GtkTextIter iter;

  gtk_text_view_window_to_buffer_coords (view, GTK_TEXT_WINDOW_LEFT, 0, y, NULL, &y);
  gtk_text_view_get_line_at_y (view, &iter, y, NULL);
  targets = sb_gutter_marks_get_targets (self, gtk_text_iter_get_line (&iter) + 1);
  return targets != NULL && index < targets->len ? g_array_index (targets, int, index) : -1;
}

static void
on_pressed (SbGutterMarks *self, int n_presses, double x, double y)
{
  int target = find_target_at (self, x, y);

  if (target >= 0)
    sb_run_model_select_target (self->model, self->module, target);
}

static gboolean
sb_gutter_marks_query_tooltip (
    GtkWidget *widget, int x, int y, gboolean keyboard, GtkTooltip *tooltip)
{
  SbGutterMarks *self = SB_GUTTER_MARKS (widget);
  int target = find_target_at (self, x, y);
  g_autofree char *text = NULL;

  if (target < 0)
    return FALSE;
  text = sb_verdict_dup_description (sb_run_model_get_verdict (self->model, self->module, target),
                                     sb_module_target (get_module (self), target)->outcome);
  gtk_tooltip_set_text (tooltip, text);
  return TRUE;
}

void
sb_gutter_marks_set_module (SbGutterMarks *self, int module)
{
  guint most = 2;

  self->module = module;
  g_hash_table_remove_all (self->lines);
  for (int i = 0; module >= 0 && i < (int) get_module (self)->targets->len; i++)
    {
      gpointer line = GINT_TO_POINTER (sb_module_target_branch (get_module (self), i)->line);
      GArray *targets = g_hash_table_lookup (self->lines, line);

      if (targets == NULL)
        {
          targets = g_array_new (FALSE, FALSE, sizeof (int));
          g_hash_table_insert (self->lines, line, targets);
        }
      g_array_append_val (targets, i);
      most = MAX (most, targets->len);
    }
  gtk_widget_set_size_request (GTK_WIDGET (self), PADDING + MIN (most, MAX_MARKS) * PITCH, -1);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
sb_gutter_marks_finalize (GObject *object)
{
  SbGutterMarks *self = SB_GUTTER_MARKS (object);

  g_object_unref (self->model);
  g_hash_table_unref (self->lines);
  G_OBJECT_CLASS (sb_gutter_marks_parent_class)->finalize (object);
}

static void
sb_gutter_marks_class_init (SbGutterMarksClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = sb_gutter_marks_finalize;
  GTK_WIDGET_CLASS (klass)->query_tooltip = sb_gutter_marks_query_tooltip;
  GTK_SOURCE_GUTTER_RENDERER_CLASS (klass)->snapshot_line = sb_gutter_marks_snapshot_line;
}

static void
sb_gutter_marks_init (SbGutterMarks *self)
{
  GtkGesture *click = gtk_gesture_click_new ();

  self->module = -1;
  self->lines = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_array_unref);
  sb_follow (click, "pressed", on_pressed, self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (click));
  gtk_widget_set_has_tooltip (GTK_WIDGET (self), TRUE);
  gtk_widget_add_css_class (GTK_WIDGET (self), "marks");
}

SbGutterMarks *
sb_gutter_marks_new (SbRunModel *model)
{
  SbGutterMarks *self = g_object_new (SB_TYPE_GUTTER_MARKS, NULL);

  self->model = g_object_ref (model);
  sb_follow (model, "changed", gtk_widget_queue_draw, self);
  sb_follow (model, "selected", gtk_widget_queue_draw, self);
  return self;
}

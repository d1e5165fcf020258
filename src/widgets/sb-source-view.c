#include "widgets/sb-source-view.h"

#include "widgets/sb-gutter-marks.h"
#include "widgets/sb-util.h"

#define REVEAL_FRAMES 6
#define SHORT_PREAMBLE_LINES 10

struct _SbSourceView
{
  SbCodeView parent_instance;
  SbRunModel *model;
  SbGutterMarks *marks;
  GtkTextBuffer *buffer;
  GtkTextTag *path_tag;
  GtkTextTag *selected_tag;
  int module;
  int reveals_left;
  gboolean reveal_at_top;
};

G_DEFINE_FINAL_TYPE (SbSourceView, sb_source_view, SB_TYPE_CODE_VIEW)

/* GTK ends a line at U+2029 too, which Python does not. */
static char *
dup_displayed_source (const SbModule *module)
{
  GString *text = g_string_new (module->source);

  g_string_replace (text, "\342\200\251", "¶", 0);
  g_string_replace (text, "\f", " ", 0);
  return g_string_free (text, FALSE);
}

static void
show_module (SbSourceView *self, int module)
{
  g_autofree char *text = NULL;

  if (module >= 0)
    text = dup_displayed_source (sb_run_module (sb_run_model_get_run (self->model), module));
  self->module = module;
  sb_code_view_set_text (SB_CODE_VIEW (self), text);
  sb_gutter_marks_set_module (self->marks, module);
}

static void
remove_tag (SbSourceView *self, GtkTextTag *tag)
{
  GtkTextIter start, end;

  gtk_text_buffer_get_bounds (self->buffer, &start, &end);
  gtk_text_buffer_remove_tag (self->buffer, tag, &start, &end);
}

static GtkTextIter
get_iter (SbSourceView *self, int line, int column)
{
  GtkTextIter iter;

  gtk_text_buffer_get_iter_at_line_offset (self->buffer, &iter, MAX (line, 1) - 1, MAX (column, 0));
  return iter;
}

/* After new text, GTK scrolls by the estimated heights of lines, and may stop short. */
static gboolean
reveal_cursor (GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
  SbSourceView *self = SB_SOURCE_VIEW (widget);

  gtk_text_view_scroll_to_mark (GTK_TEXT_VIEW (self), gtk_text_buffer_get_insert (self->buffer),
                                self->reveal_at_top ? 0.05 : 0.2, self->reveal_at_top, 0, 0);
  return --self->reveals_left > 0;
}

static void
go_to_line (SbSourceView *self, int line, gboolean at_top)
{
  GtkTextIter start = get_iter (self, line, 0);

  gtk_text_buffer_place_cursor (self->buffer, &start);
  if (self->reveals_left == 0)
    gtk_widget_add_tick_callback (GTK_WIDGET (self), reveal_cursor, NULL, NULL);
  self->reveals_left = REVEAL_FRAMES;
  self->reveal_at_top = at_top;
}

static void
mark_range (SbSourceView *self, int line, int column, int end_line, int end_column)
{
  GtkTextIter start = get_iter (self, line, column);
  GtkTextIter end = get_iter (self, end_line, end_column);

  remove_tag (self, self->selected_tag);
  gtk_text_buffer_apply_tag (self->buffer, self->selected_tag, &start, &end);
  go_to_line (self, line, FALSE);
}

void
sb_source_view_show_line (SbSourceView *self, int line)
{
  mark_range (self, line, 0, line, G_MAXINT);
}

static void
show_path (SbSourceView *self)
{
  const SbExplanation *explanation = sb_run_model_get_explanation (self->model);

  remove_tag (self, self->path_tag);
  for (guint i = 0; explanation != NULL && i < explanation->lines->len; i++)
    {
      GtkTextIter start = get_iter (self, g_array_index (explanation->lines, int, i), 0);
      GtkTextIter end = start;

      gtk_text_iter_forward_line (&end);
      gtk_text_buffer_apply_tag (self->buffer, self->path_tag, &start, &end);
    }
}

/* Imports and a docstring would keep every mark out of sight. Up to @lines of them may stay. */
static void
skip_preamble (SbSourceView *self, int lines)
{
  const GPtrArray *functions =
      sb_run_module (sb_run_model_get_run (self->model), self->module)->functions;
  const SbFunction *first = functions->len > 0 ? functions->pdata[0] : NULL;

  if (first != NULL && first->line > lines)
    go_to_line (self, first->line, TRUE);
}

void
sb_source_view_reveal_marks (SbSourceView *self)
{
  GtkAdjustment *scroll = gtk_scrollable_get_vadjustment (GTK_SCROLLABLE (self));

  if (self->module >= 0 && sb_run_model_get_place (self->model).function < 0
      && gtk_adjustment_get_value (scroll) == 0)
    skip_preamble (self, 1);
}

static void
on_selected (SbSourceView *self)
{
  SbPlace place = sb_run_model_get_place (self->model);
  const SbModule *module;

  if (place.module != self->module)
    show_module (self, place.module);
  show_path (self);
  if (place.function < 0)
    {
      remove_tag (self, self->selected_tag);
      if (place.module >= 0)
        skip_preamble (self, SHORT_PREAMBLE_LINES);
      return;
    }

  module = sb_run_module (sb_run_model_get_run (self->model), place.module);
  if (place.branch >= 0)
    {
      const SbBranch *branch = module->branches->pdata[place.branch];

      mark_range (self, branch->line, branch->column, branch->end_line, branch->end_column);
    }
  else
    sb_source_view_show_line (self,
                              ((SbFunction *) module->functions->pdata[place.function])->line);
}

static void
on_reset (SbSourceView *self)
{
  show_module (self, sb_run_model_get_place (self->model).module);
}

static gboolean
select_at_cursor (GtkWidget *widget, GVariant *args, gpointer data)
{
  SbSourceView *self = SB_SOURCE_VIEW (widget);
  const GArray *targets;
  GtkTextIter cursor;
  guint next = 0;

  gtk_text_buffer_get_iter_at_mark (self->buffer, &cursor,
                                    gtk_text_buffer_get_insert (self->buffer));
  targets = sb_gutter_marks_get_targets (self->marks, gtk_text_iter_get_line (&cursor) + 1);
  if (targets == NULL)
    return FALSE;

  for (guint i = 0; i < targets->len; i++)
    if (g_array_index (targets, int, i) == sb_run_model_get_selection (self->model).target)
      next = (i + 1) % targets->len;
  sb_run_model_select_target (self->model, self->module, g_array_index (targets, int, next));
  return TRUE;
}

static void
follow_style (SbSourceView *self)
{
  gboolean dark = adw_style_manager_get_dark (adw_style_manager_get_default ());

  g_object_set (self->path_tag, "paragraph-background", dark ? "#25303d" : "#ebf3fc", NULL);
  g_object_set (self->selected_tag, "background", dark ? "#2c4d76" : "#c4dcf8", NULL);
}

void
sb_source_view_set_model (SbSourceView *self, SbRunModel *model)
{
  self->model = g_object_ref (model);
  self->buffer = gtk_text_view_get_buffer (GTK_TEXT_VIEW (self));
  self->path_tag = gtk_text_buffer_create_tag (self->buffer, NULL, NULL);
  self->selected_tag = gtk_text_buffer_create_tag (self->buffer, NULL, NULL);
  self->marks = sb_gutter_marks_new (model);
  gtk_source_gutter_insert (
      gtk_source_view_get_gutter (GTK_SOURCE_VIEW (self), GTK_TEXT_WINDOW_LEFT),
      GTK_SOURCE_GUTTER_RENDERER (self->marks), 0);

  sb_follow (model, "reset", on_reset, self);
  sb_follow (model, "selected", on_selected, self);
  sb_follow (model, "tried", show_path, self);
  sb_follow (adw_style_manager_get_default (), "notify::dark", follow_style, self);
  follow_style (self);
}

static void
sb_source_view_finalize (GObject *object)
{
  g_clear_object (&SB_SOURCE_VIEW (object)->model);
  G_OBJECT_CLASS (sb_source_view_parent_class)->finalize (object);
}

static void
sb_source_view_class_init (SbSourceViewClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = sb_source_view_finalize;
}

static void
sb_source_view_init (SbSourceView *self)
{
  GtkEventController *keys = gtk_shortcut_controller_new ();

  self->module = -1;
  g_object_set (self, "show-line-numbers", TRUE, "pixels-above-lines", 2, "pixels-below-lines", 2,
                NULL);

  /* The text view would take Enter, and ring the bell. */
  gtk_event_controller_set_propagation_phase (keys, GTK_PHASE_CAPTURE);
  gtk_shortcut_controller_add_shortcut (
      GTK_SHORTCUT_CONTROLLER (keys),
      gtk_shortcut_new (gtk_keyval_trigger_new (GDK_KEY_Return, 0),
                        gtk_callback_action_new (select_at_cursor, NULL, NULL)));
  gtk_widget_add_controller (GTK_WIDGET (self), keys);
}

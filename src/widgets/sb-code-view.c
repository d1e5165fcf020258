#include "widgets/sb-code-view.h"

#include "widgets/sb-phrases.h"
#include "widgets/sb-util.h"

/* Both are NULL unless the text that was set has a line that is too long to show. */
typedef struct
{
  char *whole;
  char *shortened;
} SbCodeViewPrivate;

G_DEFINE_TYPE_WITH_PRIVATE (SbCodeView, sb_code_view, GTK_SOURCE_TYPE_VIEW)

static void
follow_style (SbCodeView *self)
{
  gboolean dark = adw_style_manager_get_dark (adw_style_manager_get_default ());

  gtk_source_buffer_set_style_scheme (
      GTK_SOURCE_BUFFER (gtk_text_view_get_buffer (GTK_TEXT_VIEW (self))),
      gtk_source_style_scheme_manager_get_scheme (gtk_source_style_scheme_manager_get_default (),
                                                  dark ? "Adwaita-dark" : "Adwaita"));
}

/* Without a language, the buffer does not even analyze its text. */
static void
set_highlighted (GtkTextBuffer *buffer, gboolean highlighted)
{
  GtkSourceLanguageManager *languages = gtk_source_language_manager_get_default ();

  gtk_source_buffer_set_language (
      GTK_SOURCE_BUFFER (buffer),
      highlighted ? gtk_source_language_manager_get_language (languages, "python3") : NULL);
}

/* For text that is pasted, which must stay whole, or added to the buffer of a read-only view. */
static void
on_insert_text (GtkTextBuffer *buffer, GtkTextIter *at, char *text, int length, SbCodeView *self)
{
  g_autofree char *shortened = sb_dup_shortened_lines (text, length);

  if (shortened == NULL)
    return;
  if (gtk_text_view_get_editable (GTK_TEXT_VIEW (self)))
    {
      set_highlighted (buffer, FALSE);
      return;
    }
  g_signal_stop_emission_by_name (buffer, "insert-text");
  g_signal_handlers_block_by_func (buffer, on_insert_text, self);
  gtk_text_buffer_insert (buffer, at, shortened, -1);
  g_signal_handlers_unblock_by_func (buffer, on_insert_text, self);
}

void
sb_code_view_set_text (SbCodeView *self, const char *text)
{
  SbCodeViewPrivate *priv = sb_code_view_get_instance_private (self);
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (GTK_TEXT_VIEW (self));
  GtkTextIter start;

  if (text == NULL)
    text = "";
  g_free (priv->shortened);
  priv->shortened = sb_dup_shortened_lines (text, strlen (text));
  sb_set_text (&priv->whole, priv->shortened != NULL ? text : NULL);

  g_signal_handlers_block_by_func (buffer, on_insert_text, self);
  gtk_text_buffer_set_text (buffer, priv->shortened != NULL ? priv->shortened : text, -1);
  g_signal_handlers_unblock_by_func (buffer, on_insert_text, self);
  set_highlighted (buffer, TRUE);
  gtk_text_buffer_get_start_iter (buffer, &start);
  gtk_text_buffer_place_cursor (buffer, &start);
  gtk_text_buffer_set_modified (buffer, FALSE);
}

char *
sb_code_view_dup_text (SbCodeView *self)
{
  SbCodeViewPrivate *priv = sb_code_view_get_instance_private (self);
  g_autofree char *text = NULL;

  g_object_get (gtk_text_view_get_buffer (GTK_TEXT_VIEW (self)), "text", &text, NULL);
  return g_strcmp0 (text, priv->shortened) == 0 ? g_strdup (priv->whole) : g_steal_pointer (&text);
}

static void
sb_code_view_constructed (GObject *object)
{
  GtkSourceBuffer *buffer;

  G_OBJECT_CLASS (sb_code_view_parent_class)->constructed (object);

  buffer = GTK_SOURCE_BUFFER (gtk_text_view_get_buffer (GTK_TEXT_VIEW (object)));
  gtk_source_buffer_set_highlight_matching_brackets (buffer, FALSE);
  g_object_bind_property (object, "editable", buffer, "enable-undo", G_BINDING_SYNC_CREATE);
  set_highlighted (GTK_TEXT_BUFFER (buffer), TRUE);
  g_signal_connect_object (buffer, "insert-text", G_CALLBACK (on_insert_text), object, 0);
  sb_follow (adw_style_manager_get_default (), "notify::dark", follow_style, object);
  follow_style (SB_CODE_VIEW (object));
}

static void
sb_code_view_finalize (GObject *object)
{
  SbCodeViewPrivate *priv = sb_code_view_get_instance_private (SB_CODE_VIEW (object));

  g_free (priv->whole);
  g_free (priv->shortened);
  G_OBJECT_CLASS (sb_code_view_parent_class)->finalize (object);
}

static void
sb_code_view_class_init (SbCodeViewClass *klass)
{
  G_OBJECT_CLASS (klass)->constructed = sb_code_view_constructed;
  G_OBJECT_CLASS (klass)->finalize = sb_code_view_finalize;
}

static void
sb_code_view_init (SbCodeView *self)
{
  g_object_set (self, "monospace", TRUE, "editable", FALSE, "accepts-tab", FALSE, "top-margin", 8,
                "bottom-margin", 8, "left-margin", 8, "right-margin", 8, NULL);
  gtk_widget_add_css_class (GTK_WIDGET (self), "code");
}

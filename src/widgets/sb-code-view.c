#include "widgets/sb-code-view.h"

#include "widgets/sb-util.h"

G_DEFINE_TYPE (SbCodeView, sb_code_view, GTK_SOURCE_TYPE_VIEW)

static void
follow_style (SbCodeView *self)
{
  gboolean dark = adw_style_manager_get_dark (adw_style_manager_get_default ());

  gtk_source_buffer_set_style_scheme (
      GTK_SOURCE_BUFFER (gtk_text_view_get_buffer (GTK_TEXT_VIEW (self))),
      gtk_source_style_scheme_manager_get_scheme (gtk_source_style_scheme_manager_get_default (),
                                                  dark ? "Adwaita-dark" : "Adwaita"));
}

void
sb_code_view_set_text (SbCodeView *self, const char *text)
{
  GtkTextBuffer *buffer = gtk_text_view_get_buffer (GTK_TEXT_VIEW (self));
  GtkTextIter start;

  gtk_text_buffer_set_text (buffer, text != NULL ? text : "", -1);
  gtk_text_buffer_get_start_iter (buffer, &start);
  gtk_text_buffer_place_cursor (buffer, &start);
  gtk_text_buffer_set_modified (buffer, FALSE);
}

char *
sb_code_view_dup_text (SbCodeView *self)
{
  char *text;

  g_object_get (gtk_text_view_get_buffer (GTK_TEXT_VIEW (self)), "text", &text, NULL);
  return text;
}

static void
sb_code_view_constructed (GObject *object)
{
  GtkSourceBuffer *buffer;

  G_OBJECT_CLASS (sb_code_view_parent_class)->constructed (object);

  buffer = GTK_SOURCE_BUFFER (gtk_text_view_get_buffer (GTK_TEXT_VIEW (object)));
  gtk_source_buffer_set_highlight_matching_brackets (buffer, FALSE);
  g_object_bind_property (object, "editable", buffer, "enable-undo", G_BINDING_SYNC_CREATE);
  gtk_source_buffer_set_language (
      buffer, gtk_source_language_manager_get_language (gtk_source_language_manager_get_default (),
                                                        "python3"));
  sb_follow (adw_style_manager_get_default (), "notify::dark", follow_style, object);
  follow_style (SB_CODE_VIEW (object));
}

static void
sb_code_view_class_init (SbCodeViewClass *klass)
{
  G_OBJECT_CLASS (klass)->constructed = sb_code_view_constructed;
}

static void
sb_code_view_init (SbCodeView *self)
{
  g_object_set (self, "monospace", TRUE, "editable", FALSE, "accepts-tab", FALSE, "top-margin", 8,
                "bottom-margin", 8, "left-margin", 8, "right-margin", 8, NULL);
  gtk_widget_add_css_class (GTK_WIDGET (self), "code");
}

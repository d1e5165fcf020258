#include "widgets/sb-util.h"

#include <glib/gi18n.h>

#include "widgets/sb-phrases.h"

#define ROOM_FOR_ELLIPSIS 100 /* pixels */

void
sb_set_accessible_name (gpointer widget, const char *name)
{
  g_autofree char *shown = sb_dup_shortened (name);

  gtk_accessible_update_property (GTK_ACCESSIBLE (widget), GTK_ACCESSIBLE_PROPERTY_LABEL, shown,
                                  -1);
}

void
sb_label_printf (GtkLabel *label, const char *format, ...)
{
  g_autofree char *whole = NULL;
  g_autofree char *text = NULL;
  va_list args;

  va_start (args, format);
  whole = g_strdup_vprintf (format, args);
  va_end (args);
  text = sb_dup_shortened (whole);
  if (!g_str_equal (text, gtk_label_get_text (label)))
    gtk_label_set_text (label, text);
}

void
sb_label_show (GtkLabel *label, const char *text)
{
  sb_label_printf (label, "%s", text != NULL ? text : "");
  gtk_widget_set_visible (GTK_WIDGET (label), text != NULL && *text != '\0');
}

void
sb_set_css_class (gpointer widget, const char *css_class, gboolean present)
{
  if (present && !gtk_widget_has_css_class (widget, css_class))
    gtk_widget_add_css_class (widget, css_class);
  else if (!present && gtk_widget_has_css_class (widget, css_class))
    gtk_widget_remove_css_class (widget, css_class);
}

void
sb_list_box_clear (GtkListBox *list)
{
  GtkListBoxRow *row;

  while ((row = gtk_list_box_get_row_at_index (list, 0)) != NULL)
    gtk_list_box_remove (list, GTK_WIDGET (row));
}

void
sb_status_page_describe (AdwStatusPage *page, const char *text)
{
  g_autofree char *shown = sb_dup_shortened (text);
  g_autofree char *markup = g_markup_escape_text (shown, -1);

  adw_status_page_set_description (page, markup);
}

void
sb_copy_text (gpointer widget, const char *text)
{
  gdk_clipboard_set_text (gtk_widget_get_clipboard (widget), text);
  gtk_widget_activate_action (widget, "win.toast", "s", _ ("Copied to the clipboard"));
}

void
sb_column_mark_numeric (GtkColumnViewColumn *column)
{
  g_object_set_data (G_OBJECT (column), "sb-numeric", column);
}

void
sb_column_view_align_titles (GtkColumnView *view)
{
  GtkWidget *header = gtk_widget_get_first_child (GTK_WIDGET (view));
  guint position = 0;

  for (GtkWidget *title = gtk_widget_get_first_child (header); title != NULL;
       title = gtk_widget_get_next_sibling (title))
    {
      g_autoptr (GObject) column =
          g_list_model_get_item (gtk_column_view_get_columns (view), position++);

      if (column != NULL && g_object_get_data (column, "sb-numeric") != NULL
          && gtk_widget_get_first_child (title) != NULL)
        gtk_widget_set_halign (gtk_widget_get_first_child (title), GTK_ALIGN_END);
    }
}

GtkWidget *
sb_message_dialog_new (GtkWindow *parent, const char *heading, const char *body)
{
  g_autofree char *shown = sb_dup_shortened (body);
  GtkWidget *dialog = adw_message_dialog_new (parent, heading, shown);
  GObject *label = gtk_widget_get_template_child (dialog, ADW_TYPE_MESSAGE_DIALOG, "heading_label");

  /* libadwaita 1.7 measures this label at widths that it does not fit, and GTK warns of that. The
   * ellipsis never shows, because the dialog then uses another label, which wraps. */
  if (GTK_IS_LABEL (label) && !gtk_label_get_wrap (GTK_LABEL (label)))
    {
      gtk_label_set_ellipsize (GTK_LABEL (label), PANGO_ELLIPSIZE_END);
      gtk_widget_set_size_request (gtk_widget_get_parent (GTK_WIDGET (label)), ROOM_FOR_ELLIPSIS,
                                   -1);
    }
  return dialog;
}

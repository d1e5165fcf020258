/* What GTK makes long-winded, and several widgets need. */
#pragma once

#include <adwaita.h>

#define SB_RESOURCE(name) "/io/github/shiftbench/Shiftbench/" name

/* Calls @handler (@object, the signal's arguments…) for as long as both objects live. */
#define sb_follow(source, signal, handler, object) \
  g_signal_connect_object (source, signal, G_CALLBACK (handler), object, G_CONNECT_SWAPPED)

void sb_set_accessible_name (gpointer widget, const char *name);

/* Sets a label's text, at no cost in layout if it is the same. Like the other functions here
 * that show text, it shortens one that is very long. */
void sb_label_printf (GtkLabel *label, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Sets the text, and hides the label if that is NULL or empty. */
void sb_label_show (GtkLabel *label, const char *text);

void sb_set_css_class (gpointer widget, const char *css_class, gboolean present);
void sb_list_box_clear (GtkListBox *list);

/* Sets a status page's description from plain text. */
void sb_status_page_describe (AdwStatusPage *page, const char *text);

/* Puts @text on the clipboard, and asks the window for a toast, through `win.toast`. */
void sb_copy_text (gpointer widget, const char *text);

/* GTK has no way to ask for a title above the right edge of its numbers. Align the titles of the
 * marked columns when the columns have changed, and when the view is realized. */
void sb_column_mark_numeric (GtkColumnViewColumn *column);
void sb_column_view_align_titles (GtkColumnView *view);

/* Use this in place of adw_message_dialog_new(). */
GtkWidget *sb_message_dialog_new (GtkWindow *parent, const char *heading, const char *body);

#include "widgets/sb-util.h"

#include <glib/gi18n.h>

#include "search/sb-algorithm.h"
#include "widgets/sb-run-model.h"

#define MAX_LINE 240

void
sb_set_accessible_name (gpointer widget, const char *name)
{
  gtk_accessible_update_property (GTK_ACCESSIBLE (widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

void
sb_label_printf (GtkLabel *label, const char *format, ...)
{
  g_autofree char *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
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
  g_autofree char *markup = g_markup_escape_text (text, -1);

  adw_status_page_set_description (page, markup);
}

void
sb_copy_text (gpointer widget, const char *text)
{
  gdk_clipboard_set_text (gtk_widget_get_clipboard (widget), text);
  gtk_widget_activate_action (widget, "win.toast", "s", _ ("Copied to the clipboard"));
}

char *
sb_dup_count (gint64 count)
{
  if (count < 100000)
    return g_strdup_printf ("%'" G_GINT64_FORMAT, count);
  if (count < 999500)
    /* Translators: thousands. */
    return g_strdup_printf (_ ("%.0f k"), count / 1e3);
  if (count < 999950000)
    /* Translators: millions. */
    return g_strdup_printf (_ ("%.1f M"), count / 1e6);
  /* Translators: thousands of millions. */
  return g_strdup_printf (_ ("%.2f G"), count / 1e9);
}

char *
sb_dup_evaluations (gint64 count)
{
  g_autofree char *number = sb_dup_count (count);

  return g_strdup_printf (ngettext ("%s evaluation", "%s evaluations", count), number);
}

char *
sb_dup_duration (double seconds)
{
  int whole = (int) CLAMP (seconds, 0, G_MAXINT);

  if (seconds < 0.01)
    return g_strdup_printf (_ ("%.1f ms"), seconds * 1000);
  if (seconds < 1)
    return g_strdup_printf (_ ("%.0f ms"), seconds * 1000);
  if (seconds < 60)
    return g_strdup_printf (_ ("%.1f s"), seconds);
  return g_strdup_printf (_ ("%d min %d s"), whole / 60, whole % 60);
}

const char *
sb_get_algorithm_title (const char *id)
{
  const SbAlgorithm *algorithm = sb_algorithm_find (id);

  if (algorithm != NULL)
    return algorithm->title;
  return g_str_equal (id, SB_USER_ALGORITHM) ? _ ("Your input") : id;
}

char *
sb_dup_branch_text (const SbBranch *branch)
{
  static const char *const keywords[SB_BRANCH_ENTRY] = {
    [SB_BRANCH_WHILE] = "while ",   [SB_BRANCH_FOR] = "for ",       [SB_BRANCH_CASE] = "case ",
    [SB_BRANCH_ASSERT] = "assert ", [SB_BRANCH_EXCEPT] = "except ",
  };

  if (branch->kind == SB_BRANCH_ENTRY)
    return g_strdup (_ ("(entry)"));
  return g_strconcat (keywords[branch->kind] != NULL ? keywords[branch->kind] : "",
                      branch->condition, NULL);
}

char *
sb_dup_one_line (const char *text)
{
  g_autofree char *start = g_utf8_substring (text, 0, MIN (g_utf8_strlen (text, -1), MAX_LINE));
  GString *line = g_string_new (start);

  if (text[line->len] != '\0')
    g_string_append (line, "…");
  g_string_replace (line, "\n", "; ", 0);
  return g_string_free (line, FALSE);
}

gboolean
sb_text_matches (const char *text, const char *needle)
{
  g_autofree char *folded = text != NULL ? g_utf8_casefold (text, -1) : NULL;

  return folded != NULL && strstr (folded, needle) != NULL;
}

char *
sb_dup_folder_name (const char *path)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *name = g_filename_display_name (folder);
  const char *home = g_get_home_dir ();
  gsize length = strlen (home);

  if (length > 1 && g_str_has_prefix (name, home) && (name[length] == '/' || name[length] == '\0'))
    return g_strconcat ("~", name + length, NULL);
  return g_steal_pointer (&name);
}

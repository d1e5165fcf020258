#include "widgets/sb-phrases.h"

#include <glib/gi18n.h>

/* In characters. */
#define MAX_LINE 240
#define MAX_SHOWN 2000

static char *
dup_count (gint64 count)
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
  g_autofree char *number = dup_count (count);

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

char *
sb_dup_branch_text (const SbBranch *branch)
{
  static const char *const keywords[SB_BRANCH_ENTRY] = {
    [SB_BRANCH_WHILE] = "while ",   [SB_BRANCH_FOR] = "for ",       [SB_BRANCH_CASE] = "case ",
    [SB_BRANCH_ASSERT] = "assert ", [SB_BRANCH_EXCEPT] = "except ",
  };
  g_autofree char *condition = sb_dup_shortened (branch->condition);

  if (branch->kind == SB_BRANCH_ENTRY)
    return g_strdup (_ ("(entry)"));
  return g_strconcat (keywords[branch->kind] != NULL ? keywords[branch->kind] : "", condition,
                      NULL);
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

/* The end of the part that is shown of the text from @start to @end. */
static const char *
find_cut (const char *start, const char *end)
{
  for (int i = 0; i < MAX_SHOWN && start < end; i++)
    start = g_utf8_next_char (start);
  return MIN (start, end);
}

char *
sb_dup_shortened (const char *text)
{
  const char *cut;

  if (text == NULL)
    return NULL;
  cut = find_cut (text, text + strlen (text));
  return g_strdup_printf ("%.*s%s", (int) (cut - text), text, *cut != '\0' ? "…" : "");
}

char *
sb_dup_shortened_lines (const char *text, gsize length)
{
  g_autoptr (GString) shown = g_string_new (NULL);
  const char *end = text + length;
  gboolean is_cut = FALSE;

  for (const char *line = text; line < end;)
    {
      const char *line_end = memchr (line, '\n', end - line) ?: end;
      const char *cut = find_cut (line, line_end);
      long n_more = g_utf8_strlen (cut, line_end - cut);

      g_string_append_len (shown, line, cut - line);
      if (n_more > 0)
        g_string_append_printf (
            shown, ngettext ("… (%ld more character)", "… (%ld more characters)", n_more), n_more);
      if (line_end < end)
        g_string_append_c (shown, '\n');
      is_cut |= n_more > 0;
      line = line_end + 1;
    }
  return is_cut ? g_string_free (g_steal_pointer (&shown), FALSE) : NULL;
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

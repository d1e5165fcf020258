#include "report/sb-test-file.h"

#include <stdio.h>
#include <stdlib.h>

#include "model/sb-file.h"
#include "model/sb-spelling.h"

#define SEAL_START "# Written by Shiftbench, which never overwrites it once edited. "
#define SEAL_DIGITS 12
#define WIDTH 79 /* flake8's default */

static char *
dup_seal (const char *body)
{
  g_autofree char *hash = g_compute_checksum_for_string (G_CHECKSUM_SHA256, body, -1);

  return g_strdup_printf (SEAL_START "[%.*s]\n", SEAL_DIGITS, hash);
}

/* The names along @path, with links resolved as Path.resolve() will resolve them. */
static GStrv
split_path (const char *path)
{
  g_autofree char *real = realpath (path, NULL) ?: g_canonicalize_filename (path, NULL);

  return g_strsplit (real + 1, "/", -1);
}

/* Appends the literal of a path after @line's last sign, on lines of their own if it is too long.
 */
static void
append_path (GString *line, const char *start, GStrv names, gboolean is_argument)
{
  g_autofree char *joined = g_strjoinv ("/", names);
  g_autofree char *path = g_strconcat (start, joined, NULL);
  g_autofree char *valid = g_utf8_make_valid (path, -1);
  glong count;
  g_autofree gunichar *units = g_utf8_to_ucs4_fast (valid, -1, &count);
  g_autoptr (GString) literal = g_string_new (NULL);

  sb_spell_text (literal, units, count, FALSE);
  if (line->len + literal->len + strlen ("()") <= WIDTH)
    {
      g_string_append_printf (line, is_argument ? "(%s)" : "%s", literal->str);
      return;
    }
  g_string_append (line, "(\n");
  for (glong at = 0, length; at < count; at += length)
    {
      for (length = MIN (count - at, WIDTH);; length--)
        {
          sb_spell_text (g_string_assign (literal, "    "), units + at, length, FALSE);
          if (literal->len <= WIDTH)
            break;
        }
      g_string_append_printf (line, "%s\n", literal->str);
    }
  g_string_append_c (line, ')');
}

static char *
dup_root_line (const char *root, const char *folder)
{
  g_auto (GStrv) to = split_path (root);
  g_auto (GStrv) from = split_path (folder);
  GString *line = g_string_new ("ROOT = ");
  guint shared = 0;

  while (to[shared] != NULL && g_strcmp0 (to[shared], from[shared]) == 0)
    shared++;

  guint up = g_strv_length (from + shared);

  /* Folders that meet only at the top of the file system do not move together. */
  if (shared == 0)
    append_path (g_string_append (line, "Path"), "/", to, TRUE);
  else
    {
      g_string_append (line, "Path(__file__).resolve()");
      g_string_append_printf (line, up == 0 ? ".parent" : ".parents[%u]", up);
      if (to[shared] != NULL)
        append_path (g_string_append (line, " / "), "", to + shared, FALSE);
    }
  return g_string_free (g_string_append_c (line, '\n'), FALSE);
}

char *
sb_test_file_dup_contents (const char *text, const char *root, const char *folder)
{
  g_autoptr (GString) body = g_string_new (text);
  g_autofree char *line = dup_root_line (root, folder);
  g_autofree char *seal = NULL;

  g_string_replace (body, SB_TEST_FILE_ROOT_LINE, line, 1);
  seal = dup_seal (body->str);
  return g_strconcat (seal, body->str, NULL);
}

char *
sb_test_file_dup_body (const char *path)
{
  g_autofree char *contents = NULL;
  g_autoptr (GString) text = g_string_new (NULL);
  g_autofree char *seal = NULL;
  const char *first_end;
  gsize length;

  if (!sb_test_file_was_ours (path)
      || (contents = sb_file_read (path, SB_FILE_MAX_TEXT, &length, NULL)) == NULL)
    return NULL;
  for (gsize i = 0; i < length; i++)
    if (contents[i] != '\r' || i + 1 == length || contents[i + 1] != '\n')
      g_string_append_c (text, contents[i]);

  first_end = strchr (text->str, '\n');
  if (first_end == NULL || strlen (text->str) != text->len)
    return NULL;
  seal = dup_seal (first_end + 1);
  return g_str_has_prefix (text->str, seal) ? g_strdup (first_end + 1) : NULL;
}

gboolean
sb_test_file_was_ours (const char *path)
{
  FILE *file = g_file_test (path, G_FILE_TEST_IS_REGULAR) ? fopen (path, "re") : NULL;
  char start[sizeof SEAL_START];
  gboolean is_ours;

  if (file == NULL)
    return FALSE;
  is_ours = fgets (start, sizeof start, file) != NULL && g_str_equal (start, SEAL_START);
  fclose (file);
  return is_ours;
}

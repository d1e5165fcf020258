#include "python/sb-file-checks.h"

#include <glib/gstdio.h>

#include "model/sb-spelling.h"
#include "python/sb-checks.h"
#include "report/sb-token.h"
#include "run/sb-sandbox.h"

#define MAX_FILES 8
#define MAX_SIZE 300

static int
compare_checks (gconstpointer a, gconstpointer b)
{
  return strcmp ((*(SbCheck *const *) a)->subject, (*(SbCheck *const *) b)->subject);
}

static void
append_contents (GString *code, const char *contents, gsize size)
{
  gunichar units[MAX_SIZE];
  gboolean is_text = TRUE;

  for (gsize i = 0; i < size; i++)
    {
      units[i] = (guchar) contents[i];
      is_text &= g_ascii_isprint (contents[i]) || contents[i] == '\n';
    }
  g_string_append (code, is_text ? ".read_text() == " : ".read_bytes() == ");
  sb_spell_text (code, units, size, !is_text);
}

static void
add_file (GPtrArray *checks, const char *name)
{
  g_autoptr (GString) subject = g_string_new ("Path(");
  g_autoptr (GString) code = NULL;
  g_autofree char *contents = NULL;
  GStatBuf status;
  gsize size;

  if (!g_utf8_validate (name, -1, NULL) || g_lstat (name, &status) != 0)
    return;
  sb_token_append_string (subject, name);
  code = g_string_new (g_string_append_c (subject, ')')->str);

  /* A file with a second name may be a hard link to one outside, which the call did not write. */
  if (S_ISREG (status.st_mode) && status.st_nlink == 1 && status.st_size <= MAX_SIZE
      && g_file_get_contents (name, &contents, &size, NULL) && size <= MAX_SIZE)
    append_contents (code, contents, size);
  else if (S_ISREG (status.st_mode) || S_ISDIR (status.st_mode))
    g_string_append (code, S_ISDIR (status.st_mode) ? ".is_dir()" : ".is_file()");
  else
    return;
  g_ptr_array_add (checks, sb_check_copy (&(SbCheck){ subject->str, code->str, .whole = TRUE }));
}

GPtrArray *
sb_file_checks_list (void)
{
  g_autoptr (GDir) folder = sb_sandbox_is_in_scratch () ? g_dir_open (".", 0, NULL) : NULL;
  GPtrArray *checks = sb_checks_new ();

  for (const char *name;
       folder != NULL && checks->len < MAX_FILES && (name = g_dir_read_name (folder)) != NULL;)
    add_file (checks, name);
  g_ptr_array_sort (checks, compare_checks);
  return checks;
}

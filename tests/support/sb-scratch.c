#include "support/sb-scratch.h"

#include <ftw.h>
#include <glib/gstdio.h>

SbScratch *
sb_scratch_new (void)
{
  g_autoptr (GError) error = NULL;
  char *path = g_dir_make_tmp ("shiftbench-test-XXXXXX", &error);

  g_assert_no_error (error);
  return path;
}

static int
remove_entry (const char *path, const struct stat *info, int kind, struct FTW *position)
{
  g_remove (path);
  return 0;
}

void
sb_scratch_free (SbScratch *self)
{
  nftw (self, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
  g_free (self);
}

char *
sb_scratch_write (const SbScratch *self, const char *name, const char *contents)
{
  g_autoptr (GError) error = NULL;
  char *path = g_build_filename (self, name, NULL);
  g_autofree char *folder = g_path_get_dirname (path);

  g_assert_cmpint (g_mkdir_with_parents (folder, 0755), ==, 0);
  g_file_set_contents (path, contents, -1, &error);
  g_assert_no_error (error);
  return path;
}

char *
sb_scratch_read (const SbScratch *self, const char *name)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *path = g_build_filename (self, name, NULL);
  char *contents = NULL;

  g_file_get_contents (path, &contents, NULL, &error);
  g_assert_no_error (error);
  return contents;
}

char *
sb_add_reason_column (const char *csv)
{
  GString *text = g_string_new (csv);

  g_string_replace (text, "\r\n", ",\r\n", 0);
  g_string_replace (text, "\r\n", "reason\r\n", 1);
  return g_string_free (text, FALSE);
}

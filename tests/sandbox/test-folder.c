#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sandbox/sb-folder.h"
#include "support/sb-scratch.h"

static void
test_links_are_not_followed (void)
{
  g_autoptr (SbScratch) outside = sb_scratch_new ();
  g_autoptr (SbScratch) folder = sb_scratch_new ();
  g_autofree char *link = g_build_filename (folder, "sub", "link", NULL);

  g_free (sb_scratch_write (outside, "precious", "whole"));
  g_free (sb_scratch_write (folder, "sub/file", ""));
  g_free (sb_scratch_write (folder, "kept/file", "kept"));
  g_assert_no_errno (symlink (outside, link));

  sb_folder_empty (folder, (const char *[]){ "kept", NULL });

  g_auto (GStrv) left = sb_folder_list (folder);
  g_autofree char *precious = sb_scratch_read (outside, "precious");
  g_autofree char *kept = sb_scratch_read (folder, "kept/file");
  g_assert_cmpstrv (left, ((const char *[]){ "kept", NULL }));
  g_assert_cmpstr (precious, ==, "whole");
  g_assert_cmpstr (kept, ==, "kept");
}

/* Deeper than one pass goes, and than a path can name. */
static void
test_deep_and_locked (void)
{
  g_autoptr (SbScratch) folder = sb_scratch_new ();
  g_autofree char *name = g_strnfill (100, 'd');
  int fd = open (folder, O_RDONLY);

  for (int depth = 0; depth < 100; depth++)
    {
      g_assert_no_errno (mkdirat (fd, name, 0700));

      int inner = openat (fd, name, O_RDONLY);
      if (depth % 7 == 1)
        g_assert_no_errno (fchmod (fd, 0));
      close (fd);
      fd = inner;
    }
  close (fd);

  sb_folder_empty (folder, NULL);
  g_auto (GStrv) left = sb_folder_list (folder);
  g_assert_null (left[0]);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/folder/links-are-not-followed", test_links_are_not_followed);
  g_test_add_func ("/folder/deep-and-locked", test_deep_and_locked);
  return g_test_run ();
}

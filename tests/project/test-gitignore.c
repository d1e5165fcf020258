/* The patterns of gitignore(5). */
#include "project/sb-gitignore.h"

#include <sys/stat.h>

#include "support/sb-scratch.h"

/* Walks down to the file at @relative, as far as its folders are not ignored. */
static gboolean
is_ignored (const SbScratch *scratch, const char *relative)
{
  g_autoptr (SbGitignore) ignore = sb_gitignore_new (scratch, scratch);
  g_auto (GStrv) names = g_strsplit (relative, "/", -1);
  g_autoptr (GString) path = g_string_new (scratch);

  for (char **name = names; *name != NULL; name++)
    {
      if (sb_gitignore_matches (ignore, *name, name[1] != NULL))
        return TRUE;
      g_string_append_printf (path, "/%s", *name);
      sb_gitignore_enter (ignore, *name, path->str);
    }
  return FALSE;
}

static void
test_patterns (void)
{
  static const struct
  {
    const char *rules;
    const char *ignored;
    const char *kept;
  } cases[] = {
    { "x.py", "a/b/x.py", "ax.py" },
    { "/x.py", "x.py", "a/x.py" },
    { "a/x.py", "a/x.py", "b/a/x.py" },
    { "out/", "a/out/x.py", "a/out" },
    { "a/*.py", "a/x.py", "a/b/x.py" },
    { "x?[0-9][!a].py", "xy1b.py", "xy1a.py" },
    { "**/a/x.py", "b/a/a/x.py", "a/b/x.py" },
    { "a/**/x.py", "a/x.py", "b/a/x.py" },
    { "a/**/b/**/x.py", "a/b/c/b/d/x.py", "a/c/x.py" },
    { "a/**", "a/b/x.py", "a" },
    { "a/**\n!a/y.py", "a/x.py", "a/y.py" },
    { "*.py\n!y.py", "x.py", "a/y.py" },
    { "!x.py\n*.py", "x.py", "x.txt" },
    { "a/\n!a/x.py", "a/x.py", "x.py" },
    { "*\n!*/\n!*.py", "a/x.txt", "a/x.py" },
    { "#x.py\n\\#y.py", "#y.py", "#x.py" },
    { "\\!x.py", "!x.py", "x.py" },
    { "x.py  \ny\\ ", "x.py", "y" },
    { "y\\  ", "y ", "y  " },
    { "\xef\xbb\xbfx.py\r\n\r\n/\r\n!\r\n", "x.py", "y.py" },
  };
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_free (sb_scratch_write (scratch, ".gitignore", cases[i].rules));
      if (!is_ignored (scratch, cases[i].ignored) || is_ignored (scratch, cases[i].kept))
        g_test_fail_printf ("“%s” should ignore %s and keep %s", cases[i].rules, cases[i].ignored,
                            cases[i].kept);
    }
}

static void
test_nested_files (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *fifo = g_build_filename (scratch, "b", ".gitignore", NULL);

  g_free (sb_scratch_write (scratch, ".gitignore", "x.py\n"));
  g_free (sb_scratch_write (scratch, "a/.gitignore", "!x.py\n/y.py\n"));
  g_free (sb_scratch_write (scratch, "b/x.py", ""));
  g_assert_no_errno (mkfifo (fifo, 0600));

  g_assert_false (is_ignored (scratch, "a/c/x.py"));
  g_assert_true (is_ignored (scratch, "b/x.py"));
  g_assert_true (is_ignored (scratch, "a/y.py"));
  g_assert_false (is_ignored (scratch, "a/c/y.py"));
  g_assert_false (is_ignored (scratch, "y.py"));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/gitignore/patterns", test_patterns);
  g_test_add_func ("/gitignore/nested-files", test_nested_files);
  return g_test_run ();
}

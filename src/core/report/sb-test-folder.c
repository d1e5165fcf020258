#include "report/sb-test-folder.h"

#include <glib/gi18n.h>
#include <stdlib.h>

#include "model/sb-file.h"
#include "model/sb-spelling.h"
#include "report/sb-test-file.h"

#define INIT "__init__.py"
#define INIT_TEXT "# Lets pytest tell these test files from others of the same name.\n"

/* Of the folders below a `tests`; it also ends a circle of links. */
#define MAX_DEPTH 4

static const char *const test_folders[] = { "tests", "test", NULL };

static gboolean
has_entry (const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

/* The Python files in @folder that Shiftbench wrote, or else all the others. */
static GPtrArray *
list_python_files (const char *folder, gboolean ours)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  GPtrArray *names = g_ptr_array_new_with_free_func (g_free);

  for (const char *name; dir != NULL && (name = g_dir_read_name (dir)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);

      if (g_str_has_suffix (name, ".py") && sb_test_file_was_ours (path) == ours)
        g_ptr_array_add (names, g_strdup (name));
    }
  g_ptr_array_sort (names, compare_names);
  return names;
}

GPtrArray *
sb_test_folder_list_ours (const char *folder)
{
  return list_python_files (folder, TRUE);
}

static gboolean
is_within (const char *path, const char *folder)
{
  return g_str_has_prefix (path, folder) && strchr ("/", path[strlen (folder)]) != NULL;
}

/* The path of a file that has one of @names and is in no package, in @place or up to @depth levels
 * below it, but not in @own; or NULL. */
static char *
find_namesake_below (const char *place, int depth, const GPtrArray *names, const char *own)
{
  g_autofree char *real = realpath (place, NULL);
  g_autoptr (GDir) dir = real != NULL ? g_dir_open (real, 0, NULL) : NULL;
  gboolean can_clash = dir != NULL && !g_str_equal (real, own) && !has_entry (real, INIT);
  char *found = NULL;

  for (const char *name; dir != NULL && found == NULL && (name = g_dir_read_name (dir)) != NULL;)
    {
      g_autofree char *path = g_build_filename (real, name, NULL);

      if (!g_str_has_suffix (name, ".py"))
        found =
            depth > 0 && *name != '.' ? find_namesake_below (path, depth - 1, names, own) : NULL;
      else if (can_clash
               && g_ptr_array_find_with_equal_func ((GPtrArray *) names, name, g_str_equal, NULL))
        found = g_steal_pointer (&path);
    }
  return found;
}

/* Looks where projects keep their tests: in @start, in the folders above it up to the one that also
 * holds @end, and in the `tests` of each. */
static char *
find_namesake_above (const char *start, const char *end, const GPtrArray *names, const char *own)
{
  g_autofree char *parent = g_path_get_dirname (start);
  char *found = find_namesake_below (start, 0, names, own);

  for (guint i = 0; found == NULL && test_folders[i] != NULL; i++)
    {
      g_autofree char *tests = g_build_filename (start, test_folders[i], NULL);

      found = find_namesake_below (tests, MAX_DEPTH, names, own);
    }
  if (found != NULL || is_within (end, start) || g_str_equal (parent, "/"))
    return found;
  return find_namesake_above (parent, end, names, own);
}

static GPtrArray *
list_roots (const SbRun *run)
{
  GPtrArray *roots = g_ptr_array_new ();

  for (guint i = 0; i < run->modules->len; i++)
    {
      char *root = sb_run_module (run, (int) i)->root;

      if (!g_ptr_array_find_with_equal_func (roots, root, g_str_equal, NULL))
        g_ptr_array_add (roots, root);
    }
  return roots;
}

/* It must not change how the user's own files are imported, nor hide a module of its name. */
static gboolean
can_be_package (const char *folder, const GPtrArray *roots)
{
  g_autoptr (GPtrArray) others = list_python_files (folder, FALSE);
  g_autofree char *name = g_path_get_basename (folder);
  g_autofree char *file = g_strconcat (name, ".py", NULL);
  g_autofree char *parent = g_path_get_dirname (folder);

  if (others->len > 0 || !sb_is_identifier (name) || sb_is_standard_module (name)
      || has_entry (parent, file))
    return FALSE;
  for (guint i = 0; i < roots->len; i++)
    if (is_within (roots->pdata[i], folder) || has_entry (roots->pdata[i], file)
        || (has_entry (roots->pdata[i], name) && !g_str_equal (roots->pdata[i], parent)))
      return FALSE;
  return TRUE;
}

void
sb_test_folder_avoid_clashes (const char *folder,
                              const GPtrArray *names,
                              const SbRun *run,
                              GPtrArray *notes)
{
  g_autofree char *real = realpath (folder, NULL);
  g_autofree char *init = g_build_filename (folder, INIT, NULL);
  g_autoptr (GPtrArray) roots = list_roots (run);
  g_autofree char *namesake = NULL;

  if (real == NULL || names->len == 0 || has_entry (real, INIT))
    return;
  for (guint i = 0; namesake == NULL && i < roots->len; i++)
    namesake = find_namesake_above (real, roots->pdata[i], names, real)
                   ?: find_namesake_above (roots->pdata[i], real, names, real);

  g_autofree char *parent = g_path_get_dirname (real);
  g_autofree char *parent_name = g_path_get_basename (parent);

  if (namesake == NULL && !g_strv_contains (test_folders, parent_name))
    return;
  if (can_be_package (real, roots) && sb_file_write (init, INIT_TEXT, -1, NULL))
    g_ptr_array_add (
        notes,
        g_strdup_printf (
            _ ("Added “%s”, so that pytest can tell these tests from others of the same name"),
            init));
  else if (namesake != NULL)
    g_ptr_array_add (
        notes, g_strdup_printf (_ ("Warning: pytest cannot collect both “%s” and its namesake in "
                                   "“%s”. Export to a folder of its own, such as tests/generated, "
                                   "or give pytest --import-mode=importlib."),
                                namesake, folder));
}

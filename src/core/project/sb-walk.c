#include "project/sb-walk.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "model/sb-error.h"
#include "project/sb-gitignore.h"
#include "sandbox/sb-folder.h"

typedef struct
{
  GArray *entries;
  GHashTable *folders; /* resolved paths, so that a circle of links ends */
  SbGitignore *ignore;
  gboolean takes_ignored;
} Walk;

gboolean
sb_walk_has_entry (const char *folder, const char *name)
{
  g_return_val_if_fail (folder != NULL && name != NULL, FALSE);

  g_autofree char *path = g_build_filename (folder, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

gboolean
sb_walk_is_package (const char *folder)
{
  g_return_val_if_fail (folder != NULL, FALSE);

  return sb_walk_has_entry (folder, "__init__.py");
}

gboolean
sb_walk_is_project (const char *folder)
{
  g_return_val_if_fail (folder != NULL, FALSE);

  return sb_walk_has_entry (folder, "pyproject.toml") || sb_walk_has_entry (folder, "setup.py")
         || sb_walk_has_entry (folder, "setup.cfg");
}

/* In any case of letters, since a file from Windows may be called SOLVE.PY. */
static gboolean
has_python_suffix (const char *name)
{
  const char *suffix = strrchr (name, '.');

  return suffix != NULL && g_ascii_strcasecmp (suffix, ".py") == 0;
}

static void
entry_clear (SbEntry *entry)
{
  g_free (entry->path);
}

static void
add_entry (GArray *entries, SbEntryKind kind, const char *path)
{
  g_array_append_vals (entries, &(SbEntry){ kind, g_strdup (path) }, 1);
}

static gboolean
is_skipped_folder (const char *path, const char *name)
{
  static const char *const always[] = { "__pycache__", "site-packages", "node_modules",
                                        "lost+found", NULL };
  static const char *const unless_package[] = { "build", "dist", "doc", "docs", NULL };

  return g_strv_contains (always, name) || g_str_has_suffix (name, ".egg-info")
         || (g_strv_contains (unless_package, name) && !sb_walk_is_package (path))
         || sb_walk_has_entry (path, "pyvenv.cfg") || sb_walk_has_entry (path, "conda-meta");
}

static gboolean
is_skipped_file (const char *folder, const char *path, const char *name)
{
  static const char *const always[] = { "conftest.py", "__main__.py", NULL };
  static const char *const unless_package[] = { "setup.py", "noxfile.py", NULL };

  return !has_python_suffix (name) || !has_python_suffix (path) || g_strv_contains (always, name)
         || (g_strv_contains (unless_package, name) && !sb_walk_is_package (folder));
}

static SbEntryKind
classify_file (const char *folder, const char *name)
{
  if (g_str_has_prefix (name, "test_"))
    return sb_walk_has_entry (folder, name + strlen ("test_")) ? SB_ENTRY_TESTS
                                                               : SB_ENTRY_MAYBE_TEST;
  if (g_str_has_suffix (name, "_test.py") || g_str_equal (name, "test.py")
      || g_str_equal (name, "tests.py"))
    return SB_ENTRY_MAYBE_TEST;
  return g_str_equal (name, "__init__.py") ? SB_ENTRY_PACKAGE : SB_ENTRY_MODULE;
}

static void add_folder (Walk *self, const char *folder);

static void
add_subfolder (Walk *self, const char *folder, const char *path, const char *name)
{
  gboolean leads_up =
      g_str_has_prefix (folder, path) && (path[1] == '\0' || folder[strlen (path)] == '/');

  if (leads_up || is_skipped_folder (path, name))
    return;
  if (g_str_equal (name, "tests") || g_str_equal (name, "test"))
    {
      add_entry (self->entries, SB_ENTRY_TESTS, path);
      return;
    }
  sb_gitignore_enter (self->ignore, name, path);
  add_folder (self, path);
  sb_gitignore_leave (self->ignore);
}

static void
add_folder (Walk *self, const char *folder)
{
  if (!g_hash_table_add (self->folders, g_strdup (folder)))
    return;
  if (access (folder, R_OK | X_OK) != 0)
    {
      add_entry (self->entries, SB_ENTRY_UNREADABLE, folder);
      return;
    }

  g_auto (GStrv) names = sb_folder_list (folder);

  for (guint i = 0; names[i] != NULL; i++)
    {
      const char *name = names[i];
      g_autofree char *entry = g_build_filename (folder, name, NULL);
      g_autofree char *path = *name != '.' ? realpath (entry, NULL) : NULL;
      gboolean is_folder = path != NULL && g_file_test (path, G_FILE_TEST_IS_DIR);

      if (path == NULL
          || (!self->takes_ignored && sb_gitignore_matches (self->ignore, name, is_folder)))
        continue;
      if (is_folder)
        add_subfolder (self, folder, path, name);
      else if (g_file_test (path, G_FILE_TEST_IS_REGULAR) && !is_skipped_file (folder, path, name))
        add_entry (self->entries, classify_file (folder, name), path);
    }
}

/* The top of the repository around @folder. A copy without its .git has the top of its project. */
static char *
find_top (const char *folder)
{
  g_autofree char *above = g_strdup (folder);
  g_autofree char *project = NULL;

  for (char *slash = strchr (above, '\0'); slash != above; slash = strrchr (above, '/'))
    {
      *slash = '\0';
      if (sb_walk_has_entry (above, ".git"))
        return g_steal_pointer (&above);
      if (project == NULL && sb_walk_is_project (above))
        project = g_strdup (above);
    }
  return g_strdup (project ?: folder);
}

static void
walk_folder (GArray *entries, const char *folder)
{
  g_autofree char *top = find_top (folder);
  g_autoptr (SbGitignore) ignore = sb_gitignore_new (top, folder);
  g_autoptr (GHashTable) folders = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Walk walk = { entries, folders, ignore };

  add_folder (&walk, folder);
  if (entries->len > 0)
    return;

  /* The user named a folder in which Git ignores everything, such as generated code. Search it
   * anyway. */
  walk.takes_ignored = TRUE;
  g_array_set_size (entries, 0);
  g_hash_table_remove_all (folders);
  add_folder (&walk, folder);
}

GArray *
sb_walk (const char *argument, GError **error)
{
  g_return_val_if_fail (argument != NULL, NULL);

  g_autoptr (GArray) entries = g_array_new (FALSE, FALSE, sizeof (SbEntry));
  g_autofree char *shown = g_filename_display_name (argument);
  g_autofree char *path = realpath (argument, NULL);

  if (path == NULL)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("Cannot open “%s”: %s"), shown,
                   g_strerror (errno));
      return NULL;
    }

  g_array_set_clear_func (entries, (GDestroyNotify) entry_clear);
  if (g_file_test (path, G_FILE_TEST_IS_DIR))
    walk_folder (entries, path);
  else if (g_file_test (path, G_FILE_TEST_IS_REGULAR) && has_python_suffix (path))
    add_entry (entries, SB_ENTRY_MODULE, path);
  else
    {
      g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("“%s” is neither a .py file nor a folder"),
                   shown);
      return NULL;
    }
  return g_steal_pointer (&entries);
}

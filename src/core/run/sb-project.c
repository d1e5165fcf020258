#include "run/sb-project.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "model/sb-error.h"
#include "model/sb-file.h"
#include "run/sb-folder.h"

typedef struct
{
  GPtrArray *modules;
  GHashTable *files;   /* resolved paths */
  GHashTable *folders; /* the same, of one argument, so that a circle of links ends */
  guint n_found;       /* in one argument, counting those that an earlier one had too */
} Finder;

static gboolean
has_entry (const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static gboolean
is_package (const char *folder)
{
  return has_entry (folder, "__init__.py");
}

static gboolean
is_project (const char *folder)
{
  return has_entry (folder, "pyproject.toml") || has_entry (folder, "setup.py")
         || has_entry (folder, "setup.cfg");
}

static gboolean
is_identifier (const char *name)
{
  for (const char *c = name; *c != '\0'; c++)
    if (!g_ascii_isalnum (*c) && *c != '_' && (guchar) *c < 0x80)
      return FALSE;
  return *name != '\0' && !g_ascii_isdigit (*name);
}

static const char *
last_part (const char *path)
{
  return strrchr (path, '/') + 1;
}

static void
go_up (char **folder)
{
  g_autofree char *old = *folder;

  *folder = g_path_get_dirname (old);
}

/* What the import statements of a file say about its place. */
typedef struct
{
  guint dots;        /* of the relative import that reaches highest */
  GHashTable *names; /* the first two parts of each absolute import: `a.b` */
} Imports;

static void
read_import (Imports *imports, const char *line)
{
  gboolean is_from = g_str_has_prefix (line, "from ");
  g_auto (GStrv) words = NULL;
  g_auto (GStrv) parts = NULL;

  if (!is_from && !g_str_has_prefix (line, "import "))
    return;

  words = g_strsplit_set (line, " ,\r", 5);
  if (is_from && (g_strv_length (words) < 4 || !g_str_equal (words[2], "import")))
    return;

  imports->dots = MAX (imports->dots, strspn (words[1], "."));
  parts = g_strsplit (words[1], ".", 3);
  if (parts[0] != NULL && (parts[1] != NULL || is_from))
    g_hash_table_add (imports->names,
                      g_strjoin (".", parts[0], parts[1] != NULL ? parts[1] : words[3], NULL));
}

static void
read_imports (Imports *imports, const char *path)
{
  g_autofree char *text = sb_file_read (path, SB_FILE_MAX_TEXT, NULL, NULL);
  char *rest = NULL;

  if (text == NULL)
    return;

  /* Only the top level counts: an indented import may be a fallback, or in a docstring. */
  for (char *line = strtok_r (text, "\n", &rest); line != NULL; line = strtok_r (NULL, "\n", &rest))
    read_import (imports, line);
}

/* Whether one of the imports names something in @folder by way of the folder's own name. */
static gboolean
imports_through (const Imports *imports, const char *folder)
{
  g_autofree char *prefix = g_strconcat (last_part (folder), ".", NULL);
  GHashTableIter iter;
  gpointer name;

  g_hash_table_iter_init (&iter, imports->names);
  while (g_hash_table_iter_next (&iter, &name, NULL))
    if (g_str_has_prefix (name, prefix))
      {
        const char *member = (char *) name + strlen (prefix);
        g_autofree char *file = g_strconcat (member, ".py", NULL);

        if (is_identifier (member) && (has_entry (folder, member) || has_entry (folder, file)))
          return TRUE;
      }
  return FALSE;
}

/* Whether @folder holds a module of its own name, as a project's folder often does. */
static gboolean
holds_namesake (const char *folder)
{
  g_autofree char *file = g_strconcat (last_part (folder), ".py", NULL);

  return has_entry (folder, last_part (folder)) || has_entry (folder, file);
}

/* A folder without __init__.py is a namespace package only where something shows that it is: an
 * import in the file, or a project's `src` or a package above it. */
static char *
find_root (const char *path)
{
  g_autoptr (GHashTable) names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *root = g_strdup (folder);
  Imports imports = { .names = names };

  read_imports (&imports, path);
  for (guint level = 1; *last_part (folder) != '\0'; level++)
    {
      g_autofree char *parent = g_path_get_dirname (folder);
      gboolean is_next = g_str_equal (folder, root);
      gboolean is_needed = level <= imports.dots && strchr (last_part (folder), '.') == NULL;

      if (is_needed || (is_next && is_package (folder)))
        go_up (&root);
      else if (g_str_equal (last_part (folder), "src") && is_project (parent))
        return g_steal_pointer (&folder);
      else if (!is_identifier (last_part (folder)) || is_project (folder))
        break;
      else if (is_package (folder)
               || (imports_through (&imports, folder) && !holds_namesake (folder)))
        {
          g_free (root);
          root = g_strdup (parent);
        }
      go_up (&folder);
    }
  return g_steal_pointer (&root);
}

static SbModule *
module_new (const char *path)
{
  SbModule *module = sb_module_new ();
  g_autofree char *root = find_root (path);
  g_autofree char *name = g_strdup (path + strlen (root) + (root[1] != '\0'));

  name[strlen (name) - strlen (".py")] = '\0';
  if (g_str_has_suffix (name, "/__init__"))
    *strrchr (name, '/') = '\0';

  if (!g_utf8_validate (path, -1, NULL))
    module->error = g_strdup (N_ ("Its path is not valid UTF-8; rename it"));
  else if ((strchr (name, '.') != NULL && strchr (path + strlen (root) + 1, '/') != NULL)
           || *name == '\0')
    module->error =
        g_strdup (N_ ("Python cannot import a module with a dot in its name; rename it"));

  g_free (module->name);
  g_free (module->path);
  g_free (module->root);
  module->name = g_utf8_make_valid (g_strdelimit (name, "/", '.'), -1);
  module->path = g_utf8_make_valid (path, -1);
  module->root = g_utf8_make_valid (root, -1);
  return module;
}

static void
add_file (Finder *self, const char *path)
{
  self->n_found++;
  if (g_hash_table_add (self->files, g_strdup (path)))
    g_ptr_array_add (self->modules, module_new (path));
}

/* It may hold modules, so it is listed as one that failed to load rather than passed over. */
static void
add_unreadable_folder (Finder *self, const char *path)
{
  g_autofree char *file = g_strconcat (path, ".py", NULL);
  SbModule *module;

  self->n_found++;
  if (!g_hash_table_add (self->files, g_strdup (path)))
    return;
  module = module_new (file);
  module->path[strlen (module->path) - strlen (".py")] = '\0';
  sb_set_text (&module->error, N_ ("This folder cannot be read; check its permissions"));
  g_ptr_array_add (self->modules, module);
}

static gboolean
is_skipped_folder (const char *path, const char *name)
{
  static const char *const always[] = {
    "tests", "test", "__pycache__", "site-packages", "node_modules", "lost+found", NULL
  };
  static const char *const unless_package[] = { "build", "dist", "doc", "docs", NULL };

  return g_strv_contains (always, name) || g_str_has_suffix (name, ".egg-info")
         || (g_strv_contains (unless_package, name) && !is_package (path))
         || has_entry (path, "pyvenv.cfg") || has_entry (path, "conda-meta");
}

static gboolean
is_skipped_file (const char *folder, const char *path, const char *name)
{
  static const char *const always[] = { "conftest.py", "tests.py", "test.py", "__main__.py", NULL };
  static const char *const unless_package[] = { "setup.py", "noxfile.py", NULL };
  g_autofree char *text = NULL;

  if (!g_str_has_suffix (name, ".py") || !g_str_has_suffix (path, ".py")
      || g_strv_contains (always, name) || g_str_has_prefix (name, "test_")
      || g_str_has_suffix (name, "_test.py")
      || (g_strv_contains (unless_package, name) && !is_package (folder)))
    return TRUE;

  /* Most of these only mark a package. */
  if (g_str_equal (name, "__init__.py"))
    text = sb_file_read (path, SB_FILE_MAX_TEXT, NULL, NULL);
  return text != NULL && strstr (text, "def") == NULL;
}

static void
add_folder (Finder *self, const char *folder)
{
  if (!g_hash_table_add (self->folders, g_strdup (folder)))
    return;
  if (access (folder, R_OK | X_OK) != 0)
    {
      add_unreadable_folder (self, folder);
      return;
    }

  g_auto (GStrv) names = sb_folder_list (folder);

  for (guint i = 0; names[i] != NULL; i++)
    {
      const char *name = names[i];
      g_autofree char *entry = g_build_filename (folder, name, NULL);
      g_autofree char *path = *name != '.' ? realpath (entry, NULL) : NULL;

      if (path == NULL)
        continue;
      if (g_file_test (path, G_FILE_TEST_IS_DIR))
        {
          gboolean leads_up =
              g_str_has_prefix (folder, path) && (path[1] == '\0' || folder[strlen (path)] == '/');

          if (!leads_up && !is_skipped_folder (path, name))
            add_folder (self, path);
        }
      else if (g_file_test (path, G_FILE_TEST_IS_REGULAR) && !is_skipped_file (folder, path, name))
        add_file (self, path);
    }
}

static gboolean
add_argument (Finder *self, const char *argument, GError **error)
{
  g_autofree char *shown = g_filename_display_name (argument);
  g_autofree char *path = realpath (argument, NULL);

  if (path == NULL)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("Cannot open “%s”: %s"), shown,
                   g_strerror (errno));
      return FALSE;
    }

  self->n_found = 0;
  g_hash_table_remove_all (self->folders);
  if (g_file_test (path, G_FILE_TEST_IS_DIR))
    {
      add_folder (self, path);
      if (self->n_found == 0)
        g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
                     _ ("The folder “%s” has no Python modules, other than tests"), shown);
    }
  else if (g_file_test (path, G_FILE_TEST_IS_REGULAR) && g_str_has_suffix (path, ".py"))
    add_file (self, path);
  else
    g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("“%s” is neither a .py file nor a folder"),
                 shown);
  return self->n_found > 0;
}

static gboolean
check_stems (const GPtrArray *modules, GError **error)
{
  g_autoptr (GHashTable) stems = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < modules->len; i++)
    {
      SbModule *module = modules->pdata[i];
      g_autofree char *stem = sb_module_dup_file_stem (module);
      const SbModule *other = g_hash_table_lookup (stems, stem);

      if (module->error != NULL)
        continue;
      if (other != NULL)
        {
          g_set_error (
              error, SB_ERROR, SB_ERROR_USAGE,
              _ ("“%s” and “%s” would both write test_%s.py; search them in separate runs"),
              other->path, module->path, stem);
          return FALSE;
        }
      g_hash_table_insert (stems, g_steal_pointer (&stem), module);
    }
  return TRUE;
}

GPtrArray *
sb_project_find_modules (const char *const *paths, GError **error)
{
  g_autoptr (GPtrArray) modules = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_module_free);
  g_autoptr (GHashTable) files = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) folders = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Finder finder = { modules, files, folders };

  for (const char *const *path = paths; *path != NULL; path++)
    if (!add_argument (&finder, *path, error))
      return NULL;

  return check_stems (modules, error) ? g_steal_pointer (&modules) : NULL;
}

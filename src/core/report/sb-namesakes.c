#include "report/sb-namesakes.h"

#include <stdlib.h>

#include "model/sb-file.h"
#include "report/sb-token.h"
#include "sb-config.h"

/* pytest may have imported these before any test file. */
static const char *const pytest_modules[] = { "attr",      "attrs",  "coverage", "iniconfig",
                                              "packaging", "pluggy", "py",       "pygments",
                                              "pytest",    "tomli",  NULL };

static char *
dup_top (const char *name)
{
  return g_strndup (name, strcspn (name, "."));
}

/* No file can take the place of a module that is built into the interpreter. */
static gboolean
is_built_in (const char *top)
{
  g_autofree char *word = g_strconcat (" ", top, " ", NULL);

  return strstr (SB_PYTHON_BUILT_IN_MODULES, word) != NULL;
}

static gboolean
is_standard_folder (const char *root)
{
  g_autofree char *real = realpath (root, NULL);

  return g_strcmp0 (real, SB_PYTHON_STANDARD_FOLDER) == 0;
}

/* The modules and packages in @root that would hide a standard one. */
static GPtrArray *
list_hiding (const char *root)
{
  g_auto (GStrv) standard = g_strsplit (SB_PYTHON_STANDARD_MODULES, " ", -1);
  GPtrArray *names = g_ptr_array_new_with_free_func (g_free);

  for (char **name = standard; *name != NULL; name++)
    {
      g_autofree char *file = g_strconcat (root, "/", *name, ".py", NULL);
      g_autofree char *package = g_strconcat (root, "/", *name, "/__init__.py", NULL);

      if (**name != '\0' && !is_built_in (*name)
          && (g_file_test (file, G_FILE_TEST_EXISTS) || g_file_test (package, G_FILE_TEST_EXISTS)))
        g_ptr_array_add (names, g_strdup (*name));
    }
  return names;
}

/* The top-level names in the import statements of @source: `a` and `b` of `import a.x as y, b`, and
 * `a` of `from a.x import y, z`. */
static GStrv
list_imported (const char *source)
{
  g_autoptr (GRegex) regex = g_regex_new ("(?:^[ \\t]*(?:from|import)\\b|\\G[\\w. ]*,) *(\\w+)"
                                          "(?:[\\w.]* import\\b.*)?",
                                          G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  g_autoptr (GMatchInfo) match = NULL;

  for (g_regex_match (regex, source, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL))
    {
      g_autofree char *name = g_match_info_fetch (match, 1);

      g_strv_builder_add (names, name);
    }
  return g_strv_builder_end (names);
}

typedef struct
{
  const char *root;
  GHashTable *read;     /* top-level names */
  GHashTable *imported; /* those that a file other than their own imports */
} Reader;

static void read_top (Reader *self, const char *top);

/* @own is the name of a file that lies right in the root, or NULL. */
static void
read_source (Reader *self, const char *source, const char *own)
{
  g_auto (GStrv) names = list_imported (source);

  for (char **name = names; *name != NULL; name++)
    if (g_strcmp0 (*name, own) != 0)
      {
        g_hash_table_add (self->imported, g_strdup (*name));
        read_top (self, *name);
      }
}

static void
read_file (Reader *self, const char *path, const char *own)
{
  g_autofree char *source = sb_file_read (path, SB_FILE_MAX_TEXT, NULL, NULL);

  if (source != NULL)
    read_source (self, source, own);
}

/* Reading all of a package spares following its relative imports. */
static void
read_package (Reader *self, const char *folder)
{
  g_autoptr (GDir) entries = g_dir_open (folder, 0, NULL);

  for (const char *name; entries != NULL && (name = g_dir_read_name (entries)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);

      if (g_str_has_suffix (name, ".py"))
        read_file (self, path, NULL);
      else if (strchr (name, '.') == NULL && !g_file_test (path, G_FILE_TEST_IS_SYMLINK))
        read_package (self, path);
    }
}

static void
read_top (Reader *self, const char *top)
{
  g_autofree char *folder = g_build_filename (self->root, top, NULL);
  g_autofree char *file = g_strconcat (folder, ".py", NULL);

  if (!g_hash_table_add (self->read, g_strdup (top)))
    return;
  read_file (self, file, top);
  read_package (self, folder);
}

/* Adds to @needed those of @hiding that @module imports, directly or through its root. */
static void
add_imported (const SbModule *module, const char *top, const GPtrArray *hiding, GPtrArray *needed)
{
  g_autoptr (GHashTable) read = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) imported = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Reader reader = { module->root, read, imported };

  read_source (&reader, module->source, module->name);
  read_top (&reader, top);
  for (guint i = 0; i < hiding->len; i++)
    if (g_hash_table_contains (imported, hiding->pdata[i]))
      g_ptr_array_add (needed, g_strdup (hiding->pdata[i]));
}

SbNamesakes *
sb_namesakes_new (const SbModule *module)
{
  SbNamesakes *self = g_new0 (SbNamesakes, 1);
  g_autofree char *top = dup_top (module->name);
  g_autofree char *folder = g_build_filename (module->root, top, "/", NULL);
  g_autoptr (GPtrArray) hiding = NULL;
  g_auto (GStrv) imported = NULL;
  gboolean is_taken = sb_token_is_standard_module (top) || g_strv_contains (pytest_modules, top);

  self->needed = g_ptr_array_new_with_free_func (g_free);
  self->is_one = is_taken && g_str_equal (top, module->name);
  if (is_standard_folder (module->root))
    return self;

  hiding = list_hiding (module->root);
  self->in_root = hiding->len > 0;
  if (self->in_root)
    add_imported (module, top, hiding, self->needed);
  if (!is_taken)
    return self;

  if (!g_str_has_prefix (module->path, folder))
    {
      imported = list_imported (module->source);
      self->uses_its_own = g_strv_contains ((const char *const *) imported, module->name);
    }
  else if (!is_built_in (top) && !sb_namesakes_hold (self, top))
    g_ptr_array_insert (self->needed, 0, g_steal_pointer (&top));
  return self;
}

void
sb_namesakes_free (SbNamesakes *self)
{
  g_ptr_array_unref (self->needed);
  g_free (self);
}

gboolean
sb_namesakes_hold (const SbNamesakes *self, const char *name)
{
  g_autofree char *top = dup_top (name);

  return g_ptr_array_find_with_equal_func (self->needed, top, g_str_equal, NULL);
}

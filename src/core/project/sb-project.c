#include "project/sb-project.h"

#include <glib/gi18n.h>
#include <string.h>

#include "model/sb-error.h"
#include "project/sb-import-name.h"
#include "project/sb-walk.h"

typedef struct
{
  GPtrArray *modules;
  GPtrArray *facts;      /* of each module */
  GHashTable *taken;     /* paths */
  GPtrArray *test_paths; /* some may yet be taken, if they are also named on their own */
  GHashTable *facts_of;  /* by path */
  SbFileFacts *no_facts;
} Finder;

static gboolean
needs_facts (const SbEntry *entry)
{
  return entry->kind != SB_ENTRY_TESTS && entry->kind != SB_ENTRY_UNREADABLE;
}

/* An unreadable folder may hold modules, so it is listed as a module that failed to load. */
static SbModule *
new_unreadable_folder (const char *path, const SbFileFacts *facts)
{
  g_autofree char *file = g_strconcat (path, ".py", NULL);
  SbModule *module = sb_import_name_new_module (file, facts);

  module->path[strlen (module->path) - strlen (".py")] = '\0';
  sb_reason_free (module->error);
  module->error = sb_reason_copy (&(SbReason){ "unreadable-folder" });
  return module;
}

/* Returns whether @entry is a module. */
static gboolean
add_entry (Finder *self, const SbEntry *entry)
{
  SbFileFacts *facts = g_hash_table_lookup (self->facts_of, entry->path) ?: self->no_facts;

  if (entry->kind == SB_ENTRY_PACKAGE && facts->is_parsed && !facts->has_functions)
    return FALSE;
  if (entry->kind == SB_ENTRY_TESTS
      || (entry->kind == SB_ENTRY_MAYBE_TEST && (facts->has_tests || !facts->has_functions)))
    {
      g_ptr_array_add (self->test_paths, entry->path);
      return FALSE;
    }

  if (g_hash_table_add (self->taken, entry->path))
    {
      g_ptr_array_add (self->modules, entry->kind == SB_ENTRY_UNREADABLE
                                          ? new_unreadable_folder (entry->path, facts)
                                          : sb_import_name_new_module (entry->path, facts));
      g_ptr_array_add (self->facts, facts);
    }
  return TRUE;
}

static gboolean
add_argument (Finder *self, const char *argument, const GArray *entries, GError **error)
{
  g_autofree char *shown = g_filename_display_name (argument);
  gboolean has_module = FALSE;

  for (guint i = 0; i < entries->len; i++)
    has_module |= add_entry (self, &g_array_index (entries, SbEntry, i));
  if (!has_module)
    g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
                 _ ("The folder “%s” has no Python modules, other than tests"), shown);
  return has_module;
}

/* The entries of each of @paths. The files among them go into @files. */
static GPtrArray *
walk_all (const char *const *paths, GPtrArray *files, GError **error)
{
  g_autoptr (GPtrArray) walks = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);

  for (const char *const *path = paths; *path != NULL; path++)
    {
      GArray *entries = sb_walk (*path, error);

      if (entries == NULL)
        return NULL;
      g_ptr_array_add (walks, entries);
      for (guint i = 0; i < entries->len; i++)
        if (needs_facts (&g_array_index (entries, SbEntry, i)))
          g_ptr_array_add (files, g_array_index (entries, SbEntry, i).path);
    }
  return g_steal_pointer (&walks);
}

GPtrArray *
sb_project_find_modules (SbPool *pool,
                         const char *const *paths,
                         const SbSettings *settings,
                         GPtrArray *passed_over,
                         GCancellable *cancellable,
                         GError **error)
{
  g_return_val_if_fail (pool != NULL && paths != NULL && settings != NULL, NULL);

  g_autoptr (GPtrArray) files = g_ptr_array_new ();
  g_autoptr (GPtrArray) walks = walk_all (paths, files, error);
  g_autoptr (GPtrArray) scanned =
      walks != NULL ? sb_scan_files (pool, files, settings, cancellable, error) : NULL;

  if (scanned == NULL)
    return NULL;

  g_autoptr (GPtrArray) modules = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_module_free);
  g_autoptr (GPtrArray) facts = g_ptr_array_new ();
  g_autoptr (GHashTable) taken = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GPtrArray) test_paths = g_ptr_array_new ();
  g_autoptr (GHashTable) facts_of = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (SbFileFacts) no_facts = sb_file_facts_new ();
  Finder finder = { modules, facts, taken, test_paths, facts_of, no_facts };

  for (guint i = 0; i < files->len; i++)
    g_hash_table_insert (facts_of, files->pdata[i], scanned->pdata[i]);
  for (guint i = 0; i < walks->len; i++)
    if (!add_argument (&finder, paths[i], walks->pdata[i], error))
      return NULL;

  for (guint i = 0; passed_over != NULL && i < test_paths->len; i++)
    if (g_hash_table_add (taken, test_paths->pdata[i]))
      g_ptr_array_add (passed_over, g_utf8_make_valid (test_paths->pdata[i], -1));
  sb_import_name_settle_clashes (modules, facts);
  return g_steal_pointer (&modules);
}

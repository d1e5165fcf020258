#include "suite/sb-test-export.h"

#include <glib/gi18n.h>
#include <stdlib.h>

#include "model/sb-error.h"
#include "model/sb-file.h"
#include "report/sb-test-file.h"
#include "report/sb-test-folder.h"
#include "suite/sb-merge.h"

G_GNUC_PRINTF (2, 3)
static void
note (GPtrArray *notes, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_ptr_array_add (notes, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

static char *
dup_joined (const GPtrArray *strings, const char *separator)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < strings->len; i++)
    g_string_append (g_string_append (text, i > 0 ? separator : ""), strings->pdata[i]);
  return g_string_free (text, FALSE);
}

static gboolean
has_contents (const char *path, const char *contents)
{
  g_autofree char *found = sb_file_read (path, SB_FILE_MAX_TEXT, NULL, NULL);

  return g_strcmp0 (found, contents) == 0;
}

/* Copies the file at @path to a name that pytest does not collect, and returns that. */
static char *
back_up (const char *path, GError **error)
{
  g_autofree char *contents = sb_file_read (path, SB_FILE_MAX_TEXT, NULL, error);
  g_autofree char *copy = g_strconcat (path, ".bak", NULL);

  if (contents == NULL)
    return NULL;
  for (int i = 2; g_file_test (copy, G_FILE_TEST_EXISTS) && !has_contents (copy, contents); i++)
    {
      g_free (copy);
      copy = g_strdup_printf ("%s.bak%d", path, i);
    }
  return sb_file_write (copy, contents, -1, error) ? g_steal_pointer (&copy) : NULL;
}

static void
note_merge (GPtrArray *notes, const SbMerged *merged, const char *path)
{
  g_autofree char *changed = dup_joined (merged->changed, "\n  ");
  g_autofree char *removed = dup_joined (merged->removed, "\n  ");

  if (merged->n_kept > 0)
    note (notes,
          ngettext ("%s: kept %d earlier test of code that was not searched to the end",
                    "%s: kept %d earlier tests of code that was not searched to the end",
                    merged->n_kept),
          path, merged->n_kept);
  if (merged->changed->len > 0)
    note (notes,
          ngettext ("%s: changed %u test:\n  %s", "%s: changed %u tests:\n  %s",
                    merged->changed->len),
          path, merged->changed->len, changed);
  if (merged->removed->len > 0)
    note (notes,
          ngettext ("%s: removed %u test:\n  %s", "%s: removed %u tests:\n  %s",
                    merged->removed->len),
          path, merged->removed->len, removed);
}

/* The search and the replays used the source as it was loaded, whatever became of the file. */
static void
check_source (const SbModule *module, const char *tests_path, GPtrArray *notes)
{
  gsize size;
  g_autofree char *data = sb_file_read (module->path, SB_FILE_MAX_TEXT, &size, NULL);
  g_autofree char *hash =
      data != NULL ? g_compute_checksum_for_data (G_CHECKSUM_SHA256, (guchar *) data, size) : NULL;

  if (g_strcmp0 (hash, module->sha256) != 0)
    note (notes,
          _ ("Warning: “%s” has changed since it was loaded, so the tests in “%s” may fail. "
             "Search it again."),
          module->path, tests_path);
}

static gboolean
write_suite (
    SbPool *pool, SbRun *run, SbSuite *suite, const char *path, GPtrArray *notes, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *contents =
      sb_test_file_dup_contents (suite->text, sb_run_module (run, suite->module)->root, folder);
  g_autofree char *earlier = sb_test_file_dup_body (path);
  g_autofree char *backup = NULL;
  g_autoptr (SbMerged) merged = NULL;

  /* There are no tests to lose, or else it is not our file, and the export will refuse. */
  if (earlier == NULL || has_contents (path, contents))
    return sb_export_tests (run, suite->module, path, error);

  if ((merged = sb_merge_run (pool, run, suite, path, earlier, error)) == NULL)
    {
      g_prefix_error (error, _ ("Not overwriting “%s”, whose tests could not be merged: "), path);
      return FALSE;
    }
  if (merged->other_module != NULL && (backup = back_up (path, error)) == NULL)
    return FALSE;

  suite->n_tests = merged->n_tests;
  sb_set_text (&suite->text, merged->text ?: earlier);
  if (merged->text != NULL && !sb_export_tests (run, suite->module, path, error))
    return FALSE;

  if (backup != NULL)
    note (notes, _ ("Warning: “%s” held the tests of another module, “%s”. They are now in “%s”."),
          path, merged->other_module, backup);
  note_merge (notes, merged, path);
  return TRUE;
}

static gboolean
export_module (
    SbPool *pool, SbRun *run, int module, const char *path, GPtrArray *notes, GError **error)
{
  SbSuite *suite = (SbSuite *) sb_export_get_suite (run, module);

  if (!write_suite (pool, run, suite, path, notes, error))
    {
      g_ptr_array_remove (run->suites, suite);
      return FALSE;
    }
  check_source (sb_run_module (run, module), path, notes);
  return TRUE;
}

static gboolean
fail_without_tests (const char *modules, GError **error)
{
  g_set_error (error, SB_ERROR, SB_ERROR_WRITE, _ ("No tests have been made for %s"), modules);
  return FALSE;
}

gboolean
sb_test_export_file (SbRun *run, int module, const char *path, GPtrArray *notes, GError **error)
{
  g_return_val_if_fail (run != NULL && path != NULL && notes != NULL, FALSE);

  g_autoptr (SbPool) pool = sb_pool_new ();
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *folder = g_path_get_dirname (path);

  if (sb_export_get_suite (run, module) == NULL)
    return fail_without_tests (sb_run_module (run, module)->name, error);
  if (!export_module (pool, run, module, path, notes, error))
    return FALSE;
  g_ptr_array_add (names, g_path_get_basename (path));
  sb_test_folder_avoid_clashes (folder, names, run, notes);
  return TRUE;
}

/* @written names the test files that this run has just exported. */
static void
note_orphans (
    SbPool *pool, const SbRun *run, const char *folder, GPtrArray *written, GPtrArray *notes)
{
  g_autoptr (GPtrArray) names = sb_test_folder_list_ours (folder);
  g_autoptr (SbFileList) files = sb_file_list_new ();
  g_autoptr (SbFileList) orphans = NULL;
  g_autofree char *real = realpath (folder, NULL);

  for (guint i = 0; real != NULL && i < names->len; i++)
    if (!g_ptr_array_find_with_equal_func (written, names->pdata[i], g_str_equal, NULL))
      g_ptr_array_add (files->paths, g_build_filename (real, names->pdata[i], NULL));
  if (files->paths->len > 0)
    orphans = sb_merge_list_orphans (pool, run, files, NULL);

  for (guint i = 0; orphans != NULL && i < orphans->paths->len; i++)
    {
      g_autofree char *name = g_path_get_basename (orphans->paths->pdata[i]);
      g_autofree char *path = g_build_filename (folder, name, NULL);

      note (notes, _ ("Warning: the module that “%s” tests is gone. The file was left as it is."),
            path);
    }
}

static void
keep_failure (GPtrArray *failures, GError **error)
{
  g_ptr_array_add (failures, g_strdup ((*error)->message));
  g_clear_error (error);
}

static void
export_modules (SbRun *run, const char *folder, GPtrArray *notes, GPtrArray *failures)
{
  g_autoptr (SbPool) pool = sb_pool_new ();
  g_autoptr (GPtrArray) written = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) untested = g_ptr_array_new ();
  GError *error = NULL;

  for (int i = 0; i < (int) run->modules->len; i++)
    {
      const SbModule *module = sb_run_module (run, i);
      g_autofree char *name = sb_export_dup_tests_name (module);
      g_autofree char *path = g_build_filename (folder, name, NULL);

      if (module->error != NULL)
        continue;
      if (sb_export_get_suite (run, i) == NULL)
        g_ptr_array_add (untested, module->name);
      else if (export_module (pool, run, i, path, notes, &error))
        g_ptr_array_add (written, g_steal_pointer (&name));
      else
        keep_failure (failures, &error);
    }

  g_autofree char *names = dup_joined (untested, ", ");

  if (untested->len > 0 && !fail_without_tests (names, &error))
    keep_failure (failures, &error);
  note_orphans (pool, run, folder, written, notes);
  sb_test_folder_avoid_clashes (folder, written, run, notes);
}

gboolean
sb_test_export_folder (
    SbRun *run, SbExportParts parts, const char *folder, GPtrArray *notes, GError **error)
{
  g_return_val_if_fail (run != NULL && folder != NULL && notes != NULL, FALSE);

  g_autoptr (GPtrArray) failures = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *message = NULL;
  GError *failure = NULL;

  if (!sb_export_prepare_folder (folder, error))
    {
      g_ptr_array_set_size (run->suites, 0);
      return FALSE;
    }
  if (!sb_export_folder (run, parts & ~SB_EXPORT_TESTS, folder, &failure))
    keep_failure (failures, &failure);
  if (parts & SB_EXPORT_TESTS)
    export_modules (run, folder, notes, failures);

  if (failures->len == 0)
    return TRUE;
  message = dup_joined (failures, "\n");
  g_set_error_literal (error, SB_ERROR, SB_ERROR_WRITE, message);
  return FALSE;
}

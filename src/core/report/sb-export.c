#include "report/sb-export.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "model/sb-error.h"
#include "model/sb-json.h"
#include "report/sb-csv.h"
#include "report/sb-test-file.h"

#define CSV_MARK "convergence_speed"
#define RUN_MARK "\"python_version\""
#define MARK_WITHIN 128

char *
sb_export_dup_csv_name (const SbModule *module)
{
  g_autofree char *stem = sb_module_dup_file_stem (module);

  return g_strconcat (stem, ".csv", NULL);
}

char *
sb_export_dup_tests_name (const SbModule *module)
{
  g_autofree char *stem = sb_module_dup_file_stem (module);

  return g_strconcat ("test_", stem, ".py", NULL);
}

const SbSuite *
sb_export_get_suite (const SbRun *run, int module)
{
  for (guint i = 0; i < run->suites->len; i++)
    {
      const SbSuite *suite = run->suites->pdata[i];

      if (suite->module == module)
        return suite;
    }
  return NULL;
}

gboolean
sb_export_prepare_folder (const char *folder, GError **error)
{
  if (g_mkdir_with_parents (folder, 0777) == 0 && g_access (folder, W_OK | X_OK) == 0)
    return TRUE;

  const char *reason = g_strerror (errno);

  g_set_error (error, SB_ERROR, SB_ERROR_WRITE, _ ("Cannot write into “%s”: %s"), folder, reason);
  return FALSE;
}

gboolean
sb_export_check_tests_path (const char *path, GError **error)
{
  g_autofree char *body = sb_test_file_dup_body (path);

  if (body != NULL || !g_file_test (path, G_FILE_TEST_EXISTS))
    return TRUE;

  g_set_error (error, SB_ERROR, SB_ERROR_WRITE,
               _ ("Not overwriting “%s”: it was edited, or Shiftbench did not write it. "
                  "Move it away, or export to another place."),
               path);
  return FALSE;
}

gboolean
sb_export_csv (const SbRun *run, int module, gboolean for_excel, const char *path, GError **error)
{
  g_autofree char *csv = sb_csv_mark (sb_csv_dup_table (run, module), for_excel);

  return sb_file_write (path, csv, -1, error);
}

gboolean
sb_export_tests (const SbRun *run, int module, const char *path, GError **error)
{
  const SbSuite *suite = sb_export_get_suite (run, module);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *contents = NULL;

  if (suite == NULL)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_WRITE, _ ("No tests have been made for %s"),
                   sb_run_module (run, module)->name);
      return FALSE;
    }
  contents = sb_test_file_dup_contents (suite->text, sb_run_module (run, module)->root, folder);
  return sb_export_check_tests_path (path, error) && sb_file_write (path, contents, -1, error);
}

/* A file that was not named by the user may be theirs, like the prices.csv that prices.py reads.
 * Ours has @mark near its start. */
static gboolean
check_replaceable (const char *path, const char *mark, GError **error)
{
  g_autoptr (GMappedFile) file = NULL;
  gsize length;

  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return TRUE;
  file = g_mapped_file_new (path, FALSE, NULL);
  length = file != NULL ? MIN (g_mapped_file_get_length (file), MARK_WITHIN) : 0;
  if (file != NULL
      && (length == 0 || g_strstr_len (g_mapped_file_get_contents (file), length, mark) != NULL))
    return TRUE;

  g_set_error (error, SB_ERROR, SB_ERROR_WRITE,
               _ ("Not overwriting “%s”: Shiftbench did not write it. "
                  "Move it away, or export to another place."),
               path);
  return FALSE;
}

static void
note_failure (GString *failures, GError **error)
{
  if (*error != NULL)
    g_string_append_printf (failures, "%s%s", failures->len > 0 ? "\n" : "", (*error)->message);
  g_clear_error (error);
}

static void
export_module (
    const SbRun *run, int module, SbExportParts parts, const char *folder, GString *failures)
{
  g_autofree char *csv_name = sb_export_dup_csv_name (sb_run_module (run, module));
  g_autofree char *tests_name = sb_export_dup_tests_name (sb_run_module (run, module));
  g_autofree char *csv_path = g_build_filename (folder, csv_name, NULL);
  g_autofree char *tests_path = g_build_filename (folder, tests_name, NULL);
  GError *error = NULL;

  if ((parts & SB_EXPORT_CSV)
      && !(check_replaceable (csv_path, CSV_MARK, &error)
           && sb_export_csv (run, module, (parts & SB_EXPORT_FOR_EXCEL) != 0, csv_path, &error)))
    note_failure (failures, &error);
  if ((parts & SB_EXPORT_TESTS) && !sb_export_tests (run, module, tests_path, &error))
    note_failure (failures, &error);
}

gboolean
sb_export_folder (const SbRun *run, SbExportParts parts, const char *folder, GError **error)
{
  g_autoptr (GString) failures = g_string_new (NULL);
  g_autofree char *run_path = g_build_filename (folder, SB_EXPORT_RUN_NAME, NULL);
  GError *failure = NULL;

  if (!sb_export_prepare_folder (folder, error))
    return FALSE;

  if ((parts & SB_EXPORT_RUN)
      && !(check_replaceable (run_path, RUN_MARK, &failure)
           && sb_run_save (run, run_path, &failure)))
    note_failure (failures, &failure);
  for (guint i = 0; i < run->modules->len; i++)
    if (sb_run_module (run, i)->error == NULL)
      export_module (run, i, parts, folder, failures);

  if (failures->len > 0)
    g_set_error_literal (error, SB_ERROR, SB_ERROR_WRITE, failures->str);
  return failures->len == 0;
}

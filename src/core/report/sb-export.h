/* Writes a run's files, each atomically. Errors are SB_ERROR_WRITE. A test file is replaced only if
 * Shiftbench wrote it and nobody has edited it since. The suites come from sb_runner_make_tests().
 * Commands write tests through suite/sb-test-export.h, which looks after those that a file has. */
#pragma once

#include "model/sb-run.h"

#define SB_EXPORT_RUN_NAME "run.json"

/* NAME.csv and test_NAME.py */
char *sb_export_dup_csv_name (const SbModule *module);
char *sb_export_dup_tests_name (const SbModule *module);

/* The suite of @module, borrowed, or NULL. */
const SbSuite *sb_export_get_suite (const SbRun *run, int module);

/* Makes @folder and its parents, and checks that files can be made in it. */
gboolean sb_export_prepare_folder (const char *folder, GError **error);

/* Whether a test file may be written at @path. */
gboolean sb_export_check_tests_path (const char *path, GError **error);

/* The CSV of one module, or of all for -1. */
gboolean
sb_export_csv (const SbRun *run, int module, gboolean for_excel, const char *path, GError **error);

/* The tests of one module, which find it from wherever @path is. */
gboolean sb_export_tests (const SbRun *run, int module, const char *path, GError **error);

typedef enum
{
  SB_EXPORT_RUN = 1 << 0,
  SB_EXPORT_CSV = 1 << 1,
  SB_EXPORT_TESTS = 1 << 2,
  SB_EXPORT_ALL = SB_EXPORT_RUN | SB_EXPORT_CSV | SB_EXPORT_TESTS,
  SB_EXPORT_FOR_EXCEL = 1 << 8, /* not a part: see sb_csv_mark() */
} SbExportParts;

/* Writes @parts into @folder under their usual names, for every module that loaded. A CSV or a
 * run.json that is not Shiftbench's is left alone, which is a failure. One file that fails does not
 * stop the others; the error then has a line for each failure. */
gboolean
sb_export_folder (const SbRun *run, SbExportParts parts, const char *folder, GError **error);

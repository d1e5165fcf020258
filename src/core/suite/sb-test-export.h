/* Puts a run's suites into files that may hold the tests of an earlier run.
 *
 * Earlier tests are replaced only for functions that this run searched to the end. A line in @notes
 * (char *, for the user to read) tells of every test that is removed or changed, and of whatever
 * else needs a look. These functions block, and may start a worker. Errors are SB_ERROR_WRITE. */
#pragma once

#include "report/sb-export.h"

/* Writes the tests of @module to @path. The run's suite then has the text and the count of the
 * file; its coverage remains that of the new tests, because the earlier ones are not run. If the
 * file could not be written, the suite is removed from the run. */
gboolean
sb_test_export_file (SbRun *run, int module, const char *path, GPtrArray *notes, GError **error);

/* Like sb_export_folder(), but with the tests written as above. run.json has the suites as they
 * were made. */
gboolean sb_test_export_folder (
    SbRun *run, SbExportParts parts, const char *folder, GPtrArray *notes, GError **error);

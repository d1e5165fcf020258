/* The text of a module's pytest file. */
#pragma once

#include "report/sb-test.h"

/* The file with these @tests (SbTest), in this order. With none it tests that the module imports.
 * It is right as it stands for the module's root folder; see report/sb-test-file.h for others. */
char *sb_suite_text_dup (const SbModule *module, const GArray *tests, gboolean writes_on_import);

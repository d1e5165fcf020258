/* The name under which a file is imported, and the root folder that this name starts from. */
#pragma once

#include "project/sb-scan.h"

/* A module with the name, path and root of the file at the absolute @path. It has its error set if
 * the file cannot be imported under any name. */
SbModule *sb_import_name_new_module (const char *path, const SbFileFacts *facts);

/* Settles the clashes between @modules that would write the same test file; @facts has the
 * SbFileFacts of each. The one nearest the top keeps its name. Another one is named after its
 * folder if its imports allow that, as `a.main` for examples/a/main.py, and else gets an error. */
void sb_import_name_settle_clashes (GPtrArray *modules, const GPtrArray *facts);

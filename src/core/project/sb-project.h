/* From the paths that a user gives to modules that can be imported. Imports none of them. */
#pragma once

#include "pool/sb-pool.h"

/* The modules in @paths, files or folders: SbModule records with a name, a path and a root, in the
 * order given and then by path. Links are resolved, and a file that is named twice counts once.
 * Folders are searched as sb_walk() does it, and without their tests. The paths of those go into
 * @passed_over, which may be NULL. It blocks while workers of @pool parse the files.
 *
 * A name need not be an identifier (`my-script`); importlib.import_module() takes it all the same.
 * A file that cannot be imported under any name, or under none that is free, has its @error set.
 * So has the record that stands for a folder that cannot be read.
 *
 * Fails with SB_ERROR_USAGE on a missing path, a file that is not Python, and a folder without
 * modules. */
GPtrArray *sb_project_find_modules (SbPool *pool,
                                    const char *const *paths,
                                    const SbSettings *settings,
                                    GPtrArray *passed_over,
                                    GCancellable *cancellable,
                                    GError **error);

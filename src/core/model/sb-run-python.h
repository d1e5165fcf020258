/* Which Pythons a run used. There are several if its modules lie in different projects. */
#pragma once

#include "model/sb-run.h"

/* Sets the run's `python` and `python_version` from its modules. */
void sb_run_record_python (SbRun *self);

/* Names each Python once, as "Python 3.13", with @separator between them. With @with_paths, it is
 * "Python 3.13 (/project/.venv/bin/python)" where the run has recorded the path. */
char *sb_run_describe_pythons (const SbRun *self, gboolean with_paths, const char *separator);

/* Making tests in a way that can be wound up early. */
#pragma once

#include "run/sb-runner.h"

/* Like sb_runner_make_tests(). Once @wind_up, which may be NULL, is cancelled, the modules under
 * way are finished and no other is begun; that is no error. */
gboolean sb_runner_make_tests_until (
    SbRunner *self, SbRun *run, GCancellable *wind_up, GCancellable *cancellable, GError **error);

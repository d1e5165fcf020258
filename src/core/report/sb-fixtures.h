/* The fixtures and helpers of a test file. python/sb-stage.h gives replays the same. */
#pragma once

#include "report/sb-test.h"

/* Adds the lines (char *) of those that @tests (SbTest) need, as sb_test_add_lines() does. If
 * @switches, the tests run within SB_IMPORTS_SWITCH. */
void sb_fixtures_add_lines (const SbModule *module,
                            const GArray *tests,
                            gboolean switches,
                            GPtrArray *lines);

/* Whether the tests of @module run with its name as the whole of sys.argv. */
gboolean sb_fixtures_patch_argv (const SbModule *module);

/* Whether each of them gets its own copy of the context of `decimal`. */
gboolean sb_fixtures_guard_decimals (const SbModule *module);

/* Whether they run in UTC even if none stops the clock. */
gboolean sb_fixtures_fix_zone (const SbModule *module);

/* Whether each gets a new event loop as the current one. */
gboolean sb_fixtures_open_loop (const SbModule *module);

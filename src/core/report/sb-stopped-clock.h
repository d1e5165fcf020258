/* The function with which a test stops the clock. Replays run the same text. */
#pragma once

#include <glib.h>

/* It takes pytest's `monkeypatch`, and a time in UTC as ISO 8601 without an offset. */
#define SB_STOP_CLOCK "stop_clock"

/* Its definition, with the markers of report/sb-observation.h. @modules is code for a list of the
 * modules that are to see the stopped clock. */
char *sb_stopped_clock_dup_code (const char *modules);

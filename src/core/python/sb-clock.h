/* Makes time.sleep() cheap. A search passes over a sleep and moves the `time` module's clocks on
 * instead, and in any request a sleep that would outlast the call's limit ends the call at once. */
#pragma once

#include "python/sb-interpreter.h"

/* In the warm interpreter, before anything else can import `time` and keep what it finds. */
gboolean sb_clock_prepare (GError **error);

/* In a child. Tests are replayed with real sleeps, as pytest will run them. */
void sb_clock_start (gboolean skips_sleeps);

/* Treats waits in `threading` and `asyncio`, if they are imported, as sleeps that are skipped. Only
 * for a process that nothing outside it can wake. */
void sb_clock_skip_waits (void);

/* Seconds that the call in progress has slept; whoever begins a call clears it. */
extern double sb_clock_slept;

/* Reports the exceptions that we catch and carry on from; see protocol/sb-error-log.h.
 *
 * An exception is expected if it passed through the user's code, if it is a RecursionError or a
 * MemoryError, or if the call in progress has misbehaved, as when the watchdog cut it. Any other
 * exception is taken for a bug of ours. Reporting runs no Python code. */
#pragma once

#include "python/sb-interpreter.h"

/* Reads the log's settings. Call it once Python has started, and before any code of the user's. */
void sb_swallow_prepare (void);

/* Makes reports go to the supervisor, as frames on @fd, and not to this process's own log. Only the
 * calling process sends them: after a fork, call it again. */
void sb_swallow_send_to (int fd);

/* Reports @exception. With @is_expected, it counts as expected wherever it came from. */
void sb_swallow_report (PyObject *exception, gboolean is_expected);

/* Like PyErr_Clear(), but reports the pending exception, if there is one. */
void sb_swallow_pending (gboolean is_expected);

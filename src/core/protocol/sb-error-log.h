/* The log of Python exceptions that the worker caught and carried on from.
 *
 * Two environment variables control it, and workers inherit both. With SHIFTBENCH_VERBOSE=1, every
 * such exception is printed to standard error. With SHIFTBENCH_STRICT=1, which the test suite sets,
 * an unexpected one aborts the program. */
#pragma once

#include "model/sb-record.h"

typedef struct
{
  char *traceback;      /* laid out as Python prints it */
  gboolean is_expected; /* the user's code or a limit caused it, and not a bug of ours */
} SbSwallowed;

SB_DECLARE_RECORD (SbSwallowed, sb_swallowed)

/* What --verbose does. It changes the environment, so call it before any thread starts. */
void sb_error_log_set_verbose (void);

gboolean sb_error_log_is_verbose (void);
gboolean sb_error_log_is_strict (void);

/* Prints @swallowed or aborts, as the variables say. An exception that was printed before is not
 * printed again. @module_name may be NULL. Any thread may call it. */
void sb_error_log_add (const SbSwallowed *swallowed, const char *module_name);

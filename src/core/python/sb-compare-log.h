/* Turns the operands that probes see into the trace's compare log. None of this runs the user's
 * code. */
#pragma once

#include "python/sb-probe.h"

void sb_compare_log_add_comparison (SbProbe *probe, int op, PyObject *a, PyObject *b);

/* The arguments are those of a vectorcall. */
void sb_compare_log_add_call (SbProbe *probe,
                              PyObject *function,
                              PyObject *const *args,
                              Py_ssize_t n_args,
                              PyObject *keywords);

/* Logs @subject against each literal in the pattern of a `match` case, which @outline describes. */
void sb_compare_log_add_pattern (SbProbe *probe, int branch, PyObject *outline, PyObject *subject);

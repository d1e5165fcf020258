/* What the operands of a branch were when it came closest to its other outcome, to show to people.
 * The probes call the sb_operands_keep_* functions only while their set is watched. */
#pragma once

#include "python/sb-probe.h"

/* Begins to watch, or begins again. */
void sb_operands_watch (SbProbeSet *set);
void sb_operands_stop (SbProbeSet *set);

void
sb_operands_keep_comparison (SbProbe *probe, double distance, int op, PyObject *a, PyObject *b);
void sb_operands_keep_value (SbProbe *probe, double distance, PyObject *value);
/* @method is a built-in one; @argument may be NULL. */
void sb_operands_keep_call (SbProbe *probe, double distance, PyObject *method, PyObject *argument);
void sb_operands_keep_subject (SbProbe *probe, int branch, double distance, PyObject *subject);

/* A text (char *) for each operand of @branch that ran. */
GPtrArray *sb_operands_dup_texts (SbProbeSet *set, int branch);

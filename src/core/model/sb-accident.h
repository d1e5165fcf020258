/* An accident is a failure that comes from the machine or the sandbox, and says nothing about the
 * code under test. A call that meets one is neither a test nor a finding; the run lists it. */
#pragma once

#include "model/sb-run.h"

typedef enum
{
  SB_ACCIDENT_NONE,
  SB_ACCIDENT_DISK_FULL,
  SB_ACCIDENT_RESOURCES,
  SB_ACCIDENT_SYSTEM_CALL,
  SB_ACCIDENT_KILLED,
  SB_N_ACCIDENT_CAUSES,
} SbAccidentCause;

typedef struct
{
  int module;
  SbAccidentCause cause;
} SbAccident;

SB_DECLARE_RECORD (SbAccident, sb_accident)

/* The accident that the errno @code stands for, if any. Safe in a signal handler. */
SbAccidentCause sb_accident_from_errno (int code);

/* The code of the SbReason that says what happened. Safe in a signal handler. */
const char *sb_accident_get_code (SbAccidentCause cause);

/* Lists the accidents of @module in @run, each once. @causes has the bit 1 << cause for each. */
void sb_accident_add (SbRun *run, int module, guint causes);

/* A translated line for each cause, with the modules that met it; or NULL if there are none. */
char *sb_accident_dup_text (const SbRun *run);

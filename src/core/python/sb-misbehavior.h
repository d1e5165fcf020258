/* Whether the call in progress has misbehaved. The probes, the audit hook and the seccomp trap each
 * say so here, where the code under test cannot swallow it as it can an exception. */
#pragma once

#include <signal.h>

#include "model/sb-accident.h"
#include "model/sb-result.h"

/* Set by sb_misbehavior_note(), and cleared by whoever begins a call. */
extern volatile sig_atomic_t sb_misbehaved;

/* Keeps the first misbehavior of a call, with the code, name and detail of @reason. @line may be 0.
 * Safe in a signal handler. */
void sb_misbehavior_note (SbFindingKind kind, int line, const SbReason *reason);

/* Marks the call as spoiled by an accident, such as a full disk, so that it becomes neither a test
 * nor a finding. Does nothing if it has misbehaved already. Safe in a signal handler. */
void sb_misbehavior_note_accident (SbAccidentCause cause);

/* Whether what broke the call was an accident, so that its finding must not be reported. */
gboolean sb_misbehavior_is_accident (void);

/* Sets the line of the noted misbehavior, unless it has one. */
void sb_misbehavior_place (int line);

/* What was noted: its kind, line and reason. The caller owns it. */
SbFinding *sb_misbehavior_dup_finding (void);

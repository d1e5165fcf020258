/* Ends a call that misbehaves without losing the process: when the supervisor cuts it, when it
 * would exit, and when it tries what the sandbox forbids. */
#pragma once

#include "model/sb-accident.h"
#include "protocol/sb-protocol.h"
#include "python/sb-interpreter.h"

/* In the warm interpreter, before anything else can import `os` and keep what it finds. Python's
 * tracebacks for crashes and for SB_SIGWHERE go to @stack_fd. */
gboolean sb_interrupt_prepare (int stack_fd, GError **error);

/* In a child, before it imports @module. All three must last for ever. */
void
sb_interrupt_begin_import (const SbModule *module, const SbSettings *settings, SbShared *shared);

/* In the process that will serve, which may be a copy. @trace may be NULL. */
void sb_interrupt_end_import (SbTrace *trace);

/* Ends the call as one that has outlasted its limit. Returns NULL, with the exception set. */
PyObject *sb_interrupt_raise_timeout (void);

/* The seconds that the call or import in progress may take. */
double sb_interrupt_get_limit (void);

/* Notes a forbidden attempt. It sets no exception. Returns FALSE if the attempt is excused, as a
 * library's is during the import. */
gboolean sb_interrupt_note_forbidden (const SbReason *reason);

/* The same from a signal handler: an SbTrapFunc. */
void sb_interrupt_note_trap (const char *code, SbAccidentCause accident);

/* Notes that the call sends a signal, so that a death by one is its own doing. */
void sb_interrupt_note_signaling (void);

/* Whether the call numbered @call was cut before its time was up. */
gboolean sb_interrupt_was_cut_early (gint64 call);

/* Whether @fd is a descriptor that no call opened. Under pytest it would be another file. */
gboolean sb_interrupt_is_foreign_descriptor (long fd);

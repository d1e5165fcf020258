/* Gives each case the surroundings that its test will have under pytest: captured output, empty
 * input, recorded warnings and logs, a seeded `random`, and what report/sb-fixtures.h sets up. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-module.h"
#include "run/sb-replay.h"

typedef struct _SbStage SbStage;

/* Sets up the process, for good. */
SbStage *sb_stage_new (const SbModule *module, const SbReplay *replay, GError **error);
void sb_stage_free (SbStage *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbStage, sb_stage_free)

/* Returns FALSE if the case cannot have what it asks for. It must be ended all the same. */
gboolean sb_stage_begin (SbStage *self, const SbReplayCase *input);

/* The class of the first warning since this was last called, or NULL. */
PyObject *sb_stage_take_warning (SbStage *self);

/* What was printed to descriptor 1 or 2, as a str; NULL if pytest's `capsys` would refuse it. */
PyObject *sb_stage_dup_output (SbStage *self, int fd);

/* A list of the messages that were logged as warnings or worse; or NULL. */
PyObject *sb_stage_dup_messages (SbStage *self);

/* Adds to the `uses` and `unset` of @seen. Returns FALSE if the case left things in a state that
 * would break pytest. */
gboolean sb_stage_end (SbStage *self, SbObservation *seen);

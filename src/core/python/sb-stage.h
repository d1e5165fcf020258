/* Gives each case the surroundings that its test will have under pytest: captured output, empty
 * input, recorded warnings and a seeded `random`. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-module.h"
#include "run/sb-replay.h"

typedef struct _SbStage SbStage;

/* Sets up the process, for good. */
SbStage *sb_stage_new (const SbModule *module, SbUpset upset, GError **error);
void sb_stage_free (SbStage *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbStage, sb_stage_free)

void sb_stage_begin (SbStage *self, int seed);

/* The class of the first warning since this was last called, or NULL. */
PyObject *sb_stage_take_warning (SbStage *self);

/* What was printed to descriptor 1 or 2, as a str; NULL if pytest's `capsys` would refuse it. */
PyObject *sb_stage_dup_output (SbStage *self, int fd);

/* Adds to @uses. Returns FALSE if the case left things in a state that would break pytest. */
gboolean sb_stage_end (SbStage *self, int *uses);

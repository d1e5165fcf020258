/* What a module's source shows may differ on another day or machine, though no replay can. */
#pragma once

#include "model/sb-module.h"
#include "report/sb-observation.h"

typedef struct _SbDoubts SbDoubts;

/* @module must outlive the result. */
SbDoubts *sb_doubts_new (const SbModule *module);
void sb_doubts_free (SbDoubts *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbDoubts, sb_doubts_free)

/* Takes from @seen, which has its goals, what a test should not rely on. */
void sb_doubts_apply (const SbDoubts *self, SbObservation *seen);

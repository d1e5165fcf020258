/* Makes a replay's process differ from an ordinary one, for good, as its SbUpset says. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-module.h"
#include "run/sb-replay.h"

/* Both must be called, around the import of @module. */
void sb_upset_precede_import (const SbModule *module, const SbReplay *replay);
void sb_upset_follow_import (const SbModule *module, const SbReplay *replay);

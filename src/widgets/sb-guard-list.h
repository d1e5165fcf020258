/* The guard chain of the selected target, and how far the last trial got along it. */
#pragma once

#include <adwaita.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_GUARD_LIST (sb_guard_list_get_type ())
G_DECLARE_FINAL_TYPE (SbGuardList, sb_guard_list, SB, GUARD_LIST, AdwBin)

void sb_guard_list_set_model (SbGuardList *self, SbRunModel *model);

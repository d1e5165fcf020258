/* All about the selected target: its verdict, its best input to copy, edit and run, and the guards
 * on the way to it. It acts through `win.try-input` and `win.search-target`. */
#pragma once

#include <adwaita.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_INSPECTOR (sb_inspector_get_type ())
G_DECLARE_FINAL_TYPE (SbInspector, sb_inspector, SB, INSPECTOR, AdwBin)

void sb_inspector_set_model (SbInspector *self, SbRunModel *model);

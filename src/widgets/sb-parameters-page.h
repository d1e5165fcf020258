/* The parameters of the selected function: each one's type, where that came from, and its range,
 * all for the user to change. Also the choice to minimize the function instead of covering it. */
#pragma once

#include <adwaita.h>

#include "widgets/sb-run-model.h"

#define SB_TYPE_PARAMETERS_PAGE (sb_parameters_page_get_type ())
G_DECLARE_FINAL_TYPE (SbParametersPage, sb_parameters_page, SB, PARAMETERS_PAGE, AdwBin)

void sb_parameters_page_set_model (SbParametersPage *self, SbRunModel *model);

/* Shows @settings, and edits them in place until the next call. */
void sb_parameters_page_set_settings (SbParametersPage *self, SbSettings *settings);

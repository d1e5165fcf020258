/* The settings of a search: algorithms, budgets, the project's environment and the sandbox. */
#pragma once

#include <adwaita.h>

#include "model/sb-settings.h"

#define SB_TYPE_SETTINGS_FORM (sb_settings_form_get_type ())
G_DECLARE_FINAL_TYPE (SbSettingsForm, sb_settings_form, SB, SETTINGS_FORM, AdwBin)

/* Shows @settings, and edits them in place until the next call. A value that is out of range stays
 * in its field, where sb_field_row_find_problem() finds it. */
void sb_settings_form_set_settings (SbSettingsForm *self, SbSettings *settings);

/* Says, above the rows that choose a Python, which ones the open program was loaded in. */
void sb_settings_form_show_pythons (SbSettingsForm *self, const char *pythons);

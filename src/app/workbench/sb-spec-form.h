/* Edits an experiment's spec. What the form has no field for is kept as it was opened. */
#pragma once

#include <adwaita.h>

#include "experiment/sb-spec.h"

#define SB_TYPE_SPEC_FORM (sb_spec_form_get_type ())
G_DECLARE_FINAL_TYPE (SbSpecForm, sb_spec_form, SB, SPEC_FORM, AdwBin)

/* @spec was not read as quick. NULL starts a new one. */
void sb_spec_form_set_spec (SbSpecForm *self, const SbSpec *spec);

void sb_spec_form_add_program (SbSpecForm *self, const char *path);

/* The spec as it stands, checked. */
SbSpec *sb_spec_form_dup_spec (SbSpecForm *self, GError **error);

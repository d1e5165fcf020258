/* A strip across the window that says something lasting, and may offer one action.
 *
 * Properties:
 *   button-label (char *)
 *   action-name (char *) */
#pragma once

#include <adwaita.h>

#define SB_TYPE_NOTICE (sb_notice_get_type ())
G_DECLARE_FINAL_TYPE (SbNotice, sb_notice, SB, NOTICE, AdwBin)

/* Plain text; NULL hides the notice. */
void sb_notice_set_text (SbNotice *self, const char *text);

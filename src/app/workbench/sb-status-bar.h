/* The strip at the foot of the window: progress, coverage and cost. */
#pragma once

#include <gtk/gtk.h>

#include "app/workbench/sb-session.h"

#define SB_TYPE_STATUS_BAR (sb_status_bar_get_type ())
G_DECLARE_FINAL_TYPE (SbStatusBar, sb_status_bar, SB, STATUS_BAR, GtkBox)

void sb_status_bar_set_session (SbStatusBar *self, SbSession *session);

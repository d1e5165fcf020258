/* The page of a window with something open: the program, its source, the tabs and the sidebar. */
#pragma once

#include "app/workbench/sb-tabs.h"

#define SB_TYPE_WORKSPACE (sb_workspace_get_type ())
G_DECLARE_FINAL_TYPE (SbWorkspace, sb_workspace, SB, WORKSPACE, GtkBox)

void sb_workspace_set_session (SbWorkspace *self, SbSession *session);
SbTabs *sb_workspace_get_tabs (SbWorkspace *self);

/* Adds the actions that arrange the page: show-program, show-sidebar, side-page, tab, enlarge,
 * find, next-pane and show-line. */
void sb_workspace_add_actions (SbWorkspace *self, GActionMap *map);

/* For the next window to start from. */
void sb_workspace_store_layout (SbWorkspace *self);

/* Whether every field of the forms is acceptable; if not, shows the first that is not. */
gboolean sb_workspace_check_fields (SbWorkspace *self);

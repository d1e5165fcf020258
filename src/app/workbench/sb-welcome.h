/* The page of a window with nothing open: Open, recent files and examples. */
#pragma once

#include <adwaita.h>

#define SB_TYPE_WELCOME (sb_welcome_get_type ())
G_DECLARE_FINAL_TYPE (SbWelcome, sb_welcome, SB, WELCOME, AdwBin)

/* Replace the items of @menu with ones that open the examples, or the recent files. */
void sb_welcome_list_examples (GMenu *menu);
void sb_welcome_list_recent (GMenu *menu);

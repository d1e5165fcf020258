/* The application: its command line, shortcuts, style and About window. */
#pragma once

#include <adwaita.h>

#define SB_TYPE_APPLICATION (sb_application_get_type ())
G_DECLARE_FINAL_TYPE (SbApplication, sb_application, SB, APPLICATION, AdwApplication)

SbApplication *sb_application_new (void);

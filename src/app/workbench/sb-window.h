/* The application's window. It shows one session. */
#pragma once

#include <adwaita.h>

#include "app/workbench/sb-session.h"

#define SB_TYPE_WINDOW (sb_window_get_type ())
G_DECLARE_FINAL_TYPE (SbWindow, sb_window, SB, WINDOW, AdwApplicationWindow)

SbWindow *sb_window_new (GtkApplication *application);
SbSession *sb_window_get_session (SbWindow *self);

/* Open Python files and folders, or one run.json, after asking about unsaved results. */
void sb_window_open (SbWindow *self, const char *path);
void sb_window_open_files (SbWindow *self, GFile **files, int n_files);

/* Both take plain text. */
void sb_window_toast (SbWindow *self, const char *text);
void sb_window_show_error (SbWindow *self, const char *heading, const char *reason);

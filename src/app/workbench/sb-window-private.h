#pragma once

#include "app/workbench/sb-window.h"
#include "app/workbench/sb-workspace.h"

/* What to do once unsaved results are dealt with. */
typedef void (*SbWindowSequel) (SbWindow *self);

struct _SbWindow
{
  AdwApplicationWindow parent_instance;
  AdwToastOverlay *toasts;
  AdwWindowTitle *title;
  GtkWidget *open_button;
  GtkWidget *program_button;
  GtkWidget *sidebar_button;
  GtkWidget *export_button;
  GtkStack *run_buttons;
  GtkStack *pages;
  GtkSpinner *spinner;
  SbWorkspace *workspace;
  GMenu *recent_menu;
  GMenu *examples_menu;

  SbSession *session;
  AdwToast *toast; /* weak */
  GStrv next_paths;
  SbWindowSequel after_saving;
};

/* sb-window-actions.c */
void sb_window_add_actions (SbWindow *self);
void sb_window_update_actions (SbWindow *self);

/* sb-window-export.c */
void sb_window_add_export_actions (SbWindow *self);

/* Calls @sequel at once if no results are unsaved; else asks whether to save or discard them. */
void sb_window_guard_results (SbWindow *self, SbWindowSequel sequel);

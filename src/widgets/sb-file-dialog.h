/* Asks for a file or a folder. */
#pragma once

#include <gtk/gtk.h>

typedef struct
{
  GtkFileChooserAction action;
  const char *title;
  const char *accept;          /* the button's label, or NULL */
  const char *name;            /* to suggest, when saving */
  const char *filter;          /* the name for @suffixes, or NULL for no filter */
  const char *const *suffixes; /* NULL-terminated, without dots */
  const char *folder;          /* to start in, or NULL */
} SbFileRequest;

typedef void (*SbFileChosen) (GtkWidget *owner, const char *path, gpointer data);

/* Calls @chosen unless the user cancels or @owner is destroyed first. */
void
sb_choose_file (GtkWidget *owner, const SbFileRequest *request, SbFileChosen chosen, gpointer data);

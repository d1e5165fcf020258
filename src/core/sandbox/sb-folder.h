/* Lists folders, and clears away what untrusted code left in them without following links. */
#pragma once

#include <glib.h>

/* The names in the folder at @path, sorted by their bytes; none if it cannot be read. */
GStrv sb_folder_list (const char *path);

/* Removes everything in the folder except the names in @keep, which may be NULL. */
void sb_folder_empty (const char *path, const char *const *keep);

void sb_folder_remove (const char *path);

/* A row of a form that names a folder or a file, or nothing.
 *
 * Properties:
 *   folder (gboolean)     whether it asks for a folder
 *   any-file (gboolean)   whether it offers all files, and not only JSON
 *   placeholder (char *)  what no path means
 * Signals:
 *   edited ()  the user chose a path, or cleared it */
#pragma once

#include <adwaita.h>

#define SB_TYPE_PATH_ROW (sb_path_row_get_type ())
G_DECLARE_FINAL_TYPE (SbPathRow, sb_path_row, SB, PATH_ROW, AdwActionRow)

const char *sb_path_row_get_path (SbPathRow *self);
void sb_path_row_set_path (SbPathRow *self, const char *path);

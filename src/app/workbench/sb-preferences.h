/* What the application remembers between starts, in GSettings. */
#pragma once

#include <gio/gio.h>

#include "model/sb-settings.h"

/* Borrowed. */
GSettings *sb_preferences_get (void);

/* Only what suits any program is kept. Ranges, types and paths are not, nor is any lifting of the
 * sandbox. Stored settings that are not valid give the defaults. */
SbSettings *sb_preferences_dup_search (void);
void sb_preferences_store_search (const SbSettings *settings);

/* Drops from @settings all that belongs to one program. */
void sb_preferences_forget_program (SbSettings *settings);

/* Whether CSV files are to get sb_csv_mark(). */
gboolean sb_preferences_get_for_excel (void);

void sb_preferences_add_recent (const char *path);

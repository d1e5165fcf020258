/* Notices that this process was suspended: by Ctrl+Z, by a batch system, or with its container.
 * Time budgets run on meanwhile, so a search that was suspended got less time than it reports. */
#pragma once

#include <glib.h>

typedef struct _SbPauseWatch SbPauseWatch;

/* The caller's thread-default main context must keep turning while the watch lasts. */
SbPauseWatch *sb_pause_watch_new (void);
void sb_pause_watch_free (SbPauseWatch *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbPauseWatch, sb_pause_watch_free)

/* Whether the process has stood still for half a second or more since the watch began. */
gboolean sb_pause_watch_saw_pause (SbPauseWatch *self);

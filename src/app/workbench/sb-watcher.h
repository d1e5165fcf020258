/* Notices when the sources of a run differ from what was loaded. It only reads them.
 *
 * Signals:
 *   changed ()  the answer of sb_watcher_get_changed() is another */
#pragma once

#include <gio/gio.h>

#include "model/sb-run.h"

#define SB_TYPE_WATCHER (sb_watcher_get_type ())
G_DECLARE_FINAL_TYPE (SbWatcher, sb_watcher, SB, WATCHER, GObject)

/* Keeps nothing of @run. */
SbWatcher *sb_watcher_new (const SbRun *run);

/* The path of the first source that has changed or is gone, or NULL. */
const char *sb_watcher_get_changed (SbWatcher *self);

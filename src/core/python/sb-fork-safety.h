#pragma once

#include <glib.h>

/* Whether a fork would copy all of the calling child, and leave it nothing in common with the
 * original: it has one thread, and only the descriptors and shared memory that it started with,
 * apart from logs. */
gboolean sb_is_safe_to_fork (void);

/* For a copy. The logs that it inherits are no longer in the scratch folder, and would grow with
 * every job. */
void sb_empty_removed_logs (void);

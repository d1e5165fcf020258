#pragma once

#include <glib.h>

/* Whether a fork would copy all of the calling child, and leave it nothing in common with the
 * original: it has one thread, and only the descriptors and shared memory that it started with. */
gboolean sb_is_safe_to_fork (void);

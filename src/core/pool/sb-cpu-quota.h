/* The CPU quota that control groups give this process, as `docker run --cpus` or systemd's
 * CPUQuota= set it. */
#pragma once

#include <glib.h>

/* The tightest quota of the process's cgroup and its ancestors, v1 or v2, in cores and rounded up.
 * G_MAXUINT if there is none. /proc and the cgroup mounts are looked for under @root. */
guint sb_cpu_quota_read (const char *root);

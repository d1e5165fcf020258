#include "pool/sb-cpu-quota.h"

#include <math.h>
#include <string.h>

/* The parts of a file between @separators; none if it cannot be read. */
static GStrv
read_parts (const char *folder, const char *name, const char *separators)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autofree char *text = NULL;

  return g_strsplit_set (g_file_get_contents (path, &text, NULL, NULL) ? text : "", separators, -1);
}

/* 0 if it is missing or no number, like the "max" that stands for no quota. */
static double
read_number (const char *folder, const char *name, guint position)
{
  g_auto (GStrv) words = read_parts (folder, name, " ");

  return position < g_strv_length (words) ? g_ascii_strtod (words[position], NULL) : 0;
}

/* The quota of one cgroup, in cores. */
static double
read_quota (const char *folder, gboolean is_v2)
{
  double quota = read_number (folder, is_v2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
  double period = read_number (folder, is_v2 ? "cpu.max" : "cpu.cfs_period_us", is_v2 ? 1 : 0);

  return quota > 0 && period > 0 ? quota / period : INFINITY;
}

static gboolean
lists_cpu (const char *controllers)
{
  g_auto (GStrv) names = g_strsplit (controllers, ",", -1);

  return g_strv_contains ((const char *const *) names, "cpu");
}

/* The process's cgroup, or NULL. A line is ID:CONTROLLERS:PATH, and v2's has no controllers. */
static char *
dup_own_group (const char *root, gboolean is_v2)
{
  g_auto (GStrv) lines = read_parts (root, "proc/self/cgroup", "\n");

  for (guint i = 0; lines[i] != NULL; i++)
    {
      g_auto (GStrv) fields = g_strsplit (lines[i], ":", 3);

      if (g_strv_length (fields) == 3 && (is_v2 ? *fields[1] == '\0' : lists_cpu (fields[1])))
        return g_strdup (fields[2]);
    }
  return NULL;
}

/* The rest of the path @group if it is in the tree of @top, or else NULL. */
static const char *
get_path_below (const char *top, const char *group)
{
  gsize length = g_str_equal (top, "/") ? 0 : strlen (top);

  if (strncmp (group, top, length) != 0 || strstr (group, "/../") != NULL
      || g_str_has_suffix (group, "/.."))
    return NULL;
  return group[length] == '/' || group[length] == '\0' ? group + length : NULL;
}

/* The tightest quota from @mount_point down to the cgroup at @path below it. */
static double
read_quota_along (const char *root, const char *mount_point, const char *path, gboolean is_v2)
{
  g_autoptr (GString) folder = g_string_new (root);
  g_auto (GStrv) names = g_strsplit (path, "/", -1);
  double cores = read_quota (g_string_append (folder, mount_point)->str, is_v2);

  for (guint i = 0; names[i] != NULL; i++)
    {
      g_string_append_printf (folder, "/%s", names[i]);
      cores = fmin (cores, read_quota (folder->str, is_v2));
    }
  return cores;
}

/* A line of mountinfo is "ID PARENT DEVICE TOP MOUNT-POINT … - TYPE SOURCE OPTIONS", with octal
 * escapes for spaces. In a container, TOP is often the container's own cgroup. */
static double
read_quota_of_mount (const char *root, const char *line)
{
  const char *dash = strstr (line, " - ");
  g_auto (GStrv) place = g_strsplit (line, " ", 6);
  g_auto (GStrv) kind = g_strsplit (dash != NULL ? dash + strlen (" - ") : "", " ", 3);

  if (g_strv_length (place) < 6 || g_strv_length (kind) < 3)
    return INFINITY;

  gboolean is_v2 = g_str_equal (kind[0], "cgroup2");
  if (!is_v2 && !(g_str_equal (kind[0], "cgroup") && lists_cpu (kind[2])))
    return INFINITY;

  g_autofree char *top = g_strcompress (place[3]);
  g_autofree char *mount_point = g_strcompress (place[4]);
  g_autofree char *group = dup_own_group (root, is_v2);
  const char *path = group != NULL ? get_path_below (top, group) : NULL;

  return path != NULL ? read_quota_along (root, mount_point, path, is_v2) : INFINITY;
}

guint
sb_cpu_quota_read (const char *root)
{
  g_return_val_if_fail (root != NULL, G_MAXUINT);

  g_auto (GStrv) mounts = read_parts (root, "proc/self/mountinfo", "\n");
  double cores = G_MAXUINT;

  for (guint i = 0; mounts[i] != NULL; i++)
    cores = fmin (cores, read_quota_of_mount (root, mounts[i]));
  return (guint) fmax (1, ceil (cores));
}

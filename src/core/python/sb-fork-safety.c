#include "python/sb-fork-safety.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sandbox/sb-folder.h"

/* The descriptors of an untouched child: the three standard streams, the reply pipe, the broker's
 * socket, and the file for tracebacks. */
#define N_DESCRIPTORS 6

static guint
count_entries (const char *folder)
{
  g_auto (GStrv) names = sb_folder_list (folder);

  return g_strv_length (names);
}

static gboolean
is_log (int flags)
{
  return flags >= 0 && (flags & (O_ACCMODE | O_APPEND)) == (O_WRONLY | O_APPEND);
}

/* A log does not count: nothing can be read from it, and it has no position to share. */
static guint
count_descriptors (void)
{
  g_auto (GStrv) names = sb_folder_list ("/proc/self/fd");
  guint count = 0;

  for (char **name = names; *name != NULL; name++)
    {
      int flags = fcntl ((int) g_ascii_strtoll (*name, NULL, 10), F_GETFL);

      count += flags >= 0 && !is_log (flags);
    }
  return count;
}

static guint
count_shared_mappings (void)
{
  g_autofree char *maps = NULL;
  guint count = 0;

  g_file_get_contents ("/proc/self/maps", &maps, NULL, NULL);
  for (const char *at = maps; at != NULL && (at = strstr (at + 1, " rw-s ")) != NULL;)
    count++;
  return count;
}

gboolean
sb_is_safe_to_fork (void)
{
  return count_entries ("/proc/self/task") == 1 && count_descriptors () == N_DESCRIPTORS
         && count_shared_mappings () == 1;
}

void
sb_empty_removed_logs (void)
{
  g_auto (GStrv) names = sb_folder_list ("/proc/self/fd");
  struct stat status;

  for (char **name = names; *name != NULL; name++)
    {
      int fd = (int) g_ascii_strtoll (*name, NULL, 10);

      if (is_log (fcntl (fd, F_GETFL)) && fstat (fd, &status) == 0 && status.st_nlink == 0
          && ftruncate (fd, 0) != 0)
        g_debug ("Cannot empty a log");
    }
}

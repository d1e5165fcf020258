#include "python/sb-fork-safety.h"

#include <string.h>

#include "sandbox/sb-folder.h"

/* The descriptors of an untouched child: the three standard streams, the reply pipe, the file for
 * tracebacks, and the one that is opened to list them all. */
#define N_DESCRIPTORS 6

static guint
count_entries (const char *folder)
{
  g_auto (GStrv) names = sb_folder_list (folder);

  return g_strv_length (names);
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
  return count_entries ("/proc/self/task") == 1 && count_entries ("/proc/self/fd") == N_DESCRIPTORS
         && count_shared_mappings () == 1;
}

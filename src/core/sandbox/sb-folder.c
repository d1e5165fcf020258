#include "sandbox/sb-folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Each level holds a file descriptor, so deeper folders are moved to the top for the next pass. */
#define MAX_DEPTH 32

typedef struct
{
  int top;
  guint moved;
} Sweep;

static void
empty_at (Sweep *sweep, int parent, const char *name, const char *const *keep, int depth);

static void
remove_at (Sweep *sweep, int parent, const char *name, int depth)
{
  if (unlinkat (parent, name, 0) == 0 || errno != EISDIR)
    return;
  if (unlinkat (parent, name, AT_REMOVEDIR) == 0)
    return;

  if (faccessat (parent, name, R_OK | W_OK | X_OK, 0) != 0)
    fchmodat (parent, name, 0700, AT_SYMLINK_NOFOLLOW);
  if (depth < MAX_DEPTH)
    {
      empty_at (sweep, parent, name, NULL, depth + 1);
      unlinkat (parent, name, AT_REMOVEDIR);
      return;
    }

  g_autofree char *new_name = g_strdup_printf (".deep-%u", sweep->moved);
  if (renameat (parent, name, sweep->top, new_name) == 0)
    sweep->moved++;
}

static void
empty_at (Sweep *sweep, int parent, const char *name, const char *const *keep, int depth)
{
  int fd = openat (parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  DIR *folder = fd >= 0 ? fdopendir (fd) : NULL;

  if (folder == NULL)
    return;
  if (depth == 0)
    sweep->top = fd;

  for (const struct dirent *entry; (entry = readdir (folder)) != NULL;)
    if (strcmp (entry->d_name, ".") != 0 && strcmp (entry->d_name, "..") != 0
        && (keep == NULL || !g_strv_contains (keep, entry->d_name)))
      remove_at (sweep, fd, entry->d_name, depth);
  closedir (folder);
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

GStrv
sb_folder_list (const char *path)
{
  g_return_val_if_fail (path != NULL, NULL);

  GPtrArray *names = g_ptr_array_new ();
  g_autoptr (GDir) folder = g_dir_open (path, 0, NULL);

  for (const char *name; folder != NULL && (name = g_dir_read_name (folder)) != NULL;)
    g_ptr_array_add (names, g_strdup (name));
  g_ptr_array_sort (names, compare_names);
  g_ptr_array_add (names, NULL);
  return (GStrv) g_ptr_array_free (names, FALSE);
}

void
sb_folder_empty (const char *path, const char *const *keep)
{
  g_return_if_fail (path != NULL);

  Sweep sweep = { 0 };
  guint before;

  do
    {
      before = sweep.moved;
      empty_at (&sweep, AT_FDCWD, path, keep, 0);
    }
  while (sweep.moved != before);
}

void
sb_folder_remove (const char *path)
{
  g_return_if_fail (path != NULL);

  sb_folder_empty (path, NULL);
  rmdir (path);
}

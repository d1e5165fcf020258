#include "sandbox/sb-folder-image.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sandbox/sb-folder.h"

/* The folder is compared with its image after each call that changes a file. */
#define MAX_FILE_SIZE (256 << 10)
#define MAX_TOTAL_SIZE (4 << 20)
#define MAX_DEPTH 16

typedef struct
{
  char *path;
  mode_t mode;
  GBytes *contents; /* of a file, or NULL */
  GStrv names;      /* in a folder, or NULL */
} Entry;

struct _SbFolderImage
{
  GArray *entries; /* each folder comes before what is in it */
  gsize size;
  gboolean is_whole;
};

static void
clear_entry (Entry *entry)
{
  g_free (entry->path);
  g_clear_pointer (&entry->contents, g_bytes_unref);
  g_strfreev (entry->names);
}

static GBytes *
read_file (const char *path)
{
  char *data;
  gsize size;

  return g_file_get_contents (path, &data, &size, NULL) ? g_bytes_new_take (data, size) : NULL;
}

/* The flags of a descriptor that this process has for the file, or -1. */
static int
find_open_flags (const struct stat *file, GStrv descriptors)
{
  struct stat status;

  for (char **name = descriptors; *name != NULL; name++)
    {
      int fd = (int) g_ascii_strtoll (*name, NULL, 10);

      if (fstat (fd, &status) == 0 && status.st_ino == file->st_ino
          && status.st_dev == file->st_dev)
        return fcntl (fd, F_GETFL);
    }
  return -1;
}

static void
add (SbFolderImage *self, const char *path, GStrv descriptors, int depth)
{
  struct stat status;

  if (lstat (path, &status) != 0)
    return;

  Entry entry = { g_strdup (path), status.st_mode };
  int flags = S_ISREG (status.st_mode) ? find_open_flags (&status, descriptors) : -1;
  gboolean is_log = flags >= 0 && (flags & O_APPEND);

  if (S_ISDIR (status.st_mode) && depth < MAX_DEPTH)
    entry.names = sb_folder_list (path);
  /* Rewriting an open database would corrupt it. A log comes to no harm. */
  else if (S_ISREG (status.st_mode) && (flags < 0 || is_log) && status.st_size <= MAX_FILE_SIZE
           && (self->size += status.st_size) <= MAX_TOTAL_SIZE)
    entry.contents = read_file (path);
  self->is_whole &= entry.names != NULL || entry.contents != NULL;
  g_array_append_val (self->entries, entry);

  for (char **name = entry.names; name != NULL && *name != NULL; name++)
    {
      g_autofree char *inner = g_build_filename (path, *name, NULL);

      add (self, inner, descriptors, depth + 1);
    }
}

SbFolderImage *
sb_folder_image_new (const char *path)
{
  g_return_val_if_fail (path != NULL, NULL);

  SbFolderImage *self = g_new0 (SbFolderImage, 1);
  g_auto (GStrv) descriptors = sb_folder_list ("/proc/self/fd");

  self->entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  g_array_set_clear_func (self->entries, (GDestroyNotify) clear_entry);
  self->is_whole = TRUE;
  add (self, path, descriptors, 0);
  return self;
}

void
sb_folder_image_free (SbFolderImage *self)
{
  g_return_if_fail (self != NULL);

  g_array_unref (self->entries);
  g_free (self);
}

gboolean
sb_folder_image_is_whole (const SbFolderImage *self)
{
  g_return_val_if_fail (self != NULL, FALSE);

  return self->is_whole;
}

static void
write_file (const Entry *entry)
{
  int fd = open (entry->path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC,
                 entry->mode & ACCESSPERMS);
  gsize size;
  gconstpointer data = g_bytes_get_data (entry->contents, &size);

  if (fd < 0 || (size > 0 && write (fd, data, size) < 0))
    g_debug ("Cannot restore %s", entry->path);
  if (fd >= 0)
    close (fd);
}

static gboolean
has_contents (const Entry *entry, const struct stat *status)
{
  g_autoptr (GBytes) now = (gsize) status->st_size == g_bytes_get_size (entry->contents)
                               ? read_file (entry->path)
                               : NULL;

  return now != NULL && g_bytes_equal (now, entry->contents);
}

static void
restore_entry (const Entry *entry)
{
  struct stat status;
  gboolean exists = lstat (entry->path, &status) == 0;

  if (exists && (status.st_mode & S_IFMT) != (entry->mode & S_IFMT))
    {
      if (unlink (entry->path) != 0)
        sb_folder_remove (entry->path);
      exists = FALSE;
    }
  if (exists && status.st_mode != entry->mode)
    chmod (entry->path, entry->mode & ALLPERMS);

  if (entry->names != NULL && !exists)
    mkdir (entry->path, entry->mode & ACCESSPERMS);
  else if (entry->names != NULL)
    sb_folder_empty (entry->path, (const char *const *) entry->names);
  else if (entry->contents != NULL && !(exists && has_contents (entry, &status)))
    write_file (entry);
}

void
sb_folder_image_restore (const SbFolderImage *self)
{
  g_return_if_fail (self != NULL);

  for (guint i = 0; i < self->entries->len; i++)
    restore_entry (&g_array_index (self->entries, Entry, i));
}

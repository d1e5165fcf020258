#include "pool/sb-footprint.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sandbox/sb-folder.h"
#include "sandbox/sb-process.h"

#define BLOCK_SIZE 512

/* Each level holds a descriptor, so a deeper tree cannot be measured, and counts as too large. */
#define MAX_DEPTH 128

typedef struct
{
  gint64 disk; /* bytes */
  gint64 n_files;
  gint64 memory; /* bytes that the child's own limit does not count */
  gint64 n_threads;
  int n_processes;
} Footprint;

static void
add_folder (Footprint *self, int parent, const char *name, int depth)
{
  int fd = openat (parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  DIR *folder = fd >= 0 ? fdopendir (fd) : NULL;
  struct stat status;

  if (folder == NULL)
    return;
  for (const struct dirent *entry;
       self->n_files <= SB_MAX_SCRATCH_FILES && (entry = readdir (folder)) != NULL;)
    {
      if (g_str_equal (entry->d_name, ".") || g_str_equal (entry->d_name, "..")
          || fstatat (fd, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        continue;
      self->n_files++;
      self->disk += status.st_blocks * BLOCK_SIZE;
      /* The code can write into a folder that it has made unreadable. */
      if (S_ISDIR (status.st_mode) && !(status.st_mode & S_IRUSR))
        fchmodat (fd, entry->d_name, (status.st_mode & ACCESSPERMS) | S_IRUSR, AT_SYMLINK_NOFOLLOW);
      if (S_ISDIR (status.st_mode) && depth == MAX_DEPTH)
        self->n_files += SB_MAX_SCRATCH_FILES;
      else if (S_ISDIR (status.st_mode))
        add_folder (self, fd, entry->d_name, depth + 1);
    }
  closedir (folder);
}

/* Files that are open but have no name: temporary ones, and those in memory. */
static void
add_nameless_files (Footprint *self, GPid pid, const char *scratch)
{
  g_autofree char *folder = g_strdup_printf ("/proc/%d/fd", pid);
  g_auto (GStrv) names = sb_folder_list (folder);
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  struct stat status;

  for (char **name = names; *name != NULL; name++)
    {
      g_autofree char *handle = g_build_filename (folder, *name, NULL);

      if (stat (handle, &status) != 0 || !S_ISREG (status.st_mode) || status.st_nlink > 0
          || status.st_blocks == 0 || !g_hash_table_add (seen, GSIZE_TO_POINTER (status.st_ino)))
        continue;

      g_autofree char *path = g_file_read_link (handle, NULL);

      /* The worker's log is one of those in memory, and is trimmed as it grows. */
      if (path != NULL && g_str_has_prefix (path, scratch))
        self->disk += status.st_blocks * BLOCK_SIZE;
      else if (path != NULL && g_str_has_prefix (path, "/memfd:")
               && !g_str_has_prefix (path, "/memfd:shiftbench-"))
        self->memory += status.st_blocks * BLOCK_SIZE;
    }
}

static gint64
read_field (const char *status, const char *key)
{
  const char *line = strstr (status, key);

  return line != NULL ? g_ascii_strtoll (line + strlen (key), NULL, 10) : 0;
}

static void
add_process (Footprint *self, GPid pid, gboolean is_child, const char *scratch)
{
  g_autofree char *path = g_strdup_printf ("/proc/%d/status", pid);
  g_autofree char *status = NULL;

  if (!g_file_get_contents (path, &status, NULL, NULL))
    return;
  self->n_processes++;
  self->n_threads += read_field (status, "\nThreads:");
  self->memory += read_field (status, "\nRssShmem:") << 10;
  if (!is_child)
    self->memory += read_field (status, "\nRssAnon:") << 10;
  add_nameless_files (self, pid, scratch);
}

/* From the worker down, since orphans pass to it. Those above @child are the worker's own. */
static void
add_started (Footprint *self, GPid pid, GPid child, const char *scratch, int depth)
{
  g_autofree char *folder = g_strdup_printf ("/proc/%d/task", pid);
  g_auto (GStrv) threads = sb_folder_list (folder);

  for (char **thread = threads; *thread != NULL && depth <= SB_MAX_PROCESSES; thread++)
    {
      g_autofree char *path = g_build_filename (folder, *thread, "children", NULL);
      g_autofree char *list = NULL;
      GPid next;

      g_file_get_contents (path, &list, NULL, NULL);
      for (char *rest = list; rest != NULL && self->n_processes <= SB_MAX_PROCESSES
                              && (next = (GPid) strtol (rest, &rest, 10)) > 0;)
        {
          if (next != child && !sb_process_descends_from (child, next))
            add_process (self, next, FALSE, scratch);
          add_started (self, next, child, scratch, depth + 1);
        }
    }
}

SbCut
sb_footprint_check (const SbWorker *worker, GPid child, const SbSettings *settings)
{
  g_return_val_if_fail (worker != NULL && settings != NULL, SB_CUT_NONE);

  Footprint footprint = { 0 };

  add_folder (&footprint, AT_FDCWD, worker->scratch, 0);
  add_process (&footprint, child, TRUE, worker->scratch);
  if (!settings->sandbox
      || g_ptr_array_find_with_equal_func (settings->allow, "processes", g_str_equal, NULL))
    add_started (&footprint, worker->pid, child, worker->scratch, 0);

  if (footprint.disk > (gint64) SB_MAX_SCRATCH_MIB << 20
      || footprint.n_files > SB_MAX_SCRATCH_FILES)
    return SB_CUT_DISK;
  if (footprint.n_processes > SB_MAX_PROCESSES || footprint.n_threads > SB_MAX_THREADS)
    return SB_CUT_TASKS;
  if (settings->memory_limit > 0 && footprint.memory > (gint64) settings->memory_limit << 20)
    return SB_CUT_SHARED_MEMORY;
  return SB_CUT_NONE;
}

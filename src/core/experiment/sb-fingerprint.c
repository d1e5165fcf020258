#include "experiment/sb-fingerprint.h"

#include <string.h>
#include <sys/stat.h>

#include "model/sb-file.h"

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

static GPtrArray *
list_paths (const char *root, const GPtrArray *files)
{
  GPtrArray *paths = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < files->len; i++)
    g_ptr_array_add (paths, g_build_filename (root, files->pdata[i], NULL));
  g_ptr_array_sort (paths, compare_names);
  return paths;
}

/* This is part of the folder's format: change it, and no stored cell is found again. */
static char *
dup_hash (const char *module_hash, const GPtrArray *paths)
{
  g_autoptr (GString) hashes = g_string_new (module_hash);

  for (guint i = 0; i < paths->len; i++)
    {
      gsize length;
      g_autofree char *source = sb_file_read (paths->pdata[i], SB_FILE_MAX_TEXT, &length, NULL);
      g_autofree char *hash = NULL;

      if (!source)
        continue;
      hash = g_compute_checksum_for_data (G_CHECKSUM_SHA256, (guchar *) source, length);
      g_string_append (hashes, hash);
    }
  return g_compute_checksum_for_string (G_CHECKSUM_SHA256, hashes->str, -1);
}

SbFingerprint *
sb_fingerprint_new (const SbModule *module, const SbDependencies *dependencies)
{
  g_return_val_if_fail (module != NULL && dependencies != NULL, NULL);

  g_autoptr (GPtrArray) legacy_paths = list_paths (module->root, dependencies->legacy_files);
  SbFingerprint *self = g_new (SbFingerprint, 1);

  self->module_hash = g_strdup (module->sha256);
  self->paths = list_paths (module->root, dependencies->files);
  /* The stamp comes first, so that it is out of date if a file is written while it is hashed. */
  self->stamp = sb_fingerprint_dup_stamp (self);
  self->hash = dup_hash (module->sha256, self->paths);
  self->legacy_hash = dup_hash (module->sha256, legacy_paths);
  return self;
}

void
sb_fingerprint_free (SbFingerprint *self)
{
  g_return_if_fail (self != NULL);

  g_free (self->hash);
  g_free (self->legacy_hash);
  g_free (self->module_hash);
  g_ptr_array_unref (self->paths);
  g_free (self->stamp);
  g_free (self);
}

char *
sb_fingerprint_dup_stamp (const SbFingerprint *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  GString *stamp = g_string_new (NULL);

  for (guint i = 0; i < self->paths->len; i++)
    {
      struct stat status;

      if (stat (self->paths->pdata[i], &status) == 0)
        g_string_append_printf (stamp, "%llu %lld %lld.%ld", (unsigned long long) status.st_ino,
                                (long long) status.st_size, (long long) status.st_ctim.tv_sec,
                                status.st_ctim.tv_nsec);
      g_string_append_c (stamp, '\n');
    }
  return g_string_free (stamp, FALSE);
}

gboolean
sb_fingerprint_is_current (const SbFingerprint *self)
{
  g_return_val_if_fail (self != NULL, FALSE);

  g_autofree char *stamp = sb_fingerprint_dup_stamp (self);
  g_autofree char *hash = NULL;

  if (g_str_equal (stamp, self->stamp))
    return TRUE;
  hash = dup_hash (self->module_hash, self->paths);
  return g_str_equal (hash, self->hash);
}

#include "experiment/sb-store.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "experiment/sb-build.h"
#include "model/sb-error.h"
#include "model/sb-json.h"
#include "report/sb-export.h"
#include "sandbox/sb-folder.h"
#include "sb-config.h"
#include "search/sb-algorithm.h"

#define MANIFEST "manifest.json"

typedef struct
{
  int format;
  char *version;
  gboolean quick;
  char *design; /* a hash of the spec, less its prose and its paths */
  GPtrArray *programs;
  GPtrArray *fingerprints;
  GPtrArray *pythons; /* one for each program; the first release recorded none */
  GPtrArray *algorithms;
  GPtrArray *builds; /* one for each algorithm; the first release recorded neither */
  /* The first release's cells do not say which build made them, and it missed some imports. They
   * count for the builds and fingerprints listed here, those that first opened the folder after it.
   */
  GPtrArray *legacy_matches;
  GArray *seeds;
  GPtrArray *outputs;
} SbManifest;

SB_DECLARE_RECORD (SbManifest, sb_manifest)
SB_DEFINE_RECORD (SbManifest,
                  sb_manifest,
                  SB_FIELD (SbManifest, format, INT),
                  SB_FIELD (SbManifest, version, TEXT),
                  SB_FIELD (SbManifest, quick, BOOLEAN),
                  SB_FIELD (SbManifest, design, TEXT),
                  SB_FIELD (SbManifest, programs, STRINGS),
                  SB_FIELD (SbManifest, fingerprints, STRINGS),
                  SB_FIELD (SbManifest, pythons, STRINGS),
                  SB_FIELD (SbManifest, algorithms, STRINGS),
                  SB_FIELD (SbManifest, builds, STRINGS),
                  SB_FIELD (SbManifest, legacy_matches, STRINGS),
                  SB_FIELD (SbManifest, seeds, INT64S),
                  SB_FIELD (SbManifest, outputs, STRINGS))

gboolean
sb_store_write (const char *folder, const char *name, const char *text, GError **error)
{
  g_return_val_if_fail (folder != NULL && name != NULL && text != NULL, FALSE);

  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autofree char *parent = g_path_get_dirname (path);
  g_autofree char *present = sb_file_read (path, strlen (text), NULL, NULL);

  if (g_strcmp0 (present, text) == 0)
    return TRUE;
  return sb_export_prepare_folder (parent, error) && sb_file_write (path, text, -1, error);
}

static gboolean
save_manifest (const char *folder, const char *name, const SbManifest *manifest, GError **error)
{
  g_autoptr (JsonNode) node = sb_record_to_json (&sb_manifest_schema, manifest, SB_JSON_FILE);
  g_autofree char *text = sb_json_to_text (node, TRUE);

  return sb_store_write (folder, name, text, error);
}

/* Shards that start together all find no manifest. Unlike rename(), link() lets only one of them
 * make it, on NFS too. */
static gboolean
create_manifest (const char *folder, const SbManifest *manifest, GError **error)
{
  g_autofree char *name = g_uuid_string_random ();
  g_autofree char *draft = g_build_filename (folder, name, NULL);
  g_autofree char *path = g_build_filename (folder, MANIFEST, NULL);
  gboolean is_there =
      save_manifest (folder, name, manifest, NULL) && (link (draft, path) == 0 || errno == EEXIST);

  g_unlink (draft);
  /* Some file systems have no links. */
  return is_there || save_manifest (folder, MANIFEST, manifest, error);
}

static SbManifest *
load_manifest (const char *folder, GError **error)
{
  g_autofree char *path = g_build_filename (folder, MANIFEST, NULL);
  g_autoptr (JsonNode) node = sb_json_load (path, NULL);
  g_autoptr (SbManifest) manifest = NULL;
  JsonNode *format = NULL;

  if (node && JSON_NODE_HOLDS_OBJECT (node))
    format = json_object_get_member (json_node_get_object (node), "format");
  if (format && JSON_NODE_HOLDS_VALUE (format) && json_node_get_int (format) > SB_STORE_FORMAT)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_WRITE,
                   _ ("“%s” was written by a newer version of Shiftbench"), path);
      return NULL;
    }

  if (format)
    manifest = sb_record_from_json (&sb_manifest_schema, node, NULL);
  if (manifest && manifest->programs->len == manifest->fingerprints->len
      && manifest->algorithms->len == manifest->builds->len)
    return g_steal_pointer (&manifest);
  g_set_error (error, SB_ERROR, SB_ERROR_WRITE,
               _ ("“%s” is not the manifest of an experiment; choose another folder"), path);
  return NULL;
}

static char *
dup_design (const SbGrid *grid)
{
  g_autoptr (SbSpec) spec = sb_spec_copy (grid->spec);
  g_autoptr (GBytes) encoded = NULL;

  g_clear_pointer (&spec->title, g_free);
  g_clear_pointer (&spec->description, g_free);
  g_clear_pointer (&spec->sweep_label, g_free);
  g_clear_pointer (&spec->json, g_free);
  for (guint i = 0; i < spec->programs->len; i++)
    g_clear_pointer (&((SbSpecProgram *) spec->programs->pdata[i])->path, g_free);
  encoded = sb_record_encode (&sb_spec_schema, spec);
  return g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, encoded);
}

static gboolean
contains (GPtrArray *strings, const char *string)
{
  return g_ptr_array_find_with_equal_func (strings, string, g_str_equal, NULL);
}

static void
append_copies (GPtrArray *strings, const GPtrArray *more)
{
  for (guint i = 0; i < more->len; i++)
    g_ptr_array_add (strings, g_strdup (more->pdata[i]));
}

static SbManifest *
describe_grid (const SbGrid *grid)
{
  SbManifest *manifest = sb_manifest_new ();

  g_free (manifest->design);
  manifest->format = SB_STORE_FORMAT;
  sb_set_text (&manifest->version, SB_VERSION);
  manifest->quick = grid->spec->quick;
  manifest->design = dup_design (grid);
  g_array_append_vals (manifest->seeds, grid->spec->seeds->data, grid->spec->seeds->len);
  for (guint i = 0; i < grid->programs->len; i++)
    {
      g_ptr_array_add (manifest->programs, g_strdup (sb_grid_program (grid, i)->name));
      g_ptr_array_add (manifest->fingerprints,
                       g_strdup (sb_grid_program (grid, i)->fingerprint->hash));
      g_ptr_array_add (manifest->pythons, g_strdup (sb_grid_program (grid, i)->python));
    }
  for (guint c = 0; c < grid->configurations->len; c++)
    {
      const SbConfiguration *configuration = sb_grid_configuration (grid, c);

      if (contains (manifest->algorithms, configuration->algorithm))
        continue;
      g_ptr_array_add (manifest->algorithms, g_strdup (configuration->algorithm));
      g_ptr_array_add (manifest->builds, g_strdup (configuration->build));
    }
  return manifest;
}

static void
notice_changes (const SbManifest *then, const SbManifest *now, GPtrArray *notices)
{
  gboolean same_programs = then->programs->len == now->programs->len;

  for (guint i = 0; i < now->programs->len; i++)
    {
      const char *name = now->programs->pdata[i];
      guint old;

      if (!g_ptr_array_find_with_equal_func (then->programs, name, g_str_equal, &old))
        same_programs = FALSE;
      else if (!g_str_equal (then->fingerprints->pdata[old], now->fingerprints->pdata[i]))
        g_ptr_array_add (notices,
                         g_strdup_printf (_ ("The source of %s has changed, so its earlier "
                                             "results are not used."),
                                          name));
      else if (old < then->pythons->len
               && !g_str_equal (then->pythons->pdata[old], now->pythons->pdata[i]))
        g_ptr_array_add (notices,
                         g_strdup_printf (_ ("%s now runs in another Python, so its earlier "
                                             "results are not used."),
                                          name));
    }
  if (!same_programs || !g_str_equal (then->design, now->design))
    g_ptr_array_add (notices,
                     g_strdup (_ ("The spec has changed. Stored cells that it still has are "
                                  "used; the others are kept, but left out of the report.")));
  for (guint i = 0, old; i < now->algorithms->len; i++)
    if (g_ptr_array_find_with_equal_func (then->algorithms, now->algorithms->pdata[i], g_str_equal,
                                          &old)
        && !g_str_equal (then->builds->pdata[old], now->builds->pdata[i]))
      g_ptr_array_add (notices,
                       g_strdup_printf (_ ("The code that runs %s has changed in this build of "
                                           "Shiftbench, so its earlier results are not used."),
                                        (const char *) now->algorithms->pdata[i]));
}

static gboolean
exists (const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

static gboolean
check_unclaimed (const char *folder, GError **error)
{
  static const char *const ours[] = { "results.csv", "report.md", "tables", "figures" };

  for (guint i = 0; i < G_N_ELEMENTS (ours); i++)
    if (exists (folder, ours[i]))
      {
        g_set_error (
            error, SB_ERROR, SB_ERROR_WRITE,
            _ ("“%s” already holds “%s”, which no experiment wrote; choose another folder"), folder,
            ours[i]);
        return FALSE;
      }
  return TRUE;
}

/* Brings a manifest of the first release up to date. */
static void
migrate (SbManifest *manifest, const SbGrid *grid)
{
  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm; algorithm++)
    g_ptr_array_add (manifest->legacy_matches, g_strdup (sb_build_get_id ((*algorithm)->id)));
  for (guint i = 0, old; i < grid->programs->len; i++)
    {
      const SbGridProgram *program = sb_grid_program (grid, i);

      g_ptr_array_add (manifest->legacy_matches, g_strdup (program->fingerprint->hash));
      if (g_ptr_array_find_with_equal_func (manifest->programs, program->name, g_str_equal, &old)
          && g_str_equal (manifest->fingerprints->pdata[old], program->fingerprint->legacy_hash))
        sb_set_text ((char **) &manifest->fingerprints->pdata[old], program->fingerprint->hash);
    }
}

/* The first release ran every cell in the system's Python, with the packages of an environment only
 * if that was of the same version. */
static gboolean
has_legacy_python (const char *folder, const char *file, const SbRun *loaded)
{
  g_autofree char *path = g_build_filename (folder, file, NULL);
  g_autoptr (SbRun) stored = NULL;

  if (sb_run_module (loaded, 0)->interpreter == NULL)
    return TRUE;
  if (loaded->settings->python != NULL)
    return FALSE;
  stored = sb_run_load (path, NULL);
  return stored && g_str_equal (stored->python_version, loaded->python_version);
}

static void
find_legacy_cells (const char *folder, SbGrid *grid, GPtrArray *matches)
{
  for (guint number = 0; number < sb_grid_get_n_cells (grid); number++)
    {
      SbCell cell = sb_grid_get_cell (grid, number);
      const SbFingerprint *source = sb_grid_program (grid, cell.program)->fingerprint;
      g_autofree char *file = NULL;

      if (!contains (matches, sb_grid_configuration (grid, cell.configuration)->build)
          || !(g_str_equal (source->hash, source->legacy_hash) || contains (matches, source->hash)))
        continue;
      file = sb_grid_dup_legacy_cell_file (grid, cell);
      if (exists (folder, file)
          && has_legacy_python (folder, file, sb_grid_program (grid, cell.program)->loaded))
        g_hash_table_add (grid->legacy_cells, GUINT_TO_POINTER (number));
    }
}

gboolean
sb_store_open (
    const char *folder, SbGrid *grid, gboolean is_shard, GPtrArray *notices, GError **error)
{
  g_return_val_if_fail (folder != NULL && grid != NULL && notices != NULL, FALSE);

  g_autoptr (SbManifest) now = describe_grid (grid);
  g_autoptr (SbManifest) then = NULL;

  if (!exists (folder, MANIFEST))
    {
      if (!check_unclaimed (folder, error))
        return FALSE;
      /* The cells may have been gathered from other folders, without their manifests. */
      if (exists (folder, "cells"))
        migrate (now, grid);
      find_legacy_cells (folder, grid, now->legacy_matches);
      return create_manifest (folder, now, error);
    }

  then = load_manifest (folder, error);
  if (!then)
    return FALSE;
  if (then->builds->len == 0)
    migrate (then, grid);
  notice_changes (then, now, notices);
  append_copies (now->outputs, then->outputs);
  append_copies (now->legacy_matches, then->legacy_matches);
  find_legacy_cells (folder, grid, now->legacy_matches);
  return is_shard || save_manifest (folder, MANIFEST, now, error);
}

static char *
dup_processor (void)
{
  g_autoptr (GRegex) line = g_regex_new ("^model name\\s*:\\s*(.+)$", G_REGEX_MULTILINE, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  g_autofree char *info = NULL;

  if (g_file_get_contents ("/proc/cpuinfo", &info, NULL, NULL)
      && g_regex_match (line, info, 0, &match))
    return g_match_info_fetch (match, 1);
  return NULL;
}

gboolean
sb_store_add_machine (const char *folder, guint jobs, GError **error)
{
  g_return_val_if_fail (folder != NULL, FALSE);

  g_autofree char *host = sb_dup_file_stem (g_get_host_name ());
  g_autofree char *name = g_strdup_printf ("machines/%s.txt", host);
  g_autofree char *processor = dup_processor ();
  g_autofree char *system = g_get_os_info (G_OS_INFO_KEY_PRETTY_NAME);
  g_autofree char *line = NULL;
  struct utsname kernel = { 0 };

  uname (&kernel);
  line = g_strdup_printf ("%s: %s, %u cores, %u used; %s, %s %s\n", g_get_host_name (),
                          processor ? processor : kernel.machine, g_get_num_processors (), jobs,
                          system ? system : "unknown system", kernel.sysname, kernel.release);
  return sb_store_write (folder, name, line, error);
}

GPtrArray *
sb_store_list_machines (const char *folder)
{
  g_return_val_if_fail (folder != NULL, NULL);

  GPtrArray *lines = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *machines = g_build_filename (folder, "machines", NULL);
  g_auto (GStrv) names = sb_folder_list (machines);

  for (char **name = names; *name; name++)
    {
      g_autofree char *path = g_build_filename (machines, *name, NULL);
      g_autofree char *line = g_str_has_suffix (*name, ".txt")
                                  ? sb_file_read (path, SB_FILE_MAX_TEXT, NULL, NULL)
                                  : NULL;

      if (line != NULL)
        g_ptr_array_add (lines, g_utf8_make_valid (g_strstrip (line), -1));
    }
  return lines;
}

gboolean
sb_store_replace_outputs (const char *folder, const GPtrArray *files, GError **error)
{
  g_return_val_if_fail (folder != NULL && files != NULL, FALSE);

  g_autoptr (SbManifest) manifest = load_manifest (folder, error);

  if (!manifest)
    return FALSE;
  for (guint i = 0; i < manifest->outputs->len; i++)
    {
      const char *name = manifest->outputs->pdata[i];
      g_autofree char *path = g_build_filename (folder, name, NULL);

      /* A manifest may come from anywhere, so it can only have files like the report's removed. */
      if (g_regex_match_simple ("^(tables|figures)/[\\w-]+\\.(csv|md|tex|pdf)$", name, 0, 0)
          && !g_ptr_array_find_with_equal_func ((GPtrArray *) files, name, g_str_equal, NULL))
        g_unlink (path);
    }

  g_ptr_array_set_size (manifest->outputs, 0);
  for (guint i = 0; i < files->len; i++)
    g_ptr_array_add (manifest->outputs, g_strdup (files->pdata[i]));
  return save_manifest (folder, MANIFEST, manifest, error);
}

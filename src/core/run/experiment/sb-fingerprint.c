#include "run/experiment/sb-fingerprint.h"

#include <string.h>

#include "model/sb-file.h"

typedef struct
{
  const char *root;
  GRegex *statement;
  GTree *hashes; /* by path under the root, in order */
} Walk;

static void add_path (Walk *walk, const char *name);

/* @importer is the path of the file that imports @dotted. */
static void
add_import (Walk *walk, const char *importer, const char *dotted)
{
  const char *start = *dotted == '.' ? importer : dotted;
  g_autofree char *top = g_strndup (start, strcspn (start, "./ \t"));
  g_autofree char *file = g_strconcat (top, ".py", NULL);

  if (*top == '\0')
    return;
  add_path (walk, top);
  add_path (walk, file);
}

static void
add_imports (Walk *walk, const char *importer, const char *source, gsize length)
{
  g_autoptr (GMatchInfo) match = NULL;

  for (g_regex_match_full (walk->statement, source, (gssize) length, 0, 0, &match, NULL);
       g_match_info_matches (match); g_match_info_next (match, NULL))
    {
      g_autofree char *list = g_match_info_fetch (match, 1);
      g_auto (GStrv) names = g_strsplit (list, ",", 0);

      for (guint i = 0; names[i]; i++)
        add_import (walk, importer, g_strstrip (names[i]));
    }
}

static void
add_path (Walk *walk, const char *name)
{
  g_autofree char *path = g_build_filename (walk->root, name, NULL);
  g_autofree char *source = NULL;
  g_autoptr (GDir) folder = NULL;
  gsize length;

  if (g_tree_lookup (walk->hashes, name))
    return;
  if (g_str_has_suffix (name, ".py"))
    source = sb_file_read (path, SB_FILE_MAX_TEXT, &length, NULL);
  if (source != NULL)
    {
      g_tree_insert (walk->hashes, g_strdup (name),
                     g_compute_checksum_for_data (G_CHECKSUM_SHA256, (guchar *) source, length));
      add_imports (walk, name, source, length);
      return;
    }

  /* A link inside a package could lead in a circle. */
  if (strchr (name, '/') && g_file_test (path, G_FILE_TEST_IS_SYMLINK))
    return;
  folder = g_dir_open (path, 0, NULL);
  if (!folder)
    return;
  g_tree_insert (walk->hashes, g_strdup (name), g_strdup (""));
  for (const char *entry; (entry = g_dir_read_name (folder));)
    {
      g_autofree char *child = g_build_filename (name, entry, NULL);

      add_path (walk, child);
    }
}

static gboolean
feed_hash (gpointer name, gpointer hash, gpointer checksum)
{
  g_checksum_update (checksum, hash, -1);
  return FALSE;
}

static int
compare_names (gconstpointer a, gconstpointer b, gpointer unused)
{
  return strcmp (a, b);
}

char *
sb_module_dup_fingerprint (const SbModule *module)
{
  /* A statement begins a line, or follows a semicolon, a colon or the byte-order mark. */
  g_autoptr (GRegex) statement = g_regex_new (
      "(?:^|[;:]|\\xef\\xbb\\xbf)[ \\t]*(?:from|import)[ \\t]+([\\w\\x80-\\xff., \\t]+)",
      G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
  g_autoptr (GTree) hashes = g_tree_new_full (compare_names, NULL, g_free, g_free);
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  Walk walk = { module->root, statement, hashes };

  add_imports (&walk, module->name, module->source, strlen (module->source));
  g_checksum_update (checksum, (const guchar *) module->sha256, -1);
  g_tree_foreach (hashes, feed_hash, checksum);
  return g_strdup (g_checksum_get_string (checksum));
}

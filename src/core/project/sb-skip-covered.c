#include "project/sb-skip-covered.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <stdlib.h>

#include "model/sb-error.h"
#include "model/sb-json.h"

/* Copying a project may give a source a slightly later time than the report beside it. */
#define MTIME_SLACK_SECONDS 2

struct _SbSkipCovered
{
  JsonObject *files;
  char *base; /* the folder from which the report's relative paths start */
  gint64 mtime;
};

typedef enum
{
  LINE_RAN = 1 << 0,
  LINE_MISSING = 1 << 1,
  LINE_EXCLUDED = 1 << 2,
  LINE_LISTED = LINE_RAN | LINE_MISSING | LINE_EXCLUDED,
  LINE_EXPECTED = 1 << 3, /* the source allows a report to list it */
} LineFlags;

/* What the report says about one module. */
typedef struct
{
  guint8 *lines; /* LineFlags, from 1 */
  int n_lines;
  gboolean has_stray_lines; /* beyond the end of the source */
  GHashTable *jumps;        /* those that were taken, by jump_key() */
} File;

static void
file_clear (File *file)
{
  g_free (file->lines);
  g_clear_pointer (&file->jumps, g_hash_table_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (File, file_clear)

static JsonNode *
get_member (JsonNode *node, const char *key, JsonNodeType type)
{
  JsonNode *member = JSON_NODE_HOLDS_OBJECT (node)
                         ? json_object_get_member (json_node_get_object (node), key)
                         : NULL;

  return member != NULL && JSON_NODE_TYPE (member) == type ? member : NULL;
}

static gboolean
has_lines (JsonNode *file, const char *key)
{
  JsonNode *member = get_member (file, key, JSON_NODE_ARRAY);
  JsonArray *lines = member != NULL ? json_node_get_array (member) : NULL;

  for (guint i = 0; lines != NULL && i < json_array_get_length (lines); i++)
    if (json_node_get_value_type (json_array_get_element (lines, i)) != G_TYPE_INT64)
      return FALSE;
  return lines != NULL;
}

static gboolean
is_report (JsonNode *files)
{
  JsonObjectIter iter;
  JsonNode *file;

  if (files == NULL)
    return FALSE;
  json_object_iter_init (&iter, json_node_get_object (files));
  while (json_object_iter_next (&iter, NULL, &file))
    if (!has_lines (file, "executed_lines") || !has_lines (file, "missing_lines"))
      return FALSE;
  return TRUE;
}

/* The real path of the file that @key names from @base, or NULL if there is none. */
static char *
resolve (const char *base, const char *key)
{
  g_autofree char *path = g_build_filename (*key == '/' ? "/" : base, key, NULL);

  return realpath (g_strdelimit (path, "\\", '/'), NULL);
}

static guint
count_files_under (JsonObject *files, const char *base)
{
  JsonObjectIter iter;
  const char *key;
  guint count = 0;

  json_object_iter_init (&iter, files);
  while (json_object_iter_next (&iter, &key, NULL))
    {
      g_autofree char *path = resolve (base, key);

      count += path != NULL;
    }
  return count;
}

/* A report does not say where coverage.py ran. Of the report's folder, those above it and the
 * working directory, this is the first from which most of its paths lead to files. */
static char *
find_base (JsonObject *files, const char *report_path)
{
  g_autoptr (GPtrArray) folders = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *absolute = g_canonicalize_filename (report_path, NULL);
  guint best = 0, most = 0;

  for (const char *path = absolute; path[strspn (path, "/")] != '\0';
       path = folders->pdata[folders->len - 1])
    g_ptr_array_add (folders, g_path_get_dirname (path));
  g_ptr_array_add (folders, g_get_current_dir ());

  for (guint i = 0; i < folders->len && most < json_object_get_size (files); i++)
    {
      guint count = count_files_under (files, folders->pdata[i]);

      best = count > most ? i : best;
      most = MAX (most, count);
    }
  return g_strdup (folders->pdata[best]);
}

static gint64
get_mtime (const char *path)
{
  GStatBuf status;

  return g_stat (path, &status) == 0 ? status.st_mtime : 0;
}

SbSkipCovered *
sb_skip_covered_load (const char *path, GError **error)
{
  g_return_val_if_fail (path != NULL, NULL);

  g_autoptr (GError) cause = NULL;
  g_autoptr (JsonNode) root = sb_json_load (path, &cause);
  JsonNode *files = root != NULL ? get_member (root, "files", JSON_NODE_OBJECT) : NULL;
  SbSkipCovered *self;

  if (!is_report (files))
    {
      g_autofree char *reason =
          cause != NULL ? g_strdup (cause->message)
                        : g_strdup_printf (_ ("“%s” is not a report of coverage.py"), path);

      /* Translators: %s says what is wrong with a file. */
      g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("%s (“coverage json” writes the report)"),
                   reason);
      return NULL;
    }

  self = g_new0 (SbSkipCovered, 1);
  self->files = json_node_dup_object (files);
  self->base = find_base (self->files, path);
  self->mtime = get_mtime (path);
  return self;
}

void
sb_skip_covered_free (SbSkipCovered *self)
{
  g_return_if_fail (self != NULL);

  json_object_unref (self->files);
  g_free (self->base);
  g_free (self);
}

/* How many names two paths share at their ends. */
static int
count_shared_names (const char *a, const char *b)
{
  g_auto (GStrv) x = g_strsplit_set (a, "/\\", -1);
  g_auto (GStrv) y = g_strsplit_set (b, "/\\", -1);
  int i = g_strv_length (x), j = g_strv_length (y), shared = 0;

  while (i > 0 && j > 0 && g_str_equal (x[--i], y[--j]))
    shared++;
  return shared;
}

/* Whether an end of @key that is longer than @n_names names a file under @folder. Thus
 * /ci/pkg/utils.py is not the utils.py at the top if there is also a pkg/utils.py. */
static gboolean
has_longer_match (const char *key, int n_names, const char *folder)
{
  g_auto (GStrv) names = g_strsplit_set (key, "/\\", -1);

  for (int i = 0; i + n_names < (int) g_strv_length (names); i++)
    {
      g_autofree char *end = g_strjoinv ("/", names + i);
      g_autofree char *path = g_build_filename (folder, end, NULL);

      if (g_file_test (path, G_FILE_TEST_EXISTS))
        return TRUE;
    }
  return FALSE;
}

/* A report may come from another machine. So a path that names no file here matches by its end,
 * which must take in the module's packages, and must fit better than any other path's. */
static JsonNode *
find_file (const SbSkipCovered *self, const SbModule *module)
{
  g_autofree char *real_path = realpath (module->path, NULL);
  g_auto (GStrv) names = g_strsplit (module->name, ".", -1);
  int best_shared = g_strv_length (names) + g_str_has_suffix (module->path, "/__init__.py");
  guint n_best = 0;
  JsonNode *best = NULL, *file;
  JsonObjectIter iter;
  const char *key;

  json_object_iter_init (&iter, self->files);
  while (json_object_iter_next (&iter, &key, &file))
    {
      g_autofree char *real_key = resolve (self->base, key);
      int shared = real_key == NULL ? count_shared_names (key, module->path) : 0;

      if (real_key != NULL && g_strcmp0 (real_key, real_path) == 0)
        return file;
      if (shared < best_shared || has_longer_match (key, shared, module->root)
          || has_longer_match (key, shared, self->base))
        continue;
      n_best = shared > best_shared ? 1 : n_best + 1;
      best = file;
      best_shared = shared;
    }
  return n_best == 1 ? best : NULL;
}

static JsonArray *
get_array (JsonNode *report, const char *key)
{
  JsonNode *member = get_member (report, key, JSON_NODE_ARRAY);

  return member != NULL ? json_node_get_array (member) : NULL;
}

/* 0 for what is no number. */
static int
get_number (JsonArray *array, guint index)
{
  JsonNode *node = json_array_get_element (array, index);
  gint64 number = json_node_get_value_type (node) == G_TYPE_INT64 ? json_node_get_int (node) : 0;

  return (int) CLAMP (number, G_MININT, G_MAXINT);
}

static gboolean
line_is (const File *file, int line, LineFlags flags)
{
  return line > 0 && line <= file->n_lines && (file->lines[line] & flags) != 0;
}

static void
flag_line (File *file, int line, LineFlags flag)
{
  if (line > 0 && line <= file->n_lines)
    file->lines[line] |= flag;
  file->has_stray_lines |= line > file->n_lines;
}

static void
read_lines (File *file, JsonArray *lines, LineFlags flag)
{
  for (guint i = 0; lines != NULL && i < json_array_get_length (lines); i++)
    flag_line (file, get_number (lines, i), flag);
}

/* coverage.py writes a jump out of a function as one to a negative line. */
static char *
jump_key (int origin, int line)
{
  return g_strdup_printf ("%d>%d", origin, MAX (line, SB_PROOF_EXIT));
}

static void
read_jumps (File *file, JsonArray *jumps)
{
  for (guint i = 0; jumps != NULL && i < json_array_get_length (jumps); i++)
    {
      JsonNode *element = json_array_get_element (jumps, i);
      JsonArray *jump = JSON_NODE_HOLDS_ARRAY (element) ? json_node_get_array (element) : NULL;

      if (jump != NULL && json_array_get_length (jump) == 2)
        g_hash_table_add (file->jumps, jump_key (get_number (jump, 0), get_number (jump, 1)));
    }
}

/* Returns FALSE if the report cannot be read for @module. */
static gboolean
read_file (const SbSkipCovered *self, const SbModule *module, File *file)
{
  const SbLineMap *map = module->error == NULL ? module->line_map : NULL;
  JsonNode *report = map != NULL ? find_file (self, module) : NULL;

  if (report == NULL)
    return FALSE;

  /* No line is shorter than its line end. */
  file->n_lines = (int) strlen (module->source) + 1;
  file->lines = g_new0 (guint8, file->n_lines + 1);
  file->jumps = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  read_lines (file, get_array (report, "executed_lines"), LINE_RAN);
  read_lines (file, get_array (report, "missing_lines"), LINE_MISSING);
  read_lines (file, get_array (report, "excluded_lines"), LINE_EXCLUDED);
  read_jumps (file, get_array (report, "executed_branches"));

  for (guint i = 0; i < map->required_lines->len; i++)
    flag_line (file, g_array_index (map->required_lines, int, i), LINE_EXPECTED);
  for (guint i = 0; i < map->optional_lines->len; i++)
    flag_line (file, g_array_index (map->optional_lines, int, i), LINE_EXPECTED);
  /* Some versions report line 1 for the start of a module, whatever stands there. */
  flag_line (file, 1, LINE_EXPECTED);
  return TRUE;
}

/* A report has no hash of the source. But most edits move statements to other lines, and the
 * others leave a file that is newer than the report. Then none of its line numbers can be trusted.
 */
static gboolean
is_stale (const SbSkipCovered *self, const SbModule *module, const File *file)
{
  const GArray *required = module->line_map->required_lines;

  for (guint i = 0; i < required->len; i++)
    if (!line_is (file, g_array_index (required, int, i), LINE_LISTED))
      return TRUE;
  for (int line = 1; line <= file->n_lines; line++)
    if (line_is (file, line, LINE_RAN | LINE_MISSING) && !line_is (file, line, LINE_EXPECTED))
      return TRUE;
  return file->has_stray_lines || get_mtime (module->path) > self->mtime + MTIME_SLACK_SECONDS;
}

gboolean
sb_skip_covered_is_stale (const SbSkipCovered *self, const SbModule *module)
{
  g_return_val_if_fail (self != NULL && module != NULL, FALSE);

  g_auto (File) file = { 0 };

  return read_file (self, module, &file) && is_stale (self, module, &file);
}

/* The first line of the statement around @line, under which the report lists all of it. */
static int
find_statement (const File *file, int line)
{
  line = MIN (line, file->n_lines);
  while (line > 0 && !line_is (file, line, LINE_LISTED))
    line--;
  return line;
}

/* As in coverage.py, the way to an excluded line needs no test. */
static gboolean
proof_holds (const File *file, const SbProof *proof)
{
  if (proof->missed != 0)
    return line_is (file, proof->line, LINE_RAN) && line_is (file, proof->missed, LINE_MISSING);
  if (proof->origin == 0)
    return line_is (file, proof->line, LINE_RAN | LINE_EXCLUDED);

  g_autofree char *key = jump_key (proof->origin, proof->line);
  return g_hash_table_contains (file->jumps, key);
}

/* After a call that only ever raised, lines are missed though every target may have been covered.
 * Only a search of the function's targets can reach those lines, so none of them is skipped. */
static void
reopen_unfinished_functions (const File *file, const SbModule *module, gboolean *goals)
{
  g_autofree gboolean *is_unfinished = g_new0 (gboolean, module->functions->len + 1);

  for (int line = 1; line <= file->n_lines; line++)
    {
      int function = line_is (file, line, LINE_MISSING) ? sb_module_function_at (module, line) : -1;

      if (function >= 0)
        is_unfinished[function] = TRUE;
    }
  for (int i = 0; i < (int) module->targets->len; i++)
    if (sb_module_target (module, i)->left_out == NULL
        && !sb_skip_covered_has_target (goals, module, i))
      is_unfinished[sb_module_target_branch (module, i)->function] = FALSE;

  for (int i = 0; i < (int) module->targets->len; i++)
    if (is_unfinished[sb_module_target_branch (module, i)->function])
      goals[SB_GOAL (sb_module_target (module, i)->branch, sb_module_target (module, i)->outcome)] =
          FALSE;
}

static void
cover_site (gboolean *goals, guint site)
{
  for (int slot = 0; slot < SB_SLOTS; slot++)
    goals[SB_GOAL (site, slot)] = TRUE;
}

gboolean *
sb_skip_covered_dup_goals (const SbSkipCovered *self, const SbModule *module)
{
  g_return_val_if_fail (self != NULL && module != NULL, NULL);

  g_auto (File) file = { 0 };

  if (!read_file (self, module, &file))
    return NULL;

  gboolean *goals = g_new0 (gboolean, SB_SLOTS * sb_module_n_sites (module) + 1);

  if (is_stale (self, module, &file))
    return goals;

  for (guint i = 0; i < module->line_map->proofs->len; i++)
    {
      const SbProof *proof = module->line_map->proofs->pdata[i];

      goals[SB_GOAL (proof->branch, proof->outcome)] |= proof_holds (&file, proof);
    }
  for (guint i = 0; i < module->branches->len; i++)
    {
      int line = ((const SbBranch *) module->branches->pdata[i])->line;

      if (line_is (&file, find_statement (&file, line), LINE_EXCLUDED))
        cover_site (goals, i);
    }
  for (guint i = 0; i < module->marks->len; i++)
    {
      int line = ((const SbMark *) module->marks->pdata[i])->line;

      if (line_is (&file, find_statement (&file, line), LINE_RAN | LINE_EXCLUDED))
        cover_site (goals, module->branches->len + i);
    }
  reopen_unfinished_functions (&file, module, goals);
  return goals;
}

#include "run/sb-skip-covered.h"

#include <glib/gi18n.h>
#include <stdlib.h>

#include "model/sb-error.h"
#include "model/sb-json.h"

struct _SbSkipCovered
{
  JsonObject *files;
  char *folder; /* of the report */
};

typedef enum
{
  LINE_BLANK, /* begins no statement */
  LINE_RAN,
  LINE_MISSING,
  LINE_EXCLUDED,
} LineState;

typedef struct
{
  LineState state;
  int indent;
  gboolean misses_next; /* the jump to the following statement was never taken */
  gboolean misses_other;
} Line;

typedef struct
{
  Line *lines; /* from 1 */
  int n_lines;
  gboolean has_branches;
} File;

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

SbSkipCovered *
sb_skip_covered_load (const char *path, GError **error)
{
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
  self->folder = g_path_get_dirname (path);
  return self;
}

void
sb_skip_covered_free (SbSkipCovered *self)
{
  json_object_unref (self->files);
  g_free (self->folder);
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

/* A report's paths start from where coverage.py ran, which it does not record, and which may be on
 * another machine. A path that names no file here matches by its end, which must take in the
 * module's packages. */
static JsonNode *
find_file (const SbSkipCovered *self, const SbModule *module)
{
  g_autofree char *real_path = realpath (module->path, NULL);
  g_auto (GStrv) names = g_strsplit (module->name, ".", -1);
  int best_shared = g_strv_length (names) - !g_str_has_suffix (module->path, "/__init__.py");
  JsonNode *best = NULL, *file;
  JsonObjectIter iter;
  const char *key;

  json_object_iter_init_ordered (&iter, self->files);
  while (json_object_iter_next_ordered (&iter, &key, &file))
    {
      int shared = count_shared_names (key, module->path);
      g_autofree char *joined = g_build_filename (*key == '/' ? "/" : self->folder, key, NULL);
      g_autofree char *real_key = realpath (joined, NULL);

      if (real_key != NULL && g_strcmp0 (real_key, real_path) == 0)
        return file;
      if (real_key == NULL && shared > best_shared)
        {
          best = file;
          best_shared = shared;
        }
    }
  return best;
}

/* 0 for what is no line of the file. */
static int
get_line_number (const File *file, JsonNode *node)
{
  gint64 line = json_node_get_value_type (node) == G_TYPE_INT64 ? json_node_get_int (node) : 0;

  return line > 0 && line <= file->n_lines ? (int) line : 0;
}

/* The statement that begins on @line or else the nearest in @direction; 0 if there is none. */
static int
find_statement (const File *file, int line, int direction)
{
  for (; line > 0 && line <= file->n_lines; line += direction)
    if (file->lines[line].state != LINE_BLANK)
      return line;
  return 0;
}

static void
read_lines (File *file, JsonNode *report, const char *key, LineState state)
{
  JsonNode *member = get_member (report, key, JSON_NODE_ARRAY);
  JsonArray *array = member != NULL ? json_node_get_array (member) : NULL;

  for (guint i = 0; array != NULL && i < json_array_get_length (array); i++)
    file->lines[get_line_number (file, json_array_get_element (array, i))].state = state;
  file->lines[0].state = LINE_BLANK;
}

static void
read_missing_jumps (File *file, JsonNode *report)
{
  JsonNode *member = get_member (report, "missing_branches", JSON_NODE_ARRAY);
  JsonArray *array = member != NULL ? json_node_get_array (member) : NULL;

  file->has_branches = array != NULL;
  for (guint i = 0; array != NULL && i < json_array_get_length (array); i++)
    {
      JsonNode *element = json_array_get_element (array, i);
      JsonArray *jump = JSON_NODE_HOLDS_ARRAY (element) ? json_node_get_array (element) : NULL;

      if (jump == NULL || json_array_get_length (jump) != 2)
        continue;

      int from = get_line_number (file, json_array_get_element (jump, 0));
      int to = get_line_number (file, json_array_get_element (jump, 1));

      if (to != 0 && to == find_statement (file, from + 1, 1))
        file->lines[from].misses_next = TRUE;
      else
        file->lines[from].misses_other = TRUE;
    }
}

static File
read_file (JsonNode *report, const SbModule *module)
{
  g_auto (GStrv) source = g_strsplit (module->source, "\n", -1);
  File file = { .n_lines = g_strv_length (source) };

  file.lines = g_new0 (Line, file.n_lines + 1);
  for (int i = 0; i < file.n_lines; i++)
    file.lines[i + 1].indent = strspn (source[i], " \t");
  read_lines (&file, report, "executed_lines", LINE_RAN);
  read_lines (&file, report, "missing_lines", LINE_MISSING);
  read_lines (&file, report, "excluded_lines", LINE_EXCLUDED);
  read_missing_jumps (&file, report);
  return file;
}

static gboolean
covers_function (const File *file, const SbFunction *function)
{
  int n_statements = 0;

  for (int line = MAX (function->line, 1); line <= MIN (function->end_line, file->n_lines); line++)
    {
      if (file->lines[line].state == LINE_MISSING)
        return FALSE;
      n_statements += file->lines[line].state != LINE_BLANK;
    }
  /* The line of a one-line function runs when the function is defined. */
  return n_statements > 1;
}

static gboolean
covers_target (const File *file, const SbModule *module, int target)
{
  const SbBranch *branch = sb_module_target_branch (module, target);
  gboolean enters = sb_module_target (module, target)->outcome == SB_OUTCOME_TRUE;
  int line = find_statement (file, branch->line, -1);
  const Line *head = &file->lines[line];
  const Line *next = &file->lines[find_statement (file, line + 1, 1)];
  gboolean has_block = next->indent > head->indent;

  if (head->state == LINE_EXCLUDED)
    return TRUE;
  if (branch->kind == SB_BRANCH_ENTRY)
    return covers_function (file, sb_module_target_function (module, target));
  if (branch->kind == SB_BRANCH_EXCEPT && !enters)
    return file->lines[find_statement (file, line - 1, -1)].state == LINE_RAN
           && !head->misses_other;
  if (head->state != LINE_RAN)
    return FALSE;
  if (branch->kind == SB_BRANCH_CONDITIONAL || branch->kind == SB_BRANCH_FILTER
      || branch->kind == SB_BRANCH_ASSERT)
    return TRUE;
  if (!has_block)
    return file->has_branches && !head->misses_next && !head->misses_other;
  if (enters)
    return next->state != LINE_MISSING;
  return file->has_branches ? !head->misses_other : next->state == LINE_MISSING;
}

gboolean *
sb_skip_covered_dup_goals (const SbSkipCovered *self, const SbModule *module)
{
  JsonNode *report = module->error == NULL ? find_file (self, module) : NULL;

  if (report == NULL)
    return NULL;

  File file = read_file (report, module);
  gboolean *goals = g_new0 (gboolean, SB_SLOTS * sb_module_n_sites (module) + 1);

  for (guint i = 0; i < module->targets->len; i++)
    {
      const SbTarget *target = sb_module_target (module, i);

      goals[SB_GOAL (target->branch, target->outcome)] = covers_target (&file, module, i);
    }
  for (guint i = 0; i < module->marks->len; i++)
    {
      const SbMark *mark = module->marks->pdata[i];
      LineState state = file.lines[find_statement (&file, mark->line, -1)].state;

      for (int slot = 0; slot < SB_SLOTS; slot++)
        goals[SB_GOAL (module->branches->len + i, slot)] = state != LINE_MISSING;
    }
  g_free (file.lines);
  return goals;
}

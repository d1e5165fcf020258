#include "experiment/sb-spec.h"

#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "experiment/sb-spec-reader.h"
#include "model/sb-error.h"
#include "model/sb-json.h"
#include "search/sb-algorithm.h"

#define MAX_SEEDS 100000

SB_DEFINE_RECORD (SbSpecProgram,
                  sb_spec_program,
                  SB_FIELD (SbSpecProgram, key, STRING),
                  SB_FIELD (SbSpecProgram, path, STRING),
                  SB_FIELD (SbSpecProgram, name, STRING),
                  SB_FIELD (SbSpecProgram, function, STRING),
                  SB_FIELD (SbSpecProgram, minimize, BOOLEAN),
                  SB_FIELD (SbSpecProgram, sweep, DOUBLE, .initial = NAN))

SB_DEFINE_RECORD (SbSpecHyper,
                  sb_spec_hyper,
                  SB_FIELD (SbSpecHyper, name, STRING),
                  SB_FIELD (SbSpecHyper, values, STRINGS))

SB_DEFINE_RECORD (SbSpec,
                  sb_spec,
                  SB_FIELD (SbSpec, title, STRING),
                  SB_FIELD (SbSpec, description, STRING),
                  SB_FIELD (SbSpec, sweep_label, STRING),
                  SB_FIELD (SbSpec, quick, BOOLEAN),
                  SB_FIELD (SbSpec, programs, RECORDS, .detail = &sb_spec_program_schema),
                  SB_FIELD (SbSpec, algorithms, STRINGS),
                  SB_FIELD (SbSpec, inits, INTS),
                  SB_FIELD (SbSpec, hypers, RECORDS, .detail = &sb_spec_hyper_schema),
                  SB_FIELD (SbSpec, seeds, INT64S),
                  SB_FIELD (SbSpec, settings, RECORD, .detail = &sb_settings_schema),
                  SB_FIELD (SbSpec, json, STRING))

static const char *const spec_keys[] = {
  "format",       "title",           "description", "programs", "sweep_label",   "algorithms",
  "inits",        "hyperparameters", "seeds",       "budget",   "module_budget", "max_evals",
  "quick",        "ranges",          "types",       "goal",     "venv",          "step_limit",
  "call_timeout", "memory_limit",    "python",      NULL,
};
static const char *const program_keys[] = { "path", "name", "function", "minimize", "sweep", NULL };
static const char *const quick_keys[] = { "max_evals", "seeds", NULL };
static const char *const span_keys[] = { "from", "to", NULL };

/* Also makes the path absolute in the JSON. */
static char *
read_path (SbSpecReader *reader, SbSpecItem item, const char *folder)
{
  const char *text = sb_spec_reader_string (reader, item);
  char *path = text ? g_canonicalize_filename (text, folder) : NULL;

  if (path && !g_file_test (path, G_FILE_TEST_EXISTS))
    sb_spec_reader_fail (reader, item, _ ("“%s” does not exist"), path);
  else if (path)
    json_node_set_string (item.node, path);
  return path;
}

/* As in a shell, a name without a slash is left to be looked up in $PATH. */
static char *
read_program_path (SbSpecReader *reader, SbSpecItem item, const char *folder)
{
  const char *text = sb_spec_reader_string (reader, item);

  return text && strchr (text, '/') ? read_path (reader, item, folder) : g_strdup (text);
}

static char *
dup_with_value (const char *pattern, const char *value)
{
  GString *text;

  if (!pattern)
    return NULL;
  text = g_string_new (pattern);
  g_string_replace (text, "{}", value, 0);
  return g_string_free (text, FALSE);
}

static void
read_sweep (SbSpecReader *reader, SbSpecItem sweep, const SbSpecProgram *pattern, SbSpec *spec)
{
  if (!pattern->function || !strstr (pattern->function, "{}"))
    sb_spec_reader_fail (reader, sweep, _ ("Needs a function name with {} where the value goes"));

  for (guint i = 0; i < sb_spec_reader_length (reader, sweep); i++)
    {
      gint64 value = sb_spec_reader_integer (reader, sb_spec_reader_element (reader, sweep, i), 0,
                                             G_MAXINT, 0);
      g_autofree char *text = g_strdup_printf ("%" G_GINT64_FORMAT, value);
      SbSpecProgram *program = sb_spec_program_copy (pattern);

      g_free (program->name);
      g_free (program->function);
      program->name = dup_with_value (pattern->name, text);
      program->function = dup_with_value (pattern->function, text);
      program->sweep = (double) value;
      g_ptr_array_add (spec->programs, program);
    }
}

static void
read_program (SbSpecReader *reader, SbSpecItem item, const char *folder, SbSpec *spec)
{
  g_autoptr (SbSpecProgram) program = sb_spec_program_new ();
  SbSpecItem function, minimize, sweep;

  program->key = g_strdup (item.key);
  if (json_node_get_value_type (item.node) == G_TYPE_STRING)
    {
      program->path = read_path (reader, item, folder);
      g_ptr_array_add (spec->programs, g_steal_pointer (&program));
      return;
    }

  sb_spec_reader_object (reader, item, program_keys);
  function = sb_spec_reader_member (reader, item, "function");
  minimize = sb_spec_reader_member (reader, item, "minimize");
  sweep = sb_spec_reader_member (reader, item, "sweep");
  if (function.node && minimize.node)
    sb_spec_reader_fail (reader, item, _ ("Give either “function” or “minimize”"));

  program->path = read_path (reader, sb_spec_reader_require (reader, item, "path"), folder);
  program->name =
      g_strdup (sb_spec_reader_string (reader, sb_spec_reader_member (reader, item, "name")));
  program->minimize = minimize.node != NULL;
  program->function =
      g_strdup (sb_spec_reader_string (reader, minimize.node ? minimize : function));
  if (program->function && program->path && g_file_test (program->path, G_FILE_TEST_IS_DIR))
    sb_spec_reader_fail (reader, item, _ ("To name a function, “path” must be a file"));

  if (sweep.node)
    read_sweep (reader, sweep, program, spec);
  else
    g_ptr_array_add (spec->programs, g_steal_pointer (&program));
}

static void
add_once (SbSpecReader *reader, SbSpecItem item, GPtrArray *list, const char *text)
{
  if (!text)
    return;
  if (g_ptr_array_find_with_equal_func (list, text, g_str_equal, NULL))
    sb_spec_reader_fail (reader, item, _ ("“%s” is listed twice"), text);
  g_ptr_array_add (list, g_strdup (text));
}

static void
read_algorithms (SbSpecReader *reader, SbSpecItem list, SbSpec *spec)
{
  g_autoptr (GPtrArray) known = g_ptr_array_new_null_terminated (0, NULL, TRUE);

  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm; algorithm++)
    g_ptr_array_add (known, (gpointer) (*algorithm)->id);
  for (guint i = 0; i < sb_spec_reader_length (reader, list); i++)
    {
      SbSpecItem item = sb_spec_reader_element (reader, list, i);
      int index =
          sb_spec_reader_choice (reader, item, _ ("algorithm"), (const char *const *) known->pdata);

      add_once (reader, item, spec->algorithms, known->pdata[index]);
    }
}

static void
read_inits (SbSpecReader *reader, SbSpecItem list, SbSpec *spec)
{
  g_autoptr (GPtrArray) seen = g_ptr_array_new_with_free_func (g_free);
  int init = SB_INIT_BIASED;

  for (guint i = 0; i < sb_spec_reader_length (reader, list); i++)
    {
      SbSpecItem item = sb_spec_reader_element (reader, list, i);

      init = sb_spec_reader_choice (reader, item, _ ("initialization"), sb_init_names);
      add_once (reader, item, seen, sb_init_names[init]);
      g_array_append_val (spec->inits, init);
    }
  if (spec->inits->len == 0)
    g_array_append_val (spec->inits, init);
}

static gint64
read_seed (SbSpecReader *reader, SbSpecItem item)
{
  return sb_spec_reader_integer (reader, item, 0, G_GINT64_CONSTANT (1) << 53, 0);
}

static void
read_seeds (SbSpecReader *reader, SbSpecItem item, GArray *seeds)
{
  g_autoptr (GHashTable) seen = g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, NULL);

  if (!item.node)
    return;
  g_array_set_size (seeds, 0);
  if (JSON_NODE_HOLDS_OBJECT (item.node))
    {
      gint64 from, to;

      sb_spec_reader_object (reader, item, span_keys);
      from = read_seed (reader, sb_spec_reader_require (reader, item, "from"));
      to = sb_spec_reader_integer (reader, sb_spec_reader_require (reader, item, "to"), from,
                                   from + MAX_SEEDS - 1, from);
      for (gint64 seed = from; seed <= to; seed++)
        g_array_append_val (seeds, seed);
      return;
    }

  for (guint i = 0; i < sb_spec_reader_length (reader, item); i++)
    {
      SbSpecItem element = sb_spec_reader_element (reader, item, i);
      gint64 seed = read_seed (reader, element);

      if (!g_hash_table_add (seen, g_memdup2 (&seed, sizeof seed)))
        sb_spec_reader_fail (reader, element, _ ("This seed is listed twice"));
      g_array_append_val (seeds, seed);
    }
}

const char *
sb_spec_hyper_get_bare_name (const SbSpecHyper *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  const char *dot = strchr (self->name, '.');

  return dot ? dot + 1 : self->name;
}

gboolean
sb_spec_hyper_applies (const SbSpecHyper *self, const char *algorithm)
{
  g_return_val_if_fail (self != NULL && algorithm != NULL, FALSE);

  for (const SbHyper *hyper = sb_algorithm_find (algorithm)->hypers; hyper && hyper->name; hyper++)
    {
      g_autofree char *qualified = g_strconcat (algorithm, ".", hyper->name, NULL);

      if (g_str_equal (self->name, hyper->name) || g_str_equal (self->name, qualified))
        return TRUE;
    }
  return FALSE;
}

/* Checks one entry of a list in @settings on its own, so that an error can name the entry's key. */
static void
check_entry (SbSpecReader *reader, SbSpecItem item, const SbSettings *settings)
{
  g_autoptr (GError) error = NULL;

  if (!reader->error && !sb_algorithm_check_settings (settings, &error))
    sb_spec_reader_fail (reader, item, "%s", error->message);
}

static void
read_hyper_value (SbSpecReader *reader, SbSpecItem item, const SbSpec *spec, SbSpecHyper *hyper)
{
  g_autoptr (SbSettings) settings = sb_settings_new ();
  g_autofree char *value = sb_spec_reader_dup_scalar (reader, item);

  if (!value)
    return;
  for (guint i = 0; i < spec->algorithms->len; i++)
    g_ptr_array_add (settings->algorithms, g_strdup (spec->algorithms->pdata[i]));
  g_ptr_array_add (settings->set, g_strconcat (hyper->name, "=", value, NULL));
  check_entry (reader, item, settings);
  add_once (reader, item, hyper->values, value);
}

static void
check_hyper_use (SbSpecReader *reader,
                 SbSpecItem item,
                 const SbSpec *spec,
                 const SbSpecHyper *hyper)
{
  gboolean used = FALSE;

  for (guint i = 0; i < spec->algorithms->len && !reader->error; i++)
    {
      if (!sb_spec_hyper_applies (hyper, spec->algorithms->pdata[i]))
        continue;
      used = TRUE;
      for (guint j = 0; j < spec->hypers->len; j++)
        {
          const SbSpecHyper *other = spec->hypers->pdata[j];

          if (g_str_equal (sb_spec_hyper_get_bare_name (hyper), sb_spec_hyper_get_bare_name (other))
              && sb_spec_hyper_applies (other, spec->algorithms->pdata[i]))
            sb_spec_reader_fail (reader, item, _ ("“%s” sets this already"), other->name);
        }
    }
  if (!used)
    sb_spec_reader_fail (reader, item, _ ("None of the listed algorithms has this hyperparameter"));
}

static void
read_hypers (SbSpecReader *reader, SbSpecItem item, SbSpec *spec)
{
  g_autoptr (GList) names = NULL;

  if (!sb_spec_reader_object (reader, item, NULL))
    return;
  names = json_object_get_members (json_node_get_object (item.node));
  for (const GList *name = names; name; name = name->next)
    {
      SbSpecItem values = sb_spec_reader_member (reader, item, name->data);
      SbSpecHyper *hyper = sb_spec_hyper_new ();

      hyper->name = g_strdup (name->data);
      if (values.node && JSON_NODE_HOLDS_ARRAY (values.node))
        for (guint i = 0; i < sb_spec_reader_length (reader, values); i++)
          read_hyper_value (reader, sb_spec_reader_element (reader, values, i), spec, hyper);
      else
        read_hyper_value (reader, values, spec, hyper);
      check_hyper_use (reader, values, spec, hyper);
      g_ptr_array_add (spec->hypers, hyper);
    }
}

/* Appends to @entries, one of the lists of @settings. */
static void
read_entries (SbSpecReader *reader, SbSpecItem list, const SbSettings *settings, GPtrArray *entries)
{
  for (guint i = 0; i < sb_spec_reader_length (reader, list); i++)
    {
      SbSpecItem item = sb_spec_reader_element (reader, list, i);

      add_once (reader, item, entries, sb_spec_reader_string (reader, item));
      check_entry (reader, item, settings);
    }
}

static double
read_goal (SbSpecReader *reader, SbSpecItem item, double fallback)
{
  g_autofree char *text = sb_spec_reader_dup_scalar (reader, item);
  char *end;
  double goal;

  if (!text)
    return fallback;
  if (g_str_equal (text, "none"))
    return NAN;
  goal = g_ascii_strtod (text, &end);
  if (*end != '\0' || !isfinite (goal))
    sb_spec_reader_fail (reader, item, _ ("Expected a number or “none”"));
  return goal;
}

static void
read_settings (SbSpecReader *reader, SbSpecItem root, const char *folder, SbSettings *settings)
{
  SbSpecItem item;

  settings->budget =
      sb_spec_reader_positive (reader, sb_spec_reader_member (reader, root, "budget"), 0);
  item = sb_spec_reader_member (reader, root, "module_budget");
  settings->module_budget = sb_spec_reader_positive (reader, item, 0);
  item = sb_spec_reader_member (reader, root, "max_evals");
  settings->max_evals = sb_spec_reader_integer (reader, item, 1, G_MAXINT64, 0);

  item = sb_spec_reader_member (reader, root, "step_limit");
  settings->step_limit = sb_spec_reader_integer (reader, item, 1, G_MAXINT64, settings->step_limit);
  check_entry (reader, item, settings);
  item = sb_spec_reader_member (reader, root, "call_timeout");
  settings->call_timeout = sb_spec_reader_positive (reader, item, settings->call_timeout);
  check_entry (reader, item, settings);
  item = sb_spec_reader_member (reader, root, "memory_limit");
  settings->memory_limit =
      (int) sb_spec_reader_integer (reader, item, 1, G_MAXINT, settings->memory_limit);
  check_entry (reader, item, settings);

  read_entries (reader, sb_spec_reader_member (reader, root, "ranges"), settings, settings->ranges);
  read_entries (reader, sb_spec_reader_member (reader, root, "types"), settings, settings->types);
  settings->goal = read_goal (reader, sb_spec_reader_member (reader, root, "goal"), settings->goal);
  settings->venv = read_path (reader, sb_spec_reader_member (reader, root, "venv"), folder);
  settings->python =
      read_program_path (reader, sb_spec_reader_member (reader, root, "python"), folder);
}

/* The section is checked even when it is not used, so that a fault shows at once. */
static void
read_quick (SbSpecReader *reader, SbSpecItem root, SbSpec *spec)
{
  SbSpecItem item = sb_spec_reader_member (reader, root, "quick");
  g_autoptr (GArray) unused = g_array_new (FALSE, FALSE, sizeof (gint64));
  gint64 max_evals;

  if (!sb_spec_reader_object (reader, item, quick_keys))
    {
      /* A spec that counts evaluations is its own quick form. */
      if (spec->quick && spec->settings->max_evals == 0)
        sb_spec_reader_fail (reader, item,
                             _ ("A quick run needs this key, as in {\"max_evals\": 20000}"));
      return;
    }

  max_evals = sb_spec_reader_integer (reader, sb_spec_reader_require (reader, item, "max_evals"), 1,
                                      G_MAXINT64, 0);
  read_seeds (reader, sb_spec_reader_member (reader, item, "seeds"),
              spec->quick ? spec->seeds : unused);
  if (spec->quick)
    {
      spec->settings->max_evals = max_evals;
      spec->settings->budget = spec->settings->module_budget = 0;
    }
}

static char *
dup_text (SbSpecReader *reader, SbSpecItem root, const char *key, const char *fallback)
{
  const char *text = sb_spec_reader_string (reader, sb_spec_reader_member (reader, root, key));

  return g_strdup (text ? text : fallback);
}

/* Removes the optional keys whose value is an empty text or list, which means the same as no
 * key. */
static void
remove_empty (JsonObject *root)
{
  static const char *const keys[] = { "title", "description", "sweep_label", "ranges", "types" };

  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
    {
      JsonNode *node = json_object_get_member (root, keys[i]);

      if (node
          && (JSON_NODE_HOLDS_ARRAY (node) ? json_array_get_length (json_node_get_array (node)) == 0
                                           : json_node_get_value_type (node) == G_TYPE_STRING
                                                 && *json_node_get_string (node) == '\0'))
        json_object_remove_member (root, keys[i]);
    }
}

static void
read_spec (SbSpecReader *reader, SbSpecItem root, const char *folder, SbSpec *spec)
{
  SbSpecItem format = sb_spec_reader_member (reader, root, "format"), programs;

  /* The format is checked first, because a later format may have keys that this one rejects. */
  if (sb_spec_reader_integer (reader, format, 1, G_MAXINT, SB_SPEC_FORMAT) > SB_SPEC_FORMAT)
    sb_spec_reader_fail (reader, format, _ ("This spec needs a newer version of Shiftbench"));
  sb_spec_reader_object (reader, root, spec_keys);

  remove_empty (json_node_get_object (root.node));
  spec->title = g_strdelimit (dup_text (reader, root, "title", "Experiment"), "\r\n", ' ');
  spec->description = dup_text (reader, root, "description", NULL);
  spec->sweep_label = dup_text (reader, root, "sweep_label", "Value");
  programs = sb_spec_reader_require (reader, root, "programs");
  for (guint i = 0; i < sb_spec_reader_length (reader, programs); i++)
    read_program (reader, sb_spec_reader_element (reader, programs, i), folder, spec);
  read_algorithms (reader, sb_spec_reader_require (reader, root, "algorithms"), spec);
  read_inits (reader, sb_spec_reader_member (reader, root, "inits"), spec);
  read_hypers (reader, sb_spec_reader_member (reader, root, "hyperparameters"), spec);
  g_array_append_val (spec->seeds, spec->settings->seed);
  read_seeds (reader, sb_spec_reader_member (reader, root, "seeds"), spec->seeds);
  read_settings (reader, root, folder, spec->settings);
  read_quick (reader, root, spec);
}

/* json-glib 1.6 writes 1e-10 as 1e-10.0, which it cannot read. Strings are skipped. */
static char *
dup_readable_json (JsonNode *node)
{
  g_autoptr (GRegex) flaw =
      g_regex_new ("\"(?:[^\"\\\\]|\\\\.)*+\"(*SKIP)(*FAIL)|(e[-+]\\d+)\\.0", 0, 0, NULL);
  g_autofree char *text = sb_json_to_text (node, TRUE);
  char *mended = g_regex_replace (flaw, text, -1, 0, "\\1", 0, NULL);

  return mended ? mended : g_steal_pointer (&text);
}

SbSpec *
sb_spec_from_json (JsonNode *node, const char *folder, gboolean quick, GError **error)
{
  g_return_val_if_fail (node != NULL && folder != NULL, NULL);

  /* json_node_copy() would share the objects, whose paths are about to change. */
  g_autofree char *text = dup_readable_json (node);
  g_autoptr (JsonNode) copy = sb_json_parse (text, strlen (text), NULL);
  g_autofree char *absolute = g_canonicalize_filename (folder, NULL);
  g_auto (SbSpecReader) reader = { 0 };
  g_autoptr (SbSpec) spec = sb_spec_new ();

  if (!copy || !JSON_NODE_HOLDS_OBJECT (copy))
    {
      g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("A spec must be a JSON object"));
      return NULL;
    }

  spec->quick = quick;
  spec->settings = sb_settings_new ();
  read_spec (&reader, (SbSpecItem){ copy, "" }, absolute, spec);
  if (reader.error)
    {
      g_propagate_error (error, g_steal_pointer (&reader.error));
      return NULL;
    }
  spec->json = dup_readable_json (copy);
  return g_steal_pointer (&spec);
}

SbSpec *
sb_spec_load (const char *path, gboolean quick, GError **error)
{
  g_return_val_if_fail (path != NULL, NULL);

  g_autoptr (GError) unreadable = NULL;
  g_autoptr (JsonNode) node = sb_json_load (path, &unreadable);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *shown = g_filename_display_name (path);
  SbSpec *spec;

  if (!node)
    {
      g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE, unreadable->message);
      return NULL;
    }
  spec = sb_spec_from_json (node, folder, quick, error);
  if (!spec)
    g_prefix_error (error, "%s: ", shown);
  return spec;
}

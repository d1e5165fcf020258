#include "report/sb-imports.h"

#include "report/sb-observation.h"
#include "report/sb-test-file.h"
#include "report/sb-token.h"
#include "report/sb-wrap.h"

#define LATE "  # noqa: E402"

/* pytest would collect or call a global with such a name. */
#define PYTEST_NAMES "^([Tt]est|pytest|(setup|teardown|setUp|tearDown)($|_|Module))"

#define LOADER \
  "\n\ndef load(name, path):\n" \
  "    \"\"\"Import a file without displacing the module whose name it has.\"\"\"\n" \
  "    spec = importlib.util.spec_from_file_location(name, path)\n" \
  "    module = importlib.util.module_from_spec(spec)\n" \
  "    with pytest.MonkeyPatch.context() as patch:\n" \
  "        patch.setitem(sys.modules, name, module)\n" \
  "        spec.loader.exec_module(module)\n" \
  "    return module\n\n\n"

/* pytest has imported these before any test file. */
static const char *const pytest_modules[] = { "attr",      "attrs",  "coverage", "iniconfig",
                                              "packaging", "pluggy", "py",       "pygments",
                                              "pytest",    "tomli",  NULL };

typedef enum
{
  STANDARD,
  PYTEST,
  PROJECT, /* these need the path to be set first */
  N_SECTIONS,
} Section;

typedef enum
{
  BY_STATEMENT,
  BY_NAME, /* its name is no identifier, or it needs precautions */
  BY_PATH, /* its name belongs to another module */
} Way;

/* A module that the file uses. */
typedef struct
{
  char *name;
  Section section;
  Way way;
  gboolean is_tested;
  gboolean used_whole;
  char *variable;    /* NULL until it is needed */
  GTree *attributes; /* name → whether it is imported on its own */
} Source;

struct _SbImports
{
  const SbModule *module;
  char *alias; /* under which it is imported, if its own name will not do; or NULL */
  GPtrArray *precautions;
  GTree *sources;    /* by the module's part of the marker */
  GHashTable *taken; /* names */
};

static int
compare_names (gconstpointer a, gconstpointer b, gpointer unused)
{
  return strcmp (a, b);
}

static void
source_free (Source *source)
{
  g_free (source->name);
  g_free (source->variable);
  g_tree_unref (source->attributes);
  g_free (source);
}

/* As `__main__` it would start the program, and `notes.v2.py` is in no package `notes`. Workers use
 * the same names. */
static char *
dup_alias (const SbModule *module)
{
  g_autofree char *file = g_strdup_printf ("/%s.py", module->name);

  if (!g_str_equal (module->name, "__main__")
      && !(strchr (module->name, '.') != NULL && g_str_has_suffix (module->path, file)))
    return NULL;
  return g_strdelimit (g_strconcat ("_", module->name, NULL), ".", '_');
}

SbImports *
sb_imports_new (const SbModule *module, const GPtrArray *precautions)
{
  static const char *const own[] = {
    "ROOT", "Path", "load", "patch", "str", "__name__", "__file__"
  };
  SbImports *self = g_new0 (SbImports, 1);

  self->module = module;
  self->alias = dup_alias (module);
  self->precautions = g_ptr_array_ref ((GPtrArray *) precautions);
  self->sources = g_tree_new_full (compare_names, NULL, g_free, (GDestroyNotify) source_free);
  self->taken = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (own); i++)
    g_hash_table_add (self->taken, g_strdup (own[i]));
  sb_imports_add (self, SB_CODE_TOOL ("sys") SB_CODE_TOOL ("pytest"));
  for (guint i = 0; i < precautions->len; i++)
    sb_imports_add (self, precautions->pdata[i]);
  return self;
}

void
sb_imports_free (SbImports *self)
{
  g_free (self->alias);
  g_ptr_array_unref (self->precautions);
  g_tree_unref (self->sources);
  g_hash_table_unref (self->taken);
  g_free (self);
}

static Way
choose_way (const SbImports *self, const Source *source)
{
  g_auto (GStrv) parts = g_strsplit (source->name, ".", -1);

  if (source->is_tested
      && (self->alias != NULL
          || (g_strv_length (parts) == 1
              && (sb_token_is_standard_module (source->name)
                  || g_strv_contains (pytest_modules, source->name)))))
    return BY_PATH;
  if (source->is_tested && self->precautions->len > 0)
    return BY_NAME;
  for (guint i = 0; parts[i] != NULL; i++)
    if (!sb_token_is_identifier (parts[i]))
      return BY_NAME;
  return BY_STATEMENT;
}

static Source *
get_source (SbImports *self, const char *key)
{
  if (g_strcmp0 (key, self->alias) == 0)
    return get_source (self, self->module->name);

  gboolean is_tested = g_str_equal (key, self->module->name);
  g_autofree char *name = g_strdup (key + (*key == ':'));
  g_autofree char *tool_key = g_strconcat (":", name, NULL);
  gboolean is_tool = *key == ':' || (!is_tested && sb_token_is_standard_module (name));
  Source *source = g_tree_lookup (self->sources, is_tool ? tool_key : key);

  if (source != NULL)
    return source;
  source = g_new0 (Source, 1);
  source->section = !is_tool ? PROJECT : g_str_equal (name, "pytest") ? PYTEST : STANDARD;
  source->name = g_steal_pointer (&name);
  source->is_tested = is_tested;
  source->way = choose_way (self, source);
  source->attributes = g_tree_new_full (compare_names, NULL, g_free, NULL);
  g_tree_insert (self->sources, g_strdup (is_tool ? tool_key : key), source);
  return source;
}

/* Reads the marked name whose first byte was before *@cursor. */
static void
read_marker (const char **cursor, char **module, char **attribute)
{
  *module = g_strndup (*cursor, strcspn (*cursor, "\2"));
  *cursor += strlen (*module);
  *cursor += **cursor != '\0';
  *attribute = g_strndup (*cursor, strcspn (*cursor, "\3"));
  *cursor += strlen (*attribute);
  *cursor += **cursor != '\0';
}

void
sb_imports_add (SbImports *self, const char *code)
{
  for (SbToken token, last = { 0, "" }; (token = sb_token_next (&code)).kind != SB_TOKEN_END;
       last = token)
    if (*token.text == '\1')
      {
        g_autofree char *module = NULL;
        g_autofree char *attribute = NULL;
        Source *source;

        read_marker (&code, &module, &attribute);
        source = get_source (self, module);
        if (*attribute == '\0')
          source->used_whole = TRUE;
        else
          g_tree_insert (source->attributes, g_steal_pointer (&attribute), NULL);
      }
    else if (token.kind == SB_TOKEN_NAME && *last.text != '.' && *code != '=')
      g_hash_table_add (self->taken, g_strndup (token.text, token.length));
}

static gboolean
take (SbImports *self, const char *name)
{
  return sb_token_is_identifier (name) && !g_hash_table_contains (self->taken, name)
         && !g_regex_match_simple (PYTEST_NAMES, name, 0, 0)
         && g_hash_table_add (self->taken, g_strdup (name));
}

static const char *
get_last_part (const char *name)
{
  return strrchr (name, '.') != NULL ? strrchr (name, '.') + 1 : name;
}

static void
name_module (SbImports *self, Source *source)
{
  g_autofree char *stem =
      g_strdup (source->way == BY_PATH ? source->name : get_last_part (source->name));

  if (source->variable != NULL)
    return;
  if (source->way != BY_STATEMENT)
    g_strcanon (stem, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
  source->variable = g_strdup (stem);
  for (int i = 1; source->section != PYTEST && !take (self, source->variable); i++)
    {
      g_free (source->variable);
      source->variable = i == 1   ? g_strconcat (stem, "_module", NULL)
                         : i == 2 ? g_strconcat ("module_", stem, NULL)
                                  : g_strdup_printf ("module_%s_%d", stem, i);
    }
}

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define FOREACH(node, tree) \
  for (GTreeNode *node = g_tree_node_first (tree); (node) != NULL; (node) = g_tree_node_next (node))
/* NOLINTEND(bugprone-macro-parentheses) */

static void
name_attributes (SbImports *self, Source *source)
{
  /* pytest collects a TestCase under any name. */
  gboolean qualifies = source->way != BY_STATEMENT
                       || (source->is_tested ? strstr (self->module->source, "TestCase") != NULL
                                             : source->used_whole);

  FOREACH (node, source->attributes)
  if (!qualifies && take (self, g_tree_node_key (node)))
    g_tree_insert (source->attributes, g_strdup (g_tree_node_key (node)), GINT_TO_POINTER (TRUE));
  else
    source->used_whole = TRUE;
  if (source->used_whole)
    name_module (self, source);
}

/* A package may give the name of a module to a function from it, which `from … import` would get.
 */
static gboolean
may_be_hidden (const SbImports *self, const Source *source)
{
  g_autofree char *last = g_regex_escape_string (get_last_part (source->name), -1);
  g_autofree char *pattern = g_strdup_printf ("^((async )?def |class )?%s *[(:=]", last);

  return source->is_tested && strchr (source->name, '.') != NULL
         && g_regex_match_simple (pattern, self->module->source, G_REGEX_MULTILINE, 0);
}

static void
settle (SbImports *self)
{
  Source *tested = get_source (self, self->module->name);

  /* What the file's own text spells out cannot be renamed. */
  get_source (self, ":sys")->variable = g_strdup ("sys");
  g_hash_table_add (self->taken, g_strdup ("sys"));
  g_hash_table_add (self->taken, g_strdup ("importlib"));

  FOREACH (node, self->sources)
  {
    Source *source = g_tree_node_value (node);

    if (source->section != PROJECT && source->used_whole)
      name_module (self, source);
  }
  name_attributes (self, tested);
  FOREACH (node, self->sources)
  if (g_tree_node_value (node) != tested)
    name_attributes (self, g_tree_node_value (node));
}

static void
write_line (GString *out, const char *statement, gboolean is_late)
{
  glong width = g_utf8_strlen (statement, -1) + (is_late ? strlen (LATE) : 0);

  g_string_append_printf (out, "%s%s\n", statement,
                          width > SB_WRAP_WIDTH ? "  # noqa"
                          : is_late             ? LATE
                                                : "");
}

static void
write_from (GString *out, const char *module, const GPtrArray *names, gboolean is_late)
{
  g_autoptr (GString) line = g_string_new (NULL);
  g_autofree char *opening = g_strdup_printf ("from %s import (", module);

  g_string_printf (line, "from %s import ", module);
  for (guint i = 0; i < names->len; i++)
    g_string_append_printf (line, "%s%s", i > 0 ? ", " : "", (char *) names->pdata[i]);
  if (g_utf8_strlen (line->str, -1) + (is_late ? strlen (LATE) : 0) <= SB_WRAP_WIDTH)
    {
      write_line (out, line->str, is_late);
      return;
    }
  write_line (out, opening, is_late);
  for (guint i = 0; i < names->len; i++)
    {
      g_string_printf (line, "    %s,", (char *) names->pdata[i]);
      write_line (out, line->str, FALSE);
    }
  g_string_append (out, ")\n");
}

/* The lines of a section, in the order in which they are written. */
typedef struct
{
  GString *plain;
  GString *from;
  GString *calls;
  gboolean has_loader;
} Lines;

static void
write_call (const SbImports *self, const Source *source, Lines *lines)
{
  g_autoptr (GString) call = g_string_new (source->variable);
  gboolean is_careful = source->is_tested && self->precautions->len > 0;
  const char *relative =
      self->module->path + MIN (strlen (self->module->root), strlen (self->module->path));

  g_string_append (call, source->way == BY_PATH ? " = load(" : " = importlib.import_module(");
  sb_token_append_string (call,
                          source->is_tested && self->alias != NULL ? self->alias : source->name);
  if (source->way == BY_PATH)
    sb_token_append_string (g_string_append (call, ", ROOT / "), relative + (*relative == '/'));
  if (is_careful)
    g_string_append (lines->calls, "with pytest.MonkeyPatch.context() as patch:\n");
  for (guint i = 0; is_careful && i < self->precautions->len; i++)
    {
      g_autofree char *line = sb_imports_dup_resolved (self, self->precautions->pdata[i]);

      sb_wrap_statement (lines->calls, line, 4);
    }
  sb_wrap_statement (lines->calls, g_string_append_c (call, ')')->str, is_careful ? 4 : 0);
  lines->has_loader |= source->way == BY_PATH;
}

static void
write_source (const SbImports *self, const Source *source, Lines *lines)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autoptr (GString) line = g_string_new (NULL);
  const char *last = get_last_part (source->name);
  gboolean is_late = source->section == PROJECT;

  if (source->variable != NULL && (source->way != BY_STATEMENT || may_be_hidden (self, source)))
    write_call (self, source, lines);
  else if (source->variable != NULL)
    {
      if (last != source->name)
        g_string_printf (line, "from %.*s ", (int) (last - source->name - 1), source->name);
      g_string_append_printf (line, "import %s", last);
      if (!g_str_equal (last, source->variable))
        g_string_append_printf (line, " as %s", source->variable);
      write_line (last != source->name ? lines->from : lines->plain, line->str, is_late);
    }

  FOREACH (node, source->attributes)
  if (g_tree_node_value (node) != NULL)
    g_ptr_array_add (names, g_tree_node_key (node));
  if (names->len > 0)
    write_from (lines->from, source->name, names, is_late);
}

/* Puts @line among the sorted lines of @text, passing over those that continue another. */
static void
insert_sorted (GString *text, const char *line)
{
  const char *at = text->str;

  while (*at != '\0' && (strchr (" )", *at) != NULL || strcmp (at, line) < 0))
    at = strchr (at, '\n') + 1;
  g_string_insert (text, at - text->str, line);
}

void
sb_imports_write (SbImports *self, GString *out)
{
  Lines sections[N_SECTIONS];
  const Lines *project = &sections[PROJECT];

  settle (self);
  for (Section i = 0; i < N_SECTIONS; i++)
    sections[i] = (Lines){ g_string_new (NULL), g_string_new (NULL), g_string_new (NULL) };
  FOREACH (node, self->sources)
  {
    const Source *source = g_tree_node_value (node);

    write_source (self, source, &sections[source->section]);
  }
  insert_sorted (sections[STANDARD].from, "from pathlib import Path\n");
  if (project->calls->len > 0)
    insert_sorted (sections[STANDARD].plain,
                   project->has_loader ? "import importlib.util\n" : "import importlib\n");

  for (Section i = 0; i < N_SECTIONS; i++)
    {
      /* At the end of the path, a module cannot hide its namesake from later imports. */
      if (i == PROJECT)
        g_string_append_printf (out, SB_TEST_FILE_ROOT_LINE "sys.path.%sstr(ROOT))\n",
                                project->has_loader ? "append(" : "insert(0, ");
      if (i > 0 && sections[i].plain->len + sections[i].from->len > 0)
        g_string_append_c (out, '\n');
      g_string_append (g_string_append (out, sections[i].plain->str), sections[i].from->str);
      if (i == PYTEST || sections[i].calls->len > 0)
        g_string_append (out, sections[i].has_loader ? LOADER : "\n");
      g_string_append (out, sections[i].calls->str);
    }
  for (Section i = 0; i < N_SECTIONS; i++)
    {
      g_string_free (sections[i].plain, TRUE);
      g_string_free (sections[i].from, TRUE);
      g_string_free (sections[i].calls, TRUE);
    }
}

static void
append_name (const SbImports *self, GString *out, const char *module, const char *attribute)
{
  const Source *source = self != NULL ? get_source ((SbImports *) self, module) : NULL;

  if (*attribute == '\0')
    g_string_append (out,
                     source != NULL ? source->variable : get_last_part (module + (*module == ':')));
  else if (source == NULL || g_tree_lookup (source->attributes, attribute) != NULL)
    g_string_append (out, attribute);
  else
    g_string_append_printf (out, "%s.%s", source->variable, attribute);
}

char *
sb_imports_dup_resolved (const SbImports *self, const char *code)
{
  GString *out = g_string_new (NULL);

  for (SbToken token; (token = sb_token_next (&code)).kind != SB_TOKEN_END;)
    if (*token.text == '\1')
      {
        g_autofree char *module = NULL;
        g_autofree char *attribute = NULL;

        read_marker (&code, &module, &attribute);
        append_name (self, out, module, attribute);
      }
    else
      g_string_append_len (out, token.text, token.length);
  return g_string_free (out, FALSE);
}

char *
sb_imports_dup_likely (const char *code)
{
  return sb_imports_dup_resolved (NULL, code);
}

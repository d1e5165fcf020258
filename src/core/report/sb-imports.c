#include "report/sb-imports.h"

#include "report/sb-namesakes.h"
#include "report/sb-observation.h"
#include "report/sb-test-file.h"
#include "report/sb-token.h"
#include "report/sb-wrap.h"

#define LATE "  # noqa: E402"

/* pytest would collect or call a global with such a name. */
#define PYTEST_NAMES "^([Tt]est|pytest|(setup|teardown|setUp|tearDown)($|_|Module))"

#define LOADER(run) \
  "\n\ndef load(name, path):\n" \
  "    \"\"\"Import a file without displacing the module whose name it has.\"\"\"\n" \
  "    spec = importlib.util.spec_from_file_location(name, path)\n" \
  "    module = importlib.util.module_from_spec(spec)\n" run "    return module\n"

#define PLAIN_LOADER LOADER ("    spec.loader.exec_module(module)\n")

/* Some code, like that of dataclasses, looks up the module that is being imported. */
#define LISTING_LOADER \
  LOADER ("    with pytest.MonkeyPatch.context() as patch:\n" \
          "        patch.setitem(sys.modules, name, module)\n" \
          "        spec.loader.exec_module(module)\n")

#define SWITCH \
  "OWN_MODULES = {}\n" \
  "\n\ndef take_namesakes():\n" \
  "    names = [name for name in sys.modules if name.split(\".\")[0] in NAMESAKES]\n" \
  "    return {name: sys.modules.pop(name) for name in names}\n" \
  "\n\n@contextlib.contextmanager\n" \
  "def " SB_IMPORTS_SWITCH ":\n" \
  "    \"\"\"Let the project's modules stand in for others of the same name.\"\"\"\n" \
  "    others = take_namesakes()\n" \
  "    sys.modules.update(OWN_MODULES)\n" \
  "    sys.path.insert(0, str(ROOT))\n" \
  "    try:\n" \
  "        yield\n" \
  "    finally:\n" \
  "        sys.path.remove(str(ROOT))\n" \
  "        OWN_MODULES.update(take_namesakes())\n" \
  "        sys.modules.update(others)\n"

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
  BY_NAME, /* its name is no identifier, or it needs precautions or the switch */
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
  SbNamesakes *namesakes;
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
  static const char *const own[] = { "ROOT",  "Path", "sys",      "importlib", "load",
                                     "patch", "str",  "__name__", "__file__" };
  SbImports *self = g_new0 (SbImports, 1);

  self->module = module;
  self->alias = dup_alias (module);
  self->namesakes = sb_namesakes_new (module);
  self->precautions = g_ptr_array_ref ((GPtrArray *) precautions);
  self->sources = g_tree_new_full (compare_names, NULL, g_free, (GDestroyNotify) source_free);
  self->taken = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (own); i++)
    g_hash_table_add (self->taken, g_strdup (own[i]));
  sb_imports_add (self, SB_CODE_TOOL ("sys") SB_CODE_TOOL ("pytest"));
  for (guint i = 0; i < precautions->len; i++)
    sb_imports_add (self, precautions->pdata[i]);
  if (sb_imports_needs_switch (self))
    sb_imports_add (self, SWITCH);
  return self;
}

void
sb_imports_free (SbImports *self)
{
  g_free (self->alias);
  sb_namesakes_free (self->namesakes);
  g_ptr_array_unref (self->precautions);
  g_tree_unref (self->sources);
  g_hash_table_unref (self->taken);
  g_free (self);
}

gboolean
sb_imports_needs_switch (const SbImports *self)
{
  return self->namesakes->needed->len > 0;
}

static Way
choose_way (const SbImports *self, const Source *source)
{
  g_auto (GStrv) parts = g_strsplit (source->name, ".", -1);

  if (source->is_tested
      && (self->alias != NULL
          || (self->namesakes->is_one && !sb_namesakes_hold (self->namesakes, source->name))))
    return BY_PATH;
  if ((source->is_tested && self->precautions->len > 0)
      || (source->section == PROJECT && sb_imports_needs_switch (self)))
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
  gboolean is_tool = *key == ':'
                     || (!is_tested && sb_token_is_standard_module (name)
                         && !sb_namesakes_hold (self->namesakes, name));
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
  if (g_tree_node_value (node) != NULL || (!qualifies && take (self, g_tree_node_key (node))))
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

  /* The fixture uses the switch even if no test names the module. */
  tested->used_whole |= sb_imports_needs_switch (self);

  /* What the file's own text spells out cannot be renamed. */
  get_source (self, ":sys")->variable = g_strdup ("sys");
  g_tree_insert (get_source (self, ":pathlib")->attributes, g_strdup ("Path"),
                 GINT_TO_POINTER (TRUE));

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
} Lines;

/* The imports that are no statements. They follow all sections. */
typedef struct
{
  GString *text;
  gboolean has_loader;
} Calls;

static void
write_call (const SbImports *self, const Source *source, Calls *calls)
{
  g_autoptr (GString) call = g_string_new (source->variable);
  gboolean is_careful = source->is_tested && self->precautions->len > 0;
  int indent = sb_imports_needs_switch (self) ? 4 : 0;
  const char *relative =
      self->module->path + MIN (strlen (self->module->root), strlen (self->module->path));

  g_string_append (call, source->way == BY_PATH ? " = load(" : " = importlib.import_module(");
  sb_token_append_string (call,
                          source->is_tested && self->alias != NULL ? self->alias : source->name);
  if (source->way == BY_PATH)
    sb_token_append_string (g_string_append (call, ", ROOT / "), relative + (*relative == '/'));
  if (is_careful)
    sb_wrap_statement (calls->text, "with pytest.MonkeyPatch.context() as patch:", indent);
  for (guint i = 0; is_careful && i < self->precautions->len; i++)
    {
      g_autofree char *line = sb_imports_dup_resolved (self, self->precautions->pdata[i]);

      sb_wrap_statement (calls->text, line, indent + 4);
    }
  sb_wrap_statement (calls->text, g_string_append_c (call, ')')->str,
                     indent + (is_careful ? 4 : 0));
  calls->has_loader |= source->way == BY_PATH;
}

static void
write_source (const SbImports *self, const Source *source, Lines *lines, Calls *calls)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autoptr (GString) line = g_string_new (NULL);
  const char *last = get_last_part (source->name);
  gboolean is_late = source->section == PROJECT;

  if (source->variable != NULL && (source->way != BY_STATEMENT || may_be_hidden (self, source)))
    write_call (self, source, calls);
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

/* Puts @line among the sorted lines of @text. */
static void
insert_sorted (GString *text, const char *line)
{
  const char *at = text->str;

  while (*at != '\0' && strcmp (at, line) < 0)
    at = strchr (at, '\n') + 1;
  g_string_insert (text, at - text->str, line);
}

static void
write_section (GString *out, const Lines *lines)
{
  g_string_append (g_string_append (out, lines->plain->str), lines->from->str);
}

static void
write_switch (const SbImports *self, GString *out)
{
  g_autoptr (GString) line = g_string_new ("NAMESAKES = [");

  for (guint i = 0; i < self->namesakes->needed->len; i++)
    sb_token_append_string (g_string_append (line, i > 0 ? ", " : ""),
                            self->namesakes->needed->pdata[i]);
  sb_wrap_statement (g_string_append_c (out, '\n'), g_string_append_c (line, ']')->str, 0);
  g_string_append (out, SWITCH);
}

static void
write_project (const SbImports *self, GString *out, const Lines *lines, const Calls *calls)
{
  gboolean switches = sb_imports_needs_switch (self);

  /* At the end of the path, a module cannot hide its namesake from later imports. */
  g_string_append_printf (out, SB_TEST_FILE_ROOT_LINE "sys.path.%sstr(ROOT))\n",
                          calls->has_loader || self->namesakes->in_root ? "append(" : "insert(0, ");
  if (lines->plain->len + lines->from->len > 0)
    write_section (g_string_append_c (out, '\n'), lines);
  if (calls->text->len == 0)
    return;

  if (switches)
    write_switch (self, out);
  if (calls->has_loader)
    g_string_append (out, self->namesakes->uses_its_own ? PLAIN_LOADER : LISTING_LOADER);
  g_string_append (out, switches || calls->has_loader ? "\n\n" : "\n");
  if (switches)
    g_string_append (out, "with " SB_IMPORTS_SWITCH ":\n");
  g_string_append (out, calls->text->str);
}

void
sb_imports_write (SbImports *self, GString *out)
{
  Lines sections[N_SECTIONS];
  g_autoptr (GString) text = g_string_new (NULL);
  Calls calls = { text };

  settle (self);
  for (Section i = 0; i < N_SECTIONS; i++)
    sections[i] = (Lines){ g_string_new (NULL), g_string_new (NULL) };
  FOREACH (node, self->sources)
  {
    const Source *source = g_tree_node_value (node);

    write_source (self, source, &sections[source->section], &calls);
  }
  if (text->len > 0)
    insert_sorted (sections[STANDARD].plain,
                   calls.has_loader ? "import importlib.util\n" : "import importlib\n");
  if (sb_imports_needs_switch (self))
    insert_sorted (sections[STANDARD].plain, "import contextlib\n");

  for (Section i = 0; i < PROJECT; i++)
    {
      write_section (out, &sections[i]);
      g_string_append_c (out, '\n');
    }
  write_project (self, out, &sections[PROJECT], &calls);
  for (Section i = 0; i < N_SECTIONS; i++)
    {
      g_string_free (sections[i].plain, TRUE);
      g_string_free (sections[i].from, TRUE);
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

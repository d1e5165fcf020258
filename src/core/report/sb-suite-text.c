#include "report/sb-suite-text.h"

#include "report/sb-imports.h"
#include "report/sb-token.h"
#include "report/sb-wrap.h"

#define AUTOUSE "@" SB_CODE_TOOL ("pytest") ".fixture(autouse=True)"

gboolean
sb_suite_text_patches_argv (const SbModule *module)
{
  return g_regex_match_simple ("\\b(argv|argparse|optparse|fileinput|click|typer|docopt)\\b",
                               module->source, 0, 0);
}

gboolean
sb_suite_text_guards_decimals (const SbModule *module)
{
  return strstr (module->source, "etcontext(") != NULL
         && strstr (module->source, "decimal") != NULL;
}

G_GNUC_PRINTF (2, 3)
static void
add (GPtrArray *lines, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_ptr_array_add (lines, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

static void
add_gap (GPtrArray *lines)
{
  g_ptr_array_add (lines, g_strdup (""));
  g_ptr_array_add (lines, g_strdup (""));
}

static char *
dup_string (const char *text)
{
  GString *literal = g_string_new (NULL);

  sb_token_append_string (literal, text);
  return g_string_free (literal, FALSE);
}

static void
add_folder_fixture (GPtrArray *lines, const SbModule *module, gboolean switches)
{
  g_autofree char *name = dup_string (module->name);
  gboolean guards = sb_suite_text_guards_decimals (module);

  add_gap (lines);
  add (lines, AUTOUSE);
  /* As in the replays, the streams of `capsys` have no descriptors. */
  add (lines, "def run_in_tmp_path(tmp_path, monkeypatch%s):",
       strstr (module->source, ".fileno(") != NULL ? ", capsys" : "");
  add (lines, "    monkeypatch.chdir(tmp_path)");
  if (sb_suite_text_patches_argv (module))
    add (lines, "    monkeypatch.setattr(\"sys.argv\", [%s])", name);
  if (switches || guards)
    {
      add (lines, "    with %s%s%s:", switches ? SB_IMPORTS_SWITCH : "",
           switches && guards ? ", " : "",
           guards ? SB_CODE_TOOL ("decimal") ".localcontext()" : "");
      add (lines, "        yield");
    }
}

static int
compare_changes (gconstpointer a, gconstpointer b)
{
  const SbChange *x = *(SbChange *const *) a, *y = *(SbChange *const *) b;

  return (x->order > y->order) - (x->order < y->order) ?: strcmp (x->name, y->name);
}

/* All that the tests change, once each, in the order for undoing it. */
static GPtrArray *
list_changes (const GArray *tests)
{
  g_autoptr (GHashTable) known = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  GPtrArray *changes = g_ptr_array_new ();

  for (guint i = 0; i < tests->len; i++)
    {
      const GPtrArray *own = g_array_index (tests, SbTest, i).seen->changes;

      for (guint j = 0; j < own->len; j++)
        {
          const SbChange *change = own->pdata[j];

          if (g_hash_table_add (known, g_strconcat (change->owner, " ", change->name, NULL)))
            g_ptr_array_add (changes, own->pdata[j]);
        }
    }
  g_ptr_array_sort (changes, compare_changes);
  return changes;
}

/* A variable for the saved value, after the last name in its place. */
static char *
dup_saved_name (const SbChange *change, GHashTable *used)
{
  g_autofree char *owner = sb_imports_dup_likely (change->owner);
  g_autofree char *place = g_strconcat (owner, ".", change->name, NULL);
  g_autofree char *stem = NULL;
  const char *cursor = place;
  SbToken last = { 0, "" };
  char *name;

  for (SbToken token; (token = sb_token_next (&cursor)).kind != SB_TOKEN_END;)
    if (token.kind == SB_TOKEN_NAME)
      last = token;
  stem = g_utf8_strdown (last.text, last.length);
  g_strstrip (g_strdelimit (stem, "_", ' '));
  name = g_strconcat ("saved_", g_strdelimit (stem, " ", '_'), NULL);
  for (int i = 2; !g_hash_table_add (used, g_strdup (name)); i++)
    {
      g_free (name);
      name = g_strdup_printf ("saved_%s_%d", stem, i);
    }
  return name;
}

static void
add_undoing (GPtrArray *before, GPtrArray *after, const SbChange *change, const char *saved)
{
  switch (change->kind)
    {
    case SB_CHANGE_REBOUND:
      add (before, "    %s = %s.%s", saved, change->owner, change->name);
      add (after, "    %s.%s = %s", change->owner, change->name, saved);
      break;
    case SB_CHANGE_ADDED:
      add (after, "    if \"%s\" in vars(%s):", change->name, change->owner);
      add (after, "        del %s.%s", change->owner, change->name);
      break;
    case SB_CHANGE_CACHED:
      add (before, "    %s.cache_clear()", change->owner);
      break;
    default:
      add (before, "    %s = %s.copy()", saved, change->owner);
      add (after, "    %s.clear()", change->owner);
      add (after, "    %s.%s(%s)", change->owner,
           change->kind == SB_CHANGE_UPDATED ? "update" : "extend", saved);
    }
}

static void
add_state_fixture (GPtrArray *lines, const GArray *tests)
{
  g_autoptr (GPtrArray) changes = list_changes (tests);
  g_autoptr (GHashTable) used = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  GPtrArray *after;

  if (changes->len == 0)
    return;

  add_gap (lines);
  add (lines, AUTOUSE);
  add (lines, "def reset_module_state():");
  after = g_ptr_array_new_with_free_func (g_free);
  for (guint i = 0; i < changes->len; i++)
    {
      g_autofree char *saved = dup_saved_name (changes->pdata[i], used);

      add_undoing (lines, after, changes->pdata[i], saved);
    }
  if (after->len > 0)
    add (lines, "    yield");
  g_ptr_array_extend_and_steal (lines, after);
}

static void
add_collector (GPtrArray *lines, const GArray *tests)
{
  for (guint i = 0; i < tests->len; i++)
    if (g_array_index (tests, SbTest, i).seen->driver == SB_DRIVER_COLLECT)
      {
        add_gap (lines);
        add (lines, "async def collect(generator):");
        add (lines, "    items = []");
        add (lines, "    async for item in generator:");
        add (lines, "        items.append(item)");
        add (lines, "        if len(items) == %d:", SB_DRIVER_LIMIT);
        add (lines, "            break");
        add (lines, "    return items");
        return;
      }
}

static void
add_tests (GPtrArray *lines, const SbModule *module, const GArray *tests)
{
  g_autoptr (GPtrArray) names = sb_test_list_names (tests, module);
  g_autofree char *file = g_path_get_basename (module->path);
  g_autofree char *name = dup_string (file);

  for (guint i = 0; i < tests->len; i++)
    {
      add_gap (lines);
      sb_test_add_lines (&g_array_index (tests, SbTest, i), names->pdata[i], module, lines);
    }
  if (tests->len > 0)
    return;
  add_gap (lines);
  add (lines, "def test_module_imports():");
  add (lines, "    assert Path(" SB_CODE_NAME ("%s", "") ".__file__).name == %s", module->name,
       name);
}

/* Under pytest, the command line is pytest's. */
static gboolean
reads_argv_on_import (const SbModule *module)
{
  g_auto (GStrv) lines = g_strsplit (module->source, "\n", -1);

  for (int i = 0; lines[i] != NULL && !g_str_has_prefix (lines[i], "if __name__"); i++)
    if ((strstr (lines[i], "argv") != NULL || strstr (lines[i], ".parse_args(") != NULL)
        && strstr (lines[i], "import ") == NULL && sb_module_function_at (module, i + 1) < 0)
      return TRUE;
  return FALSE;
}

static GPtrArray *
list_precautions (const SbModule *module, gboolean writes_on_import)
{
  GPtrArray *lines = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *name = dup_string (module->name);

  if (writes_on_import)
    add (lines, "patch.chdir(" SB_CODE_TOOL ("tempfile") ".mkdtemp())");
  if (reads_argv_on_import (module))
    add (lines, "patch.setattr(\"sys.argv\", [%s])", name);
  return lines;
}

char *
sb_suite_text_dup (const SbModule *module, const GArray *tests, gboolean writes_on_import)
{
  g_autoptr (GPtrArray) precautions = list_precautions (module, writes_on_import);
  g_autoptr (GPtrArray) lines = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (SbImports) imports = sb_imports_new (module, precautions);
  GString *out = g_string_new (NULL);

  add_folder_fixture (lines, module, sb_imports_needs_switch (imports));
  add_state_fixture (lines, tests);
  add_collector (lines, tests);
  add_tests (lines, module, tests);

  if (g_regex_match_simple ("^[\\w. -]{1,60}$", module->name, G_REGEX_DOLLAR_ENDONLY, 0))
    g_string_printf (out, "\"\"\"Tests for %s.\"\"\"\n\n", module->name);
  for (guint i = 0; i < lines->len; i++)
    if (!g_str_has_prefix (lines->pdata[i], "    #"))
      sb_imports_add (imports, lines->pdata[i]);
  sb_imports_write (imports, out);

  for (guint i = 0; i < lines->len; i++)
    {
      g_autofree char *line = sb_imports_dup_resolved (imports, lines->pdata[i]);
      int indent = strspn (line, " ");

      sb_wrap_statement (out, line + indent, indent);
    }
  return g_string_free (out, FALSE);
}

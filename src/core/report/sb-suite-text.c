#include "report/sb-suite-text.h"

#include "report/sb-fixtures.h"
#include "report/sb-imports.h"
#include "report/sb-token.h"
#include "report/sb-wrap.h"

static void
add_tests (GPtrArray *lines, const SbModule *module, const GArray *tests)
{
  g_autoptr (GPtrArray) names = sb_test_list_names (tests, module);
  g_autofree char *file = g_path_get_basename (module->path);
  g_autofree char *name = sb_token_dup_string (file);

  for (guint i = 0; i < MAX (tests->len, 1); i++)
    {
      g_ptr_array_add (lines, g_strdup (""));
      g_ptr_array_add (lines, g_strdup (""));
      if (i < tests->len)
        sb_test_add_lines (&g_array_index (tests, SbTest, i), names->pdata[i], module, lines);
    }
  if (tests->len > 0)
    return;
  g_ptr_array_add (lines, g_strdup ("def test_module_imports():"));
  g_ptr_array_add (
      lines, g_strdup_printf ("    assert Path(" SB_CODE_NAME ("%s", "") ".__file__).name == %s",
                              module->name, name));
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
  g_autofree char *name = sb_token_dup_string (module->name);

  if (writes_on_import)
    g_ptr_array_add (lines, g_strdup ("patch.chdir(" SB_CODE_TOOL ("tempfile") ".mkdtemp())"));
  if (reads_argv_on_import (module))
    g_ptr_array_add (lines, g_strdup_printf ("patch.setattr(\"sys.argv\", [%s])", name));
  return lines;
}

char *
sb_suite_text_dup (const SbModule *module, const GArray *tests, gboolean writes_on_import)
{
  g_autoptr (GPtrArray) precautions = list_precautions (module, writes_on_import);
  g_autoptr (GPtrArray) lines = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (SbImports) imports = sb_imports_new (module, precautions);
  GString *out = g_string_new (NULL);

  sb_fixtures_add_lines (module, tests, sb_imports_needs_switch (imports), lines);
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

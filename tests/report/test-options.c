#include "report/sb-options.h"

/* Parses a command and returns the one that its settings give. */
static char *
echo (const char *line, SbSettings *settings)
{
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GPtrArray) paths = g_ptr_array_new ();
  g_autofree char *folder = NULL;
  const GOptionEntry entries[] = { { "out", 0, 0, G_OPTION_ARG_FILENAME, &folder }, { NULL } };
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) words = NULL;

  g_assert_true (g_shell_parse_argv (line, NULL, &words, NULL));
  sb_options_add_to_context (context, settings, FALSE);
  g_option_context_add_main_entries (context, entries, NULL);
  g_option_context_parse_strv (context, &words, &error);
  g_assert_no_error (error);
  for (guint i = 2; words[i] != NULL; i++)
    g_ptr_array_add (paths, words[i]);
  return sb_options_dup_command (settings, paths, folder);
}

static void
test_every_setting (void)
{
  static const char line[] =
      "shiftbench-cli run 'my file.py' 'it'\\''s.py' --out out --algorithm hc,ga --budget 0.5 "
      "--module-budget 7 --max-evals 1000 --seed -3 --init random --range -5:5 --range f.x=0:9 "
      "--set ga.population=10 --type 'f.x=list[int] | None' --factory A=b:c --from-tests /tests "
      "--function f --minimize g --goal none "
      "--skip-covered /report.json --python /bin/python --venv /venv --mock off --jobs 3 "
      "--allow network --no-sandbox --step-limit 99 --call-timeout 2.5 --memory-limit 512";
  g_autoptr (SbSettings) settings = sb_settings_new ();
  g_autofree char *again = echo (line, settings);
  g_autoptr (JsonNode) changed = sb_record_to_json (&sb_settings_schema, settings, SB_JSON_WIRE);

  g_assert_cmpstr (again, ==, line);
  /* A setting that gets no option would be lost by “Copy as Command”. */
  for (const SbField *field = sb_settings_schema.fields; field->key != NULL; field++)
    if (!json_object_has_member (json_node_get_object (changed), field->key))
      g_error ("No option sets %s", field->key);
}

static void
test_defaults (void)
{
  g_autoptr (SbSettings) settings = sb_settings_new ();
  g_autofree char *line =
      echo ("shiftbench-cli run a.py --seed 42 -a auto --out=o --step-limit 1e6", settings);

  g_assert_cmpstr (line, ==, "shiftbench-cli run a.py --out o");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/options/every-setting", test_every_setting);
  g_test_add_func ("/options/defaults", test_defaults);
  return g_test_run ();
}

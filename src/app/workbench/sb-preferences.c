#include "app/workbench/sb-preferences.h"

#include "pool/sb-paths.h"
#include "sb-config.h"
#include "search/sb-algorithm.h"

#define MAX_RECENT 8

/* Looks beside the program first, so that a build never reads the schema of an installed version.
 */
static GSettingsSchema *
find_schema (void)
{
  GSettingsSchemaSource *installed = g_settings_schema_source_get_default ();
  g_autoptr (GSettingsSchemaSource) own =
      g_settings_schema_source_new_from_directory (sb_paths_get_schemas (), installed, FALSE, NULL);
  GSettingsSchemaSource *source = own != NULL ? own : installed;

  return source != NULL ? g_settings_schema_source_lookup (source, SB_APP_ID, TRUE) : NULL;
}

GSettings *
sb_preferences_get (void)
{
  static GSettings *preferences;

  if (preferences == NULL)
    {
      g_autoptr (GSettingsSchema) schema = find_schema ();

      if (schema == NULL)
        g_error ("The settings schema %s is not installed in %s", SB_APP_ID,
                 sb_paths_get_schemas ());
      preferences = g_settings_new_full (schema, NULL, NULL);
    }
  return preferences;
}

void
sb_preferences_forget_program (SbSettings *settings)
{
  g_ptr_array_set_size (settings->ranges, 0);
  g_ptr_array_set_size (settings->types, 0);
  g_ptr_array_set_size (settings->factories, 0);
  g_clear_pointer (&settings->from_tests, g_free);
  g_ptr_array_set_size (settings->functions, 0);
  g_ptr_array_set_size (settings->allow, 0);
  g_clear_pointer (&settings->minimize, g_free);
  g_clear_pointer (&settings->skip_covered, g_free);
  g_clear_pointer (&settings->python, g_free);
  g_clear_pointer (&settings->venv, g_free);
  settings->goal = 0;
  settings->sandbox = TRUE;
}

SbSettings *
sb_preferences_dup_search (void)
{
  g_autofree char *json = g_settings_get_string (sb_preferences_get (), "search");
  SbSettings *settings = sb_record_decode (&sb_settings_schema, json, strlen (json), NULL);

  if (settings == NULL || !sb_algorithm_check_settings (settings, NULL))
    {
      sb_settings_free (settings);
      settings = sb_settings_new ();
    }
  sb_preferences_forget_program (settings);
  if (settings->algorithms->len == 0)
    g_ptr_array_add (settings->algorithms, g_strdup (sb_algorithm_list ()[0]->id));
  return settings;
}

void
sb_preferences_store_search (const SbSettings *settings)
{
  g_autoptr (SbSettings) general = sb_settings_copy (settings);
  g_autoptr (GBytes) bytes = NULL;
  g_autofree char *json = NULL;

  sb_preferences_forget_program (general);
  bytes = sb_record_encode (&sb_settings_schema, general);
  json = g_strndup (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));
  g_settings_set_string (sb_preferences_get (), "search", json);
}

gboolean
sb_preferences_get_for_excel (void)
{
  return g_settings_get_boolean (sb_preferences_get (), "csv-for-excel");
}

void
sb_preferences_add_recent (const char *path)
{
  g_auto (GStrv) old = g_settings_get_strv (sb_preferences_get (), "recent-files");
  const char *paths[MAX_RECENT + 1] = { path };
  guint count = 1;

  if (!g_utf8_validate (path, -1, NULL))
    return;
  for (guint i = 0; old[i] != NULL && count < MAX_RECENT; i++)
    if (!g_str_equal (old[i], path))
      paths[count++] = old[i];
  g_settings_set_strv (sb_preferences_get (), "recent-files", paths);
}

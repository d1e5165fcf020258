#include <string.h>

#include "model/sb-error.h"
#include "model/sb-json.h"
#include "search/sb-algorithm.h"

#define TABLE_HEAD "| Algorithm | Name | Default | Values | Meaning |\n"

static SbSettings *
settings_with (const char *assignments)
{
  SbSettings *settings = sb_settings_new ();
  g_auto (GStrv) words = g_strsplit (assignments, " ", -1);

  for (guint i = 0; words[i] != NULL; i++)
    g_ptr_array_add (settings->set, g_strdup (words[i]));
  return settings;
}

static void
test_precedence (void)
{
  g_autoptr (SbSettings) settings =
      settings_with ("hc.max_steps=5 max_steps=6 max_steps=7 alpha=2.5 population=1e3");

  g_assert_true (sb_algorithm_check_settings (settings, NULL));
  g_assert_cmpfloat (sb_algorithm_get (sb_algorithm_find ("hc"), settings, "max_steps"), ==, 5);
  g_assert_cmpfloat (sb_algorithm_get (sb_algorithm_find ("hc-shift"), settings, "max_steps"), ==,
                     7);
  g_assert_cmpfloat (sb_algorithm_get (sb_algorithm_find ("hc-shift"), settings, "alpha"), ==, 2.5);
  g_assert_cmpfloat (sb_algorithm_get (sb_algorithm_find ("ga"), settings, "population"), ==, 1000);
  g_assert_cmpfloat (sb_algorithm_get (sb_algorithm_find ("ga"), settings, "elite_ratio"), ==, 0.1);
}

static void
test_refusals (void)
{
  const char *cases[][2] = {
    { "population", "NAME=VALUE" },     { "populaton=5", "“population”" },
    { "hc.population=5", "max_steps" }, { "hc-shfit.alpha=5", "“hc-shift”" },
    { "population=1", "from 2 to" },    { "population=2.5", "an integer" },
    { "population=", "an integer" },    { "alpha=nan", "a number" },
    { "alpha=2,5", "a number" },        { "normalization=1", "paper, exact" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (SbSettings) settings = settings_with (cases[i][0]);
      g_autoptr (GError) error = NULL;

      g_assert_false (sb_algorithm_check_settings (settings, &error));
      g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
      if (strstr (error->message, cases[i][1]) == NULL)
        g_test_fail_printf ("%s: %s", cases[i][0], error->message);
    }
}

static void
test_defaults_read_back (void)
{
  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm != NULL; algorithm++)
    for (const SbHyper *hyper = (*algorithm)->hypers; hyper->name != NULL; hyper++)
      {
        g_autofree char *value = sb_hyper_format (hyper, hyper->initial);
        g_autofree char *text = g_strdup_printf ("%s.%s=%s", (*algorithm)->id, hyper->name, value);
        g_autoptr (SbSettings) settings = settings_with (text);

        g_assert_true (sb_algorithm_check_settings (settings, NULL));
        g_assert_cmpfloat (sb_algorithm_get (*algorithm, settings, hyper->name), ==,
                           hyper->initial);
      }
}

static char *
dup_table (void)
{
  GString *table = g_string_new (TABLE_HEAD "| --- | --- | --- | --- | --- |\n");

  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm != NULL; algorithm++)
    for (const SbHyper *hyper = (*algorithm)->hypers; hyper->name != NULL; hyper++)
      {
        g_autofree char *initial = sb_hyper_format (hyper, hyper->initial);
        g_autofree char *values = NULL;

        if (hyper->kind == SB_HYPER_CHOICE)
          values = g_strjoinv (", ", (char **) hyper->choices);
        else if (hyper->kind == SB_HYPER_BOOLEAN)
          values = g_strdup ("false, true");
        else
          values = g_strdup_printf ("%g to %g", hyper->low, hyper->high);
        g_string_append_printf (table, "| `%s` | `%s` | %s | %s | %s |\n", (*algorithm)->id,
                                hyper->name, initial, values, hyper->help);
      }
  return g_string_free (table, FALSE);
}

/* The table is the last thing on its page. */
static void
test_manual (void)
{
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "../docs/algorithms.md", NULL);
  g_autofree char *table = dup_table ();
  g_autofree char *page = NULL;
  const char *head;

  g_assert_true (g_file_get_contents (path, &page, NULL, NULL));
  head = strstr (page, TABLE_HEAD);
  g_assert_nonnull (head);
  if (g_getenv ("SB_UPDATE_DOCS") != NULL)
    {
      g_autofree char *updated = g_strdup_printf ("%.*s%s", (int) (head - page), page, table);

      g_assert_true (sb_file_write (path, updated, -1, NULL));
    }
  else if (!g_str_equal (head, table))
    g_test_fail_printf ("%s is out of date: run `SB_UPDATE_DOCS=1 ./dev test algorithm`", path);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/algorithm/precedence", test_precedence);
  g_test_add_func ("/algorithm/refusals", test_refusals);
  g_test_add_func ("/algorithm/defaults", test_defaults_read_back);
  g_test_add_func ("/algorithm/manual", test_manual);
  return g_test_run ();
}

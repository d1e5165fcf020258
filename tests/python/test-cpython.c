/* Instrumentation changes nothing: CPython's own tests give the same results with it as without. */
#include "sb-loaded.h"

static const char *const language_tests[] = {
  "patma", "grammar", "scope", "named_expressions", "generators", "richcmp", "compare", "contains",
};

static const char *const library_modules[] = {
  "textwrap", "difflib", "fractions", "statistics", "ipaddress", "calendar", "shlex",
};

static char *library;
static char *tests_folder;
static PyObject *runner;

static char *
dup_results (SbLoaded *loaded, SbProbes probes, const char *test_name)
{
  g_autoptr (GError) error = NULL;
  int n_run = 0;
  const char *exceptions = "";

  sb_loaded_import (loaded, probes, &error);
  g_assert_no_error (error);
  loaded->trace->step_limit = G_MAXINT64;
  loaded->trace->wants_compare_log = probes == SB_PROBES_ALL;

  g_autoptr (PyObject) results = PyObject_CallMethod (runner, "run", "s", test_name);
  if (results == NULL || !PyArg_ParseTuple (results, "is", &n_run, &exceptions))
    sb_python_take_error (&error);
  g_assert_no_error (error);
  g_assert_cmpint (n_run, >, 0);
  g_assert_cmpint (loaded->trace->n_touched > 0, ==, probes != SB_PROBES_NONE);
  sb_loaded_assert_left_out_unseen (loaded);
  return g_strdup_printf ("%d tests\n%s", n_run, exceptions);
}

static void
compare_variants (const char *module_name, const char *test_name)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new_in (library, module_name);
  g_autoptr (GError) error = NULL;

  if (g_str_equal (module_name, test_name))
    {
      g_free (loaded->module->path);
      loaded->module->path =
          g_strdup_printf ("%s/%s.py", tests_folder, test_name + strlen ("test."));
    }
  sb_loaded_open (loaded, &error);
  g_assert_no_error (error);

  g_autofree char *plain = dup_results (loaded, SB_PROBES_NONE, test_name);
  g_test_message ("%s: %s", test_name, plain);
  for (SbProbes probes = SB_PROBES_BRANCHES; probes <= SB_PROBES_ALL; probes++)
    {
      g_autofree char *instrumented = dup_results (loaded, probes, test_name);

      g_assert_cmpstr (instrumented, ==, plain);
    }
}

static void
test_language (gconstpointer name)
{
  g_autofree char *test_name = g_strconcat ("test.test_", name, NULL);

  /* An older Python's copy of it reads `__annotations__` as a variable when it is imported. */
  if (PY_VERSION_HEX >= 0x030e0000 && g_str_equal (name, "grammar")
      && !g_str_has_prefix (tests_folder, library))
    g_test_skip ("This Python comes without its own tests");
  else
    compare_variants (test_name, test_name);
}

static void
test_library (gconstpointer name)
{
  g_autofree char *test_name = g_strconcat ("test.test_", name, NULL);

  compare_variants (name, test_name);
}

static void
add_tests (const char *group, const char *const *names, guint n_names, GTestDataFunc test)
{
  for (guint i = 0; i < n_names; i++)
    {
      g_autofree char *path = g_strdup_printf ("/cpython/%s/%s", group, names[i]);

      g_test_add_data_func (path, names[i], test);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  runner = sb_test_import_script ("run_cpython_tests");
  library = sb_test_dup_library ();

  g_autoptr (PyObject) folder =
      PyObject_CallMethod (runner, "find_tests", "s", g_getenv ("SB_TEST_PYTHON"));
  g_assert_nonnull (folder);
  tests_folder = sb_python_dup_text (folder);
  add_tests ("language", language_tests, G_N_ELEMENTS (language_tests), test_language);
  add_tests ("library", library_modules, G_N_ELEMENTS (library_modules), test_library);
  return g_test_run ();
}

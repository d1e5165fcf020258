/* Instrumentation changes nothing: CPython's own tests give the same results with it as without. */
#include "sb-loaded.h"

static const char *const language_tests[] = {
  "patma", "grammar", "scope", "named_expressions", "generators", "richcmp", "compare", "contains",
};

static const char *const library_modules[] = {
  "textwrap", "difflib", "fractions", "statistics", "ipaddress", "calendar", "shlex",
};

static char *library;
static PyObject *runner;

static char *
dup_results (SbLoaded *loaded, SbProbes probes, const char *test_name)
{
  g_autoptr (GError) error = NULL;
  int n_run;
  const char *exceptions;

  sb_loaded_import (loaded, probes, &error);
  g_assert_no_error (error);
  loaded->trace->step_limit = G_MAXINT64;
  loaded->trace->wants_hints = probes == SB_PROBES_ALL;

  g_autoptr (PyObject) results = PyObject_CallMethod (runner, "run", "s", test_name);
  if (results == NULL || !PyArg_ParseTuple (results, "is", &n_run, &exceptions))
    sb_python_take_error (&error);
  g_assert_no_error (error);
  g_assert_cmpint (n_run, >, 0);
  g_assert_cmpint (loaded->trace->n_touched > 0, ==, probes != SB_PROBES_NONE);
  return g_strdup_printf ("%d tests\n%s", n_run, exceptions);
}

static void
compare_variants (const char *module_name, const char *test_name)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new_in (library, module_name);
  g_autoptr (GError) error = NULL;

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

  compare_variants (test_name, test_name);
}

static void
test_library (gconstpointer name)
{
  g_autofree char *test_name = g_strconcat ("test.test_", name, NULL);

  compare_variants (name, test_name);
}

static void
start (void)
{
  g_autofree char *script =
      g_test_build_filename (G_TEST_DIST, "python", "scripts", "run_cpython_tests.py", NULL);
  g_autofree char *source = NULL;

  g_assert_true (sb_python_start (0, NULL));
  g_assert_true (g_file_get_contents (script, &source, NULL, NULL));

  g_autoptr (PyObject) code = Py_CompileString (source, script, Py_file_input);
  runner = PyImport_ExecCodeModule ("run_cpython_tests", code);
  g_assert_nonnull (runner);

  g_autoptr (PyObject) os = PyImport_ImportModule ("os");
  g_autoptr (PyObject) os_file = PyModule_GetFilenameObject (os);
  library = g_path_get_dirname (PyUnicode_AsUTF8 (os_file));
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
  start ();
  add_tests ("language", language_tests, G_N_ELEMENTS (language_tests), test_language);
  add_tests ("library", library_modules, G_N_ELEMENTS (library_modules), test_library);
  return g_test_run ();
}

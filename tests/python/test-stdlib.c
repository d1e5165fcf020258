/* Every module of the standard library instruments and compiles. With `-m slow`, so does every file
 * of CPython's tests that Python itself accepts. */
#include "sb-loaded.h"

typedef struct
{
  guint n_modules;
  guint n_branches;
} Count;

static gboolean
python_accepts (const char *path)
{
  g_autofree char *data = NULL;

  g_assert_true (g_file_get_contents (path, &data, NULL, NULL));

  g_autoptr (PyObject) code = Py_CompileString (data, path, Py_file_input);
  PyErr_Clear ();
  return code != NULL;
}

static void
check_module (const char *folder, const char *file_name, Count *count)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new_in (folder, "module");
  g_autoptr (GError) error = NULL;

  g_free (loaded->module->path);
  loaded->module->path = g_build_filename (folder, file_name, NULL);
  if (sb_loaded_open (loaded, &error)
      && sb_program_compile (loaded->program, SB_PROBES_BRANCHES, &error)
      && sb_program_compile (loaded->program, SB_PROBES_ALL, &error))
    {
      count->n_modules++;
      count->n_branches += loaded->module->branches->len;
    }
  else if (python_accepts (loaded->module->path))
    g_test_fail_printf ("%s: %s", loaded->module->path, error->message);
}

static void
check_folder (const char *folder, Count *count)
{
  g_autoptr (GDir) entries = g_dir_open (folder, 0, NULL);
  const char *name;

  while (entries != NULL && (name = g_dir_read_name (entries)) != NULL)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      gboolean holds_tests = strstr (name, "test") != NULL && !g_str_equal (name, "unittest");

      if (g_str_has_suffix (name, ".py"))
        check_module (folder, name, count);
      else if (!g_str_has_suffix (name, "-packages") && (g_test_slow () || !holds_tests))
        check_folder (path, count);
    }
}

static void
test_compiles (void)
{
  g_autofree char *library = sb_test_dup_library ();
  Count count = { 0 };

  check_folder (library, &count);
  g_test_message ("%u modules, %u branches", count.n_modules, count.n_branches);
  g_assert_cmpuint (count.n_modules, >, 400);
  g_assert_cmpuint (count.n_branches, >, 20000);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/stdlib/compiles", test_compiles);
  return g_test_run ();
}

#include "project/sb-project.h"

#include <glib/gstdio.h>
#include <unistd.h>

#include "model/sb-error.h"
#include "project/sb-names.h"
#include "sb-config.h"
#include "support/sb-fixture.h"

#define SITE "/lib/python" SB_PYTHON_VERSION "/site-packages"

static SbPool *pool;

/* Each of the @files is NAME, or NAME=CONTENTS. */
static SbScratch *
make_tree (const char *files)
{
  SbScratch *scratch = sb_scratch_new ();
  g_auto (GStrv) entries = g_strsplit (files, ";", -1);

  for (char **entry = entries; *entry != NULL; entry++)
    {
      g_auto (GStrv) parts = g_strsplit (*entry, "=", 2);

      g_free (sb_scratch_write (scratch, parts[0], parts[1] != NULL ? parts[1] : ""));
    }
  return scratch;
}

/* NAME@ROOT for each module, with the root relative to @scratch; or else the error. */
static char *
find (const SbScratch *scratch, const char *relative)
{
  g_autofree char *path = g_build_filename (scratch, relative, NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (SbSettings) settings = sb_settings_new ();
  g_autoptr (GPtrArray) modules = sb_project_find_modules (
      pool, (const char *[]){ path, path, NULL }, settings, NULL, NULL, &error);
  GString *text = g_string_new (modules == NULL ? error->message : NULL);

  g_assert_true (modules != NULL || g_error_matches (error, SB_ERROR, SB_ERROR_USAGE));
  for (guint i = 0; modules != NULL && i < modules->len; i++)
    {
      const SbModule *module = modules->pdata[i];

      g_string_append_printf (text, "%s%s@%s%s", i > 0 ? " " : "", module->name, module->root,
                              module->error != NULL ? "!" : "");
    }
  g_string_replace (text, scratch, "", 0);
  return g_string_free (text, FALSE);
}

static void
test_modules (void)
{
  static const char *const cases[][3] = {
    { "a.py", "a.py", "a@" },
    { "my-script.py;01 intro.py;v1.2.py", ".", "01 intro@ my-script@ v1.2@" },
    { "p/__init__.py;p/v1.2.py", "p/v1.2.py", "p.v1.2@!" },
    { "p/__init__.py;p/q/__init__.py;p/q/m.py", "p/q/m.py", "p.q.m@" },
    { "p/__init__.py=def f(): pass;p/q/__init__.py;p/m.py", "p", "p@ p.m@" },
    { "pyproject.toml;src/p/__init__.py;src/p/m.py", ".", "p.m@/src" },
    { "pyproject.toml;src/ns/deep/m.py", ".", "ns.deep.m@/src" },
    { "pyproject.toml;scripts/m.py", ".", "m@/scripts" },
    { "ns/sub/m.py=from ..other import x", "ns/sub/m.py", "ns.sub.m@" },
    { "ns/a.py=from ns import b;ns/b.py", "ns/a.py", "ns.a@" },
    { "tool/a.py=from tool import b;tool/tool.py;tool/b.py", "tool/a.py", "a@/tool" },
    { "p/__init__.py;p/plain/m.py", "p/plain/m.py", "p.plain.m@" },
    { "a.py;test_a.py;a_test.py;conftest.py;setup.py;tests/b.py;.git/c.py;.d.py;env/pyvenv.cfg;"
      "env/e.py;build/f.py;notes.txt",
      ".", "a@" },
    { "tests/test_a.py", "tests/test_a.py", "test_a@/tests" },
    /* Text that only looks like code decides nothing, and an import may take any form. */
    { "d/m.py='''\nfrom ..other import x\n'''", "d/m.py", "m@/d" },
    { "ns/a.py=import os, ns.b;ns/b.py", "ns/a.py", "ns.a@" },
    { "ns/a.py=from ns import (\n  b,\n);ns/b.py", "ns/a.py", "ns.a@" },
    { "ns/m.py=from.other import x", "ns/m.py", "ns.m@" },
    { "p/__init__.py=# The defaults;p/m.py", ".", "p.m@" },
    { "S.PY;t.Py", ".", "S@ t@" },
    { "S.PY", "S.PY", "S@" },
    /* Named like tests. */
    { "load_test.py=def f(): pass;test_rig.py=def f(): pass", ".", "load_test@ test_rig@" },
    { "a.py;test_a.py=def f(): pass;b_test.py=def test_b(): pass;c_test.py=def f(): pass\nassert f;"
      "tests.py=class C(Base):\n  def test_c(self): pass;d_test.py=import pytest\ndef f(): pass",
      ".", "a@" },
    /* Namesakes. */
    { "a/m.py;b/m.py;c.py", ".", "a.m@ b.m@ c@" },
    { "m.py;e/a/m.py", ".", "a.m@/e m@" },
    { "x/a/m.py;y/a/m.py", ".", "a.m@/x y.a.m@" },
    { "m.py;e/json/m.py", ".", "e.json.m@ m@" },
    { "m.py;e/flask/m.py=import flask", ".", "e.flask.m@ m@" },
    { "a-1/m.py;a-2/m.py;c.py", ".", "m@/a-1 m@/a-2! c@" },
    { "a/m.py=import h;a/h.py;b/m.py=import h;b/h.py", ".", "a.h@ m@/a b.h@ m@/b!" },
    { "m.py;b/m.py;b/n.py=import m;b/o.py=import n;b/p.py", ".", "b.m@ n@/b! o@/b! p@/b m@" },
    { "p/__init__.py;p/m.py;p_m.py", ".", "p.m@! p_m@" },
    /* What Git ignores. */
    { ".gitignore=gen/\n*_pb2.py;a.py;a_pb2.py;gen/b.py", ".", "a@" },
    { ".git/HEAD;.gitignore=/d/x.py;d/x.py;d/y.py", "d", "y@/d" },
    { "setup.cfg;.gitignore=x.py;d/x.py;d/y.py", "d", "y@/d" },
    { ".gitignore=x.py;d/.git/HEAD;d/x.py;d/y.py", ".", "x@/d y@/d" },
    { ".git/info/exclude=x.py;x.py;y.py", ".", "y@" },
    { ".git/HEAD;.gitignore=gen/*;gen/x.py", "gen", "x@/gen" },
    { ".gitignore=x.py;x.py", "x.py", "x@" },
    { "a.py", "b.py", "Cannot open “/b.py”: No such file or directory" },
    { "a.txt", "a.txt", "“/a.txt” is neither a .py file nor a folder" },
    { "d/test_a.py", "d", "The folder “/d” has no Python modules, other than tests" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (SbScratch) scratch = make_tree (cases[i][0]);
      g_autofree char *found = find (scratch, cases[i][1]);

      g_assert_cmpstr (found, ==, cases[i][2]);
    }
}

static void
test_links (void)
{
  static const char *const links[][2] = {
    { "m.py", "d/alias.py" }, { ".", "d/circle" }, { "..", "d/up" }, { "gone.py", "d/broken.py" }
  };
  g_autoptr (SbScratch) scratch = make_tree ("d/m.py;outside.py");
  g_autofree char *found = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (links); i++)
    {
      g_autofree char *path = g_build_filename (scratch, links[i][1], NULL);

      g_assert_no_errno (symlink (links[i][0], path));
    }
  found = find (scratch, "d");
  g_assert_cmpstr (found, ==, "m@/d");
}

static void
set_modes (const SbScratch *scratch, const char *const *names, int mode)
{
  for (const char *const *name = names; *name != NULL; name++)
    {
      g_autofree char *path = g_build_filename (scratch, *name, NULL);

      g_assert_no_errno (g_chmod (path, mode));
    }
}

static void
test_unreadable_folders (void)
{
  static const char *const closed[] = { "a/data", "b/data", "b/tests", NULL };
  g_autoptr (SbScratch) scratch = NULL;
  g_autofree char *all = NULL;
  g_autofree char *named = NULL;

  if (!g_test_subprocess ())
    {
      g_test_trap_subprocess (NULL, 0, G_TEST_SUBPROCESS_INHERIT_STDERR);
      g_test_trap_assert_passed ();
      return;
    }

  /* Root reads any folder. */
  if (getuid () == 0)
    g_assert_no_errno (setuid (65534));
  scratch = make_tree ("a/data/m.py;b/data/n.py;b/tests/t.py;o.py");
  set_modes (scratch, closed, 0);
  all = find (scratch, ".");
  named = find (scratch, "a/data");
  set_modes (scratch, closed, 0700);
  g_assert_cmpstr (all, ==, "data@/a! data@/b! o@");
  g_assert_cmpstr (named, ==, "data@/a!");
}

static void
run_shell (const char *folder, const char *script)
{
  const char *argv[] = { "/bin/sh", "-ec", script, NULL };
  int status;

  g_assert_true (
      g_spawn_sync (folder, (char **) argv, NULL, 0, NULL, NULL, NULL, NULL, &status, NULL));
  g_assert_true (g_spawn_check_wait_status (status, NULL));
}

/* A package in a src layout that needs a C extension, which only its own environment has. */
static void
test_real_environment (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  const char *paths[] = { fixture->scratch, NULL };
  g_autoptr (GError) error = NULL;
  static const char *const files[][2] = {
    { "pyproject.toml", "" },
    { "src/shop/__init__.py", "" },
    { "src/shop/broken.py", "import shop.nowhere\ndef f(): pass\n" },
    { "src/shop/limits.py", "LIMIT = -40\n" },
    { "src/shop/prices.py", "import fast\n"
                            "from .limits import LIMIT\n"
                            "def check(n: int):\n"
                            "    if fast.negate(n) == LIMIT: return 1\n" },
    { "fast.c",
      "#include <Python.h>\n"
      "static PyObject *negate(PyObject *m, PyObject *x) { return PyNumber_Negative(x); }\n"
      "static PyMethodDef all[] = { { \"negate\", negate, METH_O }, { 0 } };\n"
      "static PyModuleDef def = { PyModuleDef_HEAD_INIT, \"fast\", 0, -1, all };\n"
      "PyMODINIT_FUNC PyInit_fast(void) { return PyModule_Create(&def); }\n" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++)
    g_free (sb_scratch_write (fixture->scratch, files[i][0], files[i][1]));
  run_shell (
      fixture->scratch,
      "$SB_TEST_PYTHON -m venv --without-pip .venv\n"
      "headers=$($SB_TEST_PYTHON -c 'import sysconfig; print(sysconfig.get_path(\"include\"))')\n"
      "cc -shared -fPIC -I$headers fast.c -o .venv" SITE "/fast.so");

  fixture->run = sb_runner_load (fixture->runner, paths, fixture->settings, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (fixture->run->modules->len, ==, 3);
  g_assert_nonnull (((SbModule *) fixture->run->modules->pdata[0])->error);

  g_assert_true (sb_runner_search (fixture->runner, fixture->run, NULL, NULL, NULL));
  g_assert_cmpuint (fixture->run->results->len, ==, 2);
  for (guint i = 0; i < 2; i++)
    {
      const SbResult *row = fixture->run->results->pdata[i];

      g_assert_cmpint (row->status, ==, SB_STATUS_COVERED);
      g_assert_true ((row->target == 0) == g_str_equal (row->call, "check(40)"));
    }
}

static void
test_type_settings (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("avm");
  g_autoptr (GError) error = NULL;

  sb_fixture_load (fixture, "class Box:\n    def __init__(self, size): pass\n");
  g_ptr_array_add (fixture->settings->types, g_strdup ("Box.size=int"));
  g_ptr_array_add (fixture->settings->types, g_strdup ("Box.__init__.size=int"));
  g_ptr_array_add (fixture->settings->ranges, g_strdup ("Box.__init__.size=1:2"));
  g_ptr_array_add (fixture->settings->ranges, g_strdup ("size=1:2"));
  g_ptr_array_add (fixture->settings->ranges, g_strdup ("1:2"));
  g_ptr_array_add (fixture->settings->functions, g_strdup ("Box"));
  g_assert_true (sb_names_check (fixture->run->modules, fixture->settings, NULL));

  g_ptr_array_add (fixture->settings->types, g_strdup ("Box.sise=int"));
  g_assert_false (sb_names_check (fixture->run->modules, fixture->settings, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
  g_assert_nonnull (strstr (error->message, "Box.size"));
}

static void
test_files (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("auto");

  sb_fixture_search (fixture,
                     "import os\n"
                     "def load(name):\n"
                     "    if not os.path.exists(name): return None\n"
                     "    with open(name) as file:\n"
                     "        if name.endswith('.ini') and file.read() == '[main]': pass\n");
  g_assert_cmpstr (sb_fixture_get_row (fixture, "load:2:True")->call, ==,
                   "load(write_file(\"input.ini\", \"[main]\"))");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_unsetenv ("VIRTUAL_ENV");
  g_test_add_func ("/project/modules", test_modules);
  g_test_add_func ("/project/links", test_links);
  g_test_add_func ("/project/unreadable-folders", test_unreadable_folders);
  g_test_add_func ("/project/real-environment", test_real_environment);
  g_test_add_func ("/project/type-settings", test_type_settings);
  g_test_add_func ("/project/files", test_files);
  pool = sb_pool_new ();

  int status = g_test_run ();
  sb_pool_free (pool);
  return status;
}

/* Which Python is chosen for a file. No interpreter here is real, since none may be executed. */
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

#include "model/sb-error.h"
#include "project/sb-environment.h"
#include "sb-config.h"
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define SITE "python" SB_PYTHON_VERSION "/site-packages"

typedef struct
{
  SbScratch *scratch;
  SbSettings *settings;
  char *module;
} Project;

static void
set_up (Project *self, gconstpointer data)
{
  self->scratch = sb_scratch_new ();
  self->settings = sb_settings_new ();
  self->module = sb_scratch_write (self->scratch, "project/src/m.py", "");
  g_unsetenv ("VIRTUAL_ENV");
  g_unsetenv ("CONDA_PREFIX");
}

static void
tear_down (Project *self, gconstpointer data)
{
  g_free (self->module);
  sb_settings_free (self->settings);
  sb_scratch_free (self->scratch);
}

static char *
dup_path (const Project *self, const char *name)
{
  return g_build_filename (self->scratch, name, NULL);
}

static void
add_file (const Project *self, const char *name, int mode)
{
  g_autofree char *path = sb_scratch_write (self->scratch, name, "");

  g_assert_no_errno (g_chmod (path, mode));
}

static void
add_link (const Project *self, const char *name, const char *target)
{
  g_autofree char *path = sb_scratch_write (self->scratch, name, "");

  g_assert_no_errno (unlink (path));
  g_assert_no_errno (symlink (target, path));
}

static void
activate (const Project *self, const char *variable, const char *name)
{
  g_autofree char *path = dup_path (self, name);

  g_setenv (variable, path, TRUE);
}

/* @expected is the interpreter or "system", and then the search path, without the scratch folder.
 */
static void
expect (const Project *self, const char *expected)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SbEnvironment) chosen = sb_environment_choose (self->module, self->settings, &error);
  g_autoptr (GString) text = NULL;

  g_assert_no_error (error);
  text = g_string_new (chosen->interpreter ?: "system");
  for (guint i = 0; i < chosen->search_path->len; i++)
    g_string_append_printf (text, " %s", (const char *) chosen->search_path->pdata[i]);
  g_string_replace (text, self->scratch, "", 0);
  g_assert_cmpstr (text->str, ==, expected);
}

static void
expect_refusal (const Project *self, const char *part)
{
  g_autoptr (GError) error = NULL;

  g_assert_null (sb_environment_choose (self->module, self->settings, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
  sb_assert_contains (error->message, part);
}

static void
test_order (Project *self, gconstpointer data)
{
  expect (self, "system");
  add_file (self, ".venv/bin/python", 0700);
  expect (self, "/.venv/bin/python");
  add_file (self, "project/.venv/bin/python3", 0700);
  expect (self, "/project/.venv/bin/python3");

  add_file (self, "conda/bin/python", 0700);
  activate (self, "CONDA_PREFIX", "conda");
  expect (self, "/conda/bin/python");
  add_file (self, "active/bin/python", 0700);
  activate (self, "VIRTUAL_ENV", "active");
  expect (self, "/active/bin/python");

  add_file (self, "named/bin/python", 0700);
  self->settings->venv = dup_path (self, "named");
  expect (self, "/named/bin/python");
  add_file (self, "python3.99", 0700);
  self->settings->python = dup_path (self, "python3.99");
  expect (self, "/python3.99");
  sb_set_text (&self->settings->python, SB_PYTHON_EXECUTABLE);
  expect (self, "system");
}

static void
test_link_to_the_system (Project *self, gconstpointer data)
{
  add_link (self, "env/bin/python", SB_PYTHON_EXECUTABLE);
  self->settings->python = dup_path (self, "env/bin/python");
  expect (self, "system");
  add_file (self, "env/pyvenv.cfg", 0600);
  expect (self, "/env/bin/python");
}

static void
test_name_or_folder (Project *self, gconstpointer data)
{
  g_autofree char *path = g_strdup (g_getenv ("PATH"));

  add_file (self, "env/bin/python", 0700);
  self->settings->python = dup_path (self, "env");
  expect (self, "/env/bin/python");

  activate (self, "PATH", "env/bin");
  sb_set_text (&self->settings->python, "python");
  expect (self, "/env/bin/python");
  sb_set_text (&self->settings->python, "python3.99");
  expect_refusal (self, "Cannot run “python3.99”");
  g_setenv ("PATH", path, TRUE);
}

static void
test_lost_interpreter (Project *self, gconstpointer data)
{
  add_file (self, "project/.venv/lib/" SITE "/x.py", 0600);
  expect (self, "system /project/.venv/lib/" SITE);
  add_link (self, "project/.venv/bin/python", "nowhere");
  add_link (self, "project/.venv/lib64", "lib");
  expect (self, "system /project/.venv/lib/" SITE);

  add_file (self, "env/lib/" SITE "/x.py", 0600);
  add_file (self, "env/lib64/" SITE "/y.py", 0600);
  add_file (self, "env/bin/python", 0600);
  self->settings->venv = dup_path (self, "env");
  expect (self, "system /env/lib/" SITE " /env/lib64/" SITE);
}

static void
test_unusable (Project *self, gconstpointer data)
{
  g_autoptr (SbEnvironment) chosen = NULL;

  add_file (self, "old/lib/python3.7/site-packages/x.py", 0600);
  add_file (self, "project/.venv/bin/python", 0700);
  activate (self, "VIRTUAL_ENV", "old");
  expect (self, "/project/.venv/bin/python");
  chosen = sb_environment_choose (self->module, self->settings, NULL);
  sb_assert_contains (sb_english (chosen->notice), "made for Python 3.7");

  self->settings->venv = dup_path (self, "old");
  expect_refusal (self, sb_english (chosen->notice));
  sb_set_text (&self->settings->venv, self->scratch);
  expect_refusal (self, "is not a virtual environment");
  sb_set_text (&self->settings->python, self->module);
  expect_refusal (self, "no such executable file");
  sb_set_text (&self->settings->python, "");
  expect_refusal (self, "no such executable file");

  add_file (self, "\xff", 0700);
  g_free (self->settings->python);
  self->settings->python = dup_path (self, "\xff");
  expect_refusal (self, "not valid UTF-8");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add ("/environment/order", Project, NULL, set_up, test_order, tear_down);
  g_test_add ("/environment/link-to-the-system", Project, NULL, set_up, test_link_to_the_system,
              tear_down);
  g_test_add ("/environment/name-or-folder", Project, NULL, set_up, test_name_or_folder, tear_down);
  g_test_add ("/environment/lost-interpreter", Project, NULL, set_up, test_lost_interpreter,
              tear_down);
  g_test_add ("/environment/unusable", Project, NULL, set_up, test_unusable, tear_down);
  return g_test_run ();
}

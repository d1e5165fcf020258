#include "support/sb-command.h"

void
sb_command_free (SbCommand *self)
{
  g_free (self->out);
  g_free (self->err);
  g_free (self);
}

GSubprocess *
sb_command_start (const char *folder, const char *line)
{
  g_autoptr (GSubprocessLauncher) launcher =
      g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_PIPE);
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) words = NULL;
  GSubprocess *process;

  g_assert_true (g_shell_parse_argv (line, NULL, &words, NULL));
  for (guint i = 0; words[i] != NULL && (i == 0 || g_str_equal (words[0], "env")); i++)
    {
      g_autofree char *word = words[i];

      if (g_str_equal (word, "shiftbench-cli"))
        words[i] = g_test_build_filename (G_TEST_BUILT, word, NULL);
      else if (g_str_equal (word, "python"))
        words[i] = g_strdup (g_getenv ("SB_TEST_INTERPRETER") ?: g_getenv ("SB_TEST_PYTHON"));
      else
        words[i] =
            g_strdup (g_str_equal (word, "system-python") ? g_getenv ("SB_TEST_PYTHON") : word);
    }

  g_subprocess_launcher_set_cwd (launcher, folder);
  g_subprocess_launcher_setenv (launcher, "PYTHONDONTWRITEBYTECODE", "1", TRUE);
  g_subprocess_launcher_setenv (launcher, "PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1", TRUE);
  g_subprocess_launcher_unsetenv (launcher, "PYTHONPATH");
  g_subprocess_launcher_unsetenv (launcher, "VIRTUAL_ENV");
  process = g_subprocess_launcher_spawnv (launcher, (const char *const *) words, &error);
  g_assert_no_error (error);
  return process;
}

SbCommand *
sb_command_wait (GSubprocess *process)
{
  SbCommand *self = g_new0 (SbCommand, 1);
  g_autoptr (GError) error = NULL;

  g_subprocess_communicate_utf8 (process, NULL, NULL, &self->out, &self->err, &error);
  g_assert_no_error (error);
  self->status = g_subprocess_get_if_exited (process) ? g_subprocess_get_exit_status (process)
                                                      : 128 + g_subprocess_get_term_sig (process);
  return self;
}

SbCommand *
sb_command_run (const char *folder, const char *line, int status)
{
  g_autoptr (GSubprocess) process = sb_command_start (folder, line);
  SbCommand *self = sb_command_wait (process);

  if (self->status != status)
    g_error ("“%s” ended with %d, not %d:\n%s%s", line, self->status, status, self->out, self->err);
  return self;
}

void
sb_command_check_tests (const char *folder, const char *tests)
{
  /* With -P the working folder is not on the path, just as with the `pytest` command. */
  g_autofree char *pytest =
      g_strconcat ("python -P -m pytest -q -p no:cacheprovider ", tests, NULL);
  g_autofree char *flake8 = g_strconcat ("system-python -P -m flake8 --isolated -j1 ", tests, NULL);

  sb_command_free (sb_command_run (folder, pytest, 0));
  sb_command_free (sb_command_run (folder, flake8, 0));
}

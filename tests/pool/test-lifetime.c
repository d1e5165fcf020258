/* How workers are found, and that they leave nothing behind. */
#include <gio/gio.h>
#include <glib/gstdio.h>

#include "pool/sb-paths.h"
#include "sandbox/sb-folder.h"
#include "sb-config.h"
#include "support/sb-command.h"
#include "support/sb-scratch.h"

static char *
dup_program (const char *name)
{
  return g_test_build_filename (G_TEST_BUILT, name, NULL);
}

static gboolean
has_ended (const char *pid)
{
  g_autofree char *path = g_build_filename ("/proc", pid, "stat", NULL);
  g_autofree char *text = NULL;

  return !g_file_get_contents (path, &text, NULL, NULL) || strstr (text, ") Z ") != NULL;
}

static guint
count_files (const char *folder)
{
  g_auto (GStrv) names = sb_folder_list (folder);

  return g_strv_length (names);
}

/* @signal goes to the command while a call is stuck. The test's own time limit ends any wait. */
static void
test_signal (gconstpointer signal)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbScratch) temporary = sb_scratch_new ();
  g_autoptr (SbScratch) notes = sb_scratch_new ();
  g_autofree char *source = g_strdup_printf ("import os\n"
                                             "def stuck():\n"
                                             "  open('litter', 'w').close()\n"
                                             "  open(f'%s/{os.getppid()}', 'w').close()\n"
                                             "  open(f'%s/{os.getpid()}', 'w').close()\n"
                                             "  sum(range(10**14))\n",
                                             notes, notes);
  g_autofree char *path = sb_scratch_write (scratch, "subject.py", source);
  g_autofree char *allow = g_strconcat ("write=", notes, NULL);
  g_autofree char *cli = dup_program ("shiftbench-cli");
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (
      G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);

  g_subprocess_launcher_setenv (launcher, "TMPDIR", temporary, TRUE);
  g_autoptr (GSubprocess) command =
      g_subprocess_launcher_spawn (launcher, NULL, cli, "run", path, "--out", scratch, "--allow",
                                   allow, "--call-timeout", "999", NULL);

  while (count_files (notes) < 2 && g_subprocess_get_identifier (command) != NULL)
    g_usleep (10000);
  g_assert_cmpuint (count_files (temporary), >, 0);
  g_subprocess_send_signal (command, GPOINTER_TO_INT (signal));
  g_assert_true (g_subprocess_wait (command, NULL, NULL));
  if (GPOINTER_TO_INT (signal) == SIGINT)
    g_assert_cmpint (g_subprocess_get_exit_status (command), ==, 130);

  g_auto (GStrv) pids = sb_folder_list (notes);
  g_assert_cmpuint (g_strv_length (pids), ==, 2);
  while (!has_ended (pids[0]) || !has_ended (pids[1]) || count_files (temporary) > 0)
    g_usleep (10000);
}

/* The launcher ends the interpreter and removes its scratch folder. */
static void
test_signal_with_venv (gconstpointer signal)
{
  g_autoptr (SbScratch) venv = sb_scratch_new ();

  sb_command_free (sb_command_run (venv, "python -m venv --without-pip .", 0));
  g_setenv ("VIRTUAL_ENV", venv, TRUE);
  test_signal (signal);
  g_unsetenv ("VIRTUAL_ENV");
}

static char *
install (const char *prefix, const char *configured_folder, const char *name)
{
  g_autofree char *folder = g_build_filename (prefix, configured_folder + strlen (SB_PREFIX), NULL);
  g_autofree char *built = dup_program (name);
  g_autoptr (GFile) from = g_file_new_for_path (built);
  g_autoptr (GFile) to = g_file_new_build_filename (folder, name, NULL);

  g_assert_no_errno (g_mkdir_with_parents (folder, 0755));
  g_assert_true (g_file_copy (from, to, G_FILE_COPY_NONE, NULL, NULL, NULL, NULL));
  return g_file_get_path (to);
}

static void
test_any_prefix (void)
{
  g_autoptr (SbScratch) prefix = sb_scratch_new ();
  g_autofree char *cli = install (prefix, SB_BINDIR, "shiftbench-cli");
  g_autofree char *path = sb_scratch_write (prefix, "subject.py", "def found(): pass\n");
  char *argv[] = { cli, "branches", path, NULL };
  g_autofree char *complaint = NULL;
  g_autofree char *listing = NULL;
  int status;

  g_assert_true (g_spawn_sync (NULL, argv, NULL, 0, NULL, NULL, NULL, &complaint, &status, NULL));
  g_assert_cmpint (status, !=, 0);

  g_autofree char *worker = install (prefix, SB_LIBEXECDIR, "shiftbench-worker");
  g_assert_nonnull (strstr (complaint, worker));
  g_assert_true (g_spawn_sync (NULL, argv, NULL, 0, NULL, NULL, &listing, NULL, &status, NULL));
  g_assert_cmpint (status, ==, 0);
  g_assert_nonnull (strstr (listing, "found"));
}

/* LD_PRELOAD, which names the clock shim, takes a space for the end of a path. */
static void
test_launcher_in_odd_prefix (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *prefix = g_build_filename (scratch, "a b:c", NULL);
  g_autofree char *cli = install (prefix, SB_BINDIR, "shiftbench-cli");
  g_autofree char *line = g_strdup_printf ("'%s' branches subject.py --venv env", cli);
  g_auto (GStrv) built = sb_folder_list (g_test_get_dir (G_TEST_BUILT));

  g_free (install (prefix, SB_LIBEXECDIR, "shiftbench-launcher"));
  for (char **name = built; *name != NULL; name++)
    if (g_pattern_match_simple ("shiftbench-*.so", *name))
      g_free (install (prefix, SB_LIBEXECDIR, *name));
  g_free (sb_scratch_write (scratch, "subject.py", "def found(): pass\n"));
  sb_command_free (sb_command_run (scratch, "python -m venv --without-pip env", 0));

  g_autoptr (SbCommand) command = sb_command_run (scratch, line, 0);
  sb_assert_contains (command->out, "found");
}

static void
test_build_folder (void)
{
  g_autofree char *example = g_build_filename (sb_paths_get_data (), "examples/triangle.py", NULL);

  g_assert_true (g_file_test (sb_paths_get_worker (), G_FILE_TEST_IS_EXECUTABLE));
  g_assert_true (g_file_test (example, G_FILE_TEST_IS_REGULAR));
  g_assert_true (g_file_test (sb_paths_get_experiments (), G_FILE_TEST_IS_DIR));
}

/* It removes the folder that it is given, but only when a supervisor gave it. */
static void
test_worker_by_hand (void)
{
  g_autoptr (SbScratch) folder = sb_scratch_new ();
  char *argv[] = { (char *) sb_paths_get_worker (), "0", folder, NULL };
  int status;

  g_free (sb_scratch_write (folder, "precious", ""));
  g_assert_true (g_spawn_sync (NULL, argv, NULL, G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL, NULL, NULL,
                               &status, NULL));
  g_assert_cmpint (status, !=, 0);
  g_assert_cmpuint (count_files (folder), ==, 1);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/lifetime/interrupted", GINT_TO_POINTER (SIGINT), test_signal);
  g_test_add_data_func ("/lifetime/killed", GINT_TO_POINTER (SIGKILL), test_signal);
  g_test_add_data_func ("/lifetime/venv/interrupted", GINT_TO_POINTER (SIGINT),
                        test_signal_with_venv);
  g_test_add_data_func ("/lifetime/venv/killed", GINT_TO_POINTER (SIGKILL), test_signal_with_venv);
  g_test_add_func ("/lifetime/venv/odd-prefix", test_launcher_in_odd_prefix);
  g_test_add_func ("/lifetime/any-prefix", test_any_prefix);
  g_test_add_func ("/lifetime/build-folder", test_build_folder);
  g_test_add_func ("/lifetime/worker-by-hand", test_worker_by_hand);
  return g_test_run ();
}

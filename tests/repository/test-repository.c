/* What is shipped beside the programs must agree with them. */
#include <string.h>

#include "sb-config.h"
#include "support/sb-scratch.h"

/* Runs a line of bash in @folder, with the programs on PATH and the checkout in $TOP. It must
 * succeed. Returns what it printed. */
static char *
run_line (const char *folder, const char *line)
{
  g_autofree char *path = g_strconcat (g_test_get_dir (G_TEST_BUILT), ":", g_getenv ("PATH"), NULL);
  g_autofree char *top = g_path_get_dirname (g_test_get_dir (G_TEST_DIST));
  g_auto (GStrv) environment =
      g_environ_setenv (g_environ_setenv (g_get_environ (), "PATH", path, TRUE), "TOP", top, TRUE);
  const char *argv[] = { "bash", "-c", line, NULL };
  g_autofree char *complaints = NULL;
  char *output = NULL;
  int status;

  g_assert_true (g_spawn_sync (folder, (char **) argv, environment, G_SPAWN_SEARCH_PATH, NULL, NULL,
                               &output, &complaints, &status, NULL));
  if (status != 0)
    g_error ("“%s” failed:\n%s%s", line, output, complaints);
  return output;
}

static void
test_line_succeeds (gconstpointer line)
{
  g_free (run_line (g_test_get_dir (G_TEST_BUILT), line));
}

static void
test_man_page_has_every_option (void)
{
  g_autofree char *page = run_line (NULL, "tr -d '\\\\' <\"$TOP/data/man/shiftbench-cli.1\"");
  g_autofree char *options = run_line (
      NULL, "for command in branches run plot experiment; do shiftbench-cli $command --help; done"
            " | sed -nE 's/^  (-., )?(--[a-z-]+=?).*/\\2/p'");
  g_auto (GStrv) names = g_strsplit (g_strstrip (options), "\n", -1);

  g_assert_cmpuint (g_strv_length (names), >, 30);
  for (char **name = names; *name != NULL; name++)
    if (strstr (page, *name) == NULL)
      g_test_fail_printf ("%s is not in the man page", *name);
}

static void
test_completion (void)
{
  static const char *const cases[][2] = {
    { "br", "branches" },
    { "run --fail", "--fail-under=" },
    { "run --algorithm hc-", "hc-shift" },
    { "run --set basin", "basin_max_search=" },
    { "plot --kind w", "warp" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *line = g_strdup_printf (
          ". /usr/share/bash-completion/bash_completion; . \"$TOP/data/shiftbench-cli.bash\";"
          "COMP_LINE='shiftbench-cli %s'; COMP_POINT=${#COMP_LINE}; COMP_WORDS=($COMP_LINE);"
          "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _shiftbench_cli shiftbench-cli;"
          "echo -n \"${COMPREPLY[*]}\"",
          cases[i][0]);
      g_autofree char *offered = run_line (NULL, line);

      g_assert_cmpstr (offered, ==, cases[i][1]);
    }
}

/* Runs the page's commands in order, beside the examples. Returns how many it had. */
static guint
run_page (const char *page)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *extract = g_strdup_printf (
      "cp \"$TOP\"/data/examples/*.py . && ln -s \"$TOP/data\" \"$TOP/benchmarks\" . &&"
      "sed -n '/^```sh$/,/^```$/p' '%s' | sed -e ':a' -e '/\\\\$/{N;s/\\\\\\n//;ba}'"
      " | sed -nE 's,^(build/)?(shiftbench-cli ),\\2,p'",
      page);
  g_autofree char *text = run_line (scratch, extract);
  g_auto (GStrv) commands = g_strsplit (g_strstrip (text), "\n", -1);

  for (char **command = commands; *command != NULL; command++)
    g_free (run_line (scratch, *command));
  return g_strv_length (commands);
}

static void
test_the_manual_s_commands_work (void)
{
  g_autofree char *list = run_line (NULL, "ls \"$TOP\"/README.md \"$TOP\"/docs/*.md");
  g_auto (GStrv) pages = g_strsplit (g_strstrip (list), "\n", -1);
  guint n_commands = 0;

  for (char **page = pages; *page != NULL; page++)
    n_commands += run_page (*page);
  g_assert_cmpuint (n_commands, >, 0);
}

int
main (int argc, char **argv)
{
  g_autofree char *desktop_file = NULL;

  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/repository/man-page", test_man_page_has_every_option);
  g_test_add_func ("/repository/completion", test_completion);
  g_test_add_func ("/repository/manual", test_the_manual_s_commands_work);

  /* A build without the window has no desktop files. */
  desktop_file = g_test_build_filename (G_TEST_BUILT, "data", SB_APP_ID ".desktop", NULL);
  if (g_file_test (desktop_file, G_FILE_TEST_EXISTS))
    {
      g_test_add_data_func ("/repository/desktop-file", "desktop-file-validate data/*.desktop",
                            test_line_succeeds);
      g_test_add_data_func ("/repository/appstream",
                            "appstreamcli validate --no-net data/*.metainfo.xml",
                            test_line_succeeds);
    }
  return g_test_run ();
}

#include <glib/gi18n.h>
#include <langinfo.h>
#include <locale.h>
#include <signal.h>

#include "app/cli/sb-cli.h"
#include "model/sb-error.h"
#include "pool/sb-paths.h"
#include "sb-config.h"

static const struct
{
  const char *name;
  int (*run) (int argc, char **argv);
  const char *help;
} commands[] = {
  { "branches", sb_command_branches, N_ ("List the branches of Python files") },
  { "run", sb_command_run, N_ ("Search for inputs, and write tests and tables") },
  { "plot", sb_command_plot, N_ ("Draw a figure from a saved run") },
  { "experiment", sb_command_experiment, N_ ("Compare algorithms over programs and seeds") },
};

static void
print_usage (FILE *stream)
{
  sb_cli_print (stream, "%s\n  shiftbench-cli %s\n\n%s\n\n%s\n", _ ("Usage:"),
                _ ("COMMAND [OPTION…]"),
                _ ("Finds inputs that reach every branch of a Python program."), _ ("Commands:"));
  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    sb_cli_print (stream, "  %-12s%s\n", commands[i].name, _ (commands[i].help));
  sb_cli_print (stream, "\n%s\n  %-12s%s\n  %-12s%s\n\n%s\n  %s\n", _ ("Options:"), "--help",
                _ ("Show this help; after a command, show its options"), "--version",
                _ ("Show the version"), _ ("Example:"),
                "shiftbench-cli run triangle.py --out tests");
}

static void
set_up_locale (void)
{
  setlocale (LC_ALL, "");
  /* Containers often set no locale, and GLib would then print ? for all that is not ASCII. */
  if (g_str_equal (nl_langinfo (CODESET), "ANSI_X3.4-1968"))
    setlocale (LC_CTYPE, "C.UTF-8");
  sb_paths_bind_text_domain ();
}

static int
run_command (int argc, char **argv)
{
  const char *names[G_N_ELEMENTS (commands) + 1] = { NULL };
  g_autoptr (GError) error = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    {
      names[i] = commands[i].name;
      if (g_str_equal (argv[0], names[i]))
        {
          g_autofree char *title = g_strconcat ("shiftbench-cli ", names[i], NULL);

          g_set_prgname (title);
          return commands[i].run (argc, argv);
        }
    }
  if (argv[0][0] == '-')
    sb_error_unknown_name (&error, SB_ERROR_USAGE, _ ("option"), argv[0],
                           (const char *[]){ "--help", "--version", NULL });
  else
    sb_error_unknown_name (&error, SB_ERROR_USAGE, _ ("command"), argv[0], names);
  return sb_cli_fail (error);
}

static int
dispatch (int argc, char **argv)
{
  for (int i = 1; i < argc; i++)
    if (!g_utf8_validate (argv[i], -1, NULL))
      return sb_cli_fail_usage (_ ("“%s” is not valid UTF-8"), argv[i]);

  if (argc < 2)
    {
      print_usage (stderr);
      return SB_EXIT_USAGE;
    }
  if (argc > 2 && g_str_equal (argv[1], "help"))
    return run_command (2, (char *[]){ argv[2], "--help", NULL });
  if (g_strv_contains ((const char *[]){ "--help", "-h", "help", NULL }, argv[1]))
    print_usage (stdout);
  else if (g_str_equal (argv[1], "--version"))
    sb_cli_print (stdout, "shiftbench-cli %s (Python %s)\n", SB_VERSION, SB_WORKER_VERSIONS);
  else
    return run_command (argc - 1, argv + 1);
  return SB_EXIT_DONE;
}

int
main (int argc, char **argv)
{
  int status;

  set_up_locale ();
  /* A reader that leaves early, or a limit on file sizes, must not end a run before it is saved. */
  signal (SIGPIPE, SIG_IGN);
  signal (SIGXFSZ, SIG_IGN);

  status = dispatch (argc, argv);
  return sb_cli_finish_output () ? status : MAX (status, SB_EXIT_FAILED);
}

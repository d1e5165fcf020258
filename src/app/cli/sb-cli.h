/* What the commands of shiftbench-cli share. */
#pragma once

#include <gio/gio.h>
#include <stdio.h>

enum
{
  SB_EXIT_DONE = 0,
  SB_EXIT_FAILED = 1,
  SB_EXIT_USAGE = 2,
  SB_EXIT_INTERRUPTED = 130,
};

/* The commands, one file each. @argv begins with the command's name, and is valid UTF-8. Each
 * returns the exit status. */
int sb_command_branches (int argc, char **argv);
int sb_command_experiment (int argc, char **argv);
int sb_command_plot (int argc, char **argv);
int sb_command_run (int argc, char **argv);

/* Parses the options and leaves the command's name and its operands in @argv. Adds --verbose,
 * which every command has. Answers --help and exits. Errors are SB_ERROR_USAGE; an unknown option
 * gets the nearest known one. */
gboolean sb_cli_parse (GOptionContext *context, int *argc, char ***argv, GError **error);

/* Prints like fprintf(), but shows control characters other than the newline as escapes, so that
 * text from a user's program cannot command the terminal. */
void sb_cli_print (FILE *stream, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* A copy of @text with those escapes, and with newlines escaped too. */
char *sb_cli_dup_safe_line (const char *text);

/* Prints @line and a newline to standard output, in UTF-8 and without escapes, for programs. */
void sb_cli_print_verbatim (const char *line);

/* Flushes standard output. Complains and returns FALSE if any of it was lost, unless its reader
 * merely left early. */
gboolean sb_cli_finish_output (void);

/* Prints "shiftbench-cli: " and a line to standard error. */
void sb_cli_complain (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Complains of @error, and returns the exit status for it. */
int sb_cli_fail (const GError *error);

/* Complains, and returns SB_EXIT_USAGE. */
int sb_cli_fail_usage (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Returns a reference to the cancellable that the first SIGINT, SIGTERM or SIGHUP from now on
 * cancels, while the default main context is turning. */
GCancellable *sb_cli_catch_interrupt (void);

/* After that call: the cancellable that a further SIGINT or SIGTERM cancels. Borrowed. */
GCancellable *sb_cli_get_second_interrupt (void);

#include "app/cli/sb-cli.h"

#include <errno.h>
#include <glib-unix.h>
#include <glib/gi18n.h>

#include "app/cli/sb-progress-bar.h"
#include "model/sb-error.h"
#include "protocol/sb-error-log.h"

static GCancellable *interrupt;
static GCancellable *second_interrupt;
static int output_errno; /* of the first write to standard output that failed */

/* GOptionContext shows its options only through its help. */
static GStrv
list_options (GOptionContext *context)
{
  g_autofree char *help = g_option_context_get_help (context, FALSE, NULL);
  g_autoptr (GRegex) regex = g_regex_new ("^  (?:-., )?(--[a-z-]+)", G_REGEX_MULTILINE, 0, NULL);
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  g_autoptr (GMatchInfo) match = NULL;

  for (g_regex_match (regex, help, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL))
    {
      g_autofree char *name = g_match_info_fetch (match, 1);

      g_strv_builder_add (names, name);
    }
  return g_strv_builder_end (names);
}

static void
explain_failure (GOptionContext *context, char **words, const GError *cause, GError **error)
{
  g_auto (GStrv) known = list_options (context);

  for (; g_error_matches (cause, G_OPTION_ERROR, G_OPTION_ERROR_UNKNOWN_OPTION) && *words; words++)
    {
      g_autofree char *name = g_strndup (*words, strcspn (*words, "="));
      const char *nearest = sb_nearest_name (name, (const char *const *) known);

      if (g_str_has_prefix (name, "--") && nearest != NULL && !g_str_equal (name, nearest))
        {
          sb_error_unknown_name (error, SB_ERROR_USAGE, _ ("option"), name,
                                 (const char *const *) known);
          return;
        }
    }
  if (cause->domain == G_OPTION_ERROR)
    g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("%s (see “%s --help”)"), cause->message,
                 g_get_prgname ());
  else
    g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE, cause->message);
}

gboolean
sb_cli_parse (GOptionContext *context, int *argc, char ***argv, GError **error)
{
  g_auto (GStrv) words = g_strdupv (*argv);
  g_autoptr (GError) cause = NULL;
  static gboolean is_verbose;
  static const GOptionEntry common[] = {
    { "verbose", 0, 0, G_OPTION_ARG_NONE, &is_verbose,
      N_ ("Print the Python errors that are otherwise ignored, with tracebacks") },
    { NULL },
  };

  g_option_context_add_main_entries (context, common, GETTEXT_PACKAGE);

  /* GLib would read make's `-j2` as two options. */
  for (int i = 1; i < *argc && !g_str_equal (words[i], "--"); i++)
    if (g_str_has_prefix (words[i], "-j") && g_ascii_isdigit (words[i][2]))
      {
        g_autofree char *spelled_out = g_strconcat ("--jobs=", words[i] + 2, NULL);

        (*argv)[i] = (char *) g_intern_string (spelled_out);
      }

  if (!g_option_context_parse (context, argc, argv, &cause))
    {
      explain_failure (context, words, cause, error);
      return FALSE;
    }

  if (is_verbose)
    sb_error_log_set_verbose ();

  /* GLib leaves the `--` that stands before an operand with a dash. */
  for (int i = 1; i < *argc; i++)
    if (g_str_equal ((*argv)[i], "--"))
      {
        memmove (*argv + i, *argv + i + 1, (--*argc - i) * sizeof (char *));
        break;
      }
  (*argv)[*argc] = NULL;
  return TRUE;
}

static char *
dup_safe (const char *text, gboolean keep_newlines)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *safe = g_string_new (NULL);

  for (const char *at = valid; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar c = g_utf8_get_char (at);
      gboolean reorders = (c >= 0x202a && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);

      if (c == '\n')
        g_string_append (safe, keep_newlines ? "\n" : "\\n");
      else if (g_unichar_iscntrl (c) || reorders)
        g_string_append_printf (safe, c < 0x100 ? "\\x%02x" : "\\u%04x", c);
      else
        g_string_append_unichar (safe, c);
    }
  return g_string_free (safe, FALSE);
}

char *
sb_cli_dup_safe_line (const char *text)
{
  return dup_safe (text, FALSE);
}

static void
check_output (int result)
{
  if (result == EOF && output_errno == 0)
    output_errno = errno;
}

void
sb_cli_print_verbatim (const char *line)
{
  check_output (puts (line));
}

void
sb_cli_print (FILE *stream, const char *format, ...)
{
  g_autofree char *text = NULL;
  g_autofree char *safe = NULL;
  g_autofree char *converted = NULL;
  const char *charset;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  safe = dup_safe (text, TRUE);
  if (!g_get_charset (&charset))
    converted = g_convert_with_fallback (safe, -1, charset, "UTF-8", "?", NULL, NULL, NULL);
  if (fputs (converted ?: safe, stream) == EOF && stream == stdout)
    check_output (EOF);
}

static void
complain (const char *format, va_list arguments)
{
  g_autofree char *text = g_strdup_vprintf (format, arguments);

  sb_progress_bar_clear ();
  check_output (fflush (stdout));
  sb_cli_print (stderr, "shiftbench-cli: %s\n", text);
}

void
sb_cli_complain (const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  complain (format, arguments);
  va_end (arguments);
}

gboolean
sb_cli_finish_output (void)
{
  check_output (fflush (stdout));
  if (output_errno == 0 || output_errno == EPIPE)
    return TRUE;
  sb_cli_complain (_ ("Cannot write the output: %s"), g_strerror (output_errno));
  return FALSE;
}

int
sb_cli_fail (const GError *error)
{
  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    {
      sb_cli_complain ("%s", _ ("Interrupted"));
      return SB_EXIT_INTERRUPTED;
    }
  sb_cli_complain ("%s", error->message);
  return g_error_matches (error, SB_ERROR, SB_ERROR_USAGE) ? SB_EXIT_USAGE : SB_EXIT_FAILED;
}

int
sb_cli_fail_usage (const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  complain (format, arguments);
  va_end (arguments);
  return SB_EXIT_USAGE;
}

static gboolean
on_interrupt (gpointer user_data)
{
  g_cancellable_cancel (g_cancellable_is_cancelled (interrupt) ? second_interrupt : interrupt);
  return G_SOURCE_CONTINUE;
}

/* Closing a terminal can send two: one from the shell, and one from the kernel. */
static gboolean
on_hangup (gpointer user_data)
{
  g_cancellable_cancel (interrupt);
  return G_SOURCE_CONTINUE;
}

GCancellable *
sb_cli_catch_interrupt (void)
{
  struct sigaction hangup;

  if (interrupt != NULL)
    return g_object_ref (interrupt);

  interrupt = g_cancellable_new ();
  second_interrupt = g_cancellable_new ();
  g_unix_signal_add_full (G_PRIORITY_HIGH, SIGINT, on_interrupt, NULL, NULL);
  g_unix_signal_add_full (G_PRIORITY_HIGH, SIGTERM, on_interrupt, NULL, NULL);
  /* Under nohup it is ignored, and must stay so. */
  if (sigaction (SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
    g_unix_signal_add_full (G_PRIORITY_HIGH, SIGHUP, on_hangup, NULL, NULL);
  return g_object_ref (interrupt);
}

GCancellable *
sb_cli_get_second_interrupt (void)
{
  return second_interrupt;
}

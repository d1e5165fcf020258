#include "app/cli/sb-progress-bar.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include "app/cli/sb-cli.h"

#define BAR_CELLS 20
#define BAR_INTERVAL (G_USEC_PER_SEC / 10)
#define LINE_INTERVAL (10 * G_USEC_PER_SEC)
#define ERASE_LINE "\r\033[K"

static gint64 last_shown;
static gboolean on_screen;

static gboolean
has_terminal (void)
{
  return isatty (STDERR_FILENO) && g_strcmp0 (g_getenv ("TERM"), "dumb") != 0;
}

static int
count_columns (void)
{
  struct winsize size;

  return ioctl (STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static void
draw (double fraction, const char *text)
{
  g_autoptr (GString) line = g_string_new (NULL);
  gboolean unicode = g_get_charset (NULL);
  int room = count_columns () - 1;
  const char *end;

  for (int i = 0; i < BAR_CELLS; i++)
    if (i + 0.5 < fraction * BAR_CELLS)
      g_string_append (line, unicode ? "█" : "#");
    else
      g_string_append (line, unicode ? "░" : "-");
  g_string_append_printf (line, " %s", text);

  /* A line that wraps cannot be drawn over. */
  for (end = line->str; *end != '\0'; end = g_utf8_next_char (end))
    {
      room -= g_unichar_iswide (g_utf8_get_char (end)) ? 2 : 1;
      if (room < 0)
        break;
    }
  fputs (ERASE_LINE, stderr);
  sb_cli_print (stderr, "%.*s", (int) (end - line->str), line->str);
  on_screen = TRUE;
}

gboolean
sb_progress_bar_is_due (void)
{
  gint64 now = g_get_monotonic_time ();

  if (last_shown == 0)
    last_shown = now;
  return now - last_shown >= (has_terminal () ? BAR_INTERVAL : LINE_INTERVAL);
}

void
sb_progress_bar_show (double fraction, const char *text)
{
  g_autofree char *safe = NULL;

  if (!sb_progress_bar_is_due ())
    return;

  last_shown = g_get_monotonic_time ();
  safe = sb_cli_dup_safe_line (text);
  if (has_terminal ())
    draw (fraction, safe);
  else
    sb_cli_print (stderr, "[%3d%%] %s\n", (int) (100 * CLAMP (fraction, 0, 1)), safe);
}

void
sb_progress_bar_clear (void)
{
  if (on_screen)
    fputs (ERASE_LINE, stderr);
  on_screen = FALSE;
}

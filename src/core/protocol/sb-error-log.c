#include "protocol/sb-error-log.h"

#include <unistd.h>

#define VERBOSE_VARIABLE "SHIFTBENCH_VERBOSE"
#define STRICT_VARIABLE "SHIFTBENCH_STRICT"

/* Erases the progress bar, if one is on the terminal's current line. */
#define CLEAR_LINE "\r\033[K"

SB_DEFINE_RECORD (SbSwallowed,
                  sb_swallowed,
                  SB_FIELD (SbSwallowed, traceback, TEXT),
                  SB_FIELD (SbSwallowed, is_expected, BOOLEAN))

void
sb_error_log_set_verbose (void)
{
  g_setenv (VERBOSE_VARIABLE, "1", TRUE);
}

gboolean
sb_error_log_is_verbose (void)
{
  return g_strcmp0 (g_getenv (VERBOSE_VARIABLE), "1") == 0;
}

gboolean
sb_error_log_is_strict (void)
{
  return g_strcmp0 (g_getenv (STRICT_VARIABLE), "1") == 0;
}

/* The text comes from the user's program, which must not be able to command the terminal. */
static char *
dup_printable (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *printable = g_string_new (NULL);

  for (const char *at = valid; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar c = g_utf8_get_char (at);

      if (c == '\n' || g_unichar_isprint (c))
        g_string_append_unichar (printable, c);
      else
        g_string_append_printf (printable, c < 0x100 ? "\\x%02x" : "\\u%04x", c);
    }
  return g_string_free (printable, FALSE);
}

/* Each process that serves a module tends to meet the same exceptions. */
static gboolean
is_new (const char *entry)
{
  static GMutex mutex;
  static GHashTable *seen;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&mutex);

  if (seen == NULL)
    seen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  return g_hash_table_add (seen, g_compute_checksum_for_string (G_CHECKSUM_SHA1, entry, -1));
}

void
sb_error_log_add (const SbSwallowed *swallowed, const char *module_name)
{
  g_return_if_fail (swallowed != NULL);

  g_autofree char *text = g_strdup_printf (
      "%s%sIgnored an %s error:\n%s", module_name ?: "", module_name != NULL ? ": " : "",
      swallowed->is_expected ? "expected" : "unexpected", swallowed->traceback);
  g_autofree char *entry = dup_printable (text);

  if (!swallowed->is_expected && sb_error_log_is_strict ())
    g_error ("%s\nThis is fatal because " STRICT_VARIABLE " is set.", entry);
  if (sb_error_log_is_verbose () && is_new (entry))
    g_printerr ("%s%s\n", isatty (STDERR_FILENO) ? CLEAR_LINE : "", entry);
}

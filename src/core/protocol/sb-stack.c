#include "protocol/sb-stack.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_TEXT_SIZE (128 << 10)
#define MAX_NAME_LENGTH 500 /* faulthandler's own */
#define HEADING "(most recent call first):"
#define C_STACK "C stack trace "

static char *
dup_frame_prefix (const char *path)
{
  g_autofree char *valid = g_utf8_make_valid (path, -1);
  GString *prefix = g_string_new ("  File \"");
  const char *rest = valid;

  for (int i = 0; i < MAX_NAME_LENGTH && *rest != '\0'; i++, rest = g_utf8_next_char (rest))
    {
      gunichar c = g_utf8_get_char (rest);

      if (c >= ' ' && c <= '~')
        g_string_append_c (prefix, c);
      else
        g_string_append_printf (prefix,
                                c <= 0xff     ? "\\x%02x"
                                : c <= 0xffff ? "\\u%04x"
                                              : "\\U%08x",
                                c);
    }
  g_string_append (prefix, *rest != '\0' ? "...\", line " : "\", line ");
  return g_string_free (prefix, FALSE);
}

/* From Python 3.14 the report of a crash ends with the C stack, under a similar heading. */
static const char *
find_last_python_stack (const char *text)
{
  const char *last = NULL;

  for (const char *at = text; (at = strstr (at, HEADING)) != NULL; at++)
    if (at - text < (gssize) strlen (C_STACK) || !g_str_has_prefix (at - strlen (C_STACK), C_STACK))
      last = at;
  return last;
}

int
sb_stack_find_line (const char *text, const char *path)
{
  g_return_val_if_fail (text != NULL && path != NULL, 0);

  g_autofree char *prefix = dup_frame_prefix (path);
  const char *last = find_last_python_stack (text);
  const char *frame = last != NULL ? strstr (last, prefix) : NULL;
  long line = frame != NULL ? strtol (frame + strlen (prefix), NULL, 10) : 0;

  return line > 0 && line <= G_MAXINT ? (int) line : 0;
}

int
sb_stack_take_line (int fd, const char *path)
{
  g_return_val_if_fail (path != NULL, -1);

  g_autofree char *text = g_malloc (MAX_TEXT_SIZE + 1);
  gssize size = pread (fd, text, MAX_TEXT_SIZE, 0);

  if (size <= 0 || ftruncate (fd, 0) != 0)
    return -1;
  text[size] = '\0';
  return sb_stack_find_line (text, path);
}

#include "search/operators/sb-text-buffer.h"

#include <math.h>

void
sb_text_buffer_splice (
    SbTextBuffer *self, guint at, guint n_old, const gunichar *units, guint n_new)
{
  guint tail;

  at = MIN (at, self->len);
  n_old = MIN (n_old, self->len - at);
  tail = self->len - at - n_old;
  n_new = MIN (n_new, SB_TEXT_BUFFER_MAX - at - tail);

  memmove (self->units + at + n_new, self->units + at + n_old, tail * sizeof *units);
  if (n_new > 0)
    memcpy (self->units + at, units, n_new * sizeof *units);
  self->len = at + n_new + tail;
}

static void
append_ascii (SbTextBuffer *self, const char *ascii)
{
  for (; *ascii != '\0'; ascii++)
    sb_text_buffer_append_unit (self, (guchar) *ascii);
}

static void
append_digits (SbTextBuffer *self, SbCoord magnitude, int base)
{
  if (magnitude >= base)
    append_digits (self, magnitude / base, base);
  sb_text_buffer_append_unit (self, (guchar) "0123456789abcdef"[magnitude % base]);
}

void
sb_text_buffer_append_number (SbTextBuffer *self, const SbNode *number, int base)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  if (number->kind == SB_NODE_FLOAT)
    {
      append_ascii (self, g_ascii_formatd (text, sizeof text, "%.15g", number->real));
      return;
    }
  if (number->integer < 0)
    sb_text_buffer_append_unit (self, '-');
  append_digits (self, ABS (number->integer), base);
}

void
sb_text_buffer_store (const SbTextBuffer *self, SbValue *value, SbNodeKind kind)
{
  guint at = sb_value_add_text (value, kind, self->units, self->len);

  for (guint i = 0; kind == SB_NODE_BYTES && i < self->len; i++)
    sb_node_text (&value->nodes[at])[i] &= 0xff;
}

static gunichar
fold (gunichar unit)
{
  return unit >= 'A' && unit <= 'Z' ? unit + ('a' - 'A') : unit;
}

int
sb_node_find_text (const SbNode *node, guint start, const gunichar *needle, guint length)
{
  const gunichar *units = sb_node_text (node);

  for (guint at = start; at + length <= node->count; at++)
    {
      guint i = 0;

      while (i < length && fold (units[at + i]) == fold (needle[i]))
        i++;
      if (i == length)
        return (int) at;
    }
  return -1;
}

#include "app/cli/sb-text-table.h"

#include "app/cli/sb-cli.h"

struct _SbTextTable
{
  char *alignments;
  guint n_columns;
  int *widths;
  GPtrArray *cells;
};

SbTextTable *
sb_text_table_new (const char *alignments)
{
  SbTextTable *self = g_new0 (SbTextTable, 1);

  self->alignments = g_strdup (alignments);
  self->n_columns = strlen (alignments);
  self->widths = g_new0 (int, self->n_columns);
  self->cells = g_ptr_array_new_with_free_func (g_free);
  return self;
}

void
sb_text_table_free (SbTextTable *self)
{
  g_free (self->alignments);
  g_free (self->widths);
  g_ptr_array_unref (self->cells);
  g_free (self);
}

static int
measure (const char *text)
{
  int width = 0;

  for (; *text != '\0'; text = g_utf8_next_char (text))
    {
      gunichar c = g_utf8_get_char (text);

      width += g_unichar_iszerowidth (c) ? 0 : 1 + g_unichar_iswide (c);
    }
  return width;
}

void
sb_text_table_add (SbTextTable *self, const char *format, ...)
{
  int *width = &self->widths[self->cells->len % self->n_columns];
  g_autofree char *text = NULL;
  va_list arguments;
  char *cell;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  cell = sb_cli_dup_safe_line (text);
  *width = MAX (*width, measure (cell));
  g_ptr_array_add (self->cells, cell);
}

void
sb_text_table_print (const SbTextTable *self, int indent)
{
  for (guint start = 0; start < self->cells->len; start += self->n_columns)
    {
      g_autoptr (GString) line = g_string_new (NULL);

      for (guint i = 0; i < self->n_columns && start + i < self->cells->len; i++)
        {
          const char *cell = self->cells->pdata[start + i];
          int spare = self->widths[i] - measure (cell);
          int before = self->alignments[i] == 'r' ? spare : 0;

          g_string_append_printf (line, "%*s%s%*s", before, "", cell, spare - before + 2, "");
        }
      sb_cli_print (stdout, "%*s%s\n", indent, "", g_strchomp (line->str));
    }
}

#include "report/sb-table.h"

#include <math.h>
#include <string.h>

#include "report/sb-csv.h"
#include "report/sb-markup.h"

typedef struct
{
  char *key;
  char *title;
  gboolean numeric;
} Column;

struct _SbTable
{
  char *name;
  char *caption;
  GArray *columns;
  GPtrArray *rounded; /* the cells, row by row */
  GString *csv;       /* the same, more precise, without the head */
};

static void
clear_column (gpointer data)
{
  Column *column = data;

  g_free (column->key);
  g_free (column->title);
}

static Column *
column_at (const SbTable *self, guint column)
{
  return &g_array_index (self->columns, Column, column);
}

SbTable *
sb_table_new (const char *name, const char *caption)
{
  SbTable *self = g_new (SbTable, 1);

  self->name = g_strdup (name);
  self->caption = g_strdup (caption);
  self->columns = g_array_new (FALSE, FALSE, sizeof (Column));
  g_array_set_clear_func (self->columns, clear_column);
  self->rounded = g_ptr_array_new_with_free_func (g_free);
  self->csv = g_string_new (NULL);
  return self;
}

void
sb_table_free (SbTable *self)
{
  g_free (self->name);
  g_free (self->caption);
  g_array_unref (self->columns);
  g_ptr_array_unref (self->rounded);
  g_string_free (self->csv, TRUE);
  g_free (self);
}

void
sb_table_add_column (SbTable *self, const char *key, const char *title)
{
  Column column = { g_strdup (key), g_strdup (title), FALSE };

  g_array_append_val (self->columns, column);
}

/* Its field has been added to the CSV. */
static void
end_cell (SbTable *self, const char *rounded)
{
  g_ptr_array_add (self->rounded, g_strdup (rounded));
  if (self->rounded->len % self->columns->len == 0)
    sb_csv_end_row (self->csv);
}

void
sb_table_add_text (SbTable *self, const char *text)
{
  sb_csv_add_text (self->csv, text ?: "");
  end_cell (self, text ?: "");
}

void
sb_table_add_number (SbTable *self, double value, int decimals)
{
  char format[16], rounded[G_ASCII_DTOSTR_BUF_SIZE] = "", precise[G_ASCII_DTOSTR_BUF_SIZE] = "";
  double size = fabs (value);

  column_at (self, self->rounded->len % self->columns->len)->numeric = TRUE;
  if (!isnan (value))
    {
      if (size >= 1e15 || (decimals == SB_TABLE_SIGNIFICANT && size < 100))
        g_strlcpy (format, "%.3g", sizeof format);
      else
        g_snprintf (format, sizeof format, "%%.%df", MAX (decimals, 0));
      g_ascii_formatd (rounded, sizeof rounded, format, value);
      g_ascii_formatd (precise, sizeof precise, value == floor (value) ? "%.17g" : "%.12g", value);
    }
  g_string_append_printf (self->csv, "%s,", precise);
  end_cell (self, rounded);
}

const char *
sb_table_get_name (const SbTable *self)
{
  return self->name;
}

const char *
sb_table_get_caption (const SbTable *self)
{
  return self->caption;
}

guint
sb_table_get_n_columns (const SbTable *self)
{
  return self->columns->len;
}

guint
sb_table_get_n_rows (const SbTable *self)
{
  return self->rounded->len / self->columns->len;
}

const char *
sb_table_get_title (const SbTable *self, guint column)
{
  return column_at (self, column)->title;
}

gboolean
sb_table_is_numeric (const SbTable *self, guint column)
{
  return column_at (self, column)->numeric;
}

const char *
sb_table_get_text (const SbTable *self, guint row, guint column)
{
  return self->rounded->pdata[row * self->columns->len + column];
}

static const struct
{
  const char *extension;
  const char *row_start;
  const char *separator;
  const char *row_end;
  void (*append) (GString *out, const char *text);
} dialects[] = {
  [SB_TABLE_CSV] = { "csv" },
  [SB_TABLE_MARKDOWN] = { "md", "| ", " | ", " |\n", sb_markdown_append },
  [SB_TABLE_LATEX] = { "tex", "", " & ", " \\\\\n", sb_latex_append },
};

/* Row -1 is the head. */
static void
append_row (const SbTable *self, GString *out, SbTableFormat format, int row)
{
  for (guint i = 0; i < self->columns->len; i++)
    {
      g_string_append (out, i == 0 ? dialects[format].row_start : dialects[format].separator);
      dialects[format].append (out, row < 0 ? sb_table_get_title (self, i)
                                            : sb_table_get_text (self, row, i));
    }
  g_string_append (out, dialects[format].row_end);
}

static char *
dup_csv (const SbTable *self)
{
  GString *csv = g_string_new (NULL);

  for (guint i = 0; i < self->columns->len; i++)
    sb_csv_add_text (csv, column_at (self, i)->key);
  sb_csv_end_row (csv);
  return g_string_free (g_string_append (csv, self->csv->str), FALSE);
}

char *
sb_table_format (const SbTable *self, SbTableFormat format)
{
  if (format == SB_TABLE_CSV)
    return dup_csv (self);

  GString *out = g_string_new (NULL);

  if (format == SB_TABLE_LATEX)
    {
      g_string_append (out, "% ");
      sb_latex_append (out, self->caption);
      g_string_append (out, "\n\\begin{tabular}{");
      for (guint i = 0; i < self->columns->len; i++)
        g_string_append_c (out, sb_table_is_numeric (self, i) ? 'r' : 'l');
      g_string_append (out, "}\n\\toprule\n");
    }

  append_row (self, out, format, -1);
  if (format == SB_TABLE_LATEX)
    g_string_append (out, "\\midrule\n");
  if (format == SB_TABLE_MARKDOWN)
    {
      for (guint i = 0; i < self->columns->len; i++)
        g_string_append (out, sb_table_is_numeric (self, i) ? "| ---: " : "| --- ");
      g_string_append (out, "|\n");
    }

  for (guint row = 0; row < sb_table_get_n_rows (self); row++)
    append_row (self, out, format, (int) row);
  if (format == SB_TABLE_LATEX)
    g_string_append (out, "\\bottomrule\n\\end{tabular}\n");
  if (format == SB_TABLE_LATEX && strstr (out->str, SB_LATEX_UNICODE "{") != NULL)
    g_string_prepend (out, "\\providecommand{" SB_LATEX_UNICODE "}[1]{{[U+#1]}}%\n");
  return g_string_free (out, FALSE);
}

const char *
sb_table_format_get_extension (SbTableFormat format)
{
  return dialects[format].extension;
}

/* A table of text and numbers that can be written for a spreadsheet, a web page or a paper. Nothing
 * in it depends on the locale. */
#pragma once

#include <glib.h>

typedef enum
{
  SB_TABLE_CSV,      /* as in sb-csv.h, headed by the columns' keys; fractions keep 12 digits */
  SB_TABLE_MARKDOWN, /* a pipe table */
  SB_TABLE_LATEX,    /* a `tabular` that needs booktabs alone */
} SbTableFormat;

/* For sb_table_add_number(): three significant digits, but never fewer than the whole part has. */
#define SB_TABLE_SIGNIFICANT (-1)

typedef struct _SbTable SbTable;

/* @name is the stem of its files. */
SbTable *sb_table_new (const char *name, const char *caption);
void sb_table_free (SbTable *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbTable, sb_table_free)

/* All columns come before the first cell. */
void sb_table_add_column (SbTable *self, const char *key, const char *title);

/* Cells fill the rows from left to right. NULL and NAN leave a cell empty. */
void sb_table_add_text (SbTable *self, const char *text);
void sb_table_add_number (SbTable *self, double value, int decimals);

const char *sb_table_get_name (const SbTable *self);
const char *sb_table_get_caption (const SbTable *self);
guint sb_table_get_n_columns (const SbTable *self);
guint sb_table_get_n_rows (const SbTable *self);
const char *sb_table_get_title (const SbTable *self, guint column);
gboolean sb_table_is_numeric (const SbTable *self, guint column);

/* A cell as people read it, rounded. */
const char *sb_table_get_text (const SbTable *self, guint row, guint column);

char *sb_table_format (const SbTable *self, SbTableFormat format);

/* "csv", "md" or "tex". */
const char *sb_table_format_get_extension (SbTableFormat format);

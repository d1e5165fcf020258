/* A table of aligned columns, for the terminal. */
#pragma once

#include <glib.h>

typedef struct _SbTextTable SbTextTable;

/* @alignments has an `l` or an `r` for each column. */
SbTextTable *sb_text_table_new (const char *alignments);
void sb_text_table_free (SbTextTable *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbTextTable, sb_text_table_free)

/* Adds the next cell; rows fill from left to right. */
void sb_text_table_add (SbTextTable *self, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Prints to standard output, each line after @indent spaces. */
void sb_text_table_print (const SbTextTable *self, int indent);

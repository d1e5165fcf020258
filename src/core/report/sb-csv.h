/* The results table: its columns, the text of its cells, and its CSV (RFC 4180, UTF-8). Nothing
 * here but the titles and the help changes with the locale. */
#pragma once

#include "model/sb-run.h"

typedef enum
{
  SB_COLUMN_FUNCTION,
  SB_COLUMN_LINENO,
  SB_COLUMN_OUTCOME,
  SB_COLUMN_CONVERGENCE_SPEED,
  SB_COLUMN_NFE,
  SB_COLUMN_BEST_FITNESS,
  SB_COLUMN_BEST_SOLUTION,
  SB_COLUMN_SUCCESS,
  SB_COLUMN_NUM_TRIALS,
  SB_COLUMN_TOTAL_TIME,
  SB_COLUMN_TIME_TO_SOLUTION,
  SB_COLUMN_GENERATIONS,
  SB_COLUMN_MODULE,
  SB_COLUMN_LINE,
  SB_COLUMN_ALGORITHM,
  SB_COLUMN_SEED,
  SB_COLUMN_STATUS,
  SB_COLUMN_CONDITION,
  SB_COLUMN_CALL,
  SB_COLUMN_REASON,
  SB_N_COLUMNS,
} SbColumn;

typedef struct
{
  const char *name;  /* in the CSV's header */
  const char *title; /* these two are marked with N_() */
  const char *help;
  gboolean numeric;
} SbColumnInfo;

extern const SbColumnInfo sb_columns[SB_N_COLUMNS];

/* A cell's plain text, without quoting; empty where there is no value. */
char *sb_column_dup_text (SbColumn column, const SbRun *run, const SbResult *result);

/* Orders two rows by a column: numbers by value, with the missing ones last. */
int sb_column_compare (SbColumn column, const SbRun *run, const SbResult *a, const SbResult *b);

/* Building any CSV. Each of these appends a field and a comma; sb_csv_end_row() turns the last
 * comma into the line's end. Text that a spreadsheet would run as a formula gets an apostrophe in
 * front. A number that is not finite is an empty field. */
void sb_csv_add_text (GString *csv, const char *text);
void sb_csv_add_double (GString *csv, double number);
void sb_csv_end_row (GString *csv);

/* One cell of a result, as a field of the row being built. */
void sb_csv_add_cell (GString *csv, SbColumn column, const SbRun *run, const SbResult *result);

/* All the columns' names, or all of one result's cells, as fields of the row being built. */
void sb_csv_add_names (GString *csv);
void sb_csv_add_result (GString *csv, const SbRun *run, const SbResult *result);

/* The whole CSV of one module, or of all for -1. */
char *sb_csv_dup_table (const SbRun *run, int module);

/* Excel reads a CSV in the system's legacy encoding unless it begins with a byte-order mark. Other
 * readers take the mark for a part of the first column's name, so a file has it only on request.
 * Returns @csv, which it takes, with the mark in front if @for_excel. */
char *sb_csv_mark (char *csv, gboolean for_excel);

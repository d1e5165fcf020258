/* A small experiment in a scratch folder, for tests of `shiftbench-cli experiment`. */
#pragma once

#include "support/sb-scratch.h"

/* spec.json has 2 programs × 5 configurations × 2 initializations × 2 seeds. */
#define SB_STUDY_CELLS 40

SbScratch *sb_study_new (void);

/* Writes spec.json from JSON members that have single quotes for double ones. */
void sb_study_write_spec (const SbScratch *study, const char *members);

/* The command that runs spec.json with @options, which are split as a shell would. */
GStrv sb_study_dup_command (const char *options);

/* Runs that command in the folder, asserts its exit status, and returns all that it printed. */
char *sb_study_run (const SbScratch *study, const char *options, int status);

/* The results.csv in the folder @out, without the columns of times. */
char *sb_study_dup_rows (const SbScratch *study, const char *out);

/* The paths of the cells that are stored in the folder @out. */
GPtrArray *sb_study_list_cells (const SbScratch *study, const char *out);

#pragma once

#include "experiment/sb-measures.h"
#include "report/sb-table.h"

/* The report's tables, as SbTable, the summary first. */
GPtrArray *sb_experiment_build_tables (const SbMeasures *measures);

/* A row for each cell, with the cell's file in the last column. */
SbTable *sb_experiment_build_cells_table (const SbMeasures *measures);

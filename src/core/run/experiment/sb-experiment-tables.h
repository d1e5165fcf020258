#pragma once

#include "report/sb-table.h"
#include "run/experiment/sb-measures.h"

/* The name of the table whose row N is cell N, with the cell's file in the last column. */
#define SB_CELLS_TABLE "cells"

/* The report's tables, as SbTable, the summary first. */
GPtrArray *sb_experiment_build_tables (const SbMeasures *measures);

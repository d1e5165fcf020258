/* The table's view of one column of the CSV. */
#pragma once

#include <gtk/gtk.h>

#include "report/sb-csv.h"
#include "widgets/sb-run-model.h"

/* A sortable column for a list of SbResultItem. @model must outlive it. */
GtkColumnViewColumn *sb_result_column_new (SbRunModel *model, SbColumn which);

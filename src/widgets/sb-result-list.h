/* The rows of a run as a GListModel of SbResultItem, filtered and sorted. It takes in a search's
 * results in portions that are small enough for a table to show between two frames.
 *
 * Signals:
 *   moved ()  rows may have passed to other items. The last items may be left empty for a moment.
 */
#pragma once

#include <gtk/gtk.h>

#include "widgets/sb-result-item.h"
#include "widgets/sb-run-model.h"

#define SB_TYPE_RESULT_LIST (sb_result_list_get_type ())
G_DECLARE_FINAL_TYPE (SbResultList, sb_result_list, SB, RESULT_LIST, GObject)

/* Rows that @sorter finds equal are in source order. */
SbResultList *sb_result_list_new (SbRunModel *model, GtkSorter *sorter);

/* Borrowed. */
GListModel *sb_result_list_get_rows (SbResultList *self);

/* Keeps the rows whose status has its bit in @statuses, that are of @algorithm (NULL for any), and
 * that have @text in their module, function, condition or call. */
void
sb_result_list_filter (SbResultList *self, guint statuses, const char *algorithm, const char *text);

/* A row of a run, as an item of a list.
 *
 * Signals:
 *   changed ()  the item has another row, or the row new contents */
#pragma once

#include "model/sb-run.h"

#define SB_TYPE_RESULT_ITEM (sb_result_item_get_type ())
G_DECLARE_FINAL_TYPE (SbResultItem, sb_result_item, SB, RESULT_ITEM, GObject)

/* An item borrows its result, which may be NULL. Setting it emits `changed`, even if it is the
 * same. */
SbResultItem *sb_result_item_new (const SbResult *result);
const SbResult *sb_result_item_get_result (SbResultItem *self);
void sb_result_item_set_result (SbResultItem *self, const SbResult *result);

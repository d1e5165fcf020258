/* A row of a run, as an item of a list.
 *
 * Signals:
 *   changed ()  the row took new contents */
#pragma once

#include "model/sb-run.h"

#define SB_TYPE_RESULT_ITEM (sb_result_item_get_type ())
G_DECLARE_FINAL_TYPE (SbResultItem, sb_result_item, SB, RESULT_ITEM, GObject)

/* Borrows @result. */
SbResultItem *sb_result_item_new (const SbResult *result);
const SbResult *sb_result_item_get_result (SbResultItem *self);
void sb_result_item_changed (SbResultItem *self);

/* A run as all the widgets of one window share it: with each target's verdict, the ticks, the one
 * selection, and the last input that was tried on it.
 *
 * Signals:
 *   reset ()                  the run was replaced, or is gone
 *   cleared ()                all its results are gone; also follows `reset`
 *   result (guint position)   a row was added or replaced; handlers must be quick
 *   changed ()                anything in the run may differ; at most a few times a second
 *   ticked ()
 *   selected ()
 *   tried ()                  the explanation was set or dropped */
#pragma once

#include "run/sb-runner.h"
#include "widgets/sb-standing.h"

#define SB_TYPE_RUN_MODEL (sb_run_model_get_type ())
G_DECLARE_FINAL_TYPE (SbRunModel, sb_run_model, SB, RUN_MODEL, GObject)

/* A module, a function in it, or a branch in that; the parts that do not apply are -1. A module of
 * -1 stands for the whole run. */
typedef struct
{
  int module;
  int function;
  int branch;
} SbPlace;

#define SB_EVERYWHERE ((SbPlace){ -1, -1, -1 })

SbRunModel *sb_run_model_new (void);

/* Borrows @run, which may be NULL, and needs the old one until it returns. With @reloaded, ticks
 * and the selection pass to the places that have the same names. */
void sb_run_model_set_run (SbRunModel *self, SbRun *run, gboolean reloaded);
SbRun *sb_run_model_get_run (SbRunModel *self);

/* Whoever changes the run says so. Flushing emits `changed` at once. */
void sb_run_model_note_cleared (SbRunModel *self);
void sb_run_model_note_result (SbRunModel *self, guint position);
void sb_run_model_note_change (SbRunModel *self);
void sb_run_model_flush (SbRunModel *self);

/* Of all algorithms together. */
SbVerdict sb_run_model_get_verdict (SbRunModel *self, int module, int target);
SbCounts sb_run_model_count (SbRunModel *self, SbPlace place);

/* The branch's target for @slot, an outcome modulo SB_SLOTS, or -1. */
int sb_run_model_get_target (SbRunModel *self, int module, int branch, int slot);

/* The branches (int) of a function, in source order. Borrowed. */
const GArray *sb_run_model_get_branches (SbRunModel *self, int module, int function);

void sb_run_model_tick (SbRunModel *self, SbPlace place, gboolean ticked);

/* The targets (SbTargetRef) that are ticked and counted; with @missed_only, those of them that a
 * search has missed. */
GArray *sb_run_model_list_targets (SbRunModel *self, gboolean missed_only);

/* Selecting a branch selects its first missed target, or else its first. */
void sb_run_model_select_place (SbRunModel *self, SbPlace place);
void sb_run_model_select_target (SbRunModel *self, int module, int target);
SbPlace sb_run_model_get_place (SbRunModel *self);

/* The target is -1 unless a branch is selected. */
SbTargetRef sb_run_model_get_selection (SbRunModel *self);

/* Takes @explanation, or NULL: how an input fared on the selected target. A new selection drops it.
 */
void sb_run_model_take_explanation (SbRunModel *self, SbExplanation *explanation);
const SbExplanation *sb_run_model_get_explanation (SbRunModel *self);

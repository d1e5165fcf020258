/* One job of `auto`: searches a function or class for a while, from where earlier jobs left off. */
#pragma once

#include "search/auto/sb-auto.h"
#include "search/auto/sb-messages.h"
#include "search/operators/sb-input-to-state.h"
#include "search/operators/sb-slow-inputs.h"
#include "search/sb-executor.h"
#include "search/sb-recorder.h"

void sb_explorer_run (const SbJobContext *context);

/* The rest is shared by the files that make up a job. */

#define SB_RECENT_INPUTS 4096

/* The effort that went into one goal. */
typedef struct
{
  int goal;
  guint tries;
  guint compares_tried; /* 1 + the goal's version at its last input-to-state; 0 for never */
  guint descended;      /* the same for its last descent */
  guint n_descents;
  guint n_taints;     /* calls that saw it and misbehaved */
  char *tainted_call; /* the first such call, as source */
  SbHistory *history; /* of the descent that plots will show */
} SbPursuit;

typedef struct
{
  const SbJobContext *context;
  const SbModule *module;
  const SbCatalog *catalog;
  const SbUnit *unit;
  SbTrace *trace;
  SbMechanisms mechanisms;
  SbRng rng;
  SbOperators operators;
  GByteArray *messages; /* for the campaign, not yet sent */

  SbExecutor executor;
  SbArchive archive;
  SbDictionary dictionary;
  SbMutator mutator;
  SbInputToState input_to_state;
  SbSlowInputs slow_inputs;

  gint64 past_nfe; /* of the unit's earlier jobs */
  gint64 nfe;      /* of the unit, this job included */
  gint64 idle;     /* candidates that were passed over */
  gint64 began;
  gboolean over;
  gboolean timed;   /* whether the clock may influence the search */
  gint64 slice;     /* microseconds */
  gint64 slice_end; /* the processor time at which the job should end, or 0 */
  gint64 last_tick;
  gint64 last_cpu;    /* the processor time at that tick; 0 after work that was no call */
  gboolean was_slow;  /* whether the last call was slow */
  gint64 spare_steps; /* the allowance for calls with the user's whole step limit */
  gint64 most_steps;  /* the most that a call took without misbehaving */
  guint32 recent[SB_RECENT_INPUTS];
  GQueue fresh;         /* SbValue: novel inputs whose operands are yet to be tried */
  GHashTable *pursuits; /* goal → SbPursuit */
  GHashTable *trips;    /* the lines of accidental exceptions so far */
  GArray *typed_nodes;  /* scratch space */
} SbExplorer;

typedef enum
{
  SB_PURPOSE_RANDOM,         /* passed over if it was tried lately */
  SB_PURPOSE_INPUT_TO_STATE, /* the same, but less readily refused as slow */
  SB_PURPOSE_AIMED,          /* never passed over as a repeat: the caller needs its trace */
  SB_PURPOSE_KNOWN,          /* an entry from the campaign */
} SbPurpose;

/* Moves @input into the user's ranges, calls it, counts the call and shows it to the archive.
 * Returns FALSE if the call was skipped or misbehaved; otherwise the trace holds it. */
gboolean sb_explorer_try (SbExplorer *self, SbValue *input, SbPurpose purpose);

/* In microseconds. */
gint64 sb_explorer_get_cpu_time (void);

/* Calls @input again, only to fill the trace. Returns FALSE if the call was refused or misbehaved.
 */
gboolean sb_explorer_recall (SbExplorer *self, const SbValue *input);

SbPursuit *sb_explorer_get_pursuit (SbExplorer *self, int goal);
void sb_pursuit_free (SbPursuit *self);

/* Runs a descent towards @goal from @start, unless @start has no numbers or misses the goal's site.
 * The goals in @kept (int, or NULL) must stay covered. Returns whether it covered @goal; if so,
 * @start becomes the input that did. */
gboolean sb_explorer_descend (SbExplorer *self, int goal, const GArray *kept, SbValue *start);

/* For a @goal like `if a and b`, whose flags were each set by some input but never together:
 * changes @start by one descent for each flag. */
void sb_explorer_combine (SbExplorer *self, int goal, SbValue *start);

/* Shrinks the archive's finds and reports them as cases and rows. */
void sb_explorer_report_finds (SbExplorer *self);

/* Reports a row for each open target among @goals (int), with the reason why it was missed. */
void sb_explorer_report_misses (SbExplorer *self, const GArray *goals);

/* Sends the messages that have gathered. */
void sb_explorer_report_messages (SbExplorer *self);

/* Adds a message for each entry of the archive that the campaign does not have yet. */
void sb_explorer_save_entries (SbExplorer *self);

/* A history whose dimensions are the leaves of @anchor, from @recorder or, for NULL, empty. */
SbHistory *
sb_explorer_dup_history (SbExplorer *self, const SbValue *anchor, const SbRecorder *recorder);

/* What a campaign saves between jobs, about its module and about each unit (a function, or a class
 * with its methods). All of it comes from the jobs' messages. */
#pragma once

#include "search/auto/sb-messages.h"
#include "search/operators/sb-operators.h"
#include "search/sb-plan.h"

typedef struct
{
  const SbUnit *unit;
  GArray *functions; /* int: the unit's own, then those that it was seen to call */
  guint n_own;
  guint n_targets;      /* the wanted targets in its own functions */
  GPtrArray *entries;   /* GBytes: SB_MESSAGE_ENTRY messages */
  GHashTable *hashes;   /* hash of an input → its message in @entries */
  GByteArray *warnings; /* SB_MESSAGE_CULPRIT and SB_MESSAGE_TRIP messages */
  GPtrArray *avoid;     /* SbValue: inputs that killed a worker */
  gboolean lends;       /* whether it is among the lenders */

  guint n_jobs;
  guint n_running;
  guint n_failures; /* jobs in a row that could not call anything */
  gint64 nfe;
  gint64 idle;
  double seconds;
  gboolean advanced; /* set when a message shows progress; the campaign clears it */
  /* Its effort and time when it last made progress. */
  double effort_at_progress;
  double seconds_at_progress;
} SbUnitState;

typedef struct
{
  const SbModule *module;
  guint8 *qualities;   /* SbQuality of each goal */
  guint *open_targets; /* for each function, its open targets */
  guint *open_marks;   /* for each function, its open statements */
  guint *n_visitors;   /* for each function, how many units enter it */
  guint n_open_targets;
  SbUnitState *unit_states; /* of each unit */
  guint n_units;
  GArray *lenders;               /* guint: the units that have entries */
  guint64 draws[SB_N_OPERATORS]; /* of each operator, in all jobs */
} SbSavedState;

void sb_saved_state_init (SbSavedState *self, const SbModule *module, const GArray *targets);
void sb_saved_state_clear (SbSavedState *self);

/* Takes in the messages of a job for @unit_state. They come from a worker, so they are checked. */
void sb_saved_state_read (SbSavedState *self, SbUnitState *unit_state, GBytes *messages);

/* Adds the messages for the next job of @unit_state. */
void sb_saved_state_write (const SbSavedState *self,
                           const SbUnitState *unit_state,
                           SbRng *rng,
                           GByteArray *messages);

/* Roughly how many open targets another job for @unit_state could reach. 0 if it needs no more
 * jobs. */
double sb_saved_state_get_promise (const SbSavedState *self, const SbUnitState *unit_state);

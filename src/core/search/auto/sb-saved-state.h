/* What a campaign knows about its module and each of its units, from the messages of their jobs. */
#pragma once

#include "search/auto/sb-messages.h"
#include "search/operators/sb-operators.h"
#include "search/sb-plan.h"

typedef struct
{
  const SbUnit *unit;
  GArray *functions; /* int: its own first, then those that it was seen to enter */
  guint n_own;
  guint n_targets;      /* that were asked for, in its own functions */
  GPtrArray *entries;   /* GBytes: SB_MESSAGE_ENTRY messages */
  GHashTable *hashes;   /* of their inputs → those messages */
  GByteArray *warnings; /* messages of culprits and trips */
  GPtrArray *avoid;     /* SbValue */
  gboolean lends;       /* whether it is among the lenders */

  guint n_jobs;
  guint n_running;
  guint n_failures; /* jobs in a row that could not call anything */
  gint64 nfe;
  gint64 idle;
  double seconds;
  gboolean advanced; /* whether its messages have shown progress since its owner last looked */
  /* Its effort and time when it last made progress. */
  double effort_at_progress;
  double seconds_at_progress;
} SbUnitState;

typedef struct
{
  const SbModule *module;
  guint8 *qualities;   /* SbQuality of each goal */
  guint *open_targets; /* of each function… */
  guint *open_marks;   /* …its open statements… */
  guint *n_visitors;   /* …and how many units enter it */
  guint n_open_targets;
  SbUnitState *unit_states; /* of each unit */
  guint n_units;
  GArray *lenders;               /* guint: the units that have entries */
  guint64 draws[SB_N_OPERATORS]; /* of each operator, in all jobs */
} SbSavedState;

void sb_saved_state_init (SbSavedState *self, const SbModule *module, const GArray *targets);
void sb_saved_state_clear (SbSavedState *self);

/* Takes in the messages of a job of @unit_state. They are not trusted. */
void sb_saved_state_read (SbSavedState *self, SbUnitState *unit_state, GBytes *messages);

/* Adds the messages for the next job of @unit_state. */
void sb_saved_state_write (const SbSavedState *self,
                           const SbUnitState *unit_state,
                           SbRng *rng,
                           GByteArray *messages);

/* How much is open that @unit_state could reach: 0 for nothing. */
double sb_saved_state_get_promise (const SbSavedState *self, const SbUnitState *unit_state);

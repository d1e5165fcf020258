/* What a campaign knows about its module and each of its units, from the notes of their jobs. */
#pragma once

#include "search/auto/sb-notes.h"
#include "search/sb-plan.h"
#include "search/sb-rng.h"

typedef struct
{
  const SbUnit *unit;
  GArray *functions; /* int: its own first, then those that it was seen to enter */
  guint n_own;
  guint n_targets;      /* that were asked for, in its own functions */
  GPtrArray *entries;   /* GBytes: SB_NOTE_ENTRY notes */
  GHashTable *hashes;   /* of their inputs → those notes */
  GByteArray *warnings; /* notes of culprits and trips */
  GPtrArray *avoid;     /* SbValue */
  gboolean lends;       /* whether it is among the lenders */

  guint n_jobs;
  guint n_running;
  guint n_failures; /* jobs in a row that could not call anything */
  gint64 nfe;
  gint64 idle;
  double seconds;
  gboolean advanced; /* whether its notes have shown progress since its owner last looked */
  /* Its effort and time when it last made progress. */
  double effort_at_progress;
  double seconds_at_progress;
} SbAccount;

typedef struct
{
  const SbModule *module;
  guint8 *qualities;   /* SbQuality of each goal */
  guint *open_targets; /* of each function… */
  guint *open_marks;   /* …its open statements… */
  guint *n_visitors;   /* …and how many units enter it */
  guint n_open_targets;
  SbAccount *accounts; /* of each unit */
  guint n_accounts;
  GArray *lenders; /* guint: the units that have entries */
} SbKnowledge;

void sb_knowledge_init (SbKnowledge *self, const SbModule *module, const GArray *targets);
void sb_knowledge_clear (SbKnowledge *self);

/* Takes in the notes of a job of @account. They are not trusted. */
void sb_knowledge_read (SbKnowledge *self, SbAccount *account, GBytes *notes);

/* Adds the notes for the next job of @account. */
void sb_knowledge_write (const SbKnowledge *self,
                         const SbAccount *account,
                         SbRng *rng,
                         GByteArray *notes);

/* How much is open that @account could reach: 0 for nothing. */
double sb_knowledge_get_promise (const SbKnowledge *self, const SbAccount *account);

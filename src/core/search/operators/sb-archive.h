/* What one job has reached, and for each thing the simplest or nearest input that did. */
#pragma once

#include "search/auto/sb-auto.h"
#include "search/auto/sb-messages.h"

typedef struct
{
  SbValue *input;
  SbEnd end;
  guint at;       /* as in SbExecution */
  guint weight;   /* its size and cost: the lighter, the better to build on */
  guint holds;    /* how many things it is the best input for */
  guint position; /* in the archive's entries */
  gboolean known; /* to the campaign */
} SbEntry;

SbEntry *sb_entry_new (SbValue *input, SbEnd end, guint at);
void sb_entry_free (SbEntry *self);

/* A step of a goal's best distance. */
typedef struct
{
  gint64 nfe;
  double distance;
} SbGain;

typedef struct
{
  double distance; /* the least so far; 0 once it was seen */
  SbEntry *holder;
  guint weight;     /* the holder's */
  guint version;    /* rises when the distance falls */
  guint n_seen;     /* calls that saw it */
  GArray *gains;    /* SbGain, thinned; of branches only */
  double announced; /* the distance at which the campaign last heard of progress */
} SbGoal;

#define SB_COUNT_CLASSES 14

typedef struct
{
  SbGoal goals[SB_SLOTS];
  SbEntry *by_count[SB_COUNT_CLASSES];
  guint8 possible; /* a bit for each outcome */
  guint8 seen;
  guint8 floor; /* the lowest quality among the outcomes seen */
} SbReached;

/* An input that is the best so far, in the whole module, for some goals. */
typedef struct
{
  SbValue *input;
  SbExecution execution;
  SbQuality quality;
  GArray *goals; /* int */

  gint64 nfe;
  gint64 time;
} SbFind;

SbFind *
sb_find_new (const SbValue *input, const SbExecution *execution, SbQuality quality, gint64 nfe);
void sb_find_free (SbFind *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbFind, sb_find_free)

typedef struct
{
  const SbModule *module;
  const SbMechanisms *mechanisms;
  SbTrace *trace;
  guint8 *qualities;    /* SbQuality of each goal, in the whole module */
  SbReached **reached;  /* of each site, or NULL */
  GPtrArray *entries;   /* SbEntry; one goes when it holds nothing, so a pointer lasts one call */
  GArray *new_sites;    /* guint: reached since the owner last emptied it */
  GQueue finds;         /* SbFind, for the owner to take */
  GByteArray *messages; /* for the campaign, for the owner to send */
  gboolean is_public;
  gboolean nearer; /* an open goal came much nearer */
} SbArchive;

/* Takes @qualities. */
void sb_archive_init (SbArchive *self,
                      const SbJobContext *context,
                      const SbMechanisms *mechanisms,
                      guint8 *qualities);
void sb_archive_clear (SbArchive *self);

/* Learns from the call of @input that is in the trace, and did not misbehave. Returns its entry if
 * it saw something that this job had not, else NULL. @known says that the campaign sent it. */
SbEntry *sb_archive_observe (SbArchive *self,
                             const SbValue *input,
                             const SbExecution *execution,
                             gint64 nfe,
                             gboolean known);

/* NULL if its site was never reached. */
static inline SbGoal *
sb_archive_get_goal (const SbArchive *self, int goal)
{
  SbReached *reached = self->reached[sb_goal_site (goal)];

  return reached != NULL ? &reached->goals[sb_goal_outcome (goal)] : NULL;
}

/* Sets the quality of a goal, and tells the campaign. */
void sb_archive_set_quality (SbArchive *self, int goal, SbQuality quality);

/* Tells the probes of @site whether its distances are still needed. */
void sb_archive_settle (SbArchive *self, guint site);

/* Sends the entries that the campaign does not have yet. */
void sb_archive_send_entries (SbArchive *self);

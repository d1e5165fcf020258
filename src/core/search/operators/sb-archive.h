/* The archive of a search. For each goal it keeps the lightest input that covered the goal or,
 * until one does, the nearest input. It also keeps an input for each count of a loop's rounds. */
#pragma once

#include "search/sb-site.h"
#include "search/sb-subject.h"

/* How good a test the best known input for a goal would make, from worst to best. */
typedef enum
{
  SB_QUALITY_OPEN,    /* no input covers it yet */
  SB_QUALITY_TAINTED, /* seen only in calls that misbehaved, and often enough to stop trying */
  SB_QUALITY_MISTYPED,
  SB_QUALITY_TRIPPED,
  SB_QUALITY_PRIVATE_RAISED,
  SB_QUALITY_PRIVATE_RETURNED,
  SB_QUALITY_RAISED,
  SB_QUALITY_RETURNED,
  SB_QUALITY_UNWANTED,   /* not asked for, though it may lead to a goal that is */
  SB_QUALITY_IMPOSSIBLE, /* its site has no such outcome */
} SbQuality;

/* An input that the archive keeps. */
typedef struct
{
  SbValue *input;
  SbEnd end;
  guint at;          /* as in SbExecution */
  guint weight;      /* its size and cost: the lighter, the better to build on */
  guint holds;       /* how many goals and counts it is the best input for */
  guint position;    /* in the archive's entries */
  gboolean is_saved; /* set by the owner once it has stored a copy; see on_drop() */
} SbEntry;

/* Takes @input. */
SbEntry *sb_entry_new (SbValue *input, SbEnd end, guint at);
void sb_entry_free (SbEntry *self);

/* A fall of a goal's best distance, and the evaluation that brought it. */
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
  double announced; /* the distance that last counted as progress */
} SbGoal;

#define SB_COUNT_CLASSES 14

/* What is known about a site that some call has reached. */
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
  gboolean conditions; /* whether the outcomes of conditions are goals too */
  gboolean counts;     /* whether to keep an input for each number of times that a site runs */
  gboolean is_private; /* the inputs call a private function, and so make poorer tests */

  /* Both may be NULL. The first follows sb_archive_set_quality() and the covering of a condition.
   * The second tells that a saved input is no longer the best for anything. */
  void (*on_quality) (int goal, SbQuality quality, gpointer user_data);
  void (*on_drop) (const SbValue *input, gpointer user_data);
  gpointer user_data;
} SbArchiveOptions;

typedef struct
{
  const SbModule *module;
  SbArchiveOptions options;
  SbTrace *trace;
  guint8 *qualities;   /* SbQuality of each goal, in the whole module */
  SbReached **reached; /* of each site, or NULL */
  GPtrArray *entries;  /* SbEntry; the next sb_archive_observe() may free any of them */
  GArray *new_sites;   /* guint: reached since the owner last emptied it */
  GQueue finds;        /* SbFind, for the owner to take */
  gboolean nearer;     /* an open goal came much nearer */
} SbArchive;

/* Borrows @module and @trace. Takes @qualities, an SbQuality for each goal; with NULL, all goals
 * are open. */
void sb_archive_init (SbArchive *self,
                      const SbModule *module,
                      SbTrace *trace,
                      SbArchiveOptions options,
                      guint8 *qualities);
void sb_archive_clear (SbArchive *self);

/* Learns from the call of @input that is in the trace, which must not have misbehaved. Returns the
 * entry of @input if the call saw a new outcome or count, else NULL. @is_saved says that the owner
 * already has a copy of @input. */
SbEntry *sb_archive_observe (SbArchive *self,
                             const SbValue *input,
                             const SbExecution *execution,
                             gint64 nfe,
                             gboolean is_saved);

/* NULL if the site of @goal was never reached. */
static inline SbGoal *
sb_archive_get_goal (const SbArchive *self, int goal)
{
  SbReached *reached = self->reached[sb_goal_site (goal)];

  return reached != NULL ? &reached->goals[sb_goal_outcome (goal)] : NULL;
}

void sb_archive_set_quality (SbArchive *self, int goal, SbQuality quality);

/* Tells the probes of @site whether its distances are still needed. */
void sb_archive_settle (SbArchive *self, guint site);

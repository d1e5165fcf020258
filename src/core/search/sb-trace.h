/* What the probes saw in one call. The probes write it and the searches read it. */
#pragma once

#include "model/sb-module.h"

/* The distance where nothing better is known, and the greatest that there is. */
#define SB_DISTANCE_FAR 1e300

typedef struct
{
  /* For each outcome, the smallest distance in this call: 0 exactly when it was seen, else positive
   * and finite. Meaningful only if @epoch is the trace's. */
  double distance[SB_SLOTS];
  guint32 epoch;
  guint16 hits; /* evaluations in this call; saturates */
  guint8 seen;  /* a bit for each outcome */
  /* Set by the search and kept across calls: no outcome here needs a distance any more, so a probe
   * may record any positive number. */
  guint8 settled;
} SbSite;

typedef enum
{
  SB_COMPARE_EQUAL,     /* have == want, or !=, or `is`; a literal pattern */
  SB_COMPARE_ORDER,     /* have < want, and its kin */
  SB_COMPARE_MEMBER,    /* have in want, a container or a string; want[have]; want.get(have) */
  SB_COMPARE_PREFIX,    /* have.startswith(want), where want may be a tuple; lstrip, removeprefix */
  SB_COMPARE_SUFFIX,    /* have.endswith(want); rstrip, removesuffix */
  SB_COMPARE_SUBSTRING, /* have.split(want); find, index, partition, count, replace and their kin */
  SB_COMPARE_PATTERN,   /* the regular expression want, flags inline, was tried on have */
  SB_COMPARE_NUMBER, /* int(have) or float(have), of a string or bytes; want is the base or None */
} SbCompareKind;

/* An element of the compare log: two operands that a call compared. Either may have come from the
 * input. */
typedef struct
{
  SbCompareKind kind;
  int site;   /* the mark or branch whose outcome hangs on it, or -1 */
  guint have; /* offsets in the trace's operands; ABSENT for what is no plain value */
  guint want;
} SbCompare;

#define SB_TRACE_MAX_COMPARES 512

typedef struct _SbObstacles SbObstacles;

typedef struct
{
  SbSite *sites;
  guint n_sites;
  guint32 epoch;
  guint32 *touched; /* the sites of this epoch, in the order of their first evaluation */
  guint n_touched;
  gint64 steps; /* loop iterations and calls so far; the call is cut when it passes the limit */
  gint64 step_limit;

  /* Keeping the compare log is slow, so a search asks for it call by call. */
  gboolean wants_compare_log;
  GArray *compare_log; /* SbCompare; a few for each place in the source, however often it runs */
  SbValue *operands;

  SbObstacles *obstacles; /* of the job, or NULL */
} SbTrace;

SbTrace *sb_trace_new (guint n_sites, gint64 step_limit);
void sb_trace_free (SbTrace *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbTrace, sb_trace_free)

void sb_trace_wrap_epoch (SbTrace *self);

/* Forgets the last call, in constant time. */
static inline void
sb_trace_begin (SbTrace *self)
{
  if (G_UNLIKELY (++self->epoch == 0))
    sb_trace_wrap_epoch (self);
  self->n_touched = 0;
  self->steps = 0;
  if (G_UNLIKELY (self->wants_compare_log))
    {
      g_array_set_size (self->compare_log, 0);
      self->operands->len = 0;
    }
}

static inline gboolean
sb_trace_saw (const SbTrace *self, int goal)
{
  const SbSite *site = &self->sites[sb_goal_site (goal)];

  return site->epoch == self->epoch && (site->seen >> sb_goal_outcome (goal) & 1);
}

/* F = AL + nBD, kept apart so that it can be compared exactly. Both are 0 only if it is covered. */
typedef struct
{
  int level;
  double distance;
} SbApproach;

/* How near the call came to an outcome of a branch. @stopper, if not NULL, receives the branch
 * whose distance that is: the target's own, a guard, or -1 if no branch of the chain ran. */
SbApproach sb_trace_approach (
    const SbTrace *self, const SbModule *module, int branch, SbOutcome outcome, int *stopper);

/* The chain of one target, laid flat for a search that asks about it after every call. */
typedef struct
{
  const SbSite *site;
  guint slot;
  gboolean is_decisive; /* if it is the innermost that ran, its own distance is the answer */
} SbRouteLink;

typedef struct
{
  const SbTrace *trace;
  const SbModule *module;
  int branch;
  SbOutcome outcome;
  int n_links;
  SbRouteLink links[]; /* the target itself, and then its guards from the inside out */
} SbRoute;

/* Free it with g_free(). */
SbRoute *sb_route_new (const SbTrace *trace, const SbModule *module, int branch, SbOutcome outcome);

/* The same as sb_trace_approach(). */
static inline SbApproach
sb_route_approach (const SbRoute *self)
{
  for (int level = 0; level < self->n_links; level++)
    {
      const SbRouteLink *link = &self->links[level];

      if (link->site->epoch != self->trace->epoch)
        continue;
      if (link->is_decisive)
        return (SbApproach){ level, link->site->distance[link->slot] };
      break;
    }
  return sb_trace_approach (self->trace, self->module, self->branch, self->outcome, NULL);
}

/* AL + 1 - 1.001^-d */
double sb_approach_fitness (SbApproach approach);

/* Appends to @goals (int) every SB_GOAL that the last call saw. */
void sb_trace_list_goals (const SbTrace *self, GArray *goals);

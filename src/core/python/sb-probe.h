/* The probes: C functions that instrumented code calls. Each is bound to an SbProbe, which says
 * where in the module it is. lib/instrument/expressions.py and lib/instrument/statements.py decide
 * where they go. */
#pragma once

#include "python/sb-distance.h"

#define SB_PROBE_MAX_LINKS 8
#define SB_PROBE_MAX_COMPARES 6

/* What the probes of one module share. Counted, since code can outlive its SbProgram. */
typedef struct
{
  SbTrace *trace;
  GHashTable *operands; /* while they are watched; see sb-operands.c */
} SbProbeSet;

typedef enum
{
  SB_PROBE_COUNTS = 1 << 0,        /* a step: an iteration or a call */
  SB_PROBE_NEGATED = 1 << 1,       /* under an odd number of `not` */
  SB_PROBE_ASKS = 1 << 2,          /* asks the result for its truth, and returns a bool */
  SB_PROBE_KEEPS_OPERAND = 1 << 3, /* if true, leaves its right operand for `take` */
  SB_PROBE_KEEPS_RESULT = 1 << 4,  /* if false, leaves its result for `take` */
  SB_PROBE_RESUMES = 1 << 5,       /* its first argument comes from `save` */
  SB_PROBE_DEFERS = 1 << 6,        /* of a loop: another probe records that the body runs */
  SB_PROBE_IN_WHILE = 1 << 7,      /* its steps are those of a while loop */
  SB_PROBE_HAS_CONSTANT = 1 << 8,  /* its right operand is its detail, an int of 32 bits */
} SbProbeFlags;

/* An operand's place in an `and` or an `or`. */
typedef struct
{
  guint8 is_and;
  guint8 is_first;
  int n_left; /* operands after it */
} SbLink;

/* What a call is to the logged compares and the distances. */
typedef enum
{
  SB_ROLE_MEMBER,
  SB_ROLE_PREFIX,
  SB_ROLE_SUFFIX,
  SB_ROLE_SUBSTRING,
  SB_ROLE_PATTERN,
  SB_ROLE_NUMBER,
  SB_ROLE_CLASS,
} SbRole;

typedef struct
{
  PyObject ob_base;
  SbTrace *trace;
  int site;   /* that takes the probe's own result, or -1 */
  int branch; /* whose test or loop it is part of, or -1 */
  guint flags;
  int n_links;
  SbLink links[SB_PROBE_MAX_LINKS]; /* from the innermost to the whole test */
  long constant;
  int line;
  guint order; /* of creation, which within a test is that of the source */
  SbRole role;
  PyObject *detail; /* as the kind of probe needs */
  SbProbeSet *set;
  guint n_caught; /* of an except clause */

  /* The compares that it gave in the call of this epoch. */
  guint32 compare_epoch;
  guint n_tries;
  guint n_compares;
  guint last_compare; /* its position in the trace */
  gboolean replaces_compare;
  guint32 compare_hashes[SB_PROBE_MAX_COMPARES];
} SbProbe;

#define SB_PROBE_METHOD(name, function, flags) \
  { \
    (name), (PyCFunction) (void (*) (void)) (function), METH_FASTCALL | (flags) \
  }

/* The kinds of probe, by the names that the rewriter uses. */
extern PyMethodDef sb_condition_probes[];
extern PyMethodDef sb_flow_probes[];

SbProbeSet *sb_probe_set_new (guint n_sites);
void sb_probe_set_unref (SbProbeSet *self);

/* A Python function that makes probes of this set, for Probes.bind(). */
PyObject *sb_probe_set_new_factory (SbProbeSet *self);

static inline SbSite *
sb_probe_touch (SbTrace *trace, int index)
{
  SbSite *site = &trace->sites[index];

  if (site->epoch != trace->epoch)
    {
      site->epoch = trace->epoch;
      site->hits = 0;
      site->seen = 0;
      for (int i = 0; i < SB_SLOTS; i++)
        site->distance[i] = SB_DISTANCE_FAR;
      trace->touched[trace->n_touched++] = index;
    }
  return site;
}

static inline void
sb_site_offer (SbSite *site, SbOutcome outcome, double distance)
{
  site->distance[outcome] = MIN (site->distance[outcome], distance);
}

static inline void
sb_site_see (SbSite *site, SbOutcome outcome)
{
  site->distance[outcome] = 0;
  site->seen |= 1 << outcome;
  site->hits += site->hits != G_MAXUINT16;
}

static inline SbOutcome
sb_outcome_of (gboolean truth)
{
  return truth ? SB_OUTCOME_TRUE : SB_OUTCOME_FALSE;
}

/* Records an evaluation, and its @distance from the other result. */
static inline void
sb_probe_record (SbTrace *trace, int index, gboolean truth, double distance)
{
  SbSite *site = sb_probe_touch (trace, index);

  sb_site_see (site, sb_outcome_of (truth));
  sb_site_offer (site, sb_outcome_of (!truth), distance);
}

/* Whether a distance to @outcome could still tell the search anything in this call. */
static inline gboolean
sb_probe_is_open (const SbTrace *trace, int index, SbOutcome outcome)
{
  return index >= 0 && !trace->sites[index].settled
         && !sb_trace_saw (trace, SB_GOAL (index, outcome));
}

/* The last steps before the limit are watched, to find the loop that is to blame. */
#define SB_PROBE_LAST_STEPS 1000

gboolean sb_probe_step_near_limit (SbProbe *self);

/* Counts a step. Past the limit it raises, every time, and returns FALSE. */
static inline gboolean
sb_probe_step (SbProbe *self)
{
  return G_LIKELY (++self->trace->steps <= self->trace->step_limit - SB_PROBE_LAST_STEPS)
         || sb_probe_step_near_limit (self);
}

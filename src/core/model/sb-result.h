/* What a search found. Modules, targets and functions are indices, as in the run and its modules.
 */
#pragma once

#include "model/sb-reason.h"
#include "model/sb-record.h"
#include "model/sb-value.h"

/* The algorithm's name in rows whose input the user gave. */
#define SB_USER_ALGORITHM "user"

typedef enum
{
  SB_DIMENSION_INT,
  SB_DIMENSION_FLOAT, /* in the order of sb_coord_from_ordered() */
  SB_DIMENSION_LENGTH,
  SB_DIMENSION_CHARACTER,
  SB_DIMENSION_CHOICE,
} SbDimensionKind;

/* One number in an input. */
typedef struct
{
  char *name; /* `x`, `len(words)`, `path[3]` */
  SbDimensionKind kind;
  SbCoord low; /* the domain that starting points come from */
  SbCoord high;
} SbDimension;

/* A basin [start, start + length - 1] as it was found, before any merging. */
typedef struct
{
  int dimension;
  SbCoord start;
  SbCoord length;
  gint64 nfe;
  GArray *point; /* SbCoord: where the search stood, which names the slice */
} SbBasin;

/* Points with their fitness. Point i is at coords[i * n], for n dimensions. */
typedef struct
{
  GArray *coords;  /* SbCoord */
  GArray *fitness; /* double */
  GArray *nfe;     /* gint64 */
  GArray *trials;  /* int: points of one trial form a trajectory */
} SbPoints;

/* How one search went, thinned to a bounded size, for the plots. */
typedef struct
{
  GPtrArray *dimensions;
  SbValue *anchor;      /* for `auto`: the input whose numbers the dimensions are */
  double alpha;         /* the steepness of the warp */
  GArray *best_nfe;     /* gint64: when the best fitness fell… */
  GArray *best_fitness; /* double: …and to what */
  GArray *restarts;     /* gint64: the NFE at which trials began */
  GPtrArray *basins;    /* in the order found */
  SbPoints *steps;      /* starting points and accepted moves; or NULL */
  SbPoints *probes;     /* evaluations that basin detection made; or NULL */
} SbHistory;

typedef enum
{
  SB_STATUS_COVERED,
  SB_STATUS_NOT_REACHED,
  SB_STATUS_FINDING_ONLY, /* seen only in calls that misbehaved */
  SB_STATUS_STOPPED,
  SB_STATUS_UNSUPPORTED,
  SB_STATUS_SEARCHING, /* only while a search runs; saved as STOPPED */
} SbStatus;

/* One row of the CSV. With `minimize`, @target is the function's first. */
typedef struct
{
  int module;
  int target;
  char *algorithm;
  gint64 seed;
  SbStatus status;
  gint64 convergence_speed;
  gint64 nfe;
  double best_fitness; /* NAN if nothing was evaluated */
  char *best_solution; /* or NULL */
  gint64 num_trials;
  double total_time;
  double time_to_solution; /* NAN unless covered */
  gint64 generations;      /* -1 unless the algorithm has them */
  char *call;              /* the covering input, or else the closest; or NULL */
  gboolean by_user;
  SbHistory *history; /* or NULL */
  SbReason *reason;   /* why it was missed; or NULL */
  double remoteness;  /* transient: of several jobs' reasons, that with the least is the row's */
} SbResult;

typedef enum
{
  SB_FINDING_HANG,
  SB_FINDING_RECURSION,
  SB_FINDING_MEMORY,
  SB_FINDING_CRASH,
  SB_FINDING_EXIT,
  SB_FINDING_FORBIDDEN,
  SB_FINDING_EXCEPTION, /* not raised by the code itself, on well-typed input */
} SbFindingKind;

/* Findings of one module, kind, function and line are one finding. */
typedef struct
{
  int module;
  SbFindingKind kind;
  int function; /* or -1 */
  int line;     /* or 0 */
  SbReason *reason;
  char *call; /* the simplest input */
} SbFinding;

/* An input that may become a test. */
typedef struct
{
  int module;
  int function; /* the one that it calls, or -1 */
  char *call;
  gboolean by_user;
} SbCase;

/* Fitness on a line or a grid, evaluated for a picture and not counted in NFE. */
typedef struct
{
  int module;
  int target;
  char *algorithm;    /* of the result whose history names the dimensions */
  GArray *dimensions; /* int: one or two */
  GArray *point;      /* SbCoord: the value of all the others */
  GArray *xs;         /* SbCoord */
  GArray *ys;         /* SbCoord; empty for a line */
  GArray *fitness;    /* double, at [y * xs->len + x]; NAN where the call misbehaved */
} SbSample;

SB_DECLARE_RECORD (SbDimension, sb_dimension)
SB_DECLARE_RECORD (SbBasin, sb_basin)
SB_DECLARE_RECORD (SbPoints, sb_points)
SB_DECLARE_RECORD (SbHistory, sb_history)
SB_DECLARE_RECORD (SbResult, sb_result)
SB_DECLARE_RECORD (SbFinding, sb_finding)
SB_DECLARE_RECORD (SbCase, sb_case)
SB_DECLARE_RECORD (SbSample, sb_sample)

extern const char *const sb_status_names[];
extern const char *const sb_finding_kind_names[];

/* A row that says no more than whose it is. */
SbResult *sb_result_new_for (int module, int target, const char *algorithm, gint64 seed);

/* Replaces the reason with a copy of @reason, which may be NULL. */
void sb_result_set_reason (SbResult *self, const SbReason *reason);

/* The call under test in the @input of a search, which is its last line. @n_before, unless it is
 * NULL, receives the number of lines before it, which set it up. */
const char *sb_input_get_call (const char *input, int *n_before);

/* Extends the curve of best fitness, if @fitness is better than its last. */
void sb_history_add_best (SbHistory *self, gint64 nfe, double fitness);

/* Whether the arrays agree in length and the basins fit the dimensions. */
gboolean sb_history_is_valid (const SbHistory *self);
gboolean sb_sample_is_valid (const SbSample *self);

/* What ended a job's calls early: exceptions and misbehavior, each kept once for its place. They
 * tell why a target was missed (sb-miss.h). A call that returns costs one store here. */
#pragma once

#include "model/sb-result.h"
#include "search/sb-trace.h"

#define SB_PLACE_MAX_LINES 8

/* Where an exception or a misbehavior happened. Unused members are zero. */
typedef struct
{
  int lines[SB_PLACE_MAX_LINES]; /* the module's, in the traceback, from the outermost */
  guint n_lines;
  guint32 mark; /* tells apart what else differs, such as the exception's class */
} SbObstaclePlace;

/* In rising order of how much each says about the code, and how little about a wrong guess. */
typedef enum
{
  SB_OBSTACLE_STAGED, /* the input told a mock to raise it */
  SB_OBSTACLE_MISTYPED,
  SB_OBSTACLE_RAISED,
  SB_OBSTACLE_MISBEHAVED,
  SB_OBSTACLE_REFUSED,
} SbObstacleKind;

typedef struct
{
  SbObstaclePlace place;
  SbObstacleKind kind;
  int callable;      /* at the root of the input; -1 if the code caught the exception */
  int argument;      /* of that callable, which was being made; or -1 */
  int maker;         /* the callable that makes that argument, if it is an object; or -1 */
  gboolean in_maker; /* whether that very call failed, and not its arguments or a later step */

  int functions[SB_PLACE_MAX_LINES]; /* around each line */
  SbReason *reason;                  /* of the first call that met it */
  const SbType *type;                /* of that object, if its parameter expects it; or NULL */
  gboolean is_surroundings; /* that argument is not passed, and is made before those that are */
  guint maker_rank;         /* among the makers of @type, the best being 0; G_MAXUINT without one */
  gboolean is_avoidable;    /* a refusal in a call whose surroundings another input may patch */
  gint64 count;
  guint8 seen[]; /* for each branch, a bit for each outcome that such a call saw */
} SbObstacle;

struct _SbObstacles
{
  const SbModule *module;
  SbTrace *trace;
  GHashTable *known;
  GPtrArray *all;   /* SbObstacle, in the order in which they were first met */
  guint8 *returned; /* for each callable, whether a call of it has returned */

  /* The traceback of a call that misbehaved, if @epoch is the trace's. */
  SbObstaclePlace traceback;
  guint32 epoch;
};

/* Borrows both. The probes find it in @trace until it is freed. */
SbObstacles *sb_obstacles_new (const SbModule *module, SbTrace *trace);
void sb_obstacles_free (SbObstacles *self);

/* Adds @line as the innermost. In a full place it replaces the last. */
void sb_obstacle_place_add_line (SbObstaclePlace *self, int line);

/* Counts an exception of the call in the trace. It came out of the node at offset @at of @input,
 * or, if @input is NULL, the code caught it. Returns the obstacle if it is new, and the caller must
 * then set its reason; otherwise NULL. */
SbObstacle *sb_obstacles_meet (SbObstacles *self,
                               const SbObstaclePlace *place,
                               SbObstacleKind kind,
                               const SbValue *input,
                               guint at);

/* The same for a call that misbehaved as @finding says. */
void sb_obstacles_meet_finding (SbObstacles *self,
                                const SbFinding *finding,
                                const SbValue *input,
                                guint at);

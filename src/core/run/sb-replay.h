/* Runs cases one after another in a fresh process, each as its test would run. */
#pragma once

#include "report/sb-observation.h"
#include "run/sb-pool.h"

typedef struct
{
  char *source;
  gboolean by_user;   /* so it may be laid out in any way */
  int seed;           /* of `random` */
  gboolean wary;      /* making its checks must run none of the user's code */
  char *moment;       /* at which the clock is stopped (report/sb-stopped-clock.h), or NULL… */
  GPtrArray *readers; /* …for the modules of these names */
} SbReplayCase;

/* Differences from an ordinary run, which a test must not depend on. */
typedef enum
{
  SB_UPSET_NONE,
  SB_UPSET_SURROUNDINGS, /* the date, zone, environment, descriptors, sys.argv and stack room */
  SB_UPSET_SETS,         /* those whose order hangs on the hash seed are iterated backwards */
  SB_UPSET_DATE,         /* only the date and the zone, and to others */
} SbUpset;

typedef struct
{
  GPtrArray *cases;
  gboolean wants_checks;
  SbUpset upset;
  gboolean spares_import; /* the upset begins after it */
} SbReplay;

SB_DECLARE_RECORD (SbReplayCase, sb_replay_case)
SB_DECLARE_RECORD (SbReplay, sb_replay)

/* The replies are an SbObservation for each case, in order. */
extern const SbRequestKind sb_replay_kind;

/* A replay, how to run it, and what came of it. */
typedef struct
{
  SbReplay replay; /* its array of cases is owned, but not the cases */
  SbProbes probes;
  guint hash_seed;
  gboolean isolates;       /* each case gets a process of its own */
  GPtrArray *observations; /* one for each case */
} SbPass;

void sb_pass_clear (SbPass *self);

/* Runs @passes side by side, as far as @settings allow, and fills in their observations. After a
 * case that loses its process, the rest of the pass goes on in a new one. */
gboolean sb_replay_run (SbPool *pool,
                        const SbModule *module,
                        const SbSettings *settings,
                        SbPass *passes,
                        guint n_passes,
                        GCancellable *cancellable,
                        GError **error);

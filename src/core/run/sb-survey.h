/* Learns what each case covers when it runs alone. */
#pragma once

#include "run/sb-replay.h"

/* In the order of preference. */
typedef enum
{
  SB_PROSPECT_FOUND,
  SB_PROSPECT_VARIED,    /* a case that is repeated, or has another seed or time */
  SB_PROSPECT_JOINED,    /* a case after another */
  SB_PROSPECT_UNSTOPPED, /* a case on the real clock, of which there are others on a stopped one */
  SB_N_PROSPECT_ORIGINS,
} SbProspectOrigin;

/* A case on its way to becoming a test. */
typedef struct
{
  SbReplayCase input;
  int function; /* the one that it calls, or -1 */
  SbProspectOrigin origin;
  SbObservation *seen;  /* without checks */
  SbObservation *alone; /* with them, in a process of its own; NULL until that is needed */
} SbProspect;

/* Runs @calls (SbCase) and returns an SbProspect for each that behaved, in an order that does not
 * depend on theirs. The first is one that calls nothing, and so shows what the import alone does.
 *
 * A search makes many calls in one process, so it also reaches what needs an earlier call or
 * another random number. For cases that change the module's state or draw such numbers, there are
 * further prospects that put one case before another, or use other seeds. A case that reads the
 * clock is run with it stopped, at several times. */
GPtrArray *sb_survey_run (SbPool *pool,
                          const SbModule *module,
                          const SbSettings *settings,
                          const GPtrArray *calls,
                          GCancellable *cancellable,
                          GError **error);

/* The cases from which tests are chosen, each with what it covers when it runs alone. */
#pragma once

#include "suite/sb-replay.h"

/* In the order of preference. */
typedef enum
{
  SB_CANDIDATE_FOUND,
  SB_CANDIDATE_VARIED,    /* a case that is repeated, or has another seed or time */
  SB_CANDIDATE_JOINED,    /* a case after another */
  SB_CANDIDATE_UNSTOPPED, /* a case on the real clock, which also runs on a stopped one */
  SB_N_CANDIDATE_ORIGINS,
} SbCandidateOrigin;

typedef struct
{
  SbReplayCase input;
  int function; /* the one that it calls, or -1 */
  SbCandidateOrigin origin;
  SbObservation *seen;   /* without assertions */
  SbObservation *alone;  /* with them, in a process of its own; NULL until that is needed */
  const char *rejection; /* the code of the reason why it cannot be a test, or NULL */
} SbCandidate;

/* Runs @calls (SbCase) and returns an SbCandidate for each that behaved, in an order that does not
 * depend on theirs. Corrects and completes the set-up of @replayer by what it sees.
 *
 * A search makes many calls in one process, so it also reaches what needs an earlier call or
 * another random number. For cases that change the module's state or draw such numbers, there are
 * further candidates that put one case before another, or use other seeds. A case that reads the
 * clock is run with it stopped, at several times. */
GPtrArray *sb_candidates_list (const SbReplayer *replayer, const GPtrArray *calls, GError **error);

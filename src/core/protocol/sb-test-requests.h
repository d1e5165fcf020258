/* The two requests that make tests: replaying cases, and printing the file. */
#pragma once

#include "model/sb-observation.h"
#include "protocol/sb-request.h"

typedef struct
{
  char *source;
  gboolean by_user; /* so it may be laid out in any way */
  int seed;         /* of `random` */
  gboolean is_wary; /* finding its assertions must run none of the user's code, such as a repr */
  char *moment;     /* at which the clock is stopped, in UTC; or NULL */
} SbReplayCase;

/* How a replay differs from an ordinary run, in ways that no test may depend on. */
typedef enum
{
  SB_VARIATION_NONE,
  SB_VARIATION_SURROUNDINGS, /* the date, zone, environment, descriptors, sys.argv and stack room */
  SB_VARIATION_SETS,         /* sets whose order hangs on the hash seed are iterated backwards */
  SB_VARIATION_DATE,         /* only the date and the zone, which are others again */
} SbVariation;

/* Cases to run one after another in a fresh process, each as its test would run. */
typedef struct
{
  GPtrArray *cases;
  GPtrArray *setup; /* SbSetup, for all of them */
  gboolean wants_assertions;
  SbVariation variation;
  gboolean spares_import; /* the variation begins only after the import */
} SbReplay;

typedef struct
{
  GPtrArray *setup; /* SbSetup, for all the tests */
  GPtrArray *tests;
} SbPrintJob;

typedef struct
{
  char *text;       /* the pytest file */
  GPtrArray *names; /* char *: for each test, in order */
  GPtrArray *ids;   /* likewise */
} SbPrintout;

SB_DECLARE_RECORD (SbReplayCase, sb_replay_case)
SB_DECLARE_RECORD (SbReplay, sb_replay)
SB_DECLARE_RECORD (SbPrintJob, sb_print_job)
SB_DECLARE_RECORD (SbPrintout, sb_printout)

/* An SbReplay in, and an SbObservation for each case out, in order. */
extern const SbRequestKind sb_replay_kind;
/* Nothing in or out: the worker only gets ready to replay the module. */
extern const SbRequestKind sb_get_ready_kind;
/* An SbPrintJob in, and an SbPrintout out. The module is not imported. */
extern const SbRequestKind sb_print_kind;

/* What a worker saw when it replayed a case. A test is made of what several replays agree on. */
#pragma once

#include "model/sb-end.h"
#include "model/sb-test.h"

/* Things outside its input that a case used. */
typedef enum
{
  SB_USES_STDIN = 1 << 0,
  SB_USES_STDIN_BUFFER = 1 << 1, /* or anything else that a StringIO lacks */
  SB_USES_RANDOM = 1 << 2,       /* the shared generator of `random` */
  SB_USES_STOPWATCH = 1 << 3,    /* a clock that measures durations */
  SB_USES_CHANCE = 1 << 4,       /* the date, entropy or the machine: replays can agree by luck */
  SB_USES_LOGGING = 1 << 5,
  SB_USES_LOCALE = 1 << 6,
  SB_USES_FILES_OF_IMPORT = 1 << 7, /* importing the module wrote into the working folder */
  SB_USES_SLEEP = 1 << 8,
  SB_USES_HIDDEN_STATE = 1 << 9,   /* the module may have state that is not put back */
  SB_USES_LIBRARY_CLOCK = 1 << 10, /* the standard library read the time, and no test can stop it */
  SB_USES_HOME = 1 << 11,
  SB_USES_WRONG_GUESS = 1 << 16, /* it raised because a stand-in or a patch did not fit */
} SbUses;

typedef struct
{
  SbEnd end;            /* SB_END_MISBEHAVED for any case that cannot be a test */
  int line;             /* if it raised: the module's innermost line in the traceback, or 0 */
  int entry_line;       /* likewise, the outermost */
  gboolean ended_early; /* before its last statement */
  SbDriver driver;
  GArray *goals;      /* int: SB_GOAL, if the module had probes */
  int uses;           /* SbUses */
  GPtrArray *readers; /* the names of the modules whose code read the real date or time */
  GPtrArray *resets;

  /* Only if assertions were asked for: */
  GPtrArray *calls; /* the statements, up to the one that raised */
  /* All that a test could assert. Those on one subject come strongest first, and those on its parts
   * follow. */
  GPtrArray *assertions;
  GPtrArray *bindings;
} SbObservation;

SB_DECLARE_RECORD (SbObservation, sb_observation)

extern const char *const sb_end_names[];

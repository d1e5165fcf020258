/* What a worker saw when it ran a case, from which a test is written.
 *
 * Code in these records is Python with markers, since the names that things will have in a test
 * file are not known until the whole file is. */
#pragma once

#include "model/sb-record.h"
#include "search/sb-subject.h"

/* An attribute of a module, or with an empty attribute the module itself. */
#define SB_CODE_NAME(module, attribute) "\1" module "\2" attribute "\3"

/* A module that the test itself needs, even if the module under test has the same name. */
#define SB_CODE_TOOL(module) SB_CODE_NAME (":" module, "")

/* Around each argument of the call under test that the call could change. In a check they are
 * around the number of such an argument. */
#define SB_CODE_ARGUMENT_OPEN "\4"
#define SB_CODE_ARGUMENT_CLOSE "\5"

/* In a check, the value of the call under test. */
#define SB_CODE_RESULT "\6"

/* The variable that takes the value of a `with` statement which is the call under test. */
#define SB_CODE_ENTERED "entered"

/* In a check, what the case printed. */
#define SB_CODE_OUTPUT "capsys.readouterr()"

/* In a check, the messages that it logged. */
#define SB_CODE_LOG "caplog.messages"

/* One thing that a test could assert. The checks on a subject come strongest first, and those on
 * its parts, whose subjects begin with its own, follow. */
typedef struct
{
  char *subject;
  char *code;
  char *evidence; /* a hash of what must be repeatable besides the code; or NULL */
  gboolean whole; /* it leaves nothing to say about the subject */
  gboolean weak;  /* it is only about the type */
} SbCheck;

typedef enum
{
  SB_CHANGE_REBOUND,  /* the attribute @name of @owner */
  SB_CHANGE_ADDED,    /* likewise */
  SB_CHANGE_UPDATED,  /* the contents of @owner, a mapping or a set */
  SB_CHANGE_EXTENDED, /* the contents of @owner, a sequence */
  SB_CHANGE_CACHED,   /* @owner is a function with functools' cache */
  SB_CHANGE_ADVANCED, /* the attribute @name of @owner is a counter, which @start makes anew */
} SbChangeKind;

/* Module-level state that a case changed, and that was put back after it. */
typedef struct
{
  SbChangeKind kind;
  char *owner;
  char *name;
  int order; /* in which changes must be undone */
  char *start;
} SbChange;

/* What makes the value of the call under test do its work. */
typedef enum
{
  SB_DRIVER_NONE,
  SB_DRIVER_LIST,
  SB_DRIVER_SLICE, /* an iterator with more than SB_DRIVER_LIMIT items */
  SB_DRIVER_AWAIT,
  SB_DRIVER_COLLECT, /* an asynchronous generator */
  SB_DRIVER_LISTS,   /* a tuple of iterators… */
  SB_DRIVER_SLICES,  /* …of which one has more than SB_DRIVER_LIMIT items */
} SbDriver;

#define SB_DRIVER_LIMIT 100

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
  SB_USES_HIDDEN_STATE = 1 << 9, /* the module may have state that is not put back */
} SbUses;

typedef struct
{
  SbEnd end;            /* SB_END_MISBEHAVED for any case that cannot be a test */
  int line;             /* if it raised: the module's innermost line in the traceback, or 0… */
  int entry_line;       /* …and the outermost */
  gboolean ended_early; /* before its last statement */
  SbDriver driver;
  GArray *goals; /* int: SB_GOAL, if the module had probes */
  GPtrArray *changes;
  int uses;           /* SbUses */
  GPtrArray *readers; /* the names of the modules whose code read the real date or time */

  /* Only if checks were asked for: */
  GPtrArray *statements; /* up to the one that raised */
  char *exception;       /* code for its class */
  char *message;         /* the start of it */
  char *warning;         /* code for the class of the first that the last statement gave */
  GPtrArray *checks;
  GPtrArray *unset; /* variables of the environment that the module names, and that were not set */
} SbObservation;

SB_DECLARE_RECORD (SbCheck, sb_check)
SB_DECLARE_RECORD (SbChange, sb_change)
SB_DECLARE_RECORD (SbObservation, sb_observation)

/* Whether two replays of a case ended in the same way, at the same statement. */
gboolean sb_observation_agrees (const SbObservation *self, const SbObservation *other);

/* Keeps of @self what also holds in @other, which agrees with it. */
void sb_observation_intersect (SbObservation *self, const SbObservation *other);

/* Drops the checks, and the part of the message, that may fail on another day, machine or version
 * of Python though all replays agreed. @local is NULL-terminated text that belongs to here and now,
 * such as a path. */
void sb_observation_drop_doubtful (SbObservation *self, const char *const *local);

/* Keeps the few checks that a test should make. Returns whether there is anything to assert. */
gboolean sb_observation_choose_checks (SbObservation *self);

/* Whether @part is @subject, or an attribute or item of it at any depth. */
gboolean sb_check_is_within (const char *part, const char *subject);

/* Whether @checks has one with the code and evidence of @check. */
gboolean sb_check_is_among (const SbCheck *check, const GPtrArray *checks);

/* What a supervisor and its worker agree on.
 *
 * A worker is a warm interpreter that runs no code of the user's. For each request it forks a
 * child, which enters the sandbox, imports the module and replies on a pipe. The worker reports the
 * child's start and end on the control socket, and ends when that closes. Where the import is
 * slow, the children for jobs are copies of a snapshot: see python/sb-snapshot.h. */
#pragma once

#include <signal.h>

#include "protocol/sb-request.h"
#include "protocol/sb-wire.h"
#include "search/sb-job.h"

/* The descriptors that a worker starts with. Standard error is a file in memory. */
enum
{
  SB_FD_CONTROL = 3,
  SB_FD_REPLIES,
  SB_FD_SHARED, /* an SbShared */
  SB_FD_STACK,  /* a file in memory, for the faulthandler module's tracebacks */
  SB_FD_BROKER, /* see sandbox/sb-broker.h */
  SB_FD_END,
};

/* The modules that a worker keeps open. */
#define SB_N_SLOTS 8

#define SB_MAX_SEEN 1024

/* What one child may take, with all that it starts. The limit on memory allows about 250 threads
 * with stacks of the usual size, and lets the code see that it can start no more. */
#define SB_MAX_SCRATCH_MIB 256
#define SB_MAX_SCRATCH_FILES 50000
#define SB_MAX_PROCESSES 64
#define SB_MAX_THREADS 512

/* Far beyond any real count, yet sums of many such cannot overflow. */
#define SB_MAX_COUNT ((gint64) 1 << 44)

/* Asks the child for a traceback. */
#define SB_SIGWHERE (SIGRTMIN + 11)
/* Asks the child to end the call that the shared memory names. */
#define SB_SIGCUT (SIGRTMIN + 12)

/* Besides SIGKILL, the signals with which users, batch systems and limits end a process. */
#define SB_ENDING_SIGNALS SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU

typedef enum
{
  SB_CUT_NONE,
  SB_CUT_TIME,   /* it outlasted the limit */
  SB_CUT_MEMORY, /* the same, while filling memory */
  SB_CUT_EARLY,  /* it did not get its full time, so it is no finding */
  /* These kill the child, since what it has taken outlasts the call: */
  SB_CUT_DISK,
  SB_CUT_TASKS,
  SB_CUT_SHARED_MEMORY,
} SbCut;

typedef struct
{
  volatile gint cut;        /* SbCut */
  volatile gint64 cut_call; /* the progress's count of calls; 0 for the import */

  /* The goals that the call numbered @seen_call had reached when it crashed or got SB_SIGWHERE. */
  volatile gint64 seen_call;
  volatile guint n_seen;
  int seen[SB_MAX_SEEN]; /* SB_GOAL */

  volatile gint wants_snapshot; /* the import was slow, and a fork would copy all that it did */

  volatile guint accidents;       /* the bit 1 << SbAccidentCause for each that a call met */
  volatile gint64 signaling_call; /* 1 + the number of the last call that itself sent a signal */

  SbProgress progress;
} SbShared;

typedef struct
{
  char *kind;
  int slot;
  SbProbes probes;
  SbSettings *settings;
} SbTask;

typedef struct
{
  int code; /* SbError */
  SbReason *reason;
} SbFailure;

SB_DECLARE_RECORD (SbTask, sb_task)
SB_DECLARE_RECORD (SbFailure, sb_failure)

/* Replies with the module's source, and then, if it loads, with the module described. If it
 * does not, that reply may have `fallbacks` with which to try again. */
extern const SbRequestKind sb_describe_kind;

/* An SbJob in, SbReports out. */
extern const SbRequestKind sb_job_kind;

/* Ends a request with @error. */
void sb_protocol_send_failure (int fd, const GError *error);

/* Waits for @child to end, and returns the number for SB_FRAME_EXITED. It stays a zombie, so that
 * its process ID is not reused while the supervisor may still signal it. */
int sb_protocol_await_exit (pid_t child);

/* Moves @fd to a high, odd-looking number, and returns that. A search tries small and round
 * integers, and the code under test might use one of those as a descriptor. */
int sb_protocol_hide_fd (int fd);

/* Seconds for which a module's top level may run. */
double sb_protocol_get_import_seconds (const SbSettings *settings);

/* The finding, without a line, for a call or an import that was cut after @seconds. */
SbFinding *sb_protocol_dup_cut_finding (SbCut cut, double seconds);

/* Sets an SB_ERROR_LOAD that says how a module's top level misbehaved. Returns FALSE. */
gboolean sb_protocol_fail_import (const SbFinding *finding, GError **error);

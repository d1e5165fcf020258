/* Watches a child for a call that stands still: asks where it is, cuts it, and if that does not end
 * it, kills the process. It counts only time in which the child ran or slept, never time in which
 * it waited for a core, so a busy machine does not turn calls into hangs. Nor does a signal that
 * stops the child from outside: the child is continued.
 *
 * It also kills a child whose footprint is beyond its limits. */
#pragma once

#include "pool/sb-worker.h"

/* One stretch in which the child has begun and ended no call. */
typedef struct
{
  gint64 call;
  gboolean calling;
  double seconds;
  double stopped_seconds; /* since it was stopped from outside */
  gboolean is_noted;      /* in the worker's list of calls near the limit */
  double asked_at;        /* when a traceback was last asked for, or 0 */
  gboolean awaits_answer;
  int line;
  gint64 first_resident; /* bytes */
  SbCut cut;
  double cut_at;
} SbStall;

typedef struct
{
  SbWorker *worker;
  const SbRequest *request;
  GPid child;
  gboolean importing;
  gint64 looked_at;
  gint64 measure_at; /* when its footprint is next due */
  double cpu_seconds;
  SbStall stall;
  gboolean hurried;
  gboolean killed;
  double excused; /* seconds that went into learning where calls hang, or that it stood stopped */
} SbWatchdog;

void sb_watchdog_init (SbWatchdog *self, SbWorker *worker, const SbRequest *request, GPid child);

/* Tells the watchdog that the child has made progress, as by finishing its import. */
void sb_watchdog_feed (SbWatchdog *self);

/* Looks at the child, and returns when to look again, on the monotonic clock. */
gint64 sb_watchdog_look (SbWatchdog *self, gint64 now);

/* From now on, cuts every call that takes more than a moment, without making a finding of it. */
void sb_watchdog_hurry (SbWatchdog *self);

/* Cuts the call in progress, if any, without making a finding of it. */
void sb_watchdog_interrupt (SbWatchdog *self);

/* The finding for a child that the watchdog has killed; NULL if the call did not get its full
 * time. */
SbFinding *sb_watchdog_dup_finding (const SbWatchdog *self);

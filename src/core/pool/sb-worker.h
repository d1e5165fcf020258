/* One worker process, as its supervisor holds it. One thread uses it at a time. */
#pragma once

#include "protocol/sb-protocol.h"

typedef struct
{
  char *path;
  char *stamp;
  guint64 used;
} SbOpenModule;

typedef struct
{
  GPid pid;          /* of the warm interpreter, or of the launcher above it */
  char *interpreter; /* NULL for the embedded one */
  char *launch_key;  /* tells one outer sandbox, or one file at that path, from another */
  guint hash_seed;
  gboolean broken; /* it cannot take another request */
  int control;     /* these two do not block */
  int replies;
  int broker;
  int stack;
  int log; /* its standard error */
  SbShared *shared;
  char *scratch;
  SbOpenModule slots[SB_N_SLOTS];
  guint64 n_requests;
  guint n_stopped_looks; /* in a row */
  GArray *near_limit;    /* int: functions, or -1, whose calls in this request were slow or cut */
} SbWorker;

/* Starts a worker, without waiting for it to be ready. Errors are SB_ERROR_WORKER. */
SbWorker *sb_worker_new (const char *interpreter,
                         const SbSettings *settings,
                         guint hash_seed,
                         GError **error);

/* Whether it is as good as a new one with these arguments. */
gboolean sb_worker_matches (const SbWorker *self,
                            const char *interpreter,
                            const SbSettings *settings,
                            guint hash_seed);

/* Whether @pid, which the worker named, is one of its own processes. Ask before each signal: a
 * project's interpreter could name any process, or let the number pass to another. */
gboolean sb_worker_owns (const SbWorker *self, GPid pid);

/* Kills the worker without waiting for it, so that many can end at once. */
void sb_worker_kill (SbWorker *self);

/* Kills the worker, waits for it, and removes its scratch folder. */
void sb_worker_free (SbWorker *self);

/* Whether the worker has @module's file in its module cache. */
gboolean sb_worker_has_module (const SbWorker *self, const SbModule *module);

/* Resets what the last request left, and appends the frames that start @request. */
void sb_worker_prepare (SbWorker *self, const SbRequest *request, GByteArray *out);

/* Sends SIGCONT to the worker, or to the snapshot that forked @child, if a signal has stopped it.
 * @child may be 0. Call it about every 20 ms while a request runs. */
void sb_worker_keep_running (SbWorker *self, GPid child);

/* Keeps the log from growing without bound. */
void sb_worker_trim_log (SbWorker *self);

/* The last line of the log, or NULL. */
char *sb_worker_dup_last_words (const SbWorker *self);

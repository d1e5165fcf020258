/* What the runner's operations share. Each has a thread that does the blocking work on a snapshot
 * of what it needs, and posts changes to the run back to the caller's main context. */
#pragma once

#include "model/sb-run.h"
#include "pool/sb-pool.h"
#include "run/sb-mailbox.h"
#include "run/sb-runner.h"

typedef struct _SbOperation SbOperation;

/* But for @work, these are called in the main context. Any of the last three may be NULL. */
typedef struct
{
  gsize size; /* of the struct that begins with an SbOperation */
  SbPhase phase;
  gboolean (*work) (SbOperation *self, GError **error);
  void (*tick) (SbOperation *self); /* before each `progress` signal */
  void (*conclude) (SbOperation *self);
  void (*clear) (SbOperation *self);
} SbOperationClass;

struct _SbOperation
{
  const SbOperationClass *class;
  SbRunner *runner;
  SbPool *pool;
  GCancellable *cancellable;
  SbSettings *settings;
  SbRun *run; /* only for the main context; NULL while loading */
  guint n_modules;
  SbMailbox *mailbox;

  /* The phase's fraction is @n_done out of @n_steps, unless @tick sets it. */
  gint n_steps;
  gint n_done;
  double fraction;

  gpointer value; /* what the operation returns, if anything */
  GDestroyNotify free_value;

  /* Private: */
  GTask *task;
  GThread *thread;
  GSource *timer;
  SbModule *snapshots; /* shallow */
  SbModule **refreshed;
  GMutex mutex;
  GError *error;
};

/* Takes @task, whose source object is the runner. @run may be NULL. */
gpointer sb_operation_new (const SbOperationClass *class,
                           GTask *task,
                           SbRun *run,
                           const SbSettings *settings);

/* The operation frees itself after it has returned its task. */
void sb_operation_start (SbOperation *self);

/* For the blocking forms: the first is a GAsyncReadyCallback whose data is a NULL result's address,
 * and the second turns the main context until that result is there. */
void sb_operation_keep_result (GObject *source, GAsyncResult *result, gpointer data);
GAsyncResult *sb_operation_await (GAsyncResult **result);

/* These four are for the operation's threads. */

/* A module as the run had it, whose description may be missing or out of date. It is good
 * until sb_operation_get_module() is called for it. */
const SbModule *sb_operation_peek_module (SbOperation *self, int index);

/* A module that is ready for requests. Only one thread may ask for each. */
const SbModule *sb_operation_get_module (SbOperation *self, int index, GError **error);

/* Whether the run has the target @ref. Errors are SB_ERROR_USAGE. */
gboolean sb_operation_check_target (SbOperation *self, SbTargetRef ref, GError **error);

/* Takes @error; the operation will fail with the first that it is given. */
void sb_operation_fail (SbOperation *self, GError *error);

/* What operations need of their runner, in the main context. */
SbPool *sb_runner_get_pool (SbRunner *self);
void sb_runner_add_operation (SbRunner *self, SbOperation *operation);
void sb_runner_remove_operation (SbRunner *self, SbOperation *operation);
guint sb_runner_count_operations (SbRunner *self);
void sb_runner_emit_result (SbRunner *self, guint position);
void sb_runner_emit_progress (SbRunner *self);

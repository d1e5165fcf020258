/* Runs Python on behalf of a window or a command: loads modules, searches, tries inputs.
 *
 * The work happens on background threads that drive worker processes. A run is changed, and signals
 * are emitted, only in the thread-default main context of the caller, in slices of a few
 * milliseconds. The run must outlive each operation on it, and one that changes it (search, sample,
 * make_tests) must end before the next begins. A run that was read from a file has its modules
 * loaded again when an operation needs them, which fails if a source's hash has changed.
 *
 * Signals:
 *   result (guint position)  a row of the run was added or replaced
 *   progress ()              curves, findings or the phase changed; at most about 20 a second */
#pragma once

#include <gio/gio.h>

#include "model/sb-explanation.h"
#include "model/sb-run.h"

#define SB_TYPE_RUNNER (sb_runner_get_type ())
G_DECLARE_FINAL_TYPE (SbRunner, sb_runner, SB, RUNNER, GObject)

typedef struct
{
  int module;
  int target;
} SbTargetRef;

typedef enum
{
  SB_PHASE_IDLE,
  SB_PHASE_LOADING,
  SB_PHASE_SEARCHING,
  SB_PHASE_WRITING_TESTS,
} SbPhase;

/* Workers start when they are first needed, and end with the runner. */
SbRunner *sb_runner_new (void);

SbPhase sb_runner_get_phase (SbRunner *self);

/* How much of the phase is done, from 0 to 1. */
double sb_runner_get_fraction (SbRunner *self);

/* Finds the modules in @paths, files or folders, and imports each in the sandbox. The new run has
 * no results. A module that fails is in it with its error; the operation itself fails only on wrong
 * settings, a missing path, or two modules with one file stem. */
void sb_runner_load_async (SbRunner *self,
                           const char *const *paths,
                           const SbSettings *settings,
                           GCancellable *cancellable,
                           GAsyncReadyCallback callback,
                           gpointer user_data);
SbRun *sb_runner_load_finish (SbRunner *self, GAsyncResult *result, GError **error);

/* Searches with the run's settings, which may have changed since it was loaded. @targets is a
 * GArray of SbTargetRef, or NULL for all that the settings select. Rows that the run has as covered
 * stay; searching a missed one again continues it, with a new seed, and adds to its counts.
 * Cancelling is Stop: the operation succeeds within 200 ms, with the results so far. */
void sb_runner_search_async (SbRunner *self,
                             SbRun *run,
                             const GArray *targets,
                             GCancellable *cancellable,
                             GAsyncReadyCallback callback,
                             gpointer user_data);
gboolean sb_runner_search_finish (SbRunner *self, GAsyncResult *result, GError **error);

/* Turns the run's cases into its suites, one for each module that loaded. */
void sb_runner_make_tests_async (SbRunner *self,
                                 SbRun *run,
                                 GCancellable *cancellable,
                                 GAsyncReadyCallback callback,
                                 gpointer user_data);
gboolean sb_runner_make_tests_finish (SbRunner *self, GAsyncResult *result, GError **error);

/* Runs @call, Python source, once, and explains how it fared against @target. Changes nothing. */
void sb_runner_explain_async (SbRunner *self,
                              SbRun *run,
                              SbTargetRef target,
                              const char *call,
                              GCancellable *cancellable,
                              GAsyncReadyCallback callback,
                              gpointer user_data);
SbExplanation *sb_runner_explain_finish (SbRunner *self, GAsyncResult *result, GError **error);

/* Evaluates the fitness that @request lacks, and adds the sample to the run. */
void sb_runner_sample_async (SbRunner *self,
                             SbRun *run,
                             const SbSample *request,
                             GCancellable *cancellable,
                             GAsyncReadyCallback callback,
                             gpointer user_data);
gboolean sb_runner_sample_finish (SbRunner *self, GAsyncResult *result, GError **error);

/* Blocking forms, for programs without a main loop: each turns the thread-default main context
 * until it is done. */
SbRun *sb_runner_load (SbRunner *self,
                       const char *const *paths,
                       const SbSettings *settings,
                       GCancellable *cancellable,
                       GError **error);
gboolean sb_runner_search (
    SbRunner *self, SbRun *run, const GArray *targets, GCancellable *cancellable, GError **error);
gboolean
sb_runner_make_tests (SbRunner *self, SbRun *run, GCancellable *cancellable, GError **error);
gboolean sb_runner_sample (
    SbRunner *self, SbRun *run, const SbSample *request, GCancellable *cancellable, GError **error);
